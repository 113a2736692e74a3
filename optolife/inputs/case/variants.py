"""How a variant's tables are merged over the case's."""

from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from optolife.errors import InputError, suggestion
from optolife.inputs.case.schema.design import DesignTable

# Setting a key of one group drops the other groups' keys, so that a variant can change the kind of an entry.
# Each list is for a table, with the entry's own name left out of its path.
_RIVALS: dict[tuple[str, ...], list[list[set[str]]]] = {
    ("boundaries",): [
        [{"temperature"}, {"h", "emissivity", "flux", "ambient"}],
        [
            {"temperature", "h"},
            {"convection", "direction", "opening", "speed", "flow", "fan"},
            {"symmetry"},
        ],
        [{"speed"}, {"flow"}, {"fan"}],
    ],
    ("ducts",): [[{"speed"}, {"flow"}, {"fan"}]],
    ("host",): [[{"speed"}, {"flow"}, {"fan"}]],
    ("module",): [
        [{"contact_resistance"}, {"force", "roughness", "flatness"}],
        [{"fins", "fin_thickness"}, {"pins", "pin_diameter"}],
    ],
    ("parts",): [
        [{"temperature"}, {"solid"}, {"position", "size"}, {"region"}],
        [{"fit", "reference_temperature"}, {"life_test"}],
        [{"fit", "life_test"}, {"handbook"}],
        [{"activation_energy"}, {"temperature_curve"}],
        [{"pi_q"}, {"quality"}],
        [{"pi_s"}, {"stress_curve", "stress"}],
    ],
    ("mission",): [[{"humidity"}, {"dew_point"}]],
    ("contacts",): [[{"impedance"}, {"resistance"}, {"h"}, {"thickness", "material"}]],
    ("pads",): [[{"thickness"}, {"compression"}], [{"impedance"}, {"contact_resistance"}]],
    ("materials",): [[{"conductivity_table"}, {"conductivity", "temperature_exponent", "reference_temperature"}]],
    ("lasers",): [
        [{"current"}, {"optical_power"}],
        [{"solid"}, {"substrate_rise"}],
        [{"self_heating"}, {"thermal_resistance"}],
        [{"dissipation"}, {"liv"}, {"diode"}],
        [{"aperture"}, {"stripe"}],
    ],
    ("lasers", "liv"): [[{"file"}, {"curves"}]],
    ("lasers", "wearout"): [[{"sigma"}, {"shape"}], [{"reference_current"}, {"reference_current_density"}]],
}
# These may be a file's name alone, and naming another file replaces them whole.
FILES = ("wearout", "liv", "bins", "rates", "placement", "powers", "readings", "log")
#: The key for which a table's short form stands.
SHORT_FOR = {"handbook": "family", "joints": "style", "solder": "alloy"}
_NEEDED = {
    "solids": {"material"},
    "components": {"at", "size"},
    "pads": {"from"},
    "assemblies": {"file"},
    "boards": {"file"},
}


def merged(base: dict[str, Any], changes: dict[str, Any], path: tuple[str, ...] = ()) -> dict[str, Any]:
    """Tables merge key by key and lists are replaced whole. `false` removes an entry, or a key that is no flag."""
    result = dict(base)
    # A change may be aimed at one variant, whose tables are those of a design.
    in_design = path[2:] if path[:1] == ("variants",) else path
    switched_off = {key for key in changes if changes[key] is False and _is_flag(DesignTable, (*in_design, key))}
    chosen = changes.keys() - switched_off
    for groups in _rivals_at(path):
        if any(group & chosen for group in groups):
            dropped = set().union(*(group for group in groups if not group & chosen))
            result = {key: value for key, value in result.items() if key not in dropped}
    for key, value in changes.items():
        if value is False and key not in switched_off:
            if key not in result:
                raise InputError(
                    f"{'.'.join((*path, key))}: there is no such entry to remove. {suggestion(key, result)}"
                )
            del result[key]
        elif isinstance(value, dict) and "file" in value and key in FILES:
            result[key] = value
        elif isinstance(value, dict) and isinstance(result.get(key), str) and key in FILES and "curves" not in value:
            result[key] = {"file": result[key], **value}
        elif isinstance(value, dict) and isinstance(result.get(key), str) and key in SHORT_FOR:
            result[key] = {SHORT_FOR[key]: result[key], **value}
        elif isinstance(value, dict) and isinstance(result.get(key), dict):
            result[key] = merged(result[key], value, (*path, key))
        else:
            # A new entry with too few keys is far more often a misspelt old one, so say that first.
            if len(path) == 1 and isinstance(value, dict) and not _NEEDED.get(path[0], set()) <= value.keys():
                missing = min(_NEEDED[path[0]] - value.keys())
                raise InputError(
                    f"{path[0]}.{key}: this is a new entry, and it lacks '{missing}'. {suggestion(key, result)}"
                )
            result[key] = value
    return result


def _rivals_at(path: tuple[str, ...]) -> list[list[set[str]]]:
    if path[:2] == ("mission", "cycles"):
        return [[{"per_day"}, {"count"}]] if len(path) == 3 else []
    is_entry = len(path) > 1 and path[0] != "mission"
    return _RIVALS.get(path[:1] + path[2:], []) if is_entry or path in (("host",), ("mission",)) else []


def _is_flag(kind: Any, path: tuple[str, ...]) -> bool:
    """Whether the schema takes true or false at this path below `kind`."""
    origin, inside = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _is_flag(inside[0], path)
    if origin in (Union, UnionType):
        return any(_is_flag(each, path) for each in inside)
    if not path:
        return kind is bool
    if origin is dict:
        return _is_flag(inside[1], path[1:])
    fields = kind.model_fields if origin is None and isinstance(kind, type) and issubclass(kind, BaseModel) else {}
    return any(_is_flag(own.annotation, path[1:]) for key, own in fields.items() if (own.alias or key) == path[0])
