"""Reading a case file into typed designs, one for each variant."""

import hashlib
import json
import os
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, get_origin

from optolife.errors import InputError, suggestion
from optolife.geometries.modules.forms import CASE_RANGES
from optolife.geometries.shapes.solids import Solid
from optolife.inputs.bom.parts import bom_parts
from optolife.inputs.case.build.lasers import build_lanes, build_thermostats
from optolife.inputs.case.build.materials import build_materials
from optolife.inputs.case.build.missions import build_mission
from optolife.inputs.case.build.part_rates import Prediction, build_prediction, with_named_environments
from optolife.inputs.case.build.parts import build_parts, unrated_parts
from optolife.inputs.case.build.problem import build_problem, build_solids
from optolife.inputs.case.design import BASELINE, Design, Environment, mission_environment, variant_label
from optolife.inputs.case.migration import drop_retired_keys
from optolife.inputs.case.mission_tables import with_bin_table
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.module import ModuleTable
from optolife.inputs.case.schema.parts import RATED_BY, PredictionTable
from optolife.inputs.case.schema.studies import StudiesTable
from optolife.inputs.case.toml_files import parse, with_wearout_files
from optolife.inputs.case.variants import merged
from optolife.inputs.case.warnings import case_warnings, handbook_warnings, unrated_warning
from optolife.inputs.messages import naming, validated
from optolife.inputs.size_limits import MAX_CASE_BYTES, check_counts, check_results
from optolife.inputs.text import decode, read_bytes
from optolife.thermal.scenario import Scenario


