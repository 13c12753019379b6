"""Makes WebAssembly look like the Linux host on which BitBake would run, but without processes."""

import ast
import collections
import functools
import importlib
import io
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import threading
import time
import types
from collections.abc import Callable
from typing import Any, NoReturn

from lens import git, passwords
from lens.host import refused

NOT_FOUND = 127
NOT_IN_WEBASSEMBLY = frozenset(
    "getgroups getloadavg getpriority getresgid getresuid getxattr listxattr nice sched_setaffinity wait4".split()
)
# The names of the modules that we made up.
stand_ins: set[str] = set()

# What BitBake and OpenEmbedded import. Importing them into the snapshot saves compiling them at every start.
PRELOADED = """
    abc argparse array asyncio atexit base64 bisect codecs collections.abc concurrent.futures configparser contextlib
    copy csv dataclasses datetime decimal difflib email.message email.utils encodings.ascii encodings.idna
    encodings.latin_1 enum errno fcntl filecmp fnmatch functools getpass glob gzip hashlib html.parser http.client
    http.cookiejar importlib.machinery importlib.util inspect itertools json locale logging logging.config
    logging.handlers math mmap multiprocessing netrc operator optparse pathlib pickle pkgutil platform pprint queue
    random re select shutil signal socket sqlite3 ssl stat string struct tarfile tempfile termios textwrap traceback
    typing unicodedata urllib.error urllib.parse urllib.request uuid warnings weakref xml.etree.ElementTree zipfile
    _strptime
"""


class RefusedProcess:
    """Stands in for `subprocess.Popen`. Every command is "not found", and the server marks what depends on it.

    The exception is a question about a checkout's revision, which the files answer.
    """

    def __init__(self, args: Any, *_positional: Any, **options: Any) -> None:
        self.args = args
        self.pid = 0
        words = args if isinstance(args, str) or not options.get("shell") else ""
        known = git.answer(command_text(words), str(options.get("cwd") or os.getcwd()))
        self.returncode, output = known or (NOT_FOUND, "")
        text = any(options.get(name) for name in ("text", "universal_newlines", "encoding", "errors"))
        self.stdin, self.stdout, self.stderr = (
            (io.StringIO(held) if text else io.BytesIO(held.encode())) if options.get(name) == subprocess.PIPE else None
            for name, held in (("stdin", ""), ("stdout", output), ("stderr", ""))
        )
        if known is None:
            refused("process", command_text(args))

    def communicate(self, *_positional: Any, **_options: Any) -> tuple[str | bytes | None, ...]:
        return tuple(None if stream is None else stream.read() for stream in (self.stdout, self.stderr))

    def wait(self, *_positional: Any, **_options: Any) -> int:
        return self.returncode

    poll = kill = terminate = send_signal = wait

    def __enter__(self) -> RefusedProcess:
        return self

    def __exit__(self, *_exception: object) -> None:
        pass


def command_text(command: Any) -> str:
    if isinstance(command, (list, tuple)):
        return shlex.join(str(word) for word in command)
    return str(command)


def prepare() -> None:
    """The part that is the same on every host, and so goes into the snapshot."""
    patch(subprocess, Popen=RefusedProcess)
    patch(os, system=refused_command, fork=refused_fork, _exit=sys.exit, abort=sys.exit, register_at_fork=ignore)
    patch(time, sleep=ignore)
    add_missing_modules()
    for name in PRELOADED.split():
        try:
            importlib.import_module(name)
        except ImportError:
            module(name)
    patch(sys.modules["fcntl"], flock=ignore, lockf=ignore, LOCK_SH=1, LOCK_EX=2, LOCK_NB=4, LOCK_UN=8)
    multiprocessing: Any = sys.modules["multiprocessing"]
    multiprocessing.Lock = multiprocessing.RLock = threading.RLock
    multiprocessing.get_context = lambda *_method: multiprocessing
    multiprocessing.cpu_count = lambda: os.cpu_count()
    add_removed_syntax_nodes()
    widen_maxsize()
    settle_sysconfig()


def settle_sysconfig() -> None:
    """It finds its data by the platform's name, so must read it before that becomes "linux"."""
    sysconfig.get_config_vars()
    for name in ("get_config_var", "get_config_vars", "get_path", "get_paths"):
        patch(sysconfig, **{name: unknown_to_metadata(getattr(sysconfig, name))})


def unknown_to_metadata(question: Callable[..., Any]) -> Callable[..., Any]:
    """The answer is that of our Python, not the host's. It is good enough for the standard library's own imports."""

    def ask(*positional: Any, **options: Any) -> Any:
        if sys._getframe(1).f_globals.get("__name__", "").partition(".")[0] not in sys.stdlib_module_names:
            refused("unsupported", "how the host's Python was built")
        return question(*positional, **options)

    return ask


