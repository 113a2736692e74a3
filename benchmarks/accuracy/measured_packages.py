"""Vendors' measured junction-to-ambient resistances against copper area, modelled with nothing tuned.

    python benchmarks/accuracy/measured_packages.py [--changes]

`--changes` also shows how much each assumption matters. Lengths are in mm.
"""

import math
import sys
import warnings
from dataclasses import dataclass, replace

import numpy as np

from optolife.geometries import MATERIALS, Box, Contact, Material, Solid
from optolife.thermal import Boundary, Convection, Problem, solve

AMBIENT, SQUARE_INCH, OUNCE = 298.15, 645.16, 0.035
MOULD, FRAME = Material("mould", (0.8,) * 3, 0.9), Material("lead frame", (260.0,) * 3, 0.9)
COPPER = Material("copper", (391.0,) * 3, 0.9)
#: 50 µm of air between a package's body and the board, in m²·K/W.
STANDOFF = 18e-4
#: The length of a trace, which is 1 wide.
_TRACE = 20


@dataclass(frozen=True)
class Package:
    """`foot` is the metal that is soldered to the copper, and `leads` counts those that go to traces instead."""

    body: tuple[float, float, float]
    foot: tuple[float, float, float]
    theta_jc: float
    leads: int = 0


@dataclass(frozen=True)
class Series:
    source: str
    package: Package
    #: The board's size, its copper's thickness, and whether its back is all copper.
    board: tuple[float, float, float]
    foil: float
    has_back: bool
    #: For each area of top copper in mm², θJA in K/W.
    measured: dict[float, float]


def _by_inches(*resistances):
    return dict(zip((round(SQUARE_INCH * own) for own in (0.066, 0.3, 0.53, 0.76, 1)), resistances, strict=True))


_TO_263, _TO_252 = Package((9, 10.2, 4.5), (8, 8, 1.27), 3, 4), Package((6.1, 6.5, 2.3), (5.2, 5.2, 0.5), 10, 2)
_SOT_223 = Package((3.5, 6.5, 1.6), (1.2, 3, 0.28), 16.5, 2)
_DFN = Package((4, 3, 0.75), (3.3, 1.7, 0.2), 5)
#: It has no foot. Its die lies on a paddle, to which pins 3, 6 and 7 are fused.
_SO_8, _FUSED_PINS = Package((4.9, 3.9, 1.5), (3, 2.3, 0.2), 35), (3, 6, 7)
_SMALL, _THICK, _LARGE = (50, 50, 1.59), (50, 50, 2.38), (127, 114.3, 1.57)
SERIES = (
    Series("TL1963A-Q1, TO-263", _TO_263, _SMALL, OUNCE, True, {125: 33, 1000: 25, 2500: 23}),
    Series("LT1763, DFN", _DFN, _THICK, OUNCE, True, {100: 60, 225: 50, 1000: 45, 2500: 40}),
    Series("LT1763, SO-8", _SO_8, _THICK, OUNCE, True, {50: 86, 100: 74, 225: 68, 1000: 60, 2500: 60}),
    Series("LM1117, SOT-223", _SOT_223, _LARGE, OUNCE, False, _by_inches(123, 84, 75, 69, 66)),
    Series("LM1117, TO-252", _TO_252, _LARGE, 2 * OUNCE, False, _by_inches(87, 60, 54, 52, 47)),
)


@dataclass(frozen=True)
class Assumed:
    """What the sheets do not say. Everything else is the default."""

    power: float = 1.0
    gravity: str = "z-"
    emissivity: float = 0.9
    has_leads: bool = True


CHANGES = {
    "No leads or traces": Assumed(has_leads=False),
    "0.5 W": Assumed(power=0.5),
    "2 W": Assumed(power=2),
    "The board on its edge": Assumed(gravity="y-"),
    "An emissivity of 0.5": Assumed(emissivity=0.5),
}


def _solid(name, middle, floor, size, material, power=0.0):
    at = (middle[0] - size[0] / 2, middle[1] - size[1] / 2, floor)
    return Solid(name, Box(tuple(own * 1e-3 for own in at), tuple(own * 1e-3 for own in size)), material, power)


def _on_its_foot(package, x, assumed):
    """The package's solids, and those to which θjc leads."""
    return [
        _solid("body", (x, 0), 0, package.body, MOULD),
        _solid("foot", (x, 0), 0, package.foot, FRAME),
        _solid("die", (x, 0), package.foot[2], (*package.foot[:2], 0.25), FRAME, assumed.power),
    ], ("foot",)


def _gull_wings(package, x, board_length, foil):
    """Leads from the package's edge, and the traces on which they land."""
    edge, leads, traces = x - package.body[0] / 2, [], []
    reach = min(_TRACE, board_length / 2 + edge - 2)
    for lead, y in enumerate(np.linspace(-1, 1, package.leads) * 0.35 * package.body[1]):
        traces.append(_solid(f"trace {lead}", (edge - 1 - reach / 2, y), -foil, (reach, 1, foil), COPPER))
        leads.append(_solid(f"lead {lead}", (edge - 0.9, y), package.foot[2], (2.2, 0.7, 0.25), FRAME))
        leads.append(_solid(f"heel {lead}", (edge - 1.7, y), 0, (0.6, 0.7, package.foot[2]), FRAME))
    return leads + traces


