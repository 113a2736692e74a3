"""A value of a case, named by a key such as `components.driver.power`: its unit, its bounds, and how to set it."""

import copy
import math
import types
import typing
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from optolife.errors import InputError, suggestion
from optolife.inputs import units
from optolife.inputs.case.build.materials import build_materials
from optolife.inputs.case.build.module import usual_module
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.fields import Table
from optolife.inputs.case.schema.materials import MaterialTable
from optolife.inputs.case.variants import merged

Tables = dict[str, Any]
#: A key, or some items of a list.
Step = str | tuple[int, ...]
_AXES = {"x": (0,), "y": (1,), "z": (2,), "xy": (0, 1)}


class AbsentError(InputError):
    """This design has no such entry, though another variant may."""


@dataclass(frozen=True)
class Parameter:
    """Numbers are in the key's usual unit, and temperatures in kelvin. With no `kind` it is a name or a flag."""

    key: str
    path: tuple[Step, ...]
    kind: units.Kind | None = None
    #: The case's own value, where it has one.
    nominal: float | None = None
    low: float = -math.inf
    high: float = math.inf
    whole: bool = False
    #: The list that it is in, for a case that leaves that to a default or gives one value for all of it.
    listed: tuple[object, ...] = ()

    @property
    def unit(self) -> str:
        return self.kind.usual if self.kind else ""

    def set_in(self, tables: Tables, value: object) -> Tables:
        if self.kind:
            value = round(float(str(value))) if self.whole else f"{float(str(value))!r} {self.unit}".strip()
        keys = [step for step in self.path[: _first_list(self.path)] if isinstance(step, str)]
        if within := self.path[len(keys) :]:
            own: Any = tables
            for key in keys:
                own = own.get(key) if isinstance(own, dict) else None
            value = _with(copy.deepcopy(own) if isinstance(own, list) else list(self.listed), within, value)
        change: Any = value
        for key in reversed(keys):
            change = {key: change}
        if keys[0] == "materials" and keys[1] not in tables.get("materials", {}):
            change["materials"][keys[1]]["based_on"] = keys[1]
        return merged(tables, change)


def _first_list(path: tuple[Step, ...]) -> int:
    return next((index for index, step in enumerate(path) if not isinstance(step, str)), len(path))


def _with(holder: Any, path: tuple[Step, ...], value: object) -> Any:
    for step in [path[0]] if isinstance(path[0], str) else path[0]:
        if path[1:] and (isinstance(holder, str) or not isinstance(holder[step], dict | list)):
            raise InputError("the case does not spell this value out. Write its list in full there.")
        holder[step] = _with(holder[step], path[1:], value) if path[1:] else value
    return holder


def parameters(key: str, design: DesignTable) -> list[Parameter]:
    """The one value that a key names; or, where an entry's name holds `*`, each match that is set and not zero."""
    if key.partition(".")[0] in ("mission", "transient"):
        raise InputError("a sweep gives the results of `run`, which this does not change. Vary ambient instead.")
    materials = {
        name: design.materials.get(name, MaterialTable.model_construct()).model_copy(
            update={"conductivity": material.conductivity, "emissivity": material.emissivity}
        )
        for name, material in build_materials(design).items()
    }
    filled = design.model_copy(update={"materials": materials})
    found = list(_walk(Parameter("", ()), key, DesignTable, filled, usual_module(design)))
    if "*" not in key:
        return found
    nonzero = [parameter for parameter in found if parameter.nominal]
    if not nonzero:
        raise AbsentError("no entry of the case sets it. Check the key, or name one entry.")
    return nonzero


