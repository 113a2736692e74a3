"""The pictures that travel inside the report. Nothing else in it needs Matplotlib."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from optolife.outputs.advise import plots as advice_plots
from optolife.outputs.common.documents import Document
from optolife.outputs.common.figures import COLOUR_MAP
from optolife.outputs.life import plots as life_plots
from optolife.outputs.report import sections, surfaces
from optolife.outputs.run.highlights import solved_by_environment, temperature_range
from optolife.studies.advise.results import Advice
from optolife.studies.life.results import Life
from optolife.studies.run.results import Run


def section_sheets(run: Run) -> dict[str, Any]:
    """What the template of the sections needs."""
    sheets = {name: sections.sheets(results) for name, results in solved_by_environment(run).items()}
    return {"sheets": sheets, "WIDTH": sections.WIDTH}


def board_pictures(run: Run) -> dict[str, list[tuple[str, str]]]:
    """The descriptions and pictures of the boards' temperatures, and those of their layers."""
    from optolife.outputs.scene import board_maps

    maps, found = board_maps.maps_of(run.results), dict[str, list[tuple[str, str]]](temperatures=[], layers=[])
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "board.png")

        def keep(group: str, description: str) -> None:
            found[group].append((description, sections.data_url("image/png", path.read_bytes())))

        for shown in maps:
            board_maps.draw_temperatures(shown, path)
            keep("temperatures", f"The temperature of {shown.label}")
        for layout, board in {own.populated.board.layout: own.populated for own in reversed(maps)}.items():
            board_maps.draw_outer_layers(board, path)
            keep("layers", f"The outer copper and the parts of {board.name}")
            if len(layout.layers) > 2:
                board_maps.draw_inner_layers(layout, path)
                keep("layers", f"The inner layers of {board.name}")
    return found


def viewer_of(run: Run) -> Document:
    solved = [result for result in run.results if result.thermal]
    scale = sections.Scale(COLOUR_MAP, *temperature_range(solved))
    return {"low": scale.low, "high": scale.high, "colours": scale.colours, "scenes": surfaces.scenes(solved)}


def mission_plots(life: Life) -> Iterator[tuple[str, str, str]]:
    """Each plot's description, its classes and its picture."""
    entries = {lane.entry for design in life.case.designs for lane in design.lasers}
    width = "wide" if len(entries) > 1 else ""
    with tempfile.TemporaryDirectory() as scratch:
        celsius, kelvin, rates, bathtub, causes = (Path(scratch, f"{number}.svg") for number in range(5))
        life_plots.draw_junctions(life, celsius, kelvin=False)
        life_plots.draw_junctions(life, kelvin, kelvin=True)
        life_plots.draw_rates(life, rates)
        life_plots.draw_bathtub(life, bathtub)
        life_plots.draw_causes(life, causes)
        for description, classes, path in (
            ("The share failed over the years, by cause", "wide" if len(life.results) > 1 else "", causes),
            ("Junction temperature against ambient", f"c {width}", celsius),
            ("Junction temperature against ambient", f"k {width}", kelvin),
            ("Failure rate against drive", width, rates),
            ("Hazard and share failed against time", "wide", bathtub),
        ):
            if path.exists():
                yield description, classes, sections.data_url("image/svg+xml", path.read_bytes())


def advice_map(advice: Advice) -> tuple[str, Document]:
    """As a picture, and as a scene for the 3D view."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "map.png")
        advice_plots.draw_map(advice, path)
        return sections.data_url("image/png", path.read_bytes()), advice_plots.map_scene(advice)
