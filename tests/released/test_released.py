"""What a release's manual showed still works, and the files that it stored still open.

Each folder here is one release; `release_record.py` says how to add another. A failure means that a user's script or
file would break. A name leaves the record only with its upgrade step in CHANGELOG.md.
"""

import json
import shutil
import warnings
from pathlib import Path

import pytest
import release_record as now

import optolife
from optolife.studies.sweep import checkpoint

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/commands.toml"))
COMMANDS = [
    pytest.param(release, line, id=f"{release.name} {line}", marks=[pytest.mark.slow] * (group == "slow"))
    for release in RELEASES
    for group, lines in now.commands(release).items()
    for line in lines
]
#: These cases state no joints, which the first release took as perfect. They are compared on that basis.
TAKEN_AS_PERFECT = ("cases/xfp.toml", "cases/full_module.toml")
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def recorded(release, name):
    return json.loads((release / "record" / f"{name}.json").read_text(encoding="utf-8"))


def lost(before, after):
    return [f"{place}: {word}" for place, words in before.items() for word in words if word not in after.get(place, ())]


def broken_calls(before, after):
    """How a call that suited the first list of arguments could fail with the second."""
    (old_places, _, _), (new_places, _, _) = (each.replace("=", "").partition("*") for each in (before, after))
    old, new = set(before.split()) - {"*"}, set(after.split()) - {"*"}
    breaks = ["an argument moved"] * (new_places.split()[: len(old_places.split())] != old_places.split())
    breaks += [f"{word} is gone" for word in sorted(old) if not {word, f"{word}="} & new]
    return breaks + [f"{word} is now required" for word in sorted(new - old) if not word.endswith("=")]


def is_near(mean, was, ambient):
    """Loose, as a better solver may move a temperature. It catches a case that has come to mean something else."""
    return abs(mean - was) <= 0.5 + 0.05 * abs(was - (ambient or was))


def state_perfect_joints(path):
    case = optolife.load_case(path)
    keys = ["module.sink", *(f"variants.pads.pads.{name}" for name in case.tables["pads"]["pads"])]
    perfect = case.with_values({f"{key}.contact_resistance": "0 K·cm²/W" for key in keys})
    Path(path).write_text(perfect.text, encoding="utf-8")


@pytest.fixture
def files(release, tmp_path, monkeypatch):
    """The release's folder, as the user's working one."""
    monkeypatch.chdir(shutil.copytree(release, tmp_path / "user"))


@pytest.mark.parametrize(
    ("after", "breaks"),
    [
        ("a b= * c=", False),
        ("a= b= d= * c= e=", False),
        ("a b= c=", False),
        ("b= a * c=", True),
        ("a * b= c=", True),
        ("a b * c=", True),
        ("a b=", True),
        ("a b= * c= d", True),
    ],
)
def test_the_comparison_tells_additions_from_breaks(after, breaks):
    assert bool(broken_calls("a b= * c=", after)) == breaks


@every_release
def test_public_names_take_the_same_arguments(release):
    before, after = recorded(release, "names"), now.public_names()
    assert sorted(before.keys() - after.keys()) == []
    assert {name: found for name in before if (found := broken_calls(before[name], after[name]))} == {}


@every_release
def test_commands_take_the_same_flags(release):
    assert lost(recorded(release, "flags"), now.flags()) == []


@every_release
def test_cases_take_the_same_keys(release):
    assert lost(recorded(release, "keys"), now.case_keys()) == []


@every_release
def test_stored_cases_load(release):
    for path in (release / "cases").glob("*.toml"):
        assert optolife.load_case(path).designs


@pytest.mark.parametrize(("release", "line"), COMMANDS)
def test_commands_give_the_same_json(release, line, files):
    for path in {*line.split()} & {*TAKEN_AS_PERFECT}:
        state_perfect_joints(path)
    before, document = recorded(release, "answers")[line], json.loads(now.invoke(f"{line} --json"))
    assert lost(before["keys"], {path: now.at_path(document, path) for path in before["keys"]}) == []
    assert now.figures(line, document) == pytest.approx(before["figures"], rel=0.02)
    for name, (was, ambient) in before["temperatures"].items():
        assert is_near(now.temperatures(document)[name][0], was, ambient), name


