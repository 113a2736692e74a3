"""Learning MTTF from a laser's characteristics, against simpler rivals, and predicting with what was learned."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from optolife.arrays import Floats
from optolife.errors import InputError, warn_of
from optolife.inputs.aging.learned_model import INPUTS, MTTF, LearnedModel, load_model
from optolife.inputs.aging.stresses import UNIT, positive
from optolife.inputs.messages import naming
from optolife.inputs.options import condition
from optolife.inputs.tables import TableOptions, read_table
from optolife.reliability.lasers.wearout import HOURS_PER_YEAR
from optolife.reliability.learning import dfb
from optolife.reliability.learning.network import train
from optolife.reliability.learning.scores import Scores, scores
from optolife.studies.common import StudyResults

File = str | os.PathLike[str]
Columns = dict[str, Floats]
SYNTHETIC = "The data is synthetic. A network trained on a formula's output has learned that formula, not a real laser."
_POINTS, _FEWEST_ROWS, _MOST_ROWS, _TEST_SHARE, _BAND = 8000, 40, 20_000, 0.2, (0.6, 0.72)
# Errors in years mean something only for lives that matter; a cold, dim laser's runs to 100,000 years.
_RELEVANT_H = 100 * HOURS_PER_YEAR


@dataclass(frozen=True, repr=False)
class Learned(StudyResults):
    """What `learn` returns.

    Attributes:
        model: The trained network, which `predict` takes.
        rows: The number of lasers in the data.
        trials: Each method's scores in each trial, best first by mean squared error.
        band: The junction temperatures that a second training left out, in K.
        unseen: The MTTF in hours of the points that training did not see, as `true` and by each method.
    """

    study = "learn"

    model: LearnedModel
    table: Path | None
    understood: list[str]
    rows: int
    trials: dict[str, dict[str, Scores]]
    band: tuple[float, float] | None
    unseen: Columns
    warnings: list[str]

    @property
    def inputs(self) -> set[Path]:
        return {self.table} if self.table else set()


@dataclass(frozen=True)
class Prediction(StudyResults):
    """What `predict` returns. Each list has an item for each row or condition.

    Attributes:
        names: What the row is called.
        hours: Its MTTF.
        outside: Why it is outside the training data; empty if it is not.
    """

    study = "learn"

    model: LearnedModel
    inputs: set[Path]
    understood: list[str]
    names: list[str]
    hours: list[float]
    outside: list[str]
    warnings: list[str]


@threadpool_limits.wrap(limits=1)
def learn(table: File | None = None, *, seed: int = 0, reading: TableOptions | None = None) -> Learned:
    """Train a neural network to predict a laser's MTTF, and score it against simpler methods, as `optolife learn` does.

    Args:
        table: A file of 40 to 20,000 lasers with their MTTF. With none, the data comes from a physical model of a DFB
            laser, and the network learns only that model.
        seed: The seed of the data, the split and the training.
        reading: How to read the table, where that is ambiguous.

    Returns:
        The trained model, and every method's scores.
    """
    if not 0 <= seed < 2**32:
        raise InputError(f"--seed: {seed} is not between 0 and 2³². Choose another.")
    random = np.random.default_rng(seed)
    path = Path(table) if table else None
    understood: list[str] = []
    said: list[str] = []
    if path:
        data, understood, said = _read(path, reading or TableOptions())
    else:
        data = dfb.lasers(random.uniform(*dfb.CASE_RANGE, _POINTS), random.uniform(*dfb.POWER_RANGE, _POINTS))
    names = tuple(name for name in INPUTS if name in data)
    true = data["mttf"]
    # Repeated rows stay on one side, or the test would be of memory.
    distinct = np.unique(_stacked(data, names), axis=0, return_inverse=True)[1].ravel()
    tested = (random.permutation(distinct.max() + 1) < _TEST_SHARE * (distinct.max() + 1))[distinct]

    def contest(trained: np.ndarray) -> tuple[LearnedModel, Callable[[Columns], Columns]]:
        seen = {name: column[trained] for name, column in data.items()}
        network = train(_stacked(seen, names), seen["mttf"], seed)
        rivals = _rivals(seen, names, seed, synthetic=not path)
        misses = network.predict(_stacked(data, names)[~trained]) / true[~trained] - 1
        model = LearnedModel(network, names, path.name if path else None, float(np.median(np.abs(misses))))
        return model, lambda at: {"network": network.predict(_stacked(at, names)), **rivals(at)}

    model, predict_all = contest(~tested)
    unseen = {name: hours[tested] for name, hours in predict_all(data).items()}
    relevant = true[tested] < _RELEVANT_H
    everywhere = np.ones(tested.sum(), dtype=bool)
    trials = {"unseen": _ranked(unseen, true[tested], everywhere)}
    if relevant.any() and not relevant.all():
        trials["unseen_under_100_years"] = _ranked(unseen, true[tested], relevant)
    if not path:
        hot = dfb.lasers(np.linspace(323.15, 358.15, 36), np.full(36, 10e-3))
        trials["at_10_mW_50_to_85_C"] = _ranked(predict_all(hot), hot["mttf"], hot["mttf"] > 0)
    band = None
    if "junction" in data:
        low, high = np.quantile(data["junction"], _BAND).tolist()
        inside = (low <= data["junction"]) & (data["junction"] <= high)
        if 0 < inside.mean() < 0.5:
            band = low, high
            _, predict_without_band = contest(~inside)
            trials["band_left_out"] = _ranked(predict_without_band(data), true, inside)
    best = min(trials["unseen"], key=lambda name: trials["unseen"][name].median_error)
    if best != "network":
        said.append(
            f"On this data the {best} has a lower median error than the network, which is the model that is stored."
        )
    warn_of(said)
    return Learned(model, path, understood, len(true), trials, band, {"true": true[tested], **unseen}, said)


def _stacked(columns: Columns, names: Sequence[str]) -> Floats:
    return np.column_stack([columns[name] for name in names])


def _ranked(predicted: Columns, true: Floats, rows: np.ndarray) -> dict[str, Scores]:
    found = {name: own for name, hours in predicted.items() if (own := scores(hours[rows], true[rows]))}
    return dict(sorted(found.items(), key=lambda item: item[1].mse_years2))


def _read(path: Path, options: TableOptions) -> tuple[Columns, list[str], list[str]]:
    with naming(path):
        table = read_table(path, {**INPUTS, "mttf": MTTF}, [["mttf"], list(INPUTS)], options)
        data = {role: positive(table, role) for role in table.places}
        distinct = len(np.unique(_stacked(data, [name for name in INPUTS if name in data]), axis=0))
        if not _FEWEST_ROWS <= distinct <= len(table.rows) <= _MOST_ROWS:
            raise InputError(
                f"it has {len(table.rows):,} rows, {distinct:,} of them distinct, and learning takes {_FEWEST_ROWS} to "
                f"{_MOST_ROWS:,}. For a few conditions, use `optolife fit`."
            )
    missing = ", ".join(name for name in INPUTS if name not in data)
    if missing:
        table.warnings.append(f"The table lacks these of the seven inputs: {missing}.")
    return data, table.understood, table.warnings


def _rivals(own: Columns, names: Sequence[str], seed: int, synthetic: bool) -> Callable[[Columns], Columns]:
    from sklearn.ensemble import GradientBoostingRegressor, RandomForestRegressor

    # Trees compare in single precision, in which wavelengths in metres would all be equal.
    inputs, logs = _stacked(own, names), np.log(own["mttf"])
    centre, spread = inputs.mean(axis=0), np.where(np.ptp(inputs, axis=0) > 0, inputs.std(axis=0), 1)
    trees = {
        "random forest": RandomForestRegressor(60, random_state=seed),
        "gradient boosting": GradientBoostingRegressor(n_estimators=200, max_depth=4, subsample=0.5, random_state=seed),
    }
    for model in trees.values():
        model.fit((inputs - centre) / spread, logs)

    def predict_all(at: Columns) -> Columns:
        found = {name: np.exp(model.predict((_stacked(at, names) - centre) / spread)) for name, model in trees.items()}
        if synthetic:
            found["conventional projection"] = dfb.conventional(at["junction"], np.random.default_rng(seed))
        elif "junction" in own and np.ptp(own["junction"]):
            line = np.polynomial.Polynomial.fit(1 / own["junction"], logs, 1)
            found["conventional projection"] = np.exp(line(1 / at["junction"]))
        return found

    return predict_all


def predict(
    model: LearnedModel | File,
    table: File | None = None,
    *,
    at: Sequence[str] = (),
    reading: TableOptions | None = None,
) -> Prediction:
    """The MTTF that a learned model gives, as from `optolife predict`.

    Args:
        model: The `model` of what `learn` returned, or the name of the `model.json` that it wrote.
        table: A file of lasers, with the model's inputs as columns.
        at: Instead of a table, and only for the synthetic DFB: conditions such as `"60 °C, 8 mW"`.
        reading: How to read the table, where that is ambiguous.

    Returns:
        The MTTF of each row or condition in hours, and which of them lie outside the training data.
    """
    inputs = {Path(file) for file in (model, table) if file and not isinstance(file, LearnedModel)}
    model = model if isinstance(model, LearnedModel) else load_model(Path(model))
    at = [at] if isinstance(at, str) else at
    understood: list[str] = []
    said: list[str] = []
    if bool(table) == bool(at) or (at and model.table):
        raise InputError('give a table of the model\'s inputs; or, for the synthetic DFB only, --at "60 °C, 8 mW".')
    if table:
        with naming(table):
            needed = {**{name: INPUTS[name] for name in model.inputs}, "unit": UNIT}
            read = read_table(Path(table), needed, [[name] for name in model.inputs], reading or TableOptions())
            data = {name: positive(read, name) for name in model.inputs}
        names = [name or f"row {row.line}" for name, row in zip(read.texts("unit"), read.rows, strict=True)]
        understood, said = read.understood, read.warnings
    else:
        wanted = [condition(text, "--at", ("temperature", "power")) for text in at]
        with naming("--at"):
            data = dfb.lasers(*np.array([(point.temperature, point.power) for point in wanted]).T)
        names = list(at)
    values, network = _stacked(data, model.inputs), model.network
    outside = [
        ", ".join(np.array(model.inputs)[beyond]) or ("the combination of its inputs" if unlike else "")
        for beyond, unlike in zip(network.beyond_range(values), network.unlike_training(values), strict=True)
    ]
    strays = [f"{name} ({why})" for name, why in zip(names, outside, strict=True) if why]
    if strays:
        more = "; …" if len(strays) > 5 else ""
        said.append(
            f"Outside the training range, where a network's answer means little: {'; '.join(strays[:5])}{more}."
        )
    with np.errstate(over="ignore"):
        hours = network.predict(values)
    if not (np.isfinite(hours) & (hours > 0)).all():
        raise InputError("the model gives no finite life. It is damaged; write it again with `optolife learn`.")
    warn_of(said)
    return Prediction(model, inputs, understood, names, hours.tolist(), outside, said)
