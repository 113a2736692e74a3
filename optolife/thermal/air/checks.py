"""What can be known to be wrong with a problem's air before it is solved."""

from collections.abc import Iterator

import numpy as np

from optolife.errors import InputError, suggestion
from optolife.geometries.materials.library import MATERIALS
from optolife.thermal.air.passage import INLET, OUTLET, openings, passage_of
from optolife.thermal.air_conditions import AirRegion, Opening
from optolife.thermal.mesh.cells import NONE, Cells
from optolife.thermal.mesh.tensor_cells import TensorCells, as_tensor_cells


def check_air(cells: Cells) -> list[str]:
    """Refuse air that cannot flow as it is told to, and return any warnings."""
    problem, taken = cells.problem, np.zeros(cells.count, dtype=bool)
    warnings: list[str] = []
    for region in problem.regions:
        try:
            warnings += _check_region(as_tensor_cells(cells), region)
            own = cells.of_solids(region.solids)
            if (own & taken).any() or (taken[cells.neighbour] & own & (cells.neighbour != NONE)).any():
                raise InputError("it touches another flow. Make them one, or put a wall between them.")
        except InputError as error:
            raise InputError(f"flow '{region.name}': {error}") from None
        taken |= own
    for index, boundary in enumerate(problem.boundaries):
        on_solid = cells.exposed.cell[(cells.exposed_boundary == index) & ~taken[cells.exposed.cell]]
        if isinstance(boundary.air, Opening) and len(on_solid):
            name = problem.solids[cells.owner[on_solid[0]]].name
            raise InputError(
                f"boundary '{boundary.name}' is an opening, but picks solid '{name}', "
                "which is in no flow. Name only the flow's air in its solids."
            )
    return warnings


def _check_region(cells: TensorCells, region: AirRegion) -> Iterator[str]:
    problem = cells.problem
    solids = {solid.name: solid for solid in problem.solids}
    for name in region.solids:
        if name not in solids:
            raise InputError(f"there is no solid '{name}'. {suggestion(name, solids)}")
        material = solids[name].material
        if not material.transparent:
            raise InputError(
                f"solid '{name}' is of {material.name}, which is opaque. Only air flows; name a solid of air."
            )
        if not all(0.7 < each / MATERIALS["air"].conductivity[0] < 1.5 for each in material.conductivity):
            yield f"Flow '{region.name}': '{name}' does not conduct like air, but gets air's density and viscosity."
    own = cells.of_solids(region.solids)
    if not own.any():
        raise InputError("later solids cover all of its air. List its air before them.")
    still = own & (cells.neighbour != NONE) & (cells.transparent & ~own)[cells.neighbour]
    if still.any():
        name = problem.solids[cells.owner[cells.neighbour[still][0]]].name
        yield f"Flow '{region.name}' meets '{name}', which is transparent but taken as a wall. If it is air, add it."
    passage = passage_of(cells, region)
    inlets = [index for index in openings(cells, region) if problem.boundaries[index].air != Opening()]
    for place, index in enumerate(inlets):
        if passage.pockets_at(INLET + place) - passage.pockets_at(OUTLET):
            raise InputError(
                f"air from inlet '{problem.boundaries[index].name}' has no way out. "
                'Add a boundary with opening = "outlet", or move the solids that block it.'
            )
        if any(index in openings(cells, other) for other in problem.regions if other != region):
            raise InputError(f"inlet '{problem.boundaries[index].name}' also feeds another flow. Give each its own.")
    if not inlets and not region.buoyancy:
        raise InputError('nothing moves its air. Add a boundary with opening = "inlet", or buoyancy = true.')
