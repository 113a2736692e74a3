"""How a weighted sum of temperatures responds to every power, conductivity, contact and film: one adjoint solve."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from optolife.arrays import Floats
from optolife.thermal.mesh.cells import sum_by
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution
from optolife.thermal.solvers.heat_balance import HeatBalance
from optolife.thermal.solvers.newton import BalanceSolution, adjoint_response
from optolife.thermal.terms.boundaries import StatedFilms


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """Derivatives of the sum: by a solid's watts, and by the logarithm of everything else."""

    power: dict[str, float]
    #: Along x, y and z.
    conductivity: dict[str, Floats]
    contact_resistance: dict[str, float]
    film: dict[str, float]
    #: For each cell of the field, the fall in the sum per m³ that gains 1 W/(m·K): ∇T·∇λ.
    gain: Floats
    #: λ at the nodes of the cell-centred scheme: the rise in the sum per watt put in there.
    influence: Floats


@threadpool_limits.wrap(limits=1)
def sensitivity(
    grid: Discretisation,
    solved: GridSolution,
    means: Mapping[str, float],
    probes: Mapping[str, float],
    tolerance: float = 1e-5,
) -> Sensitivity:
    """Of Σ weight × temperature, over the named solids' means and the named probes."""
    cells, problem = grid.cells, grid.cells.problem
    spread = cells.spread(np.array([means.get(solid.name, 0.0) for solid in problem.solids]))
    at_probes = grid.probe_weights(solved, probes)

    def in_scheme(balance: HeatBalance, state: BalanceSolution, at_points: Floats) -> list[Floats]:
        network, temperature = balance.network, state.temperature
        influence = adjoint_response(balance, temperature, network.lump(spread) + at_points, tolerance)
        return [
            influence,
            cells.solid_means(network.cell_means(influence)),
            network.flow_products(temperature, influence),
            network.contact_products(temperature, influence),
            -balance.of_kind(StatedFilms)[0].products(temperature, solved.load, influence),
        ]

    with ThreadPoolExecutor(2) as cores:
        upper, lower = cores.map(
            in_scheme, (grid.upper_balance, grid.lower_balance), (solved.upper, solved.lower), at_probes
        )
    power, products, contacts, films = ((one + other) / 2 for one, other in zip(upper[1:], lower[1:], strict=True))
    by_solid = -np.array([sum_by(cells.owner, along, len(problem.solids)) for along in products]).T
    factor = cells.law_factors(solved.cell_temperature)
    present = [(index, solid.name) for index, solid in enumerate(problem.solids) if cells.solid_volume[index]]
    return Sensitivity(
        {name: float(power[index]) for index, name in present},
        {name: by_solid[index] for index, name in present},
        {contact.name: float(value) for contact, value in zip(problem.all_contacts, contacts, strict=True)},
        {each.name: float(value) for each, value in zip(problem.boundaries, films, strict=True) if each.h},
        (products / cells.conductivity).sum(axis=0) / (factor * cells.volume),
        upper[0],
    )
