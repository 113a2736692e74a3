"""From a designer's files to a report, by the commands alone."""

import json
import tomllib

import pytest
from design_files.step_writer import Part, box, write_step
from small_design import OUTLINE, board_text, bodies

pytestmark = pytest.mark.usefixtures("design_folder")
IMPORT = "import", "module.step", "board.kicad_pcb", "--powers", "budget.csv"
MATERIALS = "--material", "*=aluminium", "--material", "pad=gap_pad"


def imported(folder, name="module.toml"):
    return tomllib.loads((folder / name).read_text(encoding="utf-8"))


def test_json_alone_describes_the_files_and_writes_nothing(cli, design_folder):
    found = json.loads(cli(*IMPORT, "--json").stdout)
    assert found["board"] == {
        "copper_layers": 2,
        "thickness_mm": pytest.approx(1),
        "area_mm2": pytest.approx(197),
        "footprints": 5,
        "vias": 2,
        "copper_mm2": pytest.approx([2.4**2 + 12 * 0.18 + 4 * 0.3, 19 * 7.5], rel=0.02),
    }
    assert found["assembly"]["bodies"] == 6
    assert found["assembly"]["volume_mm3"] == pytest.approx(816 + 197 + 10.8 + 20 + 1.005, rel=1e-5)
    assert found["power_W"] == pytest.approx(0.3052)
    assert not list(design_folder.glob("*.toml"))


def test_a_script_can_tell_that_the_case_will_not_run_yet(cli, design_folder):
    lenient, strict = cli(*IMPORT, "--json"), cli(*IMPORT, "--strict")
    assert (lenient.exit_code, strict.exit_code, (design_folder / "module.toml").exists()) == (0, 1, True)
    [missing] = json.loads(lenient.stdout)["missing"]
    assert "shell, pad, fin" in missing
    whole = cli(*IMPORT, *MATERIALS, "--strict", "--json")
    assert (whole.exit_code, json.loads(whole.stdout)["missing"]) == (0, [])


def test_the_handbook_may_give_the_rates(cli, design_folder):
    (design_folder / "list.csv").write_text("Designator,Value,Footprint\nR1,10k,R_0402\n")
    (design_folder / "cases").mkdir()
    options = "--bom", "list.csv", "--rates", "mil-hdbk-217f", "--out", "cases/a.toml", "--strict"
    assert cli("import", "board.kicad_pcb", *options).exit_code == 0
    assert imported(design_folder, "cases/a.toml")["bom"] == {"file": "../list.csv", "rates": "MIL-HDBK-217F"}


def test_check_fails_until_every_body_has_a_material(cli, design_folder):
    assert "Give each of these a material" in cli(*IMPORT).stdout
    module = imported(design_folder)["assemblies"]["module"]
    assert (module["leave_out"], module["soft"]) == (["screw M1"], ["pad"])
    assert module["materials"] == {"shell": "", "pad": "", "fin": ""}
    refused = cli("check", "module.toml")
    assert (refused.exit_code, "no material: shell, pad, fin" in " ".join(refused.stderr.split())) == (2, True)
    case = design_folder / "module.toml"
    case.write_text(case.read_text(encoding="utf-8").replace('= ""', '= "copper"'), encoding="utf-8")
    checked = cli("check", "module.toml")
    assert (checked.exit_code, "4 µm was closed" in checked.stdout) == (0, True)
    assert cli(*IMPORT).exit_code == 2
    assert "copper" in imported(design_folder)["assemblies"]["module"]["materials"].values()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["module.step", "--form", "sfp+"], "one or the other"),
        (["board.kicad_pcb", "--material", "a=b"], "goes with a STEP file"),
        (["module.step", "--material", "aluminium"], "a pattern and a name"),
        (["board.kicad_pcb", "--bom", "budget.csv"], "go together"),
        (["board.kicad_pcb", "--powers", "lost.csv"], "lost.csv"),
        (["budget.csv"], "budget.csv"),
    ],
)
def test_options_that_make_no_sense_are_refused(cli, words, message):
    done = cli("import", *words)
    assert (done.exit_code, message in " ".join(done.stderr.split())) == (2, True), done.stderr


def test_a_board_goes_into_a_form_factor(cli):
    assert cli("import", "board.kicad_pcb", "--form", "sfp+", "--powers", "budget.csv").exit_code == 0
    assert cli("check", "board.toml").exit_code == 0


@pytest.mark.slow
def test_the_parts_own_models_give_heights_and_tell_which_way_round_a_plain_board_lies(cli, design_folder):
    plain = [*OUTLINE[:3], OUTLINE[-1]]
    (design_folder / "board.kicad_pcb").write_text(board_text(plain), encoding="utf-8")
    models = [Part("DFN", box((17, 5, 3), (4, 3, 0.75))), Part("R0402", box((5.5, 3.75, 3), (1, 0.5, 0.35)))]
    write_step(design_folder / "module.step", bodies(plain) + models)
    cli(*IMPORT, *MATERIALS)
    case = imported(design_folder)
    board = case["boards"]["board"]
    assert (board["top"], board["right"], board["parts"]) == (
        "z+",
        "x+",
        {"U2": {"height": 0.75}, "R1": {"height": 0.35}},
    )
    assert {"DFN", "R0402"} < set(case["assemblies"]["module"]["leave_out"])
    assert cli("check", "module.toml").exit_code == 0


@pytest.mark.slow
@pytest.mark.usefixtures("opengl")
def test_the_report_and_the_view_show_the_board(cli, design_folder):
    cli(*IMPORT, *MATERIALS, "--h", "50", "--ambient", "25 °C")
    assert cli("run", "module.toml", "--accuracy", "draft").exit_code == 0
    out = design_folder / "out/module"
    report = (out / "report.html").read_text(encoding="utf-8")
    assert all(words in report for words in ("Board and joints", "a gap of 4 µm was closed", "theta_jb"))
    assert list(out.glob("map-*.png"))
    assert cli("view", next(out.glob("field-*.vtu")), "--picture", "view.png").exit_code == 0
    assert (design_folder / "view.png").stat().st_size > 10_000
