"""What `view` shows: a case's solids or a stored field, as a PyVista grid in mm."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np
import pyvista

from optolife.errors import InputError, suggestion
from optolife.geometries.modules.packages import node_names
from optolife.geometries.shapes.layout import OUTSIDE, lay_out
from optolife.inputs.case.design import BASELINE
from optolife.inputs.case.loading import load_case
from optolife.inputs.messages import naming
from optolife.outputs.common.text import temperature_scale
from optolife.outputs.scene import vtu
from optolife.outputs.scene.cutaway_renderer import edge_lines
from optolife.thermal import Problem
from optolife.thermal.mesh.choice import suits_tensor_grid


@dataclass(frozen=True)
class Model:
    """The grid holds the opaque cells. Each has a `solid`, which indexes `names`, and there is an array `shown`."""

    title: str
    grid: Any
    names: list[str]
    #: Temperatures have a unit; for geometry, `shown` indexes the materials.
    unit: str = ""
    materials: Sequence[str] = ()
    #: The point that a cut should pass through, unless the user places it.
    focus: Sequence[float] = ()
    #: Lines, each with its `solid`, for a grid whose cells do not meet corner to corner and so show false edges.
    edges: Any = None
    #: The pictures on its circuit boards.
    skins: Sequence[dict[str, Any]] = ()

    @property
    def labels(self) -> list[str]:
        """On a board from files, a package's case bears its designator, and its other layers nothing."""
        if not self.skins:
            return list(self.names)
        packages = filter(None, (_nodes(name, self.names) for name in self.names))
        renamed = {node: label for nodes in packages for node, label in zip(nodes, ("", "", nodes[1]), strict=True)}
        return [renamed.get(name, name) for name in self.names]

    def without(self, patterns: Sequence[str]) -> "Model":
        hidden = []
        for pattern in patterns:
            found = [index for index, name in enumerate(self.names) if name == pattern or fnmatchcase(name, pattern)]
            if not found:
                raise InputError(f"--hide: there is no solid '{pattern}'. {suggestion(pattern, self.names)}")
            hidden += found
        whole = {node for index in hidden for node in _nodes(self.names[index], self.names)}
        hidden += [index for index, name in enumerate(self.names) if name in whole]
        shown = ~np.isin(self.grid.cell_data["solid"], hidden)
        if not shown.any():
            raise InputError("there is no opaque solid left to show. Hide fewer, or add one.")
        return replace(self, grid=self.grid.extract_cells(shown))


def _nodes(name: str, names: Sequence[str]) -> tuple[str, ...]:
    return node_names(name) if {*node_names(name)} <= {*names} else ()


def open_model(path: Path, variant: str | None, kelvin: bool) -> Model:
    if path.is_dir():
        fields = ", ".join(sorted(field.name for field in path.glob("*.vtu"))[:6])
        raise InputError(f"{path} is a folder. Name a case, or a field in it{f': {fields}' if fields else ''}.")
    if path.suffix.lower() != ".vtu":
        return _geometry(path, variant or BASELINE)
    with naming(path):
        if variant:
            raise InputError("a field holds one variant. Leave --variant out, and name that variant's field.")
        return _field(path, kelvin)


def _geometry(path: Path, variant: str) -> Model:
    case = load_case(path)
    problems = {design.name: design.problem for design in case.designs}
    if variant not in problems:
        raise InputError(f"{path}: there is no variant '{variant}'. {suggestion(variant, problems)}")
    problem = problems[variant]
    if not problem:
        raise InputError(f"{path}: there are no solids to show. Add some, or a module.")
    solids = problem.solids
    grid, edges = _unsolved(problem)
    materials = list(dict.fromkeys(solid.material.name for solid in solids if not solid.material.transparent))
    made_of = [OUTSIDE if solid.material.transparent else materials.index(solid.material.name) for solid in solids]
    grid.cell_data["shown"] = shown = np.array([*made_of, OUTSIDE])[grid.cell_data["solid"]]
    names = [solid.name for solid in solids]
    source = max(solids, key=lambda solid: solid.power / np.prod(solid.box.size)).box
    focus = (500 * np.add(source.at, source.end)).tolist()
    model = Model(f"{case.name}: {variant}", grid.extract_cells(shown != OUTSIDE), names, "", materials, focus, edges)
    if not any(solid.board for solid in solids):
        return model
    from optolife.outputs.scene.board_skins import skins_of

    return replace(model, skins=list(skins_of(solids, over_temperatures=False)))


def _unsolved(problem: Problem) -> tuple[Any, Any]:
    """The solids on their coarsest mesh, and their edges if that does not show them."""
    if suits_tensor_grid(problem):
        layout = lay_out(problem.solids)
        grid = pyvista.RectilinearGrid(*(planes * 1e3 for planes in layout.planes))
        grid.cell_data["solid"] = layout.owner.ravel(order="F")
        return grid, None
    from optolife.thermal.mesh.polyhedral.blocks import Blocks
    from optolife.thermal.mesh.polyhedral.shapes import unsolved_shapes

    shapes = unsolved_shapes(Blocks.of(problem.solids))
    points, _, blocks = vtu.welded_blocks(shapes)
    kinds = {"hexahedron": pyvista.CellType.HEXAHEDRON, "tetra": pyvista.CellType.TETRA}
    grid = pyvista.UnstructuredGrid({kinds[kind]: corners for kind, corners, _ in blocks}, points * 1e3)
    grid.cell_data["solid"] = np.concatenate([shapes.owner[cells] for _, _, cells in blocks])
    return grid, edge_lines(vtu.edge_rows(problem.solids, shapes))


def _field(path: Path, kelvin: bool) -> Model:
    if not path.is_file():
        raise InputError("there is no such file. `optolife run` writes fields into its output folder.")
    unit, zero = temperature_scale(kelvin)
    try:
        with pyvista.vtk_verbosity("off"):
            grid = pyvista.XMLUnstructuredGridReader(path).read()
        version = int(grid.field_data[vtu.VERSION][0])
        if version != vtu.FORMAT:
            raise InputError(f"it has format {version}, and this version reads {vtu.FORMAT}. Upgrade optolife.")
        names = json.loads(bytes(grid.field_data[vtu.NAMES]))
        grid.point_data["shown"] = grid.point_data["temperature_K"] - zero
        focus = grid.get_cell(int(grid.cell_data["mean_temperature_K"].argmax())).center
        edges = edge_lines(grid.field_data[vtu.EDGES]) if vtu.EDGES in grid.field_data else None
        skins = json.loads(bytes(grid.field_data[vtu.SKINS])) if vtu.SKINS in grid.field_data else ()
        opaque = grid.extract_cells(grid.cell_data["transparent"] == 0)
        return Model(path.stem, opaque, names, unit, (), focus, edges, skins)
    except InputError:
        raise
    except (KeyError, ValueError, RuntimeError, OSError):
        raise InputError(
            "it is damaged, or is not a field from optolife. Write it again with `optolife run`."
        ) from None
