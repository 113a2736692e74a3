"""The 3D cut-away. It is drawn in a child process, because VTK aborts where there is no OpenGL."""

import json
import math
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

from optolife.geometries import Solid
from optolife.outputs.common.figures import COLOUR_MAP, wide_font_for
from optolife.outputs.common.text import for_vtk, temperature_scale
from optolife.outputs.run.highlights import hottest_solid, notable_solids, temperature_range
from optolife.studies.run.results import Result

NO_OPENGL = (
    "The 3D cut-away was skipped, because OpenGL could not draw it. On Debian or Ubuntu, install libegl1 and "
    "libgl1-mesa-dri; or open the .vtu files in ParaView."
)
_PATIENCE_S = 180
_MOST_PANELS = 6


def draw_cutaway(results: list[Result], fields: list[Path], path: Path, kelvin: bool = False) -> bool:
    """Draw the variants from their VTU files on one colour scale. False if that could not be done."""
    unit, zero = temperature_scale(kelvin)
    job = {
        "path": str(path),
        "unit": unit,
        "zero": zero,
        "range": temperature_range(results),
        "colour_map": COLOUR_MAP,
        "panels": [_panel(result, field, unit, zero) for result, field in zip(results, fields, strict=True)][
            :_MOST_PANELS
        ],
    }
    # -P keeps Python files that lie beside a case from being imported.
    command = [sys.executable, "-P", "-m", "optolife.outputs.scene.cutaway_renderer"]
    try:
        done = subprocess.run(command, input=json.dumps(job).encode(), capture_output=True, timeout=_PATIENCE_S)
    except (OSError, subprocess.TimeoutExpired):
        return False
    return done.returncode == 0 and path.exists()


def _panel(result: Result, field: Path, unit: str, zero: float) -> dict[str, Any]:
    """Open the model down to the hottest solid's foot, but leave whole the parts and pads that do not hide it."""
    assert result.design.problem
    assert result.thermal
    solids, solved, hottest = result.design.problem.solids, result.thermal.solids, hottest_solid(result)
    parts = [solid for solid in notable_solids(result) if solid == hottest or not _hides(solid, hottest)]
    covers = [solid for solid in solids if solid != hottest and _hides(solid, hottest)]
    hot = sorted(parts, key=lambda solid: (not solved[solid.name].power, -solved[solid.name].mean.value))
    spacing = np.ptp(result.thermal.field.extent, axis=0).max() / 6
    labelled: list[Solid] = []
    for solid in hot:
        underneath = solid.box.end[2] < hottest.box.at[2]
        if not underneath and all(math.dist(solid.box.at, other.box.at) > spacing for other in labelled):
            labelled.append(solid)
    return {
        "field": str(field),
        "font": wide_font_for(result.label + "".join(solid.name for solid in labelled)),
        "title": for_vtk(f"{result.design.name}, {result.environment.name}"),
        "above_z": hottest.box.at[2] * 1e3,
        "before_y": max(solid.box.end[1] for solid in parts if solved[solid.name].power or solid == hottest) * 1e3,
        "whole": [
            index for index, solid in enumerate(solids) if (solid in parts or solid.fills_gaps) and solid not in covers
        ],
        "labels": [
            (for_vtk(f"{solid.name} {solved[solid.name].mean.value - zero:.0f} {unit}"), solids.index(solid))
            for solid in labelled
        ],
    }


def _hides(solid: Solid, part: Solid) -> bool:
    """Whether it lies over the whole of the part, seen from above."""
    return solid.box.end[2] >= part.box.end[2] and solid.box.holds(
        part.box.spanning(2, solid.box.at[2], solid.box.end[2])
    )
