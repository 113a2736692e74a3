"""The entities that Open CASCADE reads from a file's text, and which of its complaints matter."""

import io
import re
from collections import defaultdict
from functools import cached_property
from typing import Any

from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPControl import STEPControl_Reader

from optolife.errors import InputError

_KIND = r"\w++(?:(?<=_UNIT)|(?<=_CONTEXT))\s*+\((?:[^()]|\([^()]*+\))*+\)"
_OF_UNITS = re.compile(rf"(?<==)\s*+\((?:\s*+{_KIND})++\s*+\)")
#: Values that exporters leave unset against the standard, and that change no shape.
_HARMLESS_VALUE = re.compile(r"[(.](\w*name|description|id|dimensions|reference_designator)\)")
#: Records that say nothing of shape or structure, and which exporters often leave with loose ends.
_COSMETIC = re.compile(
    "STYLE|COLOUR|PRESENTATION_LAYER|_PRESENTATION_|INVISIBILITY|DRAUGHTING|ANNOTATION|DATE|TIME|PERSON|ORGANIZATION"
    "|APPROVAL|SECURITY|CATEGORY|APPLICATION_PROTOCOL"
)


def damaged(what: str) -> InputError:
    return InputError(f"is damaged: {what}, so part of the design could be lost. Export it again.")


def text_of(string: Any) -> str:
    words = string.ToCString().split() if string is not None else []
    return "".join(filter(str.isprintable, " ".join(words)))


def members_of(array: Any) -> list[Any]:
    """None stands for one that could not be read."""
    return [] if array is None else [array.Value(index) for index in range(array.Lower(), array.Upper() + 1)]


def kind_of(entity: Any) -> str:
    return type(entity).__name__.partition("_")[2]


class Model:
    """The kernel carries on past a bad record with zeros in place of its values, so what is used must be checked."""

    def __init__(self, text: str) -> None:
        # The standard lets a line end inside a word, and the kernel does not.
        text = text.replace("\n", "").replace(";", ";\n")
        self._text = _OF_UNITS.sub(_in_usual_form, text)
        self.reader = STEPControl_Reader()
        if self.reader.ReadStream("design", io.BytesIO(self._text.encode())) != IFSelect_RetDone:
            raise damaged("a bracket, a quotation mark or a comment is never closed")
        self.reader.SetSystemLengthUnit(1.0)
        self._model = self.reader.StepModel()
        self._check_syntax()
        self.ranks = {self._model.Value(rank): rank for rank in range(1, self._model.NbEntities() + 1)}
        self._by_class = defaultdict(list)
        for entity in self.ranks:
            self._by_class[type(entity)].append(entity)
        self._faults = {rank: fault for rank in self.ranks.values() if (fault := self._fault_of(rank))}
        self._spoilt_by = self._users_of_faults()

    def of_kind(self, *kinds: type) -> list[Any]:
        """In the file's order."""
        found = [entity for own, entities in self._by_class.items() if issubclass(own, kinds) for entity in entities]
        return sorted(found, key=self.ranks.__getitem__)

    def number(self, entity: Any) -> int:
        """That of its record, as in #12."""
        return self._numbers[self.ranks[entity] - 1]

    def label(self, entity: Any) -> str:
        return f"#{self.number(entity)}"

    def sound(self, entity: Any) -> Any:
        """The entity, if its own record was read."""
        if self.ranks[entity] in self._faults:
            raise self._refusal(self.ranks[entity])
        return entity

    def wholly_sound(self, entity: Any) -> Any:
        """The entity, if every record that it leads to was read."""
        if self.ranks[entity] in self._spoilt_by:
            raise self._refusal(self._spoilt_by[self.ranks[entity]])
        return entity

    @cached_property
    def _numbers(self) -> list[int]:
        """The binding's `IdentLabel` gives 0 for every entity."""
        plain = re.sub(r"'[^'\n]*'|/\*.*?\*/", "", self._text, flags=re.DOTALL)
        return [int(number) for number in re.findall(r"^\s*#(\d+)\s*=", plain, re.MULTILINE)]

    def _refusal(self, rank: int) -> InputError:
        return damaged(f"record #{self._numbers[rank - 1]} cannot be read ({self._faults[rank]})")

    def _check_syntax(self) -> None:
        complaints = "\n".join(_fails(self._model.GlobalCheck(True)))
        if found := re.search(r"Parsing\D*(\d+)", complaints):
            # The kernel counts lines from 2.
            line = self._text.split("\n")[int(found[1]) - 2]
            raise damaged(f"there is a syntax error in '{line.strip()[:40]}'")
        if found := re.search(r"SEVERAL TIMES : (#\d+)", complaints):
            raise damaged(f"two records are both {found[1]}")
        # Some exporters write #0 for a value that is unset. For any other, the kernel may take an unrelated record.
        missing = set(re.findall(r"Unresolved Reference.*\(Id\.(#[1-9]\d*)\)$", complaints, re.MULTILINE))
        for line in self._text.split("\n") if missing else ():
            labels = re.findall(r"#\d+", line)
            lost = missing.intersection(labels)
            if lost and not _COSMETIC.search(line):
                raise damaged(f"record {labels[0]} refers to {min(lost)}, which is not in the file")

    def _fault_of(self, rank: int) -> str:
        if not self._model.IsReportEntity(rank):
            return ""
        return next((fail for fail in _fails(self._model.Check(rank, True)) if not _HARMLESS_VALUE.search(fail)), "")

    def _users_of_faults(self) -> dict[int, int]:
        users = self.reader.WS().Graph().SharingTable()
        spoilt_by = {rank: rank for rank in self._faults}
        waiting = list(spoilt_by)
        while waiting:
            rank = waiting.pop()
            fresh = [user for user in users.Value(rank) if user not in spoilt_by]
            spoilt_by |= dict.fromkeys(fresh, spoilt_by[rank])
            waiting += fresh
        return spoilt_by


def _fails(check: Any) -> list[str]:
    return [check.CFail(index + 1) for index in range(check.NbFails())]


def _in_usual_form(record: re.Match[str]) -> str:
    """The kernel loses a unit whose kinds are out of alphabetical order, or whose measure is written as two kinds."""
    kinds = sorted(re.findall(_KIND, record[0]))
    measures = [kind for kind in kinds if kind.startswith("MEASURE_WITH_UNIT")]
    if measures and len(kinds) == 2 and not kinds[1].startswith("UNCERTAINTY"):
        return measures[0]
    return f"({''.join(kinds)})"
