"""A user's text file, as editors really save it."""

import codecs
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from optolife.errors import InputError

MAX_BYTES = 20_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp932", "cp949", "cp950", "gb18030", "cp1250", "cp1252"]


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
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if not encoding and data[:200].count(0) > len(data[:200]) // 10:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    guessed = not (encoding or data.startswith(codecs.BOM_UTF8) or _fits(data, "utf-8"))
    encoding = _code_page(data) if guessed else encoding or "utf-8"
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


def _fits(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(data: bytes) -> str:
    """Statistical detectors go astray on files of numbers with one ° or µ, so the two usual cases come first."""
    words = set(re.findall(rb"[A-Za-z]*(?:[\x80-\xff]+[A-Za-z]*)+", data[:200_000]))
    runs = [run for word in words for run in re.findall(rb"[\x80-\xff]+", word)]
    # Japanese punctuation and kana start with bytes that other text all but never has.
    if any(run[0] in b"\x81\x82\x83" for run in runs) and _fits(data, "cp932"):
        return "cp932"
    # GBK writes °, ℃, µ and Ω with these leading bytes, where Western text has ¡ and ¦.
    among_letters = all(re.search(rb"[A-Za-z]", word) and not re.search(rb"[\xa1\xa6]", word) for word in words)
    western = max(map(len, runs), default=0) <= 3 and _fits(data, "cp1252")
    if _fits(data, "gb2312") and not (western and among_letters):
        return "gb18030"
    if western and (among_letters or any(len(run) == 1 for run in runs)):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(sorted(words)), cp_isolation=_OTHER_CODE_PAGES).best()
    fitting = [name for name in ([best.encoding] if best else []) + _OTHER_CODE_PAGES[::-1] if _fits(data, name)]
    return next(iter(fitting), "utf-8")
