"""What each contact carries, and how many kelvin depend on it."""

from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from optolife.arrays import Floats
from optolife.geometries.modules.packages import is_inside_package
from optolife.thermal.mesh.cells import sum_by
from optolife.thermal.solution import JointEffect
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution, SolvedGrid
from optolife.thermal.solvers.newton import linear_response

#: Each costs a rough solve. For the others, the step across the joint stands for its effect, which is no larger.
_MOST_FOLLOWED, _LEAST_STEP_K = 24, 0.02


@threadpool_limits.wrap(limits=1)
def joint_effects(coarser: SolvedGrid, finer: SolvedGrid) -> dict[str, JointEffect]:
    """Of every contact that has a face, but those inside packages. The one that matters most is first."""
    cells = finer.grid.cells
    contacts, faces = cells.problem.all_contacts, cells.joints[0]
    if not len(faces):
        return {}
    areas = sum_by(cells.contact[faces.index], cells.area(faces), len(contacts))
    conductances = sum_by(cells.contact[faces.index], cells.joints[1], len(contacts))
    heats, steps = _heats_and_steps(*finer)
    listed = [at for at in np.argsort(-steps).tolist() if areas[at] and not is_inside_package(contacts[at])]
    effects = {}
    for rank, index in enumerate(listed):
        contact, step = contacts[index], float(steps[index])
        effect = JointEffect(
            impedance=float(areas[index] / conductances[index]),
            area=float(areas[index]),
            heat=float(heats[index]),
            step=step,
            rise=step,
            solid=None,
            assumed=contact.assumed,
        )
        if rank < _MOST_FOLLOWED and step > _LEAST_STEP_K:
            share, solid = _most_affected(*coarser, index)
            effect = replace(effect, rise=share * step, solid=solid)
        effects[contact.name] = effect
    return dict(sorted(effects.items(), key=lambda each: -each[1].rise))


def _heats_and_steps(grid: Discretisation, solved: GridSolution) -> tuple[Floats, Floats]:
    """The heat that crosses each contact, and the step in temperature that it meets there on average."""
    heats, products = [], []
    for network, state in ((grid.upper, solved.upper), (grid.lower, solved.lower)):
        links, contact = network.contact_links()
        crossing = np.abs(links.conductance * links.drops(state.temperature))
        heats.append(sum_by(contact, crossing, len(grid.cells.problem.all_contacts)))
        products.append(network.contact_products(state.temperature, state.temperature))
    heat = np.mean(heats, axis=0)
    return heat, np.mean(products, axis=0) / heat.clip(1e-200)


def _most_affected(grid: Discretisation, solved: GridSolution, index: int) -> tuple[float, str]:
    """The solid that a contact's resistance warms most, and by what share of the step across it."""
    network, temperature, solids = grid.upper, solved.upper.temperature, grid.cells.problem.solids
    links, contact = network.contact_links()
    own = replace(links, conductance=links.conductance * (contact == index))
    # Raising the logarithm of a resistance by one holds back, to first order, all the heat that crosses it.
    held_back = own.losses()(temperature)
    rises = grid.cells.solid_means(
        network.cell_means(linear_response(grid.upper_balance, temperature, held_back, 0.01)[0])
    )
    heat = np.abs(own.conductance * own.drops(temperature))
    step = heat @ np.abs(own.drops(temperature)) / max(heat.sum(), 1e-200)
    matters = np.array([bool(solid.limit) for solid in solids]) | (solved.load.powers > 0)
    if not matters.any():
        matters = grid.cells.solid_volume > 0
    worst = int(np.where(matters, np.abs(rises), -1).argmax())
    return float(rises[worst] / max(step, 1e-200)), solids[worst].name
