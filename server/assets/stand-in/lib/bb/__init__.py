"""A small `bb` for workspaces that have no BitBake: what metadata most often calls while it is parsed."""

import logging
from typing import NoReturn

__version__ = "2.18.0"

logger = logging.getLogger("BitBake")


class BBHandledException(Exception):
    """Raised after the user has been told what went wrong."""


def warn(*parts: str) -> None:
    logger.warning("".join(parts))


def error(*parts: str) -> None:
    logger.error("".join(parts))


def fatal(*parts: str) -> NoReturn:
    raise BBHandledException("".join(parts))


warnonce = warn
erroronce = error
