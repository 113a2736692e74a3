"""A part's shapes, sorted into solids, sewn shells and ready triangles, and then made into pieces."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID

from optolife.arrays import Floats
from optolife.geometries.shapes.polyhedra import signed_volume
from optolife.inputs.cad.step.closing import WIDEST_GAP, loose_edges, welded
from optolife.inputs.cad.step.finishing import finished, hollowed, merged, separated
from optolife.inputs.cad.step.kernel.facets import ANGULAR_STEP, faces_of, facets, inside, measures, mesh
from optolife.inputs.cad.step.kernel.model import Model
from optolife.inputs.cad.step.kernel.transfer import shape_of, shell_count
from optolife.inputs.cad.step.pieces import Piece
from optolife.inputs.cad.step.products import Item

#: A body whose triangles miss its volume by more than this share is divided more finely, as thin curved walls need.
_FAIR_VOLUME_ERROR = 0.02
_MOST_REFINEMENTS = 2


@dataclass
class _Group:
    """Shapes from one of the file's items, or from one sewing."""

    name: str
    shapes: list[Any]
    are_solids: bool = False
    repairs: list[str] = field(default_factory=list)


class Part:
    def __init__(self, model: Model, items: list[Item], placements: list[Floats]) -> None:
        self.placements = np.array(placements)
        self.scale = float(np.abs(np.linalg.det(self.placements)).max() ** (1 / 3))
        self._groups: list[_Group] = []
        self._faults: list[Piece] = []
        self._ready: list[tuple[str, Any]] = []
        loose: list[tuple[str, Any]] = []
        for item in items:
            name, shape = item.name, shape_of(model, item)
            if shape is None or not faces_of(shape) or len(inside(shape, TopAbs_SHELL)) < shell_count(item):
                self._faults.append(Piece(name, fault="Open CASCADE could not build its faces. Repair it in CAD"))
            elif item.kind == "triangles":
                self._ready.append((name, shape))
            else:
                shells, faces = inside(shape, TopAbs_SHELL, TopAbs_SOLID), inside(shape, TopAbs_FACE, TopAbs_SHELL)
                solids = inside(shape, TopAbs_SOLID)
                if item.kind == "solid" and (shells or faces):
                    self._groups.append(_sewn(name, [shape]))
                    continue
                self._groups.append(_Group(name, solids, are_solids=True))
                self._groups.append(_Group(name, [shell for shell in shells if BRep_Tool.IsClosed_s(shell)]))
                loose += [(name, each) for each in faces + [s for s in shells if not BRep_Tool.IsClosed_s(s)]]
        if loose:
            self._groups.append(_sewn(_common([name for name, _ in loose]), [shape for _, shape in loose]))

    @property
    def shapes(self) -> list[Any]:
        """Those that are to be divided into triangles."""
        return [shape for group in self._groups for shape in group.shapes]

    @property
    def ready_shapes(self) -> list[Any]:
        return [shape for _, shape in self._ready]

    def pieces(self, deflection: float) -> list[Piece]:
        pieces = []
        for group in self._groups:
            made = [_piece(shape, group, deflection / self.scale) for shape in group.shapes]
            pieces += made if group.are_solids else hollowed(made)
        # AP242 may give a body twice: exactly, and as triangles for viewers.
        ready = [piece for piece in self._ready_pieces() if not any(_is_copy(piece, exact) for exact in pieces)]
        return pieces + ready + self._faults

    def _ready_pieces(self) -> list[Piece]:
        each = [welded(piece) for name, shape in self._ready if len((piece := facets(shape, name)).corners)]
        batches = [piece for piece in each if not len(loose_edges(piece.corners))]
        if loose := [piece for piece in each if piece not in batches]:
            batches.append(replace(welded(merged(loose)), name=_common([piece.name for piece in loose])))
        lost = [Piece("", fault="its triangles could not be read")] * (len(self._ready) - len(each))
        return [body for batch in batches for body in hollowed([finished(p) for p in separated(batch)])] + lost


def _common(names: list[str]) -> str:
    return names[0] if len(set(names)) == 1 else ""


def _sewn(name: str, shapes: list[Any]) -> _Group:
    sewing = BRepBuilderAPI_Sewing(WIDEST_GAP)
    for shape in shapes:
        sewing.Add(shape)
    sewing.Perform()
    sewn = sewing.SewedShape()
    repairs = ["its loose faces were sewn together"] if sewing.NbContigousEdges() else []
    return _Group(name, inside(sewn, TopAbs_SHELL) + inside(sewn, TopAbs_FACE, TopAbs_SHELL), repairs=repairs)


def _piece(shape: Any, group: _Group, deflection: float) -> Piece:
    volume, area = measures(shape)
    piece = welded(facets(shape, group.name))
    is_closed = all(BRep_Tool.IsClosed_s(shell) for shell in inside(shape, TopAbs_SHELL) or [shape])
    for step in range(1, _MOST_REFINEMENTS + 1):
        if not is_closed or _is_fair(piece, volume):
            break
        mesh(shape, deflection / 3**step, ANGULAR_STEP / 1.5**step)
        piece = welded(facets(shape, group.name))
    is_exact = is_closed or not len(loose_edges(piece.corners))
    piece = replace(piece, repairs=group.repairs + piece.repairs)
    piece = finished(piece, volume, area) if is_exact else finished(piece)
    return replace(piece, is_sheet=False) if group.are_solids else piece


def _is_fair(piece: Piece, volume: float) -> bool:
    if not len(piece.corners) or len(loose_edges(piece.corners)):
        return False
    return abs(abs(signed_volume(piece.triangles)) - volume) <= _FAIR_VOLUME_ERROR * volume


def _is_copy(piece: Piece, exact: Piece) -> bool:
    if piece.fault or exact.fault or abs(piece.volume - exact.volume) > 0.15 * exact.volume:
        return False
    one, other = (np.array([each.points.min(axis=0), each.points.max(axis=0)]) for each in (piece, exact))
    return bool((np.abs(one - other) <= 0.1 * np.ptp(other, axis=0)).all())
