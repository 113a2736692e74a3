"""The handbook's family for a line. Its designator decides, and its words refine that or stand in for it."""

import re
from typing import NamedTuple

from optolife.inputs.bom.recognition.optics import optical_kind
from optolife.inputs.case.schema.handbook import LASER, NO_RATE, UNKNOWN


class Guess(NamedTuple):
    family: str
    #: Whether it is only the usual one of its kind.
    is_assumed: bool = False


def _words(patterns: str) -> re.Pattern[str]:
    """Each must begin a word. A $ stands for the end of one."""
    return re.compile(rf"(?<![a-z])(?:{patterns.replace('$', '(?![a-z])')})")


_PREFIXES = {
    prefix: kind
    for kind, prefixes in {
        "resistor": "R RES RS RSH",
        "resistor network": "RN RM RA RP",
        "thermistor": "RT TH NTC PTC",
        "capacitor": "C CAP CP EC",
        "inductor": "L FB FER FL BEAD IND",
        "diode": "D CR",
        "LED": "LED",
        "zener": "ZD DZ",
        "suppressor": "TVS ESD",
        "transistor": "Q FET",
        "microcircuit": "U IC VR REG",
        "crystal": "Y XTAL OSC XO",
        "connector": "J P CN CON CONN HDR JP",
        "relay": "K RLY RL REL",
        "switch": "S SW BTN BUT PB",
        "fuse": "F FU",
        "photodiode": "PD APD MPD ROSA",
        LASER: "LD TOSA BOSA VCSEL",
        NO_RATE: "H MH MK MP FID FD TP LOGO NT SJ HS",
    }.items()
    for prefix in prefixes.split()
}
_NO_RATE = _words(
    "mounting.?(hole|pad)|(?<!through.)(?<!thru.)hole$|npth|fiducial|logo|sign$|test.?(point|pad|clip)|net.?tie|"
    "solder.?(jumper|bridge)|sj$|screws?$(?!.?term)|nuts?$|washer|standoff|spacer|heat.?sink|"
    "shield(ing)?.?(can|cover|frame)|label$|bare.?(board|pcb)"
)
_OF_A_CHIP = (
    "ic$|regulator|amplifier|op.?amp|mcu|microcontroller|driver|converter|controller|eeprom|flash$|sram|fpga|dsp|"
    "cdr|tia$|retimer|transimpedance|ldo|supervisor"
)
#: Nouns that others only describe, as in "laser bias resistor", unless a chip's own comes after them.
_NOUNS = {
    kind: _words(f"({nouns})(?![^;]*(?<![a-z])(ic$|driver|converter|controller|regulator|amplifier|filter))")
    for kind, nouns in {
        "thermistor": "thermistor",
        "resistor": "resistor",
        "capacitor": "capacitor",
        "inductor": "inductor|ferrite.?bead",
    }.items()
}
_IS_A_CHIP, _CHIP_PACKAGE = re.compile("(^|; )ic "), re.compile(r"(?<![a-z])[a-z]{0,3}[qd]f[np]|soic|ssop|[bl]ga|csp")
#: For a line whose designator says nothing. The first that matches holds.
_KINDS = {
    "microcircuit": _words(_OF_A_CHIP),
    UNKNOWN: _words("tec$|thermo.?electric|peltier"),
    "phototransistor": _words("photo.?transistor"),
    "connector": _words("conn(ector)?$|header|receptacle|jack$|terminal.?block|screw.?term|[0-9]+.?pin.?(fe)?male|"
                        "usb|rj.?(45|11|p)|u(sd|.fl)$|micro.?sd|holder|socket|card.?edge|gold.?finger"),
    "crystal": _words("crystal|xtal|oscillator|mems.?osc|[tv]cxo|resonator|quartz"),
    "LED": _words("led$"),
    "transformer": _words("transformer|xfmr|balun"),
    "inductor": _words("inductor|ferrite|choke|bead$"),
    "thermistor": _words("thermistor|ntc$"),
    "fuse": _words("(poly)?fuse"),
    "relay": _words("relay"),
    "switch": _words("switch$|button|tactile|sw_"),
    "resistor": _words("resistor|res$"),
    "capacitor": _words("capacitor|cap$|mlcc"),
    "diode": _words("diode|schottky|zener|tvs$|rectifier"),
    "transistor": _words("transistor|mosfet|[np].?mos$|npn|pnp"),
}  # fmt: skip
#: Within a kind: families with the words that show each, and the one that is assumed without any.
_FAMILIES: dict[str, tuple[dict[str, re.Pattern[str]], str]] = {
    kind: ({family: _words(own) for family, own in families.items()}, usual)
    for kind, (families, usual) in {
        "resistor": ({"thermistor": "thermistor|ntc$", "resistor network": "array|network|r_pack|matrix",
                      "resistor": ""}, ""),
        "capacitor": ({"tantalum": "tant|case.?[a-e]$|capmp|eia.?[0-9]{4}-[0-9]|t49[0-9]|taj[a-e]",
                       "aluminium": "elec(trolytic)?$|alum(in|$)|elko|cp_|polari[sz]ed",
                       "film capacitor": "film$|mk[tps]|polyester|polyprop|c_rect", "leaded ceramic": "c_disc|c_axial",
                       "ceramic": "ceram|cer$|mlcc|x[5-8][rst]|[cn][0op][g0o]$|y5v|"
                                  "(c|sm)?_?(01005|0201|0402|0603|0805|1206|1210)"},
                      "ceramic"),
        "diode": ({"photodiode": "bpw[0-9]", "infrared LED": "ir.?led|infra.?red",
                   "LED": "led$|light.?emit|ws28", "zener": "zener|bz[xtv][0-9]|mm[s3b5]z|1n47[2-6]",
                   "suppressor": "tvs|esd|pesd|suppress|sm[abcf]j|smf[0-9]|p6ke|usblc|sp[0-9]{4}",
                   "rectifier": "schottky|rectif|bat[0-9]|1n5[48]|1n400|ss[0-9]{2}|pmeg|mbr|s1[a-m]$",
                   "switching diode": "switching|1n4[14]48|1n914|ll4148|ba[svw][0-9]"}, "diode"),
        "transistor": ({"crystal": "crystal|xtal|quartz|^[0-9.,]+ ?[km]hz", "phototransistor": "photo",
                        "JFET": "jfet", "MOSFET": "mosfet|[np].?mos|[np].?ch|fet$|2n700|bss[0-9]|irf|irl|si[0-9]{4}|"
                                                  "ao[0-9]{4}|dm[nppg][0-9]|fd[nscv][0-9]|csd[0-9]",
                        "bipolar": "npn|pnp|bjt|bipolar|bc[0-9xp]|mmbt|2n[2-5][0-9]{3}|2s[a-d]|l?mun[0-9]|dt[ac][0-9]"},
                       "MOSFET"),
        "microcircuit": ({"connector": "pin.?header|conn(ector)?[_,]|[0-9]+.?pin.?(fe)?male",
                          "display": "display_7seg|7.?seg(ment)?$(?!.*driver)",
                          "crystal": "(mems|crystal).?osc(?!.*driver)|oscillator[:_]|[tv]cxo",
                          "suppressor": "tvs$|esd.?(protection.?)?(diode|array)|usblc",
                          "phototransistor": "opto.?(coupler|isolator)|pc817",
                          "processor": "mcu|micro(controller|processor)(?!.?(reset|superv))|dsp$|soc$|cpu$|"
                                       "stm(32|8)|gd32|at(sam|mega|tiny)|pic[0-9]{2}|esp(32|82)|rp2[03]|nrf5|"
                                       "msp430|lpc[0-9]|efm(8|32)|c8051|aduc|ch32",
                          "EEPROM": "eeprom|flash$|(at|m|cat)?2[45](c|lc|aa|fc)[0-9]{2}|(w|gd|mx|is)25[qlx]",
                          "SRAM": "sram|[sp]?dram|ddr[0-9]", "GaAs MMIC": "gaas|mmic|phemt",
                          "bipolar logic": "(sn)?74(ls|als|as|f|s)[0-9]|ecl$|mc100?e",
                          "MOS logic": "(sn|mc)?74[a-z]{1,5}[0-9]|cd4[0-9]{3}|tx[bs]0[0-9]|fpga|cpld|logic$|"
                                       "gate$(?!.?driv)|flip.?flop|shift.?reg|level.?(shift|transl)|"
                                       "(?<!sensor )digital$(?!.?(to|pot|temp|sensor))",
                          "linear": "regulator|ldo|amplifier|op.?amp|opa[0-9]|driver|converter|comparator|reference|"
                                    "analog|linear|[ad][ad]c$|buck|boost|tia$|transimp|cdr$|clock and data|retimer|"
                                    "supervisor|charg|lm[a-z]?[0-9]|tps[0-9]|lp[0-9]{4}|(ncp|ams|ld)1117"}, "linear"),
        "connector": ({"coaxial connector": "coax|sma$|smb$|smp$|bnc|u.fl|ipex|mmcx", "card edge": "edge|gold.?finger",
                       "fibre connector": "fib(re|er)|mpo$|lc.?(duplex|recept)", "circular connector": "circular",
                       "connector": ""}, ""),
        "photodiode": ({"linear": "tia$|transimp", "photodiode": ""}, ""),
    }.items()
}  # fmt: skip
#: What a part comes with is not what it is.
_ASIDE = re.compile(r" (with|w/|by|for|on|incl\w*|and) [^;]*")
_CONNECTOR_FOR_A_LASER = re.compile("laser ;.*(header|conn)")
_IN_A_PACKAGE = re.compile(r"sot-?_?\d|to-?(92|220|252|263)|dpak")
#: Those whose letters mean what they usually do, whatever else the line says.
_SURE = {"resistor", "capacitor", "inductor", "diode", "transistor", "microcircuit"}


