"""A pick-and-place file as the footprints of a board whose Gerber files have none."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import shapely

from optolife.errors import InputError, shortened
from optolife.geometries.boards.layouts import BoardLayout, Footprint
from optolife.geometries.boards.packages import size_in_name
from optolife.inputs.boards.lands import is_on_its_lands, likely_shifts, with_lands
from optolife.inputs.bom import lines, placement
from optolife.inputs.tables import Table

COLUMNS = placement.COLUMNS | {role: lines.COLUMNS[role] for role in ("footprint",)}
NEEDED = placement.NEEDED
_LEAST_SHARE_ON_LANDS, _LEAST_SHARE_ON_BOARD, _FEWEST_TO_SHIFT = 0.6, 0.9, 3
#: Of two origins, one that uses this share of the lands that the other does is as likely.
_AS_GOOD, _SAME_ORIGIN = 0.9, 0.3e-3
Origin = tuple[float, float]


class PlacedRow(NamedTuple):
    designator: str
    package: str
    place: placement.Place


class Population(NamedTuple):
    layout: BoardLayout
    understood: list[str]
    warnings: list[str]


def read_rows(table: Table) -> tuple[PlacedRow, ...]:
    places, rows = placement.read_placement(table), {}
    for row in table.rows:
        name = table.text(row, "designators")
        if name and (place := places[name.upper()]):
            rows[name.upper()] = PlacedRow(name, table.text(row, "footprint"), place)
    if unplaced := [name for name, place in places.items() if name and not place]:
        table.warnings.append(f"These parts have no position, and are left out: {shortened(unplaced)}.")
    return tuple(rows.values())


@lru_cache(maxsize=8)
def with_parts(
    layout: BoardLayout, rows: tuple[PlacedRow, ...], origin: Origin | None, negated: bool | None
) -> Population:
    """Where `origin` or `negated` is None, the lands and the outline settle it."""
    if layout.footprints:
        raise InputError("the board has its own footprints. Remove placement.")
    could_be_negated = any(row.place.side == "bottom" and row.place.x for row in rows)
    negations = [False, True] if negated is None and could_be_negated else [bool(negated)]
    trials = [_Trial(layout, rows, origin or (0.0, 0.0), own) for own in negations]
    warnings = []
    found = None if origin else _better_origin(layout, rows, trials)
    if found:
        trials = [_Trial(layout, rows, found, own) for own in negations]
        warnings.append(
            "It has another origin than the Gerber files. The parts were put on their lands by "
            f"placement_origin = {_in_mm(found)}."
        )
    if not any(trial.fits for trial in trials):
        raise _misfit(max(trials, key=lambda trial: len(trial.seated)))
    chosen = _as_written_or_negated(*trials) if len(trials) > 1 else trials[0]
    if not chosen.fits:
        raise _misfit(chosen)
    if any(layout.lands) and (bare := [part.designator for part in chosen.parts if not part.pads]):
        warnings.append(f"These parts have no lands on the board: {shortened(bare)}.")
    understood = [placement.NEGATED_BACK] if chosen.negated and could_be_negated else []
    return Population(replace(layout, footprints=tuple(chosen.parts)), understood, warnings)


class _Trial:
    """The parts as they lie under one meaning of the file's positions."""

    def __init__(self, layout: BoardLayout, rows: tuple[PlacedRow, ...], origin: Origin, negated: bool) -> None:
        self.layout, self.origin, self.negated = layout, origin, negated
        self._lands = dict(zip(("top", "bottom"), layout.lands, strict=True))
        bare = _footprints(rows, origin, negated)
        soldered: dict[Footprint, Footprint] = {}
        for side, lands in self._lands.items():
            on_side = [part for part in bare if part.side == side]
            soldered |= dict(zip(on_side, with_lands(on_side, lands), strict=True))
        self.parts = [soldered[part] for part in bare]
        self.outside = {part for part in self.parts if not shapely.intersects_xy(layout.outline, part.x, part.y)}
        #: On a side whose lands are not known, those that lie on the board.
        self.seated = {
            part
            for part in self.parts
            if (is_on_its_lands(part) if self._lands[part.side] else part not in self.outside)
        }
        self.centred = [part for part in self.seated if part.pads]
        self.lands_used = sum(len(part.pads) for part in self.centred)
        self.explains_lands = 2 * self.lands_used >= sum(map(len, layout.lands))
        with_lands_known = [part for part in self.parts if self._lands[part.side]]
        is_mostly_centred = len(self.centred) >= _LEAST_SHARE_ON_LANDS * len(with_lands_known)
        self.fits = (is_mostly_centred or self.explains_lands) and all(map(self._side_fits, self._lands))

    def _side_fits(self, side: str) -> bool:
        """A part with no lands near it, or with no known package, may be a fiducial or a mounting hole."""
        parts = [part for part in self.parts if part.side == side]
        astray = [part for part in parts if part not in self.seated]
        if not self._lands[side]:
            return len(astray) <= (1 - _LEAST_SHARE_ON_BOARD) * len(parts)
        wrong = [part for part in astray if size_in_name(part.package) and (part.pads or part in self.outside)]
        return len(wrong) <= (1 - _LEAST_SHARE_ON_LANDS) * len(parts)


