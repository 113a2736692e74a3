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
    entries: dict[str, Keys],
    prediction: Prediction,
    files: ReferencedFiles,
    bodies: Collection[str],
    footprints: Mapping[str, "Footprint"],
) -> dict[str, Keys]:
    """`entries` are the case's own parts, not yet validated, since each may only add to a part of the BOM.

    `bodies` are the assemblies' solids, and `footprints` are the boards'.
    """
    bom = design.bom
    assert bom
    rate_table = _read_rates(bom, prediction, files)
    listed = _read_parts(bom, files)
    left_out = _left_out(bom, [part.name for part in listed])
    places = _Places(bom, _solid_names(design, bodies), footprints)
    by_position = [
        part.place for part in listed if part.place and part.name not in left_out and places.uses_position(part)
    ]
    places.bom = with_settled_negation(design, by_position, files)

    parts, unrated, unstressed = {}, [], []
    for part in listed:
        if part.name in left_out:
            continue
        entry = entries.get(part.name, {})
        rate = _rate(part, entry, rate_table, design, footprints.get(part.name))
        if not _has_rate(entry):
            if not rate:
                unrated.append(_described(part))
                continue
            # The rate already holds what the entry says of the handbook.
            entry = _without(entry, "handbook")

        keys = places.keys_of(part)
        takes_stress = {"stress_curve", "handbook"} & (rate | entry).keys()
        if "stress" in keys and not takes_stress:
            del keys["stress"]
            unstressed.append(part.name)
        parts[part.name] = merged(rate | keys | {"board": bom.board}, entry, ("parts", part.name))

    _refuse_unrated(bom, unrated)
    if unstressed:
        files.warnings.append(
            f"These parts have a stress but no stress curve, so it is not used: {shortened(unstressed)}."
        )
    _refuse_miscased(entries, parts)
    _warn_of_unlisted(footprints, [*(part.name for part in listed), *entries], files)
    added = {name: entry for name, entry in entries.items() if name not in parts and name not in left_out}
    return parts | added


def _read_rates(bom: BomTable, prediction: Prediction, files: ReferencedFiles) -> rates.Rates:
    if is_handbook(bom.rates.file):
        return rates.Rates({})
    file_name = files.path(bom.rates.file).name
    return files.read(bom.rates, rates.COLUMNS, rates.NEEDED, rates.read_rates, file_name, prediction)


def _read_parts(bom: BomTable, files: ReferencedFiles) -> list[Listed]:
    """A placement file's positions come before the BOM's own."""
    placed: dict[str, placement.Place | None] = {}
    if bom.placement:
        placed = files.read(bom.placement, placement.COLUMNS, placement.NEEDED, placement.read_placement)
    listing = files.read(bom, lines.COLUMNS, lines.NEEDED, read_listing)
    unlisted = sorted(placed.keys() - listing.designators - {""})
    if unlisted:
        files.warnings.append(
            f"{files.path(bom.file).name}: These are placed but not listed, and are not counted: {shortened(unlisted)}."
        )
    return [part._replace(place=placed.get(part.name.upper()) or part.place) for part in listing.fitted]


def _left_out(bom: BomTable, fitted: list[str]) -> set[str]:
    chosen: set[str] = set()
    for text in bom.leave_out or ():
        chosen.update([text] if text in fitted else designators(text))
    unknown = sorted(chosen.difference(fitted))
    if unknown:
        raise InputError(f"bom.leave_out: no fitted part is called '{unknown[0]}'. {suggestion(unknown[0], fitted)}")
    return chosen


def _has_rate(entry: Keys) -> bool:
    return "fit" in entry or "life_test" in entry


def _rate(part: Listed, entry: Keys, table: rates.Rates, design: DesignTable, on_board: "Footprint | None") -> Keys:
    """The keys that the table of rates or the handbook gives a part. There are none if neither knows it."""
    assert design.bom
    if "handbook" in entry:
        return {"handbook": _handbook_keys(part, entry["handbook"], on_board)}
    rate = table.find(part.line, part.name if part.line.designators else "") or {}
    if _has_rate(entry):
        return _without(rate, "fit_std", "source")
    if not rate and (design.bom.fallback or is_handbook(design.bom.rates.file)):
        return {"handbook": _handbook_keys(part, None, on_board)}
    if design.lasers and rate.get("fit") == 0:
        # A laser that is listed with no rate of its own is one of those in `lasers`.
        recognised = _handbook_keys(part, None, None)
        if recognised["family"] == LASER:
            return {"handbook": recognised}
    return rate


