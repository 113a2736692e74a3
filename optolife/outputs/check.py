"""What `check` says about a case, without solving it."""

from rich.console import Console

from optolife.inputs.case.design import Design
from optolife.inputs.case.loading import Case
from optolife.outputs.common.console import new_table, plain
from optolife.outputs.common.design_files import assumed_sentences, design_files_document, joint_rows
from optolife.outputs.common.documents import Document, heading, understood
from optolife.outputs.common.text import temperature_scale

_MOST_JOINTS = 40


def check_document(case: Case) -> Document:
    return {
        **heading(case.name, case.title),
        "understood": understood(case),
        "variants": [_variant(design) for design in case.designs],
    }


def _variant(design: Design) -> Document:
    problem = design.problem
    solids = problem.solids if problem else ()
    boxes = [solid.box for solid in solids if not solid.cut]
    return {
        "variant": design.name,
        "solids": {
            solid.name: {
                "at_mm": [round(x * 1e3, 9) for x in solid.box.at],
                "size_mm": [round(x * 1e3, 9) for x in solid.box.size],
                "material": solid.material.name,
                "power_W": solid.power,
                "limit_K": solid.limit,
            }
            for solid in solids
        },
        "power_W": sum(solid.power for solid in solids),
        "size_mm": [
            round((max(box.end[axis] for box in boxes) - min(box.at[axis] for box in boxes)) * 1e3, 9)
            for axis in range(3 if boxes else 0)
        ],
        "boundaries": [boundary.name for boundary in problem.boundaries] if problem else [],
        "probes": [probe.name for probe in problem.probes if probe.listed] if problem else [],
        "parts": [part.name for part in design.parts],
        "lasers": [lane.name for lane in design.lasers],
        "coolers": [each.name for each in design.coolers],
        "mission_h": design.mission and design.mission.hours,
        "environments": {each.name: {"ambient_K": each.ambient, "pi_e": each.pi_e} for each in design.environments},
        "design_files": design_files_document(design),
        "warnings": list(design.warnings),
    }


def print_check(console: Console, document: Document) -> None:
    console.print(plain(f"{document['title']}: valid", "bold"))
    variants = document["variants"]
    table = new_table("variant", "solids", "power W", "size mm", "boundaries", "parts", "environments")
    unit, zero = temperature_scale(kelvin=False)
    for variant in variants:
        environments = [
            name + (f" {given['ambient_K'] - zero:.5g} {unit}" if given["ambient_K"] else "")
            for name, given in variant["environments"].items()
        ]
        size = " × ".join(f"{x:g}" for x in variant["size_mm"])
        cells = [
            len(variant["solids"]),
            f"{variant['power_W']:.6g}",
            size,
            len(variant["boundaries"]),
            len(variant["parts"]),
        ]
        table.add_row(plain(variant["variant"]), *map(str, cells), plain(", ".join(environments)))
    console.print(table)
    for file, lines in document["understood"].items():
        console.print(plain(f"{file}: {' '.join(lines)}", "dim"))
    if of_files := variants[0]["design_files"]:
        _print_design_files(console, of_files)
    devices = variants[0]["lasers"] + variants[0]["coolers"]
    if devices:
        console.print(plain(f"Lasers and coolers: {', '.join(devices)}"))
    if hours := variants[0]["mission_h"]:
        console.print(f"Mission: {hours:,.0f} h", highlight=False)
    for variant in variants[1:]:
        for name, solid in variant["solids"].items():
            if name not in variants[0]["solids"]:
                size, at = (" × ".join(f"{x:g}" for x in solid["size_mm"]), ", ".join(f"{x:g}" for x in solid["at_mm"]))
                console.print(plain(f"{variant['variant']} adds {name}: {solid['material']}, {size} mm at [{at}]"))


def _print_design_files(console: Console, document: Document) -> None:
    parts = {name for board in document["boards"].values() for name in board["parts"]}
    rows = [
        row for row in joint_rows(document) if row[3] or not ({*row[:2]} & parts and {*row[:2]} & {*document["boards"]})
    ]
    if rows:
        table = new_table("solid", "touches", "over mm²", "")
        table.columns[1].justify = table.columns[3].justify = "left"
        for row in rows[:_MOST_JOINTS]:
            table.add_row(*map(plain, row))
        console.print()
        console.print(table)
    if len(rows) > _MOST_JOINTS:
        console.print(f"and {len(rows) - _MOST_JOINTS:,} smaller joints, which --json lists", highlight=False)
    if assumed := assumed_sentences(document):
        console.print(plain("Assumed:"))
        for sentence in assumed:
            console.print(plain(f"- {sentence}"))
