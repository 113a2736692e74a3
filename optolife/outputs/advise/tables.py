"""The advice as text, for the terminal and the report."""

from collections.abc import Iterator

from optolife.outputs.common.text import significant, with_relative_error
from optolife.studies.advise.results import Advice, Proposal
from optolife.studies.advise.sensitivity import Sensitivities
from optolife.studies.life.results import CAUSES

_SHOWN = 10
Rows = list[list[str]]


def ranking_rows(advice: Advice) -> Rows:
    rows = [["", "pads", "pad mm³", "brought\nunder", "still\nover", "MTBF h", "× as given"]]
    rows.append(["as given", "", "", "", str(len(advice.over_limit)), with_relative_error(advice.baseline.mtbf), "1"])
    for each in advice.proposals:
        counts = len(each.brought_under), len(each.still_over)
        figures = with_relative_error(each.mtbf), significant(each.mtbf_ratio) if each.mtbf_ratio else "–"
        rows.append([each.variant, str(len(each.pads)), significant(each.volume * 1e9), *map(str, counts), *figures])
    return rows


def mission_rows(advice: Advice) -> Rows:
    """Headings, and the share that fails by each cause; nothing without a mission."""
    missions = {"as given": advice.over_mission} | {each.variant: each.over_mission for each in advice.proposals}
    rows = [
        [name, with_relative_error(own.failed_ppm), *(significant(ppm) if ppm else "" for ppm in own.causes.values())]
        for name, own in missions.items()
        if own
    ]
    return [["", "any cause", *CAUSES], *rows] if rows else []


def pad_lines(proposal: Proposal) -> Iterator[str]:
    """What to build, in words."""
    for site in proposal.sites:
        pad, box = site.pad, site.stack[0].box
        across = [axis for axis in range(3) if axis != site.axis]
        size = " × ".join(f"{box.size[axis] * 1e3:.4g}" for axis in across)
        thickness = pad.thickness or box.size[site.axis]
        text = f"{size} mm of {pad.material.name}, {thickness * 1e3:.3g} mm thick, on the {pad.face} face of {pad.part}"
        if pad.at:
            text += " from " + ", ".join(f"{'xyz'[axis]} = {box.at[axis] * 1e3:.4g}" for axis in across)
        if pad.wrap:
            text += ", pressed down around it"
        boss = f"under a {site.stack[1].box.size[site.axis] * 1e3:.3g} mm boss in" if site.stack[1:] else "reaching"
        yield f"{text}, {boss} {pad.to}"


def sensitivity_rows(advice: Advice, most: int = _SHOWN) -> Rows:
    """The largest, each as the change in FIT from 1 % more."""
    found, thermal = advice.of_goal, advice.baseline.thermal
    assert thermal
    changes = [
        (f"power of {name}", per_watt * power / 100, significant(per_watt))
        for name, per_watt in found.power.items()
        if (power := thermal.solids[name].power)
    ]
    changes += [(title, value / 100, "") for title, value in _conductances(advice, found)]
    changes.sort(key=lambda change: -abs(change[1]))
    rows = [
        [title, f"{100 * fit / (found.fit or 1):+z.2f}", significant(fit), watt] for title, fit, watt in changes[:most]
    ]
    return [["1 % more", "% of FIT", "FIT", "FIT per W"], *rows]


def _conductances(advice: Advice, found: Sensitivities) -> Iterator[tuple[str, float]]:
    problem = advice.baseline.design.problem
    assert problem
    layered = {solid.material.name for solid in problem.solids if len(set(solid.material.conductivity)) > 1}
    for name, along in found.material.items():
        if name in layered:
            yield from ((f"conductivity of {name}, {axis}", value) for axis, value in zip("xyz", along, strict=True))
        else:
            yield f"conductivity of {name}", sum(along)
    yield from ((f"resistance of {name}", value) for name, value in found.contact_resistance.items())
    yield from ((f"h of {name}", value) for name, value in found.h.items())
