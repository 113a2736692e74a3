"""A compact model, a junction's networks or ECXML, from one variant."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from optolife.errors import InputError, shortened, suggestion, warn_of
from optolife.inputs.case.design import BASELINE, Design, Environment
from optolife.inputs.case.loading import Case, load_case
from optolife.inputs.messages import naming
from optolife.studies.common import Progress, StudyResults
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.coupling.working import at_work
from optolife.studies.export.blocks import Block, blocks_of
from optolife.studies.export.body import body_of, matching, ports_of, surroundings
from optolife.studies.export.compact import Compact, compact_of
from optolife.studies.export.junctions import Junction, junction_of
from optolife.thermal.solution import Solution
from optolife.thermal.solvers.grid_error import Accuracy


@dataclass(frozen=True, repr=False)
class Export(StudyResults):
    """What `export` returns.

    Attributes:
        compact: The compact model with its checks, if it was asked for.
        junctions: The networks of each solid that was named.
        left_out: The solids that are not in the compact model or the ECXML, since they surround the design.
        warnings: Every reservation.
    """

    study = "export"

    case: Case
    accuracy: Accuracy
    design: Design
    environment: Environment
    compact: Compact | None
    junctions: dict[str, Junction]
    blocks: list[Block] = field(repr=False)
    left_out: tuple[str, ...]
    warnings: list[str]


def export(
    case: Case | str | os.PathLike[str],
    compact: bool | None = None,
    junctions: Sequence[str] = (),
    ecxml: bool = False,
    variant: str = BASELINE,
    environment: str | None = None,
    ports: Sequence[str] = (),
    without: Sequence[str] = (),
    patches: Literal["faces", "boundaries"] = "faces",
    accuracy: Accuracy = "normal",
    progress: Progress | None = None,
) -> Export:
    """Models of one variant to hand over, as from `optolife export`. `optolife.save` writes their files.

    Args:
        case: A case, or the name of its file.
        compact: Whether to make the compact model. By default it is made unless something else is asked for.
        junctions: The solids for which to make Foster and Cauer networks. These names may hold `*`, as may the others.
        ecxml: Whether to write the solids as ECXML, which shows the design.
        variant: The variant to export.
        environment: The one that gives the working temperatures and the devices' heat. By default it is the warmest.
        ports: The solids that the compact model keeps apart. By default they are those with a power or a limit.
        without: Solids that surround the design, and are left out. A module's host and riding sink always are.
        patches: `"faces"` for a patch in each direction, or `"boundaries"` for one on each of the case's own.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        progress: Called with the steps done, their total, and a few words on the present one.

    Returns:
        The models, with their errors.

    Raises:
        InputError: The case cannot be used, or ECXML cannot hold one of its solids.
        ConvergenceError: There is no solution, or no compact model is close enough.
    """
    case = case if isinstance(case, Case) else load_case(case)
    junctions, ports, without = ([given] if isinstance(given, str) else given for given in (junctions, ports, without))

    def report(doing: str) -> None:
        if progress:
            progress(0, 1, doing)

    with naming(case.path):
        design = case.design(variant)
        if not design.problem:
            raise InputError("it has no solids, so there is no thermal model to export. Add some.")
        kinds = ("faces", "boundaries")
        if patches not in kinds:
            raise InputError(f"patches: there is no '{patches}'. {suggestion(patches, kinds)}")
        if compact is None:
            compact = not (junctions or ecxml)
        if not (compact or junctions or ecxml):
            raise InputError("there is nothing to export. Ask for the compact model, a junction or ECXML.")
        warmest = max(design.environments, key=lambda place: place.ambient or 0)
        place = design.environment(environment) if environment else warmest
        left_out = surroundings(design, without)
        names = [solid.name for solid in design.problem.solids]
        matching(junctions, names, "junctions")
        state = CoupledModel(design, accuracy, "pyamg", report).solve(place.ambient)
        working = state.thermal
        assert working
        problem = at_work(design.problem, working)
        body = body_of(problem, left_out, bool(design.form), patches == "boundaries")
        named = _heated(junctions, names, working)
        blocks = blocks_of(body) if ecxml else []
        made = compact_of(body, ports_of(design, body, working, ports), working, accuracy, report) if compact else None
        networks = {name: junction_of(problem, name, place.ambient, working, accuracy, report) for name in named}
    warnings = [*design.warnings, *state.warnings, *(made.warnings if made else ())]
    warnings += [text for network in networks.values() for text in network.warnings]
    unknown = {block.material.name: None for block in blocks if not block.material.heat_capacity}
    if unknown:
        warnings.append(
            f"No heat capacity is known for {shortened(unknown)}, so the ECXML gives a density and a specific heat "
            "of 1. It holds for steady solves only."
        )
    if (ports or patches != "faces") and not compact:
        warnings.append("Ports and patches belong to the compact model, which was not asked for.")
    if without and junctions:
        warnings.append("A junction's networks are of the whole case, including the solids that are left out.")
    if design.coolers:
        warnings.append("Each cooler is exported as the fixed heat of its plates at this ambient, without its control.")
    done = Export(case, accuracy, design, place, made, networks, blocks, tuple(left_out), list(dict.fromkeys(warnings)))
    warn_of(done.warnings)
    return done


def _heated(patterns: Sequence[str], names: list[str], working: Solution) -> list[str]:
    """Those that give off heat, of which each pattern must match one."""
    found = []
    for pattern in patterns:
        matched = matching([pattern], names, "junctions")
        heated = [name for name in matched if name in working.solids and working.solids[name].power > 0]
        if not heated:
            raise InputError(f"junctions: solid '{matched[0]}' gives off no heat. Give it a power.")
        found += heated
    return list(dict.fromkeys(found))
