#!/usr/bin/env python3
"""Print whether a real BitBake parses each recipe, one JSON line each: {"recipe", "refused"}.

Run it as oracle.py is run. "refused" is null, or the first error that BitBake raises or logs
while it reads the recipe, signs its tasks and fills its cache. With no recipes, it prints
the build's {"layers", "recipes"} instead.
"""
import gc
import json
import logging
import os
import sys

import bb.cache
from oracle import Build

WARM_UP = 8


class Complaints(logging.Handler):
    """`bitbake -p` fails if any error was logged, even one that stopped nothing."""

    def __init__(self):
        super().__init__(logging.ERROR - 1)
        self.texts = []

    def emit(self, record):
        self.texts.append(record.getMessage())


def refusal(build, recipe):
    complaints = Complaints()
    logging.getLogger("BitBake").handlers = [complaints]
    try:
        for store in build.variants(recipe).values():
            bb.cache.CoreRecipeInfo(recipe, store)
    except BaseException as error:
        complaints.texts.append(f"{type(error).__name__}: {error}")
    return next(iter(complaints.texts), None)


def main():
    build = Build()
    recipes = [os.path.abspath(path) for path in sys.argv[1:]]
    if not recipes:
        print(json.dumps({"layers": build.words("BBLAYERS"), "recipes": build.recipes}))
        return
    others = sorted(set(build.recipes) - set(recipes))
    for recipe in others[:: max(len(others) // WARM_UP, 1)]:
        refusal(build, recipe)
    gc.freeze()
    # A refusal leaves state behind in BitBake's modules, so it ends the process, and the next starts from this one.
    while recipes:
        reader, writer = os.pipe()
        if os.fork() == 0:
            for recipe in recipes:
                refused = refusal(build, recipe)
                print(json.dumps({"recipe": recipe, "refused": refused}), flush=True)
                os.write(writer, b".")
                if refused:
                    break
            os._exit(0)
        os.close(writer)
        with os.fdopen(reader, "rb") as ticks:
            recipes = recipes[max(len(ticks.read()), 1) :]
        os.wait()


if __name__ == "__main__":
    main()
