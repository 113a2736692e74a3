"""The child process of `cutaway`: reads its job as JSON from standard input and renders it with PyVista."""

import json
import sys
from typing import Any

import numpy as np


def render(job: dict[str, Any]) -> None:
    import pyvista

    panels = job["panels"]
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    plotter = pyvista.Plotter(
        off_screen=True, shape=(rows, columns), window_size=[900 * columns, 620 * rows], border=False
    )
    for index, panel in enumerate(panels):
        plotter.subplot(*divmod(index, columns))
        _add_panel(plotter, pyvista.read(panel["field"]), panel, job)
    plotter.enable_anti_aliasing("msaa")
    picture = plotter.screenshot(job["path"], return_img=True)
    if picture is None or not np.ptp(picture):
        raise SystemExit("OpenGL drew nothing")


def edge_lines(rows: Any) -> Any:
    """From each edge's two ends and its solid, as a field stores them."""
    import pyvista

    rows = np.reshape(rows, (-1, 7))
    lines = pyvista.line_segments_from_points(rows[:, :6].reshape(-1, 3)) if len(rows) else pyvista.PolyData()
    lines.cell_data["solid"] = rows[:, 6].astype(int)
    return lines


def _opened(grid: Any, panel: dict[str, Any]) -> Any:
    """Cells that need not end at the two planes are cut there."""
    import pyvista

    is_whole = np.isin(grid.cell_data["solid"], panel["whole"])
    pieces = [grid.extract_cells(is_whole)]
    rest = grid.extract_cells(~is_whole)
    if rest.n_cells:
        # Just past the planes, so that faces which lie in them stay.
        slack = 1e-4 * grid.length
        origin = (0, panel["before_y"] - slack, panel["above_z"] + slack)
        below, above = (rest.clip("z", origin, invert=invert) for invert in (True, False))
        pieces += [below, above.clip("y", origin, invert=False) if above.n_cells else above]
    return pyvista.merge([piece for piece in pieces if piece.n_cells], merge_points=False)


def _add_panel(plotter: Any, grid: Any, panel: dict[str, Any], job: dict[str, Any]) -> None:
    grid.point_data["shown"] = grid.point_data["temperature_K"] - job["zero"]
    centre, solid = grid.cell_centers().points, np.asarray(grid.cell_data["solid"])
    cut = (centre[:, 2] > panel["above_z"]) & (centre[:, 1] < panel["before_y"]) | (grid.cell_data["transparent"] > 0)
    if "edges_mm" in grid.field_data:
        surface = _opened(grid.extract_cells(grid.cell_data["transparent"] == 0), panel).extract_surface(
            algorithm="dataset_surface"
        )
        edges = edge_lines(grid.field_data["edges_mm"])
        edges = _opened(edges, panel) if edges.n_cells else edges
    else:
        surface = grid.extract_cells(~cut | np.isin(solid, panel["whole"])).extract_surface(algorithm="dataset_surface")
        edges = surface.extract_feature_edges(30, boundary_edges=False, non_manifold_edges=False, manifold_edges=False)
    plotter.add_mesh(
        surface,
        scalars="shown",
        cmap=job["colour_map"],
        clim=[end - job["zero"] for end in job["range"]],
        ambient=0.55,
        diffuse=0.5,
        show_scalar_bar=False,
    )
    # A title that differs unseen gives every panel its own copy of the one scale.
    title = f"Temperature, {job['unit']}" + " " * len(plotter.scalar_bars) + "\n"
    plotter.add_scalar_bar(
        title,
        fmt="%.0f" if np.ptp(job["range"]) > 20 else "%.2f",
        width=0.6,
        position_x=0.2,
        position_y=0.03,
        title_font_size=17,
        label_font_size=15,
        color="black",
    )
    if edges.n_cells:
        plotter.add_mesh(edges, color="#c9ccd6", line_width=1)
    tops = [np.append(centre[solid == i, :2].mean(axis=0), centre[solid == i, 2].max()) for _, i in panel["labels"]]
    plotter.add_point_labels(
        np.array(tops),
        [text for text, _ in panel["labels"]],
        font_size=15,
        bold=False,
        text_color="black",
        shape_color="white",
        shape_opacity=0.85,
        point_color="#19b39a",
        point_size=6,
        always_visible=True,
        font_file=panel["font"],
    )
    plotter.add_text(panel["title"], font_size=12, color="black", font_file=panel["font"])
    plotter.set_background("white")
    plotter.view_vector((0.35, -1, 0.95), viewup=(0, 0, 1))
    plotter.camera.zoom(1.35 if np.ptp(centre[:, 0]) > 2 * np.ptp(centre[:, 1:], axis=0).max() else 0.8)


if __name__ == "__main__":
    render(json.load(sys.stdin))
