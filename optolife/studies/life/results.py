"""What `life` returns. Temperatures are in kelvin, currents in amperes, rates in FIT and times in hours."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from optolife.errors import suggestion
from optolife.inputs.case.build.lasers import Lane
from optolife.inputs.case.build.missions import Mission
from optolife.inputs.case.design import Design
from optolife.inputs.case.loading import Case
from optolife.inputs.units import ZERO_CELSIUS
from optolife.reliability import Survival, mtbf
from optolife.reliability.lasers.junction import OperatingPoint
from optolife.reliability.lasers.wearout import Ageing
from optolife.reliability.rates.part_rate import FIT_HOURS
from optolife.studies.common import NotebookDisplay, StudyResults, pooled_warnings
from optolife.studies.coupling.model import CoupledState, ReducedField
from optolife.studies.life.derating import Limits
from optolife.studies.life.qualification import Equivalence
from optolife.studies.life.solder import Fatigue, JointLife
from optolife.studies.unsolved import Unsolved
from optolife.thermal.solution import Estimate
from optolife.thermal.solvers.grid_error import Accuracy

CONFIDENCE = 0.9
CAUSES = ("random failures", "laser wear-out", "solder fatigue")


def _central_interval(values: list[float]) -> tuple[float, float] | None:
    if not values:
        return None
    low, high = np.quantile(values, [0.5 - CONFIDENCE / 2, 0.5 + CONFIDENCE / 2], method="nearest").tolist()
    return low, high


@dataclass(frozen=True)
class LaserLife:
    """One laser over the mission. Its wear-out figures are None if it has no wear-out model.

    Attributes:
        points: Its operating point in each of the mission's bins.
        wearout_ppm: The share that wears out during the mission, in parts per million.
        peak_fit: The wear-out hazard at the end of the mission in the harshest bin, in FIT.
        random_fit: Its random rate in FIT, averaged over the bins.
        highest_fit: Its highest wear-out rate plus its highest random one, which is what a FIT limit applies to.
        ppm_at_peak_rate: An upper bound on all its failures: `highest_fit`, held for the whole mission.
        hours_at_reference: The mission as hours with the substrate at the mission's reference temperature.
        limits: With a FIT limit, the highest `drive` (A or W), `current` (A), `ambient` and `steady_ambient` (K) that
            keep within it.
    """

    lane: Lane
    points: tuple[OperatingPoint, ...]
    junction_errors: tuple[float, ...]
    ageing: Ageing | None
    #: The same if the field were hotter by its grid error.
    hotter_ageing: Ageing | None
    #: With a proportional rise in place of the thermal resistance; empty if the laser has none.
    shortcut_points: tuple[OperatingPoint, ...]
    shortcut_ageing: Ageing | None
    hours_at_reference: float | None
    limits: Limits | None
    #: The ageing under each of the models that a fitted wear-out's data allows.
    alternatives: tuple[Ageing, ...] = field(default=(), repr=False)
    random_fit: Estimate = field(default=Estimate(0.0, 0.0), kw_only=True)
    highest_random_fit: float = field(default=0.0, kw_only=True)

    @property
    def peak_fit(self) -> Estimate | None:
        """The wear-out hazard at the end of the mission, in the harshest bin."""
        if not (self.ageing and self.hotter_ageing):
            return None
        return Estimate(self.ageing.peak_fit, abs(self.hotter_ageing.peak_fit - self.ageing.peak_fit))

    @property
    def wearout_ppm(self) -> Estimate | None:
        """The share that really wears out."""
        if not (self.ageing and self.hotter_ageing):
            return None
        return Estimate(1e6 * self.ageing.failed, 1e6 * abs(self.hotter_ageing.failed - self.ageing.failed))

    def bounds(self, figure: Callable[[Ageing], float]) -> tuple[float, float] | None:
        """The two-sided bounds of a figure, at CONFIDENCE, from the uncertainty of a fitted wear-out model."""
        return _central_interval([figure(aged) for aged in self.alternatives])

    @property
    def highest_fit(self) -> float:
        """Its highest wear-out rate plus its random one: what a FIT limit applies to."""
        return self.highest_random_fit + (self.ageing.highest_fit if self.ageing else 0)

    @property
    def ppm_at_peak_rate(self) -> float | None:
        """An upper bound on all its failures: the peak and random rates, held for the whole mission."""
        aged = self.ageing
        return self.highest_fit * sum(aged.hours) / 1e3 if aged else None


@dataclass(frozen=True)
class MissionResult:
    """One variant over its mission.

    Attributes:
        lasers: Each laser's life, by name.
        parts: Each part's rate in FIT, averaged over the bins.
        constant_fit: The parts' rates and the lasers' random rates together, in FIT.
        survival: The whole module's survival against time.
        failed_ppm: The share of modules that fail during the mission from any cause, in parts per million.
        failed_ppm_bounds: Its 90 % bounds from the uncertainty of fitted wear-out models; None without one.
        causes: That share by the cause that comes first: `"random failures"`, `"laser wear-out"` or `"solder fatigue"`.
        limited_by: The largest cause, and the part or laser that adds most to it; None if nothing fails.
        joints: The life of each assessed part's solder joints, the likeliest to fail first.
        cycling: The mission's cycles as those of its cycling test; None without cycles.
        damp_heat: Its damp as hours of its damp-heat test; None without a humidity.
        missed: A sentence for each limit or requirement that is not met in some bin.
    """

    design: Design
    mission: Mission
    #: The whole design in each bin.
    states: tuple[CoupledState, ...]
    lasers: dict[str, LaserLife]
    parts: dict[str, Estimate]
    max_fit: float | None
    reduced: ReducedField
    fatigue: Fatigue | None = None
    cycling: Equivalence | None = None
    damp_heat: Equivalence | None = None
    of_rates: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<MissionResult {self.design.name!r}: failed_ppm={self.failed_ppm}, missed={self.missed}>"

    @property
    def constant_fit(self) -> Estimate:
        """The parts' rates and the lasers' random rates."""
        rates = [(1, rate) for rate in self.parts.values()]
        rates += [(life.lane.quantity, life.random_fit) for life in self.lasers.values()]
        return Estimate(sum(count * own.value for count, own in rates), sum(count * own.error for count, own in rates))

    @property
    def joints(self) -> dict[str, JointLife]:
        return self.fatigue.joints if self.fatigue else {}

    @cached_property
    def survival(self) -> Survival:
        wearing = tuple((life.ageing, life.lane.quantity) for life in self.lasers.values() if life.ageing)
        return Survival(
            self.constant_fit.value, wearing, self.fatigue.ageing(self.mission.hours) if self.fatigue else ()
        )

    @property
    def causes(self) -> dict[str, float]:
        shares = self.survival.failed_by_cause(self.mission.hours)[1:, -1]
        return dict(zip(CAUSES, (1e6 * shares).tolist(), strict=True))

    @cached_property
    def mean_fits(self) -> dict[str, dict[str, float]]:
        """By cause, and then by part or laser: the mean hazard over the mission, in FIT."""
        per_hour = FIT_HOURS / self.mission.hours
        random = {name: fit.value for name, fit in self.parts.items()}
        worn: dict[str, float] = {}
        for life in self.lasers.values():
            lane, aged, name = life.lane, life.ageing, f"laser {life.lane.entry}"
            hazard = float(aged.distribution.cumulative_hazard(aged.age)) if aged else 0
            random[name] = random.get(name, 0) + lane.quantity * life.random_fit.value
            worn[name] = worn.get(name, 0) + lane.quantity * hazard * per_hour
        cracked = {name: life.hazard * per_hour for name, life in self.joints.items()}
        return dict(zip(CAUSES, (random, worn, cracked), strict=True))

    @property
    def limited_by(self) -> tuple[str, str] | None:
        cause, ppm = max(self.causes.items(), key=lambda each: each[1])
        return (cause, max(self.mean_fits[cause], key=self.mean_fits[cause].__getitem__)) if ppm else None

    @property
    def failed_ppm(self) -> Estimate:
        """The share of modules that fail during the mission, from any cause."""
        hotter = tuple((life.hotter_ageing, life.lane.quantity) for life in self.lasers.values() if life.hotter_ageing)
        joints = self.fatigue.ageing(self.mission.hours, with_error=True) if self.fatigue else ()
        worse = Survival(self.constant_fit.value + self.constant_fit.error, hotter, joints).failed(self.mission.hours)
        failed = self.survival.failed(self.mission.hours)
        return Estimate(1e6 * float(failed), 1e6 * float(abs(worse - failed)))

    @cached_property
    def failed_ppm_bounds(self) -> tuple[float, float] | None:
        """From the uncertainty of the fitted wear-out models alone, which are taken to err together."""
        wearing = [(life.alternatives, life.ageing, life.lane.quantity) for life in self.lasers.values() if life.ageing]
        usual, hours = self.survival, self.mission.hours
        modules = (
            replace(usual, lasers=tuple((others[draw] if others else aged, count) for others, aged, count in wearing))
            for draw in range(max((len(others) for others, _, _ in wearing), default=0))
        )
        return _central_interval([1e6 * float(module.failed(hours)) for module in modules])

    @property
    def used_states(self) -> list[CoupledState]:
        return [state for state, share in zip(self.states, self.mission.shares, strict=True) if share]

    @property
    def missed(self) -> list[str]:
        """The case's limits and requirements that this variant does not meet, in any bin."""
        missed = [
            f"laser {name} reaches {life.highest_fit:.4g} FIT, over the limit of {self.max_fit:g}"
            for name, life in self.lasers.items()
            if self.max_fit and life.highest_fit > self.max_fit
        ]
        margins = [state.margins(self.design) for state in self.used_states]
        for name in margins[0]:
            least = min(in_bin[name].value for in_bin in margins)
            if least < 0:
                missed.append(f"{name} is {-least:.1f} K over its limit")
        saturated = {n: None for s in self.used_states for n, point in s.operation.coolers.items() if point.saturated}
        missed += [f"cooler {name} does not hold its set point" for name in saturated]
        required, hours = self.design.required_mtbf, mtbf(self.constant_fit.value)
        if required and hours < required:
            missed.append(f"the MTBF of {hours:,.0f} h is below the required {required:,.0f} h")
        return missed + self.design.lacks_rates

    @property
    def warnings(self) -> list[str]:
        by_bin = {
            f"at {state.ambient - ZERO_CELSIUS:g} °C": list(dict.fromkeys(state.warnings)) for state in self.states
        }
        of_limits = [text for life in self.lasers.values() if life.limits for text in life.limits.warnings]
        turned = [
            f"Laser '{name}': its hazard is falling at the end of the mission, so its limits and upper bound use "
            f"{life.ageing.highest_fit:.4g} FIT from earlier on, not its peak rate of {life.ageing.peak_fit:.4g}."
            for name, life in self.lasers.items()
            if life.ageing and life.ageing.highest_fit > 1.001 * life.ageing.peak_fit
        ]
        of_wear = [text for wear in (self.fatigue, self.cycling, self.damp_heat) if wear for text in wear.warnings]
        said = [*self.design.warnings, *pooled_warnings(by_bin), *self.of_rates, *turned, *of_limits, *of_wear]
        return list(dict.fromkeys(said))