def widen_maxsize() -> None:
    """Metadata tells a 64-bit host by it. The readers of compressed files hand it to C, and must keep the true one."""
    patch(importlib.import_module("compression._common._streams"), sys=types.SimpleNamespace(maxsize=sys.maxsize))
    patch(sys, maxsize=2**63 - 1)


def adopt_host(facts: list[Any], environment: list[str]) -> None:
    system, node, release, machine, user, home, uid, gid, pid, cpus, python = facts
    uname = os.uname_result((system, node, release, "", machine))
    patch(
        os,
        uname=lambda: uname,
        getuid=lambda: uid,
        geteuid=lambda: uid,
        getgid=lambda: gid,
        getegid=lambda: gid,
        getpid=lambda: pid,
        getlogin=lambda: user,
        cpu_count=lambda: cpus,
        sched_getaffinity=lambda _pid: set(range(cpus)),
    )
    patch(sys, platform="linux", executable=python)
    patch(sys.modules["platform"], _uname_cache=None)
    patch(sys.modules["socket"], gethostname=lambda: node)
    os.environ.clear()
    os.environ.update(zip(environment[::2], environment[1::2], strict=True))

    account = collections.namedtuple("account", "pw_name pw_passwd pw_uid pw_gid pw_gecos pw_dir pw_shell")
    group = collections.namedtuple("group", "gr_name gr_passwd gr_gid gr_mem")
    me = account(user, "x", uid, gid, "", home, "/bin/sh")
    mine = group(user, "x", gid, [])
    patch(sys.modules["pwd"], getpwuid={uid: me}.__getitem__, getpwnam={user: me}.__getitem__)
    patch(sys.modules["grp"], getgrgid={gid: mine}.__getitem__, getgrnam={user: mine}.__getitem__)


def patch(target: Any, **members: Any) -> None:
    vars(target).update(members)


def ignore(*_positional: Any, **_options: Any) -> None:
    pass


def refused_command(command: Any) -> int:
    refused("process", command_text(command))
    return NOT_FOUND << 8


def refused_fork(*_positional: Any, **_options: Any) -> NoReturn:
    refused("process", "a new process")
    raise PermissionError("no process can be started here")


def module(name: str, **members: Any) -> types.ModuleType:
    made = sys.modules[name] = types.ModuleType(name)
    stand_ins.add(name)
    patch(made, **members)
    return made


def add_missing_modules() -> None:
    """Those that WebAssembly lacks, and those that Python has dropped since the older releases came out."""

    def no_library(*_positional: Any, **_options: Any) -> NoReturn:
        raise OSError("no shared library can be loaded here")

    def copy_tree(source: str, target: str, **_options: Any) -> None:
        sys.modules["shutil"].copytree(source, target, dirs_exist_ok=True)

    module("pwd")
    module("grp")
    module("resource", getrlimit=lambda _kind: (-1, -1), setrlimit=ignore, RLIMIT_AS=9, RLIMIT_NOFILE=7)
    module("ctypes", CDLL=no_library, cdll=types.SimpleNamespace(LoadLibrary=no_library))
    module("imp", reload=importlib.reload)
    module("pipes", quote=shlex.quote)
    module("cgi")
    module("crypt", **passwords.MEMBERS)
    module(
        "distutils",
        __path__=[],
        version=module("distutils.version", LooseVersion=LooseVersion),
        spawn=module("distutils.spawn", find_executable=lambda name, path=None: which(name, path)),
        dir_util=module("distutils.dir_util", copy_tree=copy_tree),
    )
    abstract = importlib.import_module("collections.abc")
    patch(collections, **{name: getattr(abstract, name) for name in abstract.__all__})


def which(name: str, path: str | None) -> str | None:
    return sys.modules["shutil"].which(name, path=path)


@functools.total_ordering
class LooseVersion:
    """Compares versions, and their texts, by their runs of digits and of other characters between dots."""

    def __init__(self, vstring: str = "") -> None:
        self.vstring = vstring
        runs = re.findall(r"\d+|[a-z]+|[^\da-z.]+", vstring)
        self.version: list[int | str] = [int(run) if run.isdigit() else run for run in runs]

    def __str__(self) -> str:
        return self.vstring

    def __repr__(self) -> str:
        return f"LooseVersion ({self.vstring!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, (str, LooseVersion)) and self.version == LooseVersion(str(other)).version

    def __hash__(self) -> int:
        return hash(tuple(self.version))

    def __lt__(self, other: str | LooseVersion) -> bool:
        return self._ranks() < LooseVersion(str(other))._ranks()

    def _ranks(self) -> list[tuple[bool, int | str]]:
        return [(isinstance(run, str), run) for run in self.version]


def add_removed_syntax_nodes() -> None:
    class StringNode(type):
        def __instancecheck__(cls, node: object) -> bool:
            return isinstance(node, ast.Constant) and isinstance(node.value, str)

    patch(ast, Str=StringNode("Str", (), {}))
    node: Any = ast.Constant
    node.s = property(lambda constant: constant.value)
