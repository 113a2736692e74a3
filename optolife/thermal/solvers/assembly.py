"""The discretisation that suits a mesh."""

from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.mesh.grading import TensorMesh
from optolife.thermal.problem import Problem
from optolife.thermal.solvers.discretisation import Discretisation
from optolife.thermal.solvers.tensor_discretisation import TensorDiscretisation


def discretise(problem: Problem, mesh: Mesh, patch_budget: int) -> Discretisation:
    if isinstance(mesh, TensorMesh):
        return TensorDiscretisation(problem, mesh, patch_budget)
    if any(solid.board for solid in problem.solids):
        from optolife.thermal.solvers.board_discretisation import BoardDiscretisation

        return BoardDiscretisation(problem, mesh, patch_budget)
    from optolife.thermal.solvers.polyhedral_discretisation import PolyhedralDiscretisation

    return PolyhedralDiscretisation(problem, mesh, patch_budget)
