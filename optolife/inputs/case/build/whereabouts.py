"""Where a part or a laser is, if the case does not say."""

import math
from collections.abc import Collection, Mapping
from functools import lru_cache

from optolife.geometries import Solid
from optolife.inputs.bom.designators import prefix
from optolife.inputs.case.design_files.patterns import unnumbered
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.handbook import HANDBOOK_LASERS, LASER
from optolife.inputs.case.schema.parts import PartTable

_BOARD_NAMES, _LAMINATES = ("board", "pcb", "pcba"), ("pcb", "fr4")
_TRANSMITTERS, _RECEIVERS = ("LD", "TOSA", "BOSA", "VCSEL", "LASER", "LASERS"), ("ROSA", "APD")


def namesake(name: str, names: Collection[str]) -> str | None:
    """Capitals do not count, nor does a body's path in its assembly, so long as only one has that name."""
    if name in names:
        return name
    alike = [own for own in names if _plain(own) == name.upper()]
    return alike[0] if len(alike) == 1 else None


@lru_cache(maxsize=8192)
def _plain(name: str) -> str:
    return unnumbered(name).rpartition("/")[2].upper()


def main_board(solids: Mapping[str, Solid]) -> str | None:
    """The solid `board`; or else the largest that is a board by its files, its name or its material."""
    if "board" in solids:
        return "board"
    boards = [own for own in solids.values() if own.board]
    boards = boards or [own for own in solids.values() if own.name.lower() in _BOARD_NAMES]
    boards = boards or [own for own in solids.values() if own.material.name in _LAMINATES]
    return max(boards, key=lambda own: math.prod(sorted(own.box.size)[1:])).name if boards else None


def stated_powers(design: DesignTable) -> dict[str, float]:
    """Those of the solids, before any part or laser adds to them."""
    powers = {name: body.power for own in design.assemblies.values() for name, body in own.bodies.items()}
    for name in ("transmitter", "receiver"):
        if subassembly := getattr(design.module, name, None):
            powers[name] = subassembly.power
    return powers | {name: solid.power for name, solid in (design.solids | design.components).items()}


def is_own_solid(name: str, part: PartTable) -> bool:
    return bool(part.solid and namesake(name, [part.solid]))


def is_laser(name: str, part: PartTable) -> bool:
    if part.handbook:
        return part.handbook.family in (LASER, *HANDBOOK_LASERS)
    return prefix(name).upper() in _TRANSMITTERS


class Whereabouts:
    """The solids and the footprints among which a design's parts lie."""

    def __init__(self, design: DesignTable, solids: Collection[Solid], footprints: Collection[str] = ()) -> None:
        self.design = design
        self.solids = {solid.name: solid for solid in solids if not solid.cut}
        self.board = main_board(self.solids)
        self._footprints = {name.upper(): name for name in footprints}
        self._stated_powers = stated_powers(design)

    def footprint(self, name: str, part: PartTable) -> str | None:
        return self._footprints.get(name.upper()) or self._footprints.get(f"{part.board}/{name}".upper())

    def is_known(self, name: str, part: PartTable) -> bool:
        """Whether the case or a name gives its place, so that none has to be assumed."""
        return bool(part.is_placed or self.footprint(name, part) or self._by_name(name))

    def located(self, name: str, part: PartTable) -> PartTable:
        """With its board and its place filled in. A part that is a heated solid adds no heat of its own."""
        if self.board and part.board == "board":
            part = part.model_copy(update={"board": self.board})
        if not (part.is_placed or self.footprint(name, part)):
            part = part.model_copy(update=self._by_name(name) or self._assumed(name, part))
        if is_own_solid(name, part) and self._stated_powers.get(part.solid or ""):
            return part.model_copy(update={"power": 0.0})
        return part

    def _by_name(self, name: str) -> dict[str, str]:
        if solid := namesake(name, self.solids):
            return {"solid": solid}
        if name in self.design.regions:
            return {"region": name}
        laser = self.design.lasers.get(name)
        return {"region": laser.solid[0]} if laser and laser.solid else {}

    def _assumed(self, name: str, part: PartTable) -> dict[str, str]:
        if self.design.module and is_laser(name, part):
            return {"region": "transmitter"}
        is_detector = part.handbook and part.handbook.family == "photodiode"
        if self.design.module and (is_detector or prefix(name).upper() in _RECEIVERS):
            return {"region": "receiver"}
        # A board that the case names must exist, so the part is refused later if it does not.
        return {"region": part.board} if self.board or (self.solids and part.board != "board") else {}
