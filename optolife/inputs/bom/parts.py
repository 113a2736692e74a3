"""A case's `bom` table turned into entries of `parts`, under whatever the case itself says of each."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from optolife.errors import InputError, shortened, suggestion
from optolife.inputs.bom import lines, placement, rates
from optolife.inputs.bom.bottom_side import with_settled_negation
from optolife.inputs.bom.designators import designators, prefix
from optolife.inputs.bom.listing import Listed, read_listing
from optolife.inputs.bom.rates import Keys
from optolife.inputs.bom.recognition.handbook_keys import handbook_keys
from optolife.inputs.case.build.part_rates import Prediction
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.handbook import LASER, spelt_family
from optolife.inputs.case.schema.module import ModuleTable
from optolife.inputs.case.schema.parts import BomTable
from optolife.inputs.case.variants import merged
from optolife.reliability.handbook.rates import HANDBOOK, is_handbook

if TYPE_CHECKING:
    from optolife.geometries.boards.layouts import Footprint

PLACED_BY = {"solid", "temperature", "position", "region"}


def bom_parts(
    design: DesignTable,
    own: dict[str, Keys],
    prediction: Prediction,
    files: ReferencedFiles,
    bodies: Collection[str],
    footprints: Mapping[str, "Footprint"],
) -> dict[str, Keys]:
    """`own` holds the case's entries, not yet validated, since each may only add to a part of the BOM.

    `bodies` are the assemblies' solids, and `footprints` are the boards'.
    """
    bom = design.bom
    assert bom
    known, by_handbook = rates.Rates({}), is_handbook(bom.rates.file)
    if not by_handbook:
        known = files.read(
            bom.rates, rates.COLUMNS, rates.NEEDED, rates.read_rates, files.path(bom.rates.file).name, prediction
        )
    listed = _placed_parts(bom, files)
    left_out = _left_out(bom, [each.name for each in listed])

    solids = {
        *design.solids,
        *design.components,
        *design.boards,
        *bodies,
        *(ModuleTable.model_fields.keys() - {"form", "case_range"} if design.module else ()),
    }
    on_boards = {name.upper() for name in footprints}
    by_capitals = {name.upper(): name for name in sorted(solids)}
    without_position = on_boards | by_capitals.keys() | {name.upper() for name in left_out}
    places = [
        each.place
        for each in listed
        if each.place and each.name.upper() not in without_position and "solid" not in each.keys
    ]
    bom = with_settled_negation(design, places, files)
    parts, unrated, unstressed = {}, [], []
    for each in (each for each in listed if each.name not in left_out):
        # A list such as Eagle's has positions whether or not the case has a board to put them on.
        name, line, keys = each.name, each.line, _keys(each, bom) if solids or bom.placement else dict(each.keys)
        changes, rate = own.get(name, {}), known.find(line, name if line.designators else "") or {}
        is_own = bool({"fit", "life_test"} & changes.keys())
        if "handbook" in changes or (not (rate or is_own) and (by_handbook or bom.fallback)):
            rate = {"handbook": _handbook_keys(each, changes.get("handbook"), footprints.get(name))}
            changes = {key: value for key, value in changes.items() if key != "handbook" or is_own}
        elif design.lasers and rate.get("fit") == 0 and not is_own:
            # A laser that is listed with no rate of its own is one of those in `lasers`.
            recognised = _handbook_keys(each, None, None)
            rate = {"handbook": recognised} if recognised["family"] == LASER else rate
        if not (rate or is_own):
            unrated.append(f"{name} ({line.label})" if line.label not in ("", name) else name)
            continue
        if is_own:
            rate = {key: value for key, value in rate.items() if key not in ("fit_std", "source")}
        if name.upper() in on_boards:
            keys = {key: value for key, value in keys.items() if key not in ("position", "side", "size", "region")}
        if name in solids:
            keys["solid"] = name
        elif "solid" not in keys and name.upper() in by_capitals:
            keys["solid"] = by_capitals[name.upper()]
        keys |= {"footprint": each.footprint} if each.footprint else {}
        if not {"stress_curve", "handbook"} & (rate | changes).keys() and keys.pop("stress", None) is not None:
            unstressed.append(name)
        for surer, others in (("solid", ("region", "position", "size")), ("position", ("region",))):
            keys = {key: value for key, value in keys.items() if not (surer in keys and key in others)}
        parts[name] = merged(rate | keys | {"board": bom.board}, changes, ("parts", name))
    if unrated:
        raise InputError(
            f"bom: {len(unrated)} fitted parts have no rate in {bom.rates.file}: {shortened(unrated, 40)}. "
            "Add rows for them, with a rate of 0 for any that cannot fail. "
            f'`optolife bom TABLE --rates FILE` writes a table to fill in. Or set bom.fallback = "{HANDBOOK}".'
        )
    if unstressed:
        files.warnings.append(
            f"These parts have a stress but no stress curve, so it is not used: {shortened(unstressed)}."
        )
    capitals = {name.upper(): name for name in parts}
    if miscased := [name for name in own if capitals.get(name.upper(), name) != name]:
        raise InputError(f"parts.{miscased[0]}: the BOM spells it {capitals[miscased[0].upper()]}. Write it so.")
    counted = {name.upper() for name in (*(each.name for each in listed), *own)}
    if unlisted := [name for name, each in footprints.items() if each.is_fitted and name.upper() not in counted]:
        files.warnings.append(
            f"These parts are on a board but not fitted in the BOM, and have no rate: {shortened(unlisted)}."
        )
    return parts | {name: keys for name, keys in own.items() if name not in parts and name not in left_out}


def _handbook_keys(part: Listed, given: object, on_board: "Footprint | None") -> Keys:
    """What the line shows, under what the case says."""
    line, stated = part.line, given if isinstance(given, dict) else {"family": given} if given else {}
    remarks = " ; ".join((line.description, line.category, line.part_number))
    package = part.footprint or (on_board.package if on_board else "")
    family = spelt_family(stated.get("family"))
    found = handbook_keys(prefix(part.name) if line.designators else "", line.value, package, remarks, family)
    assumed = [name for name in found.get("assumed", ()) if name not in stated]
    return found | {"assumed": assumed} | stated | ({"family": family} if family else {})


def _left_out(bom: BomTable, names: list[str]) -> set[str]:
    known = set(names)
    chosen = {each for text in bom.leave_out or () for each in ([text] if text in known else designators(text))}
    if unknown := sorted(chosen - known):
        raise InputError(f"bom.leave_out: no fitted part is called '{unknown[0]}'. {suggestion(unknown[0], names)}")
    return chosen


def _placed_parts(bom: BomTable, files: ReferencedFiles) -> list[Listed]:
    """A placement file's positions come before the BOM's own."""
    placed: dict[str, placement.Place | None] = {}
    if bom.placement:
        placed = files.read(bom.placement, placement.COLUMNS, placement.NEEDED, placement.read_placement)
    listing = files.read(bom, lines.COLUMNS, lines.NEEDED, read_listing)
    if unlisted := sorted(placed.keys() - listing.designators - {""}):
        files.warnings.append(
            f"{files.path(bom.file).name}: These are placed but not listed, and are not counted: {shortened(unlisted)}."
        )
    return [each._replace(place=placed.get(each.name.upper()) or each.place) for each in listing.fitted]


def _keys(part: Listed, bom: BomTable) -> Keys:
    if not part.place:
        return dict(part.keys)
    keys, turned = part.place.on_board(bom)
    if part.size and part.keys.get("power", 0) >= bom.solid_from:
        keys["size"] = [1e3 * part.size[axis] for axis in ((1, 0, 2) if turned else (0, 1, 2))]
    return part.keys | keys
