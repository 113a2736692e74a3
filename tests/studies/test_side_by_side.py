"""Two designs solved at once give what they give in turn."""

import threading

import pytest
from helpers import ROOT

import optolife
from optolife.studies import side_by_side as pairing


@pytest.fixture
def room(monkeypatch):
    return lambda enough: monkeypatch.setattr(pairing, "_has_room_for_two", lambda _: enough)


@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_a_run_is_the_same_and_reports_only_from_its_callers_thread(room):
    found, said = [], []
    for enough in (True, False):
        room(enough)
        said.append([])
        done = optolife.run(
            ROOT / "cases/eml_cooled.toml",
            "draft",
            progress=lambda _, __, doing: said[-1].append((threading.get_ident(), doing)),
        )
        found.append(optolife.as_dict(done)["results"])
    assert found[0] == found[1]
    assert said[0] == said[1]


def test_jobs_overlap_keep_their_order_and_pass_on_an_error(room):
    room(True)
    both = threading.Barrier(2, timeout=30)

    def work(job, _):
        if job in (0, 3):
            both.wait()
        return 1 / (job - 3)

    found = pairing.side_by_side(work, range(4), print, "draft", may_pair=True)
    assert [next(found) for _ in range(3)] == [-1 / 3, -1 / 2, -1]
    with pytest.raises(ZeroDivisionError):
        next(found)


def test_a_memory_limit_keeps_them_apart():
    with optolife.thermal.memory_limit(2e9):
        threads = pairing.side_by_side(lambda *_: threading.get_ident(), range(9), print, "normal", may_pair=True)
        assert set(threads) == {threading.get_ident()}
