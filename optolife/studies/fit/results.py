"""What `fit` and `rate_bound` return. Temperatures are in kelvin, stresses in amperes or volts, and times in hours."""

from dataclasses import dataclass
from pathlib import Path

from optolife.inputs.aging.degradation import Readings
from optolife.inputs.aging.stresses import StressKind
from optolife.reliability import LifeData, LifeFit
from optolife.reliability.fitting.degradation_paths import DegradationFit, Paths
from optolife.reliability.fitting.life_fit import Bounded
from optolife.studies.common import StudyResults


@dataclass(frozen=True)
class Use:
    """`temperature` is as the user gave it, and `junction` has any self-heating added."""

    temperature: float | None
    junction: float | None
    stress: float | None


@dataclass(frozen=True)
class Degradation:
    readings: Readings
    chosen: DegradationFit
    #: The fit under each path with which the readings identify a life, the chosen one included.
    by_path: dict[str, tuple[Paths, LifeFit]]

    @property
    def paths(self) -> Paths:
        return self.chosen.paths


@dataclass(frozen=True, repr=False)
class Fit(StudyResults):
    """What `fit` returns.

    Attributes:
        model: The fitted life model.
        data: The times that it was fitted to; or, from degradation readings, each unit's estimated life.
        at_junction: Whether the model's temperature is the junction's, and not the oven's.
        lives: By share failed, the hours at the use condition, with their bounds.
        rival_log_likelihood: That of the other distribution on the same data, if it can be fitted.
        understood: How the table's columns and units were read.
        warnings: The reservations about the fit.
    """

    study = "fit"

    path: Path
    inputs: set[Path]
    understood: list[str]
    data: LifeData
    stress_kind: StressKind | None
    at_junction: bool
    model: LifeFit
    confidence: float
    use: Use | None
    lives: dict[float, Bounded]
    degradation: Degradation | None
    rival_log_likelihood: float | None
    warnings: list[str]

    def __repr__(self) -> str:
        return f"<Fit of {self.path.name!r}: {self.model.family}, {self.model.parameters(self.confidence)}>"


@dataclass(frozen=True)
class RateBound(StudyResults):
    """What `rate_bound` returns.

    Attributes:
        fit: The upper bound on the rate, in FIT.
        confidence: Its one-sided confidence.
        units: The number of units on test.
        failures: How many of them failed.
        device_hours: The test's device-hours, carried over to the use condition.
    """

    study = "fit"

    path: Path
    inputs: set[Path]
    understood: list[str]
    stress_kind: StressKind | None
    use: Use
    units: int
    failures: int
    device_hours: float
    confidence: float
    fit: float
    warnings: list[str]
