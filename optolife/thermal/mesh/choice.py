"""Which kind of mesh serves a problem best."""

import math
from collections.abc import Sequence
from typing import Protocol

from optolife.arrays import Floats
from optolife.geometries.shapes.layout import planes_of
from optolife.geometries.shapes.solids import Solid
from optolife.thermal.mesh.cells import Cells
from optolife.thermal.mesh.grading import SizeLimit, TensorMesh
from optolife.thermal.problem import Problem

#: A tensor grid is the faster until the solids' faces alone cut space into this many blocks.
MOST_TENSOR_BLOCKS = 80_000


class Mesh(Protocol):
    @property
    def cell_count(self) -> int: ...

    @property
    def solve_bytes(self) -> float:
        """The memory that a solve on it will take, apart from radiation's."""

    def cells(self, problem: Problem) -> Cells: ...

    def first_mesh(self, solids: Sequence[Solid], limits: Sequence[SizeLimit] = ()) -> "Mesh":
        """Fine enough for a first solve to show where its error lies."""

    def graded_like(self, other: "Mesh") -> "Mesh | None":
        """With cells about as wide as another mesh's are in the same places, if that can be done."""

    def refined(self, errors: Sequence[Floats], gain: float) -> "Mesh":
        """With the `errors` along each axis, as a discretisation gives them, smaller by the factor `gain`."""


def suits_tensor_grid(problem: Problem) -> bool:
    planes, _ = planes_of(problem.solids, [boundary.within for boundary in problem.boundaries if boundary.within])
    is_boxes = not any(solid.shape or solid.cut for solid in problem.solids)
    return is_boxes and math.prod(len(each) - 1 for each in planes) <= MOST_TENSOR_BLOCKS


def coarsest_mesh(problem: Problem, needs_tensor_grid: bool = False) -> Mesh:
    """It follows the solids and the boundaries' boxes, and no more."""
    followed = [boundary.within for boundary in problem.boundaries if boundary.within]
    if needs_tensor_grid or problem.regions or suits_tensor_grid(problem):
        return TensorMesh.of(problem, followed)
    # It needs Numba, which is slow to import.
    from optolife.thermal.mesh.polyhedral.blocks import Blocks
    from optolife.thermal.mesh.polyhedral.mesh import PolyhedralMesh

    return PolyhedralMesh(Blocks.of(problem.solids, followed))
