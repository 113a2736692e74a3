"""How the lasers of a parts list are matched with the entries of `lasers`."""

from optolife.inputs.case.build.whereabouts import Whereabouts, is_laser, namesake
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.handbook import LASER
from optolife.inputs.case.schema.lasers import LaserTable
from optolife.inputs.case.schema.parts import PartTable


def left_to_lasers(design: DesignTable) -> dict[str, PartTable]:
    return {name: own for name, own in design.parts.items() if own.handbook and own.handbook.family == LASER}


def _parts_of(entry: str, design: DesignTable) -> dict[str, PartTable]:
    """The part of its name; or, if it is the only entry, all the lasers among the parts."""
    listed = left_to_lasers(design)
    if not (listed or design.lasers[entry].random_fit):
        # They have random rates of their own, and the entry is for their wear-out.
        listed = {name: own for name, own in design.parts.items() if is_laser(name, own)}
    if own := namesake(entry, listed):
        return {own: listed[own]}
    return listed if len(design.lasers) == 1 else {}


def _counted(entry: str, design: DesignTable) -> LaserTable:
    """With the quantity that the parts imply, unless it has its own."""
    laser = design.lasers[entry]
    if "quantity" in laser.model_fields_set:
        return laser
    listed = sum(_lasers_in(part) for part in _parts_of(entry, design).values())
    return laser.model_copy(update={"quantity": max(listed // _places(laser), 1)})


def _lasers_in(part: PartTable) -> int:
    return part.quantity * ((part.handbook and part.handbook.devices) or 1)


def _places(laser: LaserTable) -> int:
    return len(laser.solid) if laser.solid else 1


def uncounted_lasers(design: DesignTable) -> set[str]:
    """The parts that are left to `lasers`, but for which no entry with a random rate has room."""
    listed, spare = left_to_lasers(design), 0
    for entry, laser in design.lasers.items():
        own = namesake(entry, listed)
        if "random_fit" in laser.model_fields_set:
            room = _counted(entry, design).quantity * _places(laser)
            spare += max(room - _lasers_in(listed.pop(own)), 0) if own else room
    uncounted = set()
    for name, part in listed.items():
        spare -= part.quantity
        if spare < 0:
            uncounted.add(name)
    return uncounted


def has_known_place(entry: str, around: Whereabouts) -> bool:
    laser = around.design.lasers[entry]
    return bool(laser.solid or "substrate_rise" in laser.model_fields_set or _own_solids(entry, around))


def settled_laser(entry: str, around: Whereabouts) -> LaserTable:
    """With its quantity and its solids filled in."""
    laser = _counted(entry, around.design)
    if laser.solid or "substrate_rise" in laser.model_fields_set:
        return laser
    solids = _own_solids(entry, around)
    if len(solids) > 1 and laser.quantity % len(solids) == 0:
        return laser.model_copy(update={"solid": solids, "quantity": laser.quantity // len(solids)})
    solid = solids[0] if solids else "transmitter" if around.design.module else around.board
    return laser.model_copy(update={"solid": (solid,)}) if solid else laser


def _own_solids(entry: str, around: Whereabouts) -> tuple[str, ...]:
    """That of its name, or else those of the parts that it stands for."""
    if own := namesake(entry, around.solids):
        return (own,)
    parts = _parts_of(entry, around.design)
    solids = (part.solid or namesake(name, around.solids) for name, part in parts.items())
    return tuple(dict.fromkeys(filter(None, solids)))
