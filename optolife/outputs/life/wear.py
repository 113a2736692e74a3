"""Solder fatigue, and the tests that stand for a mission, as JSON and as tables of text."""

from collections.abc import Iterator, Sequence

from optolife.outputs.common.documents import Document, value_and_error
from optolife.outputs.common.text import printable, significant, temperature_scale
from optolife.reliability.lasers.wearout import HOURS_PER_YEAR
from optolife.studies.life.qualification import Equivalence
from optolife.studies.life.results import MissionResult
from optolife.studies.life.solder import JointLife

FATIGUE_NOTE = (
    "A solder joint's life is good to a factor of two at best, which is a factor of eight in the share that fails. "
    "Its height and its part's expansion are assumed unless the case gives them."
)
TESTS_NOTE = (
    "A test's equivalent is good to a factor of two at best. It says what passing shows, not that a module will pass."
)
_SHOWN = 8


def joint_entry(life: JointLife, hours: float) -> Document:
    joint, used = life.joint, life.used_life.value
    return {
        "quantity": life.part.rate.quantity,
        "swing_K": life.swing,
        "board_swing_K": life.board_swing,
        **value_and_error("used_life", "used_life_error", life.used_life),
        "median_life_h": hours / used,
        "failed_ppm": life.failed_ppm,
        "reach_mm": joint.reach * 1e3,
        "height_mm": joint.height * 1e3,
        "expansion_ppm": joint.expansion * 1e6,
        "has_leads": bool(joint.lead_stiffness),
        "by_cycle": life.by_cycle,
    }


def equivalence_entries(result: MissionResult) -> Document:
    cycling, damp = result.mission.cycling, result.mission.damp
    entry: Document = {"cycling_test": None, "damp_test": None}
    if cycling and result.cycling:
        test = cycling.test
        entry["cycling_test"] = {
            "low_K": test.low,
            "high_K": test.high,
            "dwell_h": test.dwell,
            "period_h": test.period,
            "law": cycling.law,
            "cycles": result.cycling.passed,
            "needed_cycles": result.cycling.needed,
            "needed_cycles_by_engelmaier": result.cycling.by_fatigue,
            "field_h": result.cycling.field_hours,
            "part": result.cycling.part,
        }
    if damp and result.damp_heat:
        entry["damp_test"] = {
            "temperature_K": damp.test.temperature,
            "humidity": damp.test.humidity,
            "test_h": result.damp_heat.passed,
            "needed_h": result.damp_heat.needed,
            "field_h": result.damp_heat.field_hours,
            "part": result.damp_heat.part,
        }
    return entry


def joint_tables(results: Sequence[MissionResult], across: int) -> Iterator[tuple[str, list[list[str]]]]:
    """The parts that are among the worst in any variant, so that one that a change harms is seen beside the others."""
    names = dict.fromkeys(name for each in results for name in list(each.joints)[:_SHOWN])
    for first in range(0, len(results) if names else 0, across):
        chosen = results[first : first + across]
        rows = [["", *(text for own in chosen for text in (f"{printable(own.design.name)}\nswing K", "ppm"))]]
        for name in names:
            lives = [own.joints.get(name) for own in chosen]
            cells = [(f"{own.swing:.1f}", _ppm(own.failed_ppm)) if own else ("", "") for own in lives]
            rows.append([name, *(text for pair in cells for text in pair)])
        yield "Solder joints that fail over the mission", rows


def _ppm(value: float) -> str:
    return significant(value, 2) if value >= 0.01 else "<0.01"


def equivalence_tables(results: Sequence[MissionResult], kelvin: bool) -> Iterator[tuple[str, list[list[str]]]]:
    unit, zero = temperature_scale(kelvin)
    tables: dict[str, list[list[str]]] = {}

    def add(title: str, amount: str, name: str, worth: Equivalence) -> None:
        ratios = sorted({1.0, worth.needed / (worth.by_fatigue or worth.needed or 1)})
        years = "any"
        if worth.field_hours:
            years = " to ".join(significant(worth.field_hours * ratio / HOURS_PER_YEAR, 2) for ratio in ratios)
        cells = {
            "": name,
            f"the mission\nin {amount}": significant(worth.needed, 2),
            "set by": worth.part,
            "the mission by\nEngelmaier": significant(worth.by_fatigue, 2) if worth.by_fatigue else "",
            f"the test's\n{amount}": f"{worth.passed:,g}",
            "which are,\nin years": years,
        }
        shown = {key: text for key, text in cells.items() if amount == "cycles" or "Engelmaier" not in key}
        tables.setdefault(title, [list(shown)]).append(list(shown.values()))

    for result in results:
        cycling, damp = result.mission.cycling, result.mission.damp
        if cycling and result.cycling:
            test = cycling.test
            ends = f"{test.low - zero:.5g} to {test.high - zero:.5g} {unit}"
            title = f"Cycling from {ends}, with dwells of {60 * test.dwell:.3g} min ({cycling.law})"
            add(title, "cycles", result.design.name, result.cycling)
        if damp and result.damp_heat:
            title = f"Damp heat at {damp.test.temperature - zero:.5g} {unit} and {100 * damp.test.humidity:g} % (Peck)"
            add(title, "hours", result.design.name, result.damp_heat)
    yield from tables.items()