@dataclass(frozen=True)
class Case:
    """A case that has been read and checked. Every study takes one in place of a file's name.

    Attributes:
        path: Its file. Other files that it names are found from there.
        title: The heading of its results.
        text: The case as TOML. Write it to a file beside `path` to keep a changed case.
    """

    path: Path
    title: str
    designs: tuple[Design, ...]
    text: str = field(default="", repr=False)
    #: How each file that it refers to was read.
    understood: dict[Path, list[str]] = field(default_factory=dict, repr=False)
    #: As written: each variant's tables merged over the case's, and the tables that steer a study.
    tables: dict[str, dict[str, Any]] = field(default_factory=dict, repr=False)
    studies: dict[str, dict[str, Any]] = field(default_factory=dict, repr=False)
    #: The SHA-256 of each input as it was when it was read. The case's own file has one if it came from disk.
    checksums: dict[Path, str] = field(default_factory=dict, repr=False, compare=False)

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def inputs(self) -> set[Path]:
        """Every file that was read."""
        return {self.path, *self.understood}

    @cached_property
    def fingerprint(self) -> str:
        """A digest of its name, its values and the files that it read. Comments and spacing do not count."""
        files = [checksum for path, checksum in self.checksums.items() if path != self.path]
        return hashlib.sha256(
            json.dumps([self.name, tomllib.loads(self.text), files], default=str).encode()
        ).hexdigest()

    def changed_inputs(self) -> list[Path]:
        """The files that have been changed since they were read."""
        return [path for path, checksum in self.checksums.items() if _checksum(path) not in (checksum, "")]

    def with_values(self, values: Mapping[str, Any]) -> "Case":
        """A copy of the case with some values changed, checked as a file would be. The file itself is not touched.

        The values are merged over the case as a variant's are: tables merge key by key, a list is replaced whole, and
        `False` removes an entry or a key. Every variant sees the change, unless it sets that key itself; to change
        it there, start the key with `variants.NAME.`.

        Args:
            values: By dotted key, each value as a case writes it, such as
                `{"components.driver.power": 1.2, "environments.rack.ambient": "55 °C"}`. A bare number has its key's
                usual unit, so lengths are in mm. To add an entry, give its whole table:
                `{"pads.extra": {"from": "driver"}}`.

        Returns:
            The changed case.

        Raises:
            InputError: A key leads into an entry that the case lacks, or the changed case is not valid.
        """
        from optolife.inputs.case.editing import rewritten

        tables = tomllib.loads(self.text)
        for key, value in values.items():
            with naming(self.path), naming(key):
                tables = merged(tables, _change(tables, key, value))
        return _from_file(case_from(self.path, rewritten(self.text, tables)), self.checksums.get(self.path, ""))

    def design(self, variant: str) -> Design:
        designs = {design.name: design for design in self.designs}
        if variant not in designs:
            raise InputError(f"there is no variant '{variant}'. {suggestion(variant, designs)}")
        return designs[variant]

    def design_from(self, name: str, tables: dict[str, Any]) -> Design:
        """From a changed copy of a variant's `tables`."""
        return _design(name, tables, ReferencedFiles(self.path.parent))


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read a case file and check it, without solving it.

    Args:
        path: The TOML file.

    Returns:
        The case, with every variant built.

    Raises:
        InputError: The case, or a file that it names, cannot be used. The message says what to correct.
    """
    path = Path(path)
    with naming(path):
        data = read_bytes(path, MAX_CASE_BYTES)
        text, encoding, guessed = decode(data)
    try:
        case = case_from(path, text, encoding if guessed else None)
    except InputError as error:
        if not guessed:
            raise
        raise InputError(f"{error} The case was read as {encoding}; if that is wrong, save it as UTF-8.") from None
    return _from_file(case, hashlib.sha256(data).hexdigest())


def _from_file(case: Case, checksum: str) -> Case:
    return replace(case, checksums=case.checksums | {case.path: checksum}) if checksum else case


@dataclass
class _ChecksummedFiles(ReferencedFiles):
    """A checksum is taken before its file is read, so an edit meanwhile can only make results look out of date."""

    checksums: dict[Path, str] = field(default_factory=dict)

    def path(self, file: str) -> Path:
        path = super().path(file)
        if path not in self.checksums:
            self.checksums[path] = _checksum(path)
        return path


def _checksum(path: Path) -> str:
    """Empty if there is no such file to read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def case_from(path: Path, text: str, guessed_encoding: str | None = None) -> Case:
    """The case that a file at `path` would be, if it held `text`."""
    with naming(path):
        tables = parse(text, ["title", "variants", *DesignTable.model_fields, *StudiesTable.model_fields])
        of_file = drop_retired_keys(tables)
        if guessed_encoding:
            of_file.append(
                f"The case is not Unicode, so it was read as {guessed_encoding}. If names look wrong, save it as UTF-8."
            )
        studies = {key: tables.pop(key) for key in StudiesTable.model_fields if key in tables}
        if studies:
            validated(StudiesTable, studies)
        title, variants = tables.pop("title", path.stem), tables.pop("variants", {})
        if not isinstance(title, str):
            raise InputError("title: must be text in quotes.")
        if not isinstance(variants, dict) or not all(isinstance(changes, dict) for changes in variants.values()):
            raise InputError("variants: each must be a table, under a heading such as [variants.NAME.solids.chip].")
        if BASELINE in variants:
            raise InputError(f"variants.{BASELINE}: that name is the case itself. Choose another.")
        check_results(tables, len(variants))
        designs, by_variant = [], {}
        understood: dict[Path, list[str]] = {}
        checksums: dict[Path, str] = {}
        for name, changes in {BASELINE: {}, **variants}.items():
            with naming(variant_label(name)):
                _check_solid_names(tables, changes)
                _check_removed_parts(tables, changes)
                files = _ChecksummedFiles(path.parent, warnings=list(of_file), checksums=checksums)
                by_variant[name] = own = merged(tables, changes)
                design = _design(name, own, files)
                understood |= files.understood
                _check_materials_used(design, own, changes)
                designs.append(design)
    return Case(path, title, tuple(designs), text, understood, by_variant, studies, checksums)


def _change(tables: dict[str, Any], key: str, value: Any) -> dict[str, Any]:
    """The nested tables that set a dotted key."""
    path = []
    with suppress(tomllib.TOMLDecodeError):
        nested: Any = tomllib.loads(f"{key} = 0")
        while nested and isinstance(nested, dict):
            name, nested = next(iter(nested.items()))
            path.append(name)
    if not path:
        raise InputError("this is not a dotted key. Put names beyond A to Z in quotes, as a case does.")
    if path[0] in StudiesTable.model_fields:
        raise InputError("this steers a study, and is no part of the design. Give it to that study instead.")
    _check_entry_exists(tables, path)
    # NumPy's numbers and arrays, tuples and paths become what TOML has.
    change = json.loads(json.dumps(value, default=lambda own: own.tolist() if hasattr(own, "tolist") else str(own)))
    if _holds_none(change):
        raise InputError("a case has no None. Give a value, or False to remove the key.")
    for name in reversed(path):
        change = {name: change}
    return dict(change)


