"""Compiles metadata and libraries once: in memory by name, and on disk, through the server, by content."""

import importlib.machinery
import marshal
from types import CodeType
from typing import Any

from lens.host import host

MOST_KEPT = 4000
kept: dict[str, CodeType] = {}


def snippet(name: str, mode: str) -> CodeType:
    """`name` is `<lens HASH>`, after the text. Lines count from the snippet's start, so that it may move freely."""
    code = kept.get(name)
    if code is None:
        if len(kept) >= MOST_KEPT:
            kept.clear()
        code = kept[name] = cached(host("source"), name, mode)
    return code


def cached(source: str | bytes, name: str, mode: str) -> CodeType:
    stored = host("loadCode", name, source)
    if stored is not None:
        return marshal.loads(stored)
    code = compile(source, name, mode, dont_inherit=True)
    host("saveCode", name, source, marshal.dumps(code))
    return code


def cache_libraries() -> None:
    """This also keeps Python away from the `__pycache__` folders in the user's tree."""

    def get_code(loader: importlib.machinery.SourceFileLoader, _module: str) -> CodeType:
        return cached(loader.get_data(loader.path), loader.path, "exec")

    loader: Any = importlib.machinery.SourceFileLoader
    loader.get_code = get_code
