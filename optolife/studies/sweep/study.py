"""A sweep: which series it has, and the work on each."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import numpy as np

from optolife.errors import ConvergenceError, InputError, suggestion, warn_of
from optolife.inputs.case.design import Design
from optolife.inputs.case.loading import Case, load_case
from optolife.inputs.case.parameters import AbsentError
from optolife.inputs.case.schema.studies import SweepTable
from optolife.inputs.case.sweep_values import Distribution, is_relative_to_nominal
from optolife.inputs.messages import naming, validated
from optolife.studies.common import Progress
from optolife.studies.sweep.analysis import requirement_margins
from optolife.studies.sweep.checkpoint import Checkpoint
from optolife.studies.sweep.cluster import SolverPool
from optolife.studies.sweep.evaluation import Evaluation, Method
from optolife.studies.sweep.factor_effects import Effect, effects_of
from optolife.studies.sweep.failure_rates import Columns
from optolife.studies.sweep.points import AMBIENT, Points, factors_of, flat_keys, tables_in, varied_values
from optolife.studies.sweep.results import Series, Sweep
from optolife.studies.unsolved import Unsolved, error_of, set_aside
from optolife.thermal.solvers.grid_error import Accuracy

_FEW_SOLIDS, _MOST_PARTS = 12, 24
Planned = tuple[Points, Design | None, list[Effect]]


def sweep(
    case: Case | str | os.PathLike[str],
    vary: Mapping[str, Any] | None = None,
    *,
    samples: int | None = None,
    seed: int | None = None,
    variants: Sequence[str] | None = None,
    environments: Sequence[str] | None = None,
    method: Method = "auto",
    accuracy: Accuracy = "normal",
    scheduler: str | None = None,
    workers: int | None = None,
    resume_in: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Vary any values of a case over a grid or by their uncertainty, as `optolife sweep` does.

    Args:
        case: A case, or the name of its file.
        vary: The values for each key, such as `{"ambient": "20..70 °C", "boundaries.outside.h": [10, 20]}`. It replaces
            the case's `sweep` table, all but its seed.
        samples: How many samples of the distributions to take; 1,000 by default. With no distribution, this many
            samples replace the grid.
        seed: The seed of the samples. By default it is the case's, or 0.
        variants: The variants to sweep; all by default.
        environments: The environments to sweep; all by default.
        method: `"full"` solves every point, `"reduced"` uses a checked reduced model, and `"auto"` chooses.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        scheduler: The address of your own Dask cluster, for the full solves.
        workers: How many local processes make the full solves; one for each core by default. 0 solves in this process.
        resume_in: A folder in which full solves are kept as they finish, so that an interrupted sweep can resume. They
            stay until `optolife.save` has stored the results.
        progress: Called with the steps done, their total, and a few words on the present one.

    Returns:
        A series of points for each variant and environment, looked up as `results["baseline", "rack"]`.

    Raises:
        InputError: The case, the values or the scheduler cannot be used.
        ConvergenceError: No point of some variant and environment has a solution. The other series, if there are any,
            are in the error's `results`.
    """
    case = case if isinstance(case, Case) else load_case(case)
    if method not in get_args(Method):
        raise InputError(f"there is no method '{method}'. {suggestion(method, get_args(Method))}")
    stated = case.studies.get("sweep", {})
    given = {"vary": dict(vary), "seed": stated.get("seed", 0)} if vary else dict(stated)
    given |= {key: value for key, value in (("samples", samples), ("seed", seed)) if value is not None}
    notes: list[str] = []
    unsolved: list[Unsolved] = []
    with closing(SolverPool(scheduler, workers, accuracy)) as solvers, naming(case.path):
        table = validated(SweepTable, given, "sweep")
        planned = _planned(case, table, list(_chosen(case, table, variants, environments)), notes)
        journal = Checkpoint(Path(resume_in) if resume_in else None, case, accuracy)
        series = []
        for points, centre, effects in planned:

            def report(done: int, total: int, doing: str, label: str = points.label) -> None:
                if progress:
                    progress(done, total or done + 1, f"{label}: {doing}")

            with (
                naming(points.label if len(planned) > 1 else ""),
                set_aside(unsolved, points.variant, points.environment),
            ):
                series.append(_series(Evaluation(points, centre, effects, accuracy, report), method, solvers, journal))
    notes += [
        f"{path.name} holds solves of another case, accuracy or version, so they were not used. Delete it if unwanted."
        for path in journal.others
    ]
    done = Sweep(
        case, accuracy, table.seed, tuple(series), tuple(notes), journal.resumed, journal.path, tuple(unsolved)
    )
    warn_of(done.warnings)
    if done.unsolved:
        raise error_of(done.unsolved, case.path, done if series else None)
    return done


def _chosen(
    case: Case, table: SweepTable, variants: Sequence[str] | None, environments: Sequence[str] | None
) -> Iterator[tuple[str, str]]:
    variants, environments = ([names] if isinstance(names, str) else names for names in (variants, environments))
    designs = [case.design(name) for name in dict.fromkeys(variants)] if variants else case.designs
    known = list(dict.fromkeys(environment.name for design in designs for environment in design.environments))
    unknown = [name for name in environments or () if name not in known]
    if unknown:
        raise InputError(f"there is no environment '{unknown[0]}'. {suggestion(unknown[0], known)}")
    vary = flat_keys(table.vary)
    for design in designs:
        wanted = [place for place in design.environments if not environments or place.name in environments]
        if AMBIENT in vary and not is_relative_to_nominal(vary[AMBIENT]):
            # Environments that differ only in their ambient would repeat each other.
            kinds = [(place.pi_e, place.handbook) for place in wanted]
            wanted = [wanted[kinds.index(kind)] for kind in dict.fromkeys(kinds)]
        yield from ((design.name, place.name) for place in wanted)


