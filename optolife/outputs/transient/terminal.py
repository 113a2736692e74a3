"""What `transient` prints."""

from rich.console import Console

from optolife.outputs.common.console import plain, print_table, print_unsolved
from optolife.outputs.common.text import significant, temperature_scale, with_error
from optolife.studies.transient import Transient, TransientResult
from optolife.thermal.solution import Estimate
from optolife.thermal.transient import Series


def notable_series(result: TransientResult) -> dict[str, Series]:
    """The probes and the junctions, and then the heated or limited solids, hottest first."""
    history = result.history
    assert result.design.problem
    solids = [
        each for each in result.design.problem.solids if each.name in history.means and not each.material.transparent
    ]
    names = [each.name for each in solids if each.limit or history.powers[each.name].any()] or [
        each.name for each in solids
    ]
    names.sort(key=lambda name: -history.means[name].values.max())
    found = {f"{name} (probe)": own for name, own in history.probes.items()}
    found |= {f"{name} (junction)": own for name, own in result.junctions.items()}
    return found | {name: history.means[name] for name in names}


def print_transient(console: Console, done: Transient, kelvin: bool = False) -> None:
    unit, zero = temperature_scale(kelvin)
    console.print(plain(done.case.title, "bold"))
    for result in done.results:
        times = result.history.times
        rows = []
        for name, series in list(notable_series(result).items())[:20]:
            top = int(series.values.argmax())
            at = [with_error(Estimate(series.values[index], series.errors[index]), zero) for index in (0, -1, top)]
            impedance = result.impedances.get(name)
            rows.append([name, *at, significant(times[top]), significant(impedance.values[-1]) if impedance else ""])
        last_heading = "end, K/W" if result.impedances else ""
        headings = ["", f"start, {unit}", f"end, {unit}", f"highest, {unit}", "at, s", last_heading]
        print_table(console, f"{result.label}: {times[-1]:g} s in {len(times) - 1} steps", headings, rows)
        for miss in result.missed:
            console.print(plain(miss, "bold red"))
    print_unsolved(console, done.unsolved)
    console.print(
        plain("A solid's temperature is its mean. ± is the estimated error of the grid and the reduced model.", "dim")
    )
