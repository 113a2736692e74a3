"""A Gerber file reduced to the plain draws and flashes that Gerbonara reads rightly.

Gerbonara 1.5 passes over step-and-repeat, blocks, transforms and short G codes without an error. So each aperture
reaches it as a numbered stand-in, and each block's start and end as a flash of one. It sees no macro and no include.
"""

import re
from dataclasses import dataclass, replace

from shapely.errors import GEOSException

from optolife.errors import InputError
from optolife.inputs.boards.gerber.apertures import Aperture, Transform, aperture_of
from optolife.inputs.boards.gerber.macros import value_of

FIRST_STAND_IN = 10
REMEDY = "Export it again as Gerber X2 or RS-274X."
# Some tools put asterisks inside a comment. What follows one is a command only if it starts as a command does.
_COMMENT = r"G0?4[^*]*+\*(?:(?! *(?:[GDMN]\d|[XYIJ][-+]?\d))[^*%\n]++\*|\*)*+"
_COMMAND = re.compile(rf"\s*+(?:{_COMMENT}|%([^%]*+)%|([^*%]*+)\*|([^*%]++|%))")
_WORD = re.compile(r"(?:N\d+)?((?:G\d+)*)((?:[XYIJ][-+]?\d+)*)(?:D(\d+))?(?:M0?([012])|M(30))?")
_PLACE, _CENTRE = re.compile(r"[XY][-+]?\d+"), re.compile(r"[IJ][-+]?\d+")
_NO_EFFECT = re.compile(
    r"T[FO].*|[IL]N.*|G0?4.*|IC.*|IJ.*|IO[AB0.]*|PF.*|IR0*|ASAXBY|MI(A0)?(B0)?|OF([AB][-+]?[0.]*)*|SF([AB]1\.?0*)*|"
    r"KO|IPPOS(ITIVE)?|",
    re.DOTALL,
)


@dataclass(frozen=True)
class Mark:
    """The start of a block aperture or of a step-and-repeat, or the end of either."""

    number: int | None = None
    #: The copies along x and y, and their spacings.
    repeat: tuple[int, int, float, float] | None = None


@dataclass(frozen=True)
class BlockUse:
    number: int
    transform: Transform


