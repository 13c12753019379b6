"""Keeps one recipe's Python from changing another's.

All recipes share one interpreter. We hold a clean copy of every module's and class's dictionary, and CPython tells
us which of them are written to. Leaving a scope stores its differences and puts the clean state back.
"""

import gc
import importlib
import os
import sys
from dataclasses import dataclass, field
from typing import Any

from lens.host import host

MISSING: Any = object()
type Container = dict[Any, Any] | list[Any] | set[Any]


@dataclass
class Watched:
    live: Any
    clean: Any
    # BitBake's own caches. Filling one changes no result.
    harmless: bool
    # The class whose dictionary this is. It must be written through the class, which caches look-ups.
    owner: type | None = None


@dataclass
class Scope:
    # By address: for a dictionary the changed items, for a list or set the whole content.
    changes: dict[int, Any] = field(default_factory=dict)
    parent: Scope | None = None
    # The functions that the metadata defined with `def`, which the server knows about.
    defined: set[str] = field(default_factory=set)
    objects: list[int] = field(default_factory=list)
    # By number, the `d` that code has been given for each datastore.
    stores: dict[int, Any] = field(default_factory=dict)


watched: dict[int, Watched] = {}
sequences: list[Watched] = []
seen_modules: set[str] = set()
scopes: dict[int, Scope] = {}
current = Scope()
objects: dict[int, Any] = {}
importing = False


def enter(number: int, parent: int) -> None:
    global current
    collect()
    scope = scopes.get(number)
    if scope is None:
        source = scopes.get(parent)
        scope = scopes[number] = Scope(dict(source.changes) if source else {}, source)
    for address in current.changes.keys() | scope.changes.keys():
        old, new = current.changes.get(address), scope.changes.get(address)
        if old is not new:
            apply(watched[address], old, new)
    host("changed")
    current = scope


def release(number: int) -> None:
    scope = scopes.pop(number, None)
    for handle in scope.objects if scope else ():
        del objects[handle]


def is_patched(context: dict[str, Any]) -> bool:
    """Whether this scope has changed Python's state in a way that could change another expression's result."""
    collect()
    inherited = current.parent.changes if current.parent else {}
    for address in current.changes.keys() | inherited.keys():
        mine, theirs = current.changes.get(address), inherited.get(address)
        if mine is theirs or watched[address].harmless:
            continue
        if address != id(context):
            if mine != theirs:
                return True
        elif differences(theirs or {}, mine or {}).keys() - current.defined:
            return True
    return False


def collect() -> None:
    """Brings the current scope's record of its changes up to date."""
    for address in host("changed"):
        entry = watched.get(address)
        if entry is not None:
            note(address, differences(entry.clean, entry.live) or None)
    for entry in sequences:
        address = id(entry.live)
        if entry.live != current.changes.get(address, entry.clean):
            note(address, None if entry.live == entry.clean else entry.live.copy())


def note(address: int, change: Any) -> None:
    if change is None:
        current.changes.pop(address, None)
    else:
        current.changes[address] = change


def differences(old: dict[Any, Any], new: dict[Any, Any]) -> dict[Any, Any]:
    found = {key: value for key, value in new.items() if old.get(key, MISSING) is not value}
    found.update(dict.fromkeys(old.keys() - new.keys(), MISSING))
    # Python's own bookkeeping, which it writes on first use, and an object that each new fetcher replaces.
    for name in ("__slotnames__", "__warningregistry__", "__annotations_cache__", "unpack_tracer"):
        found.pop(name, None)
    return found


def apply(entry: Watched, old: Any, new: Any) -> None:
    live = entry.live
    if not isinstance(live, dict):
        live.clear()
        (live.extend if isinstance(live, list) else live.update)(entry.clean if new is None else new)
        return
    wanted = {key: entry.clean.get(key, MISSING) for key in old or ()} | (new or {})
    for key, value in wanted.items():
        if live.get(key, MISSING) is value:
            continue
        if entry.owner is not None:
            type.__delattr__(entry.owner, key) if value is MISSING else type.__setattr__(entry.owner, key, value)
        elif value is MISSING:
            del live[key]
        else:
            live[key] = value


def watch_new_modules() -> None:
    added: list[int] = []

    def watch(container: Container, harmless: bool, owner: type | None = None) -> None:
        if id(container) not in watched:
            entry = watched[id(container)] = Watched(container, container.copy(), harmless, owner)
            added.append(id(container)) if isinstance(container, dict) else sequences.append(entry)

    for name in sys.modules.keys() - seen_modules:
        seen_modules.add(name)
        members = getattr(sys.modules[name], "__dict__", None)
        if type(members) is not dict or name.partition(".")[0] == "lens":
            continue
        standard = name.partition(".")[0] in sys.stdlib_module_names
        watch(members, False)
        for key, value in list[tuple[str, Any]](members.items()):
            if isinstance(value, type) and value.__module__ == name and not value.__flags__ & IMMUTABLE_TYPE:
                watch(gc.get_referents(vars(value))[0], False, value)
            elif type(value) in (dict, list, set) and not standard and key != "__builtins__":
                # BitBake's lists are registries, such as that of the fetchers, and no caches.
                watch(members[key], name.partition(".")[0] == "bb" and key != "_context" and type(value) is not list)
    for shared in (sys.path, sys.meta_path, sys.modules, vars(os.environ)["_data"]):
        watch(shared, False)
    host("watch", vars(sys)["_lens_watcher"], added)


IMMUTABLE_TYPE = 1 << 8


def share_imports() -> None:
    """Makes what an import changes part of the clean state, so that no scope has to import it again."""
    bootstrap: Any = importlib._bootstrap  # pyright: ignore[reportAttributeAccessIssue]
    find_and_load = bootstrap._find_and_load

    def shared_import(name: str, importer: Any) -> Any:
        global importing
        if importing or name in sys.modules:
            return find_and_load(name, importer)
        collect()
        # A recipe that has its own search path may mean another module by this name than its neighbour does.
        path = id(sys.path)
        if current.parent and current.changes.get(path) != current.parent.changes.get(path):
            return find_and_load(name, importer)
        importing = True
        host("importing", True)
        try:
            return find_and_load(name, importer)
        finally:
            importing = False
            host("importing", False)
            adopt_changes()

    bootstrap._find_and_load = shared_import


def adopt_changes() -> None:
    """Takes all that changed since the last `collect` into the clean state."""
    for address in host("changed"):
        entry = watched.get(address)
        if entry is None:
            continue
        own = current.changes.get(address, {})
        for key, value in differences(entry.clean, entry.live).items():
            if key not in own:
                entry.clean.pop(key) if value is MISSING else entry.clean.__setitem__(key, value)
    for entry in sequences:
        if id(entry.live) not in current.changes and entry.live != entry.clean:
            entry.clean = entry.live.copy()
    watch_new_modules()
