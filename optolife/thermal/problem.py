"""What the solver is asked: solids, boundaries and probes, in SI units and kelvin."""

from dataclasses import dataclass, replace
from functools import cached_property

from optolife.geometries.shapes.solids import Box, Contact, Solid, Vector
from optolife.thermal.air_conditions import SEA_LEVEL, AirCondition, AirRegion, Symmetry


@dataclass(frozen=True)
class Boundary:
    """A condition on the faces that border the outside and match all of `solids`, `faces` and `within` that are given.

    Either `temperature` is fixed, or the heat leaving per area is h (T − ambient) + emissivity σ (T⁴ − ambient⁴) −
    flux.

    Attributes:
        name: Its key in the solution's `heat_out`.
        solids: Pick only faces of these solids.
        faces: Pick only faces that look in these directions, such as `"z+"`.
        within: Pick only faces in this box.
        h: The film coefficient, in W/(m²·K).
        emissivity: For radiation to surroundings at `ambient`.
        flux: Heat that is put in, in W/m².
        ambient: In K. With none, the solve's own is used.
        temperature: A fixed temperature, in K.
        air: A `Convection` in place of `h`; or an `Opening` or a `Symmetry` of an air region.
    """

    name: str
    solids: tuple[str, ...] | None = None
    faces: tuple[str, ...] | None = None
    within: Box | None = None
    h: float = 0.0
    emissivity: float = 0.0
    flux: float = 0.0
    ambient: float | None = None
    temperature: float | None = None
    air: AirCondition | None = None

    @property
    def is_sink(self) -> bool:
        """Whether it ties the solids to a known temperature."""
        return self.temperature is not None or self.h > 0 or self.emissivity > 0 or self.air not in (None, Symmetry())

    def sink_temperature(self, ambient: float | None) -> float | None:
        return next((value for value in (self.temperature, self.ambient, ambient) if value is not None), None)


@dataclass(frozen=True)
class Probe:
    """A point whose temperature is wanted. It may lie on a surface, an edge or a corner.

    Attributes:
        name: Its key in the solution's `probes`.
        at: Its x, y and z, in m.
        listed: False for a point that only serves some other figure.
        solids: For a point on a contact, across which the temperature jumps: the solids whose side is read.
    """

    name: str
    at: Vector
    listed: bool = True
    solids: tuple[str, ...] = ()


@dataclass(frozen=True)
class Problem:
    """Everything that the solver needs.

    Later solids win where solids overlap, and later boundaries and contacts where they pick the same face.

    Attributes:
        solids: The geometry. Space that none fills is outside.
        boundaries: The conditions on its outer faces. A face that none picks is insulated.
        probes: Points whose temperatures are wanted.
        contacts: Resistances between solids that touch.
        regions: Where the air's flow is solved.
        pressure: The air's pressure, in Pa.
        gravity: The direction in which gravity pulls, such as `"z-"`.
    """

    solids: tuple[Solid, ...]
    boundaries: tuple[Boundary, ...]
    probes: tuple[Probe, ...] = ()
    contacts: tuple[Contact, ...] = ()
    regions: tuple[AirRegion, ...] = ()
    pressure: float = SEA_LEVEL
    gravity: str = "z-"

    @cached_property
    def all_contacts(self) -> tuple[Contact, ...]:
        """Those that solids have on their faces, and then the problem's own."""
        opaque = tuple(solid.name for solid in self.solids if not solid.material.transparent)
        on_faces = [replace(solid.contact, one=(solid.name,), other=opaque) for solid in self.solids if solid.contact]
        return (*on_faces, *self.contacts)

    def unloaded(self) -> "Problem":
        """Without what leaves a grid's equations as they are: powers, limits and the sinks' temperatures."""
        solids = tuple(replace(solid, power=0.0, limit=None) for solid in self.solids)
        boundaries = tuple(
            replace(each, ambient=each.ambient and 1.0, temperature=each.temperature and 1.0)
            for each in self.boundaries
        )
        return replace(self, solids=solids, boundaries=boundaries)

    def shape(self) -> object:
        """Equal for problems that one grid can serve."""
        return (
            [
                (each.name, each.boxes, each.shape, each.cut, each.fills_gaps, each.material.transparent)
                for each in self.solids
            ],
            [(each.name, each.solids, each.faces, each.within, each.is_sink) for each in self.boundaries],
            [(type(each.air), bool(getattr(each.air, "supply", None))) for each in self.boundaries],
            [each.board and (each.board.layout, each.board.mounts) for each in self.solids],
            self.regions,
            [(each.name, each.one, each.other, each.resistance > 0) for each in self.all_contacts],
            self.probes,
        )
