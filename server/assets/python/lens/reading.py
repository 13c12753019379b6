"""Asks the workspace's own `bb.codeparser` what a piece of code reads and calls. Each answer is a JSON text."""

import json
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any

# The modules that `addpylib` has imported, in order. Their functions count in signatures.
libraries: dict[str, ModuleType] = {}


def describe_libraries() -> list[str]:
    """Name and file of each, in turn."""
    return [part for name, module in libraries.items() for part in (name, module.__file__ or "")]


def read_python(text: str) -> str:
    codeparser = prepared()
    parser = codeparser.PythonParser("code", sys.modules["bb"].logger)
    try:
        # With one line of padding, indented code and code at the margin get the same line numbers.
        parser.parse_python(text, lineno=1)
    except SyntaxError as error:
        return failure(f"{type(error).__name__}: {error.msg}", (error.lineno or 2) - 1)
    except (IndexError, AttributeError, TypeError):
        return failure("a call of d.getVar, bb.utils.contains or their like has too few arguments, or a wrong one")
    return facts(parser.references, parser.execs, parser.contains)


def read_shell(text: str) -> str:
    parser = prepared().ShellParser("code", sys.modules["bb"].logger)
    try:
        parser.parse_shell(text)
    except (ImportError, MemoryError, RecursionError):
        raise
    except Exception as error:
        return failure(f"{type(error).__name__}: {error}")
    return facts((), parser.execs, {})


def read_library_function(module_name: str, name: str) -> str:
    """`null` for what BitBake does not take for a function of that module."""
    functions = functions_of(libraries[module_name])
    if name not in functions:
        return "null"
    codeparser = prepared(before=(module_name, name))
    register(codeparser, module_name, functions, name)
    found = codeparser.modulecode_deps.pop(f"{module_name}.{name}", None)
    return facts(found[0], found[1], found[3], found[4] if len(found) > 4 else "") if found else "null"


class OneOf(dict[str, Any]):
    """A module's functions, of which a loop meets only one. Reading all of them would take seconds."""

    wanted = ""

    def __iter__(self) -> Iterator[str]:
        return iter([self.wanted])


def functions_of(module: ModuleType) -> OneOf:
    return OneOf((name, value) for name, value in vars(module).items() if callable(value) and name[0] != "_")


def register(codeparser: Any, module_name: str, functions: OneOf, name: str) -> None:
    functions.wanted = name
    codeparser.add_module_functions(libraries[module_name].__file__, functions, module_name)


# By library module: BitBake's records of the functions that tell the parser themselves what a call of them reads.
visitors: dict[str, dict[str, Any]] = {}


def prepared(before: tuple[str, str] | None = None) -> Any:
    """The parser with empty caches, since the server keeps the answers. It knows the libraries up to `before`."""
    codeparser: Any = sys.modules["bb.codeparser"]
    for cache in vars(getattr(codeparser, "codeparsercache", object)).values():
        if type(cache) is dict:
            cache.clear()
    known = getattr(codeparser, "modulecode_deps", None)
    if known is None:
        return codeparser
    known.clear()
    for module_name, module in libraries.items():
        if module_name not in visitors:
            functions = functions_of(module)
            names = sorted(name for name, value in functions.items() if hasattr(value, "visitorcode"))
            for name in names:
                register(codeparser, module_name, functions, name)
            visitors[module_name] = {name: known.pop(f"{module_name}.{name}", None) for name in names}
        for name, record in visitors[module_name].items():
            if record and not (before and before[0] == module_name and name >= before[1]):
                known[f"{module_name}.{name}"] = record
        if before and before[0] == module_name:
            break
    return codeparser


def facts(references: Any, calls: Any, contains: dict[str, set[str]], digest: str | None = None) -> str:
    def texts(items: Any) -> list[str]:
        return sorted(map(str, items))

    found: dict[str, Any] = {"references": texts(references), "calls": texts(calls)}
    found["contains"] = [(name, texts(words)) for name, words in contains.items()]
    return json.dumps(found if digest is None else found | {"digest": digest})


def failure(message: str, line: int | None = None) -> str:
    fault = {"message": message[:400]} | ({} if line is None else {"line": line})
    return json.dumps({"references": [], "calls": [], "contains": [], "fault": fault})
