"""What the kernel makes of each part."""

from dataclasses import dataclass, field

import numpy as np

from optolife.arrays import Bools, Floats, Ints


@dataclass(eq=False)
class Piece:
    """A body in its part's frame, in millimetres; or, with a `fault`, something that is no body."""

    name: str
    points: Floats = field(default_factory=lambda: np.empty((0, 3)))
    corners: Ints = field(default_factory=lambda: np.empty((0, 3), dtype=np.intp))
    face: Ints = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    is_plane: Bools = field(default_factory=lambda: np.empty(0, dtype=bool))
    volume: float = 0.0
    area: float = 0.0
    repairs: list[str] = field(default_factory=list)
    fault: str = ""
    #: Whether the fault is only that it was drawn as a surface.
    is_sheet: bool = False

    @property
    def triangles(self) -> Floats:
        return self.points[self.corners]