def _walk(so_far: Parameter, rest: str, hint: Any, value: Any, default: Any, wild: bool = False) -> Iterator[Parameter]:
    """`default` follows the same path through the module's form."""
    hint, notes = _unwrapped(hint)
    value = default if value is None and not _is_table(hint) else value

    def onwards(name: str, step: Step, left: str, hint: Any, value: Any, default: Any = None) -> Iterator[Parameter]:
        longer = replace(so_far, key=f"{so_far.key}.{name}".lstrip("."), path=(*so_far.path, step))
        return _walk(longer, left, hint, value, default, wild)

    word, _, left = rest.partition(".")
    if _is_table(hint):
        fields = {field.alias or name: name for name, field in hint.model_fields.items()}
        if word not in fields:
            cause = f"there is no key '{word}'" if word else "it is a table, not one value"
            raise InputError(f"{cause}. {suggestion(word, fields)}")
        hints, name = typing.get_type_hints(hint, include_extras=True), fields[word]
        given = getattr(value, name, None) if value is not None else None
        usual = (
            default if not so_far.path and name == "module" else getattr(default, name, None) if so_far.path else None
        )
        yield from onwards(word, word, left, hints[name], given, usual)
    elif get_origin(hint) is dict:
        entries = value or {}
        wild = wild or "*" in word
        if wild:
            for name in (name for name in entries if fnmatchcase(name, word)):
                with suppress(AbsentError):
                    yield from onwards(name, name, left, get_args(hint)[1], entries[name])
        elif named := [name for name in entries if f"{rest}.".startswith(f"{name}.")]:
            name = max(named, key=len)
            yield from onwards(name, name, rest[len(name) + 1 :], get_args(hint)[1], entries[name])
        else:
            raise AbsentError(f"there is no '{word}' in {so_far.key}. {suggestion(word, entries)}")
    elif so_far.path[-1:] == ("impedance",) and get_origin(hint) is tuple and not rest and len(value or ()) < 2:
        yield _leaf(so_far, *_unwrapped(get_args(_unwrapped(get_args(hint)[0])[0])[1]), value[0][1] if value else None)
    elif get_origin(hint) is tuple and (rest or _kind(_unwrapped(get_args(hint)[0])[1])):
        item, values = get_args(hint)[0], tuple(value or ())
        if not values:
            raise AbsentError(f"the case does not give {so_far.key}. Set it there first.")
        if kind := _kind(_unwrapped(item)[1]):
            so_far = replace(so_far, listed=tuple(f"{element / kind.scale!r} {kind.usual}" for element in values))
        if not rest and so_far.path[-1] == "conductivity":
            if len(set(values)) == 1:
                yield _leaf(so_far, *_unwrapped(item), values[0])
                return
            if wild:
                for axes in ("xy", "z") if values[0] == values[1] else "xyz":
                    yield from onwards(axes, _AXES[axes], "", item, values[_AXES[axes][0]])
                return
        items = _AXES.get(word) or ((int(word) - 1,) if word.isdecimal() else (-1,))
        if not 0 <= max(items) < len(values):
            raise InputError(f"{so_far.key} is a list of {len(values)}. Name an item by .x, .y, .z, .xy or its number.")
        yield from onwards(word, items, left, item, values[items[0]])
    elif rest:
        raise InputError(f"{so_far.key} is one value, and has no '{word}'. Remove that.")
    else:
        yield _leaf(so_far, hint, notes, value)


def _leaf(so_far: Parameter, hint: Any, notes: list[Any], value: Any) -> Parameter:
    kind = _kind(notes)
    if not kind:
        return so_far
    bounds = [bound for note in notes if isinstance(note, FieldInfo) for bound in note.metadata]
    low = max((getattr(b, key, -math.inf) for b in bounds for key in ("ge", "gt")), default=-math.inf)
    high = min((getattr(b, key, math.inf) for b in bounds for key in ("le", "lt")), default=math.inf)
    nominal = None if value is None else float(f"{value / kind.scale:.12g}")
    low = 1.0 if kind == units.TEMPERATURE else low / kind.scale
    return replace(so_far, kind=kind, nominal=nominal, low=low, high=high / kind.scale, whole=hint is int)


def _is_table(hint: Any) -> bool:
    return isinstance(hint, type) and issubclass(hint, Table)


def _kind(notes: list[Any]) -> units.Kind | None:
    return next((note.kind for note in notes if getattr(note, "kind", None)), None)


def _unwrapped(hint: Any) -> tuple[Any, list[Any]]:
    """A type without its `| None` and its annotations, and those annotations."""
    notes: list[Any] = []
    while get_origin(hint) in (Annotated, Union, types.UnionType):
        notes += get_args(hint)[1:] if get_origin(hint) is Annotated else ()
        hint = get_args(hint)[0]
    return hint, notes
