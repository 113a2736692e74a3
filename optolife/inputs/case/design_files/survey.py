"""Which solids of a design touch and overlap, and what looks wrong in that."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from optolife.errors import InputError, shortened
from optolife.geometries.modules.packages import is_inside_package, node_names
from optolife.geometries.shapes.ray_casting import first_fronts, triangle_tree
from optolife.inputs.case.design_files.findings import DesignFiles, Overlap, Touch
from optolife.thermal.problem import Problem
from optolife.thermal.problem_checks import CheckedProblem, Pairs

# No designer leaves less air than this over a chip on purpose.
_NEAR_MISS = 0.25e-3
_MOST_SQUEEZE = 0.6
#: In W/(m·K).
_POOREST_METAL = 10


def surveyed(found: DesignFiles, problem: Problem, checked: CheckedProblem) -> tuple[DesignFiles, list[str]]:
    """With the warnings."""
    names = {solid.name for solid in problem.solids}
    whole = {node: name for name in names if {*node_names(name)} <= names for node in node_names(name)}
    areas, volumes = (
        _by_whole_solids(checked.touching(), whole, sorted),
        _by_whole_solids(checked.overlaps(), whole, list),
    )
    contacts = {
        frozenset(whole.get(name, name) for name in pair): contact
        for pair, contact in checked.contacts().items()
        if not is_inside_package(contact)
    }
    touching = [
        Touch(*pair, area, found.closed_gaps.get(frozenset(pair), 0.0), contacts.get(frozenset(pair)))
        for pair, area in areas.items()
    ]
    from_files = {*found.bodies, *found.parts, *(board.name for board in found.boards)}
    overlaps = [
        Overlap(earlier, later, volume, volume / area, earlier in found.soft)
        for (earlier, later), volume in volumes.items()
        if (area := areas.get((min(earlier, later), max(earlier, later))))
        and volume / area > found.slack
        and later in from_files
    ]
    found = replace(found, touching=tuple(touching), overlaps=tuple(overlaps))
    _refuse_clash_of_assumed_parts(found)
    return found, [
        *_unheld_warnings(found, checked, whole),
        *_overlap_warnings(found),
        *_pad_warnings(found, problem),
        *_near_miss_warnings(found, problem),
        *_unknown_metal_warnings(found, problem),
    ]


def _by_whole_solids(amounts: Pairs, whole: dict[str, str], order: Callable[[Iterable[str]], list[str]]) -> Pairs:
    """With the largest first."""
    totals: Pairs = {}
    for pair, amount in amounts.items():
        one, other = order(whole.get(name, name) for name in pair)
        if one != other:
            totals[one, other] = totals.get((one, other), 0.0) + amount
    return dict(sorted(totals.items(), key=lambda each: -each[1]))


def _refuse_clash_of_assumed_parts(found: DesignFiles) -> None:
    """It would put the part in contact with the shell."""
    for overlap in found.overlaps:
        board, part = found.parts.get(overlap.to, (None, None))
        if board and part and "height" in part.assumed and not (overlap.is_soft or overlap.gives_way in found.parts):
            raise InputError(
                f"boards.{board.name}: {part.name} runs into '{overlap.gives_way}' at its assumed height of "
                f"{part.size[2] * 1e3:.3g} mm. Set parts.{part.name}.height; or add that body to soft if it is a pad, "
                "or to leave_out if it is the part's own model."
            )


def _unheld_warnings(found: DesignFiles, checked: CheckedProblem, whole: dict[str, str]) -> Iterator[str]:
    cells, solids = checked.cells, checked.cells.problem.solids
    is_sink = np.array([each.is_sink for each in cells.problem.boundaries] + [False])[cells.exposed_boundary]
    reached = {
        whole.get(solids[at].name, solids[at].name) for at in np.unique(cells.owner[cells.exposed.cell[is_sink]])
    }
    while more := {name for touch in found.touching if reached & {*touch[:2]} for name in touch[:2]} - reached:
        reached |= more
    if found.bodies and (unheld := [solid.name for solid in solids if solid.power and solid.name not in reached]):
        yield (
            f"These heated solids have no path out through other solids, so only air and radiation cool them: "
            f"{shortened(unheld)}. If they should touch something, correct the model or widen the assembly's gap."
        )


def _overlap_warnings(found: DesignFiles) -> Iterator[str]:
    if hard := [
        f"'{own.to}' into '{own.gives_way}' by {own.depth * 1e3:.2g} mm" for own in found.overlaps if not own.is_soft
    ]:
        yield (
            f"These solids run into others, take that space and touch them there: {shortened(hard)}. "
            "If one is a pad that is drawn uncompressed, add it to its assembly's soft."
        )


def _pad_warnings(found: DesignFiles, problem: Problem) -> Iterator[str]:
    partners = Counter(name for touch in found.touching for name in touch[:2])
    if idle := [name for name in sorted(found.soft) if partners[name] < 2]:
        yield f"These soft bodies do not touch two solids, so they pass on no heat: {shortened(idle)}."
    volumes = {solid.name: solid.volume for solid in problem.solids if solid.name in found.soft}
    lost = {name: sum(own.volume for own in found.overlaps if own.gives_way == name) for name in volumes}
    if crushed := [
        f"{name} ({lost[name] / volumes[name]:.0%})" for name in lost if lost[name] > _MOST_SQUEEZE * volumes[name]
    ]:
        yield f"These soft bodies lose most of their volume. Check the heights beside them: {shortened(crushed)}."


def _unknown_metal_warnings(found: DesignFiles, problem: Problem) -> Iterator[str]:
    """A conductivity alone does not tell a screwed-down lid from a soldered die."""
    materials = {solid.name: solid.material for solid in problem.solids if solid.name in found.dry}
    may_be_metal = {
        name
        for name, own in materials.items()
        if own.kind == "metal" or (own.kind is None and min(own.conductivity) >= _POOREST_METAL)
    }
    perfect = [touch for touch in found.touching if not touch.contact and {touch.one, touch.other} <= may_be_metal]
    unknown = [materials[name].name for touch in perfect for name in touch[:2] if materials[name].kind is None]
    if unknown:
        yield (
            f"Bodies of these materials are joined perfectly, as the case does not say that they are metals: "
            f'{shortened(dict.fromkeys(unknown))}. Give each kind = "metal" for dry joints, or kind = "other".'
        )


def _near_miss_warnings(found: DesignFiles, problem: Problem) -> Iterator[str]:
    packages = [(board.board, part) for board, part in found.parts.values() if part.theta_jc]
    others = [solid for solid in problem.solids if solid.name in found.bodies and not solid.material.transparent]
    if not (packages and others):
        return
    tops, headings = [], []
    for board, part in packages:
        way = 1 if part.footprint.side == "top" else -1
        x, y = np.add(part.centre, (1.3e-6, 2.9e-6))
        tops.append(
            board.placement.in_model(np.array([x, y, board.height_of(part.footprint.side) + way * part.size[2]]))
        )
        headings.append(way * np.array(board.placement.axes[2]))
    owner = np.repeat(np.arange(len(others)), [len(solid.triangles) for solid in others])
    met, gaps = first_fronts(
        triangle_tree(np.concatenate([own.triangles for own in others])), np.array(tops), np.array(headings)
    )
    partners = Counter(name for touch in found.touching for name in touch[:2])
    missed = [
        f"{part.name} is {gap * 1e6:.0f} µm from '{others[owner[at]].name}'"
        for (_, part), at, gap in zip(packages, met, gaps, strict=True)
        if gap < _NEAR_MISS and partners[part.name] < 2
    ]
    if missed:
        yield f"Only air cools the tops of these packages. Check their heights: {shortened(missed)}."
