"""The points of a sweep, for one variant in one environment."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from optolife.errors import InputError
from optolife.inputs.case.design import BASELINE, Design
from optolife.inputs.case.loading import Case, validated_tables
from optolife.inputs.case.parameters import Parameter, Tables, parameters
from optolife.inputs.case.schema.studies import MAX_POINTS, SweepTable
from optolife.inputs.case.sweep_values import Distribution, Spread, is_drawn, sweep_values
from optolife.inputs.messages import naming

AMBIENT = "ambient"
_SAMPLES, _MOST_PARAMETERS = 1000, 500


@dataclass(frozen=True, eq=False)
class Factor:
    """One varied value, at every point."""

    parameter: Parameter
    spread: Spread
    values: np.ndarray
    #: Its values in order, if it is an axis of the grid.
    levels: tuple[Any, ...] | None

    @property
    def key(self) -> str:
        return self.parameter.key

    @property
    def is_uncertain(self) -> bool:
        return isinstance(self.spread, Distribution)

    @cached_property
    def distinct(self) -> list[Any]:
        return np.unique(self.values).tolist() if self.parameter.kind else list(dict.fromkeys(self.values))

    @property
    def middle(self) -> Any:
        """The level nearest the case's own value, or else the middle one."""
        if not self.parameter.kind:
            return self.distinct[0]
        own = self.parameter.nominal if self.levels else None
        return self.distinct[len(self.distinct) // 2] if own is None else min(self.distinct, key=lambda v: abs(v - own))


@dataclass(frozen=True, eq=False)
class Points:
    """In order of the grid, with the last axis fastest; the samples of each grid point are together and alike."""

    case: Case
    variant: str
    environment: str
    tables: Tables
    factors: tuple[Factor, ...]
    count: int

    @property
    def label(self) -> str:
        return f"{self.variant}/{self.environment}"

    @property
    def axes(self) -> list[Factor]:
        return [factor for factor in self.factors if factor.levels]

    def values_at(self, point: int) -> list[Any]:
        return [factor.values[point : point + 1].tolist()[0] for factor in self.factors]

    def design(self, values: list[Any]) -> Design:
        tables = self.tables
        for factor, value in zip(self.factors, values, strict=True):
            tables = factor.parameter.set_in(tables, value)
        return self.case.design_from(self.variant, tables)


def tables_in(case: Case, variant: str, environment: str) -> Tables:
    """A variant's tables with that one environment."""
    tables = case.tables[variant]
    chosen = next(each for each in case.design(variant).environments if each.name == environment)
    own = {"pi_e": chosen.pi_e} | ({"handbook": chosen.handbook} if chosen.handbook != "GB" else {})
    own |= {"ambient": f"{chosen.ambient!r} K"} if chosen.ambient else {}
    return tables | {"environments": {environment: own}}


def flat_keys(vary: Mapping[str, Any], under: str = "") -> dict[str, Any]:
    """TOML nests a dotted key that has no quotes."""
    flat: dict[str, Any] = {}
    for key, given in vary.items():
        flat |= flat_keys(given, f"{under}{key}.") if isinstance(given, dict) else {under + key.strip(): given}
    return flat


def varied_values(case: Case, tables: Tables, vary: Mapping[str, Any]) -> dict[Parameter, Spread]:
    """A later key replaces an earlier one's match."""
    design = validated_tables(tables, case.path.parent)
    (environment,) = tables["environments"]
    found: dict[object, tuple[Parameter, Spread]] = {}
    for key, given in vary.items():
        with naming(key):
            for parameter in parameters(f"environments.{environment}.ambient" if key == AMBIENT else key, design):
                if parameter.path == ("environments", environment, "ambient"):
                    parameter = replace(parameter, key=AMBIENT)
                spread = sweep_values(given, parameter)
                if not (is_drawn(spread) and _is_variants_own(case, parameter)):
                    found[parameter.path] = parameter, spread
    if len(found) > _MOST_PARAMETERS:
        raise InputError(f"{len(found):,} values vary, over the limit of {_MOST_PARAMETERS}. Narrow the keys with *.")
    return dict(found.values())


def _is_variants_own(case: Case, parameter: Parameter) -> bool:
    """Draws are of the case's value, and say nothing of one that a variant puts in its place."""
    try:
        (usual,) = parameters(parameter.key, validated_tables(case.tables[BASELINE], case.path.parent))
    except InputError:
        return False
    return usual.nominal != parameter.nominal


def factors_of(spreads: Mapping[Parameter, Spread], table: SweepTable) -> tuple[tuple[Factor, ...], int]:
    """Distributions are sampled at every point of the grid. With none, `samples` replaces the grid."""
    from scipy.stats import qmc

    uncertain = any(isinstance(spread, Distribution) for spread in spreads.values())
    levels = {
        parameter: tuple(dict.fromkeys(round(float(str(v))) if parameter.whole else v for v in spread.values))
        for parameter, spread in spreads.items()
        if not isinstance(spread, Distribution) and (uncertain or not table.samples)
    }
    sampled = [parameter for parameter in spreads if parameter not in levels]
    samples = (table.samples or _SAMPLES) if sampled else 1
    count = samples * math.prod(map(len, levels.values()))
    if count > MAX_POINTS:
        remedy = "Use fewer steps or samples" + ("" if sampled else ", or give samples to sample the ranges")
        raise InputError(f"the sweep has {count:,} points, over the limit of {MAX_POINTS:,}. {remedy}.")
    shares = qmc.LatinHypercube(len(sampled), rng=table.seed).random(samples) if sampled else np.zeros((1, 0))
    drawn = [column for column, parameter in enumerate(sampled) if is_drawn(spreads[parameter])]
    if drawn:
        shares[:, drawn] = shares[:, drawn[:1]]
    factors = []
    repeats = count
    for parameter, spread in spreads.items():
        kind = float if parameter.kind else object
        if parameter in levels:
            repeats //= len(levels[parameter])
            cycle = np.repeat(np.array(levels[parameter], dtype=kind), repeats)
        else:
            cycle = np.array(spread.at(shares[:, sampled.index(parameter)]), dtype=kind)
        values = np.resize(cycle.round() if parameter.whole else cycle, count)
        factors.append(Factor(parameter, spread, values, levels.get(parameter)))
    return tuple(factors), count
