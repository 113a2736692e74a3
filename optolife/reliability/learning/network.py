"""A network that predicts MTTF, held as plain arrays."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from optolife.arrays import Floats

#: The weights and the biases; and what finds them from standardised inputs and ln(MTTF).
Layers = tuple[list[Floats], list[Floats]]
Learner = Callable[[Floats, Floats], Layers]
_WIDTH, _STEPS, _BATCH = 48, 12_000, 128
_RATES = (3e-3, 1e-3, 2e-4, 3e-5)
# As a share of each input's spread: more than the rounding of a datasheet value.
_LOOSENESS = 0.02
#: A few rows can favour hidden layers by chance, so those must bring a plane's misfit down to this share.
_CLEARLY_BETTER = 0.7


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
    """On few rows, a part of them chooses the weights' penalty, and whether hidden layers learn more than noise."""
    if len(hours) >= 2000:
        return _network(inputs, hours, partial(_hidden_layers, seed=seed, penalty=1e-5, steps=_STEPS))
    held = np.random.default_rng(seed).permutation(len(hours)) < len(hours) // 4

    def misfit(learner: Learner) -> float:
        trial = _network(inputs[~held], hours[~held], learner)
        return float(np.mean(np.log(trial.predict(inputs[held]) / hours[held]) ** 2))

    least, penalty = min(
        (misfit(partial(_hidden_layers, seed=seed, penalty=own, steps=_STEPS // 8)), own) for own in (1e-4, 1e-2, 0.3)
    )
    if least > _CLEARLY_BETTER * misfit(_plane):
        return _network(inputs, hours, _plane)
    return _network(inputs, hours, partial(_hidden_layers, seed=seed, penalty=penalty, steps=_STEPS // 3))


def _plane(standard: Floats, logs: Floats) -> Layers:
    """Ridge regression, which is a network with no hidden layer."""
    from sklearn.linear_model import RidgeCV

    model = RidgeCV(alphas=np.geomspace(1e-6, 100, 17)).fit(standard, logs[:, np.newaxis])
    return [np.reshape(model.coef_, (-1, 1))], [np.reshape(model.intercept_, 1)]


def _hidden_layers(standard: Floats, logs: Floats, seed: int, penalty: float, steps: int) -> Layers:
    """Adam at a falling rate."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPRegressor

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
            model.set_params(learning_rate_init=rate).fit(standard, logs)
    return model.coefs_, model.intercepts_


def _network(inputs: Floats, hours: Floats, learner: Learner) -> Network:
    centre, spread = inputs.mean(axis=0), np.where(np.ptp(inputs, axis=0) > 0, inputs.std(axis=0), 1)
    standard, logs = (inputs - centre) / spread, np.log(hours)
    level, scale = logs.mean(), logs.std() or 1
    (*hidden, last), (*offsets, final) = learner(standard, (logs - level) / scale)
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
