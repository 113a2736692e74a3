"""The report's tidy tables of the inputs, and the headings of any tidy table as a reader would write them."""

from optolife.inputs.case.design import Design
from optolife.outputs.common.documents import Document

_UNITS = {
    "_K_per_W": "K/W",
    "_W_per_mK": "W/(m·K)",
    "_W_per_m2K": "W/(m²·K)",
    "_W_per_m2": "W/m²",
    "_m_per_s": "m/s",
    "_m3_per_s": "m³/s",
    "_K_cm2_per_W": "K·cm²/W",
    "_mm2": "mm²",
    "_fit": "FIT",
    **{f"_{unit}": unit for unit in ("K", "W", "mW", "A", "mA", "V", "mm", "eV", "h", "ppm", "Pa")},
}
_NAMES = {
    "fit": "FIT",
    "error_fit": "± FIT",
    "base_fit": "λG, FIT",
    "quantity": "N",
    "pi_duty": "duty",
    "pi_data": "data",
    "activation_energy_eV": "Ea, eV",
    "reference_temperature_K": "reference",
    "error_K": "± K",
    "max_error_K": "± K",
    "error_Pa": "± Pa",
    "error_W": "± W",
    "follows_temperature": "k(T)",
    **{f"pi_{factor}": f"π{factor.upper()}" for factor in "eqst"},
}


def columns(rows: list[Document]) -> dict[str, str]:
    """The keys that any row fills, with their headings. A temperature's unit is left to the page."""
    keys = dict.fromkeys(key for row in rows for key in row)
    return {key: _heading(key) for key in keys if any(row.get(key) is not None for row in rows)}


def _heading(key: str) -> str:
    if key in _NAMES:
        return _NAMES[key]
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    words = key.removesuffix(ending).replace("_", " ")
    return f"{words}, {_UNITS[ending]}" if ending and not is_temperature(key) else words


def input_tables(designs: tuple[Design, ...]) -> dict[str, list[Document]]:
    tables = {
        "sources": _sources(designs),
        "input_solids": [row for design in designs for row in _solids(design)],
        "input_contacts": [row for design in designs for row in _contacts(design)],
        "input_boundaries": [row for design in designs for row in _boundaries(design)],
        "input_footprints": _footprints(designs),
        "input_joints": [row for design in designs for row in _joints(design)],
    }
    return {name: rows for name, rows in tables.items() if rows}


def is_temperature(key: str) -> bool:
    """As against a difference of temperatures, which is in K on either scale."""
    return key.endswith("_K") and not key.endswith(("error_K", "margin_K", "swing_K", "rise_K", "step_K", "preheat_K"))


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


def _footprints(designs: tuple[Design, ...]) -> list[Document]:
    """Each fitted part of the first variant, and those that a later one changes."""
    rows: dict[tuple[object, ...], Document] = {}
    for design in designs:
        for name, (board, part) in design.from_files.parts.items():
            row = {
                "board": board.name,
                "name": name,
                "package": part.footprint.package,
                "side": part.footprint.side,
                "position_mm": _listed(part.centre, 1e3),
                "rotation": part.footprint.rotation,
                "size_mm": _listed(part.size, 1e3),
                "power_W": part.power,
                "theta_jc_K_per_W": part.theta_jc,
                "theta_jb_K_per_W": part.theta_jb,
                "assumed": ", ".join(part.assumed),
            }
            if part.footprint.is_fitted or part.material:
                rows.setdefault(tuple(row.values()), {"variant": design.name} | row)
    return list(rows.values())


def _joints(design: Design) -> list[Document]:
    return [
        {"variant": design.name, "name": one, "touches": other, "area_mm2": area * 1e6, "closed_gap_mm": gap * 1e3}
        for one, other, area, gap, _ in design.from_files.touching
    ]


def _conductivity(values: tuple[float, ...]) -> tuple[float, ...]:
    """One value if it is the same along every axis."""
    return values[:1] if len(set(values)) == 1 else values


def _solids(design: Design) -> list[Document]:
    return [
        {
            "variant": design.name,
            "name": solid.name,
            "at_mm": _listed(solid.box.at, 1e3),
            "size_mm": _listed(solid.box.size, 1e3),
            "material": solid.material.name,
            "conductivity_W_per_mK": _listed(_conductivity(solid.material.conductivity)),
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
        if not each.assumed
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