def _so_8(assumed):
    """By outline MS-012: leads of 0.41 × 0.2 at a pitch of 1.27, which span 6 and are soldered over their last 0.8."""
    level, pins, arms = 0.65, [], []
    for pin in range(1, 9) if assumed.has_leads else _FUSED_PINS:
        x, way = (1.27 * (pin - 2.5), -1) if pin <= 4 else (1.27 * (6.5 - pin), 1)
        if pin in _FUSED_PINS:
            arms.append(_solid("arm", (x, way * 1.55), level, (0.41, 0.8, 0.2), FRAME).box)
        else:
            pins.append(_solid(f"inner lead {pin}", (x, way * 1.65), level, (0.41, 0.6, 0.2), FRAME))
        pins.append(_solid(f"shoulder {pin}", (x, way * 2.175), level, (0.41, 0.45, 0.2), FRAME))
        pins.append(_solid(f"shin {pin}", (x, way * 2.3), 0.2, (0.41, 0.2, level - 0.2), FRAME))
        pins.append(_solid(f"toe {pin}", (x, way * 2.6), 0, (0.41, 0.8, 0.2), FRAME))
    paddle = _solid("die", (0, 0), level, _SO_8.foot, FRAME, assumed.power)
    die = replace(paddle, box=paddle.box.spanning(1, -1.95e-3, 1.95e-3), pieces=(paddle.box, *arms))
    body = _solid("body", (0, 0), 0, _SO_8.body, MOULD)
    return [body, die, *pins], tuple(f"shoulder {pin}" for pin in _FUSED_PINS)


def _supply_traces(side, board_length, foil):
    """The input's and the output's, from where they leave the copper. Within it they count as part of it."""
    reach = min(_TRACE, (board_length - side) / 2 - 1)
    return [_solid(f"trace {way}", (way * (side + reach) / 2, 0), -foil, (reach, 1, foil), COPPER) for way in (-1, 1)]


def problem_of(series, area, assumed):
    """The copper is a square in the board's middle. A package with a tab stands at its edge, and others amid it."""
    package, (length, _, thickness), foil, side = series.package, series.board, series.foil, math.sqrt(area)
    has_room = side < length - 10
    solids = [
        _solid("laminate", (0, 0), -thickness, series.board, MATERIALS["fr4"]),
        _solid("top", (0, 0), -foil, (side, side, foil), COPPER),
    ]
    if series.has_back:
        solids.append(_solid("back", (0, 0), -thickness, (*series.board[:2], foil), COPPER))
    x = -max(side - package.body[0], 0) / 2 if package.leads and has_room else 0
    part, to_case = _so_8(assumed) if package is _SO_8 else _on_its_foot(package, x, assumed)
    solids += part
    if has_room and assumed.has_leads:
        solids += _gull_wings(package, x, length, foil) if package.leads else _supply_traces(side, length, foil)
    still_air = Boundary("still air", emissivity=assumed.emissivity, air=Convection())
    contacts = (
        Contact("theta_jc", ("die",), to_case, package.theta_jc, total=True),
        Contact("standoff", ("body",), ("laminate", "top"), STANDOFF),
    )
    return Problem(tuple(solids), (still_air,), contacts=contacts, gravity=assumed.gravity)


def theta_ja(series, area, assumed=Assumed(), accuracy="draft"):
    return (
        solve(problem_of(series, area, assumed), AMBIENT, accuracy).solids["die"].mean.value - AMBIENT
    ) / assumed.power


def main():
    warnings.simplefilter("ignore")
    print("| Part | Top copper, mm² | Measured, K/W | Predicted, K/W | Error |\n| --- | --- | --- | --- | --- |")
    found = {}
    for series in SERIES:
        for area, measured in series.measured.items():
            found[series.source, area] = own = theta_ja(series, area)
            print(f"| {series.source} | {area:,} | {measured} | {own:.1f} | {own / measured - 1:+.0%} |", flush=True)
    errors = np.array([found[own.source, area] / theta - 1 for own in SERIES for area, theta in own.measured.items()])
    print(
        f"\nwithin 15 %: {np.sum(np.abs(errors) <= 0.15)} of {len(errors)}; the worst is {np.abs(errors).max():.0%} out"
    )
    print(f"bias {errors.mean():+.0%}, scatter {errors.std(ddof=1):.0%}")
    if "--changes" in sys.argv:
        ends = [(own, area) for own in (SERIES[0], SERIES[3]) for area in (min(own.measured), max(own.measured))]
        print(f"\n| Change | {' | '.join(f'{own.source}, {area:,} mm²' for own, area in ends)} |\n{'| --- ' * 5}|")
        for name, assumed in CHANGES.items():
            shifts = (theta_ja(own, area, assumed) / found[own.source, area] - 1 for own, area in ends)
            print(f"| {name} | {' | '.join(f'{each:+.0%}' for each in shifts)} |", flush=True)


if __name__ == "__main__":
    main()
