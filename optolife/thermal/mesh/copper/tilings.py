"""The widths of tile that are tried for a problem's boards."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from optolife.geometries.boards.artwork import artwork_of
from optolife.geometries.boards.layouts import BoardLayout
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.mesh.copper.levels import expected_nodes
from optolife.thermal.mesh.polyhedral.mesh import BYTES_PER_BOARD_NODE, PolyhedralMesh

_WIDEST_TILE, _FEWEST_PIXELS = 1.2e-3, 2


def tilings(
    mesh: Mesh, layouts: Sequence[BoardLayout], most_nodes: float, most_bytes: float
) -> Iterator[PolyhedralMesh]:
    """Two or three, each with half the last one's width, which end with as many nodes as are allowed."""
    assert isinstance(mesh, PolyhedralMesh)
    most_nodes = min(most_nodes, most_bytes / BYTES_PER_BOARD_NODE)
    pitches = [artwork_of(layout).grid.pitch[0] for layout in layouts]

    def with_width(width: float, factor: int = 1) -> PolyhedralMesh:
        tiles = tuple(factor * max(round(width / pitch), _FEWEST_PIXELS) for pitch in pitches)
        nodes = sum(expected_nodes(own, tile * pitch) for own, tile, pitch in zip(layouts, tiles, pitches, strict=True))
        return replace(mesh, tiles=tiles, board_nodes=nodes)

    finest = _FEWEST_PIXELS * min(pitches)
    while with_width(finest).board_nodes > max(most_nodes, 1000):
        finest *= 1.05
    for halvings in (2, 1, 0)[4 * finest > _WIDEST_TILE :]:
        yield with_width(finest, 2**halvings)


def with_tiles(mesh: Mesh, tiling: PolyhedralMesh) -> PolyhedralMesh:
    assert isinstance(mesh, PolyhedralMesh)
    return replace(tiling, blocks=mesh.blocks)