def _holds_none(value: Any) -> bool:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return value is None or any(map(_holds_none, items))


def _check_entry_exists(tables: dict[str, Any], path: list[str]) -> None:
    """A misspelt name would otherwise add a boundary or an environment, and leave the intended one as it was."""
    known = DesignTable.model_fields.get(path[0])
    named = path[0] == "variants" or (known and get_origin(known.annotation) is dict)
    if not named or len(path) < 3 or (path[0] == "parts" and "bom" in tables):
        return
    entries = tables.get(path[0], {})
    if path[1] not in entries:
        raise InputError(
            f"there is no '{path[1]}' in the case's {path[0]}. {suggestion(path[1], entries)} "
            f"To add it, give its whole table as the value of {path[0]}.{path[1]}."
        )
    if path[0] == "variants":
        _check_entry_exists(merged(tables, entries[path[1]]), path[2:])


def validated_tables(tables: dict[str, Any], folder: Path) -> DesignTable:
    """A variant's tables with their defaults, and with what they take from other files."""
    return _with_referenced_files(tables, ReferencedFiles(folder))[0]


def unsplit_solids(tables: dict[str, Any], folder: Path) -> list[Solid]:
    """The solids as a new pad finds them."""
    table = validated_tables(tables, folder)
    return build_solids(table, build_materials(table), ReferencedFiles(folder))[0]


def _with_referenced_files(tables: dict[str, Any], files: ReferencedFiles) -> tuple[DesignTable, Prediction]:
    """With whatever the tables take from other files, or by name from a standard."""
    check_counts(tables)
    method = validated(PredictionTable, tables["prediction"], "prediction") if "prediction" in tables else None
    prediction = build_prediction(method)
    tables = with_named_environments(with_bin_table(with_wearout_files(tables, files), files), prediction)
    homes = None
    if tables.keys() & {"assemblies", "boards", "powers"}:
        from optolife.inputs.case.design_files.powers import Homes

        homes = Homes(validated(DesignTable, tables | {"parts": {}}), files)
        tables = homes.with_budget(homes.with_parts_powers(tables))
    entries = tables.get("parts", {})
    if "bom" in tables and isinstance(entries, dict) and all(isinstance(keys, dict) for keys in entries.values()):
        others = validated(DesignTable, tables | {"parts": {}})
        bodies, footprints = (homes.bodies, homes.footprints) if homes else (set(), {})
        tables = tables | {"parts": bom_parts(others, entries, prediction, files, bodies, footprints)}
        tables = homes.with_parts_powers(tables) if homes else tables
    parts = tables["parts"] if isinstance(tables.get("parts"), dict) else {}
    rated = [name for name, keys in parts.items() if not isinstance(keys, dict) or RATED_BY & keys.keys()]
    unrated = sorted(parts.keys() - rated)
    if unrated:
        hint = suggestion(unrated[0], rated) if rated else ""
        raise InputError(f"parts.{unrated[0]}: it has no fit or life_test. Add one, or a handbook family. {hint}")
    return validated(DesignTable, tables), prediction


def _design(name: str, tables: dict[str, Any], files: ReferencedFiles) -> Design:
    table, prediction = _with_referenced_files(tables, files)
    problem, from_files = build_problem(table, files)
    parts, problem = build_parts(table, problem, from_files, prediction)
    unrated = unrated_parts(table)
    if not (problem or parts or table.lasers):
        if unrated:
            raise InputError(f"bom: no part was recognised. {unrated_warning(table)}")
        raise InputError("there is nothing to work out. Add solids, parts or lasers; `optolife init` has examples.")
    mission = build_mission(table, files)
    usual = mission_environment("default", mission.hottest, mission) if mission else Environment("default")
    environments = [
        Environment(key, given.ambient or usual.ambient, given.pi_e, given.handbook)
        for key, given in table.environments.items()
    ]
    checked = None
    if problem:
        from optolife.thermal.problem_checks import check_problem

        checked = check_problem(problem)
        if from_files:
            from optolife.inputs.case.design_files.survey import surveyed

            from_files, found = surveyed(from_files, problem, checked)
            files.warnings += found
    design = Design(
        name,
        problem,
        tuple(environments or [usual]),
        parts,
        build_lanes(table, problem, files),
        build_thermostats(table),
        mission,
        prediction,
        Scenario(**table.transient.given()) if table.transient else None,
        table.module.form if table.module else None,
        CASE_RANGES[table.module.case_range] if table.module and table.module.case_range else None,
        table.requirements.mtbf if table.requirements else None,
        table.requirements.laser_fit if table.requirements else None,
        (
            *dict.fromkeys(files.warnings),
            *case_warnings(table, problem, from_files, mission),
            *handbook_warnings(table, parts),
            *(checked.warnings if checked else ()),
        ),
        from_files,
        table.module.case_temperature if table.module else None,
        unrated,
    )
    _check_references(design, checked.left_out if checked else {})
    return design


