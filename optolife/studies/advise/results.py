"""What `advise` returns."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from optolife.errors import shortened
from optolife.geometries.modules.pad_sites import PadSite
from optolife.inputs.case.design import BASELINE
from optolife.inputs.case.loading import Case
from optolife.inputs.case.schema.studies import AdviceTable
from optolife.studies.advise.sensitivity import Sensitivities
from optolife.studies.common import StudyResults
from optolife.studies.life.results import MissionResult
from optolife.studies.run.results import Result, Run
from optolife.studies.unsolved import Unsolved
from optolife.thermal.solution import Estimate


@dataclass(frozen=True)
class Proposal:
    """Some pads, confirmed by a full solve in every environment.

    Attributes:
        variant: Its name in the advised case, such as `advice_1`.
        pads: Each pad's keys, as a case writes them.
        volume: That of the pads without their bosses, in m³.
        mtbf: In hours, in the environment that the advice is for.
        mtbf_ratio: That MTBF over the given design's.
        over_mission: Its result over the mission, if the case has one.
        gain: How many times fewer modules fail over the mission; or without one, `mtbf_ratio`.
        brought_under: What it brings under its limit.
        still_over: What stays over its limit, in any environment.
        results: Its result in each environment.
        unsolved: The environments in which, like the design as given, it has no solution.
    """

    pads: dict[str, dict[str, Any]]
    sites: tuple[PadSite, ...]
    results: tuple[Result, ...]
    mtbf: Estimate | None
    mtbf_ratio: float | None
    brought_under: list[str]
    still_over: list[str]
    unsolved: tuple[Unsolved, ...] = ()
    over_mission: MissionResult | None = None
    gain: float = 1.0

    @property
    def variant(self) -> str:
        return self.results[0].design.name

    @property
    def volume(self) -> float:
        """Of the pads, without their bosses, in m³."""
        return sum(site.volume for site in self.sites)


@dataclass(frozen=True)
class Advice(StudyResults):
    """What `advise` returns.

    Attributes:
        variant: The variant that was improved.
        environment: The environment in which it was improved.
        sensitivities: What moves the failure rate of the design as given.
        over_mission: The design as given over its mission, if it has one.
        mission_sensitivities: What moves its mean rate over that mission, from every cause.
        proposals: The designs that were found, best first. It is empty if no pad helps.
        run: The full results of the design as given, called `baseline`, and of each proposal.
        screened: How many pads were screened.
        unsolved: What has no solution. It is empty unless this came from a `ConvergenceError`.
    """

    study = "advise"
    has_report = True

    case: Case
    variant: str
    environment: str
    rules: AdviceTable
    sensitivities: Sensitivities
    proposals: tuple[Proposal, ...]
    run: Run
    screened: int
    over_mission: MissionResult | None = None
    mission_sensitivities: Sensitivities | None = None

    @property
    def of_goal(self) -> Sensitivities:
        """The slopes of what the search lowered."""
        return self.mission_sensitivities or self.sensitivities

    def __repr__(self) -> str:
        return f"<Advice for {self.case.name!r}: {len(self.proposals)} proposals>"

    @property
    def unsolved(self) -> tuple[Unsolved, ...]:
        return self.run.unsolved

    @property
    def baseline(self) -> Result:
        return self.run[BASELINE, self.environment]

    @property
    def over_limit(self) -> list[str]:
        """In the design as given, in any environment."""
        return over_limits(tuple(each for each in self.run.results if each.design.name == BASELINE))

    @cached_property
    def warnings(self) -> list[str]:
        notes = []
        if not self.proposals and any(unsolved.variant != BASELINE for unsolved in self.unsolved):
            notes.append("No pad could be confirmed, as those that were tried have no solution.")
        elif not self.proposals:
            notes.append(
                f"No pad was found that helps, of {self.screened} that fit. "
                "Allow other faces, targets or a thinner pad, or go by the sensitivities."
            )
        elif self.proposals[0].still_over:
            best = self.proposals[0]
            notes.append(f"Even {best.variant} leaves over a limit: {shortened(best.still_over)}.")
        for one, other in zip(self.proposals, self.proposals[1:], strict=False):
            first, second = (plan.over_mission.failed_ppm if plan.over_mission else plan.mtbf for plan in (one, other))
            close = first and second and abs(first.value - second.value) < math.hypot(first.error, second.error)
            if close and len(one.still_over) == len(other.still_over):
                notes.append(f"{one.variant} and {other.variant} differ by less than their grid errors.")
        if not self.over_mission and any(lane.wearout for lane in self.baseline.design.lasers):
            notes.append("The FIT that is lowered here leaves out the lasers' wear-out. Add a mission to count it.")
        known = {*self.run.warnings, *self.baseline.warnings}
        of_mission = [text for text in (self.over_mission.warnings if self.over_mission else ()) if text not in known]
        return [*notes, *self.run.warnings, *of_mission]


def over_limits(results: tuple[Result, ...]) -> list[str]:
    return list(dict.fromkeys(name for each in results for name, margin in each.margins.items() if margin.value < 0))
