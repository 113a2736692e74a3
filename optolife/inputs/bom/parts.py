"""A case's `bom` table turned into entries of `parts`, under whatever the case itself says of each."""

from collections.abc import Iterator

from optolife.errors import InputError, shortened, suggestion
from optolife.inputs.bom import lines, rates
from optolife.inputs.bom.designators import designators, prefix
from optolife.inputs.bom.placement import read_placement, row_places
from optolife.inputs.bom.rates import Keys
from optolife.inputs.case.build.part_rates import Prediction
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.module import ModuleTable
from optolife.inputs.case.schema.parts import BomTable
from optolife.inputs.case.variants import merged
from optolife.inputs.tables import Table
from optolife.inputs.tables.column_units import normalised

_RATINGS = (0.05, 0.0625, 0.063, 0.1, 0.125, 0.25, 0.5, 1.0)
_PLACED_BY = {"solid", "temperature", "position", "region"}


def bom_parts(
    design: DesignTable, own: dict[str, Keys], prediction: Prediction, files: ReferencedFiles
) -> dict[str, Keys]:
    """`own` holds the case's entries, not yet validated, since each may only add to a part of the BOM."""
    bom = design.bom
    assert bom
    with files.table(bom.rates, rates.COLUMNS, rates.NEEDED) as table:
        known = rates.read_rates(table, files.path(bom.rates.file).name, prediction)
    placed = read_placement(bom, files)
    with files.table(bom, lines.COLUMNS, lines.NEEDED) as table:
        listed = list(_listed(table, bom, placed))
    left_out = _left_out(bom, [name for name, _, _ in listed])

    solids = {
        *design.solids,
        *design.components,
        *(ModuleTable.model_fields.keys() - {"form", "case_range"} if design.module else ()),
    }
    has_board = bom.board in solids
    parts, unrated, unplaced, unstressed = {}, [], [], []
    for name, line, keys in listed:
        if name in left_out:
            continue
        changes, rate = own.get(name, {}), known.find(line, name if line.designators else "") or {}
        if not (rate or {"fit", "life_test"} & changes.keys()):
            unrated.append(f"{name} ({line.label})" if line.label not in ("", name) else name)
            continue
        if {"fit", "life_test"} & changes.keys():
            rate = {key: value for key, value in rate.items() if key not in ("fit_std", "source")}
        if name in solids:
            keys["solid"] = name
        if "stress_curve" not in rate | changes and keys.pop("stress", None) is not None:
            unstressed.append(name)
        for surer, others in (("solid", ("region", "position", "size")), ("position", ("region",))):
            keys = {key: value for key, value in keys.items() if not (surer in keys and key in others)}
        parts[name] = merged(rate | keys | {"board": bom.board}, changes, ("parts", name))
        if not _PLACED_BY & parts[name].keys() and solids:
            parts[name] |= {"region": bom.board} if has_board else {}
            unplaced += [name] * (parts[name].get("fit") != 0)
    if unrated:
        raise InputError(
            f"bom: {len(unrated)} fitted parts have no rate in {bom.rates.file}: {shortened(unrated, 40)}. "
            "Add rows for them, with a rate of 0 for any that cannot fail. "
            "`optolife bom TABLE --rates FILE` writes a table to fill in."
        )
    if unstressed:
        files.warnings.append(
            f"These parts have a stress but no stress curve, so it is not used: {shortened(unstressed)}."
        )
    capitals = {name.upper(): name for name in parts}
    if miscased := [name for name in own if capitals.get(name.upper(), name) != name]:
        raise InputError(f"parts.{miscased[0]}: the BOM spells it {capitals[miscased[0].upper()]}. Write it so.")
    if unplaced:
        reads = f"the mean of '{bom.board}'" if has_board else f"ambient, as there is no solid '{bom.board}'"
        files.warnings.append(
            f"{len(unplaced)} parts have no position, region or solid, and read {reads}: {shortened(unplaced)}."
        )
    return parts | {name: keys for name, keys in own.items() if name not in parts and name not in left_out}


def _left_out(bom: BomTable, names: list[str]) -> set[str]:
    known = set(names)
    chosen = {each for text in bom.leave_out or () for each in ([text] if text in known else designators(text))}
    if unknown := sorted(chosen - known):
        raise InputError(f"bom.leave_out: no fitted part is called '{unknown[0]}'. {suggestion(unknown[0], names)}")
    return chosen


def _listed(table: Table, bom: BomTable, placed: dict[str, Keys]) -> Iterator[tuple[str, lines.Line, Keys]]:
    """Each fitted part, with what the BOM and the placement file say of it."""
    numbers = {
        role: table.optional_numbers(role) for role in ("power", "stress", "duty_cycle", "length", "width", "height")
    }
    texts, places = {role: table.texts(role) for role in ("region", "solid")}, row_places(table, bom)
    names: set[str] = set()
    every = lines.bom_lines(table)
    if unlisted := sorted(placed.keys() - {name.upper() for line in every for name in line.designators} - {""}):
        table.warnings.append(f"These are placed but not listed, and are not counted: {shortened(unlisted)}.")
    for line in every:
        if (
            numbers["power"][line.row] in _RATINGS
            and normalised(table.header("power")) in ("power", "powerw")
            and line.designators
            and prefix(line.designators[0]) == "R"
        ):
            raise table.refusal(
                table.rows[line.row],
                "power",
                'this looks like a rating. Head it "dissipation" if it is heat, or else set columns.power = "".',
            )
        row = table.rows[line.row]
        keys: Keys = {
            role: column[line.row] for role, column in (numbers | texts).items() if column[line.row] not in (None, "")
        }
        size = [keys.pop(role, None) for role in ("length", "width", "height")]
        if "position" in places[line.row] and line.quantity > 1:
            raise table.refusal(
                row, "x", "one position cannot serve several parts. Give each its own row, or a region."
            )
        label = line.label if line.label not in names else f"{line.label} (row {row.line})"
        for name in line.fitted if line.designators else [label] * bool(line.quantity):
            own = (
                keys
                | (placed.get(name.upper()) or places[line.row])
                | ({} if line.designators else {"quantity": line.quantity})
            )
            turned = own.pop("turned", False)
            if None not in size and "position" in own and own.get("power", 0) >= bom.solid_from:
                own["size"] = [1e3 * (size[axis] or 0) for axis in ((1, 0, 2) if turned else (0, 1, 2))]
            names.add(name)
            yield name, line, own
