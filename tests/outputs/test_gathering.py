"""One report for the commands that share a folder, with nothing in it of another version of the case."""

import json
import re
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import openpyxl
import pytest
from helpers import BLOCK, CASES, PART, ROOT

import optolife
from optolife.outputs.common import case_folder
from optolife.outputs.report import files, page

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")

CASE = """
format = 1
environments.desk.ambient = "300 K"
parts.a = { fit = 100, reference_temperature = "300 K", activation_energy = 0.5 }
mission = { hours = 1e4, bins = "bins.csv" }
variants.b.parts.a.fit = 25
"""
MISSION = '[mission]\nhours = 1e4\nbins = [{ ambient = "40 °C", share = 1 }]\n'


@pytest.fixture
def case(write_case):
    write_case("ambient [°C],share\n40,1\n", "bins.csv")
    return write_case(CASE)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "o"


@pytest.fixture
def do(cli, out):
    def command(*words):
        done = cli(*words, "--out", out, "--no-pictures")
        assert done.exit_code == 0, done.output
        return done

    return command


def text_of(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


def gathered(folder):
    """The commands in the page, which the workbook must agree with."""
    studies = re.findall(r"<li><b>optolife (\w+)</b>", text_of(folder))
    about = openpyxl.load_workbook(folder / "report.xlsx")["about"].values
    assert [item for item, _ in about if item in ("run", "life", "advise")] == studies
    return studies


def test_the_order_of_the_commands_does_not_matter(do, case, out):
    pages = []
    for order in permutations([("run", case), ("life", case, "--accuracy", "draft", "--quantile", "B0.1")]):
        shutil.rmtree(out, ignore_errors=True)
        assert [do(*words).stderr for words in order] == ["", ""]
        pages.append(text_of(out))
    assert pages[0] == pages[1]
    assert gathered(out) == ["run", "life"]
    for words in ("desk, ambient", "B0.1 life", "differ in accuracy: `run` at normal, `life` at draft"):
        assert words in pages[0]
    for index in ("results.json", "life.json"):
        assert all((out / name).exists() for name in json.loads((out / index).read_text(encoding="utf-8"))["files"])


def test_the_verdict_counts_the_limits_of_both(do, write_case, out):
    laser = (ROOT / "cases/vcsel_automotive.toml").read_text(encoding="utf-8")
    case = write_case(laser.replace("[requirements]", "[requirements]\nmtbf = 1e12"))
    do("life", case, "--max-fit", "0.5")
    do("run", case)
    assert all(words in text_of(out) for words in ("against 0.5", "lasers limited to 0.5 FIT", "MTBF of 1,000,000,"))


@pytest.mark.parametrize("change", ["value", "file", "version"])
def test_results_of_an_older_version_are_moved_aside(do, case, out, write_case, monkeypatch, change):
    do("life", case, "--quantile", "B0.1")
    before = (out / "life.json").read_bytes()
    if change == "value":
        write_case(CASE.replace("100", "101"))
    elif change == "file":
        write_case("ambient [°C],share\n41,1\n", "bins.csv")
    else:
        for module in (files, case_folder):
            monkeypatch.setattr(module, "__version__", "next")
    assert "`life` were for an earlier version" in do("run", case).stderr
    assert (gathered(out), "B0.1" in text_of(out), list(out.glob("life*"))) == (["run"], False, [])
    assert (out / "outdated/life.json").read_bytes() == before


def test_a_comment_is_no_new_version(do, case, out, write_case):
    do("life", case)
    do("run", write_case(CASE + "# A remark."))
    assert gathered(out) == ["run", "life"]


def test_a_command_with_no_report_takes_an_older_report_away(do, case, out, write_case):
    do("run", case)
    do("sweep", case, "--vary", "parts.a.fit=1,2")
    assert gathered(out) == ["run"]
    do("sweep", write_case(CASE.replace("100", "101")), "--vary", "parts.a.fit=1,2")
    assert [path.name for path in out.glob("re*")] == []


def test_another_case_keeps_its_files_and_stays_out_of_the_report(do, case, out, write_case):
    do("life", write_case(CASE, "other.toml"))
    assert "of another case, 'other'" in do("run", case).stderr
    assert (gathered(out), (out / "life.json").exists(), "of another case" in text_of(out)) == (["run"], True, True)


def test_a_folder_of_the_last_release_is_named_and_left(do, case, out, write_case):
    shutil.copytree(ROOT / "tests/released/f23c7a0/stored/run", out)
    assert "from an earlier optolife" in do("life", write_case(CASE, "small.toml")).stderr
    assert (gathered(out), (out / "summary.csv").exists()) == (["life"], True)


def test_changed_values_in_python_are_another_version(case, out):
    loaded = optolife.load_case(case)
    optolife.save(optolife.life(loaded), out, pictures=False)
    optolife.save(optolife.run(loaded.with_values({"parts.a.fit": 1})), out, pictures=False)
    assert gathered(out) == ["run"]


@pytest.mark.parametrize("name", ["case.toml", "bins.csv"])
def test_a_slow_command_does_not_replace_the_results_of_a_newer_case(do, case, out, tmp_path, name):
    slow = optolife.run(case)
    edited = tmp_path / name
    edited.write_text(edited.read_text(encoding="utf-8").replace("100", "101").replace("40,", "41,"), encoding="utf-8")
    do("life", case)
    with pytest.warns(optolife.OptolifeWarning, match=f"out of date: {name} changed"):
        optolife.save(slow, out, pictures=False)
    assert (gathered(out), gathered(out / "outdated")) == (["life"], ["run"])
    assert "These results are out of date" in text_of(out / "outdated")


def test_damaged_findings_are_left_out_and_said_to_be(case, out):
    optolife.save(optolife.life(case), out, pictures=False)
    kept, run = out / ".report-life.jsonl", optolife.run(case)
    whole = kept.read_bytes()
    assert files._kept(out, "life", run.case)
    for damaged in (
        b"",
        b"\xff[",
        whole[:-9],
        whole.replace(b"10000.0", b"20000.0"),
        whole.replace(b'"format": 1', b'"format": 0'),
        json.dumps(files._heading(run.case, b"{}")).encode() + b"\n{}",
    ):
        kept.write_bytes(damaged)
        assert files._kept(out, "life", run.case) is None
    optolife.save(run, out, pictures=False)
    assert (gathered(out), "missing or damaged" in text_of(out)) == (["run"], True)


def test_two_commands_that_finish_at_once_keep_both_parts(case, out, monkeypatch):
    both, findings_of, report_html = threading.Barrier(2, timeout=60), files.findings_of, files.report_html
    monkeypatch.setattr(files, "findings_of", lambda *given: (findings_of(*given), both.wait())[0])
    monkeypatch.setattr(files, "report_html", lambda *given: (time.sleep(0.2), report_html(*given))[1])
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda results: optolife.save(results, out, False), [optolife.run(case), optolife.life(case)]))
    assert gathered(out) == ["run", "life"]


