"""The functions that a filter expression may call."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

FILTERS: dict[str, Any] = {
    "__builtins__": {},
    "prefix": lambda val, prefix: " ".join(f"{prefix}{word}" for word in val.split()),
    "suffix": lambda val, suffix: " ".join(f"{word}{suffix}" for word in val.split()),
    "sort": lambda val: " ".join(sorted(val.split())),
    "remove": lambda val, remove, sep=None: (sep or " ").join(
        word for word in val.split(sep) if word not in (remove.split(sep) if isinstance(remove, str) else remove)
    ),
} | {function.__name__: function for function in (all, any, bool, format, int, len, map, max, min, str, sum)}


def filter_proc[Function: Callable[..., Any]](*, name: str | None = None) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        *spaces, last = (name or function.__name__).split(".")
        members = FILTERS
        for space in spaces:
            members = vars(members.setdefault(space, SimpleNamespace()))
        members[last] = function
        return function

    return register
