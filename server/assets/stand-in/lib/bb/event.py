"""The events that are fired while metadata is parsed."""

from typing import Any


class Event:
    data: Any


class ConfigParsed(Event):
    pass


class MultiConfigParsed(Event):
    def __init__(self, mcdata: dict[str, Any]) -> None:
        self.mcdata = mcdata


class RecipeEvent(Event):
    def __init__(self, fn: str, names: list[str] | None = None) -> None:
        self.fn = fn
        self.inherits = self.tasklist = names


class RecipePreDeferredInherits(RecipeEvent):
    pass


class RecipePreFinalise(RecipeEvent):
    pass


class RecipePostKeyExpansion(RecipeEvent):
    pass


class RecipeTaskPreProcess(RecipeEvent):
    pass


class RecipeParsed(RecipeEvent):
    pass


def getName(event: Event) -> str:
    return type(event).__name__