class Statements:
    def __init__(self, text: str) -> None:
        self.stand_ins: list[Aperture | Mark | BlockUse] = []
        self.is_negative = False
        #: Millimetres in the file's unit.
        self.unit = 0.0
        self._lines: list[str] = []
        self._macros: dict[str, list[str]] = {}
        self._apertures: dict[int, Aperture | None] = {}
        self._refusals: dict[int, InputError] = {}
        self._selections: dict[tuple[int, Transform], int] = {}
        self._selected, self._transform = 0, Transform()
        self._format = self._function = ""
        self._operation, self._is_linear, self._is_repeating, self._has_ended = 2, True, False, False
        self._read(text)

    @property
    def plain_text(self) -> str:
        stand_ins = [f"%ADD{FIRST_STAND_IN + index}C,1*%" for index in range(len(self.stand_ins))]
        return "\n".join([f"%{self._format}*%", "%MOMM*%", *stand_ins, *self._lines, "M02*"])

    def _read(self, text: str) -> None:
        for found in _COMMAND.finditer(text):
            extended, word, rest = found.groups()
            try:
                if word is not None:
                    self._word("".join(word.split()))
                elif extended is not None:
                    self._extended([part.strip() for part in extended.split("*")])
                elif rest:
                    self._has_ended = rest.startswith("M02")
                elif "TA.AperFunction" in found[0] or "#@! TD" in found[0]:
                    self._parameter(found[0].partition("#@!")[2].strip(" %*"))
            except (ValueError, LookupError, ArithmeticError, RecursionError, GEOSException):
                line = text.count("\n", 0, found.end()) + 1
                refusal = InputError(f"line {line}, '{found[0].strip()[:40]}', cannot be used. {REMEDY}")
                # Some tools define all their apertures in every file, so a bad one matters only if it is used.
                aperture = re.fullmatch(r"ADD(\d{1,9})[^*]*\*\s*", extended or "")
                if not aperture:
                    raise refusal from None
                self._refusals[int(aperture[1])] = refusal
            if self._has_ended:
                break
        if not self._has_ended:
            raise InputError("is cut short: it lacks the closing M02. Copy or export it again.")
        if not (self._format and self.unit):
            raise InputError(f"does not state its number format and its unit. {REMEDY}")
        self._end_repeat()

    def _word(self, word: str) -> None:
        found = _WORD.fullmatch(word)
        if not found:
            raise ValueError(word)
        codes, numbers, operation, stop, rewind = found.groups()
        place, centre = ("".join(sorted(pattern.findall(numbers))) for pattern in (_PLACE, _CENTRE))
        for code in map(int, codes.split("G")[1:]):
            if code in (1, 2, 3, 36, 37, 74, 75):
                self._lines.append(f"G{code:02}*")
                self._is_linear = code == 1 if code <= 3 else self._is_linear
            elif code in (70, 71):
                self.unit = self.unit or (25.4 if code == 70 else 1.0)
            elif code not in (54, 55, 90):
                raise ValueError(code)
        if operation and int(operation) > 3:
            self._selected, operation = int(operation), None
            self._select()
        if place or centre or operation:
            self._operation = int(operation or self._operation)
            centre = "" if self._is_linear or self._operation != 1 else centre
            self._lines.append(f"{place}{centre}D0{self._operation}*")
        self._has_ended = stop in ("0", "2") or bool(rewind)

    def _extended(self, parts: list[str]) -> None:
        for index, part in enumerate(parts):
            if part.startswith("AM"):
                self._macros[part[2:]] = parts[index + 1 :]
                return
            self._parameter(part.replace("\n", ""))

    def _parameter(self, text: str) -> None:
        if found := re.fullmatch(r"ADD(\d+)(.+)", text):
            self._apertures[int(found[1])] = aperture_of(found[2], self._macros, self._function)
            self._selections = {key: own for key, own in self._selections.items() if key[0] != int(found[1])}
        elif found := re.fullmatch(r"FS([LTD]?)A[NG\d]*(X\d\dY\d\d)[DMZ\d]*", text):
            self._format = f"FS{found[1] or 'L'}A{found[2]}"
        elif text in ("MOMM", "MOIN"):
            self.unit = 1.0 if text == "MOMM" else 25.4
        elif text in ("LPD", "LPC"):
            self._lines.append(f"%{text}*%")
        elif text.startswith("IPNEG"):
            self.is_negative = True
        elif text.startswith(("TA.AperFunction", "TD")):
            self._function = text.partition(",")[2].lower() if text in ("TD", "TD.AperFunction") or "," in text else ""
        elif text.startswith(("LM", "LR", "LS")):
            self._set_transform(text[1], text[2:])
        elif found := re.fullmatch(r"SR(?:X(\d+))?(?:Y(\d+))?(?:I([-+\d.]+))?(?:J([-+\d.]+))?", text):
            self._end_repeat()
            columns, rows = int(found[1] or 1), int(found[2] or 1)
            if columns * rows > 1:
                self._mark(Mark(repeat=(columns, rows, value_of(found[3] or "0", {}), value_of(found[4] or "0", {}))))
                self._is_repeating = True
        elif found := re.fullmatch(r"AB(?:D(\d+))?", text):
            self._apertures |= {int(found[1]): None} if found[1] else {}
            self._mark(Mark(int(found[1]) if found[1] else None))
        elif text.startswith("IF"):
            raise InputError(f"includes another file, which is never opened. {REMEDY}")
        elif not (text.startswith("TA") or _NO_EFFECT.fullmatch(text)):
            raise ValueError(text)

    def _set_transform(self, kind: str, value: str) -> None:
        if kind == "M":
            self._transform = replace(self._transform, mirror=value)
        elif kind == "R":
            self._transform = replace(self._transform, degrees=value_of(value, {}))
        else:
            self._transform = replace(self._transform, scale=value_of(value, {}))
        self._select()

    def _select(self) -> None:
        """Some tools select an undefined aperture for their regions. A draw with one is refused later."""
        if self._selected in self._refusals:
            raise self._refusals[self._selected]
        key = self._selected, self._transform
        if key not in self._selections:
            aperture = self._apertures.get(self._selected)
            self._selections[key] = FIRST_STAND_IN + len(self.stand_ins)
            self.stand_ins.append(aperture.under(self._transform) if aperture else BlockUse(*key))
        self._lines.append(f"D{self._selections[key]}*")

    def _mark(self, mark: Mark) -> None:
        self._lines += [f"D{FIRST_STAND_IN + len(self.stand_ins)}*", "D03*"]
        self.stand_ins.append(mark)
        self._select()

    def _end_repeat(self) -> None:
        if self._is_repeating:
            self._mark(Mark())
        self._is_repeating = False
