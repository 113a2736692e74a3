"""A user's text file, as editors really save it."""

import codecs
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from optolife.errors import InputError

MAX_BYTES = 20_000_000
# With every encoding to choose from, a file of numbers with one ° or µ would be taken for almost anything.
_ENCODINGS = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_CODE_PAGES = ("cp1252", "cp1251", "gb18030", "cp932")


class Decoded(NamedTuple):
    text: str
    encoding: str
    #: Whether nothing in the file or the options named the encoding.
    guessed: bool


def read_bytes(path: Path, most: int = MAX_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(min(path.stat().st_size or most, most) + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}. Check the path.") from None
    if len(data) > most:
        raise InputError(f"is over the limit of {most // 1_000_000} MB. Check that it is the right file, or split it.")
    return data


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    guessed = False
    if not encoding:
        import chardet

        found = chardet.detect(data, include_encodings=_ENCODINGS + _CODE_PAGES, max_bytes=len(data) + 1)
        name = codecs.lookup(found["encoding"] or "utf-8").name
        encoding = "utf-8" if name in ("ascii", "utf-8-sig") else name
        guessed = encoding in _CODE_PAGES
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"there is no encoding '{encoding}'. Use one such as utf-8, cp1252 or gbk.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not {encoding} text. Save the file as UTF-8.") from None
    return Decoded(text.lstrip("\ufeff").replace("\0", "").replace("\r\n", "\n").replace("\r", "\n"), encoding, guessed)


def plain_symbols(text: str) -> str:
    """With one spelling of each sign, and powers marked: NFKC alone would turn 10⁶ into 106.

    >>> plain_symbols("−10⁶ ºC/m²")
    '-10^6 °C/m^2'
    """
    if text.isascii():
        return text
    marked = re.sub("[⁻⁺]?[⁰¹²³⁴-⁹]+", r"^\g<0>", re.sub("[º˚]", "°", text))
    return re.sub("[−–‐]", "-", unicodedata.normalize("NFKC", marked))
