"""A module in its host: how deep it sits in the cage, the edge connector, the host's board, and the monitor point.

The lengths inside the cage and the OSFP's fins are second-hand from the specifications. The rest is assumed.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optolife.errors import InputError
from optolife.geometries.materials.library import MATERIALS
from optolife.geometries.materials.properties import Material
from optolife.geometries.modules.builder import Module, Rails
from optolife.geometries.modules.forms import FORMS
from optolife.geometries.modules.heat_sinks import MM, Cage
from optolife.geometries.shapes.solids import Box, Contact, Solid, Vector

#: The patch of the shell's top at which the case temperature is read.
MONITOR = "case_monitor"
_PATCH, _HAIR = 2 * MM, 1e-9
_SEATS = ("shell", "sink"), ("cage", "host_board")
_HOST_BOARD, _BESIDE_CAGE, _BEHIND_SHELL, _CONNECTOR = 2 * MM, 10 * MM, 0.5 * MM, 6 * MM
# The connector's resistance is in its joint with the board, so its body only has to spread heat.
_CONNECTOR_BODY = Material("edge connector", (20.0,) * 3, 0.9, heat_capacity=2e6)
#: In K/W: a bronze spring 10 mm long and 0.05 mm² in section.
_ONE_CONTACT = 3300.0
_CONTACTS = {"xfp": 30, "sfp+": 20, "qsfp28": 38, "qsfp-dd": 76, "osfp": 60}


def _hosted(form: str, in_cage: float, sink_x: float, sink_length: float) -> Module:
    module = FORMS[form]
    assert module.sink
    sink = replace(module.sink, x=sink_x * MM, length=sink_length * MM)
    return replace(module, sink=sink, cage=Cage(x=module.shell.size[0] - in_cage * MM), rails=Rails())


def _with_finned_top(module: Module) -> Module:
    """Seven fins and two rails, within the outline."""
    assert module.sink
    (length, width, height), fins = module.shell.size, 3.8 * MM
    sink = replace(module.sink, fins=9, fin_height=fins, fin_thickness=1.1 * MM, integrated=True)
    return replace(module, shell=replace(module.shell, size=(length, width, height - fins)), sink=sink)


HOSTED = {
    "xfp": _hosted("xfp", 66, 26, 50),
    "sfp+": _hosted("sfp+", 47.5, 13, 35),
    "qsfp28": _hosted("qsfp28", 52.4, 23, 42),
    "qsfp-dd": _hosted("qsfp-dd", 58.26, 33, 48),
    "osfp": _with_finned_top(_hosted("osfp", 80.4, 28, 56)),
}


def host_solids(module: Module, is_ganged: bool) -> list[Solid]:
    """Among other ports, one has only its own strip of the host's board."""
    assert module.cage
    length, width, height = module.shell.size
    wall = module.shell.wall
    margin = module.cage.gap + module.cage.thickness
    board = Box(module.board.at, module.board.size)
    start = length + _BEHIND_SHELL
    beside = margin if is_ganged else margin + _BESIDE_CAGE
    below = Box.between((module.cage.x, -beside, -margin - _HOST_BOARD), (start + _CONNECTOR, width + beside, -margin))
    body = board.spanning(0, start, start + _CONNECTOR).spanning(2, -margin, board.end[2])
    pieces = board.spanning(0, board.end[0], start), body
    opening = Box.between((length - wall, wall, wall), (length, width - wall, height - wall))
    return [
        Solid("rear_opening", opening, module.cavity.material),
        Solid("edge_connector", body.spanning(0, board.end[0], body.end[0]), _CONNECTOR_BODY, pieces=pieces),
        Solid("host_board", below, MATERIALS["pcb"]),
    ]


def host_contacts(form: str, connector: float | None, cage: float, is_cage_stated: bool) -> list[Contact]:
    through_pins = connector or _ONE_CONTACT / _CONTACTS[form]
    return [
        Contact("edge connector", ("board",), ("edge_connector",), through_pins, total=True, assumed=not connector),
        Contact("cage to host board", ("cage",), ("host_board",), cage, assumed=not is_cage_stated),
    ]


def side_for_probe(point: Vector, solids: Sequence[Solid]) -> str | None:
    """Where a sink rests on the shell, or the cage on the host's board, a thermocouple is fixed to the inner piece."""
    at = np.array(point)
    holding = {own.name for own in solids if ((at + _HAIR > own.box.at) & (at - _HAIR < own.box.end)).all()}
    return next((inner for inner, outer in _SEATS if {inner, outer} <= holding), None)


def monitor_solid(module: Module, at: tuple[float, float], limit: float | None) -> Solid:
    length, width, height = module.shell.size
    if not (0 <= at[0] <= length and 0 <= at[1] <= width):
        raise InputError(
            "module.monitor: the point is not on the shell's top. Give its x and y from the shell's corner."
        )
    x, y = (min(max(own - _PATCH / 2, 0), most - _PATCH) for own, most in zip(at, (length, width), strict=True))
    depth = module.shell.wall / 3
    return Solid(MONITOR, Box((x, y, height - depth), (_PATCH, _PATCH, depth)), module.shell.material, limit=limit)
