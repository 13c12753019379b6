"""Changing tasks from Python. The server does the work, as it does for the statements."""

from typing import Any

from lens.datastore import caller
from lens.host import host


def addtask(task: str, before: str | None, after: str | None, d: Any) -> None:
    host("addtask", d._number, f"{task} before {before or ''} after {after or ''}", None, caller())


def deltask(task: str, d: Any) -> None:
    host("deltask", d._number, task, None, caller())


def preceedtask(task: str, with_recrdeptasks: bool, d: Any) -> set[str]:
    if task not in (d.getVar("__BBTASKS", False) or ()):
        return set()
    recursive = (d.getVarFlag(task, "recrdeptask") or "") if with_recrdeptasks else ""
    return {*(d.getVarFlag(task, "deps") or ()), *recursive.split()}
