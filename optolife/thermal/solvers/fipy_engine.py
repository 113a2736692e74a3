"""The cell-centred scheme again, assembled and solved with FiPy's mesh, terms and solver.

It shares only the view factors and the choice of boundary for each face with the default engine, whose residual and
energy checks then judge its answer.
"""

import warnings
from typing import Any

import fipy
import numpy as np
from fipy.solvers.scipy import LinearPCGSolver
from fipy.solvers.scipy.preconditioners.scipyPreconditioner import ScipyPreconditioner
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from optolife.arrays import Floats, Ints
from optolife.errors import ConvergenceError
from optolife.thermal.load import Load
from optolife.thermal.mesh.cells import NONE, Faces
from optolife.thermal.numerics.anderson import Anderson
from optolife.thermal.numerics.multigrid import Multigrid, Operator
from optolife.thermal.numerics.pairs import Pairs
from optolife.thermal.schemes.cell_centred import CellCentred
from optolife.thermal.solvers.heat_balance import HeatBalance
from optolife.thermal.solvers.newton import BalanceSolution, convergence_ratio
from optolife.thermal.terms.surface_areas import STEFAN_BOLTZMANN

_MAX_SWEEPS = 80
_MEMORY = 8


def solve_with_fipy(balance: HeatBalance, load: Load, start: Floats, tolerance: float) -> BalanceSolution:
    """Sweep with lagged coefficients, accelerated by Anderson mixing, until the balance's own checks pass."""
    model = _Model(balance, load)
    guess = model.first_guess(start)
    mixer = Anderson(_MEMORY)
    for sweep in range(1, _MAX_SWEEPS + 1):
        swept = model.sweep(guess)
        temperature = balance.held.applied_to(model.at_nodes(swept), load)
        state = BalanceSolution(temperature, balance.budget(temperature, load), sweep)
        if convergence_ratio(balance, state, load, tolerance)[0] <= 1:
            return state
        guess = np.clip(mixer.step(guess, swept - guess), swept / 2, swept * 2)
    raise ConvergenceError(f"FiPy's sweeps did not converge in {_MAX_SWEEPS} steps. Use the default solver.")


class _Preconditioner(ScipyPreconditioner):
    """FiPy's unpreconditioned CG stalls on these conductivity contrasts."""

    cycle: Operator | None = None

    def _applyToMatrix(self, matrix: Any) -> tuple[LinearOperator, Any]:
        self.cycle = self.cycle or Multigrid(Pairs.of(sparse.csr_array(matrix)))
        return LinearOperator(matrix.shape, self.cycle, dtype=float), matrix


