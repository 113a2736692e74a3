"""Whether the positions that go with a bill of materials have X negated on the bottom side."""

from collections.abc import Collection

from optolife.inputs.bom.placement import NEGATED_BACK, Place, unsettled_negation
from optolife.inputs.case.build.materials import build_materials
from optolife.inputs.case.build.problem import build_solids
from optolife.inputs.case.build.whereabouts import main_board
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.parts import BomTable
from optolife.inputs.messages import naming

_TOUCH = 1e-9


def with_settled_negation(design: DesignTable, places: Collection[Place], files: ReferencedFiles) -> BomTable:
    """The case's `bom`, with `bottom_x_negated` as the board's extent shows it unless the case says."""
    bom = design.bom
    assert bom
    bottom = [place for place in places if place.side == "bottom" and place.x]
    if not bottom:
        return bom
    path = files.path((bom.placement or bom).file)
    if bom.bottom_x_negated is None:
        # Pads may lie on parts that have no solid yet.
        bare = design.model_copy(update={"pads": {}})
        solids = {own.name: own for own in build_solids(bare, build_materials(bare), ReferencedFiles(files.folder))[0]}
        board = solids.get(main_board(solids) or "" if bom.board == "board" else bom.board)
        if not board:
            return bom
        (left, front, _), (right, back, _) = board.box.at, board.box.end

        def count_off(reading: BomTable) -> int:
            points = [place.in_case(reading) for place in bottom]
            return sum(max(left - x, x - right, front - y, y - back) > _TOUCH for x, y in points)

        negated = bom.model_copy(update={"bottom_x_negated": True})
        if count_off(bom) == count_off(negated) == 0:
            with naming(path.name):
                raise unsettled_negation("bom.bottom_x_negated")
        bom = min(bom, negated, key=count_off)
    if bom.bottom_x_negated:
        files.understood[path].append(NEGATED_BACK)
    return bom
