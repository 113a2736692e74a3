"""The tables that describe moving air."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table


class AirTable(Table):
    """The air around and inside the model."""

    altitude: f.Altitude = 0.0
    """Height above sea level. It sets the air's pressure, by the 1976 standard atmosphere, and not its temperature. A
    fixed h ignores it.
    """
    gravity: f.Face = "z-"
    """The direction in which gravity pulls."""


class SupplyKeys(Table):
    speed: f.Speed | None = None
    """The air's speed. In a duct it is taken over the whole cross-section before the fins. LFM (linear feet a minute)
    is read too.
    """
    flow: f.VolumeFlow | None = None
    """The air's volume flow, in place of `speed`: in CFM, m³/s, m³/h or L/min. Speeds and flows are at the air's own
    density.
    """
    fan: f.FanCurve | None = None
    """A fan's curve, in place of `speed`: `[flow, pressure]` points, joined by straight lines. Give only the share of
    the fan's flow that comes this way. The pressure is at 1.2 kg/m³, as on a datasheet, and is scaled with the air's
    density.
    """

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
    """A region of air in which the flow is solved. Everything that it touches is a no-slip wall."""

    solids: f.Names
    """The solids of air that make up the region."""
    buoyancy: f.Flag = False
    """If true, warm air rises, and the region may be sealed."""


class DuctTable(SupplyKeys):
    """A duct that fits closely around the fins of a heat sink. Give one of `speed`, `flow` and `fan`, unless its level
    is fixed.
    """

    level: Literal["correlation", "resolved", "fixed"] = "correlation"
    """How the cooling is found: from a published formula for plate fins, by solving the flow, or from the `h` that you
    give.
    """
    h: f.Film | None = None
    """The film coefficient on the faces in the duct, against the inlet's temperature. It goes with `level = "fixed"`.
    """
    direction: f.Face = "x+"
    """Where the air goes. In a module, x+ is from the optical ports towards the host."""
    fins: f.Names | None = None
    """The solids that the duct fits around. By default they are the module's `fin1`, `fin2` and so on."""
    ambient: f.Temperature | None = None
    """The temperature of the air that comes in. By default it is the environment's."""
    inlet_length: f.Width | None = None
    """The length of duct before the fins; two fin pitches by default. If it is 0, `speed` is the speed between the
    fins.
    """
    outlet_length: f.Width = 0.0
    """The length of duct behind the fins."""

    @model_validator(mode="after")
    def _driven(self) -> Self:
        if (self.level == "fixed") != (self.h is not None):
            raise ValueError('level = "fixed" and h go together. Give both or neither.')
        if self.level != "fixed":
            self.exactly_one("speed", "flow", "fan")
        return self
