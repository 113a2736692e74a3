"""A model under a clipping plane, in a PyVista window or as a picture."""

import base64
import io
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyvista

from optolife.errors import InputError
from optolife.inputs import units
from optolife.outputs.common.atomic_files import replacing
from optolife.outputs.common.figures import COLOUR_MAP, wide_font_for
from optolife.outputs.common.text import for_vtk
from optolife.outputs.scene.viewer_models import Model

# Paul Tol's muted and light palettes, which stay distinct with any colour vision.
_MATERIAL_COLOURS = (
    *("#77AADD", "#999933", "#44AA99", "#CC6677", "#117733", "#882255"),
    *("#EE8866", "#332288", "#AA4499", "#88CCEE", "#DDCC77", "#AAAAAA"),
)
# Each cut takes away the side that faces the camera.
_CAMERA, _TOWARDS_CAMERA = (0.45, -1, 0.75), (1, -1, 1)
_MOST_LABELS = 40
_PROBE = "import pyvista as p; q = p.Plotter(off_screen=True); q.add_mesh(p.Cube()); q.screenshot(return_img=True)"


def show(model: Model, clip: str, picture: Path | None) -> None:
    plane = _plane(model, clip)
    if picture and picture.suffix.lower() != ".png":
        raise InputError(f"--picture: {picture} must end in .png.")
    if not picture and sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InputError("there is no display to open a window on. Add --picture FILE.png.")
    # VTK aborts its process where there is no OpenGL, so another process tries first.
    if subprocess.run([sys.executable, "-P", "-c", _PROBE], capture_output=True).returncode:
        raise InputError("OpenGL cannot draw here. On Debian or Ubuntu, install libegl1 and libgl1-mesa-dri.")
    pyvista.vtk_verbosity("error")
    plotter = pyvista.Plotter(off_screen=bool(picture), window_size=[1400, 850], title="optolife")
    arrange(plotter, model, plane, movable=not picture)
    if picture:
        with replacing(picture) as scratch:
            plotter.screenshot(scratch)
    else:
        plotter.show()
    plotter.close()


def arrange(plotter: Any, model: Model, plane: tuple[Any, Any] | None, movable: bool) -> None:
    """`plane` is a normal and an origin."""
    colouring = _colouring(plotter, model)
    skins = [_skin(skin) for skin in model.skins if skin["solid"] in model.grid.cell_data["solid"]]

    def cut(normal: Any = None, origin: Any = None) -> None:
        def clipped(mesh: Any) -> Any:
            return mesh if normal is None else mesh.clip(normal=normal, origin=origin)

        grid = clipped(model.grid)
        for name in ("solids", "edges", "names-points", "names-labels"):
            plotter.remove_actor(name, render=False)
        if grid.n_cells:
            _add_solids(plotter, model, grid, model.edges and clipped(model.edges), colouring)
        for number, (sheet, texture) in enumerate(skins):
            name = f"board-{number}"
            plotter.remove_actor(name, render=False)
            sheet = clipped(sheet)
            if sheet.n_cells:
                plotter.add_mesh(sheet, texture=texture, name=name, lighting=False, reset_camera=False)

    cut(*plane or ())
    plotter.add_text(for_vtk(model.title), font_size=11, color="black", font_file=wide_font_for(model.title))
    plotter.set_background("white")
    plotter.add_axes(color="black")
    plotter.view_vector(_CAMERA, viewup=(0, 0, 1))
    size = np.ptp(model.grid.points, axis=0)
    plotter.camera.zoom(1.4 if size[0] > 2 * size[1:].max() else 0.9)
    if movable and plane:
        bounds = model.grid.bounds
        plotter.add_plane_widget(
            cut, normal=plane[0], origin=plane[1], bounds=bounds, factor=1.05, color="grey", test_callback=False
        )


def _skin(skin: dict[str, Any]) -> tuple[Any, Any]:
    from PIL import Image

    # Software OpenGL misjudges the depth of a large triangle, and would sink it into the board.
    along, up = (each.ravel() for each in np.mgrid[0:1:41j, 0:1:41j])
    first, second, _, fourth = np.array(skin["corners"], dtype=float)
    points = first + np.outer(along, second - first) + np.outer(up, fourth - first)
    sheet = pyvista.StructuredGrid(*points.T.reshape(3, 41, 41, order="F"))
    sheet.active_texture_coordinates = np.column_stack([along, up])
    picture = Image.open(io.BytesIO(base64.b64decode(skin["png"])), formats=["PNG"]).convert("RGBA")
    return sheet, pyvista.Texture(np.asarray(picture), interpolate=True, mipmap=True)


