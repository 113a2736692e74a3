"""What a user can say to settle how a table is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class TableOptions:
    """`columns` gives the header of a role, or "" for none; `units` gives its unit. `decimal` is point or comma."""

    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    #: Whether remedies are spelt as a case's keys, and not as a command's options.
    in_case: bool = False

    def spelt(self, option: str, value: str, role: str = "") -> str:
        """How the user would give an option."""
        if self.in_case:
            return f'{option}s.{role} = "{value}"' if role else f'{option} = "{value}"'
        given = f"{role}={value}" if role else value
        return f"--{option} " + (given if given.replace("=", "").replace("_", "").isalnum() else f'"{given}"')
