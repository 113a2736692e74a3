"""What makes a case that was stored with an earlier release one of today's."""

from typing import Any

#: The keys that only chose between a right model and a wrong one, with * for any entry's name.
RETIRED_KEYS = ("boundaries.*.hot_spots", "ducts.*.transition", "mission.cycles.*.settles")


def drop_retired_keys(tables: dict[str, Any]) -> list[str]:
    """Take them out of a case and its variants, and say what was taken."""
    keys = [*RETIRED_KEYS, *(f"variants.*.{key}" for key in RETIRED_KEYS)]
    dropped = [place for key in keys for place in _drop(tables, key.split("."))]
    return [f"{place} is ignored, as the better model is now always used. Remove it." for place in dropped]


def _drop(table: Any, path: list[str]) -> list[str]:
    """Where the key was. Whatever is not a table is left for the schema to refuse."""
    if not isinstance(table, dict):
        return []
    step, *rest = path
    if not rest:
        return [step] if table.pop(step, None) is not None else []
    names = list(table) if step == "*" else [step]
    return [f"{name}.{place}" for name in names for place in _drop(table.get(name), rest)]
