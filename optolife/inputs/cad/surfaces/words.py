"""The text and the numbers of the surface formats that are written in words."""

from collections.abc import Sequence

from optolife.errors import InputError
from optolife.inputs.text import decode


def lower_case_text(data: bytes) -> str:
    try:
        text = decode(data).text
    # Only names and comments can be in a code page, and none of them is used.
    except InputError:
        text = decode(data.replace(b"\0", b""), "latin-1").text
    return text.lower().replace("\x1a", "").replace("\ufeff", "")


def corner(words: Sequence[str]) -> list[float]:
    """ValueError unless they are three numbers. Exporters follow their locale's comma, or Fortran's exponent."""
    x, y, z = (float(word.rstrip(",").replace(",", ".").replace("d", "e")) for word in words)
    return [x, y, z]
