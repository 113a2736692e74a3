"""The power budget, and the parts list's powers, put under whatever the case itself says of each part and solid."""

import copy
from collections.abc import Iterator
from typing import Any

from optolife.errors import InputError, shortened, suggestion
from optolife.geometries.boards.layouts import Footprint
from optolife.inputs.bom import budget
from optolife.inputs.bom.designators import designators
from optolife.inputs.bom.parts import PLACED_BY
from optolife.inputs.cad.step.names import find_body
from optolife.inputs.case.design_files.assemblies import assembly_in, kept_bodies
from optolife.inputs.case.design_files.layouts import named_footprints
from optolife.inputs.case.design_files.patterns import unnumbered
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.messages import naming

Tables = dict[str, Any]
_UNITS = {"power": "W", "limit": "K", "theta_jc": "K/W", "theta_jb": "K/W", "height": "m"}


class Homes:
    """For each footprint, body and solid that can take a power, the path of its table in the case."""

    def __init__(self, design: DesignTable, files: ReferencedFiles) -> None:
        self.design, self.files = design, files
        self.paths: dict[str, tuple[str, ...]] = {name: ("solids", name) for name in design.solids}
        self.paths |= {name: ("components", name) for name in design.components}
        self.paths |= {name: ("module", name) for name in ("transmitter", "receiver") if design.module}
        self.bodies: set[str] = set()
        for key, table in design.assemblies.items():
            with naming(f"assemblies.{key}"):
                assembly = assembly_in(table.file, files)
                with naming("bodies"):
                    entries = {find_body(assembly, name).name: name for name in table.bodies}
            for body in kept_bodies(assembly, table):
                self.paths[body.name] = ("assemblies", key, "bodies", entries.get(body.name, body.name))
                self.bodies.add(body.name)
        self.footprints: dict[str, Footprint] = {}
        for key, (_, footprints) in named_footprints(design.boards, files).items():
            for name, footprint in footprints.items():
                # A solid of a footprint's name stands for that part.
                if name not in self.paths:
                    self.paths[name] = ("boards", key, "parts", name.removeprefix(f"{key}/"))
                    self.footprints[name] = footprint
        self._by_capitals = {name.upper(): name for name in self.paths}

    def find(self, name: str) -> str | None:
        return name if name in self.paths else self._by_capitals.get(name.upper())

    def with_parts_powers(self, tables: Tables) -> Tables:
        """The heat of each entry of `parts` that a footprint places becomes that footprint's, unless it has one."""
        tables, parts = _unshared(tables), tables.get("parts")
        for name, keys in parts.items() if isinstance(parts, dict) else ():
            own = self.find(name)
            if own in self.footprints and isinstance(keys, dict) and "power" in keys and not PLACED_BY & keys.keys():
                _entry(tables, self.paths[own]).setdefault("power", tables["parts"][name].pop("power"))
        return tables

    def with_budget(self, tables: Tables) -> Tables:
        table = self.design.powers
        if not table:
            return tables
        read, tables = self.files.read(table, budget.COLUMNS, budget.NEEDED, budget.read_budget), _unshared(tables)
        file, found, repeated, unused = self.files.path(table.file).name, dict[str, dict[str, float]](), [], []
        with naming(f"powers: {file}"):
            for name, values in self._entries(read):
                if "power" in values and "power" in found.get(name, {}):
                    repeated.append(name)
                    values["power"] += found[name]["power"]
                found[name] = found.get(name, {}) | values
        for name, values in found.items():
            roles = _UNITS.keys() if name in self.footprints else {"power", "limit"}
            if values.keys() - roles:
                unused.append(name)
            for role in values.keys() & roles:
                _entry(tables, self.paths[name]).setdefault(role, f"{values[role]!r} {_UNITS[role]}")
        scratch = _unshared(tables)
        blank = [name for name in found if "power" not in _entry(scratch, self.paths[name])]
        for names, what in (
            (blank, "The rows of these give no power. Write 0 if they have none"),
            (repeated, "These have several rows, whose powers are added"),
            (unused, "These are not on a board, so their heights and resistances are not used"),
        ):
            if names:
                self.files.warnings.append(f"{file}: {what}: {shortened(dict.fromkeys(names))}.")
        total = sum(values.get("power", 0) for values in found.values())
        self.files.understood[self.files.path(table.file)].append(f"It gives {total:.5g} W; parts: {len(found)}.")
        return tables

    def _entries(self, read: budget.Budget) -> Iterator[tuple[str, dict[str, float]]]:
        assert self.design.powers
        for line, text, values, quantity in read.rows:
            text = self.design.powers.names.get(text, text)
            with naming(f"row {line}"):
                names = [text] if self.find(text) else designators(text)
                homes = [home for name in names if (home := self.find(name))]
                if len(homes) < len(names) and values.get("power"):
                    raise self._unknown(text if not homes else next(name for name in names if not self.find(name)))
                if len(homes) > 1 and values.get("power") and read.is_summed is None:
                    raise InputError(
                        "its power could be that of each part or their sum. Give each its own row, or head the column "
                        "'power each' or 'total power'."
                    )
                if homes and "power" in values:
                    values = values | {"power": values["power"] * self._multiple(homes, quantity, read.is_summed)}
            yield from ((home, values) for home in homes)

    def _multiple(self, homes: list[str], quantity: int | None, is_summed: bool | None) -> float:
        """How many times its row's power each of them gives off. One solid may stand for several parts."""
        is_lumped = len(homes) == 1 and homes[0] not in self.footprints
        if quantity not in (None, 0, len(homes)) and not is_lumped:
            raise InputError(
                f"its quantity is {quantity}, but it names {len(homes)}: {shortened(homes)}. "
                "Name every part, or correct the quantity."
            )
        if is_summed:
            return 1 / len(homes)
        return 1 if quantity is None else quantity / len(homes)

    def _unknown(self, name: str) -> InputError:
        if self.design.boards and not self.footprints:
            return InputError(f"'{name}' is no solid, and Gerber files have no parts. Give the board a placement file.")
        alike = [own for own in self.paths if unnumbered(own).rpartition("/")[2].upper() == name.upper()]
        cause = (
            f"could be any of {shortened(alike)}." if alike else f"is no part or solid. {suggestion(name, self.paths)}"
        )
        return InputError(f"""'{name}' {cause} Say which it is with powers.names."{name}" = "NAME", or "" for none.""")


def _unshared(tables: Tables) -> Tables:
    changed = ("solids", "components", "module", "assemblies", "boards", "parts")
    return tables | {key: copy.deepcopy(tables[key]) for key in changed if key in tables}


def _entry(tables: Tables, path: tuple[str, ...]) -> Tables:
    for key in path:
        tables = tables.setdefault(key, {})
    return tables
