"""The `d` that metadata sees: BitBake's datastore interface over the server's datastore."""

import copy
import itertools
import sys
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import nullcontext
from types import SimpleNamespace
from typing import Any, Self, cast

from lens import scopes
from lens.host import host, places

handles = itertools.count(1)
# BitBake keeps each path with its time of change, and the server only the path.
FILE_LISTS = ("__depends", "__base_depends")
SCALARS = frozenset((str, bytes, int, float, bool, type(None)))


def pack(value: Any) -> Any:
    """What the server can hold itself goes as it is; any other object stays here, under a handle."""
    kind = type(value)
    if kind is str or kind is bool or value is None or (kind is int and abs(value) < 2**53):
        return value
    if kind is list and all(type(item) is str for item in value):
        return value
    if isinstance(value, str):
        return str.__str__(value)[:] + ""
    handle = next(handles)
    scopes.objects[handle] = value
    scopes.current.objects.append(handle)
    return (handle, kind.__name__, kind is Datastore or bool(value))


def unpack(value: Any) -> Any:
    # BitBake hands out a shallow copy on every read.
    return copy.copy(scopes.objects[value[0]]) if type(value) is tuple else value


def printed(packed: Any) -> str | None:
    """None for what prints in an order, or with an address, that differs from one process to the next."""
    value = unpack(packed)
    seen: set[int] = set()
    waiting: list[Any] = [value]
    for item in waiting:
        kind = type(item)
        if kind in SCALARS or id(item) in seen:
            continue
        if kind not in (dict, list, tuple):
            return None
        seen.add(id(item))
        waiting.extend(item)
        if kind is dict:
            waiting.extend(item.values())
    return str(value)


def caller() -> list[str | int]:
    return places(sys._getframe(2))


class History:
    """What a subclass lacks is a gap of ours."""

    def copy(self) -> Self:
        return self


class VariableHistory(History):
    """Empty, as it is in BitBake during a build: only tools turn tracking on."""

    def _no_entries(self, *_parameters: Any) -> list[Any]:
        return []

    def _no_places(self, *_parameters: Any) -> dict[str, Any]:
        return {}

    def _unrecorded(self, *_parameters: Any, **_named: Any) -> None:
        pass

    variable = get_variable_files = get_variable_lines = _no_entries
    get_variable_refs = get_variable_items_files = _no_places
    record = rename_variable_hist = del_var_history = _unrecorded
    variables = property(_no_places)


class IncludeHistory(History):
    def include(self, _filename: str) -> nullcontext[None]:
        return nullcontext()


class Overridden(Mapping[str, list[list[str]]]):
    """`d.overridedata`: for each variable, the keys that can stand in for it, each with its overrides."""

    def __init__(self, d: Datastore) -> None:
        self._d = d

    def __getitem__(self, var: str) -> list[list[str]]:
        found = host("overridesOf", self._d._number, var)
        if not found:
            raise KeyError(var)
        return found

    def __iter__(self) -> Iterator[str]:
        return iter(host("overridden", self._d._number))

    def __len__(self) -> int:
        return len(host("overridden", self._d._number))

    def copy(self) -> dict[str, list[list[str]]]:
        return dict(self)


