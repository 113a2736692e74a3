"""Headings for the tidy tables, as a reader would write them."""

from optolife.outputs.common.documents import Document
from optolife.outputs.report.contents import is_temperature

_UNITS = {
    "_K_per_W": "K/W",
    "_W_per_mK": "W/(m·K)",
    "_W_per_m2K": "W/(m²·K)",
    "_W_per_m2": "W/m²",
    "_m_per_s": "m/s",
    "_m3_per_s": "m³/s",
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
