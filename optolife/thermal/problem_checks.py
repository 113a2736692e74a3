"""What can be known to be wrong with a problem before it is solved."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from optolife.arrays import Bools
from optolife.errors import InputError, shortened, suggestion
from optolife.geometries.materials.properties import DEFAULT_EMISSIVITY
from optolife.geometries.shapes.layout import OUTSIDE, Layout, lay_out
from optolife.thermal.air.checks import check_air
from optolife.thermal.mesh.cells import BRIDGING_RATIO, NONE, Cells
from optolife.thermal.problem import Problem


@dataclass(frozen=True, eq=False)
class CheckedProblem:
    """A problem that has a solution, on its coarsest layout."""

    layout: Layout
    #: The solids that get no temperature, each with the reason.
    left_out: dict[str, str]
    warnings: tuple[str, ...]


def check_problem(problem: Problem) -> CheckedProblem:
    """Refuse a problem that has no steady solution, and leave out unheated solids that have no temperature."""
    _check_names(problem)
    layout = lay_out(problem.solids, [b.within for b in problem.boundaries if b.within])
    cells = Cells(problem, layout)
    left_out = {
        solid.name: f"is wholly covered by {_covering(problem, layout, index)}"
        for index, solid in enumerate(problem.solids)
        if not cells.solid_volume[index]
    }
    for solid in problem.solids:
        if solid.name in left_out and (solid.power or solid.limit):
            raise InputError(f"solid '{solid.name}' {left_out[solid.name]}. The later solid wins, so list it last.")
    warnings = _check_boundaries(cells)
    _check_contacts(cells)

    if (stranded := _cells_without_heat_path(cells)).any():
        layout.owner[tuple(cells.position[:, stranded])] = OUTSIDE
        for index in np.unique(cells.owner[stranded]):
            if index in cells.owner[~stranded]:
                warnings.append(f"A piece of solid '{problem.solids[index].name}' touches nothing and is left out.")
            else:
                left_out[problem.solids[index].name] = "has no path to a boundary"
        cells = Cells(problem, layout)
    warnings += check_air(cells)
    for probe in problem.probes:
        if not any(True for _ in cells.touching(probe.at)):
            raise InputError(
                f"probe '{probe.name}' lies in no solid that has a temperature. Move it into or on to one."
            )
    warnings += [f"Solid '{name}' {reason}, so it is left out." for name, reason in left_out.items()]
    return CheckedProblem(
        layout,
        left_out,
        (*warnings, *_edge_warnings(problem, layout), *_gap_warnings(problem, layout), *_radiation_warnings(cells)),
    )


def _check_names(problem: Problem) -> None:
    names = [solid.name for solid in problem.solids]
    if not names:
        raise InputError("there are no solids to solve. Add at least one.")
    for group in (problem.solids, problem.boundaries, problem.probes):
        seen = set()
        for item in group:
            if item.name in seen:
                raise InputError(f"the name '{item.name}' is used twice. Rename one of them.")
            seen.add(item.name)
    for contact in problem.contacts:
        if unknown := [name for name in (*contact.one, *contact.other) if name not in names]:
            raise InputError(
                f"contact '{contact.name}' names the unknown solid '{unknown[0]}'. {suggestion(unknown[0], names)}"
            )
    for boundary in problem.boundaries:
        for name in boundary.solids or ():
            if name not in names:
                raise InputError(
                    f"boundary '{boundary.name}' picks the unknown solid '{name}'. {suggestion(name, names)}"
                )


def _check_contacts(cells: Cells) -> None:
    faces = cells.joints[0]
    used, owners = cells.contact[faces.side, faces.cell], cells.neighbour[faces.side, faces.cell]
    for index, contact in enumerate(cells.problem.contacts):
        if contact.required and index not in used:
            raise InputError(
                f"contact '{contact.name}' has no face: its solids do not touch. Check their names and places."
            )
        if (cells.transparent[faces.cell] | cells.transparent[owners])[used == index].any():
            raise InputError(f"contact '{contact.name}' is with a transparent solid. Name two opaque ones.")


def _covering(problem: Problem, layout: Layout, index: int) -> str:
    owners = np.unique(layout.owner[layout.blocks(problem.solids[index].box)])
    return shortened((f"'{problem.solids[owner].name}'" for owner in owners), 4)


def _check_boundaries(cells: Cells) -> list[str]:
    warnings = []
    for index, boundary in enumerate(cells.problem.boundaries):
        if not cells.picked_by(boundary).any():
            raise InputError(f"boundary '{boundary.name}' picks no outside face. Check its solids, faces and within.")
        if index not in cells.exposed_boundary:
            warnings.append(f"Boundary '{boundary.name}' has no effect: later boundaries take all of its faces.")
    return warnings


def _cells_without_heat_path(cells: Cells) -> Bools:
    """The cells with no path to a sink; an error if any of them is heated or has a limit."""
    solids, boundaries = cells.problem.solids, cells.problem.boundaries
    sinking = np.array([b.is_sink for b in boundaries] + [False])[cells.exposed_boundary]
    stranded, front = np.ones(cells.count, dtype=bool), cells.exposed.cell[sinking]
    while len(front):
        stranded[front] = False
        beside = cells.neighbour[:, front].ravel()
        front = np.unique(beside[(beside != NONE) & stranded[beside]])

    matters = np.array([bool(solid.power or solid.limit) for solid in solids])[cells.owner]
    matters[cells.exposed.cell[np.array([b.flux != 0 for b in boundaries] + [False])[cells.exposed_boundary]]] = True
    refused = stranded if stranded.all() and not matters.any() else stranded & matters
    if refused.any():
        names = [f"'{solids[index].name}'" for index in np.unique(cells.owner[refused])]
        raise InputError(
            f"heat has no path out of solid {shortened(names)}. "
            "Make it share a face with a cooled solid, or give it a boundary with h, emissivity or temperature."
        )
    return stranded


def _edge_warnings(problem: Problem, layout: Layout) -> list[str]:
    """Heat crosses an edge contact inside a poor conductor at a rate that is set by the real gap, however small."""
    conductivity = np.array([max(solid.material.conductivity) for solid in problem.solids] + [0])
    stepped = np.array([bool(solid.pieces) for solid in problem.solids] + [False])
    pairs: set[tuple[int, ...]] = set()
    for axes, flip in product(combinations(range(3), 2), (1, -1)):
        owner = np.moveaxis(layout.owner, axes, (0, 1))[::flip]
        one, other = owner[:-1, :-1], owner[1:, 1:]
        between = np.maximum(conductivity[owner[1:, :-1]], conductivity[owner[:-1, 1:]])
        found = (
            ((one != other) | ~stepped[one])
            & (between > 0)
            & (between < BRIDGING_RATIO * np.minimum(conductivity[one], conductivity[other]))
        )
        pairs |= set(map(tuple, np.sort([one[found], other[found]], axis=0).T.tolist()))
    return [
        f"Solids '{problem.solids[one].name}' and '{problem.solids[other].name}' meet only along an edge, so the heat "
        "between them depends on a gap that the case does not give. Part them, or let them share a face."
        for one, other in sorted(pairs)
    ]


def _gap_warnings(problem: Problem, layout: Layout) -> list[str]:
    """A hairline of outside between two solids is more often a slip than a cooling channel."""
    width = np.array([sorted(solid.box.size)[1] for solid in problem.solids] + [0])
    found = {}
    for axis, planes in enumerate(layout.planes):
        owner = np.moveaxis(layout.owner, axis, -1)
        one, other, gap = owner[..., :-2], owner[..., 2:], np.diff(planes)[1:-1]
        hairline = (owner[..., 1:-1] == OUTSIDE) & (gap < np.minimum(0.01 * np.minimum(width[one], width[other]), 1e-4))
        for place in map(tuple, np.argwhere(hairline)):
            found[problem.solids[one[place]].name, problem.solids[other[place]].name] = gap[place[-1]]
    return [
        f"Solids '{one}' and '{other}' are {gap * 1e6:.3g} µm apart, and no heat crosses the gap, which is outside. "
        "Close it, or fill it with a solid."
        for (one, other), gap in found.items()
    ]


def _radiation_warnings(cells: Cells) -> list[str]:
    solids, boundaries = cells.problem.solids, cells.problem.boundaries
    facing = dict.fromkeys(solids[index].material for index in np.unique(cells.owner[cells.walls.cell]))
    warnings = [
        f"Material '{material.name}' faces a transparent one but has no emissivity; {DEFAULT_EMISSIVITY} is assumed."
        for material in facing
        if material.emissivity is None
    ]
    overlooked = np.isfinite(cells.clearance(cells.exposed))
    return warnings + [
        f"Boundary '{boundaries[index].name}' radiates as if every face saw only the surroundings, but some of its "
        "faces look at solids, so cooling is overstated. Lower its emissivity there, or fill the gaps with air."
        for index in np.unique(cells.exposed_boundary[overlooked])
        if index != NONE and boundaries[index].emissivity
    ]
