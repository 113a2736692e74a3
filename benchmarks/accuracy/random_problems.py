"""Seeded synthetic problems of the kinds that users solve."""

import numpy as np

from optolife.geometries import MATERIALS, Box, Material, Solid
from optolife.thermal import Boundary, Problem

AMBIENT = 300.0


def random_problem(seed: int) -> Problem:
    """In turn: a closed module without radiation, a micrometre source, a package stack, a module with radiation."""
    random = np.random.default_rng(seed)
    if seed % 4 == 1:
        return _micrometre_source(random)
    return _stack(random) if seed % 4 == 2 else _module(random, radiating=seed % 4 == 3)


def random_module(seed: int) -> Problem:
    """Every other one radiates."""
    return _module(np.random.default_rng(seed), radiating=bool(seed % 2))


def _solid(name: str, at: list[float], size: list[float], material: Material | float, power: float = 0) -> Solid:
    if not isinstance(material, Material):
        material = Material(name, (material,) * 3, 0.8)
    return Solid(name, Box(tuple(np.array(at) * 1e-3), tuple(np.array(size) * 1e-3)), material, power)


def _between(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _module(random: np.random.Generator, radiating: bool) -> Problem:
    length, width, level = random.uniform(30, 60), random.uniform(13, 22), random.uniform(2.2, 4)
    in_plane, through = _between(random, 5, 40), _between(random, 0.25, 1)
    solids = [
        _solid("shell", [0, 0, 0], [length, width, 8.5], MATERIALS["zamak3"]),
        _solid("cavity", [0.8] * 3, [length - 1.6, width - 1.6, 6.9], MATERIALS["air"] if radiating else 0.03),
        _solid("board", [2, 1.5, level], [length - 4, width - 3, 1], Material("b", (in_plane, in_plane, through), 0.9)),
    ]
    chips = random.integers(2, 5)
    for chip in range(chips):
        slot, side = (length - 4) / chips, random.uniform(1.5, 5)
        x, y = 2 + chip * slot + random.uniform(0, slot - side), random.uniform(1.5, width - 1.5 - side)
        power = _between(random, 0.05, 0.8) if chip == 0 or random.random() < 0.7 else 0
        solids.append(_solid(f"chip{chip}", [x, y, level + 1], [side, side, 0.9], 120, power))
        if random.random() < 0.3:
            solids.append(_solid(f"pad{chip}", [x, y, level + 1.9], [side, side, 5.8 - level], _between(random, 1, 6)))
    return Problem(tuple(solids), (Boundary("outside", h=_between(random, 15, 200)),))


def _micrometre_source(random: np.random.Generator) -> Problem:
    width = _between(random, 0.002, 0.03)
    length, depth = width * _between(random, 1, 8), _between(random, 0.0003, 0.003)
    x, y = random.uniform(0.5, 2, 2)
    sunk = depth * random.choice([0, 1, 3])
    die = MATERIALS[random.choice(["gaas", "inp"])]
    solids = (
        _solid("mount", [0, 0, 0], [3, 3, random.uniform(0.3, 1)], _between(random, 20, 200)),
        _solid("die", [x, y, 0.2], [0.4, 0.4, 0.9], die),
        _solid("source", [x + 0.1, y + 0.1, 1.1 - sunk], [width, length, depth], die, 2.5 * np.sqrt(width * length)),
    )
    return Problem(solids, (Boundary("base", faces=("z-",), solids=("mount",), temperature=AMBIENT),))


def _stack(random: np.random.Generator) -> Problem:
    solids, low, size, z = [], np.zeros(2), random.uniform(15, 40, 2), 0.0
    layers = random.integers(2, 5)
    for layer in range(layers):
        thickness = _between(random, 0.05, 3)
        solids.append(
            _solid(f"layer{layer}", [*low, z], [*size, thickness], _between(random, 1, 400), layer == layers - 1)
        )
        smaller = size * random.uniform(0.25, 0.9, 2)
        low, size, z = low + random.random(2) * (size - smaller), smaller, z + thickness
    plate = Box((0, 0, 0), (solids[0].box.size[0] * random.uniform(0.3, 1.3), 1, 0))
    return Problem(
        tuple(solids), (Boundary("air", h=10), Boundary("plate", within=plate, h=_between(random, 300, 1e5)))
    )
