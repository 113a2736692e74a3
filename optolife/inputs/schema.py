"""The tables of a case file. Values leave here in SI units and kelvin, or in hours, FIT and eV."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs import fields as f
from optolife.inputs.fields import Table
from optolife.inputs.laser_schema import CoolerTable, LaserTable, MissionTable
from optolife.inputs.part_schema import BomTable, PartTable, PredictionTable, RegionTable


class MaterialTable(Table):
    based_on: str | None = None
    conductivity: f.Conductivities | None = None
    temperature_exponent: Annotated[f.Number, Field(ge=-5, le=5)] | None = None
    reference_temperature: f.Temperature | None = None
    conductivity_table: Annotated[tuple[f.ConductivityRow, ...], Field(min_length=2)] | None = None
    emissivity: f.Fraction | None = None
    transparent: f.Flag | None = None
    source: str | None = None

    @model_validator(mode="after")
    def _one_conductivity(self) -> Self:
        if not (self.based_on or self.conductivity or self.conductivity_table):
            raise ValueError("the key 'conductivity' is missing. Give it, or name a built-in material in 'based_on'.")
        if (self.temperature_exponent is None) != (self.reference_temperature is None):
            raise ValueError("temperature_exponent and reference_temperature go together. Give both or neither.")
        if self.conductivity_table and (self.conductivity or self.reference_temperature):
            raise ValueError(
                "conductivity_table replaces conductivity and temperature_exponent. Give one or the other."
            )
        if any(one[0] == other[0] for one, other in pairwise(sorted(self.conductivity_table or ()))):
            raise ValueError("conductivity_table lists a temperature twice. Remove one row.")
        return self


class _Body(Table):
    material: str | None = None
    limit: f.Temperature | None = None


class SolidTable(Table):
    at: f.Point
    size: f.Size
    material: str
    power: f.Power = 0.0
    limit: f.Temperature | None = None


class ShellTable(_Body):
    size: f.Size | None = None
    wall: f.Extent | None = None
    nose: f.Extent | None = None


class CavityTable(Table):
    material: str | None = None


class InsertTable(CavityTable):
    length: f.Extent | None = None


class SubassemblyTable(_Body):
    size: f.Size | None = None
    y: f.Length | None = None
    grip: f.Length | None = None
    power: f.Power = 0.0


class BoardTable(_Body):
    at: f.Point | None = None
    size: f.Size | None = None


class SinkTable(CavityTable):
    fitted: f.Flag = True
    x: f.Length | None = None
    length: f.Extent | None = None
    base: f.Extent | None = None
    fins: Annotated[f.Count, Field(le=200)] | None = None
    fin_height: f.Extent | None = None
    fin_thickness: f.Extent | None = None


class ModuleTable(Table):
    form: Literal["xfp"]
    shell: ShellTable | None = None
    cavity: CavityTable | None = None
    connector: InsertTable | None = None
    holder: InsertTable | None = None
    transmitter: SubassemblyTable | None = None
    receiver: SubassemblyTable | None = None
    board: BoardTable | None = None
    sink: SinkTable | None = None


class ComponentTable(_Body):
    at: f.PlanePoint
    size: f.Size
    side: Literal["top", "bottom"] = "top"
    power: f.Power = 0.0


class PadTable(Table):
    part: str = Field(alias="from")
    to: str = "shell"
    face: f.Face | None = None
    thickness: f.Extent | None = None
    margin: f.Length = 0.0
    wrap: f.Flag = False
    material: str | None = None


class WithinTable(Table):
    at: f.Point
    size: f.FlatSize


class BoundaryTable(Table):
    solids: f.Names | None = None
    faces: f.Faces | None = None
    within: WithinTable | None = None
    h: f.Film = 0.0
    emissivity: f.Fraction = 0.0
    flux: f.Flux = 0.0
    ambient: f.Temperature | None = None
    temperature: f.Temperature | None = None

    @model_validator(mode="after")
    def _one_condition(self) -> Self:
        exchange = sorted(self.model_fields_set & {"h", "emissivity", "flux", "ambient"})
        if self.temperature and exchange:
            raise ValueError(f"a fixed temperature leaves no room for {exchange[0]}. Remove one of them.")
        if not self.temperature and exchange in ([], ["ambient"]):
            raise ValueError("it sets no condition. Give h, emissivity, temperature or flux; h = 0 insulates.")
        return self


class ProbeTable(Table):
    at: f.Point


class EnvironmentTable(Table):
    ambient: f.Temperature | None = None
    pi_e: f.Factor = 1.0


class RequirementsTable(Table):
    mtbf: f.Hours | None = None
    laser_fit: Annotated[f.Rate, f.POSITIVE] | None = None


class DesignTable(Table):
    """Everything that a variant may change."""

    materials: dict[str, MaterialTable] = Field(default_factory=dict)
    module: ModuleTable | None = None
    components: dict[str, ComponentTable] = Field(default_factory=dict)
    solids: dict[str, SolidTable] = Field(default_factory=dict)
    pads: dict[str, PadTable] = Field(default_factory=dict)
    boundaries: dict[str, BoundaryTable] = Field(default_factory=dict)
    probes: dict[str, ProbeTable] = Field(default_factory=dict)
    environments: dict[str, EnvironmentTable] = Field(default_factory=dict)
    parts: dict[str, PartTable] = Field(default_factory=dict)
    regions: dict[str, RegionTable] = Field(default_factory=dict)
    bom: BomTable | None = None
    prediction: PredictionTable | None = None
    lasers: dict[str, LaserTable] = Field(default_factory=dict)
    coolers: dict[str, CoolerTable] = Field(default_factory=dict)
    mission: MissionTable | None = None
    requirements: RequirementsTable | None = None
