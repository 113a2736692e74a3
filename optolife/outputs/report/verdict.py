"""Which variant wins and by how much, or why none can be said to."""

from dataclasses import dataclass, replace

from optolife.errors import shortened
from optolife.inputs.case.design import BASELINE, Design
from optolife.outputs.common.text import significant
from optolife.outputs.report.scorecard import Measure, Scorecard, scorecard
from optolife.outputs.report.standings import Standings

_MEASURED_BY = {
    "mission": "the share that fails over the mission",
    "rate": "MTBF in the worst environment",
    "temperature": "the hottest part's temperature",
}


@dataclass(frozen=True)
class Verdict:
    headline: str
    #: Best first, if they are ranked.
    scorecards: list[Scorecard]
    cautions: list[str]
    basis: str = ""
    winner: str | None = None
    #: With a variant unsolved, what can be said of the others.
    of_the_solved: str = ""


def judge(designs: tuple[Design, ...], standings: Standings) -> Verdict:
    """A variant with no solution somewhere is not ranked, and then none is the winner."""
    if not standings.unsolved:
        return _compared(designs, standings, "wins")
    outcomes = {f"{each.variant} {each.outcome}": None for each in standings.unsolved}
    failed = {each.variant for each in standings.unsolved}
    solved = tuple(design for design in designs if design.name not in failed)
    if not solved:
        return Verdict(f"No variant is solved throughout: {shortened(outcomes, 4)}", [], [])
    own = [each for each in standings.environments if each.variant not in failed]
    rest = _compared(solved, replace(standings, environments=own), "leads")
    which = f"Only {solved[0].name} is" if len(solved) == 1 else f"{len(solved)} variants are"
    headline = f"No winner is named: {shortened(outcomes, 4)}"
    return replace(rest, headline=headline, winner=None, of_the_solved=f"{which} solved throughout. {rest.headline}")


def _compared(designs: tuple[Design, ...], standings: Standings, wins: str) -> Verdict:
    with_mission = standings.missions is not None
    rated = all(result.mtbf for result in standings.environments)
    measure: Measure = "mission" if with_mission else "rate" if rated else "temperature"
    groups = standings.by_environment
    shared = [
        name
        for name, results in groups.items()
        if [result.environment for result in results] == [results[0].environment] * len(designs)
    ]
    scorecards = [scorecard(standings, design, measure, shared) for design in designs]
    cautions = [result.handbook_caution for result in standings.environments if result.handbook_caution][:1]
    if not with_mission and any(lane.wearout for design in designs for lane in design.lasers):
        cautions.append("Laser wear-out is not counted here. It needs a mission in every variant, and `optolife life`.")
    elif not with_mission and any(design.mission for design in designs):
        cautions.append("The mission is not counted here. It must be in every variant, and needs `optolife life`.")
    if len(scorecards) == 1:
        return Verdict(_single_headline(scorecards[0], bool(designs[0].unrated)), scorecards, cautions)
    if difference := _unlike_conditions(designs, with_mission, bool(shared)):
        return Verdict(f"The variants differ in {difference}, so they are not ranked", scorecards, cautions)
    if len(shared) < len(groups) and not standings.of_mission:
        cautions.append(
            f"The ranking uses only the environments that all variants share: {', '.join(shared) or 'none'}."
        )

    scorecards.sort(key=lambda card: (sum(check.missed for check in card.ranked), card.score.value))
    best = scorecards[0]
    basis = f"Ranked by limits and requirements missed, then by {_MEASURED_BY[measure]}."
    left = _count(best.misses, "limit or requirement", "limits or requirements")
    for other in scorecards[1:]:
        if reason := _why_too_close(best, other, with_mission):
            still = f"; {best.name} misses {left}" if best.misses else ""
            return Verdict(f"No clear winner: {reason}{still}", scorecards, cautions, basis)
    rival = min(scorecards[1:], key=lambda card: (card.score.value >= best.score.value, card.name != BASELINE))
    lead = _lead(best, rival, measure)
    if rival.score.value < best.score.value:
        headline = f"{best.name} {wins} on limits, despite {lead}"
    else:
        headline = f"{best.name} {wins}: {lead}"
        if rival.misses and not best.misses:
            headline += ", and every limit met"
    if best.misses:
        headline += f", but still misses {left}"
    return Verdict(headline, scorecards, cautions, basis, best.name)


