"""The tables that a variant may change. Values leave here in SI units and kelvin, or in hours, FIT and eV."""

from typing import Annotated

from pydantic import Field

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.air import AirTable, DuctTable, FlowTable
from optolife.inputs.case.schema.boundaries import BoundaryTable, ProbeTable, TransientTable
from optolife.inputs.case.schema.fields import Table
from optolife.inputs.case.schema.lasers import CoolerTable, LaserTable, MissionTable
from optolife.inputs.case.schema.materials import MaterialTable
from optolife.inputs.case.schema.module import ComponentTable, ModuleTable
from optolife.inputs.case.schema.parts import BomTable, PartTable, PredictionTable, RegionTable
from optolife.inputs.case.schema.solids import ContactTable, PadTable, SolidTable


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
