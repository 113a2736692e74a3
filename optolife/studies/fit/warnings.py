"""What a reader of a fitted life model should be warned of."""

from collections.abc import Iterator

import numpy as np
import scipy

from optolife.errors import shortened
from optolife.inputs.units import ZERO_CELSIUS
from optolife.reliability.fitting.life_fit import SAME_STRESS, SAME_TEMPERATURE, varies
from optolife.reliability.fitting.stress_levels import lack_of_fit_p_value
from optolife.studies.fit.results import Degradation, Fit

_POOR, _UNLIKELY = 0.1, 0.01
_FEW_FAILURES, _FAR, _MATTERS = 10, 10, 1.5


def fit_warnings(fit: Fit) -> Iterator[str]:
    model, data = fit.model, fit.data
    failures = model.uncertainty.failures
    if failures < _FEW_FAILURES:
        yield f"There are only {failures:g} failures, so go by the bounds and not the estimates."
    if failures < 20 and failures < 0.2 * data.count.sum():
        yield "With so few of the units failed, the lower bounds on sigma and on long lives are somewhat optimistic."
    if fit.use and fit.at_junction and fit.use.junction == fit.use.temperature and varies(data.temperature, None)[0]:
        yield "The data gives junction temperatures, so that of the use condition is taken as a junction's too."
    for name, found in model.parameters(fit.confidence).items():
        if found.lower < 0 < found.std_error:
            yield (
                f"The {name.replace('_', ' ')} may be zero or negative: "
                "the data does not show that this stress shortens life."
            )
    chance = fit.degradation.chosen.lack_of_fit_p_value() if fit.degradation else lack_of_fit_p_value(data, model)
    if chance is not None and chance < _UNLIKELY:
        yield (
            f"The conditions do not follow one acceleration law (p = {chance:.1g}). The failure mechanism may change "
            "among them; see the Arrhenius plot, and fit the milder ones alone."
        )
    if fit.stress_kind == "current" and varies(None, data.stress)[1] and not fit.at_junction:
        yield "With no --self-heating, the current exponent includes the heating that more current brings."
    if fit.use:
        yield from _extrapolation_warnings(fit)
    if fit.degradation:
        yield from _path_warnings(fit, fit.degradation)


def _extrapolation_warnings(fit: Fit) -> Iterator[str]:
    assert fit.use
    data, beyond = fit.data, []
    if fit.use.temperature and data.temperature is not None:
        low, high = data.temperature[data.failed].min(), data.temperature[data.failed].max()
        if not low - SAME_TEMPERATURE <= fit.use.temperature <= high + SAME_TEMPERATURE:
            beyond.append(" to ".join(dict.fromkeys(f"{end - ZERO_CELSIUS:.4g}" for end in (low, high))) + " °C")
    if fit.use.stress and data.stress is not None:
        low, high = data.stress[data.failed].min(), data.stress[data.failed].max()
        if not low * (1 - SAME_STRESS) <= fit.use.stress <= high * (1 + SAME_STRESS):
            scale, unit = (1e3, "mA") if fit.stress_kind == "current" else (1, "V")
            beyond.append(" to ".join(dict.fromkeys(f"{end * scale:.4g}" for end in (low, high))) + f" {unit}")
    if beyond:
        yield (
            f"The use condition is outside the {' and '.join(beyond)} at which units failed. "
            "The bounds assume that the same mechanism holds there."
        )


def _path_warnings(fit: Fit, degradation: Degradation) -> Iterator[str]:
    paths = degradation.paths
    arrived = fit.data.failed[: len(paths.last)]
    if not arrived.all():
        names = [name for name, there in zip(degradation.readings.units, arrived, strict=False) if not there]
        yield (f"These units move away from the limit or stand still, and count as survivors: {shortened(names)}.")
    if paths.scatter > _POOR:
        yield f"The readings stray from their paths by {paths.scatter:.0%} of the limit. See the plot of paths."
    if paths.noise is None:
        yield "The readings are too few to show their noise, so it counts as scatter between units. Add more readouts."
    reach = float(np.median(paths.lives[arrived] / paths.last[arrived]))
    if reach > _FAR:
        law = "a power of time" if paths.path in ("power", "free") else f"a {paths.path} path"
        yield (
            f"The paths are followed to {reach:.3g} times the length of the test, at the median. "
            f"The bounds assume that the drift keeps to {law} for so long."
        )
    yield from _contradicted_path(fit, degradation)


def _contradicted_path(fit: Fit, degradation: Degradation) -> Iterator[str]:
    """The bounds cover a fitted exponent's error, so another path matters only if the readings reject this one."""
    path, by_path = degradation.paths.path, degradation.by_path
    wider = "free" if path == "power" else "power"
    if path == "free" or wider not in by_path:
        return
    paths, model = by_path[wider]
    at = (fit.use.junction, fit.use.stress) if fit.use else (None, None)
    ratio = model.life(0.01, *at).value / fit.model.life(0.01, *at).value
    if 1 / _MATTERS < ratio < _MATTERS:
        return
    if wider == "free":
        chance, why = degradation.chosen.one_exponent_p_value(), "the units' exponents differ"
    else:
        chance = scipy.special.chdtrc(1, 2 * max(model.log_likelihood - fit.model.log_likelihood, 0))
        why = f"the readings follow time to the power {paths.exponents[0]:.3g}"
    if chance < _UNLIKELY:
        yield f"The choice of path matters: {why}, and --path {wider} gives {ratio:.3g} times the B1 life."
