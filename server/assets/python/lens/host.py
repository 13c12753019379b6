"""The one function through which Python reaches the server. Only plain values cross it."""

import sys
from collections.abc import Callable
from types import FrameType, TracebackType
from typing import Any

host: Callable[..., Any] = vars(sys)["_lens_host"]

OWN_FILES = ("/.bblens/", "<frozen ")
MOST_PLACES = 40


def places(frame: FrameType | None) -> list[str | int]:
    """File and line of the running code, innermost first, up to the first line of metadata."""
    found: list[str | int] = []
    while frame is not None:
        file = frame.f_code.co_filename
        if not file.startswith(OWN_FILES):
            found += (file, frame.f_lineno or 0)
            if file.startswith("<lens "):
                break
        frame = frame.f_back
    return found[:2] + found[2:][-2:]


def traceback_places(traceback: TracebackType | None) -> list[str | int]:
    """File and line of each step of a traceback, innermost first."""
    found: list[tuple[str, int]] = []
    while traceback is not None:
        step = (traceback.tb_frame.f_code.co_filename, traceback.tb_lineno or 0)
        if not step[0].startswith(OWN_FILES) and step not in found:
            found.append(step)
        traceback = traceback.tb_next
    return [part for step in reversed(found[:MOST_PLACES]) for part in step]


def refused(kind: str, what: str) -> None:
    """Tells the server that what is computed from here on is not known."""
    host("refused", kind, what, places(sys._getframe()))
