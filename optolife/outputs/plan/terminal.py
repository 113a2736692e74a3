"""What `plan` prints."""

from typing import TYPE_CHECKING

from rich.console import Console

from optolife.outputs.common.console import plain, print_table, print_unsolved
from optolife.outputs.common.documents import Document
from optolife.outputs.common.text import significant, temperature_scale
from optolife.outputs.plan.json import METHODS, swift_document
from optolife.studies.plan import SamplePlan, SwiftPlan

if TYPE_CHECKING:
    from optolife.studies.plan_mission import MissionPlan


def print_swift(console: Console, plan: SwiftPlan, kelvin: bool = False) -> None:
    found = swift_document(plan)
    unit, zero = temperature_scale(kelvin)

    def at(condition: Document) -> str:
        return f"{condition['temperature_K'] - zero:.5g} {unit}, {condition['current_mA']:g} mA"

    spans = []
    for regime in found["regimes"]:
        end = f" up to {regime['up_to_mA']:g} mA" if regime["up_to_mA"] else ""
        spans.append(f"{regime['exponent']:.3g}{end}")
    console.print(plain(f"Use: {at(found['use'])}. Activation energy: {plan.activation_energy:g} eV.", "bold"))
    console.print(plain(f"Current exponent: {', then '.join(spans)} ({plan.source})."))
    names = [f"{method} (in use)" if method == plan.method else method for method in METHODS]
    rows = [
        [f"{name}: {at(found[name])}", *(significant(found[name][f"{method}_acceleration"], 4) for method in METHODS)]
        for name in ("traditional", "swift")
    ]
    print_table(console, "Acceleration over use", ["", *names], rows)
    rows = [
        [f"{hours['traditional_h']:,}", *(f"{hours[f'{method}_h']:,.1f}" for method in METHODS)]
        for hours in found["hours"]
    ]
    print_table(console, "Swift hours that equal a traditional test", ["traditional h", *names], rows)
    grid: dict[str, list[str]] = {}
    for factor in found["factors"]:
        regime = ", overstress" if factor["overstress"] else ""
        grid.setdefault(f"{factor['current_mA']:g} mA{regime}", []).append(significant(factor["acceleration"]))
    temperatures = dict.fromkeys(f"{factor['temperature_K'] - zero:.5g} {unit}" for factor in found["factors"])
    print_table(
        console, f"Acceleration, {plan.method}", ["", *temperatures], [[name, *row] for name, row in grid.items()]
    )
    console.print()
    console.print(
        plain("piecewise follows each regime over its own span of current, and is the cautious figure.", "dim")
    )
    console.print(plain("single applies the test's exponent all the way from use, as Huang et al. do.", "dim"))


def print_samples(console: Console, plan: SamplePlan, kelvin: bool = False) -> None:
    goal = f"a rate under {plan.fit:g} FIT" if plan.fit else f"that under {100 * (plan.ltpd or 0):g} % fail"
    title = f"To show {goal} with {100 * plan.confidence:g} % confidence, at an acceleration of {plan.acceleration:.4g}"
    rows = [
        [str(failures), f"{size:,}", f"{hours:,.1f}" if hours else "the whole test"]
        for failures, size, hours in plan.rows
    ]
    print_table(console, title, ["failures allowed", "units", "test hours"], rows)
    basis = (
        "Chi-square, for a constant rate: it says nothing of wear-out." if plan.fit else "Binomial, for a large lot."
    )
    console.print(plain(basis, "dim"))


def print_mission(console: Console, plan: "MissionPlan", kelvin: bool = False) -> None:
    from optolife.outputs.life.wear import TESTS_NOTE, equivalence_tables

    console.print(plain(plan.case.title, "bold"))
    for title, (headings, *rows) in equivalence_tables(plan.results, kelvin):
        print_table(console, title, headings, rows)
    console.print()
    print_unsolved(console, plan.unsolved)
    console.print(plain(f"{TESTS_NOTE} `optolife plan samples --ltpd` gives the number of modules.", "dim"))
