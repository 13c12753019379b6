#!/usr/bin/env python3
"""Print the values that a real BitBake gives recipes, one JSON line a recipe variant.

Run it inside a build directory with BitBake's lib/ on PYTHONPATH:

    oracle.py [--sample N] [--seed S] [--time | --list] [RECIPE.bb ...]

A line is {"recipe", "variant", "skipped", "variables"}. "variant" is "" for the recipe
itself, else its BBCLASSEXTEND word. "skipped" is the SkipRecipe reason or null.
"variables" holds every expanded value, except those of functions and of names that start
with "_"; a value is null where expansion raised. Works with BitBake 1.46 and later.
"""
import argparse
import glob
import inspect
import json
import logging
import os
import random
import re
import sys
import time

import bb
import bb.build
import bb.cache
import bb.codeparser
import bb.cookerdata
import bb.siggen


class Build:
    """One build directory's configuration, and the recipes that it selects."""

    def __init__(self):
        config = bb.cookerdata.CookerConfiguration()
        config.env = dict(os.environ)
        self.builder = bb.cookerdata.CookerDataBuilder(config)
        self.builder.parseBaseConfiguration()
        self.data = self.builder.data

        patterns = sorted(self.words("BBFILES"), key=lambda pattern: self.layer_of(pattern)[1])
        files = dict.fromkeys(path for pattern in patterns for path in sorted(glob.glob(pattern)))
        masks = self.words("BBMASK")
        files = [path for path in files if not any(re.search(mask, path) for mask in masks)]
        self.recipes = sorted(path for path in files if path.endswith(".bb"))
        self.appends = [path for path in files if path.endswith(".bbappend")]

    def words(self, name):
        return (self.data.getVar(name) or "").split()

    def layer_of(self, path):
        """The name and priority of the layer whose pattern matches the most of `path`."""
        best = ("", None, 0)
        for layer in self.words("BBFILE_COLLECTIONS"):
            pattern = self.data.getVar("BBFILE_PATTERN_" + layer)
            match = pattern and re.match(pattern, path)
            if match and len(match.group()) > len(best[0]):
                best = (match.group(), layer, int(self.data.getVar("BBFILE_PRIORITY_" + layer) or 0))
        return best[1:]

    def appends_of(self, recipe):
        name = os.path.basename(recipe)[: -len(".bb")]
        found = []
        for path in self.appends:
            stem, wildcard, _ = os.path.basename(path)[: -len(".bbappend")].partition("%")
            if name == stem or (wildcard and name.startswith(stem)):
                found.append(path)
        return found

    def variants(self, recipe):
        appends = self.appends_of(recipe)
        if hasattr(self.builder, "parseRecipeVariants"):
            parse = self.builder.parseRecipeVariants
            named = "layername" in inspect.signature(parse).parameters
            return parse(recipe, appends, **({"layername": self.layer_of(recipe)[0]} if named else {}))
        return bb.cache.NoCache(self.builder).load_bbfile(recipe, appends)


def values(store):
    found = {}
    for name in list(store.keys()):
        if name.startswith("_") or store.getVarFlag(name, "func", False):
            continue
        try:
            value = store.getVar(name)
        except Exception:
            found[name] = None
            continue
        if isinstance(value, str):
            found[name] = value
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("recipes", nargs="*", help="default: every recipe of the build")
    parser.add_argument("--sample", type=int, help="pick this many at random")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time", action="store_true", help="print warm parse times in place of values")
    parser.add_argument("--list", action="store_true", help="only name the recipes")
    args = parser.parse_args()

    errors = logging.StreamHandler(sys.stderr)
    errors.setLevel(logging.ERROR)
    logging.getLogger("BitBake").addHandler(errors)

    build = Build()
    recipes = [os.path.abspath(path) for path in args.recipes] or build.recipes
    if args.sample:
        recipes = sorted(random.Random(args.seed).sample(recipes, min(args.sample, len(recipes))))

    for recipe in recipes:
        if args.list:
            print(json.dumps({"recipe": recipe}))
            continue
        try:
            stores = build.variants(recipe)
        except Exception as error:
            print(f"{recipe}: BitBake failed: {error!r}", file=sys.stderr)
            continue
        if args.time:
            start = time.perf_counter()
            build.variants(recipe)
            print(json.dumps({"recipe": recipe, "ms": (time.perf_counter() - start) * 1000}))
            continue
        for variant, store in stores.items():
            skipped = store.getVar("__SKIPPED", False)
            print(json.dumps({
                "recipe": recipe,
                "variant": variant,
                "skipped": skipped,
                "variables": {} if skipped else values(store),
            }))


if __name__ == "__main__":
    main()
