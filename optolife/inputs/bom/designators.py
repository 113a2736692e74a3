"""Lists and ranges of reference designators."""

import re
import unicodedata

from optolife.errors import InputError

MAX_RANGE = 5000
_RANGE = re.compile(r"(.*?)(\d{1,9})(?:-|~|\.\.+|:)(\1)?(\d{1,9})", re.IGNORECASE)


def designators(text: str) -> list[str]:
    """
    >>> designators("C1, C6-C8; R09..11 U$1")
    ['C1', 'C6', 'C7', 'C8', 'R09', 'R10', 'R11', 'U$1']
    """
    text = re.sub("[–—−]", "-", unicodedata.normalize("NFKC", text))
    text = re.sub(r"(?<=\d)(?:\s*([-~]|\.\.+)\s*|\s+(?:to|thru|through)\s+)(?=\S*\d)", "-", text, flags=re.IGNORECASE)
    found = []
    for word in filter(None, re.split(r"[\s,;、]+", text)):
        if len(word) > 80:
            raise InputError(f"'{word[:20]}…' is too long for a designator. Check that this is the right column.")
        span = _RANGE.fullmatch(word)
        if not span or not span[1]:
            if re.fullmatch(r"[A-Za-z]+\d+-[A-Za-z]+\d+", word):
                raise InputError(f"the ends of the range '{word}' have different prefixes. List them apart.")
            found.append(word)
            continue
        first, last = int(span[2]), int(span[4])
        if first >= last and not span[3]:
            # A channel's suffix, as in U3-1.
            found.append(word)
        elif not 0 <= last - first < MAX_RANGE:
            raise InputError(f"the range '{word}' must rise, by under {MAX_RANGE:,}. Correct it.")
        else:
            width = len(span[2]) if span[2].startswith("0") else 0
            found += [f"{span[1]}{number:0{width}}" for number in range(first, last + 1)]
    return found


def prefix(designator: str) -> str:
    return re.split(r"[\d?*]", designator)[0].rstrip("$_-") or designator
