"""A solution as arrays and JSON. Reading fills in the attributes of listed classes, and calls none of their code."""

import json
import uuid
from collections.abc import Mapping, Sequence
from importlib import import_module
from itertools import count
from typing import Any

import numpy as np

from optolife.thermal.cache.fingerprint import NotStorableError, fingerprint

FORMAT = 1
#: By module, within the package.
_CLASSES = {
    "thermal.solution": "Solution SolidTemperature Estimate HeatPaths JointEffect Surface Airflow Checks",
    "thermal.fields.field": "AirField",
    "thermal.fields.tensor": "TensorField",
    "thermal.fields.polyhedral": "PolyhedralField",
    "thermal.mesh.polyhedral.shapes": "PolyhedralShapes",
    "thermal.mesh.polyhedral.blocks": "Blocks",
    "thermal.mesh.polyhedral.facets": "Facets",
    "thermal.mesh.polyhedral.partition": "Partition Fragments",
    "thermal.mesh.polyhedral.clipping": "CellTree Polygons",
    "thermal.mesh.copper.network": "CopperNetwork",
    "thermal.mesh.copper.levels": "Level",
    "thermal.mesh.copper.pieces": "Pieces",
    "thermal.schemes.hybrid_with_boards": "CopperField",
    "geometries.boards.artwork": "PixelGrid",
    "geometries.shapes.layout": "Layout",
    "geometries.shapes.ray_casting": "TriangleTree",
}
_MODULES = {name: f"optolife.{module}" for module, names in _CLASSES.items() for name in names.split()}


class Records:
    """One solver's results in turn. What is in its problem or in an earlier record is referred to by number."""

    def __init__(self, of_problem: Sequence[object]) -> None:
        self._known: dict[str, object] = {f"problem {number}": each for number, each in enumerate(of_problem)}
        self._names = {id(each): name for name, each in self._known.items()}

    def copy(self) -> "Records":
        other = Records(())
        other._known, other._names = dict(self._known), dict(self._names)
        return other

    def encode(self, value: object) -> dict[str, np.ndarray]:
        arrays: dict[str, np.ndarray] = {}
        # If this record is ever written anew, one that refers to its old contents must fail to be read.
        prefix, numbers = uuid.uuid4().hex[:12], count()

        def encoded(own: Any) -> Any:
            own = own.item() if isinstance(own, np.generic) else own
            if own is None or type(own) in (bool, int, float, str):
                return own
            if type(own) in (tuple, list):
                return [type(own).__name__, None, [encoded(each) for each in own]]
            if type(own) is dict:
                return ["dict", None, [encoded(each) for pair in own.items() for each in pair]]
            if id(own) in self._names:
                return ["known", self._names[id(own)], []]
            if type(own) is not np.ndarray and _MODULES.get(type(own).__name__) != type(own).__module__:
                return ["known", self._name_of_equal(own), []]
            name = self._names[id(own)] = f"{prefix}-{next(numbers)}"
            self._known[name] = own
            if type(own) is np.ndarray:
                arrays[name] = own
                return ["array", name, []]
            return [type(own).__name__, name, [encoded(tuple(own) if isinstance(own, tuple) else vars(own))]]

        text = json.dumps({"format": FORMAT, "value": encoded(value)})
        return arrays | {"record": np.frombuffer(text.encode(), np.uint8)}

    def _name_of_equal(self, value: object) -> str:
        """Variants share what they can, so a solution may hold another problem's copy of something in this one."""
        wanted = fingerprint(value)
        for name, each in self._known.items():
            if name.startswith("problem") and type(each) is type(value) and fingerprint(each) == wanted:
                return name
        raise NotStorableError(type(value))

    def decode(self, arrays: Mapping[str, np.ndarray]) -> Any:
        """It raises LookupError, TypeError or ValueError for a record that is not one of these."""

        def decoded(own: Any) -> Any:
            if not isinstance(own, list):
                return own
            kind, name, held = own
            if kind in ("tuple", "list"):
                return (tuple if kind == "tuple" else list)(map(decoded, held))
            if kind == "dict":
                return {decoded(key): decoded(each) for key, each in zip(held[::2], held[1::2], strict=True)}
            if kind == "array":
                self._known[name] = arrays[name]
            elif kind != "known" and issubclass(listed := getattr(import_module(_MODULES[kind]), kind), tuple):
                self._known[name] = tuple.__new__(listed, decoded(held[0]))
            elif kind != "known":
                # It is known before its attributes are, since one of them may be itself.
                self._known[name] = made = object.__new__(listed)
                vars(made).update(decoded(held[0]))
            return self._known[name]

        record = json.loads(arrays["record"].tobytes())
        if record["format"] != FORMAT:
            raise ValueError(record["format"])
        return decoded(record["value"])
