"""The rate table that `bom --rates` writes for the user to fill in."""

from pathlib import Path

from optolife.errors import InputError, shortened
from optolife.inputs.bom.designators import prefix
from optolife.outputs.common.atomic_files import replacing
from optolife.outputs.common.documents import write_csv
from optolife.studies.bom import Bom

_TO_FILL = (
    *("rate (FIT)", "std (FIT)", "reference temperature (°C)", "activation energy (eV)", "temperature curve"),
    *("stress curve", "stress (%)", "quality", "refers to", "thermal resistance (K/W)"),
    *("device hours", "failures", "test temperature (°C)", "confidence (%)", "source"),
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
        dict.fromkeys(("part number", "category", "prefix", *_TO_FILL), "")
        | {column: text, "used by": shortened(names, 3)}
        for (_, column, _), (text, *names) in sorted(used.items())
        if text
    ]
    if not rows:
        raise InputError(f"{bom.path}: no part is fitted, so there is nothing to rate.")
    with replacing(path) as scratch:
        write_csv(rows, scratch)