def test_without_pictures_there_is_a_report_and_no_plotting_library(write_case, out):
    case = write_case(BLOCK + PART + MISSION)
    command = [sys.executable, "-X", "importtime", "-m", "optolife", "run", case, "--accuracy", "draft"]
    done = subprocess.run([*command, "--no-pictures", "--out", out], capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert ("jinja2" in loaded, loaded & {"matplotlib", "plotly", "pyvista"}) == (True, set())
    assert "open report.html" in done.stdout
    assert [word for word in ("<img", "<svg", "Plotly") if word in text_of(out)] == []
    assert all(f'<section id="{name}"' in text_of(out) for name in ("mission", "temperatures", "failures", "heat"))


def test_the_script_of_the_3d_view_is_plotly_s_own():
    from plotly.offline import get_plotlyjs

    assert page._plotly_script() == get_plotlyjs()


@pytest.mark.slow
def test_all_three_are_gathered_in_any_order_with_their_pictures(write_case, tmp_path):
    case = write_case((CASES / "boxed.toml").read_text(encoding="utf-8") + MISSION + "pi_e = 1")
    found = [optolife.run(case, "draft"), optolife.life(case, accuracy="draft")]
    found.append(optolife.advise(case, {"pads": 1}, accuracy="draft"))
    pages = set()
    for number, order in enumerate(permutations(found)):
        for results in order:
            optolife.save(results, tmp_path / str(number), pictures=False)
        pages.add(text_of(tmp_path / str(number)))
    assert (len(pages), gathered(tmp_path / "0")) == (1, ["run", "life", "advise"])
    assert {"summary", "life_module", "advice_proposals", "advised_summary"} <= {
        *openpyxl.load_workbook(tmp_path / "0/report.xlsx").sheetnames
    }
    optolife.save(found[2], tmp_path / "0")
    optolife.save(found[0], tmp_path / "0", pictures=False)
    assert all(words in text_of(tmp_path / "0") for words in ("advice_1 (advise)", 'id="gains"', "data:image/png"))
