"""Published benchmarks and closed forms, through case files."""

import pytest
import summary
from helpers import CASES
from known_answers import PROBLEMS, orders, spreader_series, steady

import optolife


def assert_within_estimate(estimate, exact, rise):
    assert abs(estimate.value - exact) <= estimate.error <= 0.01 * rise


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_reference_lies_within_the_error_estimate(problem):
    reference, ours, allowance = PROBLEMS[problem]
    found = ours()
    assert abs(found.value - reference) <= found.error + allowance
    assert found.error <= 0.01 * (
        reference
        if problem.endswith("W")
        else max(abs(reference - 300), abs(reference - 273.15) * ("NAFEMS" in problem))
    )


def test_both_schemes_are_of_second_order():
    assert [order for _, order in orders().values()] == pytest.approx([2, 2], abs=0.03)


def test_the_validation_page_is_current():
    fresh, listed = summary.beside_the_page(*summary.boxes())
    assert listed == pytest.approx(fresh, abs=0.015), "Run `python benchmarks/accuracy/summary.py boxes`."


@pytest.mark.parametrize("accuracy", ["draft", "fine"])
def test_the_spreader_at_the_other_accuracies(accuracy):
    source = optolife.run(CASES / "spreader.toml", accuracy).results[0].thermal.solids["source"]
    for found, exact in zip((source.mean, source.peak), spreader_series(), strict=True):
        assert abs(found.value - exact) <= found.error <= 0.01 * (exact - 300)


def test_blocks_that_meet_along_an_edge_exchange_nothing():
    assert steady("edge_touch").solids["cold"].mean.value == pytest.approx(300, abs=1e-5)


def test_the_module_s_other_parts():
    # From a separate implementation of both schemes on 2.3 million cells.
    for name, exact in {"cdr1": 383.1, "cdr2": 407.2, "op6": 414.3, "tosa": 361.95, "shell": 325.66}.items():
        assert_within_estimate(steady("module").solids[name].mean, exact, exact - 313)
