"""The kinds of value that a case's keys take."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from optolife.errors import suggestion
from optolife.inputs import units


@dataclass(frozen=True)
class _Read(BeforeValidator):
    """A value as users write it, with the `hint` that an editor shows for it."""

    hint: str = ""
    types: tuple[str, ...] = ("number", "string")
    #: Whether the value may also be given in full.
    short: bool = False
    kind: units.Kind | None = None

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        own = {"type": list(self.types), "description": self.hint}
        return {"anyOf": [handler(schema), own]} if self.short else own


def quantity_of(kind: units.Kind) -> BeforeValidator:
    hint = kind.name.capitalize()
    if kind.usual:
        hint += f", in {kind.usual} unless it is text with a unit"
    return _Read(partial(units.quantity, kind=kind), hint=hint, kind=kind)


def short_for(key: str) -> BeforeValidator:
    return _Read(lambda given: given if isinstance(given, dict) else {key: given}, hint=f"Its {key} alone", short=True)


def _stated(kind: units.Kind, example: str) -> BeforeValidator:
    read = partial(units.stated, kind=kind, example=example)
    return _Read(read, hint=f'Such as "{example}"', types=("string",), kind=kind._replace(example=example))


def _listing(count: int, example: str) -> BeforeValidator:
    def check(value: object) -> object:
        if not isinstance(value, list) or len(value) != count:
            raise ValueError(f"expected {count} values, such as {example}.")
        return value

    return BeforeValidator(check)


def _repeating(count: int) -> BeforeValidator:
    return _Read(lambda value: value if isinstance(value, list) else [value] * count, hint="One value", short=True)


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] >= ends[1]:
        raise ValueError("the lower end must come first.")
    return ends


POSITIVE, NOT_NEGATIVE = Field(gt=0), Field(ge=0)

Number = Annotated[float, quantity_of(units.RATIO)]
Factor = Annotated[Number, POSITIVE]
Fraction = Annotated[Number, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=0, le=10**9), quantity_of(units.RATIO)]
Temperature = Annotated[
    float, _Read(units.temperature, hint='With its unit, as "70 °C"', types=("string",), kind=units.TEMPERATURE)
]
Length = Annotated[float, quantity_of(units.LENGTH)]
Extent = Annotated[Length, POSITIVE]
Volume = Annotated[float, quantity_of(units.VOLUME), POSITIVE]
Power = Annotated[float, quantity_of(units.POWER), NOT_NEGATIVE]
Conductivity = Annotated[float, quantity_of(units.CONDUCTIVITY), POSITIVE]
Film = Annotated[float, quantity_of(units.FILM), Field(ge=0, le=1e9)]
Flux = Annotated[float, quantity_of(units.FLUX)]
Energy = Annotated[float, quantity_of(units.ENERGY), NOT_NEGATIVE]
Rate = Annotated[float, quantity_of(units.RATE), NOT_NEGATIVE]
Hours = Annotated[float, quantity_of(units.TIME), POSITIVE]
Duration = Annotated[float, _stated(units.TIME, "30 min"), POSITIVE]
Rise = Annotated[float, quantity_of(units.RISE), NOT_NEGATIVE]
Current = Annotated[float, quantity_of(units.CURRENT), POSITIVE]
CurrentDensity = Annotated[float, quantity_of(units.CURRENT_DENSITY), POSITIVE]
Voltage = Annotated[float, quantity_of(units.VOLTAGE), POSITIVE]
Resistance = Annotated[float, quantity_of(units.RESISTANCE), NOT_NEGATIVE]
SlopeEfficiency = Annotated[float, quantity_of(units.SLOPE_EFFICIENCY), POSITIVE]
ThermalResistance = Annotated[float, quantity_of(units.THERMAL_RESISTANCE), NOT_NEGATIVE]
OpticalPower = Annotated[float, _stated(units.POWER, "2 mW"), POSITIVE]
CoolerCurrent = Annotated[float, _stated(units.CURRENT, "1.2 A"), POSITIVE]
#: Curves and levels are named by numbers as often as by letters.
Label = Annotated[str, _Read(lambda given: str(given) if type(given) is int else given, hint="A name or a number")]
Impedance = Annotated[float, _stated(units.IMPEDANCE, "0.5 K·cm²/W"), POSITIVE]
ImpedanceOrZero = Annotated[float, _stated(units.IMPEDANCE, "0.5 K·cm²/W"), Field(ge=0)]
Density = Annotated[float, quantity_of(units.DENSITY), POSITIVE]
SpecificHeat = Annotated[float, quantity_of(units.SPECIFIC_HEAT), POSITIVE]
Seconds = Annotated[float, quantity_of(units.SECONDS), NOT_NEGATIVE]
Theta = Annotated[ThermalResistance, POSITIVE]
Speed = Annotated[float, quantity_of(units.SPEED), Field(gt=0, le=100)]
VolumeFlow = Annotated[float, _stated(units.VOLUME_FLOW, "0.8 CFM"), POSITIVE]
Force = Annotated[float, quantity_of(units.FORCE), Field(gt=0, le=1e4)]
Altitude = Annotated[float, _stated(units.ALTITUDE, "1800 m"), Field(ge=-600, le=20_000)]
Flag = Annotated[bool, Field(strict=True)]
Face = Literal["x-", "x+", "y-", "y+", "z-", "z+"]

_XYZ = _listing(3, "[x, y, z]")
Angle = Annotated[float, quantity_of(units.ANGLE)]
_AXES = {"x": [1, 0, 0], "y": [0, 1, 0], "z": [0, 0, 1]}
Direction = Annotated[
    tuple[Number, Number, Number],
    _listing(3, '[1, 0, 1], or one of "x", "y" and "z"'),
    _Read(lambda given: _AXES.get(given, given) if isinstance(given, str) else given, hint="x, y or z", short=True),
]
Width = Annotated[Length, NOT_NEGATIVE]
Point = Annotated[tuple[Length, Length, Length], _XYZ]
Size = Annotated[tuple[Extent, Extent, Extent], _XYZ]
FlatSize = Annotated[tuple[Width, Width, Width], _XYZ]
PlanePoint = Annotated[tuple[Length, Length], _listing(2, "[x, y]")]
PlaneSize = Annotated[tuple[Extent, Extent], _listing(2, '["2 µm", "300 µm"]')]
_Pins = Annotated[Count, Field(ge=2, le=60)]
PinCounts = Annotated[tuple[_Pins, _Pins], _listing(2, "[14, 6]")]
_Bound = Annotated[float, quantity_of(units.CURRENT), NOT_NEGATIVE]
CurrentRange = Annotated[tuple[_Bound, _Bound], _listing(2, "[3, 8]"), AfterValidator(_rising)]
TemperatureRange = Annotated[
    tuple[Temperature, Temperature], _listing(2, '["85 °C", "200 °C"]'), AfterValidator(_rising)
]
CycleEnds = Annotated[
    tuple[Temperature, Temperature], _listing(2, '["20 °C", "45 °C"]'), AfterValidator(lambda ends: tuple(sorted(ends)))
]
Conductivities = Annotated[tuple[Conductivity, Conductivity, Conductivity], _XYZ, _repeating(3)]
ConductivityRow = Annotated[tuple[Temperature, Conductivity], _listing(2, '["300 K", 148]')]
Compression = Annotated[Number, Field(ge=0, lt=1)]
Impedances = Annotated[
    tuple[Annotated[tuple[Compression, Impedance], _listing(2, '["20 %", "3 K·cm²/W"]')], ...],
    Field(min_length=1),
    _Read(lambda given: given if isinstance(given, list) else [[0, given]], hint="One value", short=True),
]
PowerSchedule = Annotated[
    tuple[Annotated[tuple[Seconds, Power], _listing(2, "[10, 1.5]")], ...], Field(min_length=1, max_length=50_000)
]
TemperatureSchedule = Annotated[
    tuple[Annotated[tuple[Seconds, Temperature], _listing(2, '[10, "70 °C"]')], ...],
    Field(min_length=1, max_length=50_000),
]
_FanFlow = Annotated[float, _stated(units.VOLUME_FLOW, "0.8 CFM"), NOT_NEGATIVE]
_FanPressure = Annotated[float, _stated(units.PRESSURE, "40 Pa"), NOT_NEGATIVE]
FanCurve = Annotated[
    tuple[Annotated[tuple[_FanFlow, _FanPressure], _listing(2, '["0.8 CFM", "40 Pa"]')], ...],
    Field(min_length=2, max_length=200),
]
Names = Annotated[tuple[str, ...], Field(min_length=1), _repeating(1)]
Patterns = Annotated[tuple[str, ...], _repeating(1)]
Extents = Annotated[tuple[Extent, ...], _repeating(1)]
SolidPair = Annotated[tuple[Names, Names], _listing(2, '["chip", "lid"]')]
Faces = Annotated[tuple[Face, ...], Field(min_length=1), _repeating(1)]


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

    def at_most_one(self, *keys: str) -> None:
        given = [key for key in keys if key in self.model_fields_set]
        if len(given) > 1:
            raise ValueError(f"it has both {given[0]} and {given[1]}. Remove one of them.")

    def exactly_one(self, *keys: str) -> None:
        self.at_most_one(*keys)
        if not self.model_fields_set & {*keys}:
            raise ValueError(f"it needs {' or '.join(keys)}. Add one of them.")

    def given(self) -> dict[str, Any]:
        """The keys that the file sets."""
        stated = self.model_fields_set
        return {name: value for name, value in self.__dict__.items() if name in stated}


class FileTable(Table):
    """A table of data in another file, with the options that settle how it is read."""

    file: str | None = None
    """The table's file, relative to the case."""
    sheet: str | None = None
    """Which sheet of a workbook to read."""
    encoding: str | None = None
    """The text's code page, such as `"cp1251"`, if it was guessed wrongly."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, if the table leaves it in doubt."""
    columns: dict[str, str] = Field(default_factory=dict)
    """For each role, the header of the column that has it. An empty header says that no column has it."""
    units: dict[str, str] = Field(default_factory=dict)
    """For each role, the unit of its column."""
