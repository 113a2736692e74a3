"""module.toml as arrays, for the rivals. It uses nothing of optolife's."""

import json
import sys
import tomllib
from itertools import pairwise
from pathlib import Path

import numpy as np

CASE = tomllib.loads((Path(__file__).parents[1] / "module.toml").read_text(encoding="utf-8"))
SOLIDS = list(CASE["solids"].values())
DRIVER, FILM = list(CASE["solids"]).index("driver"), CASE["boundaries"]["outside"]["h"]
LOW = np.array([solid["at"] for solid in SOLIDS]) * 1e-3
HIGH = LOW + np.array([solid["size"] for solid in SOLIDS]) * 1e-3
#: The last row of each is the outside's.
CONDUCTIVITY = np.array(
    [np.ones(3) * CASE["materials"][each["material"]]["conductivity"] for each in SOLIDS] + [[0] * 3]
)
POWER = np.array([solid.get("power", 0) for solid in SOLIDS] + [0])


def grid():
    """From the command line, "even SIZE" or "graded SIZE" in mm: planes that follow every face, and each cell's solid.

    A graded grid's cells are a tenth of SIZE at the faces of the hottest chip, and grow away from them.
    """
    kind, size = sys.argv[1], float(sys.argv[2]) * 1e-3
    planes = []
    for axis in range(3):
        pieces, edges = [], np.array([LOW[DRIVER, axis], HIGH[DRIVER, axis]])
        for low, high in pairwise(np.unique(np.round([LOW[:, axis], HIGH[:, axis]], 9))):
            x = np.linspace(low, high, 2001)
            distance = np.abs((x[1:, None] + x[:-1, None]) / 2 - edges).min(axis=1)
            wanted = size * (np.minimum(0.1 + distance / 2e-3, 4) if kind == "graded" else np.ones(len(distance)))
            count = np.append(0, np.cumsum(np.diff(x) / wanted))
            pieces.append(np.interp(np.linspace(0, count[-1], max(round(count[-1]), 1) + 1)[:-1], count, x))
        planes.append(np.append(np.concatenate(pieces), high))
    centres = [(each[1:] + each[:-1]) / 2 for each in planes]
    owner = np.full([len(each) for each in centres], -1)
    for index, (low, high) in enumerate(zip(LOW, HIGH, strict=True)):
        owner[np.ix_(*((low[axis] < x) & (x < high[axis]) for axis, x in enumerate(centres)))] = index
    return planes, owner


def heat_density(owner, volume):
    return POWER[owner] / np.bincount(owner.ravel() + 1, volume.ravel(), len(POWER))[owner + 1]


def report(rise, unknowns):
    print(json.dumps({"rise": float(rise), "unknowns": int(unknowns)}))
