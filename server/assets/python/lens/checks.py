"""Puts questions to the user's fetcher and to the core layer's own checks. `d` is a copy that is thrown away."""

import json
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType
from typing import Any

from lens.datastore import Datastore
from lens.slips import find_slips

ALGORITHMS = ("md5", "sha1", "sha256", "sha384", "sha512")
MOST_KEPT = 100
type Message = tuple[int, str]


def answer(d: Datastore) -> str:
    name, *parameters = json.loads(d.getVar("__LENS_QUESTION", False))
    return json.dumps(QUESTIONS[name](sys.modules["bb"], d, *parameters))


@contextmanager
def listening() -> Iterator[list[Message]]:
    """What is logged meanwhile goes into the list, and not to the server."""
    heard: list[Message] = []

    class Listener(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            heard.append((record.levelno, record.getMessage()))

    logger = logging.getLogger("BitBake")
    handlers = logger.handlers
    logger.handlers = [Listener()]
    try:
        yield heard
    finally:
        logger.handlers = handlers


def describe_urls(bb: Any, d: Datastore, urls: list[str], stand_in: str, strict: bool) -> list[dict[str, Any]]:
    return [describe_url(bb.fetch2, d, url, stand_in, strict) for url in urls] if hasattr(bb, "fetch2") else []


def describe_url(fetch: Any, d: Datastore, url: str, stand_in: str, strict: bool) -> dict[str, Any]:
    """`strict` also tries the fetcher's other reader of URLs, which classes use and which refuses more."""
    facts: dict[str, Any] = {"url": url, "names": [], "floating": [], "sums": []}
    with listening() as heard:
        try:
            data = fetch.FetchData(url, d)
            if strict:
                fetch.URI(url)
            if data.method.supports_srcrev():
                facts["names"] = getattr(data, "names", None) or [data.name]
                facts["floating"] = floating_revisions(data, facts["names"], stand_in)
            if data.type == "file":
                data.setup_localpath(d)
                facts["path"] = data.localpath
            elif data.localpath and data.method.recommends_checksum(data) and not data.ignore_checksums:
                facts["sums"] = [
                    {
                        "algorithm": name,
                        "flag": getattr(data, f"{name}_name"),
                        "value": getattr(data, f"{name}_expected"),
                    }
                    for name in ALGORITHMS
                ]
        except Exception as error:
            # A value that cannot be expanded is no fault of the URL.
            if not hasattr(error, "lens_token"):
                facts["refusal"] = describe_refusal(fetch, d, url, error, heard)
    facts["warnings"] = list(dict.fromkeys(text for level, text in heard if level < logging.ERROR - 1))
    return facts


def floating_revisions(data: Any, names: list[str], stand_in: str) -> list[dict[str, str]]:
    """The tags and branches that only the server can turn into a revision."""

    def of(held: Any, name: str) -> Any:
        return held[name] if isinstance(held, dict) else held

    revisions = getattr(data, "revisions", None) or getattr(data, "revision", None)
    wanted = getattr(data, "unresolvedrev", "")
    return [{"name": name, "wanted": of(wanted, name)} for name in names if of(revisions, name) == stand_in]


def describe_refusal(fetch: Any, d: Datastore, url: str, error: Exception, heard: list[Message]) -> dict[str, Any]:
    kind = type(error).__name__
    has_reason = kind in ("ParameterError", "FetchError")
    fatal = [text for level, text in heard if level >= logging.CRITICAL]
    try:
        fetch.FetchData(url, d, True)
        early = False
    except Exception as second:
        early = not isinstance(second, fetch.NonLocalMethod)
    return {
        "kind": kind,
        "reason": fatal[0] if fatal else str(error.args[0] if has_reason else error),
        "early": early,
        "schemes": schemes(fetch) if kind == "NoMethodError" else [],
    }


def schemes(fetch: Any) -> list[str]:
    """No fetcher lists its schemes, but each names them in the code that tests a URL."""
    constants: list[Any] = [item for method in fetch.methods for item in method.supports.__code__.co_consts]
    for constant in constants:
        if type(constant) in (tuple, frozenset):
            constants.extend(constant)
    return sorted({word for word in constants if isinstance(word, str) and word.isalnum()})


def run_checks(bb: Any, d: Datastore, calls: list[list[str]]) -> list[list[dict[str, str]]]:
    """Each call is a function's name and the package to give it."""
    return [run_check(bb, d, name, package) for name, package in calls]


def run_check(bb: Any, d: Datastore, name: str, package: str) -> list[dict[str, str]]:
    context = bb.utils.get_context()
    # Before 5.1 a check collects its messages here, and its caller logs them.
    collected: dict[str, str] = {}
    known = {"d": d, "messages": collected, "skip": set[str](), "pkgdest": d.getVar("PKGDEST")}
    d.delVar("QA_ERRORS_FOUND")
    with listening() as heard:
        try:
            function = context.get(name) if package else compile_function(d.getVar(name, False), context)
            code: CodeType = function.__code__
            function(*(known.get(parameter, package) for parameter in code.co_varnames[: code.co_argcount]))
        except Exception:
            # Most go on to look at sources that are not there. What they have said until then holds.
            pass
    found = [{"test": test, "text": text} for test, text in collected.items()]
    for level, text in heard:
        if text.startswith("QA Issue: ") and text.endswith("]"):
            issue, _, test = text.removeprefix("QA Issue: ")[:-1].rpartition(" [")
            found.append({"test": test, "text": issue})
        elif level >= logging.CRITICAL and not d.getVar("QA_ERRORS_FOUND"):
            found.append({"test": "", "text": text})
    return found


compiled: dict[str, CodeType] = {}


def compile_function(body: str, context: dict[str, Any]) -> Any:
    if body not in compiled:
        if len(compiled) >= MOST_KEPT:
            compiled.clear()
        compiled[body] = compile(f"def check(d):\n{body}", "<frozen check>", "exec")
    made: dict[str, Any] = {}
    exec(compiled[body], context, made)
    return made["check"]


QUESTIONS: dict[str, Callable[..., Any]] = {"urls": describe_urls, "checks": run_checks, "slips": find_slips}
