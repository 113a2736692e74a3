"""One variant of a case, ready to be solved."""

from dataclasses import dataclass, field

from optolife.errors import InputError, suggestion
from optolife.inputs.case.build.lasers import Lane, Thermostat
from optolife.inputs.case.build.missions import Mission
from optolife.inputs.case.build.part_rates import Prediction
from optolife.inputs.case.build.parts import Part
from optolife.inputs.case.design_files.findings import DesignFiles
from optolife.thermal.problem import Problem
from optolife.thermal.scenario import Scenario

BASELINE = "baseline"


@dataclass(frozen=True)
class Environment:
    name: str
    ambient: float | None = None
    pi_e: float = 1.0
    handbook: str = "GB"


@dataclass(frozen=True)
class Design:
    """One variant, complete."""

    name: str
    problem: Problem | None
    environments: tuple[Environment, ...]
    parts: tuple[Part, ...]
    lasers: tuple[Lane, ...]
    coolers: tuple[Thermostat, ...]
    mission: Mission | None
    prediction: Prediction
    scenario: Scenario | None
    #: The module's form factor, and its rated case temperatures.
    form: str | None
    case_range: tuple[float, float] | None
    required_mtbf: float | None
    required_laser_fit: float | None
    warnings: tuple[str, ...]
    from_files: DesignFiles
    held_case: float | None = None
    #: The fitted parts that have no rate, with their quantities.
    unrated: dict[str, int] = field(default_factory=dict)

    @property
    def rated_share(self) -> float:
        """The share of the fitted parts that have a rate, or are known to need none."""
        missing = sum(self.unrated.values())
        return 1 - missing / (missing + sum(part.rate.quantity for part in self.parts)) if missing else 1.0

    @property
    def lacks_rates(self) -> list[str]:
        """In words, as a requirement that is missed."""
        count = sum(self.unrated.values())
        if not count:
            return []
        return [f"{count} fitted part{'s have' if count > 1 else ' has'} no rate, so the MTBF is an upper bound"]

    def environment(self, name: str) -> Environment:
        known = {own.name: own for own in self.environments}
        if name not in known:
            raise InputError(f"there is no environment '{name}'. {suggestion(name, known)}")
        return known[name]

    @property
    def label(self) -> str:
        """What to put before a message about this design."""
        return variant_label(self.name)


def variant_label(name: str) -> str:
    return "" if name == BASELINE else f"variant '{name}'"


def mission_environment(name: str, ambient: float, mission: Mission) -> Environment:
    return Environment(name, ambient, mission.pi_e or 1, mission.handbook or "GB")
