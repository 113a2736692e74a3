import math

import pytest
from helpers import BLOCK, CASES, PART
from hypothesis import given
from hypothesis import strategies as st

import optolife
from optolife.reliability import arrhenius

temperatures = st.floats(200, 500)


def test_a_vendors_published_derating():
    # Avago AV02-3440EN: 105.0 FIT at 40 °C is 535.3 FIT at 85 °C.
    assert 105.0 * arrhenius(0.35, 358.15, 313.15) == pytest.approx(535.3, rel=1e-3)


@given(st.floats(0, 1.5), temperatures, temperatures, temperatures)
def test_accelerations_chain(energy, first, second, third):
    chained = arrhenius(energy, third, second) * arrhenius(energy, second, first)
    assert chained == pytest.approx(arrhenius(energy, third, first))


def test_the_twelve_xfp_parts_at_their_published_temperatures():
    run = optolife.run(CASES / "xfp_published.toml")
    assert run["baseline", "default"].mtbf.value == pytest.approx(104_289, rel=1e-4)
    assert run.mtbf_ratio(run["pads", "default"]) == pytest.approx(4_411_328 / 104_289, rel=1e-4)


def test_every_factor_counts():
    def pi_t(energy, celsius, reference):
        return math.exp(energy * 11604.518 * (1 / (reference + 273.15) - 1 / (celsius + 273.15)))

    result = optolife.run(CASES / "factors.toml").results[0]
    assert result.fit.value == pytest.approx(2 * (3 * 12 * 3 * 1.2 * pi_t(0.45, 65, 40) + 32 * pi_t(0.7, 25, 55)))
    assert sum(result.share(part.fit.value) for part in result.parts.values()) == pytest.approx(1)


def test_grid_error_reaches_fit_and_mtbf(write_case):
    result = optolife.run(write_case(BLOCK.replace("copper", "alumina") + PART), "draft").results[0]
    mean = result.thermal.solids["block"].mean
    share = 0.7 * 11604.518 * mean.error / mean.value**2
    assert share > 0
    assert result.fit.error / result.fit.value == pytest.approx(share, rel=0.01)
    assert result.mtbf.error / result.mtbf.value == pytest.approx(share, rel=0.01)
