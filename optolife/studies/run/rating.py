"""One design solved in one environment, with each part rated at its temperature."""

from statistics import fmean

from optolife.inputs.case.build.parts import Part, Place
from optolife.inputs.case.design import Design, Environment
from optolife.inputs.messages import naming
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.results import PartResult, Result
from optolife.thermal.solution import Estimate, Solution


def solve_in(model: CoupledModel, design: Design, environment: Environment, refine: bool = True) -> Result:
    state = model.solve(environment.ambient, refine=refine)
    parts = {part.name: rate_part(part, environment, state.thermal) for part in design.parts}
    return Result(design, environment, state, parts)


def read_at(place: Place, thermal: Solution | None) -> Estimate | None:
    """None for the ambient."""
    if place.probes and thermal:
        points = [thermal.probes[name] for name in place.probes]
        return Estimate(fmean(point.value for point in points), fmean(point.error for point in points))
    return thermal.solids[place.solid].mean if place.solid and thermal else None


def rate_part(part: Part, environment: Environment, thermal: Solution | None) -> PartResult:
    temperature = read_at(part.place, thermal)
    if not temperature:
        stated = part.temperature or environment.ambient
        assert stated, "load_case refuses a part with no temperature"
        temperature = Estimate(stated, 0.0)
    temperature = Estimate(temperature.value + part.rise, temperature.error)
    with naming(f"parts.{part.name}"):
        fit = part.rate.at(temperature.value, environment.pi_e, environment.handbook)
        hotter = part.rate.at(temperature.value + temperature.error, environment.pi_e, environment.handbook)
    return PartResult(part, temperature, Estimate(fit, hotter - fit))
