"""Choices between two values."""

from typing import Any


def ifelse(condition: object, iftrue: Any = True, iffalse: Any = False) -> Any:
    return iftrue if condition else iffalse


def conditional(variable: str, checkvalue: str, truevalue: Any, falsevalue: Any, d: Any) -> Any:
    return ifelse(d.getVar(variable) == checkvalue, truevalue, falsevalue)
