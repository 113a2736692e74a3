"""An export in the terminal."""

from rich.console import Console

from optolife.errors import shortened
from optolife.outputs.common.console import plain, print_table
from optolife.outputs.common.text import significant, temperature_scale
from optolife.studies.export.compact import WARMER_K, Compact
from optolife.studies.export.study import Export


def print_export(console: Console, done: Export, kelvin: bool = False) -> None:
    console.print(plain(f"{done.case.title}: {done.design.name}/{done.environment.name}", "bold"))
    if done.left_out and (done.compact or done.blocks):
        console.print(plain(f"These surround the design, and are left out: {shortened(done.left_out)}."))
    if done.compact:
        _print_compact(console, done.compact, kelvin)
    if done.junctions:
        rows = [
            [
                name,
                f"{significant(sum(own.foster.resistances))} ±{own.error:.2g}",
                str(len(own.foster.resistances)),
                f"{own.times[0]:.2g}",
            ]
            for name, own in done.junctions.items()
        ]
        print_table(console, "Foster and Cauer networks: junctions.cir", ["junction", "K/W", "stages", "from, s"], rows)
    if done.blocks:
        console.print(plain(f"model.ecxml has {len(done.blocks)} objects. It shows the design, and holds no cooling."))


def _print_compact(console: Console, compact: Compact, kelvin: bool) -> None:
    model = compact.model
    unit, zero = temperature_scale(kelvin)
    title = f"Compact model of {len(model.capacity)} states: compact.json and compact.cir"
    print_table(
        console, title, ["port", "power, W"], [[name, f"{watts:.3g}"] for name, watts in compact.powers.items()]
    )
    areas = [[name, significant(1e6 * area)] for name, area in zip(model.patches, model.areas, strict=True)]
    print_table(console, "Its patches", ["patch", "mm²"], areas)
    errors = {
        "the linear model, for any h, power and ambient": compact.reduction_error,
        f"the full model, near {compact.temperature - zero:.0f} {unit}": compact.error,
        f"the full model, {WARMER_K:g} K warmer": compact.error_when_warmer,
        "a finer grid (estimated)": compact.grid_error,
    }
    print_table(
        console, "Its worst error in a rise", ["against", ""], [[k, f"{error:.2%}"] for k, error in errors.items()]
    )
