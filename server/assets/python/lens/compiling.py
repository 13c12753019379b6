"""Compiles metadata and libraries once: in memory by name, and on disk, through the server, by content."""

import importlib.machinery
import marshal
from types import CodeType
from typing import Any

from lens.host import host

MOST_KEPT = 4000
# Followed by a line and a path, for code that must have its real place. The server adds it.
PLACE_MARK = "\n#<lens place> "
kept: dict[str, CodeType] = {}


def snippet(name: str, mode: str) -> CodeType:
    """`name` is `<lens HASH>`, after the text. Lines count from the snippet's start, so that it may move freely."""
    code = kept.get(name)
    if code is None:
        if len(kept) >= MOST_KEPT:
            kept.clear()
        source: str = host("source")
        _, marked, place = source.rpartition(PLACE_MARK)
        line, _, file = place.partition(" ")
        code = cached("\n" * (int(line) - 1) + source, file, mode) if marked else cached(source, name, mode)
        kept[name] = code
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
