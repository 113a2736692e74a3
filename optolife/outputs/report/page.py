"""One self-contained page for a design review, and its first part for a notebook."""

import hashlib
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from itertools import cycle
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from optolife.inputs.units import ZERO_CELSIUS
from optolife.outputs.advise import plots as advice_plots
from optolife.outputs.advise import tables as advice_tables
from optolife.outputs.common import text
from optolife.outputs.common.documents import FORMAT, understood
from optolife.outputs.common.figures import COLOUR_MAP, COLOURS
from optolife.outputs.life import plots as life_plots
from optolife.outputs.life import tables as life_tables
from optolife.outputs.report import bar_charts, scorecard, sections, surfaces, verdict
from optolife.outputs.report.contents import ReportContents, contents_of, is_temperature
from optolife.outputs.report.headings import columns
from optolife.outputs.run.highlights import prediction_rows, rating_rows, solved_by_environment, temperature_range
from optolife.studies.advise.results import Advice
from optolife.studies.life.results import Life
from optolife.studies.run.results import Run
from optolife.version import __version__


def report_html(review: ReportContents, kelvin: bool) -> str:
    solved = [result for result in review.run.results if result.thermal]
    viewer, plotly = None, ""
    if solved:
        from plotly.offline import get_plotlyjs

        scale, plotly = sections.Scale(COLOUR_MAP, *temperature_range(solved)), get_plotlyjs()
        viewer = {"low": scale.low, "high": scale.high, "colours": scale.colours, "scenes": surfaces.scenes(solved)}
    return _render(
        "report.html",
        review,
        kelvin=kelvin,
        viewer=viewer,
        plotly=Markup(plotly),
        sheets={name: sections.sheets(results) for name, results in solved_by_environment(review.run).items()},
        plots=list(_plots(review.life)) if review.life else [],
        other_inputs=dict(_checksums(review.run)),
        advice=review.advice,
        **(_advice_parts(review.advice) if review.advice else {}),
        today=date.today().isoformat(),
    )


def notebook_html(results: Run | Life) -> str:
    return _render("notebook.html", contents_of(results))


def _render(template: str, review: ReportContents, **more: Any) -> str:
    pages = Environment(
        loader=PackageLoader("optolife.outputs.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: text.printable(value) if type(value) is str else value,
    )
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    pages.filters |= {"significant": text.significant, "relative": text.with_relative_error}
    pages.globals |= {"ZERO": ZERO_CELSIUS, "with_error": text.with_error, "is_temperature": is_temperature}
    pages.globals |= {"bars": bar_charts, "scorecard": scorecard, "columns": columns, "life_tables": life_tables}
    pages.globals |= {"rating_rows": rating_rows, "prediction_rows": prediction_rows, "understood": understood}
    pages.globals |= {"MTBF_NOTE": text.MTBF_NOTE, "FORMAT": FORMAT, "VERSION": __version__, "WIDTH": sections.WIDTH}
    colours = dict(zip((design.name for design in review.run.case.designs), cycle(COLOURS)))
    return pages.get_template(template).render(
        review=review, run=review.run, life=review.life, verdict=verdict.judge(review), colours=colours, **more
    )


def _plots(life: Life) -> Iterator[tuple[str, str, str]]:
    """Each plot's description, its classes and its picture."""
    entries = {lane.entry for design in life.case.designs for lane in design.lasers}
    width = "wide" if len(entries) > 1 else ""
    with tempfile.TemporaryDirectory() as scratch:
        celsius, kelvin, rates, bathtub = (Path(scratch, f"{number}.svg") for number in range(4))
        life_plots.draw_junctions(life, celsius, kelvin=False)
        life_plots.draw_junctions(life, kelvin, kelvin=True)
        life_plots.draw_rates(life, rates)
        life_plots.draw_bathtub(life, bathtub)
        for description, classes, path in (
            ("Junction temperature against ambient", f"c {width}", celsius),
            ("Junction temperature against ambient", f"k {width}", kelvin),
            ("Failure rate against drive", width, rates),
            ("Hazard and share failed against time", "wide", bathtub),
        ):
            if path.exists():
                yield description, classes, sections.data_url("image/svg+xml", path.read_bytes())


def _advice_parts(advice: Advice) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        advice_plots.draw_map(advice, path := Path(scratch, "map.png"))
        picture = sections.data_url("image/png", path.read_bytes())
    return {"advice_tables": advice_tables, "map_picture": picture, "gains": advice_plots.map_scene(advice)}


def _checksums(run: Run) -> Iterator[tuple[str, str]]:
    for path in sorted(run.case.inputs - {run.case.path}):
        with suppress(OSError):
            yield path.name, hashlib.sha256(path.read_bytes()).hexdigest()
