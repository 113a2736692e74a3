"""From design files to the tables of their first case. Lengths in those are in mm."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from optolife.errors import InputError, shortened
from optolife.geometries.boards.layouts import BoardLayout, Footprint
from optolife.geometries.shapes.bodies import Assembly, Body
from optolife.inputs.bom import budget
from optolife.inputs.cad.drafts import small_bodies
from optolife.inputs.cad.drafts.board_bodies import BoardBodies, board_bodies
from optolife.inputs.cad.kinds import kind_of
from optolife.inputs.cad.step.names import numbered
from optolife.inputs.case.design_files.assemblies import assembly_in
from optolife.inputs.case.design_files.layouts import layout_in, named_footprints
from optolife.inputs.case.design_files.patterns import picks, unnumbered
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design_files import BoardFileTable, PowersTable
from optolife.inputs.messages import naming, validated
from optolife.inputs.text import read_bytes
from optolife.reliability.handbook.rates import HANDBOOK, is_handbook

Keys = dict[str, Any]
_FINGERS_REACH = 4e-3
_KEY_WITH_OPTION = re.compile("`(layers|outline|drills|thickness)`")


@dataclass(frozen=True)
class Sources:
    """The files to import, and what the user has said of them."""

    designs: Sequence[Path]
    powers: Path | None = None
    bom: Path | None = None
    #: A table, or the name of the handbook.
    rates: Path | None = None
    placement: Path | None = None
    form: str | None = None
    #: By pattern.
    materials: dict[str, str] = field(default_factory=dict)
    #: Keys for every board, such as its thickness.
    of_boards: Keys = field(default_factory=dict)


@dataclass
class Draft:
    tables: Keys = field(default_factory=dict)
    assemblies: dict[str, Assembly] = field(default_factory=dict)
    layouts: dict[str, BoardLayout] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    to_do: list[str] = field(default_factory=list)


def draft_of(sources: Sources, folder: Path) -> Draft:
    """For a case in that folder."""
    files, draft = ReferencedFiles(Path()), Draft()
    steps = [path for path in sources.designs if kind_of(path) == "step"]
    boards = [path for path in sources.designs if path not in steps]
    _check(sources, steps, boards)

    def named(path: Path) -> str:
        with suppress(ValueError):
            return Path(os.path.relpath(path.absolute(), folder.absolute())).as_posix()
        return path.absolute().as_posix()

    tables, heated = draft.tables, _budget_names(sources.powers, files)
    tables |= {"powers": named(sources.powers)} if sources.powers else {}
    tables |= {"module": {"form": sources.form}} if sources.form else {}
    for key, path in zip(_keys(steps, "module"), steps, strict=True):
        draft.assemblies[key] = assembly_in(str(path), files)
        tables.setdefault("assemblies", {})[key] = {"file": named(path)}
    given = {
        key: {"file": str(path), **sources.of_boards}
        | ({"placement": str(sources.placement)} if sources.placement else {})
        for key, path in zip(_keys(boards, "board"), boards, strict=True)
    }
    dropped: dict[Body, str] = {}
    for key, (layout, footprints) in _read_boards(given, files).items():
        draft.layouts[key] = layout
        own = given[key] | {name: named(Path(given[key][name])) for name in given[key].keys() & {"file", "placement"}}
        tables.setdefault("boards", {})[key] = own | _place(draft, key, footprints, heated, dropped)
    for key, assembly in draft.assemblies.items():
        tables["assemblies"][key] |= _assembly_keys(draft, assembly, sources, heated, dropped)
    if sources.bom and sources.rates:
        rates = HANDBOOK if is_handbook(str(sources.rates)) else named(sources.rates)
        tables["bom"] = {"file": named(sources.bom), "rates": rates}
    return draft


def _check(sources: Sources, steps: list[Path], boards: list[Path]) -> None:
    for wrong, message in (
        (sources.form and steps, "--form stands in for a STEP file. Give one or the other."),
        (
            (sources.form or sources.placement) and len(boards) != 1,
            "--form and --placement go with one board. Name it.",
        ),
        (sources.of_boards and not boards, f"--{next(iter(sources.of_boards), '')} goes with a board. Name one."),
        (sources.materials and not steps, "--material goes with a STEP file. Name one."),
        (bool(sources.bom) != bool(sources.rates), "--bom and --rates go together. Give both or neither."),
    ):
        if wrong:
            raise InputError(message)
    rates = None if is_handbook(str(sources.rates)) else sources.rates
    for table in filter(None, (sources.powers, sources.bom, rates, sources.placement)):
        with naming(table):
            read_bytes(table)


def _keys(paths: list[Path], usual: str) -> list[str]:
    return [usual] if len(paths) == 1 else numbered([path.absolute().stem for path in paths])


def _read_boards(given: dict[str, Keys], files: ReferencedFiles) -> dict[str, tuple[BoardLayout, dict[str, Footprint]]]:
    """A placement file that needs options is left for the case's own check to explain."""
    tables = {key: validated(BoardFileTable, own) for key, own in given.items()}
    bare = {key: table.model_copy(update={"placement": None}) for key, table in tables.items()}
    for table in bare.values():
        try:
            layout_in(table, files)
        except InputError as error:
            raise InputError(_KEY_WITH_OPTION.sub(r"--\1", str(error))) from None
    with suppress(InputError):
        return named_footprints(tables, files)
    return named_footprints(bare, files)


