"""What `advise` prints."""

from rich.console import Console

from optolife.outputs.advise.tables import mission_rows, pad_lines, ranking_rows, sensitivity_rows
from optolife.outputs.common.console import plain, print_table, print_unsolved
from optolife.outputs.common.text import MTBF_NOTE, significant
from optolife.studies.advise.results import Advice


def print_advice(console: Console, advice: Advice, kelvin: bool = False) -> None:
    console.print(plain(advice.case.title, "bold"))
    headings, *rows = sensitivity_rows(advice)
    where = ", on average over the mission and from every cause" if advice.over_mission else f"/{advice.environment}"
    title = f"What moves the {significant(advice.of_goal.fit)} FIT of {advice.variant}{where}"
    print_table(console, title, headings, rows)
    headings, *rows = ranking_rows(advice)
    print_table(console, "Proposals, each confirmed by a full solve", headings, rows)
    if rows := mission_rows(advice):
        print_table(console, "Modules that fail over the mission, in ppm, by which they are ranked", rows[0], rows[1:])
    print_unsolved(console, advice.unsolved)
    for proposal in advice.proposals:
        console.print()
        console.print(plain(proposal.variant, "bold"))
        for line in pad_lines(proposal):
            console.print(plain(f"- {line}"))
    console.print()
    judged = "every environment that has a solution" if advice.unsolved else "every environment"
    for note in (f"Limits are judged in {judged}, and the MTBF is that in {advice.environment}.", MTBF_NOTE):
        console.print(plain(note, "dim"))
