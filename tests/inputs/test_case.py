import pytest
from helpers import BLOCK, PART

import optolife

SECOND = '[solids.{name}]\nat = {at}\nsize = {size}\nmaterial = "copper"\n'
ISLAND = SECOND.format(name="island", at=[20, 0, 0], size=[1, 1, 1])
COOLED_BLOCK = BLOCK.replace("h = 20", 'h = 20\nsolids = ["block"]')


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BLOCK.replace('"300 K"', "70"), ["environments.room.ambient", "unit"]),
        (BLOCK.replace("power", "pwoer"), ["solids.block.pwoer", "Did you mean 'power'"]),
        (BLOCK.replace("[solids.", "[solid."), ["Did you mean 'solids'"]),
        (BLOCK.replace("copper", "coper"), ["solids.block.material", "'copper'"]),
        (BLOCK.replace("[10, 10, 10]", "[10, 10]"), ["solids.block.size", "3 values"]),
        (BLOCK.replace("[10, 10, 10]", "[10, 0, 10]"), ["size (item 2)", "above 0"]),
        (BLOCK.replace("power = 1", "power = nan"), ["power", "finite"]),
        (BLOCK.replace("power = 1", "power = -1"), ["power", "at least 0"]),
        (BLOCK.replace("power = 1", "power = 1 W"), ["line 8", "quotes"]),
        (BLOCK.replace("format = 1", "format = 2"), ["format", "upgrade"]),
        (BLOCK.replace("format = 1", ""), ["format = 1"]),
        (BLOCK.replace("h = 20", 'h = 20\ntemperature = "300 K"'), ["boundaries.outside", "fixed temperature"]),
        (BLOCK.replace("h = 20", 'h = 20\nfaces = ["top"]'), ["'top'", "z+"]),
        (BLOCK.replace("h = 20", 'h = 20\nsolids = ["blok"]'), ["outside", "Did you mean 'block'"]),
        (BLOCK.replace("h = 20", "h = 20\nwithin = { at = [2, 2, 2], size = [1, 1, 1] }"), ["outside", "picks no"]),
        (BLOCK.replace("h = 20", "flux = -5"), ["'block'", "no path out"]),
        (BLOCK.replace('ambient = "300 K"', ""), ["boundaries.outside", "ambient"]),
        (COOLED_BLOCK + ISLAND + "power = 0.1", ["'island'", "no path out"]),
        (COOLED_BLOCK + SECOND.format(name="edge", at=[10, 10, 0], size=[1, 1, 1]) + "power = 1", ["'edge'"]),
        (BLOCK + SECOND.format(name="lid", at=[-1, -1, -1], size=[12, 12, 12]), ["'block'", "covered by 'lid'"]),
        (BLOCK + "[probes.p]\nat = [11, 0, 0]", ["probe 'p'", "no solid"]),
        (BLOCK + PART.replace('"block"', '"blok"'), ["parts.block: solid", "Did you mean 'block'"]),
        (COOLED_BLOCK + ISLAND + PART.replace('"block"', '"island"'), ["'island' has no path"]),
        (BLOCK + PART + 'temperature = "300 K"', ["both"]),
        (BLOCK + PART + "quantity = 1.5", ["quantity", "whole"]),
        (BLOCK + "[variants.v.solids.blok]\npower = 2", ["variant 'v'", "solids.blok", "Did you mean 'block'"]),
        (BLOCK + "[variants.baseline.solids.block]\npower = 2", ["variants.baseline"]),
        (BLOCK + "[variants.v.materials.coper]\nconductivity = 1", ["materials.coper", "Did you mean 'copper'"]),
        (BLOCK.replace("h = 20", "h = 1e12"), ["boundaries.outside.h"]),
        ("format = 1", ["nothing to work out"]),
    ],
)
def test_bad_input_names_the_file_the_key_and_the_cause(cli, write_case, text, words):
    for command in ("check", "run"):
        done = cli(command, write_case(text))
        assert done.exit_code == 2
        for word in ["case.toml", *words]:
            assert word in done.stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (COOLED_BLOCK + ISLAND, "'island' has no path to a boundary"),
        (BLOCK.replace("h = 20", 'convection = "natural"'), "does not radiate"),
        (BLOCK + PART.replace('solid = "block"', "").replace("block", "chip"), "read ambient"),
        (BLOCK.replace("300 K", "25 K"), "Did you mean °C"),
        (BLOCK.replace("300 K", "300 °C"), "Did you mean K"),
        (BLOCK.replace("power = 1", 'limit = "85 K"'), "limit of 'block' is 85 K"),
        (BLOCK + SECOND.format(name="lid", at=[0, 0, 10.01], size=[10, 10, 10]), "10 µm apart"),
        (BLOCK + "[boundaries.later]\nh = 5", "'outside' has no effect"),
    ],
)
def test_doubtful_input_warns(write_case, text, words):
    with pytest.warns(optolife.OptolifeWarning, match=words):
        optolife.run(write_case(text), "draft")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_case_as_notepad_saves_it(write_case, encoding):
    path = write_case(BLOCK + PART)
    clean = optolife.load_case(path)
    path.write_bytes((BLOCK + PART).replace("\n", "\r\n").encode(encoding))
    assert optolife.load_case(path) == clean


def test_variants_merge_add_remove_and_change_kind(write_case):
    changes = """
    [variants.v]
    solids.block.power = 2
    solids.cap = { at = [0, 0, 10], size = [1, 1, 1], material = "aln" }
    boundaries.outside.temperature = "310 K"
    parts.block = false
    """
    baseline, variant = optolife.load_case(write_case(BLOCK + PART + changes)).designs
    assert [(solid.name, solid.power) for solid in variant.problem.solids] == [("block", 2), ("cap", 0)]
    assert (variant.problem.boundaries[0].h, variant.problem.boundaries[0].temperature) == (0, 310)
    assert (len(baseline.parts), len(variant.parts), baseline.problem.solids[0].power) == (1, 0, 1)


def test_false_removes_a_key_in_a_variant(write_case):
    _, variant = optolife.load_case(write_case(BLOCK + "[variants.off]\nsolids.block.power = false")).designs
    assert variant.problem.solids[0].power == 0


def test_a_material_can_start_from_a_built_in_one_or_a_table(write_case):
    def copper(keys):
        return (
            optolife.load_case(write_case(f"{BLOCK}[materials.copper]\n{keys}")).designs[0].problem.solids[0].material
        )

    based = copper('based_on = "silicon"\nemissivity = 0.2')
    assert (based.conductivity[0], based.law.exponent, based.emissivity) == (148, -1.3, 0.2)
    tabled = copper('conductivity_table = [["400 K", 50], ["300 K", 100]]')
    assert tabled.conductivity[2] * tabled.law.factor(325.0) == pytest.approx(87.5)
