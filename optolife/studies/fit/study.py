"""A life model, or a bound on the failure rate, from a table of aging data."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from optolife.errors import ConvergenceError, InputError, OptolifeError, shortened, suggestion, warn_of
from optolife.inputs import units
from optolife.inputs.aging.degradation import Readings, degradation_readings
from optolife.inputs.aging.failure_times import failure_times
from optolife.inputs.aging.layouts import read_failures, read_readings
from optolife.inputs.aging.self_heating import Rise
from optolife.inputs.aging.self_heating import self_heating as read_self_heating
from optolife.inputs.aging.stresses import Stresses
from optolife.inputs.messages import naming
from optolife.inputs.options import condition, option_value
from optolife.inputs.tables import TableOptions
from optolife.reliability import LifeData, arrhenius, fit_bound, fit_life
from optolife.reliability.fitting.degradation_paths import PATHS, DegradationFit
from optolife.reliability.fitting.degradation_paths import Path as PathName
from optolife.reliability.fitting.life_fit import varies
from optolife.reliability.fitting.likelihood import Family
from optolife.studies.fit.results import Degradation, Fit, RateBound, Use
from optolife.studies.fit.warnings import fit_warnings

File = str | os.PathLike[str]
_FIXABLE = {
    "activation_energy": (units.ENERGY, -1e-9, 5.0),
    "stress_exponent": (units.RATIO, -1e-9, 100.0),
    "sigma": (units.RATIO, 1e-3, 20.0),
    "shape": (units.RATIO, 0.05, 1e3),
}
_TOO_RARE = 1e-4
_ALIASES = {"ea": "activation_energy", "n": "stress_exponent", "current_exponent": "stress_exponent", "beta": "shape"}


def fit(
    table: File,
    distribution: Family = "lognormal",
    *,
    limit: str | float | None = None,
    path: PathName = "power",
    at: str | None = None,
    fix: Mapping[str, str | float] | None = None,
    self_heating: File | None = None,
    laser: str | None = None,
    confidence: float = 0.9,
    quantiles: Sequence[float] = (),
    reading: TableOptions | None = None,
) -> Fit:
    """Fit a life model to failure times or degradation readings, as `optolife fit` does.

    Args:
        table: The file of aging data.
        distribution: `"lognormal"` or `"weibull"`.
        limit: The reading at which a unit has failed, such as `"+50%"`. With it the table holds degradation readings,
            and without it failure times.
        path: How readings change with time: `"power"`, `"linear"`, `"sqrt"` or `"free"`.
        at: The use condition at which to give lives, such as `"85 °C, 6 mA"`. Self-heating is added to it.
        fix: Parameters to hold, among `Ea` (in eV), `n`, `sigma` and `shape`, such as `{"Ea": 0.4}`.
        self_heating: Makes the temperature the junction's: a rise such as `"14 K"` or `"25 K at 7.5 mA"`, or a case
            file whose laser gives it.
        laser: Which of that case's lasers.
        confidence: That of the two-sided bounds, between 0 and 1.
        quantiles: Shares failed for which to give lives besides 0.01, 0.1 and 0.5.
        reading: How to read the table, where that is ambiguous.

    Returns:
        The model with its bounds, and the lives at the use condition.

    Raises:
        InputError: The table cannot be read, or its failures cannot identify the model.
        ConvergenceError: Its readings do not identify a life, as when their drift is lost in their noise.
    """
    file, fixed = Path(table), _fixed(fix or {}, distribution)
    option_value(confidence, units.RATIO, "--confidence", 0, 1)
    shares = sorted({0.01, 0.1, 0.5, *(option_value(each, units.RATIO, "--quantile", 0, 1) for each in quantiles)})
    if path not in PATHS:
        raise InputError(f"there is no path '{path}'. {suggestion(path, PATHS)}")
    rise, inputs = read_self_heating(self_heating, laser) if self_heating else (None, set())
    with naming(file):
        degradation = None
        if limit is None:
            read = read_failures(file, reading or TableOptions())
            data, found = failure_times(read)
            data = _with_self_heating(data, found, rise)
            if not data.failed.any():
                raise InputError(
                    "no unit failed, so no life can be fitted. The test still bounds the failure rate, by chi-square: "
                    'add --bound, with --fix Ea=0.4 and --at "55 °C" or your own values.'
                )
            model = fit_life(data, distribution, **fixed)
        else:
            read = read_readings(file, reading or TableOptions())
            drifting = degradation_readings(read, str(limit))
            found = drifting.stresses
            data = _with_self_heating(_units_on_test(drifting), found, rise)
            degradation = _degradation(drifting, data, path, distribution, fixed)
            data, model = degradation.chosen.data, degradation.chosen.model
        use = _use(at, data, found, rise, (model.activation_energy, model.stress_exponent))
        lives = {share: model.life(share, use.junction, use.stress, confidence) for share in shares} if use else {}
    rival = _rival_log_likelihood(data, degradation, distribution, fixed)
    at_junction = found.at_junction or bool(rise)
    done = Fit(
        file, {file, *inputs}, read.understood, data, found.kind, at_junction, model, confidence, use, lives,
        degradation, rival, read.warnings,
    )  # fmt: skip
    done.warnings.extend(fit_warnings(done))
    warn_of(done.warnings)
    return done


def rate_bound(
    table: File,
    *,
    at: str | None = None,
    fix: Mapping[str, str | float] | None = None,
    self_heating: File | None = None,
    laser: str | None = None,
    confidence: float = 0.9,
    reading: TableOptions | None = None,
) -> RateBound:
    """The chi-square upper bound on a constant failure rate, as from `optolife fit --bound`. It needs no failures.

    Args:
        table: The file of test times.
        at: The condition at which the rate is wanted, such as `"55 °C"`. It is needed if the test has several.
        fix: The `Ea` (in eV) and `n` that carry the test's hours over to that condition.
        self_heating: Makes the temperature the junction's: a rise such as `"14 K"` or `"25 K at 7.5 mA"`, or a case
            file whose laser gives it.
        laser: Which of that case's lasers.
        confidence: That of the one-sided bound, between 0 and 1.
        reading: How to read the table, where that is ambiguous.

    Returns:
        The bound in FIT, and the equivalent device-hours behind it.
    """
    file = Path(table)
    fixed = _fixed(fix or {}, None)
    option_value(confidence, units.RATIO, "--confidence", 0, 1)
    rise, inputs = read_self_heating(self_heating, laser) if self_heating else (None, set())
    energy, exponent = fixed.get("activation_energy"), fixed.get("stress_exponent")
    with naming(file):
        read = read_failures(file, reading or TableOptions())
        data, found = failure_times(read)
        data = _with_self_heating(data, found, rise)
        use = _use(at, data, found, rise, (energy, exponent))
        if not use:
            raise InputError('the test has several conditions. Say at which the rate is wanted, as in --at "55 °C".')
        hours = data.count * data.lower
        if energy and use.junction and data.junction is not None:
            hours *= [arrhenius(energy, junction, use.junction) for junction in data.junction]
        if exponent and use.stress and data.stress is not None:
            hours *= (data.stress / use.stress) ** exponent
        if not hours.sum():
            raise InputError("no unit is known to have lived for any time. Give the survivors too.")
    warn_of(read.warnings)
    failures, total = int(data.count @ data.failed), float(hours.sum())
    return RateBound(
        file, {file, *inputs}, read.understood, found.kind, use, int(data.count.sum()), failures, total, confidence,
        fit_bound(total, failures, confidence), read.warnings,
    )  # fmt: skip


def _fixed(given: Mapping[str, str | float], distribution: Family | None) -> dict[str, float]:
    known = ["activation_energy", "stress_exponent"]
    if distribution:
        known.append("shape" if distribution == "weibull" else "sigma")
    fixed = {}
    for key, value in given.items():
        name = key.strip().lower().replace("-", "_").removesuffix("_ev")
        name = _ALIASES.get(name, name)
        if name not in known:
            raise InputError(f"--fix: this model has no parameter '{key}'. Choose from: {', '.join(known)}.")
        kind, low, high = _FIXABLE[name]
        fixed[name] = option_value(value, kind, f"--fix {key}", low, high)
    if "shape" in fixed:
        fixed["sigma"] = 1 / fixed.pop("shape")
    return fixed


def _units_on_test(drifting: Readings) -> LifeData:
    """Nothing is known yet of the lives of those that drift."""
    unknown = [(0.0, np.inf)] * (len(drifting.units) - len(drifting.sudden))
    lower, upper = np.array(unknown + drifting.sudden).T
    return LifeData(lower, upper, np.ones(len(upper)), drifting.stresses.temperature, drifting.stresses.stress)


def _fit_readings(
    drifting: Readings, data: LifeData, path: PathName, distribution: Family, fixed: dict[str, float]
) -> DegradationFit:
    return DegradationFit(drifting.unit, drifting.hours, drifting.progress, data, path, distribution, **fixed)


def _degradation(
    drifting: Readings, data: LifeData, path: PathName, distribution: Family, fixed: dict[str, float]
) -> Degradation:
    _refuse_a_second_mechanism(drifting, data, path, distribution, fixed)
    chosen, by_path = _fit_readings(drifting, data, path, distribution, fixed), {}
    for other in PATHS:
        with suppress(OptolifeError):
            own = chosen if other == path else _fit_readings(drifting, data, other, distribution, fixed)
            by_path[str(other)] = own.paths, own.model
    return Degradation(drifting, chosen, by_path)


def _refuse_a_second_mechanism(
    drifting: Readings, data: LifeData, path: PathName, distribution: Family, fixed: dict[str, float]
) -> None:
    """One distribution cannot describe both the drift and deaths that come far sooner than it could bring any."""
    is_sudden = data.failed
    if not is_sudden.any():
        return
    try:
        model = _fit_readings(drifting, _first_rows(data, int((~is_sudden).sum())), path, distribution, fixed).model
    except OptolifeError:
        return
    early = []
    for row in np.flatnonzero(is_sudden):
        junction, stress = (None if each is None else float(each[row]) for each in (data.junction, data.stress))
        if data.upper[row] < model.life(_TOO_RARE, junction, stress).lower:
            early.append(drifting.units[row])
    if early:
        raise ConvergenceError(
            f"no one life model fits: {shortened(early)} failed far sooner than the others' drift allows. "
            "Fit the drift without them, and bound the rate of sudden failures from all units' times, with --bound."
        )


def _first_rows(data: LifeData, count: int) -> LifeData:
    return replace(data, **{name: own[:count] for name, own in vars(data).items() if isinstance(own, np.ndarray)})


def _rival_log_likelihood(
    data: LifeData, degradation: Degradation | None, distribution: Family, fixed: dict[str, float]
) -> float | None:
    if "sigma" in fixed:
        return None
    other: Family = "weibull" if distribution == "lognormal" else "lognormal"
    try:
        if degradation:
            return _fit_readings(degradation.readings, data, degradation.paths.path, other, fixed).model.log_likelihood
        return fit_life(data, other, **fixed).log_likelihood
    except OptolifeError:
        return None


def _with_self_heating(data: LifeData, found: Stresses, rise: Rise | None) -> LifeData:
    if not rise:
        return data
    if data.temperature is None or found.at_junction:
        raise InputError("--self-heating needs the oven's temperature, and no junction's. Leave it out, or add that.")
    if "current" in found.off and found.kind is None:
        raise InputError("--self-heating: the units carried no current, so they had none. Leave it out.")
    currents = data.stress.tolist() if data.stress is not None and found.kind == "current" else [None] * len(data.count)
    rows = list(zip(data.temperature.tolist(), currents, strict=True))
    rises = {row: rise(*row) for row in set(rows)}
    return replace(data, self_heating=np.array([rises[row] for row in rows]))


def _use(
    at: str | None, data: LifeData, found: Stresses, rise: Rise | None, known: tuple[float | None, float | None]
) -> Use | None:
    """Whatever `at` leaves out is the test's own, if the test has only one."""
    varied = varies(data.temperature, data.stress)
    if not at and any(varied):
        return None
    wanted = condition(at, "--at", off=found.off) if at else None
    chosen: list[float | None] = []
    for index, (kind, tested) in enumerate((("temperature", data.temperature), (found.kind or "", data.stress))):
        value = getattr(wanted, kind, None)
        if value is None and varied[index]:
            raise InputError(f"--at: '{at}' has no {kind}, and the test varies it. Add it, with its unit.")
        if value is not None and tested is not None and known[index] is None:
            both = np.append(tested, value)
            if varies(both, both)[index]:
                name, example = (("activation energy", "Ea=0.4"), ("exponent", "n=2"))[index]
                raise InputError(f"--at: another {kind} needs the {name}, which is not known. Add --fix {example}.")
        chosen.append(None if tested is None else value or float(tested.mean()))
    for kind in ("temperature", "current", "voltage", "power"):
        if getattr(wanted, kind, None) and kind in found.off:
            raise InputError(f"--at: the test had no {kind}, so it cannot tell what one does. Leave it out.")
        if getattr(wanted, kind, None) and kind not in (found.kind, chosen[0] and "temperature"):
            raise InputError(f"--at: the data gives no {kind} to scale from. Leave it out, or add that column.")
    temperature, stress = chosen
    warmer = rise(temperature, stress if found.kind == "current" else None) if rise and temperature else 0
    return Use(temperature, temperature and temperature + warmer, stress)
