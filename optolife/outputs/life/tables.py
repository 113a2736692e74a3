"""A mission's results as tables of text, for the terminal and the report."""

from collections.abc import Callable, Iterator

from optolife.outputs.common.documents import Document
from optolife.outputs.common.text import printable, significant, temperature_scale, with_error, with_relative_error
from optolife.outputs.life.json import life_document, quantile_name
from optolife.outputs.life.wear import FATIGUE_NOTE, TESTS_NOTE, equivalence_tables, joint_tables
from optolife.outputs.run.handbook import HANDBOOK_NOTE
from optolife.studies.life.curves import worst_lanes
from optolife.studies.life.results import CONFIDENCE, Life
from optolife.thermal.solution import Estimate

Row = tuple[str, Callable[[Document], str]]
#: The first row holds the headings, which may run over two lines.
Cells = list[list[str]]
_BOUNDS = f"  {100 * CONFIDENCE:g} % bounds from the fit"


def bin_tables(life: Life, kelvin: bool) -> Iterator[tuple[str, Cells]]:
    for result, variant in zip(life.results, life_document(life)["results"], strict=True):
        for entry, worst in worst_lanes(result).items():
            name = worst.lane.name
            lane = "" if name == entry else f", the hottest lane of {entry}"
            yield (
                f"{variant['variant']}: laser {name}{lane}",
                _bins(variant["lasers"][name]["bins"], *temperature_scale(kelvin)),
            )
        for name, cooler in variant["coolers"].items():
            yield f"{variant['variant']}: cooler {name}", _cooler(cooler["bins"], *temperature_scale(kelvin))


def total_tables(life: Life, kelvin: bool, across: int) -> Iterator[tuple[str, Cells]]:
    """With at most `across` lasers or variants side by side."""
    variants = life_document(life)["results"]
    lasers = {
        f"{printable(variant['variant'])}\n{printable(worst.lane.name)}": variant | variant["lasers"][worst.lane.name]
        for result, variant in zip(life.results, variants, strict=True)
        for worst in worst_lanes(result).values()
        if worst.ageing
    }
    modules = {printable(variant["variant"]): variant | variant["module"] for variant in variants}
    for title, rows, columns in (
        ("Each laser", _laser_rows(life, *temperature_scale(kelvin)), lasers),
        ("Whole module", _module_rows(life), modules),
    ):
        for cells in _side_by_side(rows, columns, across):
            yield f"{title} over the mission", cells
    yield from joint_tables(life.results, across)
    yield from equivalence_tables(life.results, kelvin)


def life_notes(life: Life) -> Iterator[str]:
    if any(result.survival.lasers for result in life.results):
        yield "Peak rates are at the end of the mission, in the hottest bin."
    if any(result.joints for result in life.results):
        yield FATIGUE_NOTE
    if any(result.cycling or result.damp_heat for result in life.results):
        yield TESTS_NOTE
    designs = (result.design for result in life.results)
    rated = (design.prediction.handbook_quality for design in designs if any(part.by_quality for part in design.parts))
    if qualities := " or ".join(dict.fromkeys(rated)):
        yield f"The handbook's rates have {qualities} quality factors. {HANDBOOK_NOTE}"


def _number(key: str, error_key: str = "", digits: int = 4) -> Callable[[Document], str]:
    def show(entry: Document) -> str:
        if entry[key] is None:
            return ""
        return (
            with_relative_error(Estimate(entry[key], entry[error_key]))
            if entry.get(error_key)
            else significant(entry[key], digits)
        )

    return show


def _cause(key: str) -> Callable[[Document], str]:
    return lambda entry: significant(entry[key]) if entry[key] else ""


def _between(key: str) -> Callable[[Document], str]:
    ends = key.format("lower"), key.format("upper")
    return lambda entry: " to ".join(significant(entry[end], 2) for end in ends if entry.get(end) is not None)


def _temperature(key: str, zero: float, error_key: str = "") -> Callable[[Document], str]:
    return lambda entry: "" if entry[key] is None else with_error(Estimate(entry[key], entry.get(error_key, 0)), zero)


def _life(index: int) -> Callable[[Document], str]:
    return lambda entry: _number("life_h", digits=3)(entry["quantiles"][index]) if entry["quantiles"] else ""


def _by_bin(columns: list[Row], bins: list[Document]) -> Cells:
    columns = [(title, show) for title, show in columns if any(map(show, bins))]
    return [[title for title, _ in columns], *([show(each) for _, show in columns] for each in bins)]


