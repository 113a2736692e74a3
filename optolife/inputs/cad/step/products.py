"""Parts and assemblies, and which of them may be expanded."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.cad.step import limits

Kind = Literal["solid", "surface", "triangles"]


class Item(NamedTuple):
    """The kernel's entities for a shape, and for the representation that gives its units."""

    entity: Any
    representation: Any
    kind: Kind
    name: str


class Use(NamedTuple):
    product: "Product"
    name: str
    placement: Floats


@dataclass(eq=False, repr=False)
class Product:
    name: str
    items: list[Item] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    #: Why it gives no body, where that is known without the kernel.
    fault: str = ""


def check_depth(depth: int) -> None:
    if depth > limits.MOST_DEPTH:
        raise InputError(f"nests assemblies more than {limits.MOST_DEPTH} deep. Export a flatter assembly.")


def check_bodies(count: int) -> None:
    if count > limits.MOST_BODIES:
        raise InputError(
            f"has {count:,} bodies, and the limit is {limits.MOST_BODIES:,}. "
            "Suppress the small parts that carry no heat, and export again."
        )


def placements_of_parts(roots: list[Product]) -> dict[Product, list[Floats]]:
    """Every place of each product that has shapes. They are counted first, as a few records can mean billions."""
    counts: dict[Product, tuple[int, int]] = {}

    def count(product: Product, depth: int) -> tuple[int, int]:
        check_depth(depth)
        if product not in counts:
            inner = [count(use.product, depth + 1) for use in product.uses]
            own = sum(item.kind == "solid" for item in product.items) or len(product.items[:1])
            counts[product] = own + sum(each[0] for each in inner), 1 + sum(each[1] for each in inner)
        return counts[product]

    check_bodies(sum(count(root, 1)[0] for root in roots))
    if sum(counts[root][1] for root in roots) > limits.MOST_INSTANCES:
        raise InputError(f"has over {limits.MOST_INSTANCES:,} instances. Export only the parts that carry heat.")
    places: dict[Product, list[Floats]] = {}
    waiting = [(root, np.eye(4), 1) for root in roots]
    while waiting:
        product, placement, depth = waiting.pop()
        check_depth(depth)
        if product.items:
            places.setdefault(product, []).append(placement)
        waiting += [(use.product, placement @ use.placement, depth + 1) for use in product.uses]
    return places
