"""What every study shares."""

from collections.abc import Callable
from typing import Any, ClassVar

#: Told how many steps are done, of how many, and what is being worked on.
Progress = Callable[[int, int, str], None]


class StudyResults:
    """What a study returns."""

    #: The folder of `optolife.outputs` that prints and writes it.
    study: ClassVar[str]
    #: Whether saving it also writes the report.
    has_report: ClassVar[bool] = False


class NotebookDisplay:
    """Results that a notebook shows as HTML. `optolife.api` supplies the renderer, as a study knows no output."""

    renderer: ClassVar[Callable[[Any], str]]

    def _repr_html_(self) -> str:
        return NotebookDisplay.renderer(self)


def pooled_warnings(by_label: dict[str, list[str]]) -> list[str]:
    """Each message once, saying where it applies unless that is everywhere."""
    where: dict[str, list[str]] = {}
    for label, messages in by_label.items():
        for message in messages:
            where.setdefault(message, []).append(label)
    return [text if len(at) == len(by_label) else f"{', '.join(at)}: {text}" for text, at in where.items()]
