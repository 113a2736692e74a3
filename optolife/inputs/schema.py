"""The tables of a case file. Values leave here in SI units and kelvin, or in hours, FIT and eV."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs import fields as f
from optolife.inputs.air_schema import AirTable, DuctTable, FlowTable, SupplyKeys
from optolife.inputs.fields import Table
from optolife.inputs.laser_schema import CoolerTable, LaserTable, MissionTable
from optolife.inputs.part_schema import BomTable, PartTable, PredictionTable, RegionTable


class LayerTable(Table):
    thickness: f.Extent
    material: str = "copper"
    coverage: f.Fraction = 1.0
    count: Annotated[f.Count, Field(ge=1)] = 1


class ViasTable(Table):
    pitch: f.Extent
    diameter: f.Extent
    plating: f.Extent
    material: str = "copper"
    fill: str = "air"


class MaterialTable(Table):
    based_on: str | None = None
    conductivity: f.Conductivities | None = None
    temperature_exponent: Annotated[f.Number, Field(ge=-5, le=5)] | None = None
    reference_temperature: f.Temperature | None = None
    conductivity_table: Annotated[tuple[f.ConductivityRow, ...], Field(min_length=2)] | None = None
    emissivity: f.Fraction | None = None
    transparent: f.Flag | None = None
    source: str | None = None
    density: f.Density | None = None
    specific_heat: f.SpecificHeat | None = None
    layers: Annotated[tuple[LayerTable, ...], Field(min_length=1, max_length=200)] | None = None
    filler: str = "fr4"
    vias: ViasTable | None = None

    @model_validator(mode="after")
    def _one_conductivity(self) -> Self:
        for rival in ("based_on", "conductivity", "conductivity_table"):
            self.at_most_one("layers", rival)
        if (self.density is None) != (self.specific_heat is None):
            raise ValueError("density and specific_heat go together. Give both or neither.")
        if not (self.based_on or self.conductivity or self.conductivity_table or self.layers):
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


class PackageKeys(Table):
    theta_jc: f.Theta | None = None
    theta_jb: f.Theta | None = None

    @model_validator(mode="after")
    def _both_resistors(self) -> Self:
        if (self.theta_jc is None) != (self.theta_jb is None):
            raise ValueError("theta_jc and theta_jb go together. Give both or neither.")
        return self


class MeshTable(Table):
    file: str
    unit: Literal["mm", "cm", "m", "µm", "um", "in", "mil"]
    resolution: f.Extent | None = None


class SolidTable(PackageKeys):
    at: f.Point | None = None
    size: f.Size | None = None
    material: str
    power: f.Power = 0.0
    limit: f.Temperature | None = None
    case_face: f.Face = "z+"
    cylinder: Literal["x", "y", "z"] | None = None
    steps: Annotated[f.Count, Field(ge=1, le=32)] = 4
    mesh: MeshTable | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        self.at_most_one("cylinder", "mesh", "theta_jc")
        self.at_most_one("size", "mesh")
        if not self.mesh and not (self.at and self.size):
            raise ValueError(f"the key '{'size' if self.at else 'at'}' is missing. Add it.")
        return self


class ContactTable(Table):
    between: f.SolidPair
    impedance: f.Impedance | None = None
    resistance: f.Theta | None = None
    h: Annotated[f.Film, f.POSITIVE] | None = None
    thickness: f.Extent | None = None
    material: str | None = None

    @model_validator(mode="after")
    def _one_value(self) -> Self:
        self.exactly_one("impedance", "resistance", "h", "thickness")
        if (self.thickness is None) != (self.material is None):
            raise ValueError("a layer's thickness and material go together. Give both or neither.")
        return self


class TransientTable(Table):
    duration: Annotated[f.Seconds, f.POSITIVE]
    initial: f.Temperature | None = None
    steady: f.Flag = False
    powers: dict[str, f.PowerSchedule] = Field(default_factory=dict)
    temperatures: dict[str, f.TemperatureSchedule] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_start(self) -> Self:
        if self.steady and self.initial:
            raise ValueError("it has both initial and steady. Remove one of them.")
        return self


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
    contact_resistance: f.Impedance | None = None


class CageTable(CavityTable):
    fitted: f.Flag = True
    x: f.Length | None = None
    gap: f.Extent | None = None
    thickness: f.Extent | None = None


class ModuleTable(Table):
    form: Literal["xfp", "sfp+", "qsfp28", "qsfp-dd", "osfp"]
    case_range: Literal["commercial", "extended", "industrial"] | None = None
    shell: ShellTable | None = None
    cavity: CavityTable | None = None
    connector: InsertTable | None = None
    holder: InsertTable | None = None
    transmitter: SubassemblyTable | None = None
    receiver: SubassemblyTable | None = None
    board: BoardTable | None = None
    sink: SinkTable | None = None
    cage: CageTable | None = None


class ComponentTable(_Body, PackageKeys):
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
    impedance: f.Impedances | None = None
    free_thickness: f.Extent | None = None
    compression: f.Compression | None = None
    at: f.PlanePoint | None = None
    size: f.PlaneSize | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.at is None) != (self.size is None):
            raise ValueError("at and size go together. Give both or neither.")
        self.at_most_one("size", "margin")
        self.at_most_one("thickness", "compression")
        if not self.free_thickness and (self.compression is not None or len(self.impedance or ()) > 1):
            raise ValueError("a compression is measured from the pad's free_thickness. Add that.")
        return self


class WithinTable(Table):
    at: f.Point
    size: f.FlatSize


class BoundaryTable(SupplyKeys):
    solids: f.Names | None = None
    faces: f.Faces | None = None
    within: WithinTable | None = None
    h: f.Film = 0.0
    emissivity: f.Fraction = 0.0
    flux: f.Flux = 0.0
    ambient: f.Temperature | None = None
    temperature: f.Temperature | None = None
    convection: Literal["natural", "forced"] | None = None
    direction: f.Face = "x+"
    opening: Literal["inlet", "outlet"] | None = None
    symmetry: f.Flag = False

    @model_validator(mode="after")
    def _one_air(self) -> Self:
        for key in ("h", "temperature"):
            self.at_most_one(key, "convection", "opening", "symmetry")
        for key in ("emissivity", "flux"):
            self.at_most_one(key, "opening", "symmetry")
        if self.opening == "inlet":
            self.exactly_one("speed", "flow", "fan")
        if self.convection == "forced" and not self.speed:
            raise ValueError("forced convection needs the air's speed. Add it.")
        takes = {"forced": {"speed", "direction"}, "inlet": {"speed", "flow", "fan"}}
        allowed = takes.get(self.convection or self.opening or "", set())
        for key in sorted(self.model_fields_set & {"speed", "direction", "flow", "fan"} - allowed):
            needs = [
                f'{"opening" if kind == "inlet" else "convection"} = "{kind}"' for kind in takes if key in takes[kind]
            ]
            raise ValueError(f"{key} goes with {' or '.join(needs)}. Add that, or remove it.")
        return self

    @model_validator(mode="after")
    def _one_condition(self) -> Self:
        if self.convection or self.opening or self.symmetry:
            return self
        exchange = sorted(self.model_fields_set & {"h", "emissivity", "flux", "ambient"})
        if self.temperature and exchange:
            raise ValueError(f"a fixed temperature leaves no room for {exchange[0]}. Remove one of them.")
        if not self.temperature and exchange in ([], ["ambient"]):
            raise ValueError(
                "it sets no condition. Give h, convection, emissivity, temperature or flux; h = 0 insulates."
            )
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
    contacts: dict[str, ContactTable] = Field(default_factory=dict)
    transient: TransientTable | None = None
    boundaries: dict[str, BoundaryTable] = Field(default_factory=dict)
    air: AirTable | None = None
    ducts: dict[str, DuctTable] = Field(default_factory=dict)
    flows: dict[str, FlowTable] = Field(default_factory=dict)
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
