"""A variant with no solution is reported as such, and costs the others nothing."""

import csv
import json
import pickle
from importlib import import_module

import openpyxl
import pytest
from helpers import BLOCK, LINEAR, ODD_NAME, PART, SLAB

import optolife
from optolife.errors import RunawayError
from optolife.outputs.report.chapters import contents_of

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")

# To hold its light the laser draws more current when hot. At 500 K/W it runs away above an ambient of 68 °C.
LASER = """
format = 1
environments = { oven.ambient = "85 °C", room.ambient = "0 °C" }
mission = { hours = 1e4, bins = [{ ambient = "0 °C", share = 0.5 }, { ambient = "85 °C", share = 0.5 }] }
parts.a = { fit = 100, reference_temperature = "300 K", activation_energy = 0 }
lasers.laser.optical_power = "10 mW"
lasers.laser.thermal_resistance = %s
lasers.laser.diode.threshold_current = 10
lasers.laser.diode.slope_efficiency = 0.3
lasers.laser.diode.reference_temperature = "300 K"
lasers.laser.diode.t0 = 50
lasers.laser.diode.voltage = 1.2
variants.better = { parts.a.fit = 50, lasers.laser.thermal_resistance = 50 }
"""
STABLE, UNSTABLE = LASER % 50, LASER % 500
HOT = "variants.hot = { parts.a.fit = 1, lasers.laser.thermal_resistance = 500 }\n"
DRAIN = '[variants.drain.boundaries.drain]\nfaces = "z+"\nflux = -1e9\n[variants.fan]\nboundaries.outside.h = 40\n'


def labels(entries):
    return [(each["variant"], each.get("environment")) for each in entries]


def finished(study, *arguments, **options):
    with pytest.raises(optolife.ConvergenceError) as caught:
        study(*arguments, **options)
    return caught.value.results


def test_python_still_gets_the_error_and_finds_the_rest_on_it(write_case):
    with pytest.raises(RunawayError, match=r"case\.toml: hot/oven: laser 'laser' runs away") as caught:
        optolife.run(write_case(STABLE + HOT))
    run = pickle.loads(pickle.dumps(caught.value)).results
    assert [each.label for each in run.results][-3:] == ["better/oven", "better/room", "hot/room"]
    assert [(each.label, each.status) for each in run.unsolved] == [("hot/oven", "runaway")]
    with pytest.raises(KeyError, match="has no solution"):
        run["hot", "oven"]
    assert "hot/oven runs away" in repr(run)
    assert "No winner is named: hot runs away" in run._repr_html_()


@pytest.mark.parametrize(("command", "prefix", "where"), [("run", "", "oven"), ("life", "life-", None)])
def test_every_output_names_it(cli, write_case, tmp_path, command, prefix, where):
    case = write_case(STABLE + "requirements.mtbf = 1e12\n" + HOT.replace("hot", json.dumps(ODD_NAME + "<b>")))
    done = cli(command, case, "--out", "o", "--no-pictures", "--strict")
    assert (done.exit_code, "NO SOLUTION" in done.stdout, "better" in done.stdout) == (3, True, True)
    assert ("missed: baseline" in done.stderr, "error: =[bold]" in done.stderr) == (True, True)
    assert "\x1b" not in done.output
    with (tmp_path / f"o/{prefix}unsolved.csv").open(encoding="utf-8-sig") as file:
        assert [(row["variant"], row["status"]) for row in csv.DictReader(file)] == [(f"'{ODD_NAME}<b>", "runaway")]
    page = (tmp_path / "o/report.html").read_text(encoding="utf-8")
    assert ("No winner is named" in page, "better leads" in page, 'class="card winner"' in page) == (True, True, False)
    assert "[2J<b>" not in page
    assert "runaway" in list(openpyxl.load_workbook(tmp_path / "o/report.xlsx")["unsolved"].values)[1]

    done = cli(command, case, "--json")
    document = json.loads(done.stdout)
    assert (done.exit_code, labels(document["unsolved"])) == (3, [(ODD_NAME + "<b>", where)])
    assert (ODD_NAME + "<b>", where) not in labels(document["results"])


