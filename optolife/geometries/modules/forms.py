"""The pluggable form factors.

Outlines are nominal, from vendors' pages and not the specifications' drawings, and SFP+'s is from memory. So are the
1 mm board and the gap to the cage. Every other dimension is assumed.
"""

import math

from optolife.geometries.materials.library import MATERIALS
from optolife.geometries.modules.builder import Board, Cavity, Insert, Module, Shell, Subassembly
from optolife.geometries.modules.heat_sinks import MM, Cage, Sink
from optolife.geometries.shapes.solids import Vector


def _mm(x: float, y: float, z: float) -> Vector:
    return (x * MM, y * MM, z * MM)


_XFP = Module(
    shell=Shell(_mm(78, 18.35, 8.5), wall=0.75 * MM, nose=10 * MM, material=MATERIALS["zamak3"]),
    cavity=Cavity(MATERIALS["air"]),
    connector=Insert(10 * MM, MATERIALS["psf"]),
    holder=Insert(4 * MM, MATERIALS["psf"]),
    transmitter=Subassembly(_mm(14, 5.5, 5.5), y=2.5 * MM, grip=2 * MM, material=MATERIALS["aisi304"]),
    receiver=Subassembly(_mm(10, 5, 5.5), y=11 * MM, grip=2 * MM, material=MATERIALS["aisi304"]),
    board=Board(_mm(29, 1.5, 3), _mm(47, 15.5, 1), MATERIALS["pcb"]),
    sink=Sink(26 * MM, 50 * MM, 1.5 * MM, 8, fin_height=12 * MM, fin_thickness=0.85 * MM, material=MATERIALS["al2a12"]),
)


def _caged(length: float, width: float, height: float, nose: float, optics: float, fins: int) -> Module:
    """`optics` is the length of the two subassemblies, which lie side by side. All in mm."""
    across, board_x = (width - 4) / 2, nose + 4 + optics

    def subassembly(y: float) -> Subassembly:
        return Subassembly(_mm(optics, across, min(across, 5.5)), y * MM, 2 * MM, MATERIALS["kovar"])

    return Module(
        shell=Shell(_mm(length, width, height), 0.75 * MM, nose * MM, MATERIALS["zamak3"]),
        cavity=_XFP.cavity,
        connector=Insert(nose * MM, MATERIALS["psf"]),
        holder=_XFP.holder,
        transmitter=subassembly(1.5),
        receiver=subassembly(2.5 + across),
        board=Board(_mm(board_x, 1.5, 3), _mm(length - 2 - board_x, width - 3, 1), MATERIALS["pcb"]),
        sink=Sink(
            (nose + 4) * MM, (length - nose - 8) * MM, 1.5 * MM, fins, 6.5 * MM, 0.8 * MM, MATERIALS["aluminium"]
        ),
        cage=Cage(x=(nose + 2) * MM),
    )


FORMS = {
    "xfp": _XFP,
    "sfp+": _caged(56.5, 13.4, 8.5, nose=9, optics=10, fins=5),
    "qsfp28": _caged(72, 18.35, 8.5, nose=14, optics=14, fins=7),
    "qsfp-dd": _caged(89.4, 18.35, 8.5, nose=18, optics=18, fins=7),
    "osfp": _caged(100.4, 22.58, 13, nose=20, optics=20, fins=9),
}
"""A `Module` for each form factor, by the name that `module.form` takes in a case."""

#: The most watts of each class, from the first. All but XFP's are from memory. Only an SFP+ has no open class on top.
POWER_CLASSES = {
    "xfp": (1.5, 2.5, 3.5, math.inf),
    "sfp+": (1.0, 1.5, 2.0),
    "qsfp28": (1.5, 2.0, 2.5, 3.5, 4.0, 4.5, 5.0, math.inf),
    **dict.fromkeys(("qsfp-dd", "osfp"), (1.5, 3.5, 7.0, 8.0, 10.0, 12.0, 14.0, math.inf)),
}
CASE_RANGES = {"commercial": (273.15, 343.15), "extended": (268.15, 358.15), "industrial": (233.15, 358.15)}
