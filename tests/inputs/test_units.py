import pytest
from hypothesis import given
from hypothesis import strategies as st

from optolife.inputs import units


@pytest.mark.parametrize(
    ("text", "kind", "inside"),
    [
        (2, units.LENGTH, 2e-3),
        ("40 mil", units.LENGTH, 1.016e-3),
        ("7 µm", units.LENGTH, 7e-6),
        ("7um", units.LENGTH, 7e-6),
        ("−0.5\u00a0in", units.LENGTH, -0.0127),
        ("500 mW", units.POWER, 0.5),
        ("1.5 W/mK", units.CONDUCTIVITY, 1.5),
        ("1.5 W/m-K", units.CONDUCTIVITY, 1.5),
        ("1.5 W/m/K", units.CONDUCTIVITY, 1.5),
        ("1.5 W/(m·°C)", units.CONDUCTIVITY, 1.5),
        ("1.5 W m⁻¹ K⁻¹", units.CONDUCTIVITY, 1.5),
        ("0.45 W/cm K", units.CONDUCTIVITY, 45),
        ("20 W/m²K", units.FILM, 20),
        ("20 W/(m^2*K)", units.FILM, 20),
        ("2 W/cm2", units.FLUX, 2e4),
        ("700 meV", units.ENERGY, 0.7),
        ("5 fits", units.RATE, 5),
        ("2 years", units.TIME, 17532),
        ("80 %", units.RATIO, 0.8),
    ],
)
def test_units_as_people_write_them(text, kind, inside):
    assert units.quantity(text, kind) == pytest.approx(inside)


@pytest.mark.parametrize("text", ["70 °C", "70 degC", "70 C", "343.15 K", "70℃", "70 ºC", "158 °F", "70 deg C"])
def test_temperatures(text):
    assert units.temperature(text) == pytest.approx(343.15)


@pytest.mark.parametrize("value", [70, "70", "70 mm", "-300 °C", "70,5 °C", True, "nan K"])
def test_a_doubtful_temperature_is_refused(value):
    with pytest.raises(ValueError, match=r"\.$"):
        units.temperature(value)


@pytest.mark.parametrize("value", ["1,5 mm", "1 000 mm", "2 W", "9 m**9**9**9", "1 mm + 1 mm", float("inf"), [1], ""])
def test_a_doubtful_length_is_refused(value):
    with pytest.raises(ValueError, match=r"\.$"):
        units.quantity(value, units.LENGTH)


@given(st.text(max_size=12))
def test_any_unit_gives_a_number_or_a_message(unit):
    try:
        assert isinstance(units.quantity(f"1 {unit}", units.POWER), float)
    except ValueError as error:
        message = str(error)
        assert "Use" in message or "Write" in message


def test_optical_power_in_dbm():
    assert units.quantity("-3 dBm", units.POWER) == pytest.approx(0.501187e-3)


def test_the_everyday_units_are_pints():
    for usual, known in units._EVERYDAY.items():
        for unit, factor in known.items():
            assert factor == pytest.approx(units._by_pint(unit, units.Kind("", usual)), rel=1e-12)
