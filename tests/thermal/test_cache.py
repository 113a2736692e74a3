"""A run that the cache serves solves nothing and says the same; any change to the thermal problem is solved anew."""

import dataclasses
import os

import numpy as np
import pytest
from helpers import CASES, ROOT

import optolife
from optolife import cache_folder
from optolife.thermal.cache.fingerprint import fingerprint, members
from optolife.thermal.cache.solver import CachingSolver
from optolife.thermal.solver import Solver

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
CASE = """format = 1
title = "One"
materials.m.conductivity = 5
solids.chip = { at = [0, 0, 0], size = [4, 4, 1], material = "m", power = 0.1, limit = "90 °C" }
boundaries.below = { faces = "z-", h = 500 }
parts.chip = { solid = "chip", fit = 10, reference_temperature = "55 °C", activation_energy = 0.7 }
mission = { hours = 1000, bins = [{ ambient = "30 °C", share = 0.5 }, { ambient = "50 °C", share = 0.5 }] }
"""


@pytest.fixture
def solves(monkeypatch, tmp_path):
    monkeypatch.setenv("OPTOLIFE_CACHE", str(tmp_path / "cache"))
    made, begin = [], Solver.__init__
    monkeypatch.setattr(Solver, "__init__", lambda *given: made.append(1) or begin(*given))
    return made


def uncached(monkeypatch, work):
    with monkeypatch.context() as patch:
        patch.setenv("OPTOLIFE_CACHE", "off")
        return work()


@pytest.mark.parametrize(
    ("old", "new", "is_solved"),
    [
        ("One", "Two", False),
        ("fit = 10", "fit = 20", False),
        ("hours = 1000", "hours = 9000", False),
        ("90 °C", "60 °C", False),
        ("power = 0.1", "power = 0.1000001", True),
        ("conductivity = 5", "conductivity = 6", True),
        ("[4, 4, 1]", "[4, 4, 1.01]", True),
        ("h = 500", "h = 501", True),
        ("30 °C", "31 °C", True),
    ],
)
def test_only_a_thermal_change_is_solved_again(solves, write_case, monkeypatch, old, new, is_solved):
    optolife.life(write_case(CASE), accuracy="draft")
    solves.clear()

    def changed():
        return optolife.as_dict(optolife.life(write_case(CASE.replace(old, new)), accuracy="draft"))["results"]

    found = changed()
    assert bool(solves) == is_solved
    assert found == uncached(monkeypatch, changed)


@pytest.mark.parametrize(
    "case",
    [
        CASES / "black_cavity.toml",
        ROOT / "cases/warm_up.toml",
        *(pytest.param(ROOT / f"cases/{name}.toml", marks=pytest.mark.slow) for name in ("eml_cooled", "sfp_from_cad")),
    ],
    ids=lambda case: case.stem,
)
def test_every_kind_of_field_comes_back_whole(solves, case, tmp_path):
    first = optolife.run(case, "draft")
    solves.clear()
    second = optolife.run(case, "draft")
    assert (solves, optolife.as_dict(second)["results"]) == ([], optolife.as_dict(first)["results"])
    for one, other in zip(first.results, second.results, strict=True):
        assert np.array_equal(one.thermal.field.cell_temperature, other.thermal.field.cell_temperature)
        assert one.thermal.field.temperature_range() == other.thermal.field.temperature_range()
    optolife.save(second, tmp_path / "out", pictures=False)


def test_an_answer_is_found_whatever_was_asked_before_it_on_the_same_grid(solves, write_case):
    problem = optolife.load_case(write_case(CASE)).designs[0].problem

    def last_mean(refined_at, *ambients):
        solver = CachingSolver(problem, "draft", "pyamg", lambda _: None)
        solver.solve(refined_at)
        return [solver.solve(ambient, refine=False) for ambient in ambients][-1].solids["chip"].mean.value

    first = last_mean(300, 310, 320)
    assert (last_mean(300, 320), len(solves)) == (first, 1)
    assert (last_mean(300, 320, 330), len(solves)) == (pytest.approx(first + 10, abs=1e-3), 2)
    assert (last_mean(301, 320), len(solves)) == (pytest.approx(first, abs=1e-3), 3)


def test_a_damaged_file_and_another_accuracy_are_solved_anew(solves, write_case, tmp_path):
    first = optolife.run(write_case(CASE), "draft").results[0].fit
    (stored,) = (tmp_path / "cache").iterdir()
    data = stored.read_bytes()
    for damaged in (data[:100], data[:300] + bytes(8) + data[308:], b""):
        stored.write_bytes(damaged)
        assert optolife.run(write_case(CASE), "draft").results[0].fit == first
    optolife.run(write_case(CASE))
    assert len(solves) == 5


def test_the_fingerprint_sees_every_field_of_a_problem():
    problem = optolife.load_case(ROOT / "cases/qsfp28.toml").designs[0].problem
    before = fingerprint(problem)
    for each in {type(own): own for own in members(problem) if dataclasses.is_dataclass(own)}.values():
        for name in (field.name for field in dataclasses.fields(each)):
            kept, vars(each)[name] = getattr(each, name), "changed"
            after, vars(each)[name] = fingerprint(problem), kept
            assert after != before


def test_the_oldest_fields_go_first_and_other_files_stay(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_folder, "MOST_BYTES", 20_000)
    (tmp_path / "notes.npz").write_bytes(bytes(50_000))
    for age, letter in enumerate("abc"):
        cache_folder.write(tmp_path, letter * 64, {"field": np.zeros(1000)})
        os.utime(tmp_path / f"{letter * 64}.npz", (age, age))
    assert sorted(path.name[0] for path in tmp_path.iterdir()) == ["b", "c", "n"]
