"""Placements as 4 × 4 matrices in metres, as ISO 10303-42 and -43 define them."""

import math
from functools import cache, partial
from typing import Any

import numpy as np
from OCP.StepGeom import StepGeom_Axis2Placement3d, StepGeom_CartesianTransformationOperator3d
from OCP.StepRepr import StepRepr_ItemDefinedTransformation

from optolife.arrays import Floats
from optolife.inputs.cad.step.kernel.model import Model, damaged, members_of
from optolife.inputs.cad.step.kernel.units import metres_in


def items_of(representation: Any) -> list[Any]:
    return members_of(representation.Items())


class Placements:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.metres = cache(partial(metres_in, model))

    def relating(self, transformation: Any, one: Any, other: Any) -> Floats:
        """What takes the representation `one` into `other`."""
        if not isinstance(transformation, StepRepr_ItemDefinedTransformation):
            return self._frame(transformation, other)
        origin, target = transformation.TransformItem1(), transformation.TransformItem2()
        here, there = items_of(one), items_of(other)
        if (origin not in here or target not in there) and origin in there and target in here:
            origin, target = target, origin
        return self.mapping(origin, one, target, other)

    def mapping(self, origin: Any, inner: Any, target: Any, outer: Any) -> Floats:
        return self._frame(target, outer) @ np.linalg.inv(self._frame(origin, inner))

    def _frame(self, entity: Any, representation: Any) -> Floats:
        self._model.wholly_sound(entity)
        if isinstance(entity, StepGeom_Axis2Placement3d):
            origin, x, y, z, scale = entity.Location(), entity.RefDirection(), None, entity.Axis(), 1.0
        elif isinstance(entity, StepGeom_CartesianTransformationOperator3d):
            origin, x, y, z = entity.LocalOrigin(), entity.Axis1(), entity.Axis2(), entity.Axis3()
            scale = entity.Scale() if entity.HasScale() else 1.0
        else:
            raise damaged(f"record {self._model.label(entity)} is not a placement")
        up = self._unit_vector(_ratios(z) if z else np.eye(3)[2], entity)
        along = _ratios(x) if x else np.eye(3)[int(abs(up[0]) > 1 - 1e-12)]
        along = self._unit_vector(along - (along @ up) * up, entity)
        across = np.cross(up, along)
        if y and _ratios(y) @ across < 0:
            across = -across
        frame = np.eye(4)
        frame[:3, :3] = np.transpose([along, across, up]) * scale
        x0, y0, z0 = (origin.CoordinatesValue(axis + 1) for axis in range(origin.NbCoordinates()))
        frame[:3, 3] = np.array([x0, y0, z0]) * self.metres(representation)
        if not np.isfinite(frame).all() or not 1e-18 < abs(np.linalg.det(frame)) < 1e18 or abs(frame).max() > 1e6:
            raise damaged(f"the placement {self._model.label(entity)} is out of range")
        return frame

    def _unit_vector(self, vector: Floats, placement: Any) -> Floats:
        length = math.hypot(*vector)
        if not 1e-12 < length < math.inf:
            raise damaged(f"the placement {self._model.label(placement)} has no direction")
        return vector / length


def _ratios(direction: Any) -> Floats:
    x, y, z = (direction.DirectionRatiosValue(axis + 1) for axis in range(direction.NbDirectionRatios()))
    return np.array([x, y, z])
