"""Skipping a recipe, and what its file name says."""

import os
from types import SimpleNamespace

BBHandler = SimpleNamespace()


class ParseError(Exception):
    """A file cannot be read."""


class SkipRecipe(Exception):
    """Leaves the recipe out of the build."""


SkipPackage = SkipRecipe


def vars_from_file(path: str | None, _d: object) -> list[str | None]:
    """Name, version and revision, as in `name_version_revision.bb`."""
    stem, extension = os.path.splitext(os.path.basename(path or ""))
    parts = stem.split("_") if extension in (".bb", ".bbappend") else []
    return [*parts, None, None, None][:3]