def _handbook_keys(part: Listed, given: object, on_board: "Footprint | None") -> Keys:
    """What the line shows, under what the case says: a table of keys, or only a family's name."""
    stated: Keys = {}
    if isinstance(given, dict):
        stated = given
    elif given:
        stated = {"family": given}
    family = spelt_family(stated.get("family"))

    line = part.line
    letters = prefix(part.name) if line.designators else ""
    package = part.footprint or (on_board.package if on_board else "")
    remarks = " ; ".join((line.description, line.category, line.part_number))
    shown = handbook_keys(letters, line.value, package, remarks, family)

    assumed = [name for name in shown.get("assumed", ()) if name not in stated]
    keys = shown | {"assumed": assumed} | stated
    if family:
        keys["family"] = family
    return keys


def _solid_names(design: DesignTable, bodies: Collection[str]) -> set[str]:
    names = {*design.solids, *design.components, *design.boards, *bodies}
    if design.module:
        names |= ModuleTable.model_fields.keys() - {"form", "case_range"}
    return names


class _Places:
    """Where the parts are. A solid is surer than a position, and a position than a region."""

    def __init__(self, bom: BomTable, solids: set[str], footprints: Collection[str]) -> None:
        self.bom = bom
        self.solids = solids
        self.solid_by_capitals = {name.upper(): name for name in sorted(solids)}
        self.on_boards = {name.upper() for name in footprints}

    def uses_position(self, part: Listed) -> bool:
        """Whether nothing surer than its position places the part."""
        capitals = part.name.upper()
        return not (capitals in self.on_boards or capitals in self.solid_by_capitals or "solid" in part.keys)

    def keys_of(self, part: Listed) -> Keys:
        """The keys of the part's row, with only the surest of those that place it."""
        keys = part.keys | self._position(part)
        capitals = part.name.upper()
        if capitals in self.on_boards:
            keys = _without(keys, "position", "side", "size", "region")
        if part.name in self.solids:
            keys["solid"] = part.name
        elif capitals in self.solid_by_capitals:
            keys.setdefault("solid", self.solid_by_capitals[capitals])
        if part.footprint:
            keys["footprint"] = part.footprint

        if "solid" in keys:
            return _without(keys, "region", "position", "size")
        if "position" in keys:
            return _without(keys, "region")
        return keys

    def _position(self, part: Listed) -> Keys:
        """With the part's size in mm, if it is hot enough to be a solid."""
        # A list such as Eagle's has positions whether or not the case has a board to put them on.
        if not part.place or not (self.solids or self.bom.placement):
            return {}
        keys, is_turned = part.place.on_board(self.bom)
        if part.size and part.keys.get("power", 0) >= self.bom.solid_from:
            length, width, height = (1e3 * metres for metres in part.size)
            keys["size"] = [width, length, height] if is_turned else [length, width, height]
        return keys


def _without(keys: Keys, *unwanted: str) -> Keys:
    return {key: value for key, value in keys.items() if key not in unwanted}


def _described(part: Listed) -> str:
    return part.name if part.line.label in ("", part.name) else f"{part.name} ({part.line.label})"


def _refuse_unrated(bom: BomTable, unrated: list[str]) -> None:
    if unrated:
        raise InputError(
            f"bom: {len(unrated)} fitted parts have no rate in {bom.rates.file}: {shortened(unrated, 40)}. "
            "Add rows for them, with a rate of 0 for any that cannot fail. "
            f'`optolife bom TABLE --rates FILE` writes a table to fill in. Or set bom.fallback = "{HANDBOOK}".'
        )


def _refuse_miscased(entries: Collection[str], in_bom: Collection[str]) -> None:
    by_capitals = {name.upper(): name for name in in_bom}
    for name in entries:
        spelling = by_capitals.get(name.upper(), name)
        if spelling != name:
            raise InputError(f"parts.{name}: the BOM spells it {spelling}. Write it so.")


def _warn_of_unlisted(footprints: Mapping[str, "Footprint"], counted: list[str], files: ReferencedFiles) -> None:
    capitals = {name.upper() for name in counted}
    unlisted = [name for name, footprint in footprints.items() if footprint.is_fitted and name.upper() not in capitals]
    if unlisted:
        files.warnings.append(
            f"These parts are on a board but not fitted in the BOM, and have no rate: {shortened(unlisted)}."
        )
