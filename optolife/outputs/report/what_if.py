"""The what-if panel's data: all that its script needs to find temperatures, margins and the MTBF."""

from dataclasses import asdict, replace

import numpy as np

from optolife.outputs.common.documents import Document
from optolife.reliability.rates.part_rate import BOLTZMANN_EV
from optolife.studies.run.results import Result
from optolife.studies.run.sliders import WhatIf
from optolife.studies.sweep.failure_rates import RateTerms


def panel_document(panel: WhatIf, result: Result) -> Document:
    design = result.design
    assert design.problem
    limits = {own.name: own.limit for own in design.problem.solids} | {
        f"laser {own.name}": own.limit for own in design.lasers
    }
    terms = RateTerms.of(replace(design, environments=(result.environment,)))
    columns = {f"parts.{name}": len(panel.shown) + index for index, name in enumerate(result.parts)}
    columns |= {f"lasers.{name}": panel.shown.index(f"laser {name}") for name in result.lasers}
    slopes = terms.energies / BOLTZMANN_EV
    return {
        "label": result.label,
        "sliders": [asdict(own) | {"exponent": own.exponent} for own in panel.sliders],
        "shown": [{"name": name, "limit": limits[name]} for name in panel.shown],
        "surface": {name: own.tolist() for name, own in vars(panel.surface).items()},
        "terms": np.column_stack(
            [[columns[entry] for entry, _ in terms.rated], terms.rates, slopes, terms.references, terms.offsets]
        ).tolist(),
        "required_mtbf": design.required_mtbf,
        "is_upper_bound": bool(design.unrated),
        "solves": panel.solves,
        "error": panel.error,
        "cautions": list(panel.cautions[:3]),
    }
