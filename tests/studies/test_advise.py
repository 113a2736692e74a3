"""The pads that `advise` proposes, and what it writes."""

import json
import tomllib

import meshio
import pytest
from helpers import BLOCK, ODD_NAME, PART, ROOT, box
from improving import pad_volume

import optolife
from optolife.geometries.modules.pad_sites import PadSite
from optolife.geometries.modules.pads import Pad
from optolife.inputs.case.editing import rewritten, with_paths_moved
from optolife.studies.advise.pad_search import PadSearch, PadSet, Score

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")

# The fragile part gives nearly all the failures; the hot one is over its limit. Neither warms the other much.
TWO = """
# Two parts on plastic feet.
format = 1
boundaries.outside.h = 500
environments.room.ambient = "25 °C"

[solids]
shell = { at = [0, 0, 0], size = [20, 6, 6], material = "aluminium" }
cavity = { at = [1, 1, 1], size = [18, 4, 4], material = "air" }
foot1 = { at = [3, 1, 1], size = [4, 4, 1], material = "psf" }
foot2 = { at = [13, 1, 1], size = [4, 4, 1], material = "psf" }
fragile = { at = [3, 1.5, 2], size = [4, 3, 1], material = "copper", power = 0.3 }
hot = { at = [13, 1.5, 2], size = [4, 3, 1], material = "copper", power = 0.4, limit = "60 °C" }

[parts]
fragile = { solid = "fragile", fit = 100, reference_temperature = "40 °C", activation_energy = 0.7 }
hot = { solid = "hot", fit = 1, reference_temperature = "40 °C", activation_energy = 0.3 }
"""


def advised(write_case, text=TWO, **rules):
    return optolife.advise(write_case(text), rules, accuracy="draft")


def padded(proposal):
    return sorted(keys["from"] for keys in proposal.pads.values())


#: As the paper's pads are joined.
PERFECT = {"contact_resistance": "0 K·cm²/W"}


def test_limits_rank_before_mtbf(write_case):
    first, second = advised(write_case, pads=1).proposals
    assert (padded(first), first.brought_under, first.still_over) == (["hot"], ["hot"], [])
    assert (padded(second), second.still_over) == (["fragile"], ["hot"])
    assert second.mtbf_ratio > 3 * first.mtbf_ratio


def test_the_new_case_runs_to_the_confirmed_figures(cli, write_case, tmp_path):
    case = write_case(TWO + "\n# A fan.\n[variants.fan]\nboundaries.outside.h = 900\n")
    before = case.read_bytes()
    done = cli("advise", case, "--accuracy", "draft", "--variant", "fan", "--out", "o", "--strict", "--no-pictures")
    assert done.exit_code == 0, done.output
    assert case.read_bytes() == before
    text = (tmp_path / "o/advised.toml").read_text(encoding="utf-8")
    assert "# Two parts on plastic feet." in text
    assert tomllib.loads(text)["boundaries"]["outside"]["h"] == 900
    document = json.loads((tmp_path / "o/advice.json").read_text(encoding="utf-8"))
    assert sorted(pad["keys"]["from"] for pad in document["proposals"][0]["pads"].values()) == ["fragile", "hot"]
    again = optolife.run(tmp_path / "o/advised.toml", "draft")
    for proposal in document["proposals"]:
        assert again[proposal["variant"], "room"].mtbf.value == pytest.approx(proposal["mtbf_h"], rel=1e-9)
    mesh = meshio.read(tmp_path / "o/advice-map.vtu")
    best = mesh.points[mesh.cells[0].data[mesh.cell_data["fit_saved_per_mm3_per_W_per_mK"][0].argmax()]].mean(axis=0)
    assert 2 < best[0] < 8


def test_rules_are_kept(write_case):
    zone = {"at": [3, 0, 3], "size": [2, 6, 2]}
    advice = advised(write_case, avoid=["hot"], keep_out=[zone], volume=5, thickness=0.8, material="fr4", wrap=False)
    assert advice.proposals
    for proposal in advice.proposals:
        solids = proposal.results[0].design.problem.solids
        added = [solid for solid in solids if solid.fills_gaps]
        assert not any(solid.box.overlaps(box(**zone)) for solid in added)
        assert pad_volume(proposal.results[0].design) == pytest.approx(proposal.volume * 1e9)
        assert proposal.volume <= 5e-9
        for keys in proposal.pads.values():
            assert (keys["from"], keys["thickness"], keys["material"]) == ("fragile", 0.8, "fr4")