def _planned(case: Case, table: SweepTable, chosen: list[tuple[str, str]], notes: list[str]) -> list[Planned]:
    vary = flat_keys(table.vary)
    if not vary:
        raise InputError('nothing varies. Add [sweep.vary] to the case, or give --vary "ambient=20..70 °C".')
    planned: list[Planned] = []
    absent: dict[str, AbsentError] = {}
    for variant, environment in chosen:
        tables = tables_in(case, variant, environment)
        try:
            spreads = varied_values(case, tables, vary)
        except AbsentError as error:
            absent[f"{variant}/{environment}"] = error
            continue
        points = Points(case, variant, environment, tables, *factors_of(spreads, table))
        planned.append((points, *effects_of(points)))
    if not planned:
        raise InputError(str(next(reversed(absent.values()))))
    if absent:
        notes.append(f"Left out, for lack of a value that varies: {', '.join(absent)}.")

    idle = {factor.key for points, _, _ in planned for factor in points.factors if len(factor.distinct) > 1}
    for points, _, effects in planned:
        idle -= {factor.key for factor, effect in zip(points.factors, effects, strict=True) if effect.reach}
    named = sorted(idle & vary.keys())
    if named:
        raise InputError(f"{named[0]}: it changes nothing that a sweep reports. Check that the design uses it.")
    for index, (points, _, effects) in enumerate(planned):
        used = [(f, effect) for f, effect in zip(points.factors, effects, strict=True) if f.key not in idle]
        if not used:
            raise InputError(f"{next(iter(vary))}: it changes nothing that a sweep reports. Check the key.")
        if idle:
            factors, count = factors_of({factor.parameter: factor.spread for factor, _ in used}, table)
            points = replace(points, factors=factors, count=count)
            planned[index] = points, *effects_of(points)
    return planned


def _series(evaluation: Evaluation, method: Method, solvers: SolverPool, journal: Checkpoint) -> Series:
    points = evaluation.points
    readings, evidence = evaluation.temperatures(method, solvers, journal)
    figures = evaluation.figures(readings) if readings else {}
    if len(evaluation.errors) == points.count:
        kind = ConvergenceError if evaluation.centre else InputError
        raise kind(f"every point failed. The first: {evaluation.errors[0]}")
    failed = np.isin(np.arange(points.count), list(evaluation.errors))
    columns = {key: np.where(failed, np.nan, column) for key, column in _shown(evaluation, readings, figures).items()}
    requirements = {
        name: np.where(failed, np.nan, margins) for name, margins in requirement_margins(figures | readings).items()
    }
    notes = list(evaluation.warnings.values())
    for factor in points.factors:
        share = factor.spread.share_cut_off if isinstance(factor.spread, Distribution) else 0
        if share > 0.001:
            notes.append(f"{factor.key}: {share:.1%} of its distribution is impossible for it, and was cut off.")
    return Series(points, columns, requirements, evaluation.errors, evidence, tuple(notes))


def _shown(evaluation: Evaluation, readings: Columns, figures: Columns) -> Columns:
    """The module's figures, and then those of the heated, limited and rated solids, parts, probes and devices."""
    design = evaluation.centre or evaluation.points.case.design(evaluation.points.variant)
    solids = [solid for solid in design.problem.solids if not solid.material.transparent] if design.problem else []
    rated = {part.solid for part in design.parts} | {"shell"}
    heated = {
        key.removesuffix(".power_W")
        for key, column in readings.items()
        if key.endswith(".power_W") and (np.abs(column) > 1e-9).any()
    }
    entries = {key.removesuffix(".margin_K") for key in figures if key.endswith(".margin_K")} | heated
    entries |= {f"solids.{solid.name}" for solid in solids if solid.name in rated or len(solids) <= _FEW_SOLIDS}
    apart = [part for part in design.parts if not part.solid or part.probes or part.rise]
    entries |= {f"parts.{part.name}" for part in sorted(apart, key=lambda part: -part.rate.at(330))[:_MOST_PARTS]}
    shown = {
        key: column
        for key, column in (readings | figures).items()
        if key.startswith(("probes.", "lasers.", "coolers.", "airflow.")) or key.rpartition(".")[0] in entries
        if not (key.startswith("solids.") and key.endswith(".power_W"))
    }
    order = list(dict.fromkeys(key.rpartition(".")[0] for key in shown))
    module = {
        key: figures[key] for key in ("fit", "error_fit", "mtbf_h") if np.isfinite(figures.get(key, np.nan)).any()
    }
    for name, endings, extreme in (
        ("hottest_K", ("max_K", "temperature_K", "junction_K"), np.fmax),
        ("least_margin_K", ("margin_K",), np.fmin),
        ("shortest_life_h", ("life_h",), np.fmin),
    ):
        source = shown if any(key.endswith(endings) for key in shown) or name != "hottest_K" else readings
        chosen = [column for key, column in source.items() if key.endswith(endings)]
        if chosen:
            module[name] = extreme.reduce(chosen)
    return module | dict(sorted(shown.items(), key=lambda item: order.index(item[0].rpartition(".")[0])))
