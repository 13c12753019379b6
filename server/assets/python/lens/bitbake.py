"""Imports the workspace's `bb`, and puts our datastore and parser where its own would be used."""

import contextlib
import functools
import importlib
import logging
import os
import sys
from collections.abc import Callable
from typing import Any, NoReturn

from lens import gaps, scopes
from lens.datastore import Datastore, caller
from lens.host import host, places, refused
from lens.linux import ignore, module

# What a running BitBake has always imported, so that metadata uses it without an import of its own.
MODULES = "utils data data_smart event parse build filter process methodpool fetch2 codeparser cache providers"
# The same, but seldom used, and so imported only when they are.
LATE_MODULES = """
    COW asyncrpc checksum command compress cooker cookerdata exceptions monitordisk msg persist_data progress remotedata
    runqueue siggen taskdata
"""

last_fatal = ""


def load(library: str, has_filters: bool) -> Any:
    sys.path.insert(0, library)
    # Only task signatures need BitBake's shell parser. Loading it would take a tenth of a start.
    shell = module("bb.pysh", __path__=[f"{library}/bb/pysh"], pyshyacc=Deferred("bb.pysh.pyshyacc"))
    bb: Any = importlib.import_module("bb")
    bb.pysh = shell
    for name in MODULES.split():
        try:
            importlib.import_module(f"bb.{name}")
        except ModuleNotFoundError as error:
            if error.name != f"bb.{name}":
                raise

    bb.__getattr__ = late_module
    replace_datastore(bb)
    if not has_filters:
        del Datastore.setVarFilter
    bb.data.expandKeys = expand_keys
    bb.data.inherits_class = lambda klass, d: host("inherits", d._number, klass)
    bb.parse.mark_dependency = lambda d, f: host("markDependency", d._number, str(f), None, caller())
    bb.parse.handle = include
    bb.parse.vars_from_file = checking_names(bb.parse.vars_from_file)
    bb.parse.BBHandler.inherit = inherit
    bb.event.fire = bb.debug = bb.note = bb.plain = bb.verbnote = ignore
    if hasattr(bb, "methodpool"):
        bb.methodpool.insert_method = define_method
    if hasattr(bb, "fetch2"):
        keep_offline(bb.fetch2)

    logger = logging.getLogger("BitBake")
    logger.handlers = [Messages()]
    logger.propagate = False
    logger.setLevel(logging.WARNING - 1)
    return bb


def late_module(name: str) -> Any:
    if name in LATE_MODULES.split():
        with contextlib.suppress(ModuleNotFoundError):
            return importlib.import_module(f"bb.{name}")
    raise AttributeError(f"module 'bb' has no attribute '{name}'")


def replace_datastore(bb: Any) -> None:
    theirs = getattr(bb.data_smart, "DataSmart", None)
    if hasattr(theirs, "getVar"):
        gaps.datastore_members.update(dir(theirs), vars(bb.data_smart.DataSmart()))
        for name in {"finalize", "internal_finalize", "hasOverrides"} - gaps.datastore_members:
            delattr(Datastore, name)
    bb.data_smart.DataSmart = bb.data._dict_type = Datastore


def checking_names(split: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """BitBake stops at a name of too many parts. One finding says so, and all that is made from it is not known."""

    @functools.wraps(split)
    def vars_from_file(mypkg: Any, d: Any) -> Any:
        name = os.path.basename(mypkg or "")
        if not name.endswith((".bb", ".bbappend")) or name.count("_") < 3:
            return split(mypkg, d)
        refused("failed", "the file's name has too many underscores")
        return name.split("_")[:3]

    return vars_from_file


class Deferred:
    """Stands for a module, and imports it when one of its members is asked for."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, member: str) -> Any:
        return getattr(importlib.import_module(self._name), member)


class Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        global last_fatal
        if record.levelno >= logging.CRITICAL:
            last_fatal = record.getMessage()
        else:
            severity = "error" if record.levelno >= logging.ERROR - 1 else "warning"
            host("message", severity, record.getMessage(), places(sys._getframe()))


def expand_keys(alterdata: Datastore, readdata: Datastore | None = None) -> None:
    host("expandKeys", alterdata._number, None, (alterdata if readdata is None else readdata)._number, caller())


def inherit(files: str, fn: str, lineno: int, d: Datastore, deferred: bool = False) -> None:
    host("inherit", d._number, files, bool(deferred), caller())


def include(fn: str, data: Datastore, *_options: Any, **_named: Any) -> Datastore:
    """An absent file raises, since it is the caller who knows whether it is optional."""
    if resolve := getattr(sys.modules["bb.parse"], "resolve_file", None):
        fn = resolve(fn, data)
    host("include", data._number, fn, None, caller())
    return data


def define_method(name: str, code: str, file: str, line: int) -> None:
    """Used by `bb.build.exec_func`. BitBake's version shares compiled code between files, and so mixes up lines."""
    scopes.current.defined.add(name)
    exec(compile("\n" * int(line) + code, file, "exec"), sys.modules["bb.utils"].get_context())


def keep_offline(fetch: Any) -> None:
    """A revision that only the server knows gets a marked stand-in, so that the rest of the recipe still evaluates."""

    def latest_revision(_fetcher: Any, ud: Any, _d: Datastore, _name: str) -> str:
        return host("unknownRevision", ud.url.partition(";")[0], places(sys._getframe()))

    def check_network_access(_d: Datastore, info: Any, url: Any) -> NoReturn:
        refused("network", str(url))
        raise fetch.NetworkAccess(url, info)

    def new_fetch(*parameters: Any, **named: Any) -> None:
        host("fetcher")
        make_fetch(*parameters, **named)

    make_fetch = fetch.Fetch.__init__
    fetch.Fetch.__init__ = new_fetch
    fetch.FetchMethod.latest_revision = latest_revision
    fetch.check_network_access = check_network_access