class Datastore(MutableMapping[str, Any]):
    def __init__(self, number: int | None = None, owned: bool = False) -> None:
        self._owned = False
        self._number: int = host("create") if number is None else number
        self._owned = owned or number is None

    def __del__(self) -> None:
        if self._owned:
            host("drop", self._number)

    def __copy__(self) -> Datastore:
        return self

    def __deepcopy__(self, _memo: dict[int, Any]) -> Datastore:
        return self.createCopy()

    def __reduce__(self) -> tuple[Any, ...]:
        return rebuild, (
            {
                var: (self.getVar(var, False, parsing=True), self.getVarFlags(var, internalflags=True) or {})
                for var in self
            },
        )

    def getVar(self, var: str, expand: bool = True, noweakdefault: bool = False, parsing: bool = False) -> Any:
        if noweakdefault or parsing:
            value = host("getSpecial", self._number, var, bool(expand), not noweakdefault, bool(parsing))
        else:
            value = host("get" if expand else "getRaw", self._number, var)
        if type(value) is list and var in FILE_LISTS:
            return [(path, 0) for path in cast(list[str], value)]
        return unpack(value) if type(value) is tuple else value

    def getVarFlag(
        self,
        var: str,
        flag: str,
        expand: bool = True,
        noweakdefault: bool = False,
        parsing: bool = False,
        retparser: bool = False,
    ) -> Any:
        if retparser:
            raw = self.getVarFlag(var, flag, False)
            found = references(var, *host("traceVariable", self._number, var, None if flag == "_content" else flag))
            return (found.value if expand else raw), found
        if flag == "_content":
            return self.getVar(var, expand, noweakdefault, parsing)
        value = host("getFlag", self._number, var, flag, bool(expand), not noweakdefault)
        return unpack(value) if type(value) is tuple else value

    def getVarFlags(self, var: str, expand: Any = False, internalflags: bool = False) -> dict[str, Any] | None:
        items = host("getInternalFlags" if internalflags else "getFlags", self._number, var)
        flags = {
            flag: unpack(value)
            for flag, value in zip(items[::2], items[1::2], strict=True)
            if internalflags or not flag.startswith(("_", ":"))
        }
        for flag in flags if expand else ():
            if flag in expand:
                flags[flag] = self.expand(flags[flag])
        return flags or None

    def expand(self, s: Any, varname: str | None = None) -> Any:
        return host("expand", self._number, pack(s), varname) if isinstance(s, str) and "${" in s else s

    def expandWithRefs(self, s: Any, varname: str | None) -> SimpleNamespace:
        if not isinstance(s, str):
            return references(varname, s, [], [], [])
        return references(varname, *host("traceText", self._number, s))

    def setVar(self, var: str, value: Any, **loginfo: Any) -> None:
        if var in FILE_LISTS and value:
            value = [path for path, _time in value]
        host("define" if "parsing" in loginfo else "set", self._number, key(var), pack(value), caller())

    def appendVar(self, var: str, value: Any, **_loginfo: Any) -> None:
        host("append", self._number, key(var), pack(value), caller())

    def prependVar(self, var: str, value: Any, **_loginfo: Any) -> None:
        host("prepend", self._number, key(var), pack(value), caller())

    def delVar(self, var: str, **_loginfo: Any) -> None:
        host("delete", self._number, key(var), None, caller())

    def renameVar(self, key: str, newkey: str, **_loginfo: Any) -> None:
        host("rename", self._number, key, newkey, caller())

    def setVarFilter(self, var: str, filter: str | None) -> None:
        host("setFilter", self._number, key(var), filter, caller())

    def setVarFlag(self, var: str, flag: str, value: Any, **_loginfo: Any) -> None:
        host("setFlag", self._number, key(var), pack(value), caller(), flag)

    def appendVarFlag(self, var: str, flag: str, value: Any, **_loginfo: Any) -> None:
        joined = (self.getVarFlag(var, flag, False) or "") + value
        host("setFlag", self._number, key(var), pack(joined), caller(), flag, "appendVar", pack(value))

    def prependVarFlag(self, var: str, flag: str, value: Any, **_loginfo: Any) -> None:
        joined = value + (self.getVarFlag(var, flag, False) or "")
        host("setFlag", self._number, key(var), pack(joined), caller(), flag, "prependVar", pack(value))

    def delVarFlag(self, var: str, flag: str, **_loginfo: Any) -> None:
        host("deleteFlag", self._number, key(var), flag, caller())

    def setVarFlags(self, var: str, flags: dict[str, Any], **_loginfo: Any) -> None:
        for flag, value in flags.items():
            if flag != "_content":
                self.setVarFlag(var, flag, value)

    def delVarFlags(self, var: str, **_loginfo: Any) -> None:
        for flag in self.getVarFlags(var) or ():
            self.delVarFlag(var, flag)

    def createCopy(self) -> Datastore:
        return Datastore(host("copy", self._number), owned=True)

    def expandVarref(self, variable: str, parents: bool = False) -> None:
        host("pin", self._number, variable, bool(parents), caller())

    def hasOverrides(self, var: str) -> bool:
        return bool(host("overridesOf", self._number, var))

    def localkeys(self) -> Iterator[str]:
        return iter(host("ownKeys", self._number))

    @property
    def overridedata(self) -> Overridden:
        return Overridden(self)

    @property
    def overrides(self) -> list[str]:
        return host("overrides", self._number)

    @overrides.setter
    def overrides(self, _names: None) -> None:
        """Metadata sets this to None to have OVERRIDES computed again. Any write to FILE does that."""
        self.setVar("FILE", self.getVar("FILE", False), parsing=True)

    @property
    def overridesset(self) -> set[str]:
        return set(self.overrides)

    @property
    def overridevars(self) -> set[str]:
        return set(host("overrideInputs", self._number))

    @property
    def expand_cache(self) -> dict[str, Any]:
        """Metadata only ever empties it. The server forgets its own values at each write."""
        return {}

    @expand_cache.setter
    def expand_cache(self, _cache: dict[str, Any]) -> None:
        pass

    varhistory = VariableHistory()
    inchistory = IncludeHistory()
    _tracking = inoverride = False

    def _nothing_to_do(self, *_parameters: Any, **_named: Any) -> None:
        pass

    initVar = need_overrides = finalize = internal_finalize = enableTracking = disableTracking = _nothing_to_do

    def __iter__(self) -> Iterator[str]:
        return iter(host("keys", self._number))

    def __len__(self) -> int:
        return len(host("keys", self._number))

    def __bool__(self) -> bool:
        return True

    def __getitem__(self, var: str) -> Any:
        value = self.getVar(var, False)
        if value is None:
            raise KeyError(var)
        return value

    def __setitem__(self, var: str, value: Any) -> None:
        self.setVar(var, value)

    def __delitem__(self, var: str) -> None:
        self.delVar(var)


def rebuild(variables: dict[str, tuple[Any, dict[str, Any]]]) -> Datastore:
    """Unpickles a datastore."""
    d = Datastore()
    for var, (value, flags) in variables.items():
        if value is not None:
            d.setVar(var, value, parsing=True)
        for flag, held in flags.items():
            separator = flag[:1]
            if separator not in ("_", ":"):
                d.setVarFlag(var, flag, held)
            elif flag[1:] in ("append", "prepend", "remove"):
                for text, condition in held:
                    d.setVar(var + flag + (separator + condition if condition else ""), text, parsing=True)
    return d


def key(name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"a variable's name must be a string, not {type(name).__name__}")
    return name


def references(name: str | None, value: Any, names: list[str], snippets: list[str], removes: list[str]) -> Any:
    """What BitBake's signature code wants to know about an expansion; its own parser reads the snippets."""
    found = SimpleNamespace(value=unpack(value), references=set(names), execs=set(), contains={})
    for code in snippets:
        parser = sys.modules["bb.codeparser"].PythonParser(name, sys.modules["bb"].logger)
        parser.parse_python(code)
        found.references |= parser.references
        found.execs |= parser.execs
        for variable, words in parser.contains.items():
            found.contains.setdefault(variable, set()).update(words)
    if removes:
        found.removes = set(removes)
    return found
