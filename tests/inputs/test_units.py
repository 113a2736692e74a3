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


SPELLINGS = {
    (units.LENGTH, 25.4e-6): '1 MIL|1 Mils|1 thou|0.001 IN|0.001"|0.001 inches|25.4 UM|25.4 microns|1000 µin|0.0254 MM',
    (units.LENGTH, 69.6e-6): "2 oz|2 OZ|2 oz/ft²",
    (units.VOLUME, 1e-6): "1 cc|1 mL|1 ML|1 cm3|1 cm^3|1 cubic centimetre|1000 µl",
    (units.POWER, 0.5): "500 mw|0.5 watts|500 milliwatt|0.5 J/s|5e-4 KW|1.70607 BTU/hr|26.9897 DBM|-3.0103 dBW",
    (units.CONDUCTIVITY, 2): "2 w/mk|2 W/MK|2 W/Km|2 W/m.K|2 W/m°C|2 Wm-1K-1|2 W/m degC|2 watts per meter kelvin|"
    "0.002 W/mmK|1.15558 BTU/hr-ft-°F|13.8669 Btu·in/(h·ft²·°F)|0.0508 W/in-C|0.00478011 cal/(s cm °C)",
    (units.FILM, 10): "10 W/M2K|10 W/m2-K|10 W/m**2/K|10 W/(m²·°C)|1 mW/cm2K|1.76110 BTU/(hr ft^2 F)|10 W/sq m K",
    (units.FLUX, 1e6): "100 W/cm²|1 MW/m2|1 W/mm2|645.16 W/in2|1000 kW m-2",
    (units.ENERGY, 0.7): "0.7 EV|0.7 ev|700 mev|67.5397 kJ/mol|16.1424 kcal/mole|1.12152e-19 J|0.7 electron volts",
    (units.RATE, 100): "100 Fit|0.1 FPMH|1e-7 /h|1e-7 1/hr|1e-7 h^-1|1e-7 per hour|0.01 %/kh|0.01 %/1000 h|"
    "0.1 /10⁶ h|0.1 failures per million hours|100 /1e9h|876.6 ppm/year",
    (units.TIME, 8766): "1 y|1 Y|1 yr|1 YEARS|1 a|12 months|365.25 d|8.766 khrs|8766 H|8766 Hrs|0.008766 Mh",
    (units.SECONDS, 60): "1 MIN|60 S|60 sec|60000 ms|6e7 us",
    (units.CURRENT, 6e-3): "6 ma|0.006 amps|6000 uA|6000 µA",
    (units.CURRENT_DENSITY, 1e10): "1000 KA/CM2|1 MA/cm²|10 mA/µm²|1e6 A/cm^2",
    (units.VOLTAGE, 3.3): "3.3 v|3300 mV|3.3 Volts|3.3 VDC",
    (units.RESISTANCE, 50): "50 Ω|50 \u2126|50 OHMS|0.05 kΩ|0.05 kohm|50000 mΩ|5e-5 MOhm|5e-5 MΩ|50 V/A",
    (units.SLOPE_EFFICIENCY, 0.4): "0.4 mW/mA|400 mW/A|0.4 w/a",
    (units.THERMAL_RESISTANCE, 5): "9 °F/W|9 F/W|9 degF/W|5 C/W|5 ℃/W|5 oC/W|5 deg C/Watt|5 k/w|0.005 K/mW|5000 mK/W|"
    "5 K W⁻¹|5 delta_degC/W|2.63764 °F·h/BTU",
    (units.IMPEDANCE, 1e-4): "1 K-cm2/W|1 Kcm²/W|1 cm2K/W|100 mm²·K/W|0.155 °C-in²/W|1 K/(W/cm²)|1 K/W*cm^2",
    (units.DENSITY, 2700): "2.7 g/cm3|2.7 gr/cm3|2.7 g/cc|2.7 G/CM³|2.7 kg/L|0.0975437 lb/in³|2.7e-9 t/mm3",
    (units.SPECIFIC_HEAT, 900): "900 J/kgK|900 J/KG-K|0.9 kJ/kg°C|0.9 J/gK|0.214961 BTU/lb-F|0.215105 cal/(g °C)",
    (units.SPEED, 1.016): "200 lfm|200 FPM|200 ft/min|1.016 M/S|1.016 m s-1|3.6576 km/h",
    (units.VOLUME_FLOW, 1e-3): "60 LPM|1 l/s|3.6 CMH|2.11888 cu ft/min|2.11888 ft³/min",
    (units.PRESSURE, 249.089): '1 in. w.g.|1 inH₂O|1 inch_H2O|1" H2O|25.4 mmAq|2.49089 mbar|249.089 PA|249.089 N/m²',
    (units.ALTITUDE, 3048): "10000 FT|10000 feet|3.048 km|3048 meters",
    (units.RISE, 5): "5 °C|5 C|9 °F|5 k|5000 mK|5 degrees Celsius",
    (units.RATIO, 0.5): "50%|50 percent|500000 PPM|500 ‰",
}
NOT_UNITS = {
    units.RATIO: "dB|Np|rad|deg|octave|pi|turn|count|bit|m/m|%%|/%|mil",
    units.LENGTH: "pt|pc|au|rod|hand|rad|mm2|lb",
    units.POWER: "MW|dB|hp|W/W|VA|mWh|W dB",
    units.CURRENT: "MA|C/s|Bi",
    units.TIME: "m|Hz|fortnight|shake|mh",
    units.RATE: "Hz|rpm|Bq|h|%",
    units.ENERGY: "MeV|kJ|K|Wh",
    units.CONDUCTIVITY: "W/cm|W/m|W/K|W/m2K|mK/W",
    units.FILM: "W/cm2|W/mmK|W/mK|W/m2",
    units.SPECIFIC_HEAT: "J/kg|kJ/kg|J/K",
    units.THERMAL_RESISTANCE: "W/K|kW|K|K cm2/W",
    units.DENSITY: "grain/cm3|g|g/cm2",
    units.SPEED: "c|ms|m",
}


@pytest.mark.parametrize(("kind", "inside"), SPELLINGS, ids=lambda each: getattr(each, "usual", ""))
def test_every_spelling_of_a_quantity_is_the_same(kind, inside):
    found = {text: units.quantity(text, kind) for text in SPELLINGS[kind, inside].split("|")}
    assert found == pytest.approx(dict.fromkeys(found, inside), rel=1e-5)


@pytest.mark.parametrize("kind", NOT_UNITS, ids=lambda kind: kind.name)
def test_nothing_else_is_a_unit(kind):
    for unit in NOT_UNITS[kind].split("|"):
        with pytest.raises(ValueError, match=r"not a unit for|mega or milli"):
            units.quantity(f"0.5 {unit}", kind)


def test_a_raised_power_is_not_run_into_its_number():
    with pytest.raises(ValueError, match="not a unit"):
        units.quantity("10⁶ h", units.TIME)


@pytest.mark.parametrize("kind", [each for each in vars(units).values() if isinstance(each, units.Kind)], ids=str)
def test_the_units_that_a_message_suggests_are_taken(kind):
    assert units.quantity(f"1 {kind.usual}", kind) == kind.scale
    for unit in units._WRITTEN[kind.usual][1].replace(" or ", ", ").split(", "):
        assert units.quantity(f"1 {unit}", kind) > 0
