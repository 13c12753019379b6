"""Helpers for lists of words and for dependencies."""

import os
import re
import sys
import time
from collections.abc import Iterable
from typing import Any

_context: dict[str, Any] = {"bb": sys.modules["bb"], "os": os, "time": time}


def get_context() -> dict[str, Any]:
    return _context


def _words(given: str | Iterable[str] | None) -> set[str]:
    return set(given.split() if isinstance(given, str) else given or ())


def contains(variable: str, checkvalues: str | Iterable[str], truevalue: Any, falsevalue: Any, d: Any) -> Any:
    text = d.getVar(variable)
    return truevalue if text and _words(checkvalues) <= _words(text) else falsevalue


def contains_any(variable: str, checkvalues: str | Iterable[str], truevalue: Any, falsevalue: Any, d: Any) -> Any:
    return falsevalue if _words(checkvalues).isdisjoint(_words(d.getVar(variable))) else truevalue


def filter(variable: str, checkvalues: str | Iterable[str], d: Any) -> str:
    return " ".join(sorted(_words(checkvalues) & _words(d.getVar(variable))))


def to_boolean(string: str | int | None, default: bool | None = None) -> bool | None:
    if not string:
        return default
    spelled = str(string).lower()
    if spelled not in ("1", "y", "yes", "true", "0", "n", "no", "false"):
        raise ValueError(f"{string!r} is neither true nor false")
    return spelled[0] in "1yt"


def which(path: str | None, item: str) -> str:
    candidates = (os.path.join(folder, item) for folder in (path or "").split(":"))
    return next((os.path.abspath(candidate) for candidate in candidates if os.path.exists(candidate)), "")


def explode_dep_versions2(text: str) -> dict[str, list[str]]:
    """Each dependency with its version constraints, sorted by name."""
    found: dict[str, list[str]] = {}
    for name, constraint in re.findall(r"([^\s(),]+)(?:\s*\(([^)]*)\))?", text):
        found.setdefault(name, []).extend([constraint.strip()] if constraint else [])
    return dict(sorted(found.items()))


def explode_deps(text: str) -> list[str]:
    return re.sub(r"\([^)]*\)", " ", text).split()


def join_deps(deps: dict[str, list[str]], commasep: bool = True) -> str:
    spelled = (f"{name} ({limit})" if limit else name for name, limits in deps.items() for limit in limits or [""])
    return (", " if commasep else " ").join(spelled)
