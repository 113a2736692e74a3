import csv
import json
import subprocess
import sys

import meshio
import numpy as np
import pytest
from helpers import BLOCK, ODD_NAME, PART, ROOT
from matplotlib.image import imread

import optolife
from optolife.outputs.run import files

LIMITED = BLOCK.replace("power = 1", 'power = 1\nlimit = "100 °C"') + PART


def test_run_compares_variants_and_says_once_what_mtbf_is(cli, write_case):
    done = cli("run", write_case(LIMITED + "[variants.fan.boundaries.outside]\nh = 40"), "--no-pictures")
    assert done.exit_code == 0
    for words in ("110.2 ±0.1", "68.5", "-10.2", "+31.5", "fan/room"):
        assert words in done.stdout
    assert done.stdout.count("not a lifetime") == 1


def test_json_is_alone_on_standard_output_and_writes_nothing(cli, write_case, tmp_path):
    case = write_case(LIMITED)
    document = json.loads(cli("run", case, "--json").stdout)
    assert document == optolife.as_dict(optolife.run(case))
    assert document["results"][0]["solids"]["block"]["margin_K"] == pytest.approx(-10.2, abs=0.01)
    assert list(tmp_path.iterdir()) == [case]


@pytest.mark.parametrize(
    ("text", "status"),
    [(LIMITED, 1), (BLOCK + PART, 0), (BLOCK + PART + "[requirements]\nmtbf = 1e6", 1)],
)
def test_strict(cli, write_case, text, status):
    assert cli("run", write_case(text), "--json", "--strict").exit_code == status
    assert cli("run", write_case(text), "--json").exit_code == 0


def test_no_solution_exits_with_3(cli, write_case):
    done = cli("run", write_case(BLOCK + '[boundaries.drain]\nfaces = "z+"\nflux = -1e9'))
    assert (done.exit_code, "absolute zero" in done.stderr) == (3, True)


def test_the_field_file_holds_the_model_and_its_temperatures(cli, write_case, tmp_path):
    import pyvista

    cli("run", write_case(BLOCK), "--no-pictures")
    path = tmp_path / "out/case/field-baseline-room.vtu"
    assert json.loads(bytes(meshio.read(path).field_data["solid_names_utf8"])) == ["block"]
    grid = pyvista.read(path).compute_cell_sizes()
    assert grid["Volume"].min() > 0
    assert grid["Volume"].sum() == pytest.approx(1000)
    assert grid["temperature_K"] == pytest.approx(383.33, abs=0.03)
    assert grid.field_data["optolife_format"] == [1]


def test_pictures_and_odd_names(cli, write_case, tmp_path, opengl):
    name = json.dumps(ODD_NAME)
    text = LIMITED.replace(".block", f".{name}").replace('"block"', name).replace(".room", f".{name}")
    done = cli("run", write_case(text + f"[variants.{name}]"), "--out", "here")
    assert (done.exit_code, done.stderr) == (0, "")
    assert "=[bold]" in done.stdout
    assert "\x1b" not in done.stdout
    written = {path.name: path for path in (tmp_path / "here").iterdir()}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case.toml", "here"]
    with written["parts.csv"].open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["name"] == f"'{ODD_NAME}"
    pictures = [path for path in written.values() if path.suffix == ".png"]
    assert len(pictures) == 2
    assert all(np.std(imread(path)) > 0.1 for path in pictures)


def test_with_no_opengl_the_run_succeeds_with_sections_and_a_hint(cli, write_case, tmp_path, monkeypatch):
    # The child process dies as VTK does when it finds no OpenGL.
    (tmp_path / "pyvista.py").write_text("import os; os._exit(134)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    done = cli("run", write_case(BLOCK))
    assert (done.exit_code, "OpenGL" in done.stderr) == (0, True)
    assert [path.name for path in (tmp_path / "out/case").glob("*.png")] == ["sections-room.png"]


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_earlier_results_whole(cli, write_case, tmp_path, monkeypatch, failure):
    def contents():
        return {path.name: path.read_bytes() for path in (tmp_path / "out/case").iterdir()}

    def fail(*_):
        raise failure

    cli("run", write_case(BLOCK), "--no-pictures")
    before = contents()
    monkeypatch.setattr(files, "_write_fields", fail)
    assert cli("run", write_case(BLOCK.replace("h = 20", "h = 30"))).exit_code in (2, 130)
    assert contents() == before


def test_a_new_run_removes_its_own_stale_files_and_no_others(cli, write_case, tmp_path):
    cli("run", write_case(BLOCK + "[variants.old]"), "--no-pictures", "--out", ".")
    (tmp_path / "notes.txt").write_text("mine")
    cli("run", write_case(BLOCK), "--no-pictures", "--out", ".")
    assert [path.name for path in tmp_path.glob("*.vtu")] == ["field-baseline-room.vtu"]
    assert (tmp_path / "notes.txt").exists()


def test_init_lists_copies_and_never_overwrites(cli, tmp_path):
    assert "xfp" in cli("init").stdout
    assert cli("init", "xfp").exit_code == 0
    assert (tmp_path / "xfp.toml").read_bytes() == (ROOT / "cases/xfp.toml").read_bytes()
    assert "3.045" in cli("check", "xfp.toml").stdout
    (tmp_path / "xfp.toml").write_text("mine")
    assert cli("init", "xfp").exit_code == 2
    assert (tmp_path / "xfp.toml").read_text() == "mine"
    assert "Did you mean 'xfp'" in cli("init", "xpf").stderr


def test_help_imports_nothing_heavy():
    code = "import sys, optolife.cli.app; print({'numpy', 'pydantic', 'pint'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        (["check", "cases/xfp.toml"], {"scipy.sparse", "scipy.special", "numba"}),
        # Its roots are found by scipy.optimize, which brings scipy.sparse with it.
        (["life", "cases/vcsel_automotive.toml", "--json"], {"scipy.stats", "numba", "matplotlib"}),
    ],
)
def test_a_quick_command_loads_no_heavy_library(words, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "optolife", *words]
    lines = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "typer" in loaded
    assert not [name for name in loaded if name.startswith(tuple(f"{each}." for each in unwanted))]
