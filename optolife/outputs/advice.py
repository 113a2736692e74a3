"""What `advise` prints and stores."""

from collections.abc import Iterator
from pathlib import Path

from rich.console import Console

from optolife.inputs.case_text import moved
from optolife.outputs.documents import Document, both, heading, plain_values, run_document, write_csv
from optolife.outputs.folder import staging
from optolife.outputs.terminal import plain, print_table
from optolife.outputs.text import MTBF_NOTE, significant, with_relative_error
from optolife.studies.advise import Advice, Proposal
from optolife.studies.sensitivity import Sensitivities

NEW_CASE = "advised.toml"
_SHOWN = 10
Rows = list[list[str]]


def advice_document(advice: Advice) -> Document:
    found, rules = advice.sensitivities, advice.rules
    return {
        **heading(advice.case.name, advice.case.title),
        "accuracy": advice.run.accuracy,
        "variant": advice.variant,
        "environment": advice.environment,
        **both("fit", "error_fit", advice.baseline.fit),
        **both("mtbf_h", "mtbf_error_h", advice.baseline.mtbf),
        "over_limit": advice.over_limit,
        "rules": {
            "pads": rules.pads,
            "material": rules.material,
            "thickness_mm": rules.thickness * 1e3,
            "volume_mm3": rules.volume and rules.volume * 1e9,
        },
        "pads_screened": advice.screened,
        "proposals": [_proposal(rank, each) for rank, each in enumerate(advice.proposals, 1)],
        "sensitivities": {
            "power": {name: {"fit_per_W": value} for name, value in found.power.items()},
            "materials": {name: _along(value) for name, value in found.material.items()},
            "solids": {name: _along(value) for name, value in found.conductivity.items()},
            "contacts": {name: {"fit_per_percent": value / 100} for name, value in found.contact_resistance.items()},
            "boundaries": {name: {"fit_per_percent": value / 100} for name, value in found.h.items()},
        },
        "results": run_document(advice.run)["results"],
        "warnings": advice.warnings,
    }


def _along(values: tuple[float, ...]) -> Document:
    axes = {f"{axis}_fit_per_percent": value / 100 for axis, value in zip("xyz", values, strict=True)}
    return {"fit_per_percent": sum(values) / 100, **axes}


def _proposal(rank: int, proposal: Proposal) -> Document:
    pads = {
        name: {
            "keys": keys,
            "at_mm": [round(x * 1e3, 6) for x in site.stack[0].box.at],
            "size_mm": [round(x * 1e3, 6) for x in site.stack[0].box.size],
            "boss_height_mm": round(site.stack[1].box.size[site.axis] * 1e3, 6) if site.stack[1:] else None,
            "volume_mm3": site.volume * 1e9,
        }
        for (name, keys), site in zip(proposal.pads.items(), proposal.sites, strict=True)
    }
    return {
        "rank": rank,
        "variant": proposal.variant,
        **both("mtbf_h", "mtbf_error_h", proposal.mtbf),
        "mtbf_ratio": proposal.mtbf_ratio,
        "volume_mm3": proposal.volume * 1e9,
        "brought_under": proposal.brought_under,
        "still_over": proposal.still_over,
        "pads": pads,
    }


def ranking_rows(advice: Advice) -> Rows:
    rows = [["", "pads", "pad mm³", "brought\nunder", "still\nover", "MTBF h", "× as given"]]
    rows.append(["as given", "", "", "", str(len(advice.over_limit)), with_relative_error(advice.baseline.mtbf), "1"])
    for each in advice.proposals:
        counts = len(each.brought_under), len(each.still_over)
        figures = with_relative_error(each.mtbf), significant(each.mtbf_ratio)
        rows.append([each.variant, str(len(each.pads)), significant(each.volume * 1e9), *map(str, counts), *figures])
    return rows


