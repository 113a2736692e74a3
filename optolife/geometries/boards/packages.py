"""What a package's name says of its size, and what is assumed of a package where nothing else is known."""

import math
import re
from collections.abc import Sequence

_MM = 1e-3
_NUMBER = r"(\d+(?:\.\d+)?)"
#: By the inch code: the length and width of a chip, and the height of a resistor, in mm.
_CHIPS = {
    "01005": (0.4, 0.2, 0.13), "0201": (0.6, 0.3, 0.26), "0402": (1.0, 0.5, 0.35), "0603": (1.6, 0.8, 0.45),
    "0805": (2.0, 1.25, 0.55), "1206": (3.2, 1.6, 0.6), "1210": (3.2, 2.5, 0.6), "1812": (4.5, 3.2, 0.6),
    "2010": (5.0, 2.5, 0.6), "2512": (6.3, 3.2, 0.6),
}  # fmt: skip
_CHIP = re.compile(rf"(?<![\d.])({'|'.join(_CHIPS)})(?![\dx]|metric)")
_TALLEST_CHIP = 1.6
#: Customary heights in mm, from memory and of no maker's part. The first pattern that matches holds.
_FAMILIES = {
    "x2(qfn|son)": 0.4, "x(qfn|son|dfn)": 0.5, "u(qfn|dfn|son)": 0.6, "[wt](qfn|dfn)|wson": 0.8,
    "qfn|dfn|son(?![a-z])|lfcsp|mlf": 0.9, "csp|dsbga|ufbga|wlp": 0.6, "lga|vfbga": 1.0, "tfbga": 1.2, "lfbga": 1.5,
    "bga": 1.7, "tqfp|tssop|tsop": 1.2, "lqfp": 1.6, "qfp": 2.5, "msop|vssop": 1.1, "ssop": 2.0,
    r"soic|sop|(?<![a-z])so-?\d": 1.75, "tsot": 1.0, "sot-?223": 1.8, "sot-?23": 1.2, "sot-?89": 1.6,
    r"sc-?70|sot-?3\d3|sod-?323": 1.0, r"so[td]-?[59]\d3": 0.6, "sod-?123": 1.2, "d_sm[abc]|do-?214": 2.4,
    "to-?263|d2pak": 4.6, "to-?252|dpak": 2.4, "crystal|oscillator": 0.8, "dip": 4.5,
}  # fmt: skip
UNKNOWN_HEIGHT = 1e-3
# IPC-7351 names, such as QFN50P400X400X90-25N and RESC1005X40N, have hundredths of a millimetre, and tenths for chips.
_IPC_HEIGHT = re.compile(r"^[a-z]+\d[\dcpwx_]*x(\d{2,4})(?:[-lnm]|$)")
_IPC_BODY = re.compile(r"^(?:p?qfn|p?son|bga|lga)[\dcn]+p(?:\d+x\d+_)?(\d{3,4})x(\d{3,4})x\d")
_METRIC_CHIP = re.compile(r"(?<!\d)(\d\d)(\d\d)metric|(?<![a-z])(?:res|cap|ind|dio|led)[cm]p?(\d\d)(\d\d)")
_STATED_HEIGHTS = (
    (re.compile(rf"{_NUMBER}x{_NUMBER}x(?P<height>{_NUMBER})mm"), 1.0),
    (re.compile(rf"[-_]h(?P<height>{_NUMBER})mm|-w{_NUMBER}-h(?P<other>{_NUMBER})"), 1.0),
    (re.compile(rf"elec_{_NUMBER}x(?P<height>{_NUMBER})"), 1.0),
    (re.compile(r"eia-\d{4}-(?P<height>\d\d)"), 0.1),
)
_PINS = [
    re.compile(pattern)
    for pattern in (
        r"\dp[\dx_]+-(\d{1,4})[lnm]?(?![a-z\d])",
        r"(?:sot-?23|sot-?\d{2,3}|sc-?70|to-?\d{2,3})[-_](\d)(?![\d.x])",
        r"(?:bga|lga|csp|wlp|qfn|qfpn|dfn|son|qfp|so|soic|sop|dip|mlf|plcc)[-_ ]?(\d{1,3}|1\d{3}(?=_))(?![\d.x]|p\d)",
        r"(?<![a-z\d.])(\d{1,4})[-_ ]?(?:p|pins?|leads?|balls?)(?![a-z\d])",
        r"(?<![a-z\d.])(\d{1,3})-?(?:x2|[a-z]{0,4})(?:bga|lga|csp|qfn|dfn|son|qfp|soic|sop|dip)",
    )
]
_PINS_OF = {
    r"sot-?(363|563|26)": 6,
    r"sot-?(353|553|25)(?!\d)": 5,
    "sot-?223": 4,
    r"sot-?(23|89|323)|to-?(92|2\d\d)|dpak": 3,
}
# Mould compound over a die that spreads heat across most of the package; and die attach, pad and leads.
_MOULD_CONDUCTIVITY, _SHARE_ABOVE_DIE, _SHARE_OF_TOP = 0.8, 0.4, 0.7
_THROUGH_PAD, _LEAST_THETA_JB, _ONE_LEAD = 25e-6, 0.5, 160.0


