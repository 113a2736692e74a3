"""Laminar flows with published answers, solved as a user would solve them. Run it to print the table."""

import sys

import numpy as np

from optolife.geometries import Box, Material, Solid
from optolife.geometries.shapes.layout import OUTSIDE
from optolife.thermal import AirRegion, Boundary, Opening, Probe, Problem, Supply, Symmetry, solve
from optolife.thermal.air.properties import GRAVITY, Air

AMBIENT, PRESSURE = 300.0, 101325.0
AIR = Air(AMBIENT, PRESSURE)
#: Air whose conductivity is constant, at the Prandtl number of the published cavity.
CONDUCTIVITY = AIR.viscosity * AIR.heat_capacity / 0.71
STEADY_AIR = Material("steady air", (CONDUCTIVITY,) * 3, transparent=True)
GAP, REYNOLDS = 2e-3, 300


def duct_problem(square, wall):
    """Plates, or a square duct, long enough for the flow and the heat to develop."""
    diameter = GAP if square else 2 * GAP
    air = Solid("air", Box((0, 0, 0), (40 * diameter, GAP, GAP)), STEADY_AIR)
    boundaries = [
        Boundary("walls", **wall),
        Boundary("inlet", faces=("x-",), air=Opening(Supply(REYNOLDS * AIR.viscosity / diameter))),
        Boundary("outlet", faces=("x+",), air=Opening()),
        *[Boundary("sides", faces=("y-", "y+"), air=Symmetry())] * (not square),
    ]
    # Probes where the figures are read make the grid accurate there.
    probes = [Probe(f"{x}, {z}", (x * air.box.size[0], GAP / 2, z * GAP)) for x in (0.5, 0.7, 0.9) for z in (0, 0.5)]
    return Problem((air,), tuple(boundaries), tuple(probes), regions=(AirRegion("duct", ("air",)),)), diameter


def developed(square, fixed_temperature, accuracy="normal"):
    """Darcy's f·Re and the Nusselt number, from the second half of the duct."""
    problem, diameter = duct_problem(square, {"temperature": AMBIENT + 10} if fixed_temperature else {"flux": 50})
    field = solve(problem, AMBIENT, accuracy).field
    x, y, z = field.layout.planes
    shape, area = field.layout.owner.shape, np.outer(np.diff(y), np.diff(z))
    assert (field.layout.owner != OUTSIDE).all()
    middle = (x[1:] + x[:-1]) / 2
    far = (middle > 0.5 * x[-1]) & (middle < 0.9 * x[-1])
    flow = field.air.velocity[:, 0].reshape(shape) * area
    bulk = (flow * field.cell_temperature.reshape(shape)).sum(axis=(1, 2)) / flow.sum(axis=(1, 2))
    speed = REYNOLDS * AIR.viscosity / diameter
    gradient = np.polyfit(middle[far], (field.air.pressure.reshape(shape) * area).sum(axis=(1, 2))[far] / GAP**2, 1)[0]
    friction = -gradient * diameter / (AIR.density * speed**2 / 2) * REYNOLDS
    if fixed_temperature:
        decay = -np.polyfit(middle[far], np.log(AMBIENT + 10 - bulk[far]), 1)[0]
        return friction, decay * diameter * REYNOLDS * 0.71 / 4
    on_wall = np.abs(field.points[:, 1:]).sum(axis=1) == 0
    wall = np.interp(middle, field.points[on_wall, 0], field.point_temperature[on_wall])
    return friction, 50 * diameter / CONDUCTIVITY / (wall - bulk)[far].mean()


def cavity_problem(rayleigh, gravity="z-"):
    """A square cavity, heated from the side."""
    difference = 2.0
    side = (rayleigh * AIR.viscosity**2 / 0.71 * AMBIENT / (GRAVITY * difference)) ** (1 / 3)
    boundaries = (
        Boundary("hot", faces=("x-",), temperature=AMBIENT + difference / 2),
        Boundary("cold", faces=("x+",), temperature=AMBIENT - difference / 2),
        Boundary("sides", faces=("y-", "y+"), air=Symmetry()),
    )
    air = Solid("air", Box((0, 0, 0), (side,) * 3), STEADY_AIR)
    regions = (AirRegion("cavity", ("air",), buoyancy=True),)
    return Problem((air,), boundaries, regions=regions, gravity=gravity), CONDUCTIVITY * side * difference


def cavity(rayleigh, accuracy="normal"):
    """The mean Nusselt number."""
    problem, conducted = cavity_problem(rayleigh)
    return solve(problem, accuracy=accuracy).heat_out["cold"].value / conducted


#: Shah and London (1978), and de Vahl Davis (1983): each figure's name, its published value, and ours.
KNOWN = {
    "plates": (("f·Re", "Nu, fixed temperature"), (96, 7.541), lambda accuracy: developed(False, True, accuracy)),
    "heated plates": (("Nu, uniform flux",), (8.235,), lambda accuracy: developed(False, False, accuracy)[1:]),
    "square duct": (
        ("f·Re", "Nu, fixed temperature"),
        (56.91, 2.976),
        lambda accuracy: developed(True, True, accuracy),
    ),
    "cavity at Ra 1e3": (("mean Nu",), (1.118,), lambda accuracy: [cavity(1e3, accuracy)]),
    "cavity at Ra 1e4": (("mean Nu",), (2.243,), lambda accuracy: [cavity(1e4, accuracy)]),
    "cavity at Ra 1e5": (("mean Nu",), (4.519,), lambda accuracy: [cavity(1e5, accuracy)]),
}

if __name__ == "__main__":
    for flow, (names, published, ours) in KNOWN.items():
        for name, expected, found in zip(names, published, ours((sys.argv[1:] or ["normal"])[0]), strict=True):
            print(f"| {flow} | {name} | {expected} | {found:.4g} | {100 * (found / expected - 1):+.1f} % |", flush=True)
