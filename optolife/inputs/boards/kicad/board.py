"""A .kicad_pcb file as a layout."""

import re

from shapely import Polygon

from optolife.arrays import Floats
from optolife.errors import InputError, shortened
from optolife.geometries.boards.layouts import BoardLayout, CopperLayer, Footprint
from optolife.inputs.boards.kicad.copper import Copper
from optolife.inputs.boards.kicad.expressions import Node, parse
from optolife.inputs.boards.kicad.footprints import footprint_of
from optolife.inputs.boards.kicad.graphics import GRAPHICS, path_of
from optolife.inputs.boards.kicad.layers import Layers, layer_names, stated_stack, version_of
from optolife.inputs.boards.kicad.pads import is_thermal_via
from optolife.inputs.boards.limits import MAX_HOLES, MAX_SHAPES, check_count
from optolife.inputs.boards.options import BoardOptions
from optolife.inputs.boards.outlines import outline_of
from optolife.inputs.boards.shapes import centres_of, in_metres, placed
from optolife.inputs.boards.stack_ups import stack_up_of

_NEWEST_VERSION = 20241229
_FOOTPRINTS = ("footprint", "module")
_TEXTS = ("gr_text", "gr_text_box", "fp_text", "fp_text_box", "property", "dimension", "table")
_OTHER_FILES = {
    "kicad_sch": "a KiCad schematic",
    "footprint": "one KiCad footprint",
    "module": "one KiCad footprint",
    "kicad_symbol_lib": "a KiCad symbol library",
    "export": "a KiCad netlist",
}


def kicad_layout(text: str, options: BoardOptions) -> BoardLayout:
    _check_kind(text, options)
    board = parse(text)
    check_count(len(board), MAX_SHAPES, "items")
    layers = Layers(board)
    stack = stack_up_of(len(layers.names), stated_stack(board, layers), options)
    copper = Copper(board, layers)
    for track in board.each("segment"):
        copper.add_track(track)
    for via in board.each("via"):
        copper.add_via(via)
    check_count(len(copper.holes), MAX_HOLES, "holes")
    for graphic in board.each("arc", *GRAPHICS):
        copper.add_graphic(graphic)
    owners = [board, *board.each(*_FOOTPRINTS)]
    footprints = tuple(_added_footprint(item, copper) for item in owners[1:])
    zones = [zone for owner in owners for zone in owner.each("zone") if layers.of(zone) and not zone.child("keepout")]
    _refuse_unfilled(zones, layers)
    for zone in zones:
        copper.add_zone(zone)
    shapes = [copper.shapes_on(index) for index in range(len(layers.names))]
    outline, outline_warnings = outline_of(_edges(owners), centres_of(shapes[0] + shapes[-1]), y_sign=-1)
    understood = [f"A KiCad board of format {version_of(board)}, with the layers {', '.join(layers.names)}."]
    if texts := sum(bool(layers.of(own)) and not own.says("hide") for owner in owners for own in owner.each(*_TEXTS)):
        understood.append(f"Text on copper layers was left out, in {texts} place{'s' if texts > 1 else ''}.")
    if thermal := sum(hole.is_thermal for hole in copper.holes):
        understood.append(f"Holes in footprints that were taken for vias, with no pin: {thermal:,}.")
    return BoardLayout(
        outline=in_metres([outline])[0],
        layers=tuple(
            CopperLayer(name, thickness, in_metres(own), (False,) * len(own))
            for name, thickness, own in zip(layers.names, stack.copper, shapes, strict=True)
        ),
        dielectrics=stack.dielectrics,
        mask_thickness=stack.mask,
        holes=tuple(copper.holes),
        footprints=footprints,
        understood=tuple(understood),
        assumed=stack.assumed,
        warnings=(*_version_warnings(board), *outline_warnings, *stack.warnings),
    )


def _check_kind(text: str, options: BoardOptions) -> None:
    start = re.match(r"\s*\(\s*(\w+)", text)
    if not start or start[1] != "kicad_pcb":
        kind = _OTHER_FILES.get(start[1]) if start else None
        cause = f"is {kind}, not a board" if kind else "is not a board that can be read"
        raise InputError(f"{cause}. Give a .kicad_pcb file, or a folder or .zip of Gerber and drill files.")
    if options.layers or options.outline or options.drills:
        raise InputError("`layers`, `outline` and `drills` name Gerber files, and this is a KiCad board. Remove them.")


def _added_footprint(item: Node, copper: Copper) -> Footprint:
    angle, at = item.angle, item.point("at")
    side = copper.layers.last if copper.layers.last in copper.layers.of(item) else 0
    for graphic in item.each(*GRAPHICS):
        copper.add_graphic(graphic, angle, at)
    pads = list(item.each("pad"))
    lands: list[Polygon] = []
    for pad in pads:
        lands += copper.add_pad(pad, angle, at, is_thermal_via(pad, pads)).get(side, ())
    return footprint_of(item, side == 0, lands)


def _edges(owners: list[Node]) -> list[Floats]:
    paths = [
        placed(path_of(item), owner.angle, (0, 0) if owner is owners[0] else owner.point("at"))
        for owner in owners
        for item in owner.each(*GRAPHICS)
        if "Edge.Cuts" in layer_names(item)
    ]
    if not paths:
        raise InputError("has no outline. Draw the board's edge on the Edge.Cuts layer.")
    return [path for path in paths if len(path)]


def _refuse_unfilled(zones: list[Node], layers: Layers) -> None:
    """A zone that was filled may be empty, where others cover it."""
    empty = [zone for zone in zones if not zone.child("filled_polygon")]
    unfilled = [zone for zone in empty if len(empty) == len(zones) or "yes" not in zone.child("fill").words]
    if unfilled:
        names = dict.fromkeys(layers.names[index] for zone in unfilled for index in layers.of(zone))
        raise InputError(
            f"has zones on {shortened(names)} that were saved unfilled ({len(unfilled)} of {len(zones)}), so their "
            "copper is not in the file. In KiCad, choose Edit > Fill All Zones, delete any that stay empty, and save."
        )


def _version_warnings(board: Node) -> list[str]:
    is_newer = version_of(board) > _NEWEST_VERSION
    if not is_newer:
        return []
    return ["The file is from a KiCad after version 9. Check the copper, or export Gerber files."]
