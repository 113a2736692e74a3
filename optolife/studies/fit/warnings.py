"""What a reader of a fitted life model should be warned of."""

from collections.abc import Iterator

import numpy as np

from optolife.errors import shortened
from optolife.inputs.units import ZERO_CELSIUS
from optolife.reliability.fitting.degradation_paths import EXPONENT_RANGE
from optolife.reliability.fitting.life_fit import SAME_STRESS, SAME_TEMPERATURE, varies
from optolife.reliability.fitting.stress_levels import lack_of_fit_p_value
from optolife.studies.fit.results import Degradation, Fit

_POOR = 0.1
_FEW_FAILURES, _FAR, _MATTERS_EV, _MATTERS_LIFE = 10, 10, 0.2, 3


def fit_warnings(fit: Fit) -> Iterator[str]:
    model, data = fit.model, fit.data
    if (failures := model.uncertainty.failures) < _FEW_FAILURES:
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
    if (chance := lack_of_fit_p_value(data, model)) is not None and chance < 0.01:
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
        yield (f"These units do not move towards the limit, and count as survivors: {shortened(names)}.")
    if paths.scatter > _POOR:
        yield f"The readings stray from their paths by {paths.scatter:.0%} of the limit. See the plot of paths."
    if arrived.any() and (reach := float(np.median(paths.lives[arrived] / paths.last[arrived]))) > _FAR:
        yield (
            f"The paths are followed to {reach:.3g} times the length of the test, at the median. "
            "The bounds take their shape as known."
        )
    if np.isclose(paths.exponents[:, np.newaxis], EXPONENT_RANGE).any():
        yield (
            "An exponent is at the end of its range, so the readings do not settle the path. "
            "See the plot, or use --path linear."
        )
    # A path that the readings plainly contradict is no real choice.
    plausible = 2 * min(own.scatter for own, _ in degradation.by_path.values())
    models = {
        name: model
        for name, (own, model) in degradation.by_path.items()
        if own.scatter <= plausible or name == paths.path
    }
    junction, stress = (
        (fit.use.junction, fit.use.stress) if fit.use else (fit.model.reference_temperature, fit.model.reference_stress)
    )
    energies = {name: model.activation_energy or 0 for name, model in models.items()}
    medians = {name: model.life(0.5, junction, stress).value for name, model in models.items()}
    if np.ptp(list(energies.values())) > _MATTERS_EV:
        low, high = (pick(energies, key=energies.__getitem__) for pick in (min, max))
        yield (
            f"The choice of path matters: {high} gives {energies[high]:.2f} eV, and {low} gives {energies[low]:.2f} eV."
        )
    elif max(medians.values()) > _MATTERS_LIFE * min(medians.values()):
        low, high = (pick(medians, key=medians.__getitem__) for pick in (min, max))
        yield (
            "The choice of path matters: "
            f"{high} gives {medians[high] / medians[low]:.3g} times the life that {low} gives."
        )
