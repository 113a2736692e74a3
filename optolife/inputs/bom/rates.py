"""A table of failure rates, by part number, category or designator prefix."""

from dataclasses import dataclass
from typing import Any

from optolife.errors import InputError
from optolife.inputs.bom import lines
from optolife.inputs.bom.designators import prefix
from optolife.inputs.bom.lines import CATEGORY, PART_NUMBER, Line
from optolife.inputs.case.build.part_rates import Prediction, build_rate
from optolife.inputs.case.schema.parts import PartTable
from optolife.inputs.messages import naming, validated
from optolife.inputs.tables import Column, Table, column_units

Keys = dict[str, Any]
MATCHED_BY = ("part_number", "category", "prefix", "description")
COLUMNS = {
    "part_number": PART_NUMBER,
    "category": CATEGORY,
    "prefix": Column("prefix,designator prefix,ref prefix,designator"),
    "description": lines.COLUMNS["description"],
    "fit": Column(
        "rate,fit=FIT,fits=FIT,fit rate=FIT,base fit=FIT,failure rate,base rate,lambda,λ,λg", column_units.RATE
    ),
    "fit_std": Column("std,fit std=FIT,standard deviation,std dev,sigma,σ", column_units.RATE),
    "reference_temperature": Column(
        "reference temperature,ref temp,reference temp,reference,tref,t0,temperature", column_units.TEMPERATURE
    ),
    "activation_energy": Column("activation energy,ea", column_units.ENERGY, "eV"),
    "temperature_curve": Column("temperature curve,temp curve"),
    "stress_curve": Column("stress curve"),
    "stress": Column("stress", column_units.RATIO),
    "quality": Column("quality,quality level"),
    "pi_q": Column("pi_q,πq,quality factor", numeric=True),
    "pi_s": Column("pi_s,πs,stress factor", numeric=True),
    "duty_cycle": Column("duty cycle,duty", column_units.RATIO),
    "refers_to": Column("refers to,refers"),
    "thermal_resistance": Column("thermal resistance,rth,theta,theta jc,θjc", column_units.THERMAL_RESISTANCE, "K/W"),
    "device_hours": Column("device hours=h,test device hours=h", column_units.TIME),
    "failures": Column("failures,test failures", numeric=True),
    "test_temperature": Column("test temperature,test temp", column_units.TEMPERATURE),
    "confidence": Column("confidence,cl", column_units.RATIO),
    "source": Column("source,origin,basis"),
}
NEEDED = [MATCHED_BY, ["fit", "device_hours"]]
_OF_TEST = {
    "device_hours": "device_hours",
    "failures": "failures",
    "test_temperature": "temperature",
    "confidence": "confidence",
}


@dataclass(frozen=True)
class Rates:
    """Each filled row as a part's keys, by what it matches and by any prefix that it is limited to."""

    by_match: dict[tuple[str, str, str], Keys]

    def find(self, line: Line, designator: str) -> Keys | None:
        # With no part number the value stands in, as KiCad's users keep it there.
        tried = (
            ("part_number", line.label),
            ("part_number", line.stock_number),
            ("description", line.description or line.label),
            ("category", line.category),
            ("prefix", prefix(designator)),
        )
        keys = (
            (role, text.casefold(), only)
            for role, text in tried
            if text
            for only in (prefix(designator).casefold(), "")
        )
        return next(filter(None, map(self.by_match.get, keys)), None)


def read_rates(table: Table, file: str, prediction: Prediction) -> Rates:
    # Where a table matches by anything else, its descriptions are only remarks.
    if "description" in table and table.places.keys() & {*MATCHED_BY} - {"description"}:
        del table.places["description"]
    columns: dict[str, list[Any]] = {
        role: list(table.optional_numbers(role))
        if column.units or column.numeric
        else [text or None for text in table.texts(role)]
        for role, column in COLUMNS.items()
    }
    by_match: dict[tuple[str, str, str], Keys] = {}
    rows: dict[tuple[str, str, str], int] = {}
    for index, row in enumerate(table.rows):
        keys = {role: column[index] for role, column in columns.items() if column[index] is not None}
        matches = [(role, keys.pop(role)) for role in MATCHED_BY if role in keys]
        if "fit" not in keys and "device_hours" not in keys:
            continue
        if not matches:
            raise InputError(f"row {row.line}: it has a rate but no part number, category or prefix. Add one.")
        # A template marks text that a spreadsheet would take for a formula.
        role, text = matches[0][0], matches[0][1].removeprefix("'")
        match = role, text.casefold(), dict(matches).get("prefix", "").casefold()
        earlier = rows.setdefault(match, row.line)
        if earlier != row.line:
            raise InputError(f"rows {earlier} and {row.line} both give a rate for '{text}'. Keep one.")
        keys |= {key: f"{value!r} K" for key, value in keys.items() if key.endswith("_temperature")}
        if "refers_to" in keys:
            keys["refers_to"] = keys["refers_to"].lower()
        test = {name: keys.pop(column) for column, name in _OF_TEST.items() if column in keys}
        if "device_hours" in test:
            keys["life_test"] = test
        said = f": {keys['source']}" if "source" in keys else ""
        keys["source"] = f"{file} row {row.line}, {role.replace('_', ' ')} {text}{said}"
        with naming(f"row {row.line}"):
            build_rate(validated(PartTable, keys), prediction)
        by_match[match] = keys
    return Rates(by_match)
