"""What a run says of the handbook's rates: their factors, what was assumed, and what the choice of quality does."""

from optolife.outputs.common.documents import Document
from optolife.outputs.common.text import significant
from optolife.reliability import HandbookRate
from optolife.reliability.handbook.models import COMMERCIAL, VITA
from optolife.reliability.handbook.rates import FAMILIES, HANDBOOK
from optolife.studies.run.results import Result, Run

HANDBOOK_NOTE = "A handbook's figure compares designs. It is not a field rate."


def handbook_entry(result: Result) -> Document | None:
    rates = result.handbook
    if not rates:
        return None
    return {
        "quality": result.design.prediction.handbook_quality,
        "environment": result.environment.handbook,
        "fit": rates.fit,
        "assumed_share": result.share(rates.assumed_fit),
        "commercial_fit": rates.module_fit[COMMERCIAL],
        "vita_fit": rates.module_fit[VITA],
    }


def rate_entry(rate: HandbookRate) -> Document:
    family = FAMILIES[rate.family]
    return {
        "family": rate.family,
        "section": family.section,
        "formula": family.formula,
        "factors": rate.factors,
        "parameters": {name: own * 1e3 if name == "current" else own for name, own in rate.parameters.items()},
        "assumed": list(rate.assumed),
    }


def rate_row(part: Document) -> Document:
    """From a part's JSON."""
    own = part["handbook"]

    def listed(is_assumed: bool) -> str:
        values = ({"family": own["family"]} if "family" in own["assumed"] else {}) | own["parameters"]
        chosen = {name: value for name, value in values.items() if (name in own["assumed"]) == is_assumed}
        return "; ".join(
            f"{name} {value:.4g}" if type(value) is float else f"{name} {value}" for name, value in chosen.items()
        )

    return {
        **{key: part[key] for key in ("fit", "share", "quantity", "temperature_K", "refers_to")},
        **{key: own[key] for key in ("family", "section", "formula")},
        **{key: part[key] for key in ("pi_t", "pi_q", "pi_e")},
        "factors": "; ".join(f"{name} {value:.3g}" for name, value in own["factors"].items()),
        "from": listed(False),
        "assumed": listed(True),
    }


def handbook_rows(run: Run) -> list[list[str]]:
    """Headings, and each result's rate under both choices of quality."""
    rows = []
    for result in run.results:
        if not result.handbook:
            continue
        chosen = result.design.prediction.handbook_quality
        fits = [
            f"{significant(fit)} ◀" if quality == chosen else significant(fit)
            for quality, fit in result.handbook.module_fit.items()
        ]
        assumed = f"{result.share(result.handbook.assumed_fit) or 0:.0%}"
        rated = f"{int(1000 * result.rated_share) / 10:g}%"
        rows.append([f"{result.label}, {result.environment.handbook}", *fits, assumed, rated])
    headings = ["", f"FIT with\n{COMMERCIAL}", f"FIT with\n{VITA}", "rests on\nassumptions", "parts\nrated"]
    return [headings, *rows] if rows else []


def handbook_caution(result: Result) -> str:
    rates = result.handbook
    if not rates:
        return ""
    quality = result.design.prediction.handbook_quality
    other = VITA if quality == COMMERCIAL else COMMERCIAL
    return (
        f"These rates are from {HANDBOOK} with {quality} quality factors, which give "
        f"{significant(rates.module_fit[quality])} FIT for {result.label}; {other} ones give "
        f"{significant(rates.module_fit[other])}. "
        f"{100 * (result.share(rates.assumed_fit) or 0):.0f} % of it rests on assumed values. {HANDBOOK_NOTE}"
    )
