"""A hash of everything that a solve depends on: its problem, and the code that solves it."""

import dataclasses
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np

_PACKAGE = Path(__file__).parents[2]
_SINGLE = (type(None), bool, int, float, str, np.generic)


class NotStorableError(Exception):
    """It holds something that cannot be hashed or stored as plain data."""


def members(value: object) -> Iterator[object]:
    """The value and all that it holds, in an order that depends on nothing else."""
    yield value
    held: object = ()
    if dataclasses.is_dataclass(value):
        held = [getattr(value, field.name) for field in dataclasses.fields(value)]
    elif isinstance(value, dict):
        held = [each for pair in value.items() for each in pair]
    elif isinstance(value, tuple | list):
        held = value
    assert isinstance(held, tuple | list)
    for each in held:
        yield from members(each)


def fingerprint(*values: object) -> str:
    digest = hashlib.sha256()
    for each in members(values):
        content = _content(each)
        digest.update(f"{type(each).__qualname__} {len(content)} ".encode() + content)
    return digest.hexdigest()


def _content(value: object) -> bytes:
    if isinstance(value, _SINGLE):
        return ascii(value).encode()
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return f"{value.dtype.str}{value.shape}".encode() + value.tobytes()
    if isinstance(value, tuple | list | dict):
        return b"%d" % len(value)
    if dataclasses.is_dataclass(value):
        return b""
    outline = getattr(value, "wkb", None)
    if isinstance(outline, bytes):
        return outline
    raise NotStorableError(type(value))


@cache
def code_fingerprint() -> str:
    sources = sorted(path for part in ("thermal", "geometries") for path in (_PACKAGE / part).rglob("*.py"))
    libraries = [version(name) for name in ("numpy", "scipy", "numba", "shapely", "ht", "fluids")]
    return fingerprint(libraries, [hashlib.sha256(path.read_bytes()).hexdigest() for path in sources])