def family_of(prefix: str, text: str) -> Guess:
    """`text` is all that the line says, in lower case, with its footprint last."""
    kind, itself = _PREFIXES.get(prefix.upper()), _ASIDE.sub("", text)
    if kind in (None, NO_RATE):
        kind = _kind_by_noun(itself) or kind
    if kind not in _SURE and kind != "thermistor" and _NO_RATE.search(itself):
        return Guess(NO_RATE)
    if kind in (None, NO_RATE):
        by_words = optical_kind(itself) or _kind_by_words(itself) or _kind_by_words(text)
        kind = by_words or _kind_by_letters(prefix, text) or kind
    elif kind in ("microcircuit", "connector", "diode"):
        kind = _drawn_as(kind, itself)
    elif kind == LASER and _KINDS["LED"].search(itself) and not optical_kind(itself):
        kind = "LED"
    if kind not in _FAMILIES:
        return Guess(kind or UNKNOWN)
    families, usual = _FAMILIES[kind]
    said = (itself, text) if kind == "microcircuit" else (text,)
    found = next((family for own in said for family, words in families.items() if words.search(own)), None)
    return Guess(found) if found else Guess("MOSFET") if prefix.upper() == "FET" else Guess(usual, True)


def _kind_by_noun(text: str) -> str | None:
    if _IS_A_CHIP.search(text):
        return "microcircuit"
    return next((kind for kind, words in _NOUNS.items() if words.search(text)), None)


def _kind_by_words(text: str) -> str | None:
    return next((kind for kind, words in _KINDS.items() if words.search(text)), None)


def _drawn_as(kind: str, text: str) -> str:
    """Optics and coolers borrow the letters of chips, connectors and diodes."""
    optical = optical_kind(text)
    if kind == "connector" and _CONNECTOR_FOR_A_LASER.match(text):
        return kind
    if optical in (LASER, "photodiode", UNKNOWN):
        return optical
    if optical or kind == "diode" or _KINDS["connector"].search(text) or _CHIP_PACKAGE.search(text):
        return kind
    return UNKNOWN if _kind_by_words(text) == UNKNOWN else kind


def _kind_by_letters(prefix: str, text: str) -> str | None:
    letters = prefix.upper()
    if letters in ("T", "TR", "V") and _IN_A_PACKAGE.search(text):
        return "transistor"
    if letters == "X" and re.search(r"\d ?[km]hz", text):
        return "crystal"
    if re.search("CON|USB|EXT|HDR|JACK", letters):
        return "connector"
    if _CHIP_PACKAGE.search(text):
        return "microcircuit"
    return "switch" if re.fullmatch("RST|RESET|BOOT", letters) else None
