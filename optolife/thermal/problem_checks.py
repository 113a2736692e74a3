"""What can be known to be wrong with a problem before it is solved."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.errors import InputError, shortened, suggestion
from optolife.geometries.materials.properties import DEFAULT_EMISSIVITY
from optolife.geometries.shapes.solids import Contact, Solid
from optolife.thermal.air.checks import check_air
from optolife.thermal.mesh.cells import NONE, Cells
from optolife.thermal.mesh.choice import Mesh, coarsest_mesh
from optolife.thermal.mesh.hairlines import Hairline, hairlines_of, with_hairlines_closed
from optolife.thermal.problem import Boundary, Probe, Problem
from optolife.thermal.refusals import refuse_unsupported

# A smaller share of a solid that touches nothing is a crumb that the mesh made.
_CRUMB = 1e-5
Pairs = dict[tuple[str, str], float]


@dataclass(frozen=True, eq=False)
class CheckedProblem:
    """A problem that has a solution, on its coarsest mesh."""

    mesh: Mesh
    #: The solids that get no temperature, each with the reason.
    left_out: dict[str, str]
    warnings: tuple[str, ...]
    cells: Cells

    def touching(self) -> Pairs:
        """The area on which each two opaque solids meet."""
        cells = self.cells
        faces = cells.faces_where(cells.is_first_side & (cells.neighbour != NONE))
        return self._by_pair(cells.owner[faces.cell], cells.owner[cells.neighbour[faces.index]], cells.area(faces))

    def contacts(self) -> dict[tuple[str, str], Contact]:
        """The contact between each two solids that touch and have one, even if it is a perfect one."""
        problem, table = self.cells.problem, self.cells.stated_between
        index = {solid.name: number for number, solid in enumerate(problem.solids)}
        numbers = {(one, other): table[index[one], index[other]] for one, other in self.touching()}
        return {pair: problem.all_contacts[number] for pair, number in numbers.items() if number != NONE}

    def overlaps(self) -> Pairs:
        """The volume that each opaque solid loses to another."""
        return self._by_pair(*self.cells.covered())

    def _by_pair(self, one: Ints, other: Ints, amounts: Floats) -> Pairs:
        solids = self.cells.problem.solids
        is_opaque = np.array([not (solid.material.transparent or solid.cut) for solid in solids])
        kept = (one != other) & is_opaque[one] & is_opaque[other]
        pairs, which = np.unique(np.array([one, other])[:, kept], axis=1, return_inverse=True)
        totals = np.bincount(which.ravel(), amounts[kept]).tolist()
        return {(solids[a].name, solids[b].name): total for (a, b), total in zip(pairs.T, totals, strict=True)}


def check_problem(problem: Problem, needs_tensor_grid: bool = False) -> CheckedProblem:
    """Refuse a problem that has no steady solution, and leave out unheated solids that have no temperature."""
    _check_names(problem)
    if problem.regions:
        refuse_unsupported(problem, "flow")
    mesh, cells, of_gaps = _meshed_without_hairlines(problem, needs_tensor_grid)
    whole = cells.solid_volume + cells.stranded_volume
    left_out = {
        solid.name: "is a cut, which has no material"
        if solid.cut
        else f"is wholly covered by {_covering(problem, index)}"
        for index, solid in enumerate(problem.solids)
        if not whole[index]
    }
    for index, solid in enumerate(problem.solids):
        if solid.name in left_out and (solid.power or solid.limit):
            is_cut = any(each.cut and each.box.overlaps(solid.box) for each in problem.solids[index:])
            remedy = (
                "Make the cut smaller, or list this after it" if is_cut else "The later solid wins, so list it last"
            )
            raise InputError(f"solid '{solid.name}' {left_out[solid.name]}. {remedy}.")
    warnings = _check_boundaries(cells) + _idle_cut_warnings(problem)
    is_stranded = cells.stranded_volume > _CRUMB * whole
    _check_contacts(cells, is_stranded)
    _refuse_heat_without_path(cells, is_stranded)
    for index in np.flatnonzero(is_stranded).tolist():
        if cells.solid_volume[index]:
            warnings.append(f"A piece of solid '{problem.solids[index].name}' touches nothing and is left out.")
        else:
            left_out[problem.solids[index].name] = "has no path to a boundary"
    for probe in problem.probes:
        _check_probe(cells, probe)
    cuts = {solid.name for solid in problem.solids if solid.cut}
    warnings += [
        f"Solid '{name}' {reason}, so it is left out." for name, reason in left_out.items() if name not in cuts
    ]
    warnings += check_air(cells) + _edge_warnings(cells)
    return CheckedProblem(mesh, left_out, (*warnings, *of_gaps, *_emissivity_warnings(cells)), cells)


def _meshed_without_hairlines(problem: Problem, needs_tensor_grid: bool) -> tuple[Mesh, Cells, list[str]]:
    """With a sentence for each gap that the mesh closes. An empty hairline would insulate, so any other is refused."""

    def meshed(solids: tuple[Solid, ...]) -> tuple[Mesh, Cells, list[Hairline]]:
        shaped = problem if solids is problem.solids else replace(problem, solids=solids)
        mesh = coarsest_mesh(shaped, needs_tensor_grid)
        cells = mesh.cells(problem)
        if not cells.stranded_volume.any():
            return mesh, cells, hairlines_of(cells)
        # A solid that a gap cuts off has cells only if it is cooled.
        cooled = replace(shaped, boundaries=(Boundary("everywhere", h=1),))
        return mesh, cells, hairlines_of(coarsest_mesh(cooled, needs_tensor_grid).cells(cooled))

    def described(hairline: Hairline) -> str:
        one, other = (problem.solids[index].name for index in sorted(hairline[:2]))
        return f"'{one}' and '{other}' are {hairline.width * 1e6:.3g} µm apart"

    mesh, cells, left = meshed(problem.solids)
    closed = [hairline for hairline in left if hairline.can_be_closed]
    if closed:
        mesh, cells, left = meshed(with_hairlines_closed(problem.solids, closed))
    if left:
        raise InputError(
            f"solids {described(left[0])} with nothing between them, so no heat would cross. "
            "Close the gap, or fill it with a solid, such as one of air."
        )
    return mesh, cells, [f"Solids {described(hairline)}, and are taken to touch." for hairline in closed]


def _check_probe(cells: Cells, probe: Probe) -> None:
    solids = cells.problem.solids
    if not cells.touching(probe.at):
        raise InputError(f"probe '{probe.name}' lies in no solid that has a temperature. Move it into or on to one.")
    owners = np.unique(cells.owner[cells.candidates_for(probe)])
    for one, other in combinations(owners if probe.listed else (), 2):
        if cells.contact_between[one, other] != NONE:
            one, other = solids[one].name, solids[other].name
            raise InputError(
                f"probe '{probe.name}' lies on the contact between '{one}' and '{other}', where the temperature jumps. "
                f'Say which side it reads, as in solid = "{one}", or move it into one of them.'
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
        unknown = [name for name in (*contact.one, *contact.other) if name not in names]
        if unknown:
            raise InputError(
                f"contact '{contact.name}' names the unknown solid '{unknown[0]}'. {suggestion(unknown[0], names)}"
            )
    for probe in problem.probes:
        for name in {*probe.solids} - {*names}:
            raise InputError(f"probe '{probe.name}' names the unknown solid '{name}'. {suggestion(name, names)}")
    for boundary in problem.boundaries:
        for name in boundary.solids or ():
            if name not in names:
                raise InputError(
                    f"boundary '{boundary.name}' picks the unknown solid '{name}'. {suggestion(name, names)}"
                )


def _check_contacts(cells: Cells, is_stranded: Bools) -> None:
    problem, faces = cells.problem, cells.interfaces
    pairs = np.unique([cells.owner[faces.cell], cells.owner[cells.neighbour[faces.index]]], axis=1)
    neighbours: dict[str, set[str]] = {solid.name: set() for solid in problem.solids}
    for one, other in pairs.T.tolist():
        neighbours[problem.solids[one].name].add(problem.solids[other].name)
    stranded = {solid.name for solid, is_so in zip(problem.solids, is_stranded, strict=True) if is_so}
    transparent = {solid.name for solid in problem.solids if solid.material.transparent}
    for contact in problem.contacts:
        joined = {name for one in contact.one for other in neighbours[one] & {*contact.other} for name in (one, other)}
        if contact.required and not joined and not (stranded & {*contact.one} and stranded & {*contact.other}):
            raise InputError(
                f"contact '{contact.name}' has no face: its solids do not touch. Check their names and places."
            )
        if joined & transparent:
            raise InputError(f"contact '{contact.name}' is with a transparent solid. Name two opaque ones.")


def _covering(problem: Problem, index: int) -> str:
    own, later = problem.solids[index], problem.solids[index + 1 :]
    others = [each for each in later if each.box.overlaps(own.box)] or problem.solids[:index]
    return shortened((f"'{each.name}'" for each in others if each.box.overlaps(own.box)), 4)


def _idle_cut_warnings(problem: Problem) -> list[str]:
    return [
        f"Cut '{cut.name}' removes nothing. A cut acts only on earlier solids, so list it after them."
        for index, cut in enumerate(problem.solids)
        if cut.cut and not any(not each.cut and each.box.overlaps(cut.box) for each in problem.solids[:index])
    ]


def _check_boundaries(cells: Cells) -> list[str]:
    warnings = []
    for index, boundary in enumerate(cells.problem.boundaries):
        if not cells.picks_a_face[index]:
            raise InputError(f"boundary '{boundary.name}' picks no outside face. Check its solids, faces and within.")
        if index not in cells.exposed_boundary and not cells.stranded_volume.any():
            warnings.append(f"Boundary '{boundary.name}' has no effect: later boundaries take all of its faces.")
    return warnings


def _refuse_heat_without_path(cells: Cells, is_stranded: Bools) -> None:
    solids = cells.problem.solids
    matters = is_stranded & (
        np.array([bool(solid.power or solid.limit) for solid in solids]) | cells.is_stranded_and_fed
    )
    refused = matters if cells.count or matters.any() else is_stranded
    if refused.any():
        names = [f"'{solids[index].name}'" for index in np.flatnonzero(refused)]
        piece = "a separate piece of " if cells.solid_volume[refused].all() else ""
        raise InputError(
            f"heat has no path out of {piece}solid {shortened(names)}. "
            "Make it share a face with a cooled solid, or give it a boundary with h, emissivity or temperature."
        )


def _edge_warnings(cells: Cells) -> list[str]:
    """Heat crosses an edge contact inside a poor conductor at a rate that is set by the real gap, however small."""
    names = [solid.name for solid in cells.problem.solids]
    return [
        f"Solids '{names[one]}' and '{names[other]}' meet only along an edge, so the heat "
        "between them depends on a gap that the case does not give. Part them, or let them share a face."
        for one, other in cells.edge_contacts()
    ]


def _emissivity_warnings(cells: Cells) -> list[str]:
    facing = dict.fromkeys(cells.problem.solids[index].material for index in np.unique(cells.owner[cells.walls.cell]))
    return [
        f"Material '{material.name}' faces a transparent one but has no emissivity; {DEFAULT_EMISSIVITY} is assumed."
        for material in facing
        if material.emissivity is None
    ]
