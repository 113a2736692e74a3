"""Short ways to write problems and cases in tests. Lengths are in mm."""

from pathlib import Path

from optolife.geometries import Box, Material, Solid

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"
SIGMA = 5.670374419e-8
ODD_NAME = "=[bold]$\\frac$/../激光\x1b[2J"
VACUUM = Material("vacuum", (1e-9,) * 3, transparent=True)

BLOCK = """
format = 1

[solids.block]
at = [0, 0, 0]
size = [10, 10, 10]
material = "copper"
power = 1

[boundaries.outside]
h = 20

[environments.room]
ambient = "300 K"
"""

PART = """
[parts.block]
solid = "block"
fit = 100
reference_temperature = "40 °C"
activation_energy = 0.7
"""


def metres(values):
    return tuple(value * 1e-3 for value in values)


def box(at, size):
    return Box(metres(at), metres(size))


def material(conductivity, emissivity=None, **more):
    along = conductivity if isinstance(conductivity, tuple) else (conductivity,) * 3
    return Material(f"k{conductivity}", along, emissivity, **more)


def solid(name, at, size, made_of, power=0.0, **more):
    return Solid(name, box(at, size), made_of if isinstance(made_of, Material) else material(made_of), power, **more)
