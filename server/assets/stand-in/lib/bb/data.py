"""Functions over a datastore. The bridge adds `expandKeys` and `inherits_class`."""

from typing import Any

_dict_type: Any = None


def init() -> Any:
    return _dict_type()


def createCopy(source: Any) -> Any:
    return source.createCopy()
