"""Turning a study's results into its findings for the report."""

import warnings
from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Any, TypeAlias

from optolife.errors import ConvergenceError, InputError, OptolifeWarning
from optolife.outputs.common.design_files import assumed_sentences, design_files_document, joint_rows
from optolife.outputs.common.documents import Document
from optolife.outputs.life.json import life_document, life_tables
from optolife.outputs.report.contents import AdviceChapter, Findings, MissionChapter, ReportContents, SteadyChapter
from optolife.outputs.report.page import render
from optolife.outputs.report.standings import Standings, in_environment, over_mission
from optolife.outputs.report.tables import input_tables
from optolife.outputs.report.verdict import judge
from optolife.outputs.run import joints
from optolife.outputs.run.json import run_document
from optolife.outputs.run.tables import run_tables
from optolife.studies.life.results import Life
from optolife.studies.life.study import hottest_bins, life
from optolife.studies.run.results import Run

if TYPE_CHECKING:
    from optolife.studies.advise.results import Advice

Reported: TypeAlias = "Run | Life | Advice"


def contents_of(results: Reported, with_mission: bool = False, pictures: bool = False) -> ReportContents:
    """A report of these results alone."""
    return ReportContents(results.case, {results.study: findings_of(results, with_mission, pictures)})


def findings_of(results: Reported, with_mission: bool, pictures: bool) -> Findings:
    """With `with_mission`, a run of a case that has a mission gets that worked out too."""
    said = results.warnings
    mission = advice = None
    if isinstance(results, Run):
        run = results
        options = [f"{results.solver} engine"]
        over, notes = _mission_of(run) if with_mission else (None, [])
        said = notes + said
        mission = _mission(over, pictures) if over else None
    elif isinstance(results, Life):
        run = hottest_bins(results)
        mission = _mission(results, pictures)
        limits = dict.fromkeys(f"{result.max_fit:g}" for result in results.results if result.max_fit)
        options = [f"lasers limited to {' or '.join(limits)} FIT"] if limits else []
    else:
        run = results.run
        options = _advice_options(results)
        advice = _advice(results, pictures)
    if not pictures:
        options.append("no pictures")
    steady = _steady(run, pictures, of_mission=isinstance(results, Life))
    today = date.today().isoformat()
    return Findings(results.study, run.accuracy, options, today, said, list(results.unsolved), steady, mission, advice)


def _mission_of(run: Run) -> tuple[Life | None, list[str]]:
    if not all(each.mission and (each.lasers or each.parts) for each in run.case.designs):
        return None, []
    try:
        return life(run.case, accuracy=run.accuracy), []
    except ConvergenceError as error:
        done, notes = error.results, [f"Over the mission, which only the report counts, there is no solution: {error}"]
    except InputError as error:
        done, notes = None, [f"The report leaves out the mission, and so any wear-out: {error}"]
    warnings.warn(notes[0], OptolifeWarning, stacklevel=2)
    return done, [] if done else notes


def _steady(run: Run, pictures: bool, of_mission: bool) -> SteadyChapter:
    tables = run_tables(run_document(run)) | input_tables(run.case.designs)
    sections = ["temperatures", "audit"]
    if any(result.parts if of_mission else result.mtbf for result in run.results):
        sections.append("failures")
    sheets: dict[str, Any] = {"assumed_joints": joints.joint_rows(run)}
    viewer = None
    if any(result.thermal for result in run.results):
        sections.append("heat")
        if pictures:
            from optolife.outputs.report.pictures import section_sheets, viewer_of

            sections.append("sections")
            sheets |= section_sheets(run)
            viewer = viewer_of(run)
    of_files = [(design.name, found) for design in run.case.designs if (found := design_files_document(design))]
    if of_files:
        sections.append("design_files")
        sheets |= {
            "assumptions": _distinct(of_files, assumed_sentences),
            "joints": _distinct(of_files, joint_rows),
            "boards": {},
        }
        if pictures and any(found["boards"] for _, found in of_files):
            from optolife.outputs.report.pictures import board_pictures

            sheets["boards"] = board_pictures(run)
    panels = {variant: panel for variant, panel in run.what_if.items() if not isinstance(panel, str)}
    if panels:
        from optolife.outputs.report.what_if import panel_document

        sections.append("what_if")
        sheets["panels"] = [panel_document(panel, run[variant, panel.environment]) for variant, panel in panels.items()]
    variants = [design.name for design in run.case.designs]
    html = {
        name: render(f"{name}.html", variants, run=run, tables=tables, of_mission=of_mission, **sheets)
        for name in sections
        if run.results
    }
    return SteadyChapter(html, tables, [in_environment(result) for result in run.results], viewer)


def _distinct(of_files: list[tuple[str, Document]], listed: Callable[[Document], list[Any]]) -> dict[Any, str]:
    """Each different list, with words that say whose it is unless every variant has it."""
    alike: dict[Any, list[str]] = {}
    for name, found in of_files:
        alike.setdefault(tuple(listed(found)), []).append(name)
    return {rows: f" in {', '.join(names)}" if len(alike) > 1 else "" for rows, names in alike.items() if rows}


def _mission(done: Life, pictures: bool) -> MissionChapter:
    plots = []
    if pictures:
        from optolife.outputs.report.pictures import mission_plots

        plots = list(mission_plots(done))
    return MissionChapter(
        render("mission.html", [], life=done, plots=plots),
        life_tables(life_document(done)),
        [over_mission(each) for each in done.results],
        list(done.unsolved),
        done.warnings,
    )


def _advice(advice: "Advice", pictures: bool) -> AdviceChapter:
    from optolife.outputs.advise import tables
    from optolife.outputs.advise.json import advice_document, advice_tables

    picture, gains = None, None
    if pictures:
        from optolife.outputs.report.pictures import advice_map

        picture, gains = advice_map(advice)
    designs = advice.run.case.designs
    variants = [design.name for design in designs]
    missions = [own for own in (advice.over_mission, *(each.over_mission for each in advice.proposals)) if own]
    steady = [in_environment(each) for each in advice.run.results]
    verdict = judge(designs, Standings(steady, [*map(over_mission, missions)] or None, list(advice.unsolved)))
    return AdviceChapter(
        render("advice.html", variants, advice=advice, advice_tables=tables, map_picture=picture),
        advice_tables(advice_document(advice)),
        variants,
        verdict,
        gains,
        advice.run.case.text,
    )


def _advice_options(advice: "Advice") -> list[str]:
    rules = advice.rules
    pads = "pads" if rules.pads > 1 else "pad"
    options = [
        f"for {advice.variant} in {advice.environment}",
        f"at most {rules.pads} {pads} of {rules.material}, {rules.thickness * 1e3:g} mm thick",
        f"contacts of {rules.contact_resistance * 1e4:g} K·cm²/W",
    ]
    if rules.volume:
        options.append(f"at most {rules.volume * 1e9:g} mm³")
    if rules.avoid:
        options.append(f"avoiding {', '.join(rules.avoid)}")
    if rules.keep_out:
        options.append(f"keep-out zones: {len(rules.keep_out)}")
    return options
