"""STEP assemblies and boards as a case."""

import copy
import textwrap
from pathlib import Path

from optolife.errors import InputError, shortened
from optolife.geometries import MATERIALS
from optolife.geometries.boards.artwork import artwork_of
from optolife.geometries.boards.layouts import BoardLayout
from optolife.geometries.shapes.bodies import Assembly
from optolife.inputs.cad.drafts.draft import Draft, Keys, Sources, draft_of
from optolife.inputs.case.design import Design
from optolife.inputs.case.loading import case_from
from optolife.inputs.case.toml_files import FORMAT
from optolife.outputs.common.atomic_files import replacing
from optolife.outputs.common.design_files import design_files_document
from optolife.outputs.common.documents import STAMP, Document
from optolife.outputs.common.text import printable
from optolife.outputs.imported.case_text import Cooling, commented, refuse_existing, toml_key, toml_value

_STILL_AIR, _ROOM, _ROOM_K = 10, "25 °C", 298.15
_HINTS = {
    "leave_out": "patterns for bodies to pass over",
    "soft": "pads that are drawn uncompressed",
    "known": "a warning names the bodies that come or go in a new revision",
}


def import_design_files(sources: Sources, target: Path, cooling: Cooling, writes: bool) -> Document:
    """Write the case, and say what it lacks."""
    if writes:
        refuse_existing(target)
    draft = draft_of(sources, target.parent)
    design, missing = _tried(draft, target, sources, cooling)
    if not sources.powers:
        draft.to_do.append("Give the powers: a budget with powers = \"FILE\", or each part's or body's own.")
    if not (cooling.h and cooling.ambient):
        assumed = [] if cooling.h else [f"h = {_STILL_AIR} on every outer face"]
        assumed.append(f"an ambient of {_ROOM}")
        draft.to_do.append(f"Put in your own cooling, at the case's end. It assumes {' and '.join(assumed)}.")
    if writes:
        with replacing(target) as scratch:
            scratch.write_text(_case_text(draft, draft.tables, sources, cooling), encoding="utf-8")
    solids = design.problem.solids if design and design.problem else ()
    boards = {name: _board(layout) for name, layout in draft.layouts.items()}
    assemblies = {name: _assembly(assembly) for name, assembly in draft.assemblies.items()}
    return {
        **STAMP,
        "case": str(target) if writes else None,
        "solids": len(solids) if design else None,
        "probes": 0,
        "power_W": sum(solid.power for solid in solids) if design else None,
        "ambient_K": cooling.kelvin or _ROOM_K,
        "board": next(iter(boards.values()), None),
        "assembly": next(iter(assemblies.values()), None),
        "boards": boards,
        "assemblies": assemblies,
        "design_files": design_files_document(design) if design else None,
        "left_out": draft.left_out,
        "changed": draft.changed,
        "warnings": list(design.warnings) if design else [],
        "missing": missing,
        "to_do": [*missing, *draft.to_do],
    }


def _tried(draft: Draft, target: Path, sources: Sources, cooling: Cooling) -> tuple[Design | None, list[str]]:
    """The design, and what keeps the case from running. Any material will do to find what touches what."""
    tables, missing = copy.deepcopy(draft.tables), []
    for key, table in tables.get("assemblies", {}).items():
        if blank := [pattern for pattern, name in table["materials"].items() if not name]:
            missing.append(
                f"Give each of these a material, under [assemblies.{key}.materials]: {shortened(blank, 12)}."
            )
        table["materials"] |= dict.fromkeys(blank, "aluminium")
    try:
        return case_from(target, _case_text(draft, tables, sources, cooling)).designs[0], missing
    except InputError as error:
        return None, [str(error).removeprefix(f"{target}: "), *missing]


def _board(layout: BoardLayout) -> Document:
    return {
        "copper_layers": len(layout.layers),
        "thickness_mm": layout.thickness * 1e3,
        "area_mm2": layout.outline.area * 1e6,
        "footprints": len(layout.footprints),
        "vias": sum(hole.is_via for hole in layout.holes),
        "copper_mm2": [area * 1e6 for area in artwork_of(layout).copper_areas],
    }


def _assembly(assembly: Assembly) -> Document:
    return {
        "bodies": len(assembly.bodies),
        "volume_mm3": sum(body.volume for body in assembly.bodies) * 1e9,
        "unusable": assembly.unusable,
    }


def _case_text(draft: Draft, tables: Keys, sources: Sources, cooling: Cooling) -> str:
    names = printable(", ".join(path.name for path in sources.designs))
    lines = [f"# Imported from {names}. Every run reads the design files again. Lengths are in mm."]
    lines += commented("Left out", draft.left_out) + commented("Changed", draft.changed)
    lines += [f"format = {FORMAT}", f"title = {toml_value(sources.designs[0].absolute().stem)}"]
    lines += [f"powers = {toml_value(tables['powers'])}"] if "powers" in tables else []
    lines += _table("module", tables["module"]) if "module" in tables else []
    for group in ("assemblies", "boards"):
        for name, keys in tables.get(group, {}).items():
            lines += _table(f"{group}.{toml_key(name)}", keys)
    lines += _table("bom", tables["bom"]) if "bom" in tables else []
    lines += _table(f"boundaries.{'outside' if cooling.h else 'assumed_still_air'}", {"h": cooling.h or _STILL_AIR})
    lines += _table(
        f"environments.{'room' if cooling.ambient else 'assumed_room'}", {"ambient": cooling.ambient or _ROOM}
    )
    return "\n".join([*lines, ""])


def _table(title: str, keys: Keys) -> list[str]:
    lines = ["", f"[{title}]"]
    for key, value in keys.items():
        if not isinstance(value, dict):
            lines.append(f"{key} = {_wrapped(value)}" + (f"  # {_HINTS[key]}" if key in _HINTS else ""))
    for key, entries in keys.items():
        if isinstance(entries, dict):
            lines += ["", f"[{title}.{key}]"]
            if key == "materials":
                hint = 'Patterns such as "shell*" work too. Define your own under [materials], or use: '
                hint += f"{', '.join(MATERIALS)}."
                lines += textwrap.wrap(hint, 118, initial_indent="# ", subsequent_indent="# ")
            lines += [f"{toml_key(name)} = {toml_value(value)}" for name, value in entries.items()]
    return lines


def _wrapped(value: object) -> str:
    if not isinstance(value, list) or len(toml_value(value)) < 70:
        return toml_value(value)
    rows = [""]
    for item in map(toml_value, value):
        if len(rows[-1] + item) > 114 and bool(rows[-1]):
            rows.append("")
        rows[-1] += f" {item},"
    return "[\n" + "".join(f" {row}\n" for row in rows) + "]"