@dataclass(frozen=True)
class Life(StudyResults, NotebookDisplay):
    """What `life` returns: every variant over its mission. Look one up with `life["baseline"]`.

    Attributes:
        case: The case that was solved.
        quantiles: The shares failed for which lives are reported.
        results: A result for each variant.
        unsolved: Those that have no solution. It is empty unless this came from a `ConvergenceError`.
        warnings: Every reservation, once each.
    """

    study = "life"
    has_report = True

    case: Case
    accuracy: Accuracy
    quantiles: tuple[float, ...]
    results: tuple[MissionResult, ...]
    unsolved: tuple[Unsolved, ...] = ()

    def __repr__(self) -> str:
        names = [each.design.name for each in self.results] + [f"{each.label} {each.outcome}" for each in self.unsolved]
        return f"<Life of {self.case.name!r}: {', '.join(names)}>"

    def __getitem__(self, variant: str) -> MissionResult:
        found = {result.design.name: result for result in self.results}
        for each in self.unsolved:
            if variant == each.variant:
                raise KeyError(f"{variant} has no solution: {each.message}")
        if variant not in found:
            raise KeyError(f"no such variant. {suggestion(variant, found)}")
        return found[variant]

    @property
    def warnings(self) -> list[str]:
        return pooled_warnings({result.design.name: result.warnings for result in self.results})
