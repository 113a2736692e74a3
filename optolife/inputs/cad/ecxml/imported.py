"""What an ECXML file becomes. Lengths are in metres until they are written."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from optolife.errors import InputError
from optolife.geometries import Box
from optolife.inputs.size_limits import MAX_ENTRIES

Keys = dict[str, Any]


@dataclass
class Imported:
    title: str
    materials: dict[str, Keys] = field(default_factory=dict)
    solids: dict[str, tuple[Box, Keys]] = field(default_factory=dict)
    probes: dict[str, list[float]] = field(default_factory=dict)
    #: In kelvin, if the file gives one.
    ambient: float | None = None
    #: What was left out, and what was changed on the way.
    left_out: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    _used: Counter[str] = field(default_factory=Counter)

    def add(self, name: str, box: Box, keys: Keys) -> None:
        if len(self.solids) >= MAX_ENTRIES["solids"]:
            raise InputError(f"it has over {MAX_ENTRIES['solids']:,} solids, which is the limit. Export one assembly.")
        self.solids[self.fresh(name)] = box, keys

    def fresh(self, name: str) -> str:
        """Names repeat in real files."""
        chosen = name
        while chosen in self.solids or chosen in self.probes:
            self._used[name] += 1
            chosen = f"{name} ({self._used[name] + 1})"
        return chosen
