"""From a design's `mission` to its bins, its cycles and the tests that stand for them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from optolife.errors import InputError
from optolife.inputs.case.mission_tables import read_log
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.missions import CycleTable, CyclingTestTable, DampTestTable, MissionTable, SolderTable
from optolife.inputs.messages import naming
from optolife.reliability import SOLDERS, Solder
from optolife.reliability.fatigue.acceleration import CYCLING_LAWS, CyclingTest, DampTest, vapour_pressure

_DAY, _RAMP_PER_HOUR = 24.0, 600.0


class Cycle(NamedTuple):
    """So many cycles between two ambients over the whole mission, with their times in hours."""

    name: str
    low: float
    high: float
    #: Whether the module is off at the cool end.
    is_switched: bool
    times: float
    dwell: float
    period: float
    is_logged: bool = False


@dataclass(frozen=True)
class Cycling:
    cycles: tuple[Cycle, ...]
    alloy: str
    solder: Solder
    law: str
    test: CyclingTest
    test_cycles: float


@dataclass(frozen=True)
class Damp:
    #: That of the water in each bin's air, in Pa.
    vapour: tuple[float, ...]
    unpowered: float
    test: DampTest
    test_hours: float
    #: Whether the dew point that was given is above some bin's ambient.
    is_saturated: bool = False


@dataclass(frozen=True)
class Mission:
    """`shares` sum to one. `pi_e` and `handbook` are None if the case leaves them ambiguous."""

    hours: float
    ambients: tuple[float, ...]
    shares: tuple[float, ...]
    pi_e: float | None
    reference_temperature: float
    handbook: str | None = "GB"
    cycling: Cycling | None = None
    damp: Damp | None = None

    @property
    def hottest(self) -> float:
        return max(ambient for ambient, share in zip(self.ambients, self.shares, strict=True) if share)


def build_mission(design: DesignTable, files: ReferencedFiles) -> Mission | None:
    table = design.mission
    if not table:
        return None
    total = math.fsum(band.share for band in table.bins)
    stated = {environment.pi_e for environment in design.environments.values()} or {1.0}
    named = {environment.handbook for environment in design.environments.values()} or {"GB"}
    mission = Mission(
        table.hours,
        tuple(band.ambient for band in table.bins),
        tuple(band.share / total for band in table.bins),
        table.pi_e or (stated.pop() if len(stated) == 1 else None),
        table.reference_temperature,
        table.handbook or (named.pop() if len(named) == 1 else None),
    )
    return replace(mission, cycling=_cycling(table, mission, files), damp=_damp(table))


def _cycling(table: MissionTable, mission: Mission, files: ReferencedFiles) -> Cycling | None:
    if not table.cycles:
        return None
    cycles: list[Cycle] = []
    for name, cycle in table.cycles.items():
        with naming(f"mission.cycles.{name}"):
            cycles += _cycles(name, cycle, mission, files)
    solder = table.solder or SolderTable()
    constants = {key: value for key, value in solder.given().items() if key in vars(SOLDERS[solder.alloy])}
    test = table.cycling_test or CyclingTestTable()
    law = test.law or ("Norris-Landzberg" if solder.alloy == "SnPb" else "Pan")
    low, high = test.between
    period = _DAY / test.per_day if test.per_day else 2 * (test.dwell + (high - low) / _RAMP_PER_HOUR)
    if period < 2 * test.dwell * (1 - 1e-9):
        raise InputError("mission.cycling_test: two dwells do not fit in one cycle. Lower dwell or per_day.")
    converted = CyclingTest(low, high, test.dwell, period, *CYCLING_LAWS[law], _DAY / (test.least_per_day or 1e-9))
    changed = {key: value for key, value in test.given().items() if key.endswith(("_exponent", "_energy"))}
    return Cycling(
        tuple(cycles),
        solder.alloy,
        replace(SOLDERS[solder.alloy], **constants),
        f"{law}, with the case's own constants" if changed else law,
        replace(converted, **changed),
        test.cycles,
    )


def _cycles(name: str, table: CycleTable, mission: Mission, files: ReferencedFiles) -> Iterator[Cycle]:
    if table.log:
        log = read_log(table.log, files)
        for low, high, times, half in log.cycles:
            yield Cycle(name, low, high, False, times * mission.hours / log.hours, half, 2 * half, is_logged=True)
        return
    times = table.count or (table.per_day or 0) * mission.hours / _DAY
    period = mission.hours / times
    dwell = table.dwell or period / 2
    if dwell > period / 2 * (1 + 1e-9):
        raise InputError(f"two dwells do not fit in one cycle of {period:.3g} h. Lower dwell, or how many there are.")
    of_bins = [((at, at), share) for at, share in zip(mission.ambients, mission.shares, strict=True) if share]
    for (low, high), share in [(table.between, 1.0)] if table.between else of_bins:
        yield Cycle(name, low, high, table.power, share * times, dwell, period)


def _damp(table: MissionTable) -> Damp | None:
    if not (table.humidity or table.dew_point or table.bins[0].humidity):
        return None
    vapour = []
    for band in table.bins:
        humidity = band.humidity or table.humidity
        if humidity:
            vapour.append(humidity * vapour_pressure(band.ambient))
        else:
            vapour.append(vapour_pressure(min(table.dew_point or 0, band.ambient)))
    test = table.damp_test or DampTestTable()
    law = DampTest(**test.model_dump(exclude={"hours"}))
    is_saturated = any(
        band.share and not band.humidity and band.ambient < (table.dew_point or 0) for band in table.bins
    )
    return Damp(tuple(vapour), table.unpowered, law, test.hours, is_saturated)
