"""What a design keeps of the files that it was built from. Lengths are in metres."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from optolife.geometries.boards.printed import PrintedBoard
from optolife.geometries.shapes.solids import Contact

if TYPE_CHECKING:
    from optolife.geometries.boards.parts import BoardPart
    from optolife.geometries.shapes.bodies import Body

#: The solid of air that is found inside the assemblies.
INSIDE_AIR = "inside_air"


@dataclass(frozen=True)
class PopulatedBoard:
    name: str
    board: PrintedBoard
    #: Every footprint, fitted or not.
    parts: tuple["BoardPart", ...]
    #: In sentences: what was assumed of the board itself.
    assumed: tuple[str, ...]


class Touch(NamedTuple):
    one: str
    other: str
    area: float
    #: The gap that was closed between them, or 0.
    gap: float
    contact: Contact | None


class Overlap(NamedTuple):
    """`depth` is the volume over the area on which the two then touch."""

    gives_way: str
    to: str
    volume: float
    depth: float
    is_soft: bool


@dataclass(frozen=True)
class DesignFiles:
    boards: tuple[PopulatedBoard, ...] = ()
    #: The solids that are bodies of STEP files, those of them that are soft, and those whose joints are dry.
    bodies: dict[str, "Body"] = field(default_factory=dict, compare=False, repr=False)
    soft: frozenset[str] = frozenset()
    dry: frozenset[str] = frozenset()
    closed_gaps: dict[frozenset[str], float] = field(default_factory=dict)
    #: An overlap no deeper than this comes from facets, or from closing a gap.
    slack: float = 0.0
    #: Among opaque solids, with each package as one. They are known once the problem has been checked.
    touching: tuple[Touch, ...] = ()
    overlaps: tuple[Overlap, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.boards or self.bodies)

    @property
    def parts(self) -> dict[str, tuple[PopulatedBoard, "BoardPart"]]:
        return {part.name: (board, part) for board in self.boards for part in board.parts}
