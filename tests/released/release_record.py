"""What a release offers its users, as plain data that the tests compare with the present code.

To hold a new release, copy the latest folder here to one named after it, add whatever cases and commands are new, and
run this with that release's code. It writes the folder's `record/` and `stored/`. Never record an old release again
to make a test pass: its users still have the old names and files.

    PYTHONPATH=CHECKOUT python tests/released/release_record.py tests/released/NAME
"""

import contextlib
import dataclasses
import importlib
import inspect
import json
import shlex
import shutil
import sys
import tempfile
import tomllib
import typing
from pathlib import Path

import typer
from typer.testing import CliRunner

import optolife
from optolife.cli.app import app

PACKAGES = ("optolife", "optolife.geometries", "optolife.thermal", "optolife.reliability")
#: The sweep whose progress file is stored.
SWEEP = {"vary": {"boundaries.outside.h": [20, 40]}, "method": "full", "accuracy": "draft", "workers": 0}


def arguments(thing):
    """Such as "case accuracy= * seed=": `=` marks a default, and those after `*` are given by name only."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return ""
    words = []
    for each in parameters:
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            words.append(each.name + "=" * (each.default is not each.empty))
    return " ".join(words)


def public_names():
    found = {}
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            thing, path = getattr(package, name), f"{package.__name__}.{name}"
            found[path] = arguments(thing)
            if inspect.isclass(thing) and not issubclass(thing, Exception):
                fields = [each.name for each in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
                for member in sorted({*dir(thing), *fields}):
                    if not member.startswith("_"):
                        found[f"{path}.{member}"] = arguments(getattr(thing, member, None))
    return found


def flags(command=None, name="optolife"):
    """For each command: its switches, its options (`--out=`), their choices (`--solver=fipy`) and its arguments."""
    command, words = command or typer.main.get_command(app), []
    for place, each in enumerate(each for each in command.params if each.param_type_name == "argument"):
        words += [f"argument{place + 1}"] + [f"optional{place + 1}"] * (not each.required)
    for each in (each for each in command.params if each.param_type_name == "option"):
        for flag in (*each.opts, *each.secondary_opts):
            choices = _choices(typing.get_type_hints(command.callback)[each.name])
            words += [flag] if each.is_flag else [f"{flag}={one}" for one in ("", *choices)]
    found = {name: words}
    for verb, own in getattr(command, "commands", {}).items():
        found |= flags(own, f"{name} {verb}")
    return found


def _choices(hint):
    if typing.get_origin(hint) is typing.Literal:
        return typing.get_args(hint)
    return [choice for inner in typing.get_args(hint) for choice in _choices(inner)]


def case_keys():
    """The keys of each table of a case, by the table's path, with * for an entry's name."""
    schema, found = json.loads(CliRunner().invoke(app, ["schema"]).stdout), {}

    def walk(node, path):
        if "$ref" in node:
            node = schema["definitions"][node["$ref"].rpartition("/")[2]]
        for option in node.get("anyOf", ()):
            walk(option, path)
        for key, own in node.get("properties", {}).items():
            found.setdefault(path, []).append(key)
            if key != "variants":
                walk(own, f"{path}.{key}".lstrip("."))
        for key, step in (("additionalProperties", ".*"), ("items", "[]")):
            if isinstance(node.get(key), dict):
                walk(node[key], path + step)

    walk(schema, "")
    return found


def json_keys(value, path=""):
    """The keys of each object in a document, by its path. Of a table of named entries, the first stands for all."""
    found = {}
    if isinstance(value, dict):
        found[path] = list(value)
    children = value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    seen = []
    for key, child in children:
        named = path.endswith(("solids", "parts"))
        if not (named and seen):
            found |= json_keys(child, f"{path}/{key}")
        seen.append(key)
    return found


def at_path(document, path):
    for step in path.split("/")[1:]:
        document = document[int(step) if isinstance(document, list) else step]
    return document


def temperatures(document):
    """The mean of each heated solid in the JSON of `run`, with the ambient, in K."""
    return {
        f"{result['variant']}/{result['environment']}/{name}": [round(solid["mean_K"], 2), result["ambient_K"]]
        for result in document["results"]
        for name, solid in result["solids"].items()
        if solid["power_W"]
    }


def figures(line, document):
    """Results that no grid affects, which show that a stored file still means what it meant."""
    paths = {
        "life cases/fitted_laser": ["/results/0/lasers/vcsel/wearout_ppm", "/results/0/lasers/vcsel/wearout_upper_ppm"],
        "predict": ["/predictions/0/mttf_h"],
    }
    return {path: at_path(document, path) for start, own in paths.items() if line.startswith(start) for path in own}


def commands(folder):
    return tomllib.loads((folder / "commands.toml").read_text(encoding="utf-8"))


def invoke(line):
    done = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
    assert done.exit_code == 0, f"optolife {line}: {done.stderr}"
    return done.stdout


def _store(folder):
    """Files that users keep and give back to a later version."""
    invoke('fit tables/life_test.csv --self-heating "25 K at 7.5 mA" --no-pictures --out fit')
    invoke("learn tables/dfb_lasers.csv --no-pictures --out learn")
    invoke("run cases/small.toml --accuracy draft --no-pictures --out run")
    optolife.sweep("cases/small.toml", **SWEEP, resume_in="sweep")
    shutil.rmtree(folder / "stored", ignore_errors=True)
    (folder / "stored").mkdir()
    for path in ("fit/wearout.toml", "learn/model.json", *Path("sweep").iterdir()):
        shutil.copy(path, folder / "stored")
    shutil.copytree("run", folder / "stored/run")
    shutil.copytree(folder / "stored", "stored", dirs_exist_ok=True)


def _write(path, entries):
    """With a line for each entry, so that a change can be read."""
    path.parent.mkdir(exist_ok=True)
    lines = (json.dumps({key: value}, ensure_ascii=False)[1:-1] for key, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record(folder):
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(shutil.copytree(folder, Path(scratch, "copy"))):
        _store(folder)
        answers = {}
        for line in (line for group in commands(folder).values() for line in group):
            document = json.loads(invoke(f"{line} --json"))
            means = temperatures(document) if line.startswith("run") else {}
            answers[line] = {"keys": json_keys(document), "temperatures": means, "figures": figures(line, document)}
    for name, entries in {"names": public_names(), "flags": flags(), "keys": case_keys(), "answers": answers}.items():
        _write(folder / "record" / f"{name}.json", entries)


if __name__ == "__main__":
    print(f"Recording {Path(optolife.__file__).parent}")
    record(Path(sys.argv[1]).resolve())
