"""The manual's examples run, its links lead somewhere, and what it takes from the code is current."""

import importlib
import inspect
import json
import re
import tomllib
from pathlib import Path

import jsonschema
import pytest
import references
from examples import DOCS, PAGES, blocks, has_example, pictures, run_example
from helpers import BLOCK, CASES, ROOT

import optolife
from optolife.geometries import MATERIALS
from optolife.inputs.case.schema.descriptions import key_descriptions
from optolife.inputs.case.schema.fields import Table

PUBLIC = ("optolife", "optolife.geometries", "optolife.thermal", "optolife.reliability")


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.relative_to(ROOT).as_posix())


def read(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", read(page))


def toml_blocks(page):
    return [block for block in blocks(page) if block.language == "toml"]


def whole_cases(page):
    """Blocks with one title make one file. One with neither a title nor `format` is only an excerpt."""
    files = {}
    for place, block in enumerate(toml_blocks(page)):
        files[block.file or place] = files.get(block.file or place, "") + block.text
    return [text for text in files.values() if text.startswith("format = ")]


@each([page for page in PAGES if whole_cases(page)])
def test_case_examples_load(page, write_case):
    for text in whole_cases(page):
        assert not any(design.warnings for design in optolife.load_case(write_case(text)).designs)


@pytest.mark.slow
@each([page for page in PAGES if has_example(page)])
def test_examples_run_and_give_their_pictures(page, tmp_path, monkeypatch, request):
    if "optolife view" in read(page) or any("cutaway" in source for source in pictures(page).values()):
        request.getfixturevalue("opengl")
    monkeypatch.chdir(tmp_path)
    run_example(page)
    for source in pictures(page).values():
        file, _, part = source.partition("#")
        assert Path(file).is_file()
        assert not part or f'id="{part}"' in read(Path(file))


@each(sorted(DOCS.glob("how-to/*/*.md")))
def test_a_how_to_page_asks_a_question_and_has_an_example_with_a_picture(page):
    assert read(page).partition("\n")[0].endswith("?")
    assert has_example(page)
    assert pictures(page)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each(PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_contents_list_every_page_and_every_picture_is_shown():
    def linked(page):
        return {(page.parent / file).resolve() for file in re.findall(r"\]\(([^)#]+)", read(page))}

    assert set(DOCS.rglob("*.md")) - linked(DOCS / "index.md") == {DOCS / "index.md"}
    assert set(DOCS.rglob("*.png")) <= set().union(*map(linked, PAGES))


def test_the_site_s_navigation_lists_every_page():
    listed = re.findall(r"(?m) (\S+\.md)$", read(ROOT / "mkdocs.yml"))
    assert {DOCS / name for name in listed} == set(DOCS.rglob("*.md"))


def test_the_paths_that_contributors_are_sent_to_exist():
    for path in re.findall(r"`(\w+/[\w/.-]*)`", prose(ROOT / "CONTRIBUTING.md")):
        assert path == "site/" or (ROOT / path).exists() or (ROOT / "optolife" / path).exists(), path


@pytest.mark.parametrize("name", references.GENERATED)
def test_generated_pages_are_current(name):
    assert read(DOCS / name) == references.GENERATED[name](), "Run `make docs-refresh`."


def tables(base=Table):
    return [found for table in base.__subclasses__() for found in (table, *tables(table))]


def test_every_case_key_is_described():
    missing = [
        f"{table.__name__}.{name}"
        for table in tables()
        for name, field in table.model_fields.items()
        if not key_descriptions(table).get(field.alias or name)
    ]
    assert missing == [], "Put a docstring under each of these keys."


@pytest.mark.parametrize("package", PUBLIC)
def test_every_public_name_is_in_the_reference_with_its_arguments(package):
    listed = set(re.findall(r"(?m)^::: (\S+)", "".join(map(read, DOCS.glob("reference/api/*.md")))))
    module = importlib.import_module(package)
    for name in set(module.__all__) - {"__version__"}:
        assert f"{package}.{name}" in listed
        if inspect.isfunction(thing := getattr(module, name)):
            described = re.findall(r"(?m)^    (\w+):", inspect.getdoc(thing) or "")
            assert set(inspect.signature(thing).parameters) <= set(described), name


def test_the_material_table_matches_the_library():
    page = read(DOCS / "reference/case/materials.md")
    for name, material in MATERIALS.items():
        row = re.search(rf"^\| `{name}` \| ([\d.]+)[^|]*\| ([^|]+) \|", page, re.MULTILINE)
        assert (float(row[1]), row[2]) == (material.conductivity[0], str(material.emissivity or "transparent"))


SCHEMA = DOCS / "case.schema.json"


def test_the_command_prints_the_published_schema_with_every_key_described(cli):
    schema = json.loads(cli("schema").stdout)
    assert schema == json.loads(read(SCHEMA))
    for table in (schema, *schema["definitions"].values()):
        assert [key for key, own in table["properties"].items() if not own.get("description")] == []


def test_the_schema_takes_every_known_case_and_catches_slips():
    validator = jsonschema.Draft7Validator(json.loads(read(SCHEMA)))
    validator.check_schema(validator.schema)
    texts = [read(path) for folder in (ROOT / "cases", CASES) for path in folder.glob("*.toml")]
    for text in texts + [block.text for page in PAGES for block in toml_blocks(page)]:
        validator.validate({"format": 1} | tomllib.loads(text))
    for slip in (BLOCK.replace("power", "pwoer"), BLOCK.replace('"300 K"', "300"), BLOCK + "[variants.v.solid]"):
        assert not validator.is_valid(tomllib.loads(slip))
