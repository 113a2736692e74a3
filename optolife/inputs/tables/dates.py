"""A column of dates, through dateutil, which by itself would guess at the order of day and month."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, timezone

from optolife.inputs.tables.numbers import MONTH, is_date
from optolife.inputs.tables.table import Row, Table

_SECONDS_IN_HOUR = 3600
_YEAR_LAST = re.compile(r"(?<![\d:])(\d\d?)[-/.](\d\d?)[-/.]\d{4}")
# dateutil would take the minutes of 06-30-00 for a time zone.
_DASHED_TIME = re.compile(r"\d[ T_]\d\d?-\d")
_SEPARATORS = str.maketrans("年月日_", "--  ")
_WRITE = "Write it year first, as in 2025-01-31 14:30."


def dated_hours(table: Table, rows: Sequence[Row], role: str) -> list[float]:
    """Since 1970."""
    from dateutil import parser

    texts = [table.text(row, role) for row in rows]
    day_first = _is_day_first(table, rows, role, texts)
    moments: list[datetime] = []
    for row, text in zip(rows, texts, strict=True):
        if not is_date(text) or _DASHED_TIME.search(text):
            raise table.refusal(row, role, f"'{text}' is not a date in a known form. {_WRITE}")
        if not _has_whole_year(text):
            raise table.refusal(row, role, f"in '{text}', it is not clear which number is the year. {_WRITE}")
        # dateutil would read GMT+1 as POSIX does, as an hour behind.
        plain = re.sub(r"(GMT|UTC)(?=[-+])", "", text.translate(_SEPARATORS))
        try:
            moment = parser.parse(plain, dayfirst=day_first and bool(_YEAR_LAST.search(text)), tzinfos=_zone)
        except (ValueError, OverflowError):
            raise table.refusal(row, role, f"'{text}' is not a date, or its time zone is not known. {_WRITE}") from None
        moments.append(moment.replace(tzinfo=moment.tzinfo or UTC))
    return [moment.timestamp() / _SECONDS_IN_HOUR for moment in moments]


def _has_whole_year(text: str) -> bool:
    of_date = re.findall(r"\d+", text)[: 2 if re.search(MONTH, text, re.IGNORECASE) else 3]
    return any(len(number) >= 4 for number in of_date)


def _is_day_first(table: Table, rows: Sequence[Row], role: str, texts: list[str]) -> bool:
    """Only a day past the 12th shows it."""
    pairs = {at: (int(found[1]), int(found[2])) for at, text in enumerate(texts) if (found := _YEAR_LAST.search(text))}
    day_first = [at for at, (first, _) in pairs.items() if first > 12]
    month_first = [at for at, (_, second) in pairs.items() if second > 12]
    if day_first and month_first:
        at = max(day_first[0], month_first[0])
        raise table.refusal(rows[at], role, f"'{texts[at]}' has no month where other rows have theirs. {_WRITE}")
    if day_first or month_first:
        table.notes.append(f"Its dates have the {'day' if day_first else 'month'} first.")
    # Within one day the order changes no span of time.
    elif len(set(pairs.values())) > 1 or 0 < len(pairs) < len(texts):
        at = next((at for at, (first, second) in pairs.items() if first != second), min(pairs))
        raise table.refusal(
            rows[at], role, f"'{texts[at]}' is ambiguous: the day or the month could be first. {_WRITE}"
        )
    return bool(day_first)


def _zone(name: str | None, offset: int | None) -> timezone:
    """A name such as CST stands for several zones, and dateutil would take the machine's own or none."""
    if name and offset is None:
        raise ValueError(name)
    return timezone(timedelta(seconds=offset or 0))
