"""A STEP file as an assembly of closed bodies."""

import hashlib
from pathlib import Path

from optolife.errors import InputError, shortened
from optolife.geometries.shapes.bodies import Assembly
from optolife.inputs.cad.step import limits
from optolife.inputs.cad.step.child import run_kernel
from optolife.inputs.cad.step.names import shortest_ends
from optolife.inputs.cad.step.screening import schema_of, step_text
from optolife.inputs.text import read_bytes

_MOST_REMEMBERED = 16
_remembered: dict[bytes, Assembly] = {}


def read_step(path: Path) -> Assembly:
    """The same object for as long as the file's bytes are the same. Messages are to follow the file's name."""
    data = read_bytes(path, limits.MOST_BYTES)
    key = hashlib.sha256(data).digest()
    assembly = _remembered[key] = _remembered.pop(key) if key in _remembered else _assembly(data)
    for oldest in list(_remembered)[:-_MOST_REMEMBERED]:
        del _remembered[oldest]
    return assembly


def _assembly(data: bytes) -> Assembly:
    text = step_text(data)
    instances, deflection, units = run_kernel(text)
    named = dict(zip(shortest_ends([instance.path for instance in instances]), instances, strict=True))
    unusable = {name: each.piece.fault for name, each in named.items() if each.piece.fault}
    bodies = tuple(each.as_body(name) for name, each in named.items() if name not in unusable)
    if not bodies:
        reasons = shortened((f"'{name}': {why}" for name, why in unusable.items()), 3) or "it has no solid or surface"
        raise InputError(f"has no usable body ({reasons}). Export the design as solid bodies.")
    repaired = {name: "; ".join(each.piece.repairs) for name, each in named.items() if each.piece.repairs}
    return Assembly(bodies, deflection * 1e-3, schema_of(text), " and ".join(units), repaired, unusable)