def _budget_names(path: Path | None, files: ReferencedFiles) -> set[str]:
    """In capitals. A budget that needs options is left for the case's own check to explain."""
    with suppress(InputError):
        if path:
            rows = files.read(PowersTable(file=str(path)), budget.COLUMNS, budget.NEEDED, budget.read_budget).rows
            return {row.names.upper() for row in rows}
    return set()


def _place(
    draft: Draft, key: str, footprints: dict[str, Footprint], heated: set[str], dropped: dict[Body, str]
) -> Keys:
    layout = draft.layouts[key]
    if "module" in draft.tables:
        right = _right_in_module(layout)
        draft.to_do.append(
            f"Check top and right under [boards.{key}]. The end with most pads at its edge is taken to plug in, at x+."
        )
        return {"replaces": "board", "top": "z+", "right": right}
    if not draft.assemblies:
        return {}
    bodies = [body for assembly in draft.assemblies.values() for body in assembly.bodies if body not in dropped]
    found = board_bodies(layout, footprints, bodies, [body for body in bodies if small_bodies.is_soft(body)])
    if not found:
        draft.changed.append(f"No body has the outline of '{key}', so it has no place yet.")
        return {}
    dropped |= {found.body: ""} | dict.fromkeys(found.layers, f"the copper, mask or print of '{key}'")
    dropped |= {body: f"models of the parts on '{key}'" for group, _ in found.models.values() for body in group}
    return _seated(draft, key, found, heated)


def _seated(draft: Draft, key: str, found: BoardBodies, heated: set[str]) -> Keys:
    keys: Keys = {"replaces": found.body.name}
    seat = found.seats[0]
    lying = (
        f", with its top towards {seat.top} and its right-hand edge towards {seat.right}"
        if len(found.seats) == 1
        else ""
    )
    draft.changed.append(f"'{key}' takes the place of the body '{found.body.name}'{lying}.")
    if found.is_told_by_parts:
        keys |= {"top": seat.top, "right": seat.right}
    if any("`thickness`" in sentence for sentence in draft.layouts[key].assumed):
        keys["thickness"] = round(seat.thickness * 1e3, 6)
        draft.changed.append(f"Its files give no thickness, so it has that body's {seat.thickness * 1e3:.4g} mm.")
    heights = {
        name.removeprefix(f"{key}/"): {"height": round(height * 1e3, 6)}
        for name, (_, height) in found.models.items()
        if name.upper() in heated or name[:1].upper() not in "RC"
    }
    return keys | ({"parts": heights} if heights else {})


def _right_in_module(layout: BoardLayout) -> str:
    """The long way of the board runs along the module."""
    low, high = np.reshape(layout.outline.bounds, (2, 2))
    axis = int((high - low).argmax())
    pads = [pad for own in layout.footprints for pad in own.pads] or [*layout.lands[0], *layout.lands[1]]
    along = shapely.get_coordinates(shapely.centroid(pads))[:, axis] if pads else np.zeros(0)
    plugs_at_far_end = (along > high[axis] - _FINGERS_REACH).sum() >= (along < low[axis] + _FINGERS_REACH).sum()
    return (("x-", "x+"), ("y+", "y-"))[axis][bool(plugs_at_far_end)]


def _assembly_keys(
    draft: Draft, assembly: Assembly, sources: Sources, heated: set[str], dropped: dict[Body, str]
) -> Keys:
    bodies = [body for body in assembly.bodies if body not in dropped]
    wanted = [
        body
        for body in bodies
        if body.name.upper() in heated or any(picks(own, body) for own in sources.materials if own != "*")
    ]
    reasons = {body: dropped[body] for body in assembly.bodies if dropped.get(body)}
    reasons |= small_bodies.needless(bodies, wanted) if bodies else {}
    kept = [body for body in bodies if body not in reasons]
    for reason in dict.fromkeys(reasons.values()):
        draft.left_out.append(f"{shortened(_kinds(own for own in reasons if reasons[own] == reason))}: {reason}")
    draft.changed += [f"'{name}': {what}." for name, what in assembly.repaired.items()]
    if soft := [body for body in kept if small_bodies.is_soft(body)]:
        draft.changed.append(f"Taken by name for soft pads, which give way to other solids: {shortened(_kinds(soft))}.")
    blank = _kinds(body for body in kept if not any(picks(pattern, body) for pattern in sources.materials))
    return {
        "leave_out": _patterns(list(reasons), assembly),
        "soft": _patterns(soft, assembly),
        "known": [*(body.name for body in assembly.bodies), *assembly.unusable],
        "materials": dict.fromkeys(blank, "")
        | {pattern: name for pattern, name in sources.materials.items() if _is_for(pattern, assembly, draft)},
    }


def _is_for(pattern: str, assembly: Assembly, draft: Draft) -> bool:
    """One that matches nowhere is kept, for the check to warn of."""
    matching = [own for own in draft.assemblies.values() if any(picks(pattern, body) for body in own.bodies)]
    return assembly in matching or not matching


def _kinds(bodies: Iterable[Body]) -> list[str]:
    return list(dict.fromkeys(unnumbered(body.name) for body in bodies))


def _patterns(chosen: list[Body], assembly: Assembly) -> list[str]:
    """One for all the instances of a part, unless that would take in other bodies."""
    others = set(assembly.bodies).difference(chosen)
    is_safe = {kind: not any(picks(kind, body) for body in others) for kind in _kinds(chosen)}
    return list(dict.fromkeys(unnumbered(own.name) if is_safe[unnumbered(own.name)] else own.name for own in chosen))
