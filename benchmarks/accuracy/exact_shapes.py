"""Seeded problems of curved, tilted, thin and crowded solids, each with an answer that owes nothing to their mesh.

Lengths are in mm. Most answers are closed forms. Turned boxes take theirs from the upright boxes on a tensor grid.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from random_problems import AMBIENT, random_module
from scipy.optimize import brentq
from scipy.spatial import ConvexHull

from optolife.geometries import Box, Contact, Material, Solid, as_cylinder, rotated
from optolife.geometries.shapes.polyhedra import closed_surface, signed_volume, vector_areas
from optolife.geometries.shapes.solids import with_shape
from optolife.thermal import Boundary, Problem, solve

MM, SIGMA, IDEAL = 1e-3, 5.670374419e-8, 1e6
VACUUM = Material("vacuum", (1e-7,) * 3, transparent=True)
Random = np.random.Generator


class Exact(NamedTuple):
    problem: Problem
    #: Each solid's true mean rise above AMBIENT.
    rises: dict[str, float]


def between(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def box(name, at, size, k, power=0.0, emissivity=0.8, **more) -> Solid:
    material = k if isinstance(k, Material) else Material(name, tuple(np.broadcast_to(k, 3).tolist()), emissivity)
    return Solid(name, Box(tuple(MM * x for x in at), tuple(MM * x for x in size)), material, power, **more)


def cylinder(name, radius, length, k, power=0.0, x=0.0, **more) -> Solid:
    return as_cylinder(box(name, (x - radius, -radius, 0), (2 * radius, 2 * radius, length), k, power, **more), 2)


def ball(name, radius, k, power=0.0, corners=1500, **more) -> Solid:
    """On a Fibonacci lattice, with the sphere's volume."""
    n = np.arange(corners) + 0.5
    z, turn = 1 - 2 * n / corners, n * math.pi * (3 - math.sqrt(5))
    points = np.column_stack([np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z])
    triangles = points[ConvexHull(points).simplices]
    inwards = np.einsum("ij,ij->i", vector_areas(triangles), triangles[:, 0]) < 0
    triangles[inwards] = triangles[inwards, ::-1]
    triangles *= radius * MM * (4 * math.pi / 3 / signed_volume(triangles)) ** (1 / 3)
    return with_shape(box(name, (0, 0, 0), (1, 1, 1), k, power, **more), closed_surface(triangles))


def turned(problem: Problem, random: Random, as_stl: bool = False) -> Problem:
    """At a random angle. Half the time a large upright plate stands by, so that the mesh cannot simply turn with it."""
    axis, angle = tuple(random.normal(size=3)), random.uniform(0, 360)
    solids = [rotated(solid, axis, angle, (0, 0, 0)) for solid in problem.solids]
    if as_stl:
        solids = [with_shape(each, closed_surface(each.triangles.astype(np.float32).astype(float))) for each in solids]
    if random.random() < 0.5:
        return replace(problem, solids=tuple(solids))
    reach = max(np.abs(solid.triangles).max() for solid in solids) / MM
    plate = box("bystander", (-2 * reach, -2 * reach, -1.3 * reach), (4 * reach, 4 * reach, 0.1 * reach), 100)
    held = Boundary("bystander", ("bystander",), temperature=AMBIENT)
    return replace(problem, solids=(plate, *solids), boundaries=(*problem.boundaries, held))


def glued_can(random: Random) -> Exact:
    """A heated can in a thin bond line and a holder, which is cooled around its side."""
    inner, length, h = between(random, 1, 4), between(random, 2, 10), between(random, 300, 1e4)
    middle = inner + between(random, 0.01, 0.3)
    outer, k = (
        middle + between(random, 0.3, 3),
        (between(random, 5, 100), between(random, 0.1, 2), between(random, 1, 200)),
    )
    solids = [cylinder("holder", outer, length, k[2]), cylinder("glue", middle, length, k[1])]
    solids.append(cylinder("can", inner, length, k[0], 1.0))
    side = Boundary("outside", ("holder",), ("x-", "x+", "y-", "y+"), h=h)
    shells = 1 / (4 * k[0]) + math.log(middle / inner) / k[1] + math.log(outer / middle) / k[2] + 1 / (h * outer * MM)
    solids = [
        rotated(each, (0, 0, 1), angle, (0, 0, 0))
        for each, angle in zip(solids, [random.uniform(0, 90)] * 3, strict=True)
    ]
    return Exact(Problem(tuple(solids), (side,)), {"can": shells / (2 * math.pi * length * MM)})