def _bins(bins: list[Document], unit: str, zero: float) -> Cells:
    median = next((index for index, each in enumerate(bins[0]["quantiles"]) if each["fraction_failed"] == 0.5), 0)
    columns: list[Row] = [
        (f"ambient\n{unit}", _temperature("ambient_K", zero)),
        ("hours", _number("time_h", digits=5)),
        (f"substrate\n{unit}", _temperature("substrate_K", zero)),
        (f"junction\n{unit}", _temperature("junction_K", zero, "error_K")),
        (f"shortcut\n{unit}", _temperature("shortcut_junction_K", zero)),
        ("mA", _number("current_mA", digits=3)),
        ("median\nlife h", _life(median)),
        ("share of\nwear", lambda each: "" if each["damage_share"] is None else f"{each['damage_share']:.1%}"),
    ]
    return _by_bin(columns, bins)


def _cooler(bins: list[Document], unit: str, zero: float) -> Cells:
    columns: list[Row] = [
        (f"ambient\n{unit}", _temperature("ambient_K", zero)),
        (f"held at\n{unit}", _temperature("controlled_K", zero)),
        (f"hot side\n{unit}", _temperature("hot_side_K", zero)),
        ("current\nA", _number("current_A", digits=3)),
        ("pumped\nW", _number("pumped_W", digits=3)),
        ("electrical\nW", _number("power_W", digits=3)),
        ("", lambda each: "SATURATED" if each["saturated"] else ""),
    ]
    return _by_bin(columns, bins)


def _lives(life: Life, what: str) -> list[Row]:
    def bounds(index: int) -> Callable[[Document], str]:
        return lambda entry: _between("{}_h")(entry["quantiles"][index])

    return [
        row
        for index, share in enumerate(life.quantiles)
        for row in ((f"{quantile_name(share)} {what}, h", _life(index)), (_BOUNDS, bounds(index)))
    ]


def _laser_rows(life: Life, unit: str, zero: float) -> list[Row]:
    return [
        ("wears out, ppm", _number("wearout_ppm", "wearout_error_ppm")),
        (_BOUNDS, _between("wearout_{}_ppm")),
        ("fails at random, ppm", _number("random_ppm")),
        ("upper bound at the peak rate, ppm", lambda entry: significant(min(entry["ppm_at_peak_rate"], 1e6), 4)),
        ("peak wear-out rate, FIT", _number("peak_wearout_fit", "peak_wearout_error_fit")),
        (_BOUNDS, _between("peak_wearout_{}_fit")),
        ("  by the proportional-rise shortcut", _number("shortcut_peak_wearout_fit")),
        ("random rate, FIT", _number("random_fit")),
        ("equals hours in the hottest bin", _number("equivalent_h")),
        ("equals years at the reference", _number("at_reference_years")),
        (f"  reference substrate, {unit}", _temperature("reference_temperature_K", zero)),
        *_lives(life, "wear-out life"),
        ("limit on peak plus random, FIT", _number("max_fit")),
        ("  highest current, mA", _number("max_current_mA")),
        ("  highest optical power, mW", _number("max_optical_power_mW")),
        (f"  hottest bin, all bins shifted, {unit}", _temperature("max_ambient_K", zero)),
        (f"  highest steady ambient, {unit}", _temperature("max_steady_ambient_K", zero)),
    ]


def _module_rows(life: Life) -> list[Row]:
    return [
        ("mission, h", _number("mission_h", digits=6)),
        ("fails from any cause, ppm", _number("failed_ppm", "failed_error_ppm")),
        (_BOUNDS, _between("failed_{}_ppm")),
        ("  at random", _cause("random_ppm")),
        ("  by laser wear-out", _cause("laser_wearout_ppm")),
        ("  by solder fatigue", _cause("solder_fatigue_ppm")),
        ("limited by", lambda entry: entry["limiting_cause"] or ""),
        ("  most of all", lambda entry: entry["limiting_part"] or ""),
        ("constant rate, FIT", _number("constant_fit", "error_fit")),
        ("its MTBF, h", _number("mtbf_h", digits=3)),
        ("mean hazard at the end, FIT", _number("end_hazard_fit", digits=3)),
        *_lives(life, "life"),
    ]


def _side_by_side(rows: list[Row], columns: dict[str, Document], across: int) -> Iterator[Cells]:
    titles = list(columns)
    for first in range(0, len(titles), across):
        chosen = titles[first : first + across]
        lines = [[label, *(show(columns[title]) for title in chosen)] for label, show in rows]
        yield [["", *chosen], *(line for line in lines if any(line[1:]))]
