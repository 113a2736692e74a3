"""A temperature field as a VTU file, for ParaView."""

import json
from pathlib import Path

import meshio
import numpy as np

from optolife.arrays import Floats
from optolife.geometries.shapes.layout import OUTSIDE
from optolife.thermal.solution import Field

FORMAT = 1
# VTK walks around each face of a hexahedron; the field lists corners with x varying fastest.
_VTK_ORDER = [0, 1, 3, 2, 4, 5, 7, 6]


NAMES, VERSION = "solid_names_utf8", "optolife_format"


def write_vtu(field: Field, path: Path, per_cell: dict[str, Floats] | None = None) -> None:
    """Points are in mm. Each cell's `solid` indexes the JSON list in the field data `solid_names_utf8`."""
    owner = field.layout.owner[field.layout.owner != OUTSIDE]
    per_cell = dict(per_cell or {})
    if field.velocity is not None and field.pressure is not None:
        per_cell |= {"velocity_m_per_s": field.velocity, "pressure_Pa": field.pressure}
    meshio.Mesh(
        field.points * 1e3,
        [("hexahedron", field.corners[:, _VTK_ORDER])],
        point_data={"temperature_K": field.point_temperature.astype(np.float32)},
        cell_data={
            "mean_temperature_K": [field.cell_temperature.astype(np.float32)],
            "solid": [owner],
            "transparent": [np.array(field.transparent, dtype=np.uint8)[owner]],
            **{name: [values.astype(np.float32)] for name, values in per_cell.items()},
        },
    ).write(path, file_format="vtu")
    # meshio reads field data but does not write it.
    names = json.dumps(field.solid_names, ensure_ascii=False).encode()
    arrays = _array(VERSION, "Int32", [FORMAT]) + _array(NAMES, "UInt8", list(names))
    opening = b"<UnstructuredGrid>"
    path.write_bytes(path.read_bytes().replace(opening, opening + f"\n<FieldData>{arrays}</FieldData>".encode(), 1))


def write_series(fields: dict[float, Field], path: Path) -> None:
    """A ParaView collection of fields by time in s, with each beside it."""
    lines = []
    for number, (time, field) in enumerate(fields.items()):
        write_vtu(field, own := path.with_name(f"{path.stem}.{number:02}.vtu"))
        lines.append(f'<DataSet timestep="{time!r}" file="{own.name}"/>\n')
    opening = (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="Collection" {VERSION}="{FORMAT}">\n<Collection>\n'
    )
    path.write_text(opening + "".join(lines) + "</Collection>\n</VTKFile>\n", encoding="utf-8")


def _array(name: str, kind: str, values: list[int]) -> str:
    attributes = f'type="{kind}" Name="{name}" NumberOfTuples="{len(values)}" format="ascii"'
    return f"<DataArray {attributes}>{' '.join(map(str, values))}</DataArray>"