def bored_tube(random: Random) -> Exact:
    """A turned tube that is heated evenly, and cooled in its bore through a liner with a contact."""
    bore, length, h = between(random, 0.5, 3), between(random, 1, 12), between(random, 1e3, 1e5)
    a = bore * between(random, 1.02, 1.5)
    b, k, liner, contact = (
        a * between(random, 1.2, 3),
        between(random, 0.3, 30),
        between(random, 0.3, 30),
        between(random, 1e-5, 1e-3),
    )
    solids = (
        cylinder("tube", b, length, k, 1.0),
        cylinder("liner", a, length, liner),
        cylinder("bore", bore, length, 1, cut=True),
    )
    own = (b**4 * math.log(b / a) / (b * b - a * a) - (3 * b * b - a * a) / 4) / (b * b - a * a) / k
    shells = own + contact / (a * MM) + math.log(a / bore) / liner + 1 / (h * bore * MM)
    joint = Contact("joint", ("tube",), ("liner",), contact)
    problem = Problem(solids, (Boundary("water", ("bore",), h=h),), contacts=(joint,))
    return Exact(turned(problem, random), {"tube": shells / (2 * math.pi * length * MM)})


def eccentric_core(random: Random) -> Exact:
    """An isothermal core off the middle of a filler inside a held ring."""
    outer, length, k = between(random, 2, 6), between(random, 2, 8), between(random, 0.2, 5)
    inner = outer * random.uniform(0.15, 0.8)
    offset = (outer - inner) * random.uniform(0.2, 0.9)
    solids = cylinder("ring", 1.2 * outer, length, IDEAL), cylinder("filler", outer, length, k)
    problem = Problem(
        (*solids, cylinder("core", inner, length, IDEAL, 1.0, offset)),
        (Boundary("held", ("ring",), temperature=AMBIENT),),
    )
    shape = math.acosh((outer**2 + inner**2 - offset**2) / (2 * outer * inner))
    return Exact(turned(problem, random), {"core": shape / (2 * math.pi * k * length * MM)})


def coated_ball(random: Random) -> Exact:
    """A heated ball whose coat convects and radiates."""
    inner, k, core = between(random, 1, 5), between(random, 0.05, 2), between(random, 1, 400)
    outer, h, emissivity = inner * between(random, 1.05, 2.5), between(random, 10, 1000), random.uniform(0, 1)
    area = 4 * math.pi * (outer * MM) ** 2
    power = 30 * (h + 5) * area / (1 + h * (outer - inner) * MM / k * outer / inner)
    skin = brentq(lambda t: area * (h * (t - AMBIENT) + emissivity * SIGMA * (t**4 - AMBIENT**4)) - power, 0, 2e3)
    rise = skin - AMBIENT + power / (4 * math.pi * MM) * ((1 / inner - 1 / outer) / k + 1 / (5 * core * inner))
    solids = ball("coat", outer, k), ball("ball", inner, core, power)
    return Exact(Problem(solids, (Boundary("outside", h=h, emissivity=emissivity),)), {"ball": rise})


def radiating_ball(random: Random) -> Exact:
    """A grey ball in a vacuum inside a held grey sphere."""
    inner, grey = between(random, 2, 5), random.uniform(0.2, 1, 2)
    outer, rise = inner * between(random, 1.2, 2.5), between(random, 20, 200)
    resistance = 1 / grey[0] + (inner / outer) ** 2 * (1 / grey[1] - 1)
    power = 4 * math.pi * (inner * MM) ** 2 * SIGMA * ((AMBIENT + rise) ** 4 - AMBIENT**4) / resistance
    solids = ball("wall", 1.2 * outer, 1e3, corners=200, emissivity=grey[1]), ball("gap", outer, VACUUM, corners=800)
    solids += (ball("ball", inner, 1e3, power, corners=800, emissivity=grey[0]),)
    return Exact(Problem(solids, (Boundary("held", temperature=AMBIENT),)), {"ball": rise})


def thin_bar(random: Random) -> Exact:
    """A thin bar between two blocks: layered and turned, or as three STL files."""
    length, width, thickness = between(random, 5, 30), between(random, 1, 6), between(random, 0.03, 0.5)
    k, as_stl, grow = between(random, 1, 100), random.random() < 0.5, random.choice([0, 1.0])
    ends = [(at, -grow, -grow) for at in (-2, length)], (2, width + 2 * grow, thickness + 2 * grow)
    bar = box("bar", (0, 0, 0), (length, width, thickness), k if as_stl else (k, k / 3, k / 200))
    solids = box("sink", ends[0][0], ends[1], IDEAL), bar, box("load", ends[0][1], ends[1], IDEAL, 0.01)
    problem = Problem(solids, (Boundary("held", ("sink",), temperature=AMBIENT),))
    rise = 0.01 * length / (k * width * thickness * MM)
    return Exact(turned(problem, random, as_stl), {"load": rise, "bar": rise / 2})


