"""Test plans as JSON and on the terminal."""

from rich.console import Console

from optolife.inputs.conditions import Condition
from optolife.outputs.documents import STAMP, Document
from optolife.outputs.terminal import plain, print_table
from optolife.outputs.text import scale, significant
from optolife.studies.plan import TRADITIONAL_HOURS, Method, SamplePlan, SwiftPlan

_METHODS: tuple[Method, ...] = ("piecewise", "single")


def swift_document(plan: SwiftPlan) -> Document:
    def factors(test: Condition) -> Document:
        current = test.current or 0
        return {
            "temperature_K": test.temperature,
            "current_mA": current * 1e3,
            "overstress": bool(plan.overstress and current > plan.overstress * (1 + 1e-9)),
            "acceleration": plan.acceleration(test),
            **{f"{method}_acceleration": plan.acceleration(test, method) for method in _METHODS},
        }

    usual, swift = plan.traditional, plan.swift
    temperatures = {
        round(each + step, 6) for each in (usual.temperature, swift.temperature) if each for step in (0, 10)
    }
    currents = {
        round(each, 9) for each in (plan.use.current, usual.current, swift.current, *plan.regimes.edges) if each
    }
    edges = [edge * 1e3 for edge in plan.regimes.edges]
    return {
        **STAMP,
        "method": plan.method,
        "activation_energy_eV": plan.activation_energy,
        "regimes_source": plan.source,
        "regimes": [
            {"above_mA": low, "up_to_mA": high, "exponent": exponent}
            for low, high, exponent in zip([None, *edges], [*edges, None], plan.regimes.exponents, strict=True)
        ],
        "overstress_above_mA": plan.overstress and plan.overstress * 1e3,
        **{name: factors(getattr(plan, name)) for name in ("use", "traditional", "swift")},
        "hours": [
            {
                "traditional_h": hours,
                "swift_h": plan.swift_hours(hours),
                **{f"{method}_h": plan.swift_hours(hours, method) for method in _METHODS},
            }
            for hours in TRADITIONAL_HOURS
        ],
        "factors": [
            factors(Condition(temperature, current))
            for current in sorted({*currents, round(1.1 * max(currents), 3)})
            for temperature in sorted(temperatures)
        ],
        "warnings": plan.warnings,
    }


def samples_document(plan: SamplePlan) -> Document:
    return {
        **STAMP,
        "fit": plan.fit,
        "ltpd": plan.ltpd,
        "confidence": plan.confidence,
        "acceleration": plan.acceleration,
        "plans": [dict(zip(("failures", "units", "test_h"), row, strict=True)) for row in plan.rows],
    }


def print_swift(console: Console, plan: SwiftPlan, kelvin: bool = False) -> None:
    found, (unit, zero) = swift_document(plan), scale(kelvin)

    def at(each: Document) -> str:
        return f"{each['temperature_K'] - zero:.5g} {unit}, {each['current_mA']:g} mA"

    spans = [
        f"{each['exponent']:.3g}" + f" up to {each['up_to_mA'] or 0:g} mA" * bool(each["up_to_mA"])
        for each in found["regimes"]
    ]
    console.print(plain(f"Use: {at(found['use'])}. Activation energy: {plan.activation_energy:g} eV.", "bold"))
    console.print(plain(f"Current exponent: {', then '.join(spans)} ({plan.source})."))
    names = [method + " (in use)" * (method == plan.method) for method in _METHODS]
    rows = [
        [f"{name}: {at(found[name])}", *(significant(found[name][f"{method}_acceleration"], 4) for method in _METHODS)]
        for name in ("traditional", "swift")
    ]
    print_table(console, "Acceleration over use", ["", *names], rows)
    rows = [
        [f"{each['traditional_h']:,}", *(f"{each[f'{method}_h']:,.1f}" for method in _METHODS)]
        for each in found["hours"]
    ]
    print_table(console, "Swift hours that equal a traditional test", ["traditional h", *names], rows)
    grid: dict[str, list[str]] = {}
    for each in found["factors"]:
        grid.setdefault(f"{each['current_mA']:g} mA" + ", overstress" * each["overstress"], []).append(
            significant(each["acceleration"])
        )
    temperatures = dict.fromkeys(f"{each['temperature_K'] - zero:.5g} {unit}" for each in found["factors"])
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
