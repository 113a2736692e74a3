"""What `bom` prints, and the rate table that it writes for the user to fill in."""

from pathlib import Path

from rich.console import Console

from optolife.errors import InputError
from optolife.inputs.bom.designators import prefix
from optolife.outputs.documents import STAMP, Document, write_csv
from optolife.outputs.folder import replacing
from optolife.outputs.terminal import plain, print_table
from optolife.studies.bom import Bom

_TO_FILL = (
    *("rate (FIT)", "std (FIT)", "reference temperature (°C)", "activation energy (eV)", "temperature curve"),
    *("stress curve", "stress (%)", "quality", "refers to", "thermal resistance (K/W)"),
    *("device hours", "failures", "test temperature (°C)", "confidence (%)", "source"),
)
_MOST_ROWS = 300


def bom_document(bom: Bom) -> Document:
    lines = [line for _, line in bom.lines]
    return {
        **STAMP,
        "table": bom.path.name,
        "listed": sum(len(line.designators) for line in lines),
        "not_fitted": sum(len(line.not_fitted) for line in lines),
        "fitted": sum(line.quantity for line in lines),
        "lines": [
            {
                "row": row,
                "designators": list(line.designators),
                "not_fitted": list(line.not_fitted),
                "quantity": line.quantity,
                **{key: getattr(line, key) or None for key in ("part_number", "value", "category", "description")},
            }
            for row, line in bom.lines
        ],
        "understood": bom.understood,
        "warnings": bom.warnings,
    }


def _some(names: tuple[str, ...] | list[str]) -> str:
    return ", ".join(names[:3]) + f" +{len(names) - 3}" * (len(names) > 3)


def print_bom(console: Console, bom: Bom, kelvin: bool = False) -> None:
    found = bom_document(bom)
    for line in bom.understood:
        console.print(plain(line, "dim"))
    rows = [
        [_some(line.designators), str(row), str(line.quantity), line.label[:32], line.category[:16]]
        for row, line in bom.lines[:_MOST_ROWS]
    ]
    shown = f", the first {_MOST_ROWS} of {len(bom.lines):,} lines" * (len(bom.lines) > _MOST_ROWS)
    print_table(
        console, found["table"] + shown, ["designators", "row", "fitted", "part number or value", "category"], rows
    )
    console.print()
    if absent := [name for _, line in bom.lines for name in line.not_fitted]:
        console.print(plain(f"Not fitted: {', '.join(absent)}"))
    console.print(
        plain(
            f"{found['listed']:,} designators, {found['not_fitted']:,} of them not fitted; "
            f"{found['fitted']:,} fitted parts in all.",
            "bold",
        )
    )


def write_rate_template(bom: Bom, path: Path) -> None:
    """A row for each prefix, category and part number. Those that are left blank give way to the next."""
    if path.suffix.lower() != ".csv" or path.exists():
        raise InputError(f"--rates: {path} must be a new file that ends in .csv. Choose another name.")
    used: dict[tuple[int, str, str], list[str]] = {}
    for line in (line for _, line in bom.lines if line.quantity):
        for name in line.fitted or [""]:
            matches = ("prefix", prefix(name)), ("category", line.category), ("part number", line.label)
            for rank, (column, text) in enumerate(matches):
                used.setdefault((rank, column, text.casefold()), [text]).append(name or line.label)
    rows = [
        dict.fromkeys(("part number", "category", "prefix", *_TO_FILL), "") | {column: text, "used by": _some(names)}
        for (_, column, _), (text, *names) in sorted(used.items())
        if text
    ]
    if not rows:
        raise InputError(f"{bom.path}: no part is fitted, so there is nothing to rate.")
    with replacing(path) as scratch:
        write_csv(rows, scratch)