def bent_flex(random: Random) -> Exact:
    """A quarter of a thin tube between two blocks."""
    inner, width, k = between(random, 0.5, 5), between(random, 2, 8), between(random, 1, 100)
    outer = inner + between(random, 0.03, 0.3)
    big = 1.5 * outer
    solids = [cylinder("flex", outer, width, k), cylinder("inside", inner, width, 1, cut=True)]
    solids.append(box("left", (-big, -big, 0), (big, 2 * big, width), 1, cut=True))
    solids.append(box("front", (-big, -big, 0), (2 * big, big, width), 1, cut=True))
    solids.append(box("sink", (inner / 2, -1, 0), (outer, 1, width), IDEAL))
    solids.append(box("load", (-1, inner / 2, 0), (1, outer, width), IDEAL, 0.01))
    problem = Problem(tuple(solids), (Boundary("held", ("sink",), temperature=AMBIENT),))
    return Exact(turned(problem, random), {"load": 0.01 * math.pi / 2 / (k * width * MM * math.log(outer / inner))})


def crowded_plate(random: Random, count: int | None = None) -> Exact:
    """Sources right through a layered plate's top tenth, which is cooled below, by a Fourier series."""
    count = count or int(between(random, 40, 150))
    length, width, k = math.sqrt(8 * count), math.sqrt(1.2 * count), np.array([1, 1, 0]) * between(random, 5, 40)
    k[2], h, places = between(random, 0.5, 5), between(random, 200, 2000), np.empty((0, 4))
    while len(places) < count:
        size = random.permutation([1, 0.5]) * random.choice([0.6, 1, 2], p=[0.5, 0.4, 0.1])
        at = random.uniform(0, (length, width) - size)
        if ((at > places[:, 2:] + 0.1) | (at + size < places[:, :2] - 0.1)).any(axis=1).all():
            places = np.vstack([places, [*at, *(at + size)]])
    sizes = places[:, 2:] - places[:, :2]
    powers = 0.01 * sizes.prod(axis=1) * random.uniform(0.2, 3, count)
    solids = [box("plate", (0, 0, 0), (length, width, 1), k)]
    solids += [box(f"s{n}", (*places[n, :2], 0.9), (*sizes[n], 0.1), k, powers[n]) for n in range(count)]
    waves = [np.arange(int(25 * span)) * math.pi / span for span in (length, width)]
    x, y = (
        np.cos(np.outer((places[:, a] + places[:, a + 2]) / 2, waves[a]))
        * np.sinc(np.outer(sizes[:, a], waves[a]) / 2 / math.pi)
        for a in range(2)
    )
    decay = np.hypot(*np.meshgrid(*waves, indexing="ij")).clip(1e-4) * math.sqrt(k[0] / k[2]) / MM
    # Per unit of heat flux, the heated layer's mean rise over the slab below it and that slab's film.
    below, layer = np.tanh(decay * 0.9 * MM), decay * 0.1 * MM
    film = k[2] * decay * (h + k[2] * decay * below) / (k[2] * decay + h * below)
    kept = (
        1 - np.tanh(layer) / layer + np.tanh(layer) ** 2 / layer * k[2] * decay / (film + k[2] * decay * np.tanh(layer))
    )
    response = np.where(layer < 1e-3, 1 / film + 0.1 * MM / (3 * k[2]), kept / (k[2] * decay * layer))
    weights = np.outer(*(np.where(each > 0, 2, 1) for each in waves)) / (length * width * MM**2)
    rises = np.einsum("sm,ms->s", x, ((x.T * powers) @ y * weights * response) @ y.T)
    problem = Problem(tuple(solids), (Boundary("below", ("plate",), ("z-",), h=h),))
    return Exact(problem, {f"s{n}": float(rises[n]) for n in range(count)})


def turned_module(random: Random) -> Exact:
    """Chips and pads on a layered board in a shell, half of them with radiation."""
    return _turned_boxes(random_module(int(random.integers(10**6))), random)


def turned_stack(random: Random) -> Exact:
    """Layers of any conductivity, each smaller than the one below, on a held base."""
    low, size, z = np.zeros(2), random.uniform(10, 30, 2), 0.0
    solids, layers = [box("base", (0, 0, -1), (*size, 1), IDEAL)], random.integers(2, 5)
    for layer in range(layers):
        thickness, k = between(random, 0.05, 3), between(random, 1, 400)
        solids.append(box(f"layer{layer}", (*low, z), (*size, thickness), k, float(layer == layers - 1)))
        smaller = size * random.uniform(0.2, 0.9, 2)
        low, size, z = low + random.random(2) * (size - smaller), smaller, z + thickness
    return _turned_boxes(Problem(tuple(solids), (Boundary("held", ("base",), temperature=AMBIENT),)), random)


def _turned_boxes(problem: Problem, random: Random) -> Exact:
    upright = solve(problem, AMBIENT, "fine").solids
    rises = {each.name: upright[each.name].mean.value - AMBIENT for each in problem.solids if each.power}
    return Exact(turned(problem, random), rises)


FAMILIES: list[Callable[[Random], Exact]] = [
    *(glued_can, bored_tube, eccentric_core, coated_ball, radiating_ball),
    *(thin_bar, bent_flex, crowded_plate, turned_module, turned_stack),
]


def exact_problem(seed: int) -> Exact:
    """The families take turns."""
    return FAMILIES[seed % len(FAMILIES)](np.random.default_rng(seed))
