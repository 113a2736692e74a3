"""Changing a case's values from Python."""

import numpy as np
import pytest
from helpers import BLOCK, PART, ROOT

import optolife
from optolife.inputs.case.variants import merged

VARIANTS = """
[variants.hot.solids.block]  # a remark
power = 3

[variants."2.5 m/s".boundaries.outside]
h = 50
"""


@pytest.fixture
def case(write_case):
    return optolife.load_case(write_case(BLOCK + PART + VARIANTS))


def powers(case):
    return [design.problem.solids[0].power for design in case.designs]


def test_a_changed_case_gives_the_changed_answer(write_case):
    case = optolife.load_case(write_case(BLOCK))
    changed = case.with_values({"solids.block.power": "500 mW", "environments.room.ambient": "50 °C"})
    mean = optolife.run(changed, "draft")["baseline", "room"].thermal.solids["block"].mean
    assert mean.value == pytest.approx(323.15 + 0.5 / (20 * 6e-4), abs=0.1)


def test_the_original_and_its_file_stay_and_the_copy_can_be_saved(case, write_case):
    changed = case.with_values({"solids.block.power": 2})
    assert powers(case) == powers(optolife.load_case(case.path)) == [1, 3, 1]
    assert powers(changed) == powers(optolife.load_case(write_case(changed.text, "copy.toml"))) == [2, 3, 2]
    assert "# a remark" in changed.text


def test_a_variant_is_changed_by_its_own_key(case):
    changed = case.with_values({"variants.hot.solids.block.power": 4, 'variants."2.5 m/s".solids.block.power': 5})
    assert powers(changed) == [1, 4, 5]


def test_entries_are_added_removed_and_changed_in_kind(case):
    values = {"probes.top": {"at": (5, 5, 10)}, "parts.block": False, "boundaries.outside.temperature": "310 K"}
    design = case.with_values(values).designs[0]
    assert [probe.name for probe in design.problem.probes] == ["top"]
    assert not design.parts
    assert (design.problem.boundaries[0].temperature, design.problem.boundaries[0].h) == (310, 0)


def test_numpy_values_are_taken(case):
    changed = case.with_values({"solids.block.power": np.int64(2), "solids.block.size": np.array([1.0, 2, 3])})
    assert powers(changed)[0] == 2
    assert changed.designs[0].problem.solids[0].box.size == pytest.approx((1e-3, 2e-3, 3e-3))


def test_a_part_of_the_bom_is_changed_and_its_files_are_still_found():
    changed = optolife.load_case(ROOT / "cases/full_module.toml").with_values({"parts.C1.quantity": 7})
    assert next(part.rate.quantity for part in changed.designs[0].parts if part.name == "C1") == 7


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("boundaries.outsde.h", 5, "Did you mean 'outside'"),
        ("environments.rom.ambient", "50 °C", "Did you mean 'room'"),
        ("variants.hto.solids.block.power", 2, "Did you mean 'hot'"),
        ("variants.hot.boundaries.outsde.h", 2, "Did you mean 'outside'"),
        ("solids.block.pwoer", 2, "Did you mean 'power'"),
        ("solid.block.power", 2, "Did you mean 'solids'"),
        ("solids.block.power", -1, "at least 0"),
        ("solids.block.power", None, "no None"),
        ("solids.block.size.z", 2, "size"),
        ("environments.room.ambient", 50, "unit"),
        ("solids..power", 2, "not a dotted key"),
        ("# nothing", 2, "not a dotted key"),
        ("advice.bosses", False, "steers a study"),
    ],
)
def test_a_slip_is_refused_with_its_remedy(case, key, value, message):
    with pytest.raises(optolife.InputError, match=message):
        case.with_values({key: value})


@pytest.mark.parametrize("within", [(), ("variants", "v")])
@pytest.mark.parametrize("key", ["bom.bottom_x_negated", "pads.a.wrap", "transient.steady", "materials.a.transparent"])
@pytest.mark.parametrize("before", [False, True])
def test_false_sets_a_flag(within, key, before):
    *path, flag = key.split(".")
    assert merged({flag: True} if before else {}, {flag: False}, (*within, *path)) == {flag: False}


def test_false_removes_an_entry_that_is_named_like_a_flag():
    assert merged({"solids": {"wrap": {}}}, {"solids": {"wrap": False}}) == {"solids": {}}


def test_a_flag_that_is_switched_off_excludes_nothing():
    assert merged({"h": 5}, {"symmetry": False}, ("boundaries", "side")) == {"h": 5, "symmetry": False}
