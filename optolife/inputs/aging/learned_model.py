"""Tables of laser characteristics, and the stored form of a model that was learned from them."""

import json
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from optolife.errors import InputError
from optolife.inputs.messages import naming
from optolife.inputs.tables import Column, column_units, common_columns
from optolife.inputs.text import decode, read_bytes
from optolife.reliability.learning.network import Network

FORMAT, KIND = 1, "optolife lifetime network"
#: The seven inputs of Abdelli et al. (2020).
INPUTS = {
    "power": common_columns.LIGHT,
    "threshold": Column("threshold current,threshold,ith", column_units.CURRENT),
    "efficiency": Column("efficiency,eta,η,wall plug efficiency,conversion efficiency,wpe", column_units.RATIO),
    "slope": Column("slope efficiency,slope,se", column_units.SLOPE),
    "voltage": common_columns.VOLTAGE,
    "wavelength": Column("wavelength,lambda,λ,peak wavelength", column_units.WAVELENGTH, "nm"),
    "junction": Column(common_columns.JUNCTION_NAMES, column_units.TEMPERATURE),
}
MTTF = Column("mttf,life,lifetime,mean life,hours=h,years=years", column_units.TIME)
_ARRAYS = ("centre", "spread", "low", "high", "correlation")


@dataclass(frozen=True)
class LearnedModel:
    network: Network
    inputs: tuple[str, ...]
    #: The table that it was trained on; None for the synthetic DFB.
    table: str | None
    #: On points that it had not seen.
    median_error: float

    def as_data(self) -> dict[str, Any]:
        """Inputs are SI and kelvin, and the last layer gives ln(hours)."""
        network = self.network
        return {
            "format": FORMAT,
            "kind": KIND,
            "inputs": list(self.inputs),
            "table": self.table,
            "median_error": self.median_error,
            **{name: getattr(network, name).tolist() for name in _ARRAYS},
            "reach": network.reach,
            "weights": [each.tolist() for each in network.weights],
            "biases": [each.tolist() for each in network.biases],
        }


def load_model(path: Path) -> LearnedModel:
    with naming(path):
        text = decode(read_bytes(path)).text
        try:
            return _model(json.loads(text))
        except (ValueError, LookupError, TypeError, RecursionError, OverflowError):
            raise InputError(
                "it is damaged, or is not a model. Name the model.json that `optolife learn` wrote."
            ) from None


def _model(data: Any) -> LearnedModel:
    if data["kind"] != KIND:
        raise ValueError
    if data["format"] != FORMAT:
        raise InputError(f"it has format {data['format']}, and this version reads {FORMAT}. Upgrade optolife.")
    arrays = {name: np.array(data[name], dtype=float) for name in _ARRAYS}
    weights, biases = (tuple(np.array(each, dtype=float) for each in data[name]) for name in ("weights", "biases"))
    inputs, error = tuple(data["inputs"]), float(data["median_error"])
    widths = [len(inputs), *(len(bias) for bias in biases)]
    shapes = [each.shape for each in (*arrays.values(), *weights, *biases)]
    wanted = [(len(inputs),)] * 4 + [
        (len(inputs),) * 2,
        *pairwise(widths),
        *((n,) for n in widths[1:]),
    ]
    numbers = (*arrays.values(), *weights, *biases, np.array([error, data["reach"]], dtype=float))
    if shapes != wanted or widths[-1] != 1 or not set(inputs) <= INPUTS.keys() or not (arrays["spread"] > 0).all():
        raise ValueError
    if not all(np.isfinite(each).all() for each in numbers) or np.linalg.eigvalsh(arrays["correlation"])[0] < -1e-9:
        raise ValueError
    network = Network(weights=weights, biases=biases, reach=float(data["reach"]), **arrays)
    return LearnedModel(network, inputs, None if data["table"] is None else str(data["table"]), error)
