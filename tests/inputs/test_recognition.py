"""Families, values and packages as people write them. The lines are invented, and their families model-labelled."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optolife.geometries.boards.joints import joint_shape, style_in_name
from optolife.geometries.boards.packages import pins_in_name
from optolife.inputs.bom.recognition.handbook_keys import handbook_keys
from optolife.inputs.case.schema.handbook import HandbookTable

LINES = [
    ("C", "100n", "C_0402_1005Metric", "", {"family": "ceramic", "capacitance_uF": 0.1}),
    ("C", "4µ7", "0603", "", {"family": "ceramic", "capacitance_uF": 4.7}),
    ("C", "", "", "CAP CER 0.1UF 16V X7R 0402", {"family": "ceramic", "capacitance_uF": 0.1}),
    ("C", "2n2", "CAPC1005X55N", "", {"capacitance_uF": 0.0022}),
    ("C", "10u/16V", "CP_EIA-3216-18_Kemet-A", "", {"family": "tantalum", "capacitance_uF": 10}),
    ("C", "220uF", "CP_Elec_6.3x7.7", "", {"family": "aluminium"}),
    ("C", "470uF", "", "", {"family": "aluminium", "assumed": ["family"]}),
    ("R", "0R", "R_0603_1608Metric", "", {"family": "resistor", "stress": 0, "rated_power": 0.1}),
    ("R", "0.1R 1/2W", "1206", "", {"rated_power": 0.5}),
    ("R", "10k 1%", "R_0402_1005Metric", "thick film, for the LED", {"family": "resistor", "rated_power": 0.0625}),
    ("R", "10k NTC", "0402", "", {"family": "thermistor"}),
    ("L", "4u7", "", "shielded, not a screw", {"family": "inductor"}),
    ("D", "BZX84C3V3", "SOT-23", "", {"family": "zener"}),
    ("D", "1N4148W", "SOD-123", "", {"family": "switching diode"}),
    ("D", "SS14", "D_SMA", "", {"family": "rectifier"}),
    ("D", "green", "LED_0603_1608Metric", "", {"family": "LED"}),
    ("D", "X", "", "", {"family": "diode", "assumed": ["family"]}),
    ("Q", "MMBT3904", "SOT-23", "NPN, 300 MHz", {"family": "bipolar"}),
    ("Q", "16MHz", "HC49", "", {"family": "crystal", "frequency_MHz": 16}),
    ("T", "BC847", "SOT23", "", {"family": "bipolar"}),
    ("T", "", "", "pulse transformer", {"family": "transformer"}),
    ("X", "32.768kHz", "", "", {"family": "crystal", "frequency_MHz": 0.032768}),
    ("U", "STM32G031", "QFN-28_4x4mm_P0.5mm", "", {"family": "processor", "bits": 32, "pins": 28}),
    ("U", "", "QFN-24", "laser driver", {"family": "linear", "pins": 24}),
    ("U", "", "SOT-23-5", "battery charger with USB input", {"family": "linear", "pins": 5}),
    ("IC", "AT24C02", "SOIC-8", "", {"family": "EEPROM", "bits": 2048}),
    ("U", "74LVC1G04", "SC-70-5", "", {"family": "MOS logic", "gates": 100}),
    ("J", "SMA", "", "", {"family": "coaxial connector"}),
    ("J", "Screw_Terminal_01x02", "", "", {"family": "connector"}),
    ("J", "USB-C", "", "receptacle with mounting holes", {"family": "connector"}),
    ("J", "TestPoint", "TestPoint_Pad", "", {"family": "none"}),
    ("H", "MountingHole", "", "", {"family": "none"}),
    ("H", "2x5 header", "", "", {"family": "connector"}),
    ("LD", "1310 nm", "", "", {"family": "laser"}),
    ("BT", "CR2032", "", "", {"family": "unknown"}),
    ("BZ", "buzzer", "", "with sound hole", {"family": "unknown"}),
    ("M", "fan", "", "fixed by screws", {"family": "unknown"}),
    ("MP", "pressure sensor", "LGA-8", "", {"family": "linear"}),
    ("", "100nF", "", "ceramic capacitor", {"family": "ceramic"}),
    ("", "", "", "resistor 10k", {"family": "resistor"}),
    ("J", "Header", "PinHeader_1x04", "Through hole header", {"family": "connector"}),
    ("K", "G5V", "", "Relay, thru-hole", {"family": "relay"}),
    ("", "", "", "Through-hole electrolytic capacitor 470uF", {"family": "aluminium"}),
    ("U", "1310nm DFB laser", "TO-56", "", {"family": "laser"}),
    ("J", "TOSA", "FLEX8", "10G TOSA", {"family": "laser"}),
    ("J", "", "", "TOSA flex connector", {"family": "connector"}),
    ("U", "", "DIE", "PIN photodiode array 1x4", {"family": "photodiode", "devices": 4}),
    ("U", "", "", "25G DFB TOSA, LC receptacle", {"family": "laser"}),
    ("U", "", "", "LC receptacle 10G TOSA", {"family": "laser"}),
    ("U", "", "", "DFB laser SC/APC connector pigtail", {"family": "laser"}),
    ("U", "", "", "laser diode, TO-56 header", {"family": "laser"}),
    ("U", "", "", "laser diode TO-56 header", {"family": "laser"}),
    ("U", "850 nm VCSEL", "DFN-2", "", {"family": "laser"}),
    ("IC", "", "LGA-12", "cooled EML TOSA, integrated driver", {"family": "laser"}),
    ("U", "", "PinHeader_1x04", "optical transmitter", {"family": "laser"}),
    ("U", "", "", "transmitter, 1310 nm, LC receptacle", {"family": "laser"}),
    ("U", "", "DIE", "VCSEL array 1x4", {"family": "laser", "devices": 4}),
    ("U", "", "", "4x25G CWDM TOSA", {"family": "laser", "devices": 4}),
    ("U", "", "", "tunable laser, 96 channels", {"family": "laser", "devices": None}),
    ("D", "DFB", "TO-56", "", {"family": "laser"}),
    ("U", "", "", "25G PIN ROSA, LC receptacle", {"family": "photodiode"}),
    ("U", "", "DFN-2", "monitor photodiode", {"family": "photodiode"}),
    ("U", "", "QFN-8", "InGaAs photodetector", {"family": "photodiode"}),
    ("J", "", "", "fiber optic receiver, ST receptacle", {"family": "photodiode"}),
    ("D", "", "", "laser monitor photodiode", {"family": "photodiode"}),
    ("D", "BAT54", "", "laser protection Schottky", {"family": "rectifier"}),
    ("LD", "green", "LED_0603", "", {"family": "LED"}),
    ("U", "", "", "IC LASER DRVR 11.3GB 24QFN", {"family": "linear"}),
    ("U", "", "QFN-32", "driver, VCSEL, 4-ch", {"family": "linear"}),
    ("U", "", "DFN-8", "APD bias", {"family": "linear"}),
    ("U", "", "DFN-8", "photodiode amplifier", {"family": "linear"}),
    ("U", "", "SOIC-8", "RS-485 transceiver", {"family": "linear"}),
    ("J", "LASER", "PinHeader_1x02", "", {"family": "connector"}),
    ("J", "", "", "laser diode socket", {"family": "connector"}),
    ("J", "", "", "LC duplex receptacle", {"family": "fibre connector"}),
    ("U", "", "", "SFP+ optical transceiver, LC receptacle", {"family": "unknown"}),
    ("U", "TEC", "", "Thermoelectric cooler", {"family": "unknown"}),
    ("U", "", "", "TEC controller", {"family": "linear"}),
    ("U", "MAX3738", "TQFN-24", "laser APC", {"family": "linear"}),
    ("", "", "", "MCU reset pull-up resistor", {"family": "resistor"}),
    ("", "", "", "Crystal load capacitor 12pF", {"family": "ceramic"}),
    ("", "", "", "Laser bias inductor", {"family": "inductor"}),
    ("", "", "", "Heat sink thermistor", {"family": "thermistor"}),
    ("", "", "", "Switched capacitor voltage converter", {"family": "linear"}),
    ("", "", "", "CAP ALUM POLY 100UF 20% 6.3V SMD", {"family": "aluminium"}),
    ("", "", "", "RES SMD 0 OHM JUMPER 1/10W 0402", {"stress": 0}),
    ("", "", "", "RES 0.01 OHM 1% 1W 2512", {"stress": None}),
    ("", "", "", "IC MCU 32BIT 64KB FLASH 28UFQFPN", {"family": "processor", "pins": 28}),
    ("", "", "", "IC SUPERVISOR MICROPROCESSOR RESET SOT23-8", {"family": "linear"}),
    ("", "", "", "MEMS OSC XO 156.2500MHZ LVDS SMD", {"family": "crystal"}),
    ("U", "", "", "SENSOR DIGITAL -55C-150C 6DSBGA", {"family": "linear", "pins": 6}),
    ("U", "USBLC6-2SC6", "SOT-23-6", "ESD protection diode", {"family": "suppressor"}),
    ("R", "1K", "RESC0603X26N", "", {"rated_power": 0.05}),
    ("C", "10uF", "CAPMP3216X18N", "Polarized Capacitor", {"family": "tantalum"}),
]


@pytest.mark.parametrize(("prefix", "value", "footprint", "remarks", "expected"), LINES)
def test_a_line_is_recognised(prefix, value, footprint, remarks, expected):
    found = handbook_keys(prefix, value, footprint, remarks, None)
    assert {key: found.get(key) for key in expected} == expected


@given(
    st.sampled_from(["C", "R", "U", "Y", "Q", "D", "ZZ"]),
    *[st.text("0123456789.,/-_ unpkMmRWHzFQNbit", max_size=16)] * 2,
)
def test_whatever_is_recognised_is_a_valid_table(prefix, value, footprint):
    assert HandbookTable.model_validate(handbook_keys(prefix, value, footprint, "", None)).family != "none"


@pytest.mark.parametrize(
    ("name", "pins"),
    [
        ("TQFP-48_7x7mm", 48),
        ("SOIC-8_3.9x4.9mm_P1.27mm", 8),
        ("SOT-23", 3),
        ("DFN2020", None),
        ("24-VFQFN", 24),
        ("0402", None),
    ],
)
def test_pins(name, pins):
    assert pins_in_name(name) == pins


@pytest.mark.parametrize(
    ("name", "style", "reach", "height"),
    [
        ("R_2512_6332Metric", "chip", 3.15, 0.1),
        ("QFN-24-1EP_4x4mm_P0.5mm", "leadless", 2.19, 0.1),  # its last land is at [1.8, 1.25]
        ("BGA-196_15x15mm_Layout14x14_P1.0mm", "ball grid", 6.5 * 2**0.5, 0.45),
        ("Texas_DSBGA-6_0.9x1.4mm_Layout2x3_P0.5mm", "wafer level", 0.559, 0.225),
        ("WLCSP-6_0.9x1.4mm_P0.5mm", "wafer level", 0.559, 0.225),
        ("R_Array_Convex_4x0402", "chip", 0.901, 0.1),  # its last joint is at [0.5, 0.75]
        ("CP_EIA-3528-21_Kemet-B", "leaded", 1.75, 0.1),
    ],
)
def test_a_footprint_s_name_gives_its_farthest_joint(name, style, reach, height):
    assert style_in_name(name, True) == style
    assert joint_shape(name, style, True)[:2] == pytest.approx((reach * 1e-3, height * 1e-3), rel=0.01)
