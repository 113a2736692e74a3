"""What to change: the failure rate's sensitivities, and the pads and bosses that help most."""

import math
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from optolife.errors import InputError, shortened, suggestion, warn_of
from optolife.geometries import Box
from optolife.geometries.modules.pad_sites import PadRules, PadSite
from optolife.inputs.case.build.materials import build_materials, look_up
from optolife.inputs.case.design import BASELINE, Design
from optolife.inputs.case.editing import inline_table, rewritten
from optolife.inputs.case.loading import Case, case_from, load_case, unsplit_solids, validated_tables
from optolife.inputs.case.schema.studies import AdviceTable
from optolife.inputs.messages import naming, validated
from optolife.studies.advise.pad_search import PadSearch, PadSet
from optolife.studies.advise.results import Advice, Proposal, over_limits
from optolife.studies.advise.risk import mission_risk
from optolife.studies.advise.sensitivity import fit_sensitivities
from optolife.studies.common import Progress
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.life.results import MissionResult
from optolife.studies.life.study import mission_result
from optolife.studies.run.rating import solve_in
from optolife.studies.run.results import Result, Run
from optolife.studies.run.study import solve_environments
from optolife.studies.side_by_side import is_small, side_by_side
from optolife.studies.unsolved import Unsolved, error_of, set_aside
from optolife.thermal.solvers.grid_error import Accuracy

_LARGEST_DIE = 3e-3
_MOST_TARGETS, _LEAST_PPM = 4, 1e-100


def advise(
    case: Case | str | os.PathLike[str],
    rules: Mapping[str, Any] | None = None,
    variant: str = BASELINE,
    environment: str | None = None,
    accuracy: Accuracy = "normal",
    progress: Progress | None = None,
) -> Advice:
    """What moves the failure rate, and the pads and bosses that lower it most, as from `optolife advise`.

    If the case has a mission, they lower the share of modules that fail over it, from every cause.

    Args:
        case: A case, or the name of its file. It needs parts, or a laser and a mission, that follow a solid.
        rules: Keys of the case's `advice` table, such as `{"pads": 1}`. They replace the case's own, except that
            `avoid` and `keep_out` add to them.
        variant: The variant to improve.
        environment: Where to improve it. By default it is the environment with the lowest MTBF.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        progress: Called with the steps done, their total, and a few words on the present one.

    Returns:
        The sensitivities, and the proposals with the best first.

    Raises:
        InputError: The case or the rules cannot be used.
        ConvergenceError: A proposal, or the design as given, has no solution in some environment. The rest of the
            advice is in the error's `results`, unless the design has no solution where it was to be improved.
    """
    case = case if isinstance(case, Case) else load_case(case)
    with naming(case.path):
        table = validated(AdviceTable, _with_rules(case.studies.get("advice", {}), rules or {}), "advice")
        advice = _advise(case, table, case.design(variant), environment, accuracy, progress or (lambda *_: None))
    warn_of(advice.warnings)
    if advice.unsolved:
        raise error_of(advice.unsolved, case.path, advice)
    return advice


