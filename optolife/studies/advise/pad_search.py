"""The search for the best few pads: screen by the adjoint, estimate on a coarse grid, then solve the best in draft."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from optolife.errors import OptolifeError
from optolife.geometries.modules.pad_sites import KnownSites, PadRules, PadSite, PadSiteFinder
from optolife.inputs.case.loading import Case, unsplit_solids
from optolife.inputs.case.variants import merged
from optolife.studies.advise.risk import UNCHANGED, Risk, Shifts, shifts_between, steady_risk
from optolife.studies.advise.sensitivity import coupled_sensitivity
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.rating import solve_in
from optolife.studies.run.results import Result
from optolife.studies.side_by_side import Report, is_small, side_by_side
from optolife.thermal.post.pad_effect import TemperatureChange, first_order_gain, pad_links, temperature_change

_SOURCES, _ESTIMATED, _ESTIMATED_PER_FACE, _SOLVED, _MOST_PASSES = 14, 60, 8, 3, 2
#: The other pads on a face are estimated only if one of its first few gains this share of what the best does.
_SCOUTS_PER_FACE, _WORTH_SCOUTING, _FOR_SCREENING = 2, 0.25, 3e-3
#: A pad is not solved if its estimate gains less than this share of what the best one's does.
_HOPELESS = 0.5
#: While searching, this many kelvin over a limit weigh as much as a factor e in the failure rate.
_KELVIN_PER_FACTOR, _SOFTNESS_K = 20.0, 2.0
#: Of two pads that do equally well, the smaller wins; and one that does next to nothing is not added.
_PRICE_OF_VOLUME, _LEAST_GAIN = 0.005, 0.003


class Score(NamedTuple):
    """Lower is better. Tuples compare as the ranking does; `smooth` also credits coming nearer to a limit."""

    over: int
    log_fit: float
    smooth: float

    @classmethod
    def of(cls, fit: float, margins: list[float], volume: float) -> "Score":
        log_fit = math.log(max(fit, 1e-200)) + _PRICE_OF_VOLUME * math.log1p(volume * 1e9)
        excess = _SOFTNESS_K * np.logaddexp(0, -np.array(margins) / _SOFTNESS_K).sum()
        return cls(sum(margin < 0 for margin in margins), log_fit, log_fit + excess / _KELVIN_PER_FACTOR)


@dataclass(frozen=True)
class PadSet:
    """Some pads, solved in draft."""

    sites: tuple[PadSite, ...]
    score: Score = field(compare=False)

    @property
    def volume(self) -> float:
        return sum(site.volume for site in self.sites)

    @property
    def places(self) -> list[tuple[str, str | None]]:
        return sorted(map(_face_of, self.sites))


@dataclass
class PadSearch:
    case: Case
    variant: str
    environment: str
    rules: PadRules
    report: Callable[[str], None]
    #: That of the design as given, over its mission; without one, each plan's own steady rate is lowered.
    over_mission: Risk | None = None
    #: Every plan that was solved.
    tried: list[PadSet] = field(default_factory=list)
    screened: int = 0
    _without_pads: Result | None = None
    _known_sites: KnownSites = field(default_factory=dict)
    #: The solve of the best plan of the last step, from which the next is likely to start.
    _leading: dict[frozenset[PadSite], tuple[CoupledModel, Result, Score]] = field(default_factory=dict)

    def best_plans(self, count: int, volume: float) -> list[PadSet]:
        """The best with each number of pads up to `count`, and the best in other places with the most."""
        current: tuple[PadSite, ...] = ()
        for left in range(count, 0, -1):
            room = volume - sum(site.volume for site in current)
            # An early pad leaves some of the volume to the later ones, if it can.
            grown = self._grown(current, room * 2 / (left + 1))
            if not grown and left > 1 and room < math.inf:
                grown = self._grown(current, room)
            if not grown:
                break
            current = min(grown, key=lambda plan: plan.score.smooth).sites
        current = self._improved(current, volume)
        ranked = sorted(self.tried, key=lambda plan: plan.score)
        best = [next(plan for plan in ranked if len(plan.sites) == size) for size in range(len(current), 0, -1)]
        others = [plan for plan in ranked if len(plan.sites) == len(current) and plan.places != best[0].places]
        return best + others[:1]

    def _improved(self, sites: tuple[PadSite, ...], volume: float) -> tuple[PadSite, ...]:
        """Each pad was chosen without the later ones, so choose each again, until all have kept their places."""
        unsettled = len(sites) - 1
        for _ in range(_MOST_PASSES * len(sites)):
            if unsettled <= 0:
                break
            others, score = sites[1:], next(plan.score for plan in self.tried if {*plan.sites} == {*sites})
            with suppress(OptolifeError):
                self._grown(others, volume - sum(site.volume for site in others))
            rivals = [plan for plan in self.tried if len(plan.sites) == len(sites) and {*others} < {*plan.sites}]
            best = min(rivals, key=lambda plan: plan.score.smooth)
            if best.score.smooth < score.smooth - _LEAST_GAIN:
                sites, unsettled = (*others, *({*best.sites} - {*others})), len(sites) - 1
            else:
                sites, unsettled = (*others, sites[0]), unsettled - 1
        return sites

    def tables_with(self, sites: tuple[PadSite, ...]) -> dict[str, Any]:
        return merged(self.case.tables[self.variant], {"pads": self.pad_tables(sites)} if sites else {})

    def pad_tables(self, sites: tuple[PadSite, ...]) -> dict[str, dict[str, Any]]:
        """As a case writes them."""
        design = next(design for design in self.case.designs if design.name == self.variant)
        taken = {solid.name for solid in design.problem.solids} if design.problem else set()
        tables: dict[str, dict[str, Any]] = {}
        for pad in (site.pad for site in sites):
            names = (f"{pad.part}_pad{number or ''}" for number in (0, *range(2, 999)))
            name = next(name for name in names if not {name, f"{name}_boss"} & {*taken, *tables})
            lengths = {"at": pad.at, "size": pad.size, "margin": pad.margin, "thickness": pad.thickness}
            tables[name] = {
                "from": pad.part,
                "to": pad.to,
                "face": pad.face,
                **{key: np.round(np.multiply(value, 1e3), 6).tolist() for key, value in lengths.items() if value},
                **({"wrap": True} if pad.wrap else {}),
                "material": pad.material.name,
            }
            if pad.contact_resistance is not None:
                tables[name]["contact_resistance"] = f"{pad.contact_resistance * 1e4:.12g} K·cm²/W"
        return tables

    def _solved(
        self, sites: tuple[PadSite, ...], like: CoupledModel | None = None
    ) -> tuple[CoupledModel, Result, Score]:
        design = self.case.design_from(self.variant, self.tables_with(sites))
        model = CoupledModel(design, "draft", "pyamg", lambda _: None).uncached()
        assert model.solver
        model.solver.grids.loosen(like.solver.grids if like and like.solver else None)
        result = solve_in(model, design, design.environment(self.environment))
        self._without_pads = self._without_pads or result
        risk, shifts = self._risk(result)
        margins = [margin.value for margin in result.margins.values()]
        return model, result, Score.of(risk.fit(shifts), margins, sum(site.volume for site in sites))

    def _risk(self, result: Result) -> tuple[Risk, Shifts]:
        if self.over_mission and self._without_pads:
            return self.over_mission, shifts_between(self._without_pads, result)
        return steady_risk(result), UNCHANGED

    def _grown(self, sites: tuple[PadSite, ...], room: float) -> list[PadSet]:
        """The plans with one more pad that do better than `sites` alone."""
        self.report(f"looking for pad {len(sites) + 1}")
        like = next((model for model, _, _ in self._leading.values()), None)
        model, result, before = self._leading.get(frozenset(sites)) or self._solved(sites, like)
        better: list[PadSet] = []
        listed = _shortlist(self._estimates(model, result, sites, room, before), before)

        def attempt(site: PadSite, report: Report) -> tuple[CoupledModel, Result, Score] | None:
            report(f"trying pad {len(sites) + 1} on {site.pad.part}")
            # A pad can upset a cooler or close off a boundary; such a pad is no proposal.
            with suppress(OptolifeError):
                return self._solved((*sites, site), model)
            return None

        listed = [site for site in listed if not any({*plan.sites} == {*sites, site} for plan in self.tried)]
        attempts = side_by_side(attempt, listed, self.report, "draft", is_small(result.thermal))
        for site, solved in zip(listed, attempts, strict=True):
            if not solved:
                continue
            _, _, score = solved
            if score.over < before.over or score.smooth < before.smooth - _LEAST_GAIN:
                if all(score.smooth < plan.score.smooth for plan in better):
                    self._leading = {frozenset((*sites, site)): solved}
                better.append(PadSet((*sites, site), score))
        self.tried += better
        return better

    @threadpool_limits.wrap(limits=1)
    def _estimates(
        self, model: CoupledModel, result: Result, sites: tuple[PadSite, ...], room: float, before: Score
    ) -> dict[PadSite, Score]:
        assert model.solver
        assert result.thermal
        risk, shifts = self._risk(result)
        fit = risk.fit(shifts)
        means, probes, _ = risk.slopes(shifts)
        for solid, margin in _limited(result):
            means[solid] += fit * (1 - math.tanh(margin / _SOFTNESS_K / 2)) / 2 / _KELVIN_PER_FACTOR
        adjoint, reached = coupled_sensitivity(model, result, means, probes, _FOR_SCREENING), result.thermal.solids
        grid, solved = model.solver.grids.finest

        solids = unsplit_solids(self.tables_with(sites), self.case.path.parent)
        unusable = {*self.rules.targets, *self.rules.avoid}
        sources = [s for s in solids if s.name in reached and not (s.material.transparent or s.fills_gaps)]
        sources = [solid for solid in sources if solid.name not in unusable]
        sources.sort(key=lambda s: -adjoint.power[s.name] * (reached[s.name].peak.value - solved.load.reference))
        finder = PadSiteFinder(solids, self.rules, self._known_sites)
        found = [site for source in sources[:_SOURCES] for site in finder.on(source) if site.volume <= room]
        self.screened += len(found)
        links = {site: pad_links(grid, site.stack, site.axis) for site in found}
        gains = {site: first_order_gain(links[site], solved, adjoint.influence) for site in found}
        promising = list(_few_per_face(sorted((s for s in found if gains[s] > 0), key=lambda s: -gains[s])))
        used = sum(site.volume for site in sites)

        def estimate(site: PadSite) -> Score:
            return _score_after(result, risk, shifts, temperature_change(links[site], grid, solved), used + site.volume)

        with ThreadPoolExecutor(2) as cores:
            scouts = list(_few_per_face(promising[:_ESTIMATED], _SCOUTS_PER_FACE))
            scores = dict(zip(scouts, cores.map(estimate, scouts), strict=True))
            best = min(scores.values(), key=lambda score: score.smooth, default=before)
            hopeful = {
                _face_of(site)
                for site, score in scores.items()
                if score.over < before.over
                or before.smooth - score.smooth >= _WORTH_SCOUTING * (before.smooth - best.smooth)
            }
            rest = [site for site in promising[:_ESTIMATED] if site not in scores and _face_of(site) in hopeful]
            return scores | dict(zip(rest, cores.map(estimate, rest), strict=True))


def _face_of(site: PadSite) -> tuple[str, str | None]:
    return site.pad.part, site.pad.face


def _few_per_face(sites: list[PadSite], most: int = _ESTIMATED_PER_FACE) -> Iterator[PadSite]:
    seen: list[object] = []
    for site in sites:
        seen.append(_face_of(site))
        if seen.count(seen[-1]) <= most:
            yield site


def _shortlist(estimates: dict[PadSite, Score], before: Score) -> list[PadSite]:
    """The best on each of a few faces, the runner-up overall, and the one that clears the most limits."""
    smooth = sorted(estimates, key=lambda site: estimates[site].smooth)
    clearing = sorted(estimates, key=estimates.__getitem__)
    gains = {site: before.smooth - estimates[site].smooth for site in smooth}
    faces = [site for site in list(_few_per_face(smooth, 1))[:_SOLVED] if gains[site] >= _HOPELESS * gains[smooth[0]]]
    return list(dict.fromkeys([*smooth[:2], *faces, *clearing[:1]]))


def _limited(result: Result) -> list[tuple[str, float]]:
    """Each margin, with the solid that it follows."""
    on = {f"laser {lane.name}": lane.solid for lane in result.design.lasers}
    return [(solid, margin.value) for name, margin in result.margins.items() if (solid := on.get(name, name))]


def _score_after(result: Result, risk: Risk, shifts: Shifts, change: TemperatureChange, volume: float) -> Score:
    problem = result.design.problem
    assert problem
    means, peaks = (
        dict(zip((s.name for s in problem.solids), each, strict=True)) for each in (change.means, change.peaks)
    )
    probes = dict(zip((probe.name for probe in problem.probes), change.probes, strict=True))
    after = Shifts(
        {name: own + shifts.means.get(name, 0) for name, own in means.items()},
        {name: own + shifts.probes.get(name, 0) for name, own in probes.items()},
    )
    margins = [margin - peaks[solid] for solid, margin in _limited(result)]
    return Score.of(risk.fit(after), margins, volume)