def _check_materials_used(design: Design, tables: dict[str, Any], changes: dict[str, Any]) -> None:
    """A variant that changes only a misspelt material would pass for a change that is worth nothing."""
    used = dict.fromkeys(solid.material.name for solid in design.problem.solids) if design.problem else {}
    for board in design.from_files.boards:
        used |= dict.fromkeys(own.name for own in (board.board.conductor, board.board.dielectric, board.board.fill))
    for name, given in changes.get("materials", {}).items():
        drawn_on = repr(name) in repr([[*tables.get(key, {}).values()] for key in ("materials", "contacts")])
        if given and name not in used and f"{name} package" not in used and not drawn_on:
            raise InputError(f"materials.{name}: no solid is made of it. {suggestion(name, used)}")


def _check_removed_parts(tables: dict[str, Any], changes: dict[str, Any]) -> None:
    """Removing a case's additions to a part of its BOM would leave the part itself."""
    if "bom" not in tables or not isinstance(changes.get("parts"), dict):
        return
    entries = tables["parts"] if isinstance(tables.get("parts"), dict) else {}
    for name, keys in changes["parts"].items():
        has_rate = isinstance(entries.get(name), dict) and {"fit", "life_test"} & entries[name].keys()
        if keys is False and not has_rate:
            raise InputError(f'parts.{name}: it comes from the BOM. Remove it with bom.leave_out = ["{name}"].')


def _check_solid_names(tables: dict[str, Any], changes: dict[str, Any]) -> None:
    """Point a change that is aimed at one of the builder's solids to the table that holds it."""
    solids, components = changes.get("solids", tables.get("solids")), tables.get("components")
    for name, given in solids.items() if isinstance(solids, dict) and "module" in tables else ():
        mounted = isinstance(components, dict) and name in components
        home = "components" if mounted else "module" if name in ModuleTable.model_fields else None
        if home and not (isinstance(given, dict) and "at" in given):
            raise InputError(f"solids.{name}: the module already has that solid. Set its keys under {home}.{name}.")


def _check_references(design: Design, left_out: dict[str, str]) -> None:
    solids = [solid.name for solid in design.problem.solids] if design.problem else []
    named = [(f"parts.{part.name}.solid", part.solid) for part in design.parts]
    named += [(f"lasers.{lane.entry}.solid", lane.solid) for lane in design.lasers]
    for each in design.coolers:
        named += [(f"coolers.{each.name}", each.cold), (f"coolers.{each.name}.controls", each.controls)]
    for key, solid in named:
        if solid is not None and solid not in solids:
            raise InputError(f"{key}: there is no solid '{solid}'. {suggestion(solid, solids)}")
        if solid in left_out:
            raise InputError(f"{key}: '{solid}' {left_out[solid]}. Move it, or name another.")
    at_ambient = [f"lasers.{lane.entry}" for lane in design.lasers if not lane.solid]
    at_ambient += [f"parts.{part.name}" for part in design.parts if part.at_ambient] + [
        f"boundaries.{boundary.name}"
        for boundary in (design.problem.boundaries if design.problem else ())
        if boundary.is_sink and boundary.sink_temperature(None) is None
    ]
    for environment in design.environments:
        if at_ambient and environment.ambient is None:
            raise InputError(
                f"{at_ambient[0]}: needs an ambient temperature, and none is given. "
                f'Add ambient = "25 °C", or your own, under [environments.{environment.name}].'
            )
    if design.required_mtbf and not (design.parts or any(lane.random_fit for lane in design.lasers)):
        raise InputError("requirements.mtbf: there are no parts to give an MTBF. Add parts, or remove it.")
