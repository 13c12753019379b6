"""Answers the questions about a checkout's revision and branch from its .git folder, since no git can run here."""

import os
import re

NO_REPOSITORY = (128, "")
QUESTION = re.compile(r"git rev-parse (--abbrev-ref |--verify )?HEAD(?: 2> ?/dev/null)?")
COMMIT = re.compile(r"[0-9a-f]{40}(?:[0-9a-f]{24})?")


def answer(command: str, folder: str) -> tuple[int, str] | None:
    """Git's exit code and output. None for any other command, and wherever the files do not tell for certain."""
    asked = QUESTION.fullmatch(command.strip())
    if not asked or not os.path.isdir(folder):
        return None
    own = git_folder(os.path.realpath(folder))
    if own is None:
        return NO_REPOSITORY
    shared = os.path.join(own, text_of(f"{own}/commondir"))
    head = text_of(f"{own}/HEAD")
    branch = head.removeprefix("ref: refs/heads/") if head.startswith("ref: ") else None
    commit = head if branch is None else commit_of(shared, f"refs/heads/{branch}")
    if not COMMIT.fullmatch(commit):
        return None
    if asked[1] != "--abbrev-ref ":
        return 0, f"{commit}\n"
    if branch is None:
        return 0, "HEAD\n"
    # Git spells a branch out further when a tag has its name.
    return 0, f"heads/{branch}\n" if commit_of(shared, f"refs/tags/{branch}") else f"{branch}\n"


def git_folder(folder: str) -> str | None:
    """In a submodule or a further work tree, .git is a file that names the folder."""
    while True:
        place = os.path.join(folder, ".git")
        if os.path.isfile(place):
            return os.path.join(folder, text_of(place).removeprefix("gitdir: "))
        if os.path.exists(f"{place}/HEAD"):
            return place
        if folder == "/":
            return None
        folder = os.path.dirname(folder)


def commit_of(shared: str, reference: str) -> str:
    loose = text_of(os.path.join(shared, reference))
    if loose:
        return loose
    packed = re.search(rf"^(\w+) {re.escape(reference)}$", text_of(os.path.join(shared, "packed-refs")), re.MULTILINE)
    return packed[1] if packed else ""


def text_of(path: str) -> str:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read().strip()
    except OSError:
        return ""
