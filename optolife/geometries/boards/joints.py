"""What a package's name says of its solder joints. Heights and expansions are customary, and of no maker's part."""

import math
import re
from typing import NamedTuple

from optolife.geometries.boards.packages import pins_in_name, size_in_name

_MM = 1e-3
THROUGH_HOLE = "none"
#: The first that matches holds.
_STYLES = {
    THROUGH_HOLE: r"(?<![a-z])(tht?|p?dip|axial|radial|disc)(?![a-z])|to-?(92|220|247|46|56)|pinheader|led_d\d",
    "wafer level": "wlcsp|wlp|dsbga",
    "ball grid": r"bga|(?<!lf)csp",
    "leadless": r"qfn|dfn|son(?![a-z])|lga|lfcsp|mlf|lcc(?<!plcc)|crystal|xtal|oscillator",
    "leaded": r"qfp|soic|sop|plcc|so[td]-?_?\d|(?<![a-z])so-?\d|sc-?7\d|d2?pak|to-?2[56]\d|d_sm[abc]|do-?214|tant|cp_e",
}
#: In ppm/K: a plastic package with its die, silicon, alumina, and the titanates and ferrites of other chips.
_EXPANSION, _SILICON, _ALUMINA, _OTHER_CERAMIC = 10.0, 2.8, 6.5, 10.5
_HEIGHT, _BALL_HEIGHT_IN_PITCHES, _PITCH = 0.1 * _MM, 0.45, 0.5 * _MM


class JointShape(NamedTuple):
    """In metres and ppm/K. `reach` is None if nothing gives the package's size."""

    reach: float | None
    height: float
    expansion: float


def style_in_name(package: str, is_passive: bool) -> str | None:
    name = package.lower()
    found = next((style for style, pattern in _STYLES.items() if re.search(pattern, name)), None)
    return found or ("chip" if is_passive and size_in_name(name) else None)


def joint_shape(package: str, style: str, is_resistor: bool) -> JointShape:
    name = package.lower()
    size = size_in_name(name)
    pins = pins_in_name(name)
    crystal = re.search(r"(?:smd|crystal|xtal)_?(\d\d)(\d\d)(?!\d)", name)
    if crystal and not size:
        size = int(crystal[1]) / 10 * _MM, int(crystal[2]) / 10 * _MM
    array = re.search(r"(?<![\d.])([248])x(?:0[2468]0\d|1206)", name)
    if array and size and style == "chip":
        size = (math.hypot(size[0], (int(array[1]) - 1) * size[1]),) * 2
    tantalum = re.search(r"eia-(\d\d)(\d\d)", name)
    if tantalum and not size:
        # A moulded tantalum's leads are folded under its ends.
        return JointShape(int(tantalum[1]) / 20 * _MM, _HEIGHT, _EXPANSION)
    if style == "chip":
        return JointShape(size and max(size) / 2, _HEIGHT, _ALUMINA if is_resistor else _OTHER_CERAMIC)
    stated = re.search(r"(?:p|pitch[-_]?)(\d\.\d+)mm|[a-z](\d\d|1\d\d)p\d|_(\d\.\d+)mm_", name)
    pitch = (float(stated[1] or stated[3] or 0) or int(stated[2]) / 100) * _MM if stated else _PITCH
    if style == "leaded":
        return JointShape(
            math.hypot(*size) / 2 + _MM if size else (2 + math.sqrt(pins or 3)) * _MM, _HEIGHT, _EXPANSION
        )
    if style == "leadless":
        size = size or (pins and (pins / 4 * pitch + _MM,) * 2) or None
        return JointShape(
            size and _last_land(size), _HEIGHT, _ALUMINA if re.search("crystal|xtal|osc|lcc", name) else _EXPANSION
        )
    size = size or (pins and ((math.sqrt(pins) + 1) * pitch,) * 2) or None
    reach = size and math.hypot(*(_span_of_balls(side, pitch) for side in size)) / 2
    if layout := re.search(r"layout(\d+)x(\d+)|p(\d+)x(\d+)_", name):
        reach = pitch * math.hypot(*(int(balls) - 1 for balls in layout.groups() if balls)) / 2 or reach
    return JointShape(reach, _BALL_HEIGHT_IN_PITCHES * pitch, _SILICON if style == "wafer level" else _EXPANSION)


def _span_of_balls(side: float, pitch: float) -> float:
    """A small package is filled with as many as fit, and a large one keeps a pitch clear at each edge."""
    return max(side - 2 * pitch, min(math.floor(side / pitch - 0.5), 4) * pitch, side / 2)


def _last_land(size: tuple[float, float]) -> float:
    """The last land of a row lies inside the body's edge, and short of its corner."""
    across, along = (own / 2 for own in sorted(size))
    return math.hypot(max(across - 0.2 * _MM, across / 2), max(along - 0.75 * _MM, 0.6 * along))
