"""Sections 13 to 17, 22 and 23: relays, switches, connectors, holes, joints and fuses."""

import math
from collections.abc import Callable

from optolife.reliability.handbook.models import COMMERCIAL, VITA, Family, Model, Parameters, product

#: For each form of contact: a relay's πC, and the number of a switch's contacts.
CONTACTS = {"SPST": (1, 1), "DPST": (1.5, 2), "SPDT": (1.75, 2), "DPDT": (3, 4), "3PDT": (4.25, 6), "4PDT": (5.5, 8)}
_MATINGS = {0.05: 1, 0.5: 1.5, 5: 2, 50: 3, math.inf: 4}
_UNSCREENED = {COMMERCIAL: 1, VITA: 1}


def _load(part: Parameters) -> float:
    return math.exp((part.stress(0.5) / 0.8) ** 2)


def _relay(part: Parameters) -> Model:
    """For general purposes, rated to 85 °C, with a resistive load and under ten cycles an hour."""
    return product(0.19, {"λb": 0.0059, "πL": _load(part), "πC": CONTACTS[part.get("contacts", "DPDT")][0], "πF": 5})


def _switch(part: Parameters) -> Model:
    return product(0, {"λb": 0.1, "πL": _load(part), "πC": CONTACTS[part.get("contacts", "SPST")][1] ** 0.33})


def _connector(base: float) -> Callable[[Parameters], Model]:
    def model(part: Parameters) -> Model:
        mating, sides = part.banded("matings_per_kh", 0.05, _MATINGS), 1 if part.get("mated", False) else 0.5
        return product(0.14, {"λb": base, "πK": mating, "share of a pair": sides})

    return model


def _plated_holes(part: Parameters) -> Model:
    complexity, by_machine = max(0.65 * part.get("planes", 4) ** 0.63, 1), part.get("holes", 100)
    weighted = by_machine * complexity + part.get("hand_soldered_holes", 0, is_guess=False) * (complexity + 13)
    return product(0, {"λb": 0.000017, "N1 πC + N2 (πC + 13)": weighted})


def _constant(section: str, base: float, environments: tuple[float, float, float]) -> Family:
    return Family(section, "λb πE", "case", environments, _UNSCREENED, lambda _: product(0, {"λb": base}))


_CONNECTORS = {"card edge": 0.040, "connector": 0.046, "coaxial connector": 0.00041, "circular connector": 0.0010}
FAMILIES = {
    "relay": Family(
        "13.1", "λb πT πL πC πF πQ πE", "case", (1, 2, 15), {COMMERCIAL: 2.9, VITA: 1.5, "MIL": 1.5}, _relay, 85
    ),
    "switch": Family("14.1", "λb πL πC πQ πE", "case", (1, 3, 18), {COMMERCIAL: 2, VITA: 1, "MIL": 1}, _switch),
    **{
        name: Family(
            "15.1", "λb πT πK πQ πE", "case", (1, 1, 8), {COMMERCIAL: 2, VITA: 1, "MIL": 1}, _connector(base), 250
        )
        for name, base in _CONNECTORS.items()
    },
    "plated holes": Family(
        "16.1",
        "λb [N1 πC + N2 (πC + 13)] πQ πE",
        "case",
        (1, 2, 7),
        {COMMERCIAL: 2, VITA: 1, "IPC 3": 1},
        _plated_holes,
    ),
    "reflowed joint": _constant("17.1", 0.000069, (1, 2, 7)),
    "hand-soldered joint": _constant("17.1", 0.0013, (1, 2, 7)),
    "fuse": _constant("22.1", 0.010, (1, 2, 8)),
    "fibre connector": _constant("23.1", 0.10, (1, 1, 1)),
}
