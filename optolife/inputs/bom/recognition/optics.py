"""Lasers and detectors, which schematics draw as chips, as diodes, or as the connectors of their flexes."""

import re

from optolife.inputs.case.schema.handbook import LASER, UNKNOWN

_END = "(?![a-z])"
#: What a phrase may end in. A laser driver is a chip, and a TOSA's flex connector is a connector.
_NOUNS = {
    LASER: rf"[tb]osas?{_END}|lasers?(?:.?diodes?)?{_END}|vcsels?{_END}|dfb{_END}|eml{_END}|dml{_END}|itla{_END}",
    "photodiode": rf"rosas?{_END}|photo.?(?:diode|detector)|apd{_END}|(?:monitor|pin).?pd{_END}|mpd{_END}",
    "microcircuit": rf"ic{_END}|driver|dri?v?r{_END}|drv{_END}|controller|(?:pre)?amp(?:lifier)?{_END}|tia{_END}|"
    rf"transimpedance|converter|regulator|[ad][ad]c{_END}|cdr{_END}|retimer|mcu{_END}|apc{_END}|"
    r"(?:bias|monitor|supply|mirror|boost|switch|control)\s*$",
    "connector": rf"conn(?:ector)?{_END}|header|socket|holder|cage{_END}|jack{_END}",
    "diode": rf"schottky|zener|tvs{_END}|esd{_END}|protection|clamp|indicator",
}
_NOUN = re.compile("(?<![a-z])(?:" + "|".join(f"({nouns})" for nouns in _NOUNS.values()) + ")")
_OPTICS = (LASER, "photodiode")
#: The package of an optical part, and the port for its fibre.
_HOUSING = re.compile(
    r"(?<![a-z])(?:(?:lc|sc|fc|st|mu|mt|mpo|mtp)(?:.?[au]?pc)?(?:.?(?:du|sim)plex)?.?(?:receptacle|connector)|"
    r"(?:lc|sc|fc).?[au]pc|to.?(?:\d+|can).?header)"
)
_COMES_WITH = re.compile(r" (?:integrated|built.?in|plus) [^;,]*")
_IS_OPTICAL = re.compile(r"optic|fib(?:re|er)|\d{3,4} ?nm|(?<![a-z])(?:lc|sc|fc).?(?:duplex.?)?receptacle")
_BY_ROLE = {"transmitter": LASER, "receiver": "photodiode", "transceiver": UNKNOWN}


def optical_kind(text: str) -> str | None:
    """What a line is, if it speaks of optics. The first phrase that names a thing decides, by its last noun.

    >>> [optical_kind(each) for each in ("dfb tosa, lc receptacle", "vcsel driver", "driver, vcsel", "usb jack")]
    ['laser', 'microcircuit', 'microcircuit', None]
    """
    heads, names_optics = [], False
    is_optical = bool(_IS_OPTICAL.search(text))
    for phrase in re.split("[;,+&]", _COMES_WITH.sub("", _HOUSING.sub("", text))):
        kinds = [list(_NOUNS)[(noun.lastindex or 0) - 1] for noun in _NOUN.finditer(phrase)]
        roles = [kind for word, kind in _BY_ROLE.items() if is_optical and word in phrase]
        names_optics = names_optics or bool(roles) or any(kind in _OPTICS for kind in kinds)
        heads += kinds[-1:] or roles[:1]
    return heads[0] if names_optics else None
