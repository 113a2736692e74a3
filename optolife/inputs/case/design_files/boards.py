"""A case's board with its materials and its parts."""

from dataclasses import replace
from typing import Any

from optolife.errors import InputError, shortened, suggestion
from optolife.geometries import Material, Solid
from optolife.geometries.boards.artwork import SAFE_PITCH, artwork_of
from optolife.geometries.boards.layouts import Footprint
from optolife.geometries.boards.parts import BoardPart, as_package, is_passive, part_of
from optolife.geometries.boards.printed import USUAL_PLATING, PrintedBoard
from optolife.geometries.boards.solids import board_solid
from optolife.inputs.case.build.materials import Materials, look_up
from optolife.inputs.case.design_files.findings import PopulatedBoard
from optolife.inputs.case.design_files.patterns import matches
from optolife.inputs.case.design_files.placing import Placed
from optolife.inputs.case.schema.design_files import BoardFileTable, BoardPartTable

_OF_PASSIVES, _OF_PACKAGES = "alumina", "silicon"


def populated_board(
    name: str, table: BoardFileTable, placed: Placed, footprints: dict[str, Footprint], materials: Materials
) -> PopulatedBoard:
    by_designator = {own.removeprefix(f"{name}/"): own for own in footprints}
    if unknown := [own for own in table.parts if own not in by_designator]:
        remedy = suggestion(unknown[0], by_designator) if footprints else "Gerber files need a placement file."
        raise InputError(f"parts.{unknown[0]}: the board has no such part. {remedy}")
    parts = tuple(
        _part(own, footprints[own], table.parts.get(designator, BoardPartTable()), table, materials)
        for designator, own in by_designator.items()
    )
    for part in parts:
        if (part.power or part.material) and not part.outline.intersects(placed.layout.outline):
            raise InputError(f"{part.name} lies off the board. Move it on to the board, or take its values away.")
    conductor, dielectric, fill = (
        look_up(key, getattr(table, key), materials) for key in ("conductor", "dielectric", "fill")
    )
    board = PrintedBoard(
        placed.layout,
        placed.placement,
        _scaled(conductor, 1, placed.stretch),
        _scaled(dielectric, 1 / placed.stretch, placed.stretch),
        _scaled(fill, 1, placed.stretch),
        table.plating or USUAL_PLATING,
        tuple(part.mount for part in parts if part.material),
    )
    return PopulatedBoard(name, board, parts, (*placed.layout.assumed, *_assumed(table, placed, dielectric)))


def _scaled(material: Material, along: float, through: float) -> Material:
    """A board that is stretched to fill its body keeps its true conductances."""
    x, y, z = material.conductivity
    return replace(material, conductivity=(x * along, y * along, z * through))


def _assumed(table: BoardFileTable, placed: Placed, dielectric: Material) -> list[str]:
    holes, stated = bool(placed.layout.holes), table.model_fields_set
    along, _, through = dielectric.conductivity
    sentences = {
        f"The laminate conducts {along:g} W/(m·K) along and {through:g} through. Set `dielectric` for another.": (
            "dielectric" not in stated
        ),
        f"The holes have {USUAL_PLATING * 1e6:g} µm of plating. Set `plating` if not.": holes and not table.plating,
        "The vias are hollow. Set `fill` if they are filled.": holes and "fill" not in stated,
        f"The dielectrics are drawn {placed.stretch:.3f} times as thick, to fill the body that the board replaces. "
        "They conduct as at their true thickness.": abs(placed.stretch - 1) > 1e-3,
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def _part(name: str, footprint: Footprint, own: BoardPartTable, table: BoardFileTable, known: Materials) -> BoardPart:
    given: dict[str, Any] = {}
    for pattern, package in table.packages.items():
        given |= package.given() if matches(pattern, [footprint.package]) else {}
    rivals = ("theta_jc", "theta_jb") if own.material else (("material",) if own.theta_jc or own.theta_jb else ())
    given = {key: value for key, value in given.items() if key not in rivals} | own.given()
    plan = dict(zip(("length", "width"), given.get("size", ()), strict=False))
    part = replace(part_of(name, footprint, given | plan), power=own.power, limit=given.get("limit"))
    is_stated = own.limit or own.material or own.theta_jc or own.theta_jb
    if not (is_stated or own.power >= table.solid_from > 0 or own.power > table.solid_from):
        return replace(part, limit=None)
    if "material" in given:
        return replace(part, material=look_up(f"parts.{name}.material", given["material"], known))
    if is_passive(part) and not given.keys() & {"theta_jc", "theta_jb"}:
        return replace(part, material=known[_OF_PASSIVES], assumed=(*part.assumed, "material"))
    if not (footprint.pads or given.get("theta_jb")):
        raise InputError(
            f"{name} is heated, but no copper is known to be its pads. Check its place, or give parts.{name} its size, "
            "theta_jc and theta_jb."
        )
    # A package's nodes take only their heat capacity and emissivity from this.
    return as_package(replace(part, material=known[_OF_PACKAGES]), given.get("theta_jc"), given.get("theta_jb"))


def solids_of(populated: PopulatedBoard, limit: float | None) -> list[Solid]:
    """The board, and then its parts, with each package still whole."""
    spread = sum(part.power for part in populated.parts if not part.material)
    board = replace(board_solid(populated.name, populated.board, limit), power=spread)
    return [board, *(part.solid(populated.board) for part in populated.parts if part.material)]


def board_warnings(populated: PopulatedBoard, table: BoardFileTable) -> list[str]:
    board, heated = populated.board, [part for part in populated.parts if part.material]
    guessed = [f"{part.name} ({', '.join(part.assumed)})" for part in heated if part.assumed and part.theta_jc]
    lists = {
        "These packages have assumed values, on which their temperatures depend. Give the datasheets'": guessed,
        "These parts are marked as not fitted, but are given heat": [
            part.name for part in populated.parts if part.power and not part.footprint.is_fitted
        ],
        "These patterns in packages match no part": [
            f"'{own}'" for own in table.packages if not matches(own, (p.footprint.package for p in populated.parts))
        ],
        "A board's materials conduct as at their reference temperatures, although these have a law": [
            own.name for own in (board.conductor, board.dielectric) if own.law
        ],
    }
    warnings = [f"{what}: {shortened(names)}." for what, names in lists.items() if names]
    pitch = max(artwork_of(board.layout).grid.pitch)
    if pitch > 1.01 * SAFE_PITCH:
        warnings.append(
            f"The board is so large that its copper is drawn in pixels of {pitch * 1e6:.0f} µm. Tracks and gaps "
            "narrower than two of those may be lost."
        )
    return warnings
