"""The `crypt` module, which Python has dropped, and with which image recipes hash passwords."""

import hashlib
import re
from typing import Any

from lens.host import refused

ALPHABET = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
SETTING = re.compile(r"\$([56])\$(?:rounds=(\d{4,5})\$)?([^$]{0,16})")


def crypt(word: str, salt: Any = None) -> str:
    """SHA-256 and SHA-512 with a given salt. Any other result is marked as not known."""
    setting = SETTING.match(salt) if isinstance(salt, str) else None
    if setting is None or setting[3].startswith("rounds="):
        refused("unsupported", "a password hash with a random salt, or other than $5$ and $6$")
        return "*"
    method, rounds, text = setting.groups()
    digest = stretch("sha256" if method == "5" else "sha512", word.encode(), text.encode(), int(rounds or 5000))
    return f"{setting[0]}${encode(digest)}"


def mksalt(*_method: Any, **_options: Any) -> str:
    refused("unsupported", "the host's random salt")
    return "*"


def stretch(algorithm: str, word: bytes, salt: bytes, rounds: int) -> bytes:
    def digest(*parts: bytes) -> bytes:
        return hashlib.new(algorithm, b"".join(parts)).digest()

    def as_long_as(model: bytes, block: bytes) -> bytes:
        return (block * (len(model) // len(block) + 1))[: len(model)]

    other = digest(word, salt, word)
    bits = [other if len(word) >> bit & 1 else word for bit in range(len(word).bit_length())]
    result = digest(word, salt, as_long_as(word, other), *bits)
    word, salt = as_long_as(word, digest(word * len(word))), as_long_as(salt, digest(salt * (16 + result[0])))
    for step in range(rounds):
        first, last = (word, result) if step % 2 else (result, word)
        result = digest(first, salt if step % 3 else b"", word if step % 7 else b"", last)
    return result


def encode(digest: bytes) -> str:
    """Bytes a third of the digest apart go together, each group turned one place further than the last."""
    third = len(digest) // 3
    turn = 1 if len(digest) == 64 else -1
    groups = [[digest[at + third * ((place + turn * at) % 3)] for place in range(3)] for at in range(third)]
    groups.append(list(reversed(digest[3 * third :])))
    return "".join(
        ALPHABET[int.from_bytes(bytes(group)) >> 6 * place & 63] for group in groups for place in range(len(group) + 1)
    )


METHODS = {f"METHOD_{name}": object() for name in ("SHA512", "SHA256", "BLOWFISH", "MD5", "CRYPT")}
MEMBERS: dict[str, Any] = {"crypt": crypt, "mksalt": mksalt, "methods": list(METHODS.values()), **METHODS}
