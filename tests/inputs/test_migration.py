"""A stored case that has a retired key opens, and means what it would without it."""

import pytest
from helpers import BLOCK, PART

import optolife

DUCTED = """
format = 1
module.form = "qsfp28"
environments.room.ambient = "300 K"
[ducts.duct]
speed = 2
"""
NATURAL = BLOCK.replace("h = 20", 'convection = "natural"\nemissivity = 0.9\nKEY')
CYCLED = f"""{BLOCK}{PART}
[mission]
hours = 1e4
bins = [{{ ambient = "40 °C", share = 1 }}]
[mission.cycles.daily]
power = true
per_day = 1
KEY
"""


@pytest.mark.parametrize("value", ["true", "false"])
@pytest.mark.parametrize(
    ("text", "key"),
    [
        (NATURAL, "boundaries.outside.hot_spots"),
        (DUCTED + "KEY", "ducts.duct.transition"),
        (DUCTED + "[variants.other.ducts.duct]\nKEY", "variants.other.ducts.duct.transition"),
        (CYCLED, "mission.cycles.daily.settles"),
    ],
)
def test_a_retired_key_is_dropped_and_named(write_case, text, key, value):
    stored = text.replace("KEY", f"{key.rpartition('.')[2]} = {value}")
    path = write_case(stored)
    old, new = optolife.load_case(path), optolife.load_case(write_case(text.replace("KEY", ""), "new.toml"))
    assert old.tables == new.tables
    assert [own.partition(" ")[0] for own in {*old.designs[0].warnings} - {*new.designs[0].warnings}] == [key]
    assert path.read_text(encoding="utf-8") == stored