@pytest.mark.slow
def test_a_proposal_with_no_solution_leaves_the_others(cli, write_case, tmp_path, fail_for):
    fail_for(lambda design, _: design.name == "candidate_1")
    done = cli("advise", write_case(TWO), "--pads", "1", "--accuracy", "draft", "--no-pictures", "--out", "o")
    document = json.loads((tmp_path / "o/advice.json").read_text(encoding="utf-8"))
    assert (done.exit_code, "candidate_1/room has NO SOLUTION: with pads on hot" in done.stdout) == (3, True)
    assert [list(each["pads"]) for each in document["proposals"]] == [["fragile_pad"]]
    assert [each["variant"] for each in document["unsolved"]] == ["candidate_1"]
    assert "No winner is named: candidate_1" in (tmp_path / "o/report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_pad_that_ends_a_runaway_ranks_first(write_case, fail_for):
    fail_for(lambda design, ambient: ambient == 400 and "fragile_pad" not in [s.name for s in design.problem.solids])
    case = write_case(TWO.replace("environments.room", 'environments.oven.ambient = "400 K"\nenvironments.room'))
    with pytest.raises(optolife.ConvergenceError) as caught:
        optolife.advise(case, {"pads": 1}, accuracy="draft")
    advice = caught.value.results
    assert (advice.environment, [padded(each) for each in advice.proposals]) == ("room", [["fragile"], ["hot"]])
    assert [each.label for each in advice.unsolved] == ["baseline/oven", "advice_2/oven"]
    assert advice.proposals[1].brought_under == []
    with pytest.raises(optolife.ConvergenceError, match="the design as given/oven") as caught:
        optolife.advise(case, environment="oven", accuracy="draft")
    assert caught.value.results is None


def test_when_nothing_fits_it_says_so(cli, write_case):
    done = cli("advise", write_case(TWO), "--thickness", "3 mm", "--accuracy", "draft", "--strict", "--json")
    assert (done.exit_code, json.loads(done.stdout)["proposals"]) == (1, [])
    assert "No pad was found" in done.stderr


def test_a_name_stays_text_in_the_new_case_and_the_report(write_case, tmp_path):
    odd = json.dumps(ODD_NAME + "<script>")
    text = TWO.replace("\nhot = { at", f"\n{odd} = {{ at").replace('solid = "hot"', f"solid = {odd}")
    optolife.save(advised(write_case, text, pads=1), tmp_path / "o")
    assert len(optolife.load_case(tmp_path / "o/advised.toml").designs) == 3
    assert "[2J<script>" not in (tmp_path / "o/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        (BLOCK, [], "no failure rate follows the solved temperatures"),
        (BLOCK + PART, ["--material", "gap_pda"], "Did you mean 'gap_pad'"),
        (BLOCK + PART, ["--avoid", "blok"], "advice.avoid: there is no solid 'blok'"),
        (BLOCK + PART, ["--pads", "0"], "advice.pads: must be at least 1"),
        (BLOCK + PART, ["--environment", "rom"], "Did you mean 'room'"),
        (BLOCK + PART, ["--keep-out", "1,2,3"], "six lengths"),
        (BLOCK + PART + "[advice]\npad = 2", [], "advice.pad: unknown key. Did you mean 'pads'"),
    ],
)
def test_bad_input_is_named(cli, write_case, text, words, message):
    done = cli("advise", write_case(text), *words)
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr


def test_a_moved_case_still_finds_its_files(tmp_path):
    text = with_paths_moved((ROOT / "cases/full_module.toml").read_text(encoding="utf-8"), ROOT / "cases", tmp_path)
    (tmp_path / "moved.toml").write_text(text, encoding="utf-8")
    assert len(optolife.load_case(tmp_path / "moved.toml").designs[0].parts) == 151
    assert "# the board's corner" in text


@pytest.mark.parametrize("path", sorted((ROOT / "cases").glob("*.toml")), ids=lambda path: path.stem)
def test_any_variant_can_become_the_case(path):
    case = optolife.load_case(path)
    for tables in case.tables.values():
        assert tomllib.loads(rewritten(case.text, {"format": 1} | tables)) == {"format": 1} | tables


@pytest.mark.slow
def test_the_xfp_advice_beats_the_paper_with_no_more_pad(write_case):
    text = (ROOT / "cases/xfp.toml").read_text(encoding="utf-8")
    paper = optolife.run(ROOT / "cases/xfp.toml", "draft")
    best = optolife.advise(write_case(text.partition("[variants")[0]), PERFECT, accuracy="draft").proposals[0]
    assert len(best.pads) == 2
    assert pad_volume(best.results[0].design) <= pad_volume(paper.case.design("pads"))
    for result in best.results:
        assert not result.missed
        assert result.mtbf.value > 1.1 * paper["pads", result.environment.name].mtbf.value


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_no_pad_covers_a_bare_laser():
    advice = optolife.advise(ROOT / "cases/vcsel_four_lane.toml", accuracy="draft")
    lasers = [solid for solid in advice.baseline.design.problem.solids if solid.name.startswith("lane")]
    pads = [s for result in advice.run.results for s in result.design.problem.solids if s.fills_gaps]
    assert lasers
    assert pads
    assert not any(pad.box.overlaps(laser.box) for pad in pads for laser in lasers)


def test_a_proposal_carries_its_contacts_which_add_to_the_pad_s_resistance(write_case):
    best = advised(write_case, pads=1, contact_resistance="2 K·cm²/W").proposals[0]
    (pad,) = (own for own in best.results[0].design.problem.solids if own.name == "hot_pad")
    assert best.pads["hot_pad"]["contact_resistance"] == "2 K·cm²/W"
    assert (2 * pad.contact.resistance, pad.contact.assumed) == (pytest.approx(2e-4), False)


def test_the_search_leaves_a_set_that_only_greed_chose():
    """Pad a is the best alone, and then b; but b and c are better together, and c and d better still."""
    gains = {"a": 5, "b": 4, "c": 3, "d": 2, "ab": 6, "ac": 5.5, "ad": 5.2, "bc": 7, "bd": 4.5, "cd": 8}
    sites = {name: PadSite(Pad(name, name), (), 0.0) for name in "abcd"}

    class Tabled(PadSearch):
        def _grown(self, chosen, room):
            sets = [(*chosen, own) for own in sites.values() if own not in chosen]
            scores = [-gains["".join(sorted(site.pad.name for site in own))] for own in sets]
            self.tried += (plans := [PadSet(own, Score(0, at, at)) for own, at in zip(sets, scores, strict=True)])
            return plans

    best = Tabled(None, "", "", None, print).best_plans(2, float("inf"))[0]
    assert sorted(site.pad.name for site in best.sites) == ["c", "d"]
