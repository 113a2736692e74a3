"""The tables that describe moving air."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table


class AirTable(Table):
    altitude: f.Altitude = 0.0
    gravity: f.Face = "z-"


class SupplyKeys(Table):
    speed: f.Speed | None = None
    flow: f.VolumeFlow | None = None
    fan: f.FanCurve | None = None

    @model_validator(mode="after")
    def _a_falling_curve(self) -> Self:
        self.at_most_one("speed", "flow", "fan")
        if any(one[0] == other[0] or one[1] < other[1] for one, other in pairwise(sorted(self.fan or ()))):
            raise ValueError(
                "a fan's pressure must fall as its flow rises, or it has several operating points. "
                "Give the curve from beyond its stall."
            )
        return self


class FlowTable(Table):
    solids: f.Names
    buoyancy: f.Flag = False


class DuctTable(SupplyKeys):
    level: Literal["correlation", "resolved", "fixed"] = "correlation"
    h: f.Film | None = None
    direction: f.Face = "x+"
    fins: f.Names | None = None
    ambient: f.Temperature | None = None
    inlet_length: f.Width | None = None
    outlet_length: f.Width = 0.0

    @model_validator(mode="after")
    def _driven(self) -> Self:
        if (self.level == "fixed") != (self.h is not None):
            raise ValueError('level = "fixed" and h go together. Give both or neither.')
        if self.level != "fixed":
            self.exactly_one("speed", "flow", "fan")
        return self
