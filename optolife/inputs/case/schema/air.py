"""The tables that describe moving air."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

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
    """A duct around the plate fins or pins of a heat sink. Give one of `speed`, `flow` and `fan`, unless its level is
    fixed.
    """

    level: Literal["correlation", "resolved", "fixed"] = "correlation"
    """How the cooling is found: from published formulas, by solving the flow, or from the `h` that you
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
    top_gap: f.Width = 0.0
    """The space above the fins' tips, through which air can go round them."""
    side_gap: f.Width = 0.0
    """The space on each side of the fins."""
    in_series: Annotated[f.Count, Field(ge=1, le=48)] = 1
    """How many like sinks, with like heat, the air passes in a line. The model's is the last."""
    shared: Annotated[f.Number, Field(ge=0, le=10)] = 0.0
    """Other heat that is in the air when it arrives, as a share of what this sink gives it."""

    @model_validator(mode="after")
    def _driven(self) -> Self:
        if (self.level == "fixed") != (self.h is not None):
            raise ValueError('level = "fixed" and h go together. Give both or neither.')
        if self.level != "fixed":
            self.exactly_one("speed", "flow", "fan")
        if self.level != "correlation" and (self.in_series > 1 or self.shared):
            raise ValueError("in_series and shared go with the correlation. Remove them, or level.")
        if (self.top_gap or self.side_gap) and self.inlet_length == 0:
            raise ValueError("air needs a length of duct in which to divide. Remove inlet_length, or the gaps.")
        return self


class HostTable(SupplyKeys):
    """The equipment that the module is plugged into. Give one of `speed`, `flow` and `fan`, for the air that comes
    towards one port's heat sink.
    """

    direction: Literal["x+", "x-", "y+", "y-"] = "x+"
    """Where the air goes: x+ is from the faceplate inwards, and y is along a row of ports, which needs pins."""
    ports: Annotated[f.Count, Field(ge=1, le=48)] = 1
    """How many like ports are side by side. The model's is the one that the others warm most."""
    stacked: f.Flag = False
    """If true, there is a second row of ports above, and the model's is in the lower one."""
    shared: Annotated[f.Number, Field(ge=0, le=1)] = 0.15
    """With `stacked`: the heat that the upper port gives to the lower one's air, as a share of the lower one's own."""
    top_gap: f.Width | None = None
    """The space above the sink's fins: 2 mm by default, or 0.5 mm if `stacked`."""
    side_gap: f.Width | None = None
    """The space on each side of the sink: 3 mm by default, or half of that to the next port's sink."""
    h: f.Film = 15.0
    """The film coefficient of the cage, the host's board, and the outside of the sink."""
    nose_h: f.Film = 10.0
    """The film coefficient of the module's nose, outside the faceplate, with its radiation."""
    room: f.Temperature | None = None
    """The temperature of the air around the nose. By default it is the environment's."""
    board_temperature: f.Temperature | None = None
    """Holds the underside of the host's board at this temperature, as a hot switch chip nearby may."""
    connector_resistance: f.Theta | None = None
    """From the module's board, through the edge connector's contacts. The default depends on their number."""
    cage_resistance: f.Impedance = 20e-4
    """The thermal impedance between the cage and the host's board."""

    @model_validator(mode="after")
    def _driven(self) -> Self:
        self.exactly_one("speed", "flow", "fan")
        return self