class _Model:
    """The unknowns are the temperatures of FiPy's cells, then of its faces' two sides, which are arrays' two rows."""

    def __init__(self, balance: HeatBalance, load: Load) -> None:
        assert isinstance(balance.network, CellCentred)
        self.network, self.enclosure, self.load = balance.network, balance.enclosure, load
        self.cells = cells = balance.network.cells
        self.mesh = mesh = fipy.Grid3D(*(np.diff(planes) for planes in cells.layout.planes))
        self.volume, self.area = np.asarray(mesh.cellVolumes), np.asarray(mesh._faceAreas)
        #: Our number for each of FiPy's cells, which include the outside.
        self.own_cell = cells.number.ravel(order="F")
        self.beside = np.ma.filled(mesh.faceCellIDs, 0)
        self.cell = np.where(np.ma.getmaskarray(mesh.faceCellIDs), NONE, self.own_cell[self.beside])
        axis = np.abs(np.asarray(mesh.faceNormals)).argmax(axis=0)
        offset = (
            np.asarray(mesh.faceCenters)[axis, np.arange(len(axis))] - np.asarray(mesh.cellCenters)[axis, self.beside]
        )
        self.side, self.reach = 2 * axis + (offset > 0), np.where(self.cell == NONE, 1, np.abs(offset))
        self.conductivity = np.where(self.cell == NONE, 0, cells.conductivity[axis, self.cell])
        self.boundary = self._on_faces(cells.exposed, cells.exposed_boundary)
        joints, across_joints = cells.joints
        #: Half of the resistance of each face's contact, in K/W.
        self.half_contact = np.append(0.5 / across_joints, 0)[self._on_faces(joints, np.arange(len(joints)))]
        self.patch = np.full(len(self.area), NONE)
        if self.enclosure:
            self.patch = self._on_faces(self.enclosure.walls, self.enclosure.wall_patch)
        self.rise = fipy.CellVariable(mesh=mesh, value=0.0)
        self.solver = LinearPCGSolver(tolerance=1e-6, criterion="initial", iterations=200, precon=_Preconditioner())

    def first_guess(self, at_nodes: Floats) -> Floats:
        in_cells = np.where(self.own_cell == NONE, self.load.reference, at_nodes[self.own_cell])
        weight = self.conductivity / self.reach + 1e-300
        on_faces = np.average(in_cells[self.beside], axis=0, weights=weight)
        return np.concatenate([in_cells, on_faces, on_faces])

    def at_nodes(self, unknowns: Floats) -> Floats:
        in_cells, on_sides = self._split(unknowns)
        temperature = np.empty(self.network.size)
        temperature[self.own_cell[self.own_cell != NONE]] = in_cells[self.own_cell != NONE]
        node = np.where(self.cell == NONE, NONE, self.network.far_node[self.side, self.cell])
        temperature[node[node >= self.cells.count]] = on_sides[node >= self.cells.count]
        return temperature

    def sweep(self, unknowns: Floats) -> Floats:
        """Eliminate the faces' temperatures, and let FiPy solve for the cells'."""
        in_cells, on_sides = self._split(unknowns)
        half = self.conductivity * self._mean_factor(in_cells[self.beside], on_sides) * self.area / self.reach
        half /= 1 + half * self.half_contact
        loss, gain = self._surface_terms(on_sides[0], half.sum(axis=0))
        total = half.sum(axis=0) + loss + 1e-300

        def per_volume(face_term: Floats, own: Floats) -> Any:
            summed = np.bincount(self.beside.ravel(), (half * face_term / total).ravel(), len(own))
            return fipy.CellVariable(mesh=self.mesh, value=(summed + own) / self.volume)

        # With no surface term this is the harmonic mean of the two sides' conductivities.
        across = fipy.FaceVariable(mesh=self.mesh, value=half.prod(axis=0) / total * self.reach.sum(axis=0) / self.area)
        outside = self.own_cell == NONE
        source = per_volume(gain, np.where(outside, 0, self.cells.spread(self.load.powers)[self.own_cell]))
        equation = -fipy.DiffusionTerm(across) + fipy.ImplicitSourceTerm(per_volume(loss, 1.0 * outside)) == source
        self.rise.value = in_cells - self.load.reference
        with warnings.catch_warnings():
            # FiPy only warns when it stops short; the caller's checks decide.
            warnings.simplefilter("ignore")
            equation.solve(var=self.rise, solver=self.solver)
        rise = np.asarray(self.rise.value)
        middle = ((half * rise[self.beside]).sum(axis=0) + gain) / total
        sides = middle + half * self.half_contact * (rise[self.beside] - middle)
        return self.load.reference + np.append(rise, sides)

    def _split(self, unknowns: Floats) -> tuple[Floats, Floats]:
        return unknowns[: len(self.own_cell)], unknowns[len(self.own_cell) :].reshape(2, -1)

    def _on_faces(self, faces: Faces, values: Ints) -> Ints:
        table = np.full((6, self.cells.count), NONE)
        table[faces.side, faces.cell] = values
        return np.where(self.cell == NONE, NONE, table[self.side, self.cell]).max(axis=0)

    def _mean_factor(self, in_cells: Floats, on_faces: Floats) -> Floats:
        """Each law's mean between a cell's temperature and its face's."""
        factor = np.ones_like(in_cells)
        for index, law in enumerate(self.cells.laws):
            if law:
                step = on_faces - in_cells
                secant = (law.potential(on_faces) - law.potential(in_cells)) / np.where(step == 0, 1, step)
                mean = np.where(np.abs(step) > 1e-2, secant, law.factor(in_cells + step / 2))
                factor = np.where(self.cells.law[self.cell] == index, mean, factor)
        return factor

    def _surface_terms(self, temperature: Floats, conducting: Floats) -> tuple[Floats, Floats]:
        """Each face gives off loss × rise − gain, in W."""
        reference, area = self.load.reference, self.area
        conditions = [(b.h, b.emissivity, b.flux, b.temperature is not None) for b in self.cells.problem.boundaries]
        h, emissivity, flux, held = np.array([*conditions, (0, 0, 0, 0)], dtype=float)[self.boundary].T
        sink = self.load.sinks[self.boundary]
        emissivity = emissivity * ~self.cells.transparent[self.cell.max(axis=0)]
        emitted, arriving = STEFAN_BOLTZMANN * temperature**4, STEFAN_BOLTZMANN * sink**4
        enclosure = self.enclosure
        if enclosure:
            wall = self.patch != NONE
            of_walls = np.bincount(self.patch[wall], (area * emitted)[wall], enclosure.count) / enclosure.area
            of_openings = STEFAN_BOLTZMANN * self.load.sinks[enclosure.boundary] ** 4
            irradiation = enclosure.irradiation(np.where(enclosure.boundary == NONE, of_walls, of_openings))
            emissivity = np.where(wall, enclosure.emissivity[self.patch], emissivity)
            arriving = np.where(wall, irradiation[self.patch], arriving)
        film, slope = h * area + 1e12 * held * conducting, emissivity * area * 4 * emitted / temperature
        radiated = emissivity * area * (emitted - arriving)
        return film + slope, film * (sink - reference) + flux * area + slope * (temperature - reference) - radiated
