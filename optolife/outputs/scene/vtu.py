"""A temperature field as a VTU file, for ParaView."""

import json
from collections.abc import Sequence
from pathlib import Path

import meshio
import numpy as np

from optolife.arrays import Floats, Ints
from optolife.geometries import Solid
from optolife.outputs.scene.outlines import sharp_edges, welded
from optolife.thermal.fields.field import Field
from optolife.thermal.fields.polyhedral import CellShapes, PolyhedralField
from optolife.thermal.fields.tensor import TensorField
from optolife.thermal.mesh.cells import sum_by

FORMAT = 1
# VTK walks around each face of a hexahedron; the field lists corners with x varying fastest.
_VTK_ORDER = [0, 1, 3, 2, 4, 5, 7, 6]


NAMES, VERSION, EDGES, SKINS = "solid_names_utf8", "optolife_format", "edges_mm", "board_pictures_json"
#: The kind of some cells, their corners, and the cell of the field that each lies in.
Block = tuple[str, Ints, Ints]


def write_vtu(field: Field, path: Path, per_cell: dict[str, Floats] | None = None) -> None:
    """Points are in mm. Each cell's `solid` indexes the JSON list in the field data `solid_names_utf8`."""
    points, temperature, blocks = _blocks(field)
    owner = field.owner
    per_cell = {"mean_temperature_K": field.cell_temperature, **(per_cell or {})}
    if field.air:
        per_cell |= {"velocity_m_per_s": field.air.velocity, "pressure_Pa": field.air.pressure}
    arrays: dict[str, np.ndarray] = {name: values.astype(np.float32) for name, values in per_cell.items()}
    arrays |= {"solid": owner, "transparent": np.array(field.transparent, dtype=np.uint8)[owner]}
    meshio.Mesh(
        points * 1e3,
        [(kind, corners) for kind, corners, _ in blocks],
        point_data={"temperature_K": temperature.astype(np.float32)},
        cell_data={name: [values[cells] for _, _, cells in blocks] for name, values in arrays.items()},
    ).write(path, file_format="vtu")
    # meshio reads field data but does not write it.
    names = json.dumps(field.solid_names, ensure_ascii=False).encode()
    extra = _array(VERSION, "Int32", [FORMAT]) + _array(NAMES, "UInt8", list(names))
    if isinstance(field, PolyhedralField):
        extra += _array(EDGES, "Float32", edge_rows(field.solids, field.shapes).round(5).ravel().tolist())
    if field.boards:
        from optolife.outputs.scene.board_skins import skins_of

        extra += _array(SKINS, "UInt8", list(json.dumps(list(skins_of(field.solids, over_temperatures=True))).encode()))
    opening = b"<UnstructuredGrid>"
    path.write_bytes(path.read_bytes().replace(opening, opening + f"\n<FieldData>{extra}</FieldData>".encode(), 1))


def _blocks(field: Field) -> tuple[Floats, Floats, list[Block]]:
    if isinstance(field, PolyhedralField):
        return _polyhedral_blocks(field)
    assert isinstance(field, TensorField)
    cells = np.arange(len(field.corners))
    return field.points, field.point_temperature, [("hexahedron", field.corners[:, _VTK_ORDER], cells)]


def _polyhedral_blocks(field: PolyhedralField) -> tuple[Floats, Floats, list[Block]]:
    """Each point is at the mean of what the cells around it give it, the smallest counting most."""
    points, number, blocks = welded_blocks(field.shapes)
    cells = np.concatenate([np.repeat(own, corners.shape[1]) for _, corners, own in blocks])
    weight = field.shapes.volume[cells] ** (-1 / 3)
    temperature = sum_by(number, weight * field.in_cells(cells, points[number]), 0) / sum_by(number, weight, 0)
    return _with_fine_boards(field, points, temperature, blocks) if field.boards else (points, temperature, blocks)


def _with_fine_boards(
    field: PolyhedralField, points: Floats, temperature: Floats, blocks: list[Block]
) -> tuple[Floats, Floats, list[Block]]:
    """A board's cells in the mesh are far too large to show its hot spots."""
    from scipy.spatial import KDTree

    from optolife.outputs.scene.board_skins import fine_cells

    is_kept = ~np.isin(field.shapes.owner, list(field.boards))
    blocks = [(kind, corners[is_kept[cells]], cells[is_kept[cells]]) for kind, corners, cells in blocks]
    for index, solved in field.boards.items():
        board = field.solids[index].board
        assert board
        fine, corners = fine_cells(board)
        coarse = np.flatnonzero(field.shapes.owner == index)
        nearest = KDTree(field.shapes.centroid[coarse]).query(fine[corners].mean(axis=1))[1]
        blocks.append(("hexahedron", corners + len(points), coarse[nearest]))
        points, temperature = np.vstack([points, fine]), np.append(temperature, solved.at(fine))
    return points, temperature, [block for block in blocks if len(block[1])]


def welded_blocks(shapes: CellShapes) -> tuple[Floats, Ints, list[Block]]:
    """The points, which the cells of one solid share; each corner's point; and the hexahedra and tetrahedra."""
    pieces = shapes.simple_pieces()
    corners = np.concatenate([each.reshape(-1, 3) for each, _ in pieces])
    solid = np.concatenate([np.repeat(shapes.owner[cells], each.shape[1]) for each, cells in pieces])
    first, number = welded(corners, solid, shapes.tolerance / 10)
    (hexahedra, in_hexahedra), (_, in_tetrahedra) = pieces
    blocks = [
        ("hexahedron", number[: 8 * len(hexahedra)].reshape(-1, 8), in_hexahedra),
        ("tetra", number[8 * len(hexahedra) :].reshape(-1, 4), in_tetrahedra),
    ]
    return corners[first], number, [each for each in blocks if len(each[1])]


def edge_rows(solids: Sequence[Solid], shapes: CellShapes) -> Floats:
    """Each sharp edge's two ends in mm, and its solid."""
    edges, solid = sharp_edges(solids, shapes)
    return np.column_stack([edges.reshape(-1, 6) * 1e3, solid])


def write_series(fields: dict[float, Field], path: Path) -> None:
    """A ParaView collection of fields by time in s, with each beside it."""
    lines = []
    for number, (time, field) in enumerate(fields.items()):
        member = path.with_name(f"{path.stem}.{number:02}.vtu")
        write_vtu(field, member)
        lines.append(f'<DataSet timestep="{time!r}" file="{member.name}"/>\n')
    opening = (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="Collection" {VERSION}="{FORMAT}">\n<Collection>\n'
    )
    path.write_text(opening + "".join(lines) + "</Collection>\n</VTKFile>\n", encoding="utf-8")


def _array(name: str, kind: str, values: Sequence[float]) -> str:
    attributes = f'type="{kind}" Name="{name}" NumberOfTuples="{len(values)}" format="ascii"'
    return f"<DataArray {attributes}>{' '.join(map(str, values))}</DataArray>"
