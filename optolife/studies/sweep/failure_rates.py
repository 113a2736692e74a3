"""Failure rates, lives and margins from temperatures, for many points at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from optolife.arrays import Floats
from optolife.inputs.case.design import Design
from optolife.reliability import WearOut
from optolife.reliability.rates.part_rate import BOLTZMANN_EV, FIT_HOURS

Columns = dict[str, Floats]
#: A requirement on the MTBF is weighed against limits as this many kelvin for a factor e.
_KELVIN_PER_FACTOR = 20.0


@dataclass(frozen=True, eq=False)
class RateTerms:
    """All that a design adds to its temperatures. Each array may have a leading axis of points."""

    #: For each term of the sum, its entry, such as parts.NAME, and the reading that it follows.
    rated: tuple[tuple[str, str], ...]
    #: Keyed by the entry that is limited, such as solids.NAME, with the reading that it applies to.
    limited: tuple[tuple[str, str], ...]
    wearouts: tuple[tuple[str, WearOut], ...]
    #: Each term's FIT at its reference temperature.
    rates: Floats
    energies: Floats
    references: Floats
    offsets: Floats
    limits: Floats
    #: The required MTBF, the lowest rated case temperature and the parts with no rate.
    others: Floats

    @classmethod
    def of(cls, design: Design) -> "RateTerms":
        place = design.environments[0]
        terms = [
            ((f"parts.{part.name}", "temperature_K"), own)
            for part in design.parts
            for own in part.rate.terms(place.pi_e, place.handbook)
        ]
        terms += [
            ((f"lasers.{lane.name}", "junction_K"), own)
            for lane in design.lasers
            for own in replace(lane.random_rate, quantity=lane.quantity).terms()
        ]
        solids = design.problem.solids if design.problem else ()
        limits = {(f"solids.{each.name}", "max_K"): each.limit for each in solids if each.limit}
        limits |= {(f"lasers.{lane.name}", "junction_K"): lane.limit for lane in design.lasers if lane.limit}
        return cls(
            tuple(name for name, _ in terms),
            tuple(limits),
            tuple((lane.name, lane.wearout) for lane in design.lasers if lane.wearout),
            np.array([own.fit for _, own in terms]),
            np.array([own.energy for _, own in terms]),
            np.array([own.reference for _, own in terms]),
            np.array([own.offset for _, own in terms]),
            np.array([*limits.values()]),
            np.array(
                [
                    design.required_mtbf or 0,
                    design.case_range[0] if design.case_range else 0,
                    len(design.unrated),
                ]
            ),
        )

    @property
    def arrays(self) -> dict[str, Floats]:
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    def has_form_of(self, other: "RateTerms") -> bool:
        return (self.rated, self.limited, self.wearouts) == (other.rated, other.limited, other.wearouts)

    def matches(self, other: "RateTerms", tolerance: float) -> bool:
        pairs = zip(self.arrays.values(), other.arrays.values(), strict=True)
        return self.has_form_of(other) and all(np.allclose(a, b, rtol=tolerance, atol=0) for a, b in pairs)

    def at(self, point: int) -> "RateTerms":
        return replace(self, **{name: values[point] for name, values in self.arrays.items()})

    def carried(self, moves: Sequence[tuple["RateTerms", "RateTerms", Floats]], count: int) -> "RateTerms":
        """At every point, if each value acts in proportion: a move is its two ends, and the way gone between them."""
        arrays = {name: np.tile(values, (count, 1)).astype(float) for name, values in self.arrays.items()}
        for low, high, shares in moves:
            for name, values in self.arrays.items():
                difference = high.arrays[name] - low.arrays[name]
                changed = np.flatnonzero(difference)
                step = np.outer(shares, difference[changed])
                if name == "rates" and values[changed].all():
                    arrays[name][:, changed] *= 1 + step / values[changed]
                else:
                    arrays[name][:, changed] += step
        return replace(self, **arrays)  # type: ignore[arg-type]

    def judge(self, readings: Mapping[str, Floats], count: int) -> Columns:
        """The figures at each point. A `slack.NAME` is negative where that requirement is missed."""
        found: Columns = {}
        required, coldest, unrated = np.broadcast_to(self.others, (count, 3)).T
        if self.rates.any() or any(entry.startswith("parts.") for entry, _ in self.rated):
            temperatures = np.column_stack([readings[f"{entry}.{key}"] for entry, key in self.rated])
            errors = np.column_stack([readings[f"{entry}.error_K"] for entry, _ in self.rated])
            fit, hotter = (self._rates(each).sum(axis=1) for each in (temperatures, temperatures + errors))
            found |= {"fit": fit, "error_fit": hotter - fit, "mtbf_h": FIT_HOURS / np.where(fit > 0, fit, np.nan)}
            if required.any() and unrated.any():
                found["slack.the MTBF, which lacks some parts' rates"] = -unrated
            elif required.any():
                found["slack.the MTBF"] = -_KELVIN_PER_FACTOR * np.log(np.maximum(fit * required / FIT_HOURS, 1e-30))
        for (entry, key), limit in zip(self.limited, np.atleast_2d(self.limits).T, strict=True):
            name = entry.removeprefix("solids.") if key == "max_K" else f"laser {entry.removeprefix('lasers.')}"
            found[f"{entry}.margin_K"] = found[f"slack.{name}"] = limit - readings[f"{entry}.{key}"]
        if coldest.any():
            found["slack.the case's lower rating"] = readings["solids.shell.max_K"] - coldest
        for name, wearout in self.wearouts:
            stresses = zip(readings[f"lasers.{name}.junction_K"], readings[f"lasers.{name}.current_mA"], strict=True)
            lives = [wearout.life_at(hot, current / 1e3) if hot > 0 else np.nan for hot, current in stresses]
            found[f"lasers.{name}.life_h"] = np.array(lives)
        return found

    def _rates(self, temperatures: Floats) -> Floats:
        exponent = self.energies / BOLTZMANN_EV * (1 / self.references - 1 / (temperatures + self.offsets))
        return np.asarray(self.rates * np.exp(exponent.clip(max=300)))
