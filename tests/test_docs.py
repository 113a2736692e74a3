"""The examples in the README and the docs run."""

import json
import re
import shlex
import tomllib

import jsonschema
import pytest
from helpers import BLOCK, CASES, ROOT

import optolife
from optolife.geometries import MATERIALS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda page: page.name)


@pages_with("toml")
def test_case_examples_load(page, write_case):
    """A block with no `format` continues the one before it."""
    for text in re.split(r"(?m)^(?=format = )", "".join(blocks(page, "toml")))[1:]:
        assert not any(design.warnings for design in optolife.load_case(write_case(text)).designs)


@pytest.mark.slow
@pages_with("python")
def test_python_examples_run(page, cli):
    cli("init", "xfp")
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)


@pytest.mark.slow
@pages_with("sh")
def test_command_examples_run(page, cli):
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("optolife "):
            assert cli(*shlex.split(line, comments=True)[1:]).exit_code == 0, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_material_table_matches_the_library():
    page = (ROOT / "docs/case-format.md").read_text(encoding="utf-8")
    for name, material in MATERIALS.items():
        row = re.search(rf"^\| `{name}` \| ([\d.]+)[^|]*\| ([^|]+) \|", page, re.MULTILINE)
        assert (float(row[1]), row[2]) == (material.conductivity[0], str(material.emissivity or "transparent"))


SCHEMA = ROOT / "docs/case.schema.json"


def test_the_published_schema_is_current(cli):
    assert json.loads(cli("schema").stdout) == json.loads(SCHEMA.read_text(encoding="utf-8"))


def test_the_schema_takes_every_known_case_and_catches_slips():
    validator = jsonschema.Draft7Validator(json.loads(SCHEMA.read_text(encoding="utf-8")))
    validator.check_schema(validator.schema)
    texts = [path.read_text(encoding="utf-8") for folder in (ROOT / "cases", CASES) for path in folder.glob("*.toml")]
    for text in texts + [block for page in PAGES for block in blocks(page, "toml")]:
        validator.validate({"format": 1} | tomllib.loads(text))
    for slip in (BLOCK.replace("power", "pwoer"), BLOCK.replace('"300 K"', "300"), BLOCK + "[variants.v.solid]"):
        assert not validator.is_valid(tomllib.loads(slip))