def test_nothing_is_compared_with_a_baseline_that_has_no_solution(write_case):
    run = finished(optolife.run, write_case(UNSTABLE))
    ratios = {each.label: run.mtbf_ratio(each) for each in run.results}
    assert ratios == {"baseline/room": 1, "better/oven": None, "better/room": pytest.approx(2)}
    verdict = contents_of(run).verdict
    assert (verdict.headline, verdict.winner) == ("No winner is named: baseline runs away", None)
    assert verdict.of_the_solved.startswith("Only better is solved throughout")


@pytest.mark.parametrize("command", ["run", "life"])
def test_with_nothing_solved_the_earlier_results_are_still_replaced(cli, write_case, tmp_path, command):
    assert cli(command, write_case(STABLE), "--out", "o", "--no-pictures").exit_code == 0
    assert (
        cli(
            command, write_case((LASER % 1e5).replace("resistance = 50 }", "resistance = 1e5 }")), "--out", "o"
        ).exit_code
        == 3
    )
    assert [path.name.removeprefix("life-") for path in (tmp_path / "o").glob("*.csv")] == ["unsolved.csv"]
    assert "No variant is solved throughout" in (tmp_path / "o/report.html").read_text(encoding="utf-8")


def test_a_mission_with_no_solution_is_in_the_report_of_a_run_that_has_one(cli, write_case, tmp_path):
    done = cli("run", write_case(STABLE.replace('oven.ambient = "85 °C", ', "") + HOT), "--no-pictures")
    assert (done.exit_code, "Over the mission" in done.stderr) == (0, True)
    assert "No winner is named: hot runs away" in (tmp_path / "out/case/report.html").read_text(encoding="utf-8")


def test_a_failed_solve_leaves_no_trace_in_the_next(write_case, fail_for):
    text = SLAB.format(h=400) + LINEAR + '[environments]\n%sroom.ambient = "300 K"'
    alone = optolife.run(write_case(text % ""), "draft")["baseline", "room"]
    fail_for(lambda _, ambient: ambient == 400, MemoryError())
    with pytest.raises(MemoryError) as caught:
        optolife.run(write_case(text % 'oven.ambient = "400 K"\n'), "draft")
    assert caught.value.results.unsolved[0].status == "out_of_memory"
    assert caught.value.results["baseline", "room"].lasers == alone.lasers


def test_a_transient_keeps_its_other_variants(cli, write_case, tmp_path, monkeypatch):
    study = import_module("optolife.studies.transient")
    solve = study.solve_transient

    def solved(problem, *more):
        if len(problem.boundaries) > 1:
            raise optolife.ConvergenceError("it did not settle.")
        return solve(problem, *more)

    monkeypatch.setattr(study, "solve_transient", solved)
    case = write_case(BLOCK + '[transient]\nduration = "1 s"\n' + DRAIN)
    done = cli("transient", case, "--accuracy", "draft", "--no-pictures")
    document = json.loads((tmp_path / "out/case/transient.json").read_text(encoding="utf-8"))
    assert (done.exit_code, "drain/room has NO SOLUTION" in done.stdout) == (3, True)
    assert labels(document["results"]) == [("baseline", "room"), ("fan", "room")]
    assert (labels(document["unsolved"]), "transient-unsolved.csv" in document["files"]) == ([("drain", "room")], True)


def test_a_sweep_keeps_its_other_series(cli, write_case):
    options = "--vary", "solids.block.power=1,2", "--accuracy", "draft", "--workers", "0", "--json"
    done = cli("sweep", write_case(BLOCK + PART + DRAIN), *options)
    document = json.loads(done.stdout)
    assert (done.exit_code, labels(document["unsolved"])) == (3, [("drain", "room")])
    assert labels(document["results"]) == [("baseline", "room"), ("fan", "room")]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["run", "life"])
def test_the_pictures_are_drawn_without_the_baseline(cli, write_case, tmp_path, command):
    variants = "[variants]\na.boundaries.below.h = 400\nb.boundaries.below.h = 800"
    assert cli(command, write_case(SLAB.format(h=190) + LINEAR + variants), "--accuracy", "draft").exit_code == 3
    page = (tmp_path / "out/case/report.html").read_text(encoding="utf-8")
    assert ("b minus a" in page, "minus baseline" in page) == (True, False)
