"""Planning a life test: how much faster a swift test is, and how large a test must be."""

import math
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from optolife.errors import InputError, warn_of
from optolife.inputs import units
from optolife.inputs.aging.failure_times import FAILURE_COLUMNS, TIMES, failure_times
from optolife.inputs.messages import naming
from optolife.inputs.options import Condition, condition, option_value, regimes_of
from optolife.inputs.tables import TableOptions, read_table
from optolife.reliability import Regimes, arrhenius, device_hours_for, sample_size
from optolife.reliability.fitting.life_fit import SAME_STRESS
from optolife.reliability.fitting.stress_levels import clusters, lives_by_level
from optolife.reliability.lasers.current_regimes import find_regimes
from optolife.studies.common import StudyResults

Method = Literal["piecewise", "single"]
HUANG_REGIMES = "2, 125 mA, 6, 150 mA, 12"
TRADITIONAL_HOURS = (500, 1000, 2000, 5000, 10_000)
#: Assumed: Huang et al. accept an exponent of 6 and reject one of 12.
_OVERSTRESS_EXPONENT = 9
_BOTH = ("temperature", "current")


@dataclass(frozen=True)
class SwiftPlan(StudyResults):
    """What `plan_swift` returns.

    Attributes:
        activation_energy: In eV.
        regimes: The current exponents that were used.
        source: Where they came from.
        overstress: The current above which a test is overstress, in amperes.
    """

    study = "plan"

    use: Condition
    traditional: Condition
    swift: Condition
    activation_energy: float
    regimes: Regimes
    source: str
    overstress: float | None
    method: Method
    inputs: set[Path]
    warnings: list[str]

    def acceleration(self, test: Condition, method: Method | None = None) -> float:
        """Over the use condition."""
        by_current = self.regimes.single if (method or self.method) == "single" else self.regimes.piecewise
        hotter = arrhenius(self.activation_energy, test.temperature or 0, self.use.temperature or 0)
        return hotter * by_current(self.use.current or 0, test.current or 0)

    def swift_hours(self, traditional_hours: float, method: Method | None = None) -> float:
        """The hours of the swift test that equal so many of the traditional one."""
        return traditional_hours * self.acceleration(self.traditional, method) / self.acceleration(self.swift, method)


@dataclass(frozen=True)
class SamplePlan(StudyResults):
    """What `plan_samples` returns.

    Attributes:
        rows: For each plan: the failures that it allows, the units, and the test's hours if they are known.
    """

    study = "plan"

    fit: float | None
    ltpd: float | None
    confidence: float
    acceleration: float
    rows: list[tuple[int, int, float | None]]
    inputs: frozenset[Path] = frozenset()


def plan_swift(
    use: str = "45 °C, 60 mA",
    traditional: str = "85 °C, 85 mA",
    swift: str = "100 °C, 150 mA",
    *,
    activation_energy: str | float = 0.4,
    regimes: str | None = None,
    data: str | os.PathLike[str] | None = None,
    overstress: str | None = None,
    method: Method = "piecewise",
    reading: TableOptions | None = None,
) -> SwiftPlan:
    """How long a harsher, shorter life test must be to equal a traditional one, as from `optolife plan swift`.

    The defaults are the EML of Huang et al. (2016).

    Args:
        use: The temperature and current in service, each with its unit.
        traditional: Those of the usual test.
        swift: Those of the harsher test.
        activation_energy: In eV.
        regimes: The current exponents with the currents between them, such as `"2, 125 mA, 6"`.
        data: A table of lives at several currents, from which to find the regimes instead.
        overstress: The current above which to warn of overstress. By default it is where the exponent passes 9.
        method: `"piecewise"` applies each regime's exponent over its own span of current. `"single"`, the paper's,
            applies the test's exponent all the way from the use current.
        reading: How to read the table, where that is ambiguous.

    Returns:
        The plan, whose `swift_hours` converts a traditional test's length.
    """
    if regimes and data:
        raise InputError("there are both --regimes and --data. Give one of them.")
    if method not in ("piecewise", "single"):
        raise InputError(f"there is no method '{method}'. Use piecewise or single.")
    energy = option_value(activation_energy, units.ENERGY, "--activation-energy", -1e-9, 5)
    given = {"--use": use, "--traditional": traditional, "--swift": swift}
    at = [condition(text, option, _BOTH) for option, text in given.items()]
    said: list[str] = []
    known = (0.0, math.inf)
    if data:
        found, known, said = _from_data(Path(data), energy, reading or TableOptions())
    else:
        found = regimes_of(regimes or HUANG_REGIMES)
    source = f"found from {Path(data).name}" if data else "given" if regimes else "Huang et al. (2016), for their EML"
    steep = [edge for edge, n in zip(found.edges, found.exponents[1:], strict=True) if n > _OVERSTRESS_EXPONENT]
    edge = option_value(overstress, units.CURRENT, "--overstress", 0, 1e3) if overstress else next(iter(steep), None)
    plan = SwiftPlan(at[0], at[1], at[2], energy, found, source, edge, method, {Path(data)} if data else set(), said)

    for name, current in zip(("use", "traditional", "swift"), (point.current or 0 for point in at), strict=True):
        if edge and current > edge * (1 + 1e-9):
            said.append(
                f"The {name} current is in the overstress regime, above {edge * 1e3:g} mA: "
                "it may bring on a mechanism that use never sees."
            )
        if not known[0] * (1 - SAME_STRESS) <= current <= known[1] * (1 + SAME_STRESS):
            said.append(f"The {name} current is outside the {known[0] * 1e3:g} to {known[1] * 1e3:g} mA of the data.")
    if not (regimes or data) and at[0].current != 0.06:
        said.append("The regimes are those of Huang et al.'s EML. For another laser give --regimes or --data.")
    if method == "single":
        gain = plan.acceleration(plan.swift) / plan.acceleration(plan.swift, "piecewise")
        if gain > 1.01:
            said.append(
                f"One exponent all the way from the use current claims {gain:.3g} times the piecewise acceleration."
            )
    if plan.swift_hours(1) > 1:
        said.append("The swift condition is milder than the traditional one.")
    warn_of(said)
    return plan


