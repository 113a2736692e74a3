import numpy as np
import pytest
from helpers import box, material, solid

from optolife.geometries import MATERIALS
from optolife.thermal import Boundary, Problem, solve
from optolife.thermal.solvers import fipy_engine

SOLIDS = (
    solid("shell", (0, 0, 0), (20, 12, 8), MATERIALS["zamak3"]),
    solid("cavity", (1, 1, 1), (19, 10, 6), MATERIALS["air"]),
    solid("board", (2, 2, 3), (16, 8, 1), MATERIALS["pcb"]),
    solid("chip", (4, 4, 4), (4, 4, 1), MATERIALS["silicon"], 0.4),
    solid("stud", (3, 3, 8), (3, 3, 4), material(20, 0.5)),
)
BOUNDARIES = (
    Boundary("outside", h=20, emissivity=0.6),
    Boundary("clamp", solids=("stud",), faces=("z+",), temperature=290),
    Boundary("sun", within=box((10, 0, 8), (5, 12, 0)), flux=900),
)


def test_fipy_gives_the_same_field_on_the_same_grid():
    ours, theirs = (solve(Problem(SOLIDS, BOUNDARIES), 310, "draft", engine) for engine in ("pyamg", "fipy"))
    assert ours.checks.shape == theirs.checks.shape
    assert np.abs(ours.field.cell_temperature - theirs.field.cell_temperature).max() < 1e-3
    for name, heat in ours.heat_out.items():
        assert theirs.heat_out[name].value == pytest.approx(heat.value, abs=1e-5)


def test_a_wrong_answer_from_fipy_is_not_returned(monkeypatch):
    sweep = fipy_engine._Model.sweep
    monkeypatch.setattr(fipy_engine._Model, "sweep", lambda model, guess: sweep(model, guess) + 0.05)
    monkeypatch.setattr(fipy_engine, "_MAX_SWEEPS", 3)
    with pytest.raises(fipy_engine.ConvergenceError, match="FiPy"):
        solve(Problem((solid("cube", (0, 0, 0), (9, 9, 9), 400, 1),), (Boundary("air", h=50),)), 300, "draft", "fipy")
