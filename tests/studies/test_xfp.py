"""The shipped XFP case against Song et al. (2011)."""

import re

import numpy as np
import pytest
import summary
from helpers import ROOT
from xfp_validation import COLUMNS, PUBLISHED, differences, tables

import optolife

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def run():
    return optolife.run(ROOT / "cases/xfp.toml")


@pytest.mark.parametrize("column", COLUMNS)
def test_rms_difference_and_hottest_part(run, column):
    before = column[0] == "baseline"
    assert np.sqrt(np.mean(differences(run, column) ** 2)) <= (8 if before else 4)
    solids = run[column].thermal.solids
    assert max(solids, key=lambda name: solids[name].mean.value) == ("eml_driver" if before else "cdr2")
    assert run[column].thermal.heat_out["outside"].value == pytest.approx(3.045, abs=1e-4)
    assert set(run[column].parts) == set(PUBLISHED)


def test_the_report_can_be_mailed(run, tmp_path):
    optolife.save(run, tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 10e6


def test_the_validation_page_is_current(run):
    def numbers(line):
        return [float(text.replace(",", "")) for text in re.findall(r"\d[\d,]*\.?\d*", line)]

    page = (ROOT / "docs/validation.md").read_text(encoding="utf-8").splitlines()
    quoted = [line for line in tables(run).splitlines() if line.startswith(("| RMS", "| MTBF"))]
    assert len(quoted) == 4
    for line in quoted:
        start = line[: line.index("|", 1)]
        alike = [numbers(old) for old in page if old.startswith(start)]
        assert any(old == pytest.approx(numbers(line), rel=0.003, abs=0.11) for old in alike), line
    for line in summary.xfp(run):
        fresh, listed = summary.beside_the_page(line)
        assert listed == pytest.approx(fresh, abs=1), "Run `python benchmarks/accuracy/summary.py xfp`."