def _from_data(path: Path, energy: float, options: TableOptions) -> tuple[Regimes, tuple[float, float], list[str]]:
    with naming(path):
        table = read_table(path, FAILURE_COLUMNS, [TIMES, ["current"]], options)
        data, found = failure_times(table)
        if data.stress is None or found.kind != "current":
            raise InputError("the voltage varies and the current does not. Regimes need lives at several currents.")
        tested = data.stress
        if data.temperature is not None:
            cooled = np.array([arrhenius(energy, each, data.temperature.min()) for each in data.temperature])
            data = replace(data, lower=data.lower * cooled, upper=data.upper * cooled)
        level = clusters(np.log(tested), SAME_STRESS)
        # One life for each current is a median, and has no scatter to fit.
        medians = len(level) == level.max() + 1 and bool((data.lower == data.upper).all())
        own = lives_by_level(data, level, "lognormal", 1e-3 if medians else None)
        if not own or len(own.levels) < 2:
            raise InputError("regimes need timed failures at two or more currents, and at most 40. Add some.")
        currents = (np.bincount(level, tested) / np.bincount(level))[own.levels]
        regimes = find_regimes(currents, own.logs, own.variances)
        if min(regimes.exponents) < 0:
            raise InputError("life grows with current in part of it. Check the data, or give --regimes.")
    return regimes, (currents[0], currents[-1]), table.warnings_with_unused


def plan_samples(
    *,
    fit: float | None = None,
    ltpd: str | float | None = None,
    confidence: str | float = 0.9,
    acceleration: float = 1.0,
    units_on_test: int | None = None,
    hours: str | float | None = None,
    service: str | float | None = None,
    failures: int = 2,
) -> SamplePlan:
    """The units and hours that demonstrate a failure rate or a share failing, as from `optolife plan samples`.

    Args:
        fit: The constant rate to demonstrate, in FIT. Give `units_on_test` or `hours` with it.
        ltpd: Instead of `fit`, the share failing that the test must rule out, as 0.1 or `"10%"`.
        confidence: One-sided, as 0.9 or `"90%"`.
        acceleration: How many hours of use one hour of the test is worth.
        units_on_test: For a `fit`, the number of units, from which the hours are found.
        hours: For a `fit`, the test's length, from which the units are found.
        service: For an `ltpd`, the life that the test must cover, such as `"20 years"`.
        failures: Give a plan for each number of allowed failures from 0 up to this.

    Returns:
        The plans.
    """
    if (fit is None) == (ltpd is None):
        raise InputError("give either --fit or --ltpd to demonstrate.")
    level = option_value(confidence, units.RATIO, "--confidence", 0, 1)
    factor = option_value(acceleration, units.RATIO, "--acceleration", 0, 1e12)
    allowed = range(round(option_value(failures, units.RATIO, "--failures", -1, 101)) + 1)
    if ltpd is not None:
        if units_on_test or hours:
            raise InputError("an LTPD sets the units, and --service the hours. Leave --units and --hours out.")
        share = option_value(ltpd, units.RATIO, "--ltpd", 1e-9, 1)
        if str(service).replace(".", "").isdigit() and float(str(service)) <= 100:
            raise InputError(f'--service: {service} has no unit. Write "{service} years" or "{service} h".')
        long = option_value(service, units.TIME, "--service", 0, 1e9) / factor if service else None
        return SamplePlan(None, share, level, factor, [(f, sample_size(share, f, level), long) for f in allowed])
    if service or (units_on_test is None) == (hours is None):
        raise InputError("a FIT needs either --units or --hours, to find the other, and no --service.")
    rate = option_value(fit, units.RATE, "--fit", 0, 1e9)
    rows = []
    for count in allowed:
        needed = device_hours_for(rate, count, level) / factor
        if hours is None:
            size = round(option_value(units_on_test, units.RATIO, "--units", 0, 1e9))
            if count < size:
                rows.append((count, size, needed / size))
        else:
            length = option_value(hours, units.TIME, "--hours", 0, 1e9)
            rows.append((count, max(math.ceil(needed / length), count + 1), length))
    return SamplePlan(rate, None, level, factor, list(rows))
