"""The layouts of a case's boards, and what their parts are called."""

from collections import Counter
from collections.abc import Mapping

from optolife.geometries.boards.layouts import BoardLayout, Footprint
from optolife.inputs.boards.reading import BoardOptions, board_files, read_board
from optolife.inputs.bom import placed_parts
from optolife.inputs.cad.step.names import numbered
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design_files import BoardFileTable
from optolife.inputs.messages import naming


def layout_in(table: BoardFileTable, files: ReferencedFiles) -> BoardLayout:
    path = files.path(table.file)
    options = BoardOptions(table.layers, table.outline, table.drills, table.thickness, table.copper, table.dielectrics)
    with naming(path.name):
        for member in board_files(path) if path.is_dir() else ():
            files.path(f"{table.file}/{member.relative_to(path).as_posix()}")
        layout = read_board(path, options)
    vias = sum(hole.is_via for hole in layout.holes)
    files.understood[path] = [
        f"{len(layout.layers)} copper layers in {layout.thickness * 1e3:.4g} mm, over {layout.outline.area * 1e6:.5g} "
        f"mm²; vias: {vias:,}.",
        *layout.understood,
    ]
    files.warnings += [f"{path.name}: {message}" for message in layout.warnings]
    if not table.placement:
        return layout
    rows = files.read(table.placement, placed_parts.COLUMNS, placed_parts.NEEDED, placed_parts.read_rows)
    path = files.path(table.placement.file)
    with naming(path.name):
        population = placed_parts.with_parts(layout, rows, table.placement_origin, table.bottom_x_negated)
    files.understood[path] += population.understood
    files.warnings += [f"{path.name}: {message}" for message in population.warnings]
    return population.layout


def named_footprints(
    tables: Mapping[str, BoardFileTable], files: ReferencedFiles
) -> dict[str, tuple[BoardLayout, dict[str, Footprint]]]:
    """Repeats on one board end in #1, #2 …, and a designator that several boards have follows its board's name."""
    layouts = {}
    for key, table in tables.items():
        with naming(f"boards.{key}"):
            layouts[key] = layout_in(table, files)
    names = {key: _by_name(layout.footprints) for key, layout in layouts.items()}
    counts = Counter(name for own in names.values() for name in own)
    return {
        key: (layout, {(f"{key}/" if counts[name] > 1 else "") + name: own for name, own in names[key].items()})
        for key, layout in layouts.items()
    }


def _by_name(footprints: tuple[Footprint, ...]) -> dict[str, Footprint]:
    names = numbered([own.designator or own.package or "unnamed" for own in footprints])
    return dict(zip(names, footprints, strict=True))