def _footprints(rows: tuple[PlacedRow, ...], origin: Origin, negated: bool) -> list[Footprint]:
    parts = []
    for name, package, place in rows:
        x, y = place.x_from_above(negated) + origin[0], place.y + origin[1]
        parts.append(Footprint(name, package, "", x, y, "top" if place.side == "top" else "bottom", place.rotation))
    return parts


def _better_origin(layout: BoardLayout, rows: tuple[PlacedRow, ...], unmoved: list[_Trial]) -> Origin | None:
    """On a crowded board, parts that are all out of place may still find lands, so a shift is always looked for."""
    trials = [
        _Trial(layout, rows, shift, own.negated)
        for own in unmoved
        for shift in likely_shifts(layout, _footprints(rows, (0.0, 0.0), own.negated))
    ]
    fitting = [own for own in trials if own.fits and (len(own.centred) >= _FEWEST_TO_SHIFT or own.explains_lands)]
    if not fitting:
        return None
    best = max(fitting, key=lambda own: own.lands_used)
    if any(own.fits and own.lands_used > _AS_GOOD * best.lands_used for own in unmoved):
        return None
    for rival in fitting:
        is_elsewhere = math.dist(rival.origin, best.origin) > _SAME_ORIGIN
        if is_elsewhere and rival.lands_used > _AS_GOOD * best.lands_used:
            raise InputError(
                "it has another origin than the Gerber files, and its parts fit the lands from both "
                f"{_in_mm(best.origin)} and {_in_mm(rival.origin)} mm. Set placement_origin."
            )
    return best.origin


def _as_written_or_negated(written: _Trial, negated: _Trial) -> _Trial:
    """The bottom side's lands decide, or else the outline."""

    def on_bottom(parts: set[Footprint] | list[Footprint]) -> int:
        return sum(part.side == "bottom" for part in parts)

    count, rivals = on_bottom(written.parts), ((written, negated), (negated, written))
    for one, other in rivals:
        centred, other_centred = on_bottom(one.centred), on_bottom(other.centred)
        if centred > 2 * other_centred or 2 * (count - centred) < count - other_centred:
            return one
    for one, other in rivals:
        if 2 * on_bottom(one.outside) < on_bottom(other.outside):
            return one
    if on_bottom(written.outside) == count:
        return written
    raise placement.unsettled_negation("bottom_x_negated")


def _misfit(trial: _Trial) -> InputError:
    astray = [part for part in trial.parts if part not in trial.seated]
    place = "their lands" if any(trial.layout.lands) else "the board"
    left, front, right, back = trial.layout.outline.bounds
    keys = "placement_origin or bottom_x_negated" if any(own.side == "bottom" for own in astray) else "placement_origin"
    return InputError(
        f"{len(astray)} of the {len(trial.parts)} parts are not on {place}: "
        f"{shortened([part.designator for part in astray], 4)}. The board spans {_in_mm((left, front))} to "
        f"{_in_mm((right, back))} mm. Check the file's unit, and set {keys}."
    )


def _in_mm(point: Origin) -> str:
    return f"[{point[0] * 1e3:z.6g}, {point[1] * 1e3:z.6g}]"
