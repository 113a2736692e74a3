"""A bill of materials as JSON."""

from optolife.outputs.common.documents import STAMP, Document
from optolife.studies.bom import Bom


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
