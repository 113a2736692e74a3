"""Which of a row's cells names which column, and in what unit."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from optolife.inputs.tables.column_units import Unit, normalised


@dataclass(frozen=True)
class Column:
    """`names` are the headers that it may have, split at commas, with the surest first.

    "hours=h" is a name that implies its unit. `usual` is assumed where no unit is given, with a warning if
    `doubtful`; with no `usual` that is an error. A column that `yields` gives way to a surer header without a word.
    """

    names: str
    units: Mapping[str, Unit] = field(default_factory=dict)
    usual: str | None = None
    doubtful: bool = False
    yields: bool = False
    #: Whether it holds numbers although it has no `units`.
    numeric: bool = False
    #: Whether it counts things, so that one number for several rows could be each row's or their sum.
    sums: bool = False
    #: Whether rows of totals are kept, for the table's reader to check.
    keeps_totals: bool = False
    #: Whether its numbers may be in any one unit, which is then kept and not converted.
    any_unit: bool = False
    #: A pattern for a cell of this column that makes a row of data all by itself.
    enough: str = ""
    #: Whether, with none of its names there, any header in one of its units will do.
    by_unit: bool = False

    @cached_property
    def _implied(self) -> dict[str, tuple[int, str]]:
        pairs = (name.partition("=") for name in self.names.split(","))
        return {normalised(name): (rank, unit) for rank, (name, _, unit) in reversed(list(enumerate(pairs)))}

    @property
    def example(self) -> str:
        name = self.names.split(",")[0].partition("=")[0]
        return f"{name} ({self.usual or next(iter(self.units.values())).name})" if self.units else name

    def match(self, header: str) -> tuple[int, str] | None:
        """How sure a header is, with 0 the surest, and its unit as written."""
        name, unit = split_header(header)
        found = self._implied.get(normalised(name))
        if unit and found:
            return found[0], unit
        whole = normalised(header)
        for spelt in sorted(self.units, key=len, reverse=True):
            bare = whole.removesuffix(spelt)
            if bare == whole:
                continue
            # "times" is not a time in seconds, so a unit of one letter must stand apart.
            apart = len(spelt) > 1 or re.search(r"[\W_]\w\W*$|[a-z][A-Z]$", unicodedata.normalize("NFKC", header))
            found = self._implied.get(bare) or self._implied.get(bare.removesuffix("in"))
            if apart and found:
                return found[0], spelt
        return self._implied.get(whole)

    def unit_in(self, header: str) -> str:
        """The unit in a header that the user pointed to, whatever its name."""
        if found := self.match(header):
            return found[1]
        last = split_header(header)[1] or re.split(r"[\s_/,]+", header)[-1]
        return last if normalised(last) in self.units else ""


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """Its name, and what it has in brackets."""
    found = re.fullmatch(r"(.*?)[(\[{]([^(\[{]*)[)\]}]\W*", unicodedata.normalize("NFKC", header), re.DOTALL)
    return (found[1].strip(), found[2].strip().removeprefix("in ")) if found else (header, "")
