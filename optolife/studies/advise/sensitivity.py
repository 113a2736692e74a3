"""How a module's failure rate responds to every power, conductivity, contact and film coefficient."""

from dataclasses import dataclass, field

import numpy as np

from optolife.arrays import Floats
from optolife.geometries.modules.packages import is_inside_package
from optolife.studies.advise.risk import Risk, Weights, steady_risk
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.results import Result
from optolife.thermal.fields.field import Field
from optolife.thermal.post.adjoint import Sensitivity, sensitivity

_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Sensitivities:
    """The slopes of the module's failure rate.

    All but `power` and `gain` are in FIT per unit of the value's logarithm: divide by 100 for FIT per 1 %.

    Attributes:
        fit: The rate about which they are taken, in FIT.
        power: For each solid, in FIT per watt.
        conductivity: For each solid's conductivity, along x, y and z.
        material: The same for each material.
        contact_resistance: For each contact.
        h: For each boundary's film coefficient.
        gain: For each cell of `grid`, the FIT saved per m³ that gains 1 W/(m·K).
    """

    fit: float
    power: dict[str, float]
    conductivity: dict[str, tuple[float, ...]]
    material: dict[str, tuple[float, ...]]
    contact_resistance: dict[str, float]
    h: dict[str, float]
    gain: Floats = field(repr=False)
    grid: Field = field(repr=False)


def fit_sensitivities(model: CoupledModel, result: Result, risk: Risk | None = None) -> Sensitivities:
    """About the model's last solve, which gave `result`. By default they are those of its own rate."""
    problem = result.design.problem
    assert problem
    assert result.thermal
    risk = risk or steady_risk(result)
    means, probes, watts = risk.slopes()
    found = coupled_sensitivity(model, result, means, probes, _TOLERANCE)
    power = {name: own + watts[name] for name, own in found.power.items()}
    by_material: dict[str, Floats] = {}
    for solid in problem.solids:
        if solid.name in found.conductivity and not solid.material.name.endswith(" package"):
            by_material[solid.material.name] = by_material.get(solid.material.name, 0) + found.conductivity[solid.name]
    slopes = found.contact_resistance
    listed = [own for own in problem.all_contacts if own.required or (slopes[own.name] and not is_inside_package(own))]
    return Sensitivities(
        risk.fit(),
        power,
        {name: tuple(along.tolist()) for name, along in found.conductivity.items()},
        {name: tuple(along.tolist()) for name, along in by_material.items()},
        {contact.name: slopes[contact.name] for contact in listed},
        found.film,
        found.gain,
        result.thermal.field,
    )


def coupled_sensitivity(
    model: CoupledModel, result: Result, means: Weights, probes: Weights, tolerance: float
) -> Sensitivity:
    """Lasers and coolers change their heat as the field changes, which takes a second solve to count."""
    assert model.solver
    grid, solved = model.solver.grids.finest
    found = sensitivity(grid, solved, means, probes, tolerance)
    ports = model.devices.ports
    if not ports:
        return found
    operation, response = result.state.operation, model.reduced.response
    unheated = model.reduced.without_heat(operation.temperatures, operation.heat)
    step = 0.01

    def heat(shift: Floats) -> Floats:
        return model.devices.settle(result.state.ambient, unheated + shift, response).heat

    per_kelvin = np.array([(heat(shift) - heat(-shift)) / (2 * step) for shift in step * np.eye(len(ports))])
    fed_back = per_kelvin @ [found.power[name] for name in ports]
    coupled = means | {name: means[name] + weight for name, weight in zip(ports, fed_back, strict=True)}
    return sensitivity(grid, solved, coupled, probes, tolerance)