def height_in_name(package: str) -> float | None:
    """
    >>> [round(height_in_name(name) * 1e3, 2) for name in ("QFN50P400X400X90-25N", "L_Coil_4x4x2.1mm")]
    [0.9, 2.1]
    """
    name = package.lower()
    for pattern, scale in _STATED_HEIGHTS:
        if found := pattern.search(name):
            return float(found["height"] or found["other"]) * scale * _MM or None
    if found := _IPC_HEIGHT.search(name):
        return int(found[1]) / 100 * _MM or None
    return None


def size_in_name(package: str) -> tuple[float, float] | None:
    """The body's length and width."""
    name = package.lower()
    if found := _METRIC_CHIP.search(name):
        size = [int(each) / 10 for each in found.groups() if each]
    elif found := _IPC_BODY.search(name):
        size = [int(each) / 100 for each in found.groups()]
    elif found := re.search(rf"(?<![a-z\d.]){_NUMBER}x{_NUMBER}(?:x{_NUMBER})?mm|_l{_NUMBER}-w{_NUMBER}", name):
        size = [float(each) for each in found.groups() if each]
    elif found := _CHIP.search(name):
        size = list(_CHIPS[found[1]])
    else:
        return None
    return (size[0] * _MM, size[1] * _MM) if min(size) else None


def chip_code(package: str) -> str | None:
    """The inch code of a chip's size."""
    name = package.lower()
    size = size_in_name(name) if _METRIC_CHIP.search(name) else None
    if size:
        in_mm = [side / _MM for side in size]
        return next((code for code, chip in _CHIPS.items() if math.dist(chip[:2], in_mm) < 0.11), None)
    found = _CHIP.search(name)
    return found[1] if found else None


def pins_in_name(package: str) -> int | None:
    """
    >>> [pins_in_name(name) for name in ("QFN-24-1EP_4x4mm", "QFN50P400X400X90-25N", "SOT23_6", "SOT-363", "8P_SOIC")]
    [24, 25, 6, 6, 8]
    """
    name = package.lower()
    found = next(filter(None, (pattern.search(name) for pattern in _PINS)), None)
    return int(found[1]) or None if found else next((n for own, n in _PINS_OF.items() if re.search(own, name)), None)


def usual_height(package: str, is_resistor: bool) -> float | None:
    name = package.lower()
    family = next((height for pattern, height in _FAMILIES.items() if re.search(pattern, name)), None)
    if family:
        return family * _MM
    size = size_in_name(name) if _CHIP.search(name) or _METRIC_CHIP.search(name) else None
    if not size:
        return None
    nearest = min(_CHIPS.values(), key=lambda chip: math.dist(chip[:2], [side / _MM for side in size]))
    return (nearest[2] if is_resistor else min(nearest[1], _TALLEST_CHIP)) * _MM


def usual_theta_jc(size: Sequence[float]) -> float:
    return _SHARE_ABOVE_DIE * size[2] / (_MOULD_CONDUCTIVITY * _SHARE_OF_TOP * size[0] * size[1])


def usual_theta_jb(pad_areas: Sequence[float]) -> float:
    """Through an exposed pad if there is one, which is a pad several times as large as most, or else the leads."""
    ordered = sorted(pad_areas) or [0.0]
    by_leads = _ONE_LEAD / math.sqrt(len(ordered))
    exposed = sum(area for area in ordered if area > 4 * ordered[(len(ordered) - 1) // 2])
    return min(_THROUGH_PAD / exposed + _LEAST_THETA_JB, by_leads) if exposed else by_leads
