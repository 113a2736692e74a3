"""What `bom` prints."""

from rich.console import Console

from optolife.errors import shortened
from optolife.outputs.bom.json import bom_document
from optolife.outputs.common.console import plain, print_table
from optolife.studies.bom import Bom

_MOST_ROWS = 300


def print_bom(console: Console, bom: Bom, kelvin: bool = False) -> None:
    found = bom_document(bom)
    for line in bom.understood:
        console.print(plain(line, "dim"))
    rows = [
        [shortened(line.designators, 3), str(row), str(line.quantity), line.label[:32], line.category[:16]]
        for row, line in bom.lines[:_MOST_ROWS]
    ]
    title = found["table"]
    if len(bom.lines) > _MOST_ROWS:
        title += f", the first {_MOST_ROWS} of {len(bom.lines):,} lines"
    print_table(console, title, ["designators", "row", "fitted", "part number or value", "category"], rows)
    console.print()
    absent = [name for _, line in bom.lines for name in line.not_fitted]
    if absent:
        console.print(plain(f"Not fitted: {', '.join(absent)}"))
    console.print(
        plain(
            f"{found['listed']:,} designators, {found['not_fitted']:,} of them not fitted; "
            f"{found['fitted']:,} fitted parts in all.",
            "bold",
        )
    )
