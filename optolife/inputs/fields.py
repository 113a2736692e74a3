"""The kinds of value that a case's keys take."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from optolife.errors import suggestion
from optolife.inputs import units


def reading(kind: units.Kind) -> BeforeValidator:
    return BeforeValidator(partial(units.quantity, kind=kind))


def _listing(count: int, example: str) -> BeforeValidator:
    def check(value: object) -> object:
        if not isinstance(value, list) or len(value) != count:
            raise ValueError(f"expected {count} values, such as {example}.")
        return value

    return BeforeValidator(check)


def _repeating(count: int) -> Callable[[object], object]:
    return lambda value: value if isinstance(value, list) else [value] * count


POSITIVE, NOT_NEGATIVE = Field(gt=0), Field(ge=0)

Number = Annotated[float, reading(units.RATIO)]
Factor = Annotated[Number, POSITIVE]
Fraction = Annotated[Number, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=0, le=10**9), reading(units.RATIO)]
Temperature = Annotated[float, BeforeValidator(units.temperature)]
Length = Annotated[float, reading(units.LENGTH)]
Extent = Annotated[Length, POSITIVE]
Power = Annotated[float, reading(units.POWER), NOT_NEGATIVE]
Conductivity = Annotated[float, reading(units.CONDUCTIVITY), POSITIVE]
Film = Annotated[float, reading(units.FILM), NOT_NEGATIVE]
Flux = Annotated[float, reading(units.FLUX)]
Energy = Annotated[float, reading(units.ENERGY), NOT_NEGATIVE]
Rate = Annotated[float, reading(units.RATE), NOT_NEGATIVE]
Hours = Annotated[float, reading(units.TIME), POSITIVE]
Flag = Annotated[bool, Field(strict=True)]
Face = Literal["x-", "x+", "y-", "y+", "z-", "z+"]

_XYZ = _listing(3, "[x, y, z]")
_Width = Annotated[Length, NOT_NEGATIVE]
Point = Annotated[tuple[Length, Length, Length], _XYZ]
Size = Annotated[tuple[Extent, Extent, Extent], _XYZ]
FlatSize = Annotated[tuple[_Width, _Width, _Width], _XYZ]
PlanePoint = Annotated[tuple[Length, Length], _listing(2, "[x, y]")]
Conductivities = Annotated[tuple[Conductivity, Conductivity, Conductivity], _XYZ, BeforeValidator(_repeating(3))]
ConductivityRow = Annotated[tuple[Temperature, Conductivity], _listing(2, '["300 K", 148]')]
Names = Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(_repeating(1))]
Faces = Annotated[tuple[Face, ...], Field(min_length=1), BeforeValidator(_repeating(1))]


class UnknownKeyError(ValueError):
    def __init__(self, key: str, remedy: str) -> None:
        super().__init__(f"unknown key. {remedy}")
        self.key = key


class Table(BaseModel):
    """A TOML table that refuses keys which it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in given if isinstance(given, dict) else ():
            if key not in known:
                raise UnknownKeyError(key, suggestion(key, known))
        return given

    def given(self) -> dict[str, Any]:
        """The keys that the file sets."""
        return {name: value for name, value in self if name in self.model_fields_set}
