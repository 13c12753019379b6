"""Puts the commonest questions about paths to the server directly.

That is quicker than a system call, and the server can ask them again in order to reuse what the code gave.
"""

import functools
import os.path
from collections.abc import Callable
from typing import Any

from lens.host import host
from lens.linux import patch


def prepare() -> None:
    patch(
        os.path,
        exists=by_kind(os.path.exists, ("file", "directory")),
        isfile=by_kind(os.path.isfile, ("file",)),
        isdir=by_kind(os.path.isdir, ("directory",)),
        realpath=without_links(os.path.realpath),
    )


def is_plain(path: Any) -> bool:
    """Any other path needs the present folder, or the files that exist only in here."""
    return (
        type(path) is str
        and path.startswith("/")
        and path.isprintable()
        and not any(part in path for part in ("/.bblens", "/dev/"))
    )


def by_kind(usual: Callable[[Any], bool], kinds: tuple[str, ...]) -> Callable[[Any], bool]:
    @functools.wraps(usual)
    def test(path: Any) -> bool:
        kind = host("pathKind", 0, path) if is_plain(path) else None
        return usual(path) if kind is None else kind in kinds

    return test


def without_links(usual: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(usual)
    def realpath(filename: Any, **options: Any) -> Any:
        if options or not is_plain(filename) or ".." in filename or host("crossesLink", 0, filename) is not False:
            return usual(filename, **options)
        return os.path.normpath("/" + filename.lstrip("/"))

    return realpath
