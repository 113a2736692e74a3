"""Everything that a report is made from."""

import warnings
from dataclasses import dataclass
from functools import cached_property

from optolife.errors import OptolifeError, OptolifeWarning
from optolife.inputs.case.design import Design
from optolife.outputs.common.documents import Document
from optolife.outputs.life.json import life_document, life_tables
from optolife.outputs.run.json import run_document
from optolife.outputs.run.tables import run_tables
from optolife.studies.advise.results import Advice
from optolife.studies.life.results import Life
from optolife.studies.life.study import hottest_bins, life
from optolife.studies.run.results import Run


@dataclass(frozen=True)
class ReportContents:
    run: Run
    life: Life | None
    warnings: list[str]
    #: Whether `run` is only the mission's hottest bins.
    of_mission: bool = False
    advice: Advice | None = None

    @cached_property
    def tables(self) -> dict[str, list[Document]]:
        """Tidy tables whose keys end in their unit."""
        designs = self.run.case.designs
        tables = run_tables(run_document(self.run))
        if self.life:
            tables |= {f"life_{name}": rows for name, rows in life_tables(life_document(self.life)).items()}
        tables["sources"] = _sources(designs)
        tables["input_solids"] = [row for design in designs for row in _solids(design)]
        tables["input_contacts"] = [row for design in designs for row in _contacts(design)]
        tables["input_boundaries"] = [row for design in designs for row in _boundaries(design)]
        return {name: rows for name, rows in tables.items() if rows}


def contents_of(results: Run | Life, with_mission: bool = False) -> ReportContents:
    """With `with_mission`, a run of a case that has a mission gets that worked out too."""
    if isinstance(results, Life):
        return ReportContents(hottest_bins(results), results, results.warnings, of_mission=True)
    if not (with_mission and all(each.mission and (each.lasers or each.parts) for each in results.case.designs)):
        return ReportContents(results, None, results.warnings)
    try:
        over_mission = life(results.case, accuracy=results.accuracy)
    except OptolifeError as error:
        message = f"The report leaves out the mission, and so any wear-out: {error}"
        warnings.warn(message, OptolifeWarning, stacklevel=2)
        return ReportContents(results, None, [message, *results.warnings])
    return ReportContents(results, over_mission, list(dict.fromkeys(results.warnings + over_mission.warnings)))


def is_temperature(key: str) -> bool:
    """As against a difference of temperatures, which is in K on either scale."""
    return key.endswith("_K") and not key.endswith(("error_K", "margin_K"))


def _listed(values: tuple[float, ...], times: float = 1) -> str:
    return ", ".join(f"{round(value * times, 9):.7g}" for value in values)


def _sources(designs: tuple[Design, ...]) -> list[Document]:
    """Each part of the first variant, and those that a later one changes."""
    rows: dict[tuple[str, ...], Document] = {}
    for design in designs:
        for part in design.parts:
            row = {"name": part.name, "refers_to": part.refers_to, "reads": part.reads, "source": part.source}
            rows.setdefault(tuple(row.values()), {"variant": design.name} | row)
    return list(rows.values())


def _solids(design: Design) -> list[Document]:
    return [
        {
            "variant": design.name,
            "name": solid.name,
            "at_mm": _listed(solid.box.at, 1e3),
            "size_mm": _listed(solid.box.size, 1e3),
            "material": solid.material.name,
            "conductivity_W_per_mK": _listed(k[:1] if len(set(k := solid.material.conductivity)) == 1 else k),
            "follows_temperature": bool(solid.material.law),
            "emissivity": solid.material.emissivity,
            "power_W": solid.power,
            "limit_K": solid.limit,
        }
        for solid in (design.problem.solids if design.problem else ())
    ]


def _contacts(design: Design) -> list[Document]:
    return [
        {
            "variant": design.name,
            "name": each.name,
            "between": f"{', '.join(each.one)} and {', '.join(each.other)}",
            "resistance": each.resistance * (1 if each.total else 1e4),
            "unit": "K/W" if each.total else "K·cm²/W",
        }
        for each in (design.problem.contacts if design.problem else ())
    ]


def _boundaries(design: Design) -> list[Document]:
    return [
        {
            "variant": design.name,
            "name": each.name,
            "solids": ", ".join(each.solids or ["any"]),
            "faces": ", ".join(each.faces or ["any"]),
            "within_mm": each.within and f"{_listed(each.within.at, 1e3)} to {_listed(each.within.end, 1e3)}",
            "h_W_per_m2K": None if each.air and not each.h else each.h,
            "air": each.air and each.air.description,
            "emissivity": each.emissivity,
            "flux_W_per_m2": each.flux,
            "ambient_K": each.ambient,
            "temperature_K": each.temperature,
        }
        for each in (design.problem.boundaries if design.problem else ())
    ]
