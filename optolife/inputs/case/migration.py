"""What makes a case that was stored with an earlier release one of today's."""

from typing import Any

#: By table, the keys that only chose between a right model and a wrong one. The right one is now the only one.
RETIRED_KEYS = {"boundaries": ("hot_spots",), "ducts": ("transition",)}


def drop_retired_keys(tables: dict[str, Any]) -> list[str]:
    """Take them out of a case and its variants, and say what was taken."""
    designs = {"": tables} | {f"variants.{name}.": own for name, own in _entries(tables, "variants").items()}
    notes = []
    for place, design in designs.items():
        for table, keys in RETIRED_KEYS.items():
            for name, entry in _entries(design, table).items():
                for key in entry.keys() & keys:
                    del entry[key]
                    notes.append(f"{place}{table}.{name}.{key} is ignored, as that model is always used. Remove it.")
    return notes


def _entries(tables: dict[str, Any], key: str) -> dict[str, dict[str, Any]]:
    """Whatever is not a table is left for the schema to refuse."""
    table = tables.get(key)
    return {name: own for name, own in table.items() if isinstance(own, dict)} if isinstance(table, dict) else {}
