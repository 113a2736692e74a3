"""A table of measured temperatures, each matched with a sensor and a condition of the case."""

from collections.abc import Collection
from typing import NamedTuple

from optolife.errors import InputError, suggestion
from optolife.geometries.modules.hosts import MONITOR
from optolife.inputs.case.design import BASELINE, Design
from optolife.inputs.case.loading import Case
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.studies import CalibrationTable
from optolife.inputs.messages import naming
from optolife.inputs.tables import Column, Table, column_units

COLUMNS = {
    "sensor": Column("sensor,probe,thermocouple,location,point,solid,channel,name,传感器", yields=True),
    "temperature": Column(
        "temperature,temp,measured,measured temperature,reading,measurement,t,celsius=C,°c=C,kelvin=K,temperatur,温度",
        column_units.TEMPERATURE,
    ),
    "uncertainty": Column(
        "uncertainty,standard deviation,std,sd,sigma,σ,u,error", column_units.TEMPERATURE_DIFFERENCE, "K"
    ),
    "variant": Column("variant,configuration"),
    "environment": Column("environment,env"),
}
NEEDED = [["sensor"], ["temperature"]]
_MOST_READINGS = 2000


class Condition(NamedTuple):
    variant: str
    environment: str

    @property
    def label(self) -> str:
        return f"{self.variant}/{self.environment}"


class Reading(NamedTuple):
    line: int
    sensor: str
    condition: Condition
    temperature: float
    uncertainty: float


def read_rows(table: Table, usual: float) -> tuple[Reading, ...]:
    """With the names as they are written."""
    if len(table.rows) > _MOST_READINGS:
        raise InputError(f"it has over {_MOST_READINGS:,} rows. Give the steady mean of each sensor, and not its log.")
    readings, blank = [], []
    for row in table.rows:
        temperature = table.number(row, "temperature")
        if temperature is None:
            blank.append(str(row.line))
            continue
        sensor = table.text(row, "sensor")
        if not sensor:
            raise table.refusal(row, "sensor", "this reading has no sensor. Name a probe or a solid.")
        uncertainty = table.number(row, "uncertainty")
        if uncertainty is not None and uncertainty <= 0:
            raise table.refusal(row, "uncertainty", "it must be above 0. Correct it, or leave it blank.")
        condition = Condition(table.text(row, "variant"), table.text(row, "environment"))
        readings.append(Reading(row.line, sensor, condition, temperature, uncertainty or usual))
    if not readings:
        raise InputError("no row has a temperature. Fill them in.")
    if blank:
        table.warnings.append(f"Rows with no temperature are passed over: {', '.join(blank[:10])}.")
    if "uncertainty" not in table:
        table.notes.append(f"Each reading is taken to have a standard deviation of {usual:g} K.")
    variants = [reading.condition.variant for reading in readings]
    if any(variants) and not all(variants):
        table.warnings.append("Rows with no variant are taken for the baseline's, not the row above's.")
    return tuple(readings)


def readings_of(case: Case, table: CalibrationTable, files: ReferencedFiles) -> list[Reading]:
    rows, designs = files.read(table.readings, COLUMNS, NEEDED, read_rows, table.uncertainty), case.designs
    found = []
    for row in rows:
        with naming(f"{files.path(table.readings.file).name}: row {row.line}"):
            design = case.design(_known(row.condition.variant or BASELINE, "variant", [own.name for own in designs]))
            places = [own.name for own in design.environments]
            if not row.condition.environment and len(places) > 1:
                raise InputError(f"it names no environment, and the case has {len(places)}. Give each row its own.")
            condition = Condition(design.name, _known(row.condition.environment or places[0], "environment", places))
            found.append(row._replace(sensor=_sensor(row.sensor, design), condition=condition))
    return found


def _sensor(name: str, design: Design) -> str:
    if not design.problem:
        raise InputError("the case has no solids, and so no temperatures to fit. Add some.")
    probes = [probe.name for probe in design.problem.probes if probe.listed]
    solids = [solid.name for solid in design.problem.solids if not solid.cut]
    if name in probes and name in solids:
        raise InputError(f"'{name}' is both a probe and a solid. Rename the probe.")
    is_case = name.casefold() == "case" and MONITOR in solids and name not in probes + solids
    return MONITOR if is_case else _known(name, "probe or solid", probes + solids)


def _known(name: str, kind: str, names: Collection[str]) -> str:
    alike = [name] if name in names else [own for own in names if own.casefold() == name.casefold()]
    if len(alike) != 1:
        raise InputError(f"there is no {kind} '{name}'. {suggestion(name, names)}")
    return alike[0]
