"""What every way of moving heat offers the balance."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from optolife.arrays import Floats
from optolife.thermal.load import Load
from optolife.thermal.numerics.pairs import Pairs

#: Given a small step in the nodes' temperatures, it adds the heat that they then lose to its second argument.
Slope = Callable[[Floats, Floats], None]


class Term(ABC):
    """Its heat at a field of node temperatures, and the slope of that heat. Arrays are added to in place, for speed.

    The slope has two parts: what each node loses by its own warming alone, and the rest, which need not be a matrix.
    """

    #: Whether its slope is the same at every temperature, and symmetric.
    is_linear = False

    @abstractmethod
    def add_heat(self, temperature: Floats, load: Load, gained: Floats, heat_out: Floats) -> None:
        """Add the watts that each node gains, and those that leave the model by each boundary."""

    def add_diagonal(self, temperature: Floats, diagonal: Floats) -> None:  # noqa: B027
        """Add the first part of the slope, in W/K."""

    def slope(self, temperature: Floats, sinks: Floats, transposed: bool) -> Slope | None:
        """The second part."""
        return None

    def likeness(self, temperature: Floats, sinks: Floats) -> list[Pairs]:
        """Sparse and diagonally dominant matrices whose sum is near the second part, for multigrid."""
        return []

    def total_conductance(self, hottest: float) -> float:
        """In W/K over all nodes, if that can be so large that rounding a temperature upsets the balance."""
        return 0.0