def _plane(model: Model, clip: str) -> tuple[Any, Any] | None:
    letter, equals, place = (part.strip() for part in clip.partition("="))
    if clip.lower() == "none":
        return None
    if letter.lower() not in ("x", "y", "z"):
        raise InputError(f"--clip: '{clip}' is not a plane. Write x, y or z, a place such as y=6.5, or none.")
    axis, origin = "xyz".index(letter.lower()), np.array(model.grid.center)
    low, high = model.grid.bounds[2 * axis : 2 * axis + 2]
    if equals:
        try:
            origin[axis] = units.quantity(place, units.LENGTH) * 1e3
        except ValueError as error:
            raise InputError(f"--clip: {error}") from None
        if not low < origin[axis] < high:
            raise InputError(f"--clip: {clip} misses the model. Choose between {low:g} and {high:g} mm.")
    elif low < model.focus[axis] < high:
        origin[axis] = model.focus[axis]
    return np.eye(3)[axis] * _TOWARDS_CAMERA[axis], origin


def _colouring(plotter: Any, model: Model) -> dict[str, Any]:
    if model.unit:
        low, high = model.grid.get_data_range("shown")
        bar = {"title": f"Temperature, {model.unit}\n", "color": "black", "position_x": 0.25, "width": 0.5}
        bar |= {"fmt": "%.0f" if high - low > 20 else "%.2f", "title_font_size": 18, "label_font_size": 16}
        return {"cmap": COLOUR_MAP, "clim": (low, max(high, low + 0.1)), "scalar_bar_args": bar}
    colours = [_MATERIAL_COLOURS[index % len(_MATERIAL_COLOURS)] for index in range(len(model.materials))]
    entries = [[for_vtk(model.materials[index]), colours[index]] for index in np.unique(model.grid["shown"])]
    plotter.add_legend(entries, bcolor="white", face="rectangle", size=(0.14, min(0.03 * len(entries), 0.9)))
    return {"cmap": colours, "clim": (-0.5, len(colours) - 0.5), "show_scalar_bar": False}


def _add_solids(plotter: Any, model: Model, grid: Any, lines: Any, colouring: dict[str, Any]) -> None:
    surface = grid.extract_surface(algorithm="dataset_surface")
    style = {"ambient": 0.55, "diffuse": 0.5, "reset_camera": False}
    plotter.add_mesh(surface, scalars="shown", name="solids", **style, **colouring)
    owner, centres = np.asarray(surface.cell_data["solid"]), surface.cell_centers().points
    edges, spots_by_size, labels = [], [], model.labels
    for index in np.unique(owner):
        skin = surface.remove_cells(owner != index).clean()
        if lines is None:
            edges.append(
                skin.extract_feature_edges(30, non_manifold_edges=False, manifold_edges=False, clear_data=True)
            )
        # A label is drawn only where its point is in sight, so it goes on the side nearest the camera.
        spots = centres[owner == index]
        reach = np.linalg.norm(np.ptp(skin.points, axis=0))
        towards = np.array(skin.center) + reach * np.array(_CAMERA) / 8
        if labels[index]:
            spots_by_size.append((reach, spots[np.linalg.norm(spots - towards, axis=1).argmin()], labels[index]))
    # A crowded board still shows what its larger parts are.
    labelled = sorted(spots_by_size, key=lambda spot: -spot[0])[:_MOST_LABELS] if model.skins else spots_by_size
    places, names = [spot[1] for spot in labelled], [for_vtk(spot[2]) for spot in labelled]
    colour = "#c9ccd6" if model.unit else "#39414f"
    if lines is not None and lines.n_cells:
        edges.append(lines.extract_cells(np.isin(lines.cell_data["solid"], owner)))
    edges = [lines for lines in edges if lines.n_cells]
    if edges:
        plotter.add_mesh(pyvista.merge(edges), color=colour, line_width=1, name="edges", reset_camera=False)
    if 0 < len(names) <= _MOST_LABELS:
        look = {"font_size": 15, "bold": False, "text_color": "black", "shape_color": "white", "shape_opacity": 0.8}
        look |= {"point_color": "#19b39a", "point_size": 7, "font_file": wide_font_for("".join(names))}
        plotter.add_point_labels(np.array(places), names, name="names", reset_camera=False, **look)