def pad_lines(proposal: Proposal) -> Iterator[str]:
    """What to build, in words."""
    for site in proposal.sites:
        pad, box = site.pad, site.stack[0].box
        across = [axis for axis in range(3) if axis != site.axis]
        size = " × ".join(f"{box.size[axis] * 1e3:.4g}" for axis in across)
        thickness = pad.thickness or box.size[site.axis]
        text = f"{size} mm of {pad.material.name}, {thickness * 1e3:.3g} mm thick, on the {pad.face} face of {pad.part}"
        if pad.at:
            text += " from " + ", ".join(f"{'xyz'[axis]} = {box.at[axis] * 1e3:.4g}" for axis in across)
        text += ", pressed down around it" * pad.wrap
        boss = f"under a {site.stack[1].box.size[site.axis] * 1e3:.3g} mm boss in" if site.stack[1:] else "reaching"
        yield f"{text}, {boss} {pad.to}"


def sensitivity_rows(advice: Advice, most: int = _SHOWN) -> Rows:
    """The largest, each as the change in FIT from 1 % more."""
    found, thermal = advice.sensitivities, advice.baseline.thermal
    assert thermal
    changes = [
        (f"power of {name}", per_watt * power / 100, significant(per_watt))
        for name, per_watt in found.power.items()
        if (power := thermal.solids[name].power)
    ]
    changes += [(title, value / 100, "") for title, value in _conductances(advice, found)]
    changes.sort(key=lambda change: -abs(change[1]))
    rows = [[title, f"{100 * fit / found.fit:+z.2f}", significant(fit), watt] for title, fit, watt in changes[:most]]
    return [["1 % more", "% of FIT", "FIT", "FIT per W"], *rows]


def _conductances(advice: Advice, found: Sensitivities) -> Iterator[tuple[str, float]]:
    problem = advice.baseline.design.problem
    assert problem
    layered = {solid.material.name for solid in problem.solids if len(set(solid.material.conductivity)) > 1}
    for name, along in found.material.items():
        if name in layered:
            yield from ((f"conductivity of {name}, {axis}", value) for axis, value in zip("xyz", along, strict=True))
        else:
            yield f"conductivity of {name}", sum(along)
    yield from ((f"resistance of {name}", value) for name, value in found.contact_resistance.items())
    yield from ((f"h of {name}", value) for name, value in found.h.items())


def print_advice(console: Console, advice: Advice, kelvin: bool = False) -> None:
    console.print(plain(advice.case.title, "bold"))
    headings, *rows = sensitivity_rows(advice)
    title = f"What moves the {significant(advice.sensitivities.fit)} FIT of {advice.variant}/{advice.environment}"
    print_table(console, title, headings, rows)
    headings, *rows = ranking_rows(advice)
    print_table(console, "Proposals, each confirmed by a full solve", headings, rows)
    for each in advice.proposals:
        console.print()
        console.print(plain(each.variant, "bold"))
        for line in pad_lines(each):
            console.print(plain(f"- {line}"))
    console.print()
    for note in (f"Limits are judged in every environment, and the MTBF is that in {advice.environment}.", MTBF_NOTE):
        console.print(plain(note, "dim"))


def save_advice(advice: Advice, folder: Path, pictures: bool, kelvin: bool) -> None:
    from optolife.outputs.vtu import write_vtu

    document, found = advice_document(advice), advice.sensitivities
    with staging(folder, "advice.json", document, advice.case.inputs) as stage:
        text = moved(advice.run.case.text, advice.case.path.parent, folder)
        (stage / NEW_CASE).write_bytes(text.encode())
        tables = {
            "sensitivities": [
                {"of": group, "name": name, **entry}
                for group, entries in document["sensitivities"].items()
                for name, entry in entries.items()
            ],
            "proposals": [
                plain_values(each) | {key: each[key] for key in ("brought_under", "still_over")}
                for each in document["proposals"]
            ],
        }
        for name, rows in tables.items():
            if rows:
                write_csv(rows, stage / f"advice-{name}.csv")
        write_vtu(found.grid, stage / "advice-map.vtu", {"fit_saved_per_mm3_per_W_per_mK": found.gain * 1e-9})
        if pictures:
            from optolife.outputs.advice_map import draw_map
            from optolife.outputs.files import write_report

            draw_map(advice, stage / "advice-map.png")
            write_report(advice.run, stage, kelvin, advice)
