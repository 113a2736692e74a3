import json

import numpy as np
import pytest
from helpers import ROOT

import optolife
from optolife.reliability.learning import dfb

TABLE = ROOT / "cases/tables/dfb_lasers.csv"
HEADER, *ROWS = TABLE.read_text(encoding="utf-8").splitlines()[3:]


@pytest.fixture(scope="module")
def learned():
    return optolife.learn(TABLE)


@pytest.fixture
def stored(learned, tmp_path):
    optolife.save(learned, tmp_path)
    return tmp_path / "model.json"


def test_the_dfb_has_its_rated_life_and_balances_its_heat():
    laser = {name: column[0] for name, column in dfb.lasers(np.array([323.15]), np.array([0.01])).items()}
    assert laser["mttf"] == pytest.approx(7e5)
    assert laser["slope"] * (laser["current"] - laser["threshold"]) == pytest.approx(0.01)
    assert laser["junction"] == pytest.approx(323.15 + 60 * 0.01 * (1 / laser["efficiency"] - 1))


def test_a_noisy_table_is_learned_to_about_its_noise(learned):
    """Its 5 % of scatter alone gives a median error of 3.4 %."""
    assert 0.015 < learned.trials["unseen"]["network"].median_error < 0.06
    assert set(learned.trials["band_left_out"]) == {
        "network",
        "random forest",
        "gradient boosting",
        "conventional projection",
    }


@pytest.mark.filterwarnings("ignore:Outside the training range")
def test_a_stored_model_predicts_as_the_trained_one_does(learned, stored):
    found = optolife.predict(stored, TABLE)
    assert found.hours == optolife.predict(learned.model, TABLE).hours
    assert np.median(np.array(found.hours) / [float(row.split(",")[-1]) * 8766 for row in ROWS]) == pytest.approx(
        1, abs=0.03
    )


def test_lasers_unlike_the_training_ones_are_flagged(stored, write_case):
    by_junction = sorted((row.split(",") for row in ROWS), key=lambda cells: float(cells[6]))
    cool, warm = by_junction[20], by_junction[-20]
    rows = [cool, ["20", *cool[1:]], [*cool[:6], *warm[6:]]]
    with pytest.warns(optolife.OptolifeWarning, match="Outside the training range"):
        found = optolife.predict(stored, write_case("\n".join([HEADER, *map(",".join, rows)]), "t.csv"))
    assert found.outside == ["", "power", "the combination of its inputs"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "Upgrade"),
        ({"centre": [0]}, "damaged"),
        ({"reach": "nan"}, "damaged"),
        ({"kind": 1}, "not a model"),
    ],
)
def test_a_model_that_cannot_be_read_is_refused(cli, stored, change, message):
    stored.write_text(json.dumps(json.loads(stored.read_text()) | change))
    done = cli("predict", stored, TABLE)
    assert (done.exit_code, message in done.stderr) == (2, True)


@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_a_few_scattered_lives_are_not_learned_by_heart(write_case):
    """99 times in 100, a plane of five terms through 38 lives of sigma 0.4 is within 0.4 √(15.1 / 38) = 0.25."""
    random = np.random.default_rng(0)
    junction, power = random.uniform(320, 360, 48), random.uniform(3, 10, 48)
    true = 1e6 * np.exp((340 - junction) / 25 - power / 4)
    lives, threshold, voltage = true * random.lognormal(0, 0.4, 48), random.uniform(9, 11, 48), random.uniform(1, 2, 48)
    rows = [",".join(map(str, row)) for row in zip(junction, power, threshold, voltage, lives, strict=True)]
    table = write_case("\n".join(["Tj (K),power (mW),Ith (mA),voltage (V),MTTF (h)", *rows]), "t.csv")
    optolife.save(optolife.learn(table), table.parent / "learned", pictures=False)
    found = optolife.predict(table.parent / "learned/model.json", table).hours
    assert np.sqrt(np.mean(np.log(found / true) ** 2)) < 0.25


def test_too_few_rows_are_refused(cli, write_case):
    assert "optolife fit" in cli("learn", write_case("\n".join([HEADER, *ROWS[:9] * 9]), "t.csv")).stderr


@pytest.mark.slow
def test_the_synthetic_dfb_is_learned_within_its_targets(cli, tmp_path):
    assert "synthetic" in cli("learn").stdout
    trials = json.loads((tmp_path / "out/dfb/learn.json").read_text(encoding="utf-8"))["trials"]
    network = {trial: next(row for row in rows if row["method"] == "network") for trial, rows in trials.items()}
    assert network["unseen"]["median_error"] < 0.01
    assert network["at_10_mW_50_to_85_C"]["worst_years"] < 1.12
    rated = json.loads(cli("predict", "out/dfb/model.json", "--at", "50 C, 10 mW", "--json").stdout)
    assert (rated["predictions"][0]["mttf_h"], rated["warnings"]) == (pytest.approx(7e5, rel=0.014), [])
