"""A body's compact model, and how far it is from the full one."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from optolife.arrays import Floats
from optolife.errors import ConvergenceError, InputError
from optolife.geometries import Solid
from optolife.thermal.compact_model import FILM_RANGE, CompactModel
from optolife.thermal.load import load_of
from optolife.thermal.problem import Problem
from optolife.thermal.problem_checks import check_problem
from optolife.thermal.reduction.any_boundary import AnyBoundaryProjection
from optolife.thermal.solution import Solution
from optolife.thermal.solver import Solver
from optolife.thermal.solvers.grid_error import Accuracy

TARGET, WARMER_K = 0.02, 25.0
_TOLERANCES, _FOR_REDUCTION, _CHECKS, _FULL_CHECKS = (4e-3, 1e-3, 2e-4), 0.007, 10, 4
_COLDEST_AMBIENT, _LEAST_RISE = 30.0, 0.25


@dataclass(frozen=True, eq=False)
class Compact:
    """A compact model with its checks. Each error is the worst share of a port's rise.

    Attributes:
        model: The model.
        powers: Each port's power as the design runs, in W.
        temperature: The ports' mean as it runs, in K. Radiation and k(T) are made linear there.
        reduction_error: Against the linear model on the whole grid, under other films, powers and ambients.
        error: Against the full model near that temperature, with its radiation and k(T).
        error_when_warmer: The same 25 K warmer.
        grid_error: The estimate for the grid that all of these share.
    """

    model: CompactModel
    powers: dict[str, float]
    temperature: float
    reduction_error: float
    error: float
    error_when_warmer: float
    grid_error: float
    warnings: tuple[str, ...]


@threadpool_limits.wrap(limits=1)
def compact_of(
    body: Problem, ports: Mapping[str, Floats], working: Solution, accuracy: Accuracy, report: Callable[[str], None]
) -> Compact:
    body = _with_patches_that_exist(body)
    names = [solid.name for solid in body.solids]
    shares = np.array(list(ports.values()))
    watts = np.array([solid.power for solid in body.solids])
    means = np.array([working.solids[name].mean.value if name in working.solids else 0 for name in names])
    powers = (shares > 0) @ watts
    temperature = float((shares @ means).mean())
    # A port that has no power of its own yet needs a grid that is fit for one.
    probing = watts + (powers == 0) @ shares * (0.02 * np.abs(watts).sum() or 1e-3)
    solver = Solver(_heated(body, probing), accuracy, progress=lambda cells: report(f"{cells:,} cells"))
    first = solver.solve(temperature)
    grid, solved = solver.grids.finest
    frozen = replace(body, solids=tuple(_frozen(solid, at) for solid, at in zip(body.solids, means, strict=True)))
    linear = type(grid)(frozen, grid.mesh, 0, grid.enclosure)
    # The ambient that would bring the ports' mean to the working temperature.
    ambient = max(2 * temperature - float((shares @ solved.readings.midway_means).mean()), _COLDEST_AMBIENT)
    load = load_of(solver.problem, ambient, {}, {})
    projection = AnyBoundaryProjection(linear, ports, linear.solve(load, solved.cells_for(load), 1e-2))
    for tolerance in _TOLERANCES:
        projection.grow(tolerance, lambda size: report(f"a compact model of {size} states"))
        model = projection.model()
        reduction = max(_reduction_errors(model, projection, (shares > 0) @ probing))
        if reduction <= _FOR_REDUCTION:
            break
    else:
        raise ConvergenceError(f"its compact model stayed {reduction:.1%} out. Name fewer ports, or fewer patches.")
    report("checking against the full model")
    full = _FullModel(solver, _heated(body, probing), shares, model)
    error = max(full.error(films, temperature) for films in list(_films(model, 2))[:_FULL_CHECKS])
    warmer = full.error(np.full(len(model.patches), 30.0), temperature + WARMER_K)
    of_grid = shares @ [first.solids[name].mean.error if name in first.solids else 0 for name in names]
    warnings = list(first.warnings)
    if error > TARGET:
        warnings.append(
            f"The compact model is linear, and radiation or k(T) puts it up to {error:.1%} from the full one, over the "
            f"target of {TARGET:.0%}."
        )
    return Compact(
        model,
        dict(zip(ports, powers.tolist(), strict=True)),
        temperature,
        reduction,
        error,
        warmer,
        _share(of_grid, full.means(first) - temperature),
        tuple(warnings),
    )


def _with_patches_that_exist(body: Problem) -> Problem:
    cells = check_problem(body).cells
    lacking = [
        solid.material.name
        for solid, volume in zip(body.solids, cells.solid_volume, strict=True)
        if volume and not solid.material.heat_capacity
    ]
    if lacking:
        raise InputError(f"material '{lacking[0]}' has no heat capacity. Give its density and specific_heat.")
    used = set(cells.exposed_boundary.tolist())
    return replace(body, boundaries=tuple(patch for index, patch in enumerate(body.boundaries) if index in used))


def _heated(body: Problem, watts: Floats) -> Problem:
    return replace(
        body, solids=tuple(replace(own, power=w) for own, w in zip(body.solids, watts.tolist(), strict=True))
    )


def _frozen(solid: Solid, temperature: float) -> Solid:
    if not (solid.material.law and temperature):
        return solid
    x, y, z = (solid.material.law.factor(np.array([temperature])) * solid.material.conductivity).tolist()
    return replace(solid, material=replace(solid.material, conductivity=(x, y, z), law=None))


def _films(model: CompactModel, seed: int) -> Iterator[Floats]:
    """The ends of the range, and then mixtures that the model was not built on."""
    low, high = FILM_RANGE
    count = len(model.patches)
    random = np.random.default_rng(seed)
    yield from (np.full(count, film) for film in (low, high))
    for index in range(_CHECKS - 2):
        yield low * (high / low) ** (random.integers(0, 2, count) if index % 2 else random.random(count))


def _share(errors: Floats, rises: Floats) -> float:
    return float((np.abs(errors) / np.maximum(np.abs(rises), _LEAST_RISE * np.abs(rises).max())).max())


def _steady(model: CompactModel, powers: Floats, films: Floats, ambients: Floats) -> Floats:
    named = (dict(zip(model.patches, own.tolist(), strict=True)) for own in (films, ambients))
    return np.array(list(model.steady(dict(zip(model.ports, powers.tolist(), strict=True)), *named).values()))


def _reduction_errors(model: CompactModel, projection: AnyBoundaryProjection, powers: Floats) -> Iterator[float]:
    random = np.random.default_rng(1)
    for films in _films(model, 1):
        watts = np.abs(powers) * random.random(len(powers)) ** 2
        ambients = random.random(len(films)) * _steady(model, watts, films, 0 * films).max() / 2
        exact = projection.exact(watts, films, ambients)
        yield _share(_steady(model, watts, films, ambients) - exact, exact - ambients.min())


@dataclass
class _FullModel:
    solver: Solver
    body: Problem
    shares: Floats
    model: CompactModel

    def means(self, solved: Solution) -> Floats:
        return self.shares @ [
            solved.solids[own.name].mean.value if own.name in solved.solids else 0 for own in self.body.solids
        ]

    def error(self, films: Floats, temperature: float) -> float:
        """With the ambient that puts the ports' mean at that temperature, and more cooling if none would."""
        powers = (self.shares > 0) @ [solid.power for solid in self.body.solids]
        rises = _steady(self.model, powers, films, 0 * films)
        while temperature - rises.mean() < _COLDEST_AMBIENT and films.min() <= FILM_RANGE[1]:
            films = 1.5 * films
            rises = _steady(self.model, powers, films, 0 * films)
        ambient = max(temperature - float(rises.mean()), _COLDEST_AMBIENT)
        patches = (replace(patch, h=h) for patch, h in zip(self.body.boundaries, films.tolist(), strict=True))
        self.solver.change(replace(self.body, boundaries=tuple(patches)))
        exact = self.means(self.solver.solve(ambient, refine=False)) - ambient
        return _share(rises - exact, exact)