def _unlike_conditions(designs: tuple[Design, ...], over_mission: bool, share_an_environment: bool) -> str:
    """What would make a ranking one of the conditions, and not of the designs."""
    if over_mission and len({design.mission for design in designs}) > 1:
        return "their missions"
    if not (over_mission or share_an_environment):
        return "their environments"
    if len({(design.required_mtbf, design.required_laser_fit) for design in designs}) > 1:
        return "their requirements"
    if len({frozenset(design.unrated) for design in designs}) > 1:
        return "which parts have no rate"
    limited: dict[tuple[str, str], bool] = {}
    for design in designs:
        own = {("solid", solid.name): solid.limit for solid in (design.problem.solids if design.problem else ())}
        for key, limit in (own | {("laser", lane.name): lane.limit for lane in design.lasers}).items():
            if limited.setdefault(key, bool(limit)) != bool(limit):
                return f"whether {key[1]} has a limit"
    return ""


def _why_too_close(best: Scorecard, other: Scorecard, with_wearout: bool) -> str:
    """Why the other might really be as good."""
    at_most = sum(check.missed or check.doubtful for check in best.ranked)
    at_least = sum(check.missed and not check.doubtful for check in other.ranked)
    slack = best.score.error + other.score.error + 1e-9 * best.score.value
    lead = other.score.value - best.score.value
    if at_least == at_most and abs(lead) <= slack:
        return f"{best.name} and {other.name} are level within their grid error"
    if at_least < at_most or (at_least == at_most and lead < 0):
        return f"between {best.name} and {other.name}, a limit is closer than the grid error"
    if not with_wearout and at_least == at_most and best.shortest_laser_life < 0.99 * other.shortest_laser_life:
        return f"{best.name} leads {other.name} only while its faster laser wear-out is not counted"
    return ""


def _lead(best: Scorecard, rival: Scorecard, measure: Measure) -> str:
    pairs = [(mine.value, theirs.value) for mine, theirs in zip(best.scores, rival.scores, strict=True)]
    if measure == "mission":
        mine, theirs = pairs[0]
        return f"{significant(mine)} ppm failing over the mission, against {significant(theirs)} for {rival.name}"
    if measure == "rate":
        return f"{_range([theirs / mine for mine, theirs in pairs])} times the MTBF of {rival.name}"
    cooler = [theirs - mine for mine, theirs in pairs]
    way = f"{_range([-by for by in cooler])} K hotter" if max(cooler) < 0 else f"{_range(cooler)} K cooler"
    return f"a hottest part {way} than that of {rival.name}"


def _single_headline(only: Scorecard, is_bound: bool) -> str:
    if only.mission:
        figure = f"{'Over ' if is_bound else ''}{significant(only.mission.failed_ppm.value)} ppm fail over the mission"
    elif only.worst.mtbf:
        figure = f"The MTBF is {'under ' if is_bound else ''}{significant(only.worst.mtbf.value)} h at worst"
    else:
        figure = f"The hottest part is {only.worst.hottest}"
    if only.misses:
        return f"{figure}, and {_count(only.misses, 'limit or requirement is', 'limits or requirements are')} missed"
    return f"{figure}, and every limit is met" if only.checks else figure


def _range(values: list[float]) -> str:
    return " to ".join(
        dict.fromkeys(significant(end, 2 if 10 <= end < 100 else 3) for end in (min(values), max(values)))
    )


def _count(number: int, one: str, several: str) -> str:
    return f"{number} {one if number == 1 else several}"
