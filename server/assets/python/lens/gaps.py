"""Tells an exception that comes from something we lack from one that BitBake would meet too."""

import glob
import os
import sys
from types import ModuleType

from lens import linux
from lens.datastore import Datastore, History

# In the standard library of some Python that a supported BitBake runs on.
DROPPED = (
    "aifc asynchat asyncore audioop cgitb chunk distutils imghdr lib2to3 nis smtpd sndhdr spwd telnetlib uu xdrlib"
)
# Yocto's manual has build hosts install the first few, and containers for builds bring the others.
USUAL = "git jinja2 pexpect subunit websockets pkg_resources setuptools packaging requests yaml"
SITE_FOLDERS = ("/usr/lib*/python3*", "/usr/local/lib*/python3*", "~/.local/lib/python3*")

# What the workspace's own datastore has. Empty where our small `bb` stands in.
datastore_members: set[str] = set()


def behind(error: BaseException) -> str | None:
    """What we lack, if that is why `error` was raised."""
    if isinstance(error, AttributeError) and error.name:
        return missing_member(error.obj, error.name)
    if isinstance(error, ModuleNotFoundError) and error.name:
        return f"the module {error.name}" if exists_elsewhere(error.name) else None
    if isinstance(error, ImportError) and is_stand_in(sys.modules.get(error.name or "")):
        return f"a part of the module {error.name}"
    return None


def missing_member(owner: object, name: str) -> str | None:
    if isinstance(owner, Datastore):
        return f"d.{name}" if name in datastore_members else None
    if isinstance(owner, History):
        return f"`{name}` of the datastore's history"
    if not isinstance(owner, ModuleType):
        return None
    path = f"{owner.__name__}.{name}"
    if is_stand_in(owner):
        return None if any(is_slip(name, member) for member in vars(owner)) else path
    # A running BitBake sets the first. The others are what Linux has and WebAssembly has not.
    return path if path == "bb.parse.siggen" or (owner is os and name in linux.NOT_IN_WEBASSEMBLY) else None


def is_stand_in(module: ModuleType | None) -> bool:
    if module is None:
        return False
    return module.__name__ in linux.stand_ins or "/stand-in/" in (vars(module).get("__file__") or "")


def exists_elsewhere(name: str) -> bool:
    top, _, rest = name.partition(".")
    if rest:
        return is_stand_in(sys.modules.get(top))
    if top in sys.stdlib_module_names or top in f"{DROPPED} {USUAL}".split():
        return True
    patterns = [f"{os.path.expanduser(folder)}/*-packages/{top}" for folder in SITE_FOLDERS]
    return any(glob.glob(pattern + ending) for pattern in patterns for ending in ("", ".*"))


def is_slip(word: str, meant: str) -> bool:
    """Whether one has a letter more than the other, or both have the same letters."""
    short, long = sorted((word, meant), key=len)
    return sorted(word) == sorted(meant) or any(long[:at] + long[at + 1 :] == short for at in range(len(long)))