def _with_rules(own: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """What the case forbids stays forbidden."""

    def listed(value: Any) -> list[Any]:
        return list(value) if isinstance(value, list | tuple) else [value]

    both = [key for key in ("avoid", "keep_out") if key in own and key in given]
    return {**own, **given} | {key: listed(own[key]) + listed(given[key]) for key in both}


def _advise(
    case: Case, table: AdviceTable, design: Design, environment: str | None, accuracy: Accuracy, progress: Progress
) -> Advice:
    environment = design.environment(environment).name if environment else None
    wears = design.mission and any(lane.wearout and lane.solid for lane in design.lasers)
    if not (design.problem and (wears or _has_placed_rates(design))):
        raise InputError("no failure rate follows the solved temperatures. Add parts that name a solid.")
    rules = _rules(case, table, design)
    progress(0, 3, "solving the design as given")
    model, given, worst, again = _as_given(case, replace(design, name=BASELINE), environment, accuracy)
    dropped: list[Unsolved] = []
    before = _over_mission(replace(design, name=BASELINE), accuracy, dropped)
    if not (before or _has_placed_rates(design)):
        raise error_of(tuple(replace(each, variant="the design as given") for each in dropped))
    progress(0, 3, "solving the adjoint")
    risk = mission_risk(before) if before else None
    of_mission = fit_sensitivities(model, again, risk) if risk else None
    sensitivities = of_mission if of_mission and not _has_placed_rates(design) else fit_sensitivities(model, again)
    del model

    rules = replace(rules, targets=rules.targets or _cooled_solids(worst))
    search = PadSearch(case, design.name, worst.environment.name, rules, lambda doing: progress(1, 3, doing), risk)
    plans: list[PadSet] = []
    with set_aside(dropped, "pad_search", worst.environment.name):
        plans = search.best_plans(table.pads, table.volume or math.inf)
    proposals: list[Proposal] = []
    designs = [case.design_from(f"candidate_{n}", search.tables_with(own.sites)) for n, own in enumerate(plans, 1)]
    progress(2, 3, "confirming the proposals")
    runs = list(
        side_by_side(
            lambda own, _: _solved(case, own, accuracy), designs, lambda _: None, accuracy, is_small(worst.thermal)
        )
    )
    for plan, candidate, padded in zip(plans, designs, runs, strict=True):
        pads = search.pad_tables(plan.sites)
        if given.by_environment.keys() <= padded.by_environment.keys():
            proposal = _proposal(pads, plan.sites, padded, given, worst)
            if not before:
                proposals.append(proposal)
            elif after := _over_mission(candidate, accuracy, dropped):
                gain = max(before.failed_ppm.value, _LEAST_PPM) / max(after.failed_ppm.value, _LEAST_PPM)
                proposals.append(replace(proposal, over_mission=after, gain=gain))
        else:
            parts = shortened(keys["from"] for keys in pads.values())
            dropped += [replace(each, message=f"with pads on {parts}, {each.message}") for each in padded.unsolved]
    bar = (len(given.unsolved), len(over_limits(given.results)), -1)
    proposals = sorted((each for each in proposals if _rank(each) < bar), key=_rank)

    advised = case_from(case.path.with_name("advised.toml"), _advised_case_text(case, design.name, proposals))
    proposals = [_as_variant(each, own) for each, own in zip(proposals, advised.designs[1:], strict=True)]
    results = (*given.results, *(result for each in proposals for result in each.results))
    unsolved = (*given.unsolved, *(own for each in proposals for own in each.unsolved), *dropped)
    run = Run(advised, accuracy, "pyamg", results, unsolved)
    return Advice(
        case,
        design.name,
        worst.environment.name,
        table,
        sensitivities,
        tuple(proposals),
        run,
        search.screened,
        before,
        of_mission,
    )


def _as_given(
    case: Case, design: Design, environment: str | None, accuracy: Accuracy
) -> tuple[CoupledModel, Run, Result, Result]:
    """Its model and its results; the one that is to be improved; and that one again, as the model's last solve."""
    model = CoupledModel(design, accuracy, "pyamg", lambda _: None).uncached()
    given = _solved(case, design, accuracy, model)
    usable = [result for result in given.results if environment in (None, result.environment.name)]
    if not usable:
        raise error_of(tuple(replace(unsolved, variant="the design as given") for unsolved in given.unsolved))
    worst = min(usable, key=_harshness)
    if worst is given.results[-1] and not given.unsolved:
        return model, given, worst, worst
    if given.unsolved:
        model = CoupledModel(design, accuracy, "pyamg", lambda _: None).uncached()
    return model, given, worst, solve_in(model, design, worst.environment, refine=bool(given.unsolved))


def _has_placed_rates(design: Design) -> bool:
    of_lasers = any(lane.solid and lane.random_fit and lane.random_activation_energy for lane in design.lasers)
    return of_lasers or any(part.rate.at(300) and (part.solid or part.probes) for part in design.parts)


def _over_mission(design: Design, accuracy: Accuracy, unsolved: list[Unsolved]) -> MissionResult | None:
    """None if it has no mission, or no solution over it."""
    if design.mission:
        with set_aside(unsolved, design.name):
            return mission_result(design, None, accuracy, lambda _: None)
    return None


def _harshness(result: Result) -> float:
    return -result.fit.value if result.fit else 0


def _rank(proposal: Proposal) -> tuple[int, int, float]:
    return len(proposal.unsolved), len(proposal.still_over), -proposal.gain


def _solved(case: Case, design: Design, accuracy: Accuracy, model: CoupledModel | None = None) -> Run:
    unsolved: list[Unsolved] = []
    results = tuple(solve_environments(design, accuracy, "pyamg", lambda _: None, unsolved, model))
    return Run(case, accuracy, "pyamg", results, tuple(unsolved))


def _proposal(
    pads: dict[str, dict[str, Any]], sites: tuple[PadSite, ...], padded: Run, given: Run, improved: Result
) -> Proposal:
    after, before = padded.by_environment[improved.environment.name][0].mtbf, improved.mtbf
    ratio = after.value / before.value if after and before else None
    over = over_limits(padded.results)
    # Nothing is known to be under its limit in every environment while one of them has no solution.
    under = [name for name in over_limits(given.results) if name not in over and not padded.unsolved]
    return Proposal(pads, sites, padded.results, after, ratio, under, over, padded.unsolved, gain=ratio or 1.0)


def _as_variant(proposal: Proposal, design: Design) -> Proposal:
    return replace(
        proposal,
        results=tuple(replace(each, design=design) for each in proposal.results),
        unsolved=tuple(replace(each, variant=design.name) for each in proposal.unsolved),
        over_mission=proposal.over_mission and replace(proposal.over_mission, design=design),
    )


def _rules(case: Case, table: AdviceTable, design: Design) -> PadRules:
    tables = case.tables[design.name]
    solids = [solid.name for solid in unsplit_solids(tables, case.path.parent)]
    for key, names in (("to", table.to), ("avoid", table.avoid)):
        unknown = [name for name in names or () if name not in solids]
        if unknown:
            raise InputError(f"advice.{key}: there is no solid '{unknown[0]}'. {suggestion(unknown[0], solids)}")
    material = look_up("advice.material", table.material, build_materials(validated_tables(tables, case.path.parent)))
    if material.transparent:
        raise InputError(f"advice.material: '{material.name}' is transparent. Name a pad's material.")
    if any(min(zone.size) <= 0 for zone in table.keep_out):
        raise InputError("advice.keep_out: a zone has no volume. Give it a size along x, y and z.")
    zones = tuple(Box(zone.at, zone.size) for zone in table.keep_out)
    # A pad moulds itself over a low part that has no solid, but a boss would hit a tall one.
    unmodelled = [(board.board, part) for board, part in design.from_files.parts.values() if not part.material]
    zones += tuple(
        part.box(board) for board, part in unmodelled if part.footprint.is_fitted and part.size[2] > table.thickness
    )
    targets = table.to or (("shell",) if design.form else ())
    avoid = (*(table.avoid or ()), *_bare_lasers(design))
    return PadRules(
        material,
        table.thickness,
        targets,
        table.faces,
        table.bosses,
        table.wrap,
        avoid,
        zones,
        table.given().get("contact_resistance"),
    )


def _bare_lasers(design: Design) -> list[str]:
    """A pad on a laser's own die would block its light."""
    lasing, solids = {lane.solid for lane in design.lasers}, design.problem.solids if design.problem else ()
    return [solid.name for solid in solids if solid.name in lasing and max(solid.box.size) < _LARGEST_DIE]


def _cooled_solids(result: Result) -> tuple[str, ...]:
    """With no builder and no word from the user, pads go to the solids that lose the most heat to the outside."""
    assert result.thermal
    assert result.design.problem
    opaque = {solid.name for solid in result.design.problem.solids if not solid.material.transparent}
    lost = {name: sum(each.heat_out.boundaries.values()) for name, each in result.thermal.solids.items()}
    return tuple(sorted((name for name in lost if name in opaque and lost[name] > 0), key=lambda n: -lost[n]))[
        :_MOST_TARGETS
    ]


def _advised_case_text(case: Case, variant: str, proposals: list[Proposal]) -> str:
    """The design as given, with each proposal as a variant of it."""
    own = {key: value for key, value in tomllib.loads(case.text).items() if key in ("format", "title", *case.studies)}
    lines = rewritten(case.text, own | case.tables[variant]).replace("\r\n", "\n").split("\n")
    # A last comment was about a variant that has gone.
    while not lines[-1].strip() or (len(case.designs) > 1 and re.fullmatch(r"#[^\"']*", lines[-1])):
        lines.pop()
    for rank, each in enumerate(proposals, 1):
        what = "fewer failures over the mission" if each.over_mission else "the MTBF"
        lines += ["", f"# Proposed by optolife advise: {each.gain:.3g} times {what}."]
        lines.append(f"[variants.advice_{rank}.pads]")
        lines += [inline_table(name, keys) for name, keys in each.pads.items()]
    return "\n".join([*lines, ""])
