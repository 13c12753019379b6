"""Print what a real BitBake writes to run each task of some recipes: one JSON line a task.

Run it like oracle.py. The arguments are the names of recipes' files up to the "_", such as zlib.
"""
import io
import json
import os
import sys

import bb.build
import bb.data
from oracle import Build

build = Build()
for recipe in build.recipes:
    if os.path.basename(recipe)[: -len(".bb")].split("_")[0] not in sys.argv[1:]:
        continue
    parsed = build.variants(recipe)[""]
    for task in parsed.getVar("__BBTASKS", False):
        store = bb.build._task_data(recipe, task, parsed)
        if not store.getVar(task, False) or store.getVarFlag(task, "noexec"):
            continue
        store.setVar("BB_CURRENTTASK", task[len("do_") :])
        store.setVar("BB_RUNTASK", task)
        store.delVarFlag("PWD", "export")
        python = bool(store.getVarFlag(task, "python", False))
        script = io.StringIO()
        (bb.data.emit_func_python if python else bb.data.emit_func)(task, script, store)
        print(json.dumps({"recipe": recipe, "task": task, "python": python, "script": script.getvalue()}))
