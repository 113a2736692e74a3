"""A board as its design files give it.

Lengths are in metres. The board is seen from above, with x to the right and y up, as in Gerber files.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from shapely import Polygon

Side = Literal["top", "bottom"]


@dataclass(frozen=True, eq=False)
class CopperLayer:
    """Its `shapes` may overlap. They are drawn in order, and one that `erases` takes away the copper before it."""

    name: str
    thickness: float
    shapes: tuple["Polygon", ...]
    erases: tuple[bool, ...]


@dataclass(frozen=True)
class PlatedHole:
    """It joins the copper layers from `first` to `last`, counted from 0 at the top. A slot is a row of holes."""

    x: float
    y: float
    diameter: float
    first: int
    last: int
    #: False for a hole that belongs to a part.
    is_via: bool = True
    #: True for a part's hole that takes no pin, such as one in its exposed pad.
    is_thermal: bool = False

    @property
    def takes_fill(self) -> bool:
        return self.is_via or self.is_thermal


@dataclass(frozen=True, eq=False)
class Footprint:
    designator: str
    #: The footprint's name without its library, such as `QFN-24-1EP_4x4mm_P0.5mm`.
    package: str
    value: str
    x: float
    y: float
    side: Side
    #: In degrees, anticlockwise as seen from above, whichever side it is on.
    rotation: float
    #: The copper to which it is soldered, on its own side and in the board's coordinates.
    pads: tuple["Polygon", ...] = ()
    #: The drawn outline of its body, as the least x and y and then the greatest, about (x, y) before the rotation.
    body: tuple[float, float, float, float] | None = None
    #: From a field of the footprint.
    height: float | None = None
    #: False for what is marked as not populated, and for what is only copper or print, such as a logo or a fiducial.
    is_fitted: bool = True


@dataclass(frozen=True, eq=False)
class BoardLayout:
    #: With the cut-outs as its holes.
    outline: "Polygon"
    #: From the top down, and the thickness of the dielectric between each and the next.
    layers: tuple[CopperLayer, ...]
    dielectrics: tuple[float, ...]
    #: That of the solder mask on each side.
    mask_thickness: float
    holes: tuple[PlatedHole, ...]
    footprints: tuple[Footprint, ...] = ()
    #: Where there are no footprints: the openings for solder on the top and on the bottom.
    lands: tuple[tuple["Polygon", ...], tuple["Polygon", ...]] = ((), ())
    #: Sentences: how the files were read, what they do not say and was assumed, and what looks wrong in them.
    understood: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def thickness(self) -> float:
        return sum(layer.thickness for layer in self.layers) + sum(self.dielectrics) + 2 * self.mask_thickness
