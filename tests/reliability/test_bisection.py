import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optolife.reliability.bisection import least, narrowed

places = st.floats(0.01, 0.99)


@given(places, st.sampled_from([0, 0.01, 200]), st.sampled_from([1, -1]))
def test_a_bracket_closes_on_a_root_or_a_jump(edge, jump, way):
    asked = []

    def function(x):
        asked.append(x)
        return math.expm1(3 * way * (x - edge)) + jump * (way * (x - edge) > 0)

    passing, failing = narrowed(function, (0, function(0)), (1, function(1)), 1e-9)
    assert len(asked) <= (70 if jump else 14)
    assert function(passing) <= 0 < function(failing)
    assert (passing, failing) == pytest.approx((edge, edge), abs=1e-9)


@given(places)
def test_the_least_value_is_found_within_the_tolerance(lowest):
    assert least(lambda x: abs(x - lowest) + 2, 0, 1, 1e-4) == pytest.approx((lowest, 2), abs=1e-4)
