"""One self-contained page for a design review, and its first part for a notebook."""

from collections.abc import Iterable
from datetime import date
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from optolife.inputs.units import ZERO_CELSIUS
from optolife.outputs.common import text
from optolife.outputs.common.documents import FORMAT, Document, understood
from optolife.outputs.common.figures import colours_of
from optolife.outputs.life import tables as life_tables
from optolife.outputs.report import bar_charts
from optolife.outputs.report.contents import ReportContents
from optolife.outputs.report.standings import rates
from optolife.outputs.report.tables import columns, is_temperature
from optolife.outputs.run.handbook import handbook_rows
from optolife.outputs.run.highlights import prediction_rows, rating_rows, rise_rows
from optolife.outputs.run.joints import JOINTS_NOTE, JOINTS_TITLE
from optolife.version import __version__


def report_html(review: ReportContents, kelvin: bool) -> str:
    viewer, case = _viewer(review), review.case
    return render(
        "report.html",
        _variants(review),
        review=review,
        kelvin=kelvin,
        viewer=viewer,
        plotly=Markup(_plotly_script() if viewer else ""),
        other_inputs=[(path.name, checksum) for path, checksum in sorted(case.checksums.items()) if path != case.path],
        today=date.today().isoformat(),
    )


def notebook_html(review: ReportContents) -> str:
    return render("notebook.html", _variants(review), review=review)


def render(template: str, variants: Iterable[str], **values: Any) -> str:
    return _templates().get_template(template).render(colours=colours_of(variants), **values)


@cache
def _templates() -> Environment:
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
    pages.globals |= {"bars": bar_charts, "rates": rates, "columns": columns, "life_tables": life_tables}
    pages.globals |= {
        "rating_rows": rating_rows,
        "rise_rows": rise_rows,
        "handbook_rows": handbook_rows,
        "prediction_rows": prediction_rows,
        "understood": understood,
    }
    pages.globals |= {"JOINTS_TITLE": JOINTS_TITLE, "JOINTS_NOTE": JOINTS_NOTE}
    pages.globals |= {"MTBF_NOTE": text.MTBF_NOTE, "FORMAT": FORMAT, "VERSION": __version__}
    return pages


def _variants(review: ReportContents) -> list[str]:
    return review.leading.advice.variants if review.leading.advice else [each.name for each in review.case.designs]


def _viewer(review: ReportContents) -> Document | None:
    """Every command's scenes, on one colour scale."""
    viewers = {study: own.steady.viewer for study, own in review.findings.items() if own.steady.viewer}
    if not viewers:
        return None
    scenes = [
        # The advised case has a `baseline` of its own, and its other names may be in the case too.
        scene | {"variant": f"{scene['variant']} (advise)"} if study == "advise" != review.leading.study else scene
        for study, viewer in viewers.items()
        for scene in viewer["scenes"]
    ]
    low, high = min(own["low"] for own in viewers.values()), max(own["high"] for own in viewers.values())
    return next(iter(viewers.values())) | {"low": low, "high": high, "scenes": scenes}


def _plotly_script() -> str:
    """Read without importing Plotly, since a command that draws nothing still keeps another's 3D view."""
    package = find_spec("plotly")
    assert package
    assert package.origin
    return (Path(package.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
