"""Sizes past the stated limits, and interruptions."""

import os
import signal

import pytest
from crowded import all_solid, placed
from helpers import BLOCK

import optolife


def chips(count, pitch):
    one = '[solids.u{0}]\nat = [{1}, {1}, {2}]\nsize = [0.003, 0.003, 0.001]\nmaterial = "copper"\n'
    return "".join(one.format(n, n * pitch, 10 + n * pitch) for n in range(count))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: BLOCK + "#" * 5_000_000, "limit of 4 MB"),
        (lambda: BLOCK + chips(2001, 0), "limit of 2,000. Give small parts a position"),
        (lambda: BLOCK + "".join(f"[variants.v{n}]\n" for n in range(201)), "limits are 200 variants"),
    ],
)
def test_a_case_past_a_limit_is_refused_with_the_remedy(cli, write_case, make, words):
    done = cli("run", write_case(make()))
    assert (done.exit_code, words in done.stderr) == (2, True)


def test_ctrl_c_while_files_are_swapped_leaves_one_whole_run(cli, write_case, tmp_path, monkeypatch):
    def interrupted(source, target, replace=os.replace):
        signal.raise_signal(signal.SIGINT)
        replace(source, target)

    cli("run", write_case(BLOCK), "--no-pictures")
    monkeypatch.setattr(os, "replace", interrupted)
    assert cli("run", write_case(BLOCK.replace("room", "hall")), "--no-pictures").exit_code == 130
    plain = [path for path in (tmp_path / "out/case").iterdir() if path.suffix in (".csv", ".json", ".html")]
    texts = [path.read_text(encoding="utf-8") for path in plain]
    assert all("hall" in text and "room" not in text for text in texts)


@pytest.mark.parametrize(("name", "encoding"), [("Gehäuse", "cp1252"), ("激光器驱动芯片的温度", "gbk")])
def test_a_case_in_a_code_page_is_read_and_the_guess_is_named(write_case, name, encoding):
    path = write_case("")
    path.write_bytes(BLOCK.replace("solids.block", f'solids."{name}"').replace("300 K", "27 °C").encode(encoding))
    design = optolife.load_case(path).designs[0]
    assert (design.problem.solids[0].name, design.environments[0].ambient) == (name, 300.15)
    assert "save it as UTF-8" in design.warnings[0]


def test_a_case_whose_code_page_is_guessed_wrongly_is_refused_with_the_remedy(write_case):
    path = write_case("")
    path.write_bytes(BLOCK.replace("300 K", "27 ℃").encode("big5"))
    with pytest.raises(optolife.InputError, match="save it as UTF-8"):
        optolife.load_case(path)


@pytest.mark.parametrize("table", ["T (°C);Share (%)\n25;75\n65;25", "hours,ambient_c\n7500,25\n2500,65"])
@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_a_mission_s_bins_come_from_a_table(write_case, table):
    write_case(table, "bins.csv")
    mission = optolife.load_case(write_case(BLOCK + '[mission]\nhours = 1e4\nbins = "bins.csv"')).designs[0].mission
    assert (*mission.ambients, *mission.shares) == pytest.approx((298.15, 338.15, 0.75, 0.25))


def test_hundreds_of_small_parts_keep_their_solids(tmp_path):
    design = optolife.load_case(all_solid(tmp_path)).designs[0]
    assert {part.name for part in design.parts} <= {solid.name for solid in design.problem.solids}
    assert (len(design.parts), design.warnings) == (300, ())
    assert sum(solid.power for solid in design.problem.solids) == pytest.approx(
        0.35 + sum(p[4] for p in placed(300, 12))
    )
