"""A body as the few kinds of object that ECXML has: blocks, cylinders and two-resistor packages."""

import math
from dataclasses import dataclass, replace

import numpy as np

from optolife.geometries import Box, Material, Solid
from optolife.geometries.modules.packages import is_inside_package, node_names
from optolife.geometries.shapes.layout import lay_out
from optolife.geometries.shapes.solids import FACES
from optolife.geometries.shapes.steps import with_steps
from optolife.studies.export.joints import joints_of, merged_boxes, refusal
from optolife.thermal.problem import Problem


@dataclass(frozen=True)
class Block:
    """Where blocks overlap, the later one wins."""

    name: str
    box: Box
    material: Material
    power: float = 0.0
    #: For a cylinder, its axis.
    axis: int | None = None
    #: For a package: from its junction to its case and to its board in K/W, and where its case faces.
    package: tuple[float, float, str] | None = None


def blocks_of(body: Problem) -> list[Block]:
    """It refuses what ECXML could only hold roughly."""
    cylinder_axes = {solid.name: _cylinder_axis(solid) for solid in body.solids}
    axes = {name: axis for name, axis in cylinder_axes.items() if axis is not None}
    solids = [_as_boxes(solid, solid.name in axes) for solid in body.solids]
    layout = lay_out(solids)
    contacts = {contact.name: contact for contact in body.contacts}
    by_name = {solid.name: solid for solid in solids}
    shaping = [solid for solid in solids if solid.cut or solid.fills_gaps]
    packages = [solid.name for solid in solids if f"{solid.name} theta_jc" in contacts]
    blocks = []
    for index, solid in enumerate(solids):
        near = [other for other in shaping if other is not solid and other.box.overlaps(solid.box)]
        if solid.name in axes and (near or solid.cut or solid.fills_gaps):
            raise refusal(solid, "is a cylinder that is a cut, or meets a cut or a pad")
        if solid.name in packages:
            base, _, case = (by_name[name].box for name in node_names(solid.name))
            axis = int(np.abs(np.subtract(case.at, base.at)).argmax())
            box = Box.between([*map(min, base.at, case.at)], [*map(max, base.end, case.end)])
            theta_jc, theta_jb = (contacts[f"{solid.name} theta_{to}"].resistance for to in ("jc", "jb"))
            face = FACES[2 * axis + (case.at[axis] > base.at[axis])]
            blocks.append(Block(solid.name, box, solid.material, solid.power, package=(theta_jc, theta_jb, face)))
        elif not (solid.cut or any(solid.name in node_names(name) for name in packages)):
            is_plain = len(solid.boxes) == 1 and not (solid.fills_gaps or any(other.cut for other in near))
            boxes = list(solid.boxes) if is_plain else list(merged_boxes(layout.planes, layout.owner == index))
            volumes = [math.prod(box.size) for box in boxes]
            blocks += [
                Block(solid.name, box, solid.material, solid.power * volume / sum(volumes), axes.get(solid.name))
                for box, volume in zip(boxes, volumes, strict=True)
            ]
    joints = joints_of([joint for joint in body.all_contacts if not is_inside_package(joint)], solids, layout, axes)
    return blocks + [Block(material.name, box, material, axis=axis) for box, material, axis in joints]


def _cylinder_axis(solid: Solid) -> int | None:
    if solid.shape and math.isclose(solid.volume, math.pi / 4 * math.prod(solid.box.size), rel_tol=0.005):
        corners = 2 * (solid.triangles.reshape(-1, 3) - solid.box.at) / solid.box.size - 1
        for axis in range(3):
            radii = np.linalg.norm(np.delete(corners, axis, axis=1), axis=1)
            if (np.minimum(radii, np.abs(radii - 1)) < 0.01).all() and np.allclose(np.abs(corners[:, axis]), 1):
                return axis
    return None


def _as_boxes(solid: Solid, is_cylinder: bool) -> Solid:
    if solid.board:
        raise refusal(solid, "is a board with its own copper")
    if solid.material.law and np.ptp(solid.material.conductivity):
        raise refusal(solid, "has a conductivity that varies with both direction and temperature")
    if solid.power < 0:
        raise refusal(solid, "draws heat, as a cooler's plate does")
    x, y, z = (
        np.diag(solid.conductivity_tensor).tolist()
        if np.ptp(solid.material.conductivity)
        else solid.material.conductivity
    )
    if solid.shape and not (is_cylinder or solid.shape.is_upright):
        raise refusal(solid, "is curved or tilted")
    solid = replace(solid, material=replace(solid.material, conductivity=(x, y, z)))
    if is_cylinder or not solid.shape:
        return replace(solid, shape=None, pieces=() if is_cylinder else solid.pieces)
    return with_steps(replace(solid, shape=replace(solid.shape, axes=np.eye(3))))
