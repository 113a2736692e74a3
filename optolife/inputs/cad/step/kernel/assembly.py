"""A file's text as the instances of its pieces."""

import itertools

import numpy as np

from optolife.errors import InputError
from optolife.inputs.cad.step import limits
from optolife.inputs.cad.step.answers import Answer
from optolife.inputs.cad.step.instances import instances_of
from optolife.inputs.cad.step.kernel.facets import bounds, mesh, triangle_counts
from optolife.inputs.cad.step.kernel.model import Model, damaged
from optolife.inputs.cad.step.kernel.parts import Part
from optolife.inputs.cad.step.kernel.placements import Placements
from optolife.inputs.cad.step.kernel.structure import Structure
from optolife.inputs.cad.step.kernel.units import unit_name
from optolife.inputs.cad.step.products import check_bodies, placements_of_parts

DEFLECTION_SHARE = 5e-5
#: An assembly of up to this diagonal starts from at most this deflection.
SMALL_DIAGONAL, SMALL_DEFLECTION = 300.0, 0.01
COARSENING, MOST_COARSENINGS = 3, 3


def answer_to(text: str) -> Answer:
    model = Model(text)
    placements = Placements(model)
    try:
        roots = Structure(model, placements).roots()
        places = placements_of_parts(roots)
        units = {unit_name(placements.metres(item.representation)) for product in places for item in product.items}
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
        raise damaged("a record of its parts, units or placements has the wrong values") from None
    parts = {product: Part(model, product.items, where) for product, where in places.items()}
    deflection = _mesh(list(parts.values()))
    pieces = {product: part.pieces(deflection) for product, part in parts.items()}
    counts = [
        len(places[product]) * np.array([(~piece.is_plane[piece.face]).sum(), len(piece.face)])
        for product, each in pieces.items()
        for piece in each
    ]
    _check_triangles(*sum(counts, np.zeros(2, dtype=int)))
    check_bodies(sum(len(places[product]) * len(each) for product, each in pieces.items()))
    return Answer(instances_of(roots, pieces), deflection, sorted(units))


def _mesh(parts: list[Part]) -> float:
    diagonal = _diagonal(parts)
    finest = min(DEFLECTION_SHARE * diagonal, SMALL_DEFLECTION if diagonal < SMALL_DIAGONAL else np.inf)
    for step in range(MOST_COARSENINGS + 1):
        deflection, counts = finest * COARSENING**step, np.zeros(2, dtype=int)
        for part, shape in [(each, shape) for each in parts for shape in each.shapes]:
            mesh(shape, deflection / part.scale)
            counts += len(part.placements) * np.array(triangle_counts(shape))
            if counts[0] > limits.AMPLE_CURVED_TRIANGLES and step < MOST_COARSENINGS:
                break
            _check_triangles(*counts)
        else:
            break
    return float(deflection)


def _diagonal(parts: list[Part]) -> float:
    corners = []
    for part in parts:
        for box in (box for shape in part.shapes + part.ready_shapes if len(box := bounds(shape))):
            own = np.array(list(itertools.product(*box.T)))
            corners += [own @ placement[:3, :3].T + placement[:3, 3] * 1e3 for placement in part.placements]
    diagonal = float(np.linalg.norm(np.ptp(np.concatenate(corners), axis=0))) if corners else 1.0
    if not 0 < diagonal < 1e9:
        raise InputError("has a face without bounds, or coordinates out of range. Repair it in CAD, and export again.")
    return diagonal


def _check_triangles(curved: int, total: int) -> None:
    if curved > limits.MOST_CURVED_TRIANGLES:
        excess = f"{limits.MOST_CURVED_TRIANGLES:,} triangles on its curved faces"
    elif total > limits.MOST_TRIANGLES:
        excess = f"{limits.MOST_TRIANGLES:,} triangles"
    else:
        return
    raise InputError(f"needs over {excess}. Suppress threads, small fillets and fasteners, and export again.")
