"""Heat that the nodes gain whatever their temperatures."""

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.load import Load
from optolife.thermal.schemes.network import Network
from optolife.thermal.terms.term import Term


class Powers(Term):
    """The solids' powers. Those of lasers and coolers are among them, as the load gives them."""

    is_linear = True

    def __init__(self, network: Network) -> None:
        self._network = network
        self._last: tuple[Load | None, Floats] = None, np.zeros(0)

    def add_heat(self, temperature: Floats, load: Load, gained: Floats, heat_out: Floats) -> None:
        last_load, at_nodes = self._last
        if last_load is not load:
            at_nodes = self._network.lump(self._network.cells.spread(load.powers))
            self._last = load, at_nodes
        gained += at_nodes


class Correction(Term):
    """Heat that is moved from node to node to offset a scheme's error. It sums to zero."""

    is_linear = True

    def __init__(self) -> None:
        self.lost: Floats | None = None

    def add_heat(self, temperature: Floats, load: Load, gained: Floats, heat_out: Floats) -> None:
        if self.lost is not None:
            gained -= self.lost