@every_release
def test_a_new_run_replaces_stored_results_and_keeps_their_columns(release, files):
    folder = Path("stored/run")
    headers = {
        path.name: path.read_text(encoding="utf-8-sig").splitlines()[0].split(",") for path in folder.glob("*.csv")
    }
    (folder / "notes.txt").write_text("the user's own", encoding="utf-8")
    case = Path("cases/small.toml")
    case.write_text(case.read_text(encoding="utf-8").replace("rack", "lab"), encoding="utf-8")

    now.invoke("run cases/small.toml --accuracy draft --no-pictures --out stored/run")

    assert [path.name for path in folder.glob("*.vtu")] == ["field-baseline-lab.vtu"]
    assert (folder / "notes.txt").exists()
    written = {name: (folder / name).read_text(encoding="utf-8-sig").splitlines()[0].split(",") for name in headers}
    assert lost(headers, written) == []


@every_release
def test_a_stored_field_opens(release):
    from optolife.outputs.scene.viewer_models import open_model

    model = open_model(release / "stored/run/field-baseline-rack.vtu", None, kelvin=True)
    result = json.loads((release / "stored/run/results.json").read_text(encoding="utf-8"))["results"][0]
    assert model.names == list(result["solids"])
    assert is_near(model.grid.point_data["shown"].max(), result["solids"]["chip"]["max_K"], result["ambient_K"])


@every_release
def test_a_stored_sweep_resumes(release, files, monkeypatch):
    """Progress is for one version only, so this takes the release's number."""
    (stored,) = Path("stored").glob("sweep-progress-*.jsonl")
    version = json.loads(stored.read_text(encoding="utf-8").splitlines()[0])["optolife"]
    monkeypatch.setattr(checkpoint, "__version__", version)
    done = optolife.sweep("cases/small.toml", **now.SWEEP, resume_in="stored")
    assert done.resumed == 2
    assert not done["baseline", "rack"].failed.any()


@every_release
def test_a_stored_sweep_is_named_and_kept_by_another_version(release, files, monkeypatch):
    (stored,) = Path("stored").glob("sweep-progress-*.jsonl")
    monkeypatch.setattr(checkpoint, "__version__", "another")
    with pytest.warns(optolife.OptolifeWarning, match=stored.name):
        assert not optolife.sweep("cases/small.toml", **now.SWEEP, resume_in="stored").resumed
    assert stored.exists()


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES[:1], ids=lambda release: release.name)
def test_what_the_first_manual_showed_of_python_works(release, files):
    from optolife.geometries import MATERIALS, Box, Solid
    from optolife.reliability import fit_life
    from optolife.thermal import Boundary, Problem, Solver

    warnings.simplefilter("ignore", optolife.OptolifeWarning)
    results = optolife.run("cases/small.toml", accuracy="draft")
    one = results["baseline", "rack"]
    shown = [one.thermal.solids["chip"].mean.value, one.margins["chip"].value, one.parts["chip"].fit.value]
    shown += [one.mtbf.value, one.mtbf.error, results.mtbf_ratio(one)]
    optolife.save(results, "out/small", pictures=False)
    assert optolife.as_dict(results)["results"]
    assert results._repr_html_()

    advice = optolife.advise("cases/small.toml", {"pads": 1}, accuracy="draft")
    shown += [advice.sensitivities.power["chip"], len(advice.proposals[0].pads), advice.proposals[0].mtbf_ratio]

    vary = {"solids.chip.power": "normal(10 %)", "ambient": "normal(3 K)"}
    chosen = {"variants": ["baseline"], "environments": ["rack"]}
    series = optolife.sweep("cases/small.toml", vary, samples=200, **chosen, accuracy="draft")["baseline", "rack"]
    assert 0 <= series.spreads[0].chance_of_any.value <= 1
    assert min(*shown, series.columns["mtbf_h"].min()) > 0

    block = Solid("block", Box(at=(0, 0, 0), size=(0.01, 0.01, 0.01)), MATERIALS["copper"], power=1)
    solver = Solver(Problem(solids=(block,), boundaries=(Boundary("air", h=20),)))
    assert round(solver.solve(ambient=300).solids["block"].mean.value) == 383

    fitted = optolife.fit("tables/life_test.csv", reading=optolife.TableOptions(columns={}, units={}))
    assert fit_life(fitted.data).log_likelihood == pytest.approx(fitted.model.log_likelihood)
