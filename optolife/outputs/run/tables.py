"""A run's JSON as tidy tables, for CSV files and the report."""

from collections.abc import Iterator

from optolife.outputs.common.documents import Document, plain_values
from optolife.outputs.run.handbook import rate_row


def run_tables(document: Document) -> dict[str, list[Document]]:
    """One tidy table for the results, and one for each kind of named entry that they hold."""
    tables = {"summary": [plain_values(result) for result in document["results"]]}
    for group in ("solids", "parts", "probes", "boundaries", "joints", "lasers", "coolers", "airflow"):
        tables[group] = [
            _which(result) | {"name": name} | plain_values(entry)
            for result in document["results"]
            for name, entry in result[group].items()
        ]
    tables["summary"] = [
        {key: value for key, value in row.items() if key not in ("grid", "module", "handbook")}
        for row in tables["summary"]
    ]
    tables["parts"] = [{key: value for key, value in row.items() if key != "handbook"} for row in tables["parts"]]
    tables["handbook"] = [
        _which(result) | {"name": name} | rate_row(part)
        for result in document["results"]
        for name, part in result["parts"].items()
        if part["handbook"]
    ]
    tables["module"] = [_which(each) | plain_values(each["module"]) for each in document["results"] if each["module"]]
    tables["above_case"] = [
        _which(result) | {"name": name} | rise
        for result in document["results"]
        for name, rise in (result["module"] or {}).get("above_case", {}).items()
    ]
    tables["surfaces"] = [
        _which(result) | {"airflow": name, "name": solid} | surface
        for result in document["results"]
        for name, air in result["airflow"].items()
        for solid, surface in air["surfaces"].items()
    ]
    solved = [result for result in document["results"] if result["grid"]]
    tables["heat_paths"] = [_which(result) | path for result in solved for path in _heat_paths(result["solids"])]
    tables["grid"] = [_which(result) | _balance(result) for result in solved]
    tables["unsolved"] = document["unsolved"]
    return {name: rows for name, rows in tables.items() if rows}


def _which(result: Document) -> Document:
    return {"variant": result["variant"], "environment": result["environment"]}


def _heat_paths(solids: Document) -> Iterator[Document]:
    for name, solid in solids.items():
        paths = [
            ("air" if solids[to]["transparent"] else "solid", to, heat) for to, heat in solid["to_solids_W"].items()
        ]
        paths += [("boundary", to, heat) for to, heat in solid["to_boundaries_W"].items()]
        if solid["radiated_W"]:
            paths.append(("radiation", None, solid["radiated_W"]))
        yield from ({"name": name, "by": by, "to": to, "heat_out_W": heat} for by, to, heat in paths)


def _balance(result: Document) -> Document:
    return {
        "shape": " × ".join(map(str, result["grid"]["shape"])),
        **plain_values(result["grid"]),
        "power_W": sum(solid["power_W"] for solid in result["solids"].values()),
        "heat_out_W": sum(boundary["heat_out_W"] for boundary in result["boundaries"].values()),
    }
