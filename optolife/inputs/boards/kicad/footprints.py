"""What a footprint says about its part."""

import re
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from optolife.geometries.boards.layouts import Footprint
from optolife.inputs.boards.kicad.expressions import Node
from optolife.inputs.boards.kicad.graphics import GRAPHICS, path_of
from optolife.inputs.boards.kicad.layers import layer_names
from optolife.inputs.boards.shapes import MM, in_metres

_COURTYARD_MARGIN, _LEAST_BODY, _LEAST_SHARE_OF_PADS, _TALLEST = 0.25, 0.1, 0.05, 0.1
_NEVER_A_PART = re.compile(r"(?<![a-z])(fiducial|logo(?![a-z])|mount(ing)?.?hole|net.?tie|solder.?jumper)", re.I)
_NO_PART_WITHOUT_PASTE = re.compile(
    r"test.?(point|pad)|^tp(?![a-z])|^sj(?![a-z])|hole(?![a-z])|^n?pth|finger|edge.?conn|card.?edge|tag.?connect|"
    r"solder.?(wire|pad|bridge)|wire.?pad|stitch|^via(?![a-z])",
    re.I,
)
_BOUGHT = re.compile(r"keystone|loop|thr(ough|u).?hole|.mounting.?holes", re.I)
_NOT_FITTED = re.compile(r"dn[pfi]|do.not.(populate|fit|place|install)|not.(fitted|populated)", re.I)
_UNLISTED = {"virtual", "board_only", "exclude_from_bom", "exclude_from_pos_files"}
_UNITS = {"mm": MM, "um": 1e-6, "µm": 1e-6, "cm": 1e-2, "mil": 25.4e-6, "mils": 25.4e-6, "in": 25.4e-3}


def footprint_of(item: Node, is_on_top: bool, pads: Sequence[Polygon]) -> Footprint:
    named = (_name_and_text(own) for own in item.each("fp_text", "property"))
    fields = {words[0].lower(): words[1] for words in named if len(words) > 1}
    package = next(iter(item.words), "").split(":", 1)[-1]
    x, y = item.point("at")
    return Footprint(
        designator=fields.get("reference", ""),
        package=package,
        value=fields.get("value", ""),
        x=x * MM,
        y=y * MM,
        side="top" if is_on_top else "bottom",
        rotation=item.angle,
        pads=in_metres(pads),
        body=_body(item, "F" if is_on_top else "B", pads),
        height=_height(fields.get("height", "")),
        is_fitted=not _is_left_off(item, fields) and _is_part(item, package),
    )


def _name_and_text(field: Node) -> list[str]:
    """KiCad 6 and 7 put the word `locked` between the two."""
    words = field.words
    if len(words) > 2 and words[1] == "locked":
        del words[1]
    return words


def _body(item: Node, side: str, pads: Sequence[Polygon]) -> tuple[float, float, float, float] | None:
    """A drawing much smaller than the pads is only a mark, such as that of pin 1."""
    least_area = _LEAST_SHARE_OF_PADS * shapely.MultiPolygon(pads).convex_hull.area
    for layer, margin in ((f"{side}.Fab", 0.0), (f"{side}.CrtYd", _COURTYARD_MARGIN)):
        paths = [path_of(own) for own in item.each(*GRAPHICS) if layer in layer_names(own)]
        points = np.vstack([np.empty((0, 2)), *paths])
        if len(points):
            low, high = points.min(axis=0) + margin, points.max(axis=0) - margin
            if min(high - low) >= _LEAST_BODY and np.prod(high - low) >= least_area:
                return float(low[0] * MM), float(low[1] * MM), float(high[0] * MM), float(high[1] * MM)
    return None


def _height(text: str) -> float | None:
    """A bare number could be in millimetres, mils or inches."""
    found = re.fullmatch(r"(\d+(?:[.,]\d+)?|\.\d+)\s*(\w+)", text.strip().lower())
    height = float(found[1].replace(",", ".")) * _UNITS.get(found[2], 0.0) if found else 0.0
    return height if 0 < height <= _TALLEST else None


def _is_left_off(item: Node, fields: dict[str, str]) -> bool:
    return "dnp" in item.child("attr").words or bool(_NOT_FITTED.fullmatch(fields.get("value", "").strip()))


def _is_part(item: Node, package: str) -> bool:
    pads = list(item.each("pad"))
    kinds = {pad.words[1] for pad in pads}
    if not kinds & {"smd", "thru_hole"} or _NEVER_A_PART.match(package):
        return False
    pasted = [own for own in item.each("pad", *GRAPHICS) if any(".Paste" in name for name in layer_names(own))]
    if pasted:
        return True
    is_named_so = _NEVER_A_PART.search(package) or _NO_PART_WITHOUT_PASTE.search(package)
    if (is_named_so and not _BOUGHT.search(package)) or item.child("net_tie_pad_groups"):
        return False
    flags = _UNLISTED.intersection(item.child("attr").words)
    if "thru_hole" in kinds:
        flags.discard("exclude_from_pos_files")
    return bool(item.child("model")) or not flags
