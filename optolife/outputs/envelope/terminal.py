"""What `envelope` prints."""

from rich.console import Console

from optolife.outputs.common.console import plain, print_table, print_unsolved
from optolife.outputs.common.text import significant, temperature_scale, with_error
from optolife.outputs.run.airflow import CUBIC_FOOT_PER_MINUTE
from optolife.studies.envelope import DesignEnvelope, Edge, Envelope


def print_envelope(console: Console, done: Envelope, kelvin: bool = False) -> None:
    unit, zero = temperature_scale(kelvin)
    console.print(plain(done.case.title, "bold"))

    def temperature_row(edges: DesignEnvelope, edge: Edge, given: float | None) -> list[str]:
        reached = with_error(edge.value, zero) if edge.value else "–"
        return [edges.result.label, f"{(given or 0) - zero:.4g}", reached, edge.limit]

    ambients = [
        temperature_row(edges, edges.ambient, edges.result.environment.ambient)
        for edges in done.results
        if edges.ambient
    ]
    held = [
        temperature_row(edges, edges.case_temperature, edges.result.design.held_case)
        for edges in done.results
        if edges.case_temperature
    ]
    for title, rows in (("Highest ambient", ambients), ("Highest case temperature", held)):
        if rows:
            print_table(console, title, ["", f"given, {unit}", f"highest, {unit}", "set by"], rows)
    rows = [_air_row(edges, edges.speed, edges.supply) for edges in done.results if edges.speed and edges.supply]
    if rows:
        print_table(console, "Least air", ["", "given\nm/s", "least\nm/s", "flow\nCFM", "drop\nPa", "set by"], rows)
    print_unsolved(console, done.unsolved)
    console.print()
    console.print(
        plain(f"± is the estimated grid error ({done.accuracy} accuracy), not the error of the inputs.", "dim")
    )
    if rows:
        console.print(plain("A correlation's error of 15 % in h is about 30 % in the least speed.", "dim"))


def _air_row(edges: DesignEnvelope, edge: Edge, supply: str) -> list[str]:
    assert edges.result.thermal
    cells = [edges.result.label, significant(edges.result.thermal.airflow[supply].speed or 0)]
    if not (edge.value and edge.result and edge.result.thermal):
        return [*cells, "–", "", "", edge.limit]
    air = edge.result.thermal.airflow[supply]
    figures = air.flow and air.flow / CUBIC_FOOT_PER_MINUTE, air.pressure_drop and air.pressure_drop.value
    least = f"{edge.value.value:.2f} ±{max(edge.value.error, 0.01):.2f}"
    return [*cells, least, *(significant(each) if each else "" for each in figures), edge.limit]
