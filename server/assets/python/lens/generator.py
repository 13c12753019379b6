"""Asks the build's own signature generator which dependencies count in a task's hash, and how it orders its parts."""

import importlib
import json
from typing import Any

from lens.datastore import Datastore

# The generators whose way from a base hash to a task hash the server knows.
KNOWN_MODULES = ("bb.siggen", "oe.sstatesig")


def answer(d: Datastore) -> str:
    """The question and the answer are JSON. See signature/hashes/generator.ts."""
    # A copy is more than a read, so the server does not remember this call with its large question.
    d = d.createCopy()
    question = json.loads(str(d.getVar("__lens_question", False)))
    siggen: Any = importlib.import_module("bb.siggen")
    classes = [member for member in vars(siggen).values() if isinstance(member, type)]
    chosen: Any = next((each for each in classes if getattr(each, "name", None) == question["handler"]), None)
    if chosen is None or not hasattr(chosen, "rundep_check"):
        return "null"
    return json.dumps(kept(chosen, question, d) if "edges" in question else scheme(siggen, chosen))


def scheme(siggen: Any, chosen: Any) -> dict[str, Any]:
    steps = [getattr(chosen, name) for name in ("prep_taskhash", "get_taskhash") if hasattr(chosen, name)]
    sorting = getattr(siggen, "clean_checksum_file_path", None)
    return {
        "foreign": any(step.__module__ not in KNOWN_MODULES for step in steps),
        "equivalence": hasattr(chosen, "report_unihash"),
        "dependenciesByName": hasattr(siggen, "build_pnid"),
        "acrossMulticonfigs": hasattr(siggen, "build_pnid")
        or getattr(chosen, "supports_multiconfig_datacaches", False),
        "filesBy": "checksum" if sorting is None else "name" if sorting(("/a/b", "")) == "b" else "path",
        "namesInFolders": "/./" in siggen.SignatureGeneratorBasic.get_taskhash.__code__.co_consts,
        **getattr(siggen, "SCHEME", {}),
    }


def kept(chosen: Any, question: dict[str, Any], d: Datastore) -> str:
    """A 1 or a 0 for each edge."""
    # The constructor opens caches and connections, of which the filter needs none.
    generator = object.__new__(chosen)
    generator.init_rundepcheck(d)
    recipes = Recipes(question["recipes"])
    for providers in question["providers"] if hasattr(generator, "tasks_resolved") else ():
        files = {name: file for name, file, _ in providers}
        generator.tasks_resolved(files, {name: recipe for name, _, recipe in providers}, recipes)
    files, names, check = list(recipes.pkg_fn), list(recipes.pkg_fn.values()), generator.rundep_check
    return "".join(
        "1" if check(files[own], names[own], task, f"{files[other]}:{awaited}", names[other], recipes) else "0"
        for own, task, other, awaited in question["edges"]
    )


class Recipes:
    """What BitBake's cache tells a filter. Newer releases have one for each multiconfig, and older ones only one."""

    def __init__(self, recipes: list[dict[str, Any]]) -> None:
        self.pkg_fn = {each["file"]: each["name"] for each in recipes}
        self.inherits = {each["file"]: each["inherits"] for each in recipes}
        self.runrecs = {each["file"]: each["recommends"] for each in recipes}

    def __getitem__(self, _multiconfig: str) -> Recipes:
        return self
