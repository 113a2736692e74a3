"""A network with two hidden layers that predicts MTTF, held as plain arrays."""

import warnings
from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats

_WIDTH, _STEPS, _BATCH = 48, 12_000, 128
_RATES = (3e-3, 1e-3, 2e-4, 3e-5)
# As a share of each input's spread: more than the rounding of a datasheet value.
_LOOSENESS = 0.02


@dataclass(frozen=True, eq=False)
class Network:
    """It learns ln(MTTF), which spans decades, from standardised inputs, through tanh layers."""

    centre: Floats
    spread: Floats
    weights: tuple[Floats, ...]
    biases: tuple[Floats, ...]
    #: The training inputs' ranges and correlations, and the greatest distance among them.
    low: Floats
    high: Floats
    correlation: Floats
    reach: float

    def predict(self, inputs: Floats) -> Floats:
        """Hours, for each row."""
        values = (inputs - self.centre) / self.spread
        for weight, bias in zip(self.weights[:-1], self.biases[:-1], strict=True):
            values = np.tanh(values @ weight + bias)
        return np.exp((values @ self.weights[-1] + self.biases[-1])[:, 0])

    def beyond_range(self, inputs: Floats) -> np.ndarray:
        """For each row and input."""
        slack = _LOOSENESS * self.spread
        return (inputs < self.low - slack) | (inputs > self.high + slack)

    def unlike_training(self, inputs: Floats) -> np.ndarray:
        """For each row, whether its values are combined as none of the training rows' were."""
        return _distances((inputs - self.centre) / self.spread, self.correlation) > 1.2 * self.reach


def _distances(standard: Floats, correlation: Floats) -> Floats:
    loosened = correlation + _LOOSENESS**2 * np.eye(len(correlation))
    return np.sqrt((standard * np.linalg.solve(loosened, standard.T).T).sum(axis=1))


def train(inputs: Floats, hours: Floats, seed: int = 0) -> Network:
    """Adam at a falling rate. On few rows the weights' penalty is chosen on a part of them, to keep noise out."""
    if len(hours) >= 2000:
        return _train(inputs, hours, seed, 1e-5, _STEPS)
    held = np.random.default_rng(seed).permutation(len(hours)) < len(hours) // 4

    def misfit(penalty: float) -> float:
        trial = _train(inputs[~held], hours[~held], seed, penalty, _STEPS // 8)
        return float(np.mean(np.log(trial.predict(inputs[held]) / hours[held]) ** 2))

    return _train(inputs, hours, seed, min((1e-4, 1e-2, 0.3), key=misfit), _STEPS // 3)


def _train(inputs: Floats, hours: Floats, seed: int, penalty: float, steps: int) -> Network:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPRegressor

    centre, spread = inputs.mean(axis=0), np.where(np.ptp(inputs, axis=0) > 0, inputs.std(axis=0), 1)
    standard, logs = (inputs - centre) / spread, np.log(hours)
    level, scale = logs.mean(), logs.std() or 1
    epochs = max(steps // len(_RATES) // -(-len(logs) // _BATCH), 1)
    model = MLPRegressor(
        hidden_layer_sizes=(_WIDTH, _WIDTH),
        activation="tanh",
        alpha=penalty,
        batch_size=min(_BATCH, len(logs)),
        max_iter=epochs,
        n_iter_no_change=steps,
        warm_start=True,
        random_state=seed,
    )
    # The number of steps is fixed, and the test rows say how well they did.
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        for rate in _RATES:
            model.set_params(learning_rate_init=rate).fit(standard, (logs - level) / scale)
    (*hidden, last), (*offsets, final) = model.coefs_, model.intercepts_
    correlation = standard.T @ standard / len(standard)
    return Network(
        centre,
        spread,
        (*hidden, last * scale),
        (*offsets, final * scale + level),
        inputs.min(axis=0),
        inputs.max(axis=0),
        correlation,
        float(_distances(standard, correlation).max()),
    )
