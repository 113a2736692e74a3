"""The plated holes of all the drill files."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.geometries.boards.layouts import PlatedHole
from optolife.inputs.boards.gerber.excellon import Drilling, Reading, Tool, drilling_of
from optolife.inputs.boards.gerber.file_sets import FileSet
from optolife.inputs.boards.gerber.images import Bore
from optolife.inputs.boards.gerber.registration import Fit, Target
from optolife.inputs.boards.gerber.spans import is_plated, span_of
from optolife.inputs.boards.limits import MAX_HOLES, check_count
from optolife.inputs.boards.shapes import MM, TOO_NARROW_FOR_A_PIN, WIDEST_VIA, slot_holes
from optolife.inputs.messages import naming

_MOST_MOUNTING_HOLES = 20
#: In millimetres.
_SAME_PLACE = 1e-3
_ROUTING = re.compile(r"\.(rou|rte)$|(contour((non)?plated)?|outline|profile|route?|mill(ing)?)\.\w+$", re.I)


class Holes:
    def __init__(self, files: FileSet, target: Target) -> None:
        self.assumed: list[str] = []
        self.warnings: list[str] = []
        self._files, self._target = files, target
        self._fits: list[Fit] = []
        self._holes: dict[tuple[int, ...], PlatedHole] = {}
        drillings = {}
        for name in files.drills:
            if is_plated(files, name) is False:
                files.uses[name] = "holes that are not plated, left out"
            else:
                with self._unless_routing(name):
                    drillings[name] = self._drilling(name)
        # The file with the most holes is the surest guide to an origin that all of them share.
        for name in sorted(drillings, key=lambda own: -len(drillings[own].tools)):
            with self._unless_routing(name):
                self._add(name, drillings[name])
        if not files.drills:
            self.warnings.append("There is no drill file, so the board has no vias. Add its Excellon file.")
        elif not self._holes and len(files.copper) > 1:
            self.warnings.append("No plated holes were found, so the board has no vias. Check the drill files.")

    @property
    def plated(self) -> tuple[PlatedHole, ...]:
        return tuple(self._holes.values())

    @contextmanager
    def _unless_routing(self, name: str) -> Iterator[None]:
        """A router's file mostly cuts the board out, and may keep its tools in another file."""
        try:
            yield
        except InputError:
            if not _ROUTING.search(PurePosixPath(name).name):
                raise
            self._files.uses[name] = "a router's paths, left out"
            self.warnings.append(f"{name} was left out as a router's paths, so any plated slots in it are missing.")

    def _drilling(self, name: str) -> Drilling:
        if self._files.formats[name] == "gerber":
            image = self._files.image(name)
            if image.others:
                raise InputError(
                    f"{name} has {image.others} shapes that are neither holes nor slots. Export the holes as Excellon."
                )
            return _drilling_of_bores(image.bores)
        text = self._files.text(name)
        with naming(name):
            return drilling_of(text)

    def _add(self, name: str, drilling: Drilling) -> None:
        of_file, span = is_plated(self._files, name), span_of(self._files, name)
        plating = [of_file if tool.is_plated is None else tool.is_plated for tool in drilling.tools]
        stated, unstated = (np.array([own is value for own in plating], dtype=bool) for value in (True, None))
        self._files.uses[name] = "no plated holes"
        if not (stated | unstated).any() or not (fit := self._fit(name, drilling, stated, unstated)):
            return
        first, last = span or (0, len(self._files.copper) - 1)
        rows, is_within = fit.rows, self._target.is_within(fit.centres)
        ringed = self._target.is_ringed(first, rows) & self._target.is_ringed(last, rows) & (last > first)
        kept = (stated | (unstated & ringed)) & is_within & (rows[:, 4] > 0) & (last > first)
        for index in np.flatnonzero(kept):
            bend = fit.reading.bends.get(int(index))
            path = rows[index, :4].reshape(2, 2) if bend is None else bend + fit.shift
            self._add_hole(path, float(rows[index, 4]), drilling.tools[index], first, last)
        self._files.uses[name] = (
            f"{kept.sum()} plated holes from layer {first + 1} to {last + 1}, in {fit.reading.name}"
        )
        if unstated.any():
            self.assumed.append(
                f"{name} does not say which holes are plated. The {(unstated & kept).sum()} of {unstated.sum()} with "
                "copper around both ends were taken to be."
            )
        if outside := (stated & ~is_within).sum():
            self.warnings.append(f"{outside} holes of {name} lie outside the outline, and were left out.")
        if not span and len(self._files.copper) > 2 and re.search(r"\.(tx|dr)\d+$|blind|buried|laser", name, re.I):
            self.warnings.append(
                f"{name} may hold blind or buried vias, but names no layers, so they go right through. "
                "Add the .LDP file, or export the holes as Gerber X2."
            )

    def _fit(self, name: str, drilling: Drilling, stated: NDArray[np.bool_], unstated: NDArray[np.bool_]) -> Fit | None:
        judged = stated | unstated
        fit = self._target.fit(drilling.readings, judged, self._fits)
        if not fit:
            fit = self._fit_without_pads(name, drilling, judged, may_be_bare=not stated.any())
        elif (off := (stated & ~self._target.is_centred(fit.centres)).sum()) > max(0.1 * stated.sum(), 2):
            self.warnings.append(
                f"{off} of the {stated.sum()} plated holes of {name} are not centred on a pad. "
                "Check that it is of the same revision as the copper."
            )
        if fit and fit.shift != (0, 0):
            self.warnings.append(
                f"{name} has another origin than the copper. It was moved by ({fit.shift[0]:.3f}, {fit.shift[1]:.3f}) "
                "mm, which puts its holes on their pads."
            )
        if fit and not fit.reading.is_stated:
            self.warnings.append(f"{name} fits the pads only in {fit.reading.name}, though it states another format.")
        self._fits += [fit] if fit else []
        return fit

    def _fit_without_pads(
        self, name: str, drilling: Drilling, judged: NDArray[np.bool_], may_be_bare: bool
    ) -> Fit | None:
        """For holes in planes or with no copper: the file's own format, or else that of a file that did fit."""
        readings = [own for own in drilling.readings if own.is_stated]
        if self._fits and len(readings) > 1:
            readings = [own for own in readings if own.name == self._fits[0].reading.name]
        is_minor = judged.sum() <= _MOST_MOUNTING_HOLES
        if len(readings) == 1 and (is_minor or self._fits):
            fit = Fit(readings[0], self._fits[0].shift if self._fits else (0.0, 0.0))
            centres = fit.centres[judged]
            on_copper = self._target.is_copper(0, centres) | self._target.is_copper(-1, centres)
            if self._target.is_within(centres).all() and (may_be_bare or on_copper.all()):
                if on_copper.any():
                    self.warnings.append(f"The holes of {name} are not centred on pads. Check where they lie.")
                return fit
        if may_be_bare and is_minor and self._fits:
            self.warnings.append(f"The holes of {name} lie on no pads, so they were left out as not plated.")
            return None
        raise InputError(
            f"the holes of {name} do not land on the pads in any one number format or at any one origin. Export it "
            "with the copper, from the same origin and with decimal points, or leave it out of `drills` (--drills A,B)."
        )

    def _add_hole(self, path: Floats, diameter: float, tool: Tool, first: int, last: int) -> None:
        """A hole that two files list counts once."""
        is_via = diameter <= WIDEST_VIA if tool.is_via is None else tool.is_via
        if np.ptp(path, axis=0).max() > _SAME_PLACE:
            holes = slot_holes(path, diameter, first, last)
        else:
            x, y = (path[0] * MM).tolist()
            holes = [PlatedHole(x, y, diameter * MM, first, last, is_via, diameter <= TOO_NARROW_FOR_A_PIN)]
        for hole in holes:
            column, line = round(hole.x / 20e-6), round(hole.y / 20e-6)
            if not any((column + i, line + j, first, last) in self._holes for i in (-1, 0, 1) for j in (-1, 0, 1)):
                self._holes[column, line, first, last] = hole
        check_count(len(self._holes), MAX_HOLES, "holes")


def _drilling_of_bores(bores: list[Bore]) -> Drilling:
    """Strokes that follow on from one another are one slot."""
    joined: list[Bore] = []
    for bore in bores:
        before = joined[-1] if joined else None
        if before and before[1:] == bore[1:] and (before.path[-1] == bore.path[0]).all():
            joined[-1] = before._replace(path=np.vstack([before.path, bore.path[1:]]))
        else:
            joined.append(bore)
    tools = [Tool(bore.diameter, is_via="via" in bore.function if bore.function else None) for bore in joined]
    rows = np.reshape([(*bore.path[0], *bore.path[-1], bore.diameter) for bore in joined], (-1, 5))
    bends = {row: bore.path for row, bore in enumerate(joined) if len(bore.path) > 2}
    return Drilling(tools, [Reading("Gerber", rows, True, bends)])
