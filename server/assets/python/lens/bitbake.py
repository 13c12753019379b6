"""Imports the workspace's `bb`, and puts our datastore and parser where its own would be used."""

import importlib
import logging
import sys
from typing import Any, NoReturn

from lens import scopes
from lens.datastore import Datastore, caller
from lens.host import host, places, refused
from lens.linux import ignore, module

# What a running BitBake has always imported, so that metadata uses it without an import of its own.
MODULES = "utils data data_smart event parse build filter process methodpool fetch2 codeparser cache providers"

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

    if not has_filters:
        del Datastore.setVarFilter
    bb.data_smart.DataSmart = bb.data._dict_type = Datastore
    bb.data.expandKeys = expand_keys
    bb.data.inherits_class = lambda klass, d: host("inherits", d._number, klass)
    bb.parse.mark_dependency = lambda d, f: host("markDependency", d._number, str(f), None, caller())
    bb.parse.handle = include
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


def inherit(files: str, _file: str, _line: int, d: Datastore, deferred: bool = False) -> None:
    host("inherit", d._number, files, bool(deferred), caller())


def include(fn: str, data: Datastore, *_options: Any, **_named: Any) -> Datastore:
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

    fetch.FetchMethod.latest_revision = latest_revision
    fetch.check_network_access = check_network_access
