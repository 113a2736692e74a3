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

# A slab that is heated evenly and cooled on one face: its mean is (1/h + L/3k) / A above ambient, per watt.
SLAB = """
format = 1
materials.mount.conductivity = 20
solids.chip = {{ at = [0, 0, 0], size = [1, 1, 1], material = "mount" }}
boundaries.below = {{ faces = ["z-"], h = {h} }}
mission.hours = 1e4
mission.bins = [
  {{ ambient = "0 °C", share = 0.2 }}, {{ ambient = "70 °C", share = 0.3 }}, {{ ambient = "40 °C", share = 0.5 }},
]

[lasers.laser]
solid = "chip"
"""

LINEAR = "current = 10\nthermal_resistance = 500\ndissipation = { p10 = 2, p01 = 0.2 }\n"

COOLED = """
format = 1
materials.perfect.conductivity = 1e5
solids.load = {{ at = [0, 0, 2], size = [10, 10, 0.1], material = "perfect", power = {load} }}
boundaries.sink = {{ solids = ["tec_hot"], faces = ["z-"], {sink} }}
environments.room.ambient = "25 °C"

[coolers.tec]
at = [0, 0, 0]
size = [10, 10, 2]
set_point = "{set_point} °C"
max_current = "2.8 A"
max_voltage = 1.9
max_difference = 72
rated_hot_side = "25 °C"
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
