"""How large a case may be. Each limit is far above real use, and is checked before anything is built."""

from typing import Any

from optolife.errors import InputError
from optolife.inputs.bom.lines import MAX_PARTS

MAX_CASE_BYTES, MAX_VARIANTS, MAX_RESULTS = 4_000_000, 200, 1000
MAX_ENTRIES = {
    "solids": 2000,
    "components": 2000,
    "assemblies": 20,
    "boards": 20,
    "pads": 200,
    "contacts": 2000,
    "boundaries": 200,
    "probes": 2000,
    "regions": 200,
    "materials": 2000,
    "environments": 100,
    "parts": MAX_PARTS,
    "lasers": 100,
    "coolers": 16,
}
MAX_SOLIDS = 2500


def check_counts(tables: dict[str, Any]) -> None:
    for key, most in MAX_ENTRIES.items():
        entries = tables.get(key)
        if isinstance(entries, dict) and len(entries) > most:
            remedy = (
                "Give small parts a position and no solid." if key in ("solids", "components") else "Split the case."
            )
            raise InputError(f"{key}: there are {len(entries):,}, over the limit of {most:,}. {remedy}")


def check_results(tables: dict[str, Any], variants: int) -> None:
    environments = len(tables["environments"]) if isinstance(tables.get("environments"), dict) else 1
    if variants > MAX_VARIANTS or (1 + variants) * environments > MAX_RESULTS:
        raise InputError(
            f"variants: there are {variants:,}, in {environments:,} environments. "
            f"The limits are {MAX_VARIANTS} variants "
            f"and {MAX_RESULTS:,} results. Split the case."
        )
