import json
import math
import zipfile

import pytest

from optolife.errors import InputError
from optolife.geometries.boards.artwork import artwork_of
from optolife.inputs.boards.gerber.board import gerber_layout
from optolife.inputs.boards.reading import BoardOptions, board_files, read_board

PLACES = [(2, 2), (17, 3), (5, 8), (12, 6.5), (9, 4)]


def gerber(body, attributes=""):
    return f"{attributes}%FSLAX33Y33*%\n%MOMM*%\n%ADD10C,1*%\n%ADD11C,0.2*%\n{body}\nM02*\n"


def pads(attributes=""):
    return gerber("D10*" + "".join(f"X{x * 1000:.0f}Y{y * 1000:.0f}D03*\n" for x, y in PLACES), attributes)


def drill(header="METRIC\nT1C0.3", place="X{:.3f}Y{:.3f}", scale=1.0, shift=0.0, more=""):
    holes = "\n".join(place.format((x + shift) * scale, y * scale) for x, y in PLACES)
    return f"M48\n{header}\n%\nT1\n{holes}\n{more}M30\n"


EDGE = gerber("D11*X0Y0D02*X20000D01*Y10000D01*X0D01*Y0D01*")
USUAL = {"a.gtl": pads(), "a.gbl": pads(), "a.gko": EDGE, "a.drl": drill()}


def layout_of(files, **options):
    return gerber_layout(
        {name: text.encode() for name, text in files.items() if text is not None}, BoardOptions(**options)
    )


def places_of(layout):
    return [(round(hole.x * 1e3, 2), round(hole.y * 1e3, 2)) for hole in layout.holes]


def zipped(path, files, encoding="utf-8"):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text.encode(encoding))
    return path


def test_a_plain_set():
    layout = layout_of(USUAL | {"a.gts": pads(), "a.gto": "not needed"})
    assert (layout.outline.area, layout.thickness) == pytest.approx((200e-6, 1.6e-3))
    assert (places_of(layout), [len(side) for side in layout.lands], layout.warnings) == (PLACES, [5, 0], ())
    assert {"a.gtl: copper layer 1.", "a.gko: the outline.", "a.gto: not used."} < set(layout.understood)


@pytest.mark.parametrize(
    "names",
    [
        "top_mask-F_Cu.gbr top_mask-In1_Cu.gbr top_mask-In2_Cu.gbr top_mask-B_Cu.gbr",
        "a.GTL a.G1 a.G2 a.GBL",
        "TOP.art GND02.art PWR03.art BOTTOM.art",
        "art001.pho art002.pho art003.pho art004.pho",
        "copper_top.gbr copper_l2.gbr copper_l15.gbr copper_bottom.gbr",
        "b.Top b.Inner1 b.Inner2 b.Bot",
        "Gerber_TopLayer.GTL Gerber_InnerLayer1.G1 Gerber_InnerLayer2.G2 Gerber_BottomLayer.GBL",
        "L1_Top.gbr L2_GND.gbr L3_PWR.gbr L4_Bot.gbr",
    ],
)
def test_the_usual_names_give_the_order(names):
    layout = layout_of(dict.fromkeys(sorted(names.split()), pads()))
    assert [layer.name for layer in layout.layers] == names.split()
    assert "box around its copper" in "".join(layout.warnings)
    assert "no drill file" in "".join(layout.warnings)


@pytest.mark.parametrize("names", ["a.g1 a.gp1", "a.g1 a.gp2", "a.g1 a.g3", "gnd.gbr vcc.gbr", "xyz.gbr", "b.gtl"])
def test_a_doubtful_order_is_refused_until_it_is_given(names):
    files = USUAL | dict.fromkeys(names.split(), pads())
    with pytest.raises(InputError, match="`layers`"):
        layout_of(files)
    order = ("a.gtl", *names.split(), "a.gbl")
    assert tuple(layer.name for layer in layout_of(files, layers=order).layers) == order


@pytest.mark.parametrize(
    ("copper", "others", "is_warned"),
    [
        ("b.Top b.Bot", "b.Outline b.PasteTop b.PosiTop b.StopBot", False),
        ("Conductive-1.fph Conductive-2.fph", "Outline.fph Symbol-A.fph", False),
        ("a.gtl a.gbl", "a.Outline a.apr_lib", False),
        ("a.gtl a.gbl", "a.gko a.xyz", True),
        ("m_lyr1.art m_lyr2.art m_lyr3.art m_lyr4.art", "m_outline.art m_tslk.art m_smc.art", True),
    ],
)
def test_other_files_do_not_stop_a_whole_stack(tmp_path, copper, others, is_warned):
    files = dict.fromkeys(copper.split(), pads()) | dict.fromkeys(others.split(), EDGE) | {"a.drl": drill()}
    layout = read_board(zipped(tmp_path / "a.zip", files))
    assert ([layer.name for layer in layout.layers], layout.outline.area) == (copper.split(), pytest.approx(200e-6))
    assert any("not clear what" in own for own in layout.warnings) == is_warned


def test_altium_lists_its_order_and_may_skip_numbers():
    listing = {"a.LDP": "LayersSetName=Thru|DrillFile=a.drl|DrillLayers=gtl,gp1,g1,gbl\n"}
    layout = layout_of(USUAL | listing | {"a.G1": pads(), "a.GP1": pads()})
    assert [layer.name for layer in layout.layers] == ["a.gtl", "a.GP1", "a.G1", "a.gbl"]
    with pytest.raises(InputError, match="speak of 4 copper layers"):
        layout_of(USUAL | listing)
    numbered = {name: pads(f"G04 Layer_Physical_Order={place}*") for name, place in (("a.gtl", 1), ("a.gbl", 5))}
    assert "calls itself layer 5" in layout_of(USUAL | numbered).warnings[0]


def test_the_binary_twin_of_split_drill_files_is_ignored():
    assert places_of(layout_of(USUAL | {"a.drl": "\x80\x23\x31", "a-RoundHoles.TXT": drill()})) == PLACES


def test_allegro_says_what_each_film_shows():
    films = {
        "f1.art": pads("G04 Layer:  ETCH/TOP*\n"),
        "l2.art": pads("G04 Layer:  ETCH/GND*\nG04 Mode:      Negative*\n"),
        "f3.art": pads("G04 Layer:  ETCH/BOTTOM*\n"),
        "smc.art": pads("G04 Layer:  PIN/SOLDERMASK_TOP*\n"),
        "top_text.art": "G04 Layer:  BOARD GEOMETRY/DESIGN_OUTLINE*\n" + EDGE,
        "a.drl": drill(),
        "a.rou": "%\nG90\nT01\nG00X0Y0\nM15\nG01X20000\nM16\nM30\n",
    }
    layout, clear = layout_of(films), 5 * math.pi / 4 * 1e-6
    assert artwork_of(layout).copper_areas == pytest.approx([clear, 200e-6 - clear, clear], rel=0.007)
    assert ([len(side) for side in layout.lands], places_of(layout)) == ([5, 0], PLACES)
    assert ["from top_text.art" in layout.warnings[0], "a.rou was left out" in layout.warnings[1]] == [True, True]


def test_eagle_numbers_its_blind_vias_from_both_faces():
    inner = {"copper_l2.gbr": pads(), "copper_l15.gbr": pads()}
    drills = {"a.drl": None, "drill_1_16.xln": drill(), "drill_1_2.xln": drill(), "drill_15_16.xln": drill()}
    assert {(hole.first, hole.last) for hole in layout_of(USUAL | inner | drills).holes} == {(0, 3), (0, 1), (2, 3)}


def test_a_title_block_is_no_part_of_the_board():
    lettering = "D11*" + "".join(f"X{x}Y30000D02*Y32000D01*" for x in range(0, 40000, 500))
    titled = dict.fromkeys(("a.gtl", "a.gbl"), pads().replace("M02", f"{lettering}M02"))
    drawing = EDGE.replace("M02", "X0Y20000D02*X50000D01*Y40000D01*X0D01*Y20000D01*M02")
    assert layout_of(USUAL | titled | {"a.gko": drawing}).outline.area == pytest.approx(200e-6)
    assert layout_of(USUAL | titled | {"a.gko": None}).outline.area == pytest.approx(16 * 7e-6, rel=1e-3)


def test_a_keep_out_that_is_no_outline_gives_way():
    files = USUAL | {"a.gko": gerber("D11*X0Y0D02*X5000D01*")}
    assert "a.gko: the outline does not close" in layout_of(files).warnings[0]
    assert "a.gm1: is cut short" in layout_of(files | {"a.gm1": EDGE[:-6]}).warnings[1]
    assert layout_of(files | {"a.gts": EDGE}).outline.area == pytest.approx(200e-6)


def test_attributes_come_before_names_and_show_a_missing_layer():
    functions = {"a.gbl": "L1,Top", "x.gbr": "L2,Inr", "a.gtl": "L3,Bot"}
    files = {name: pads(f"%TF.FileFunction,Copper,{own}*%\n") for name, own in functions.items()}
    assert [layer.name for layer in layout_of(files).layers] == list(functions)
    for name in functions:
        with pytest.raises(InputError, match="missing"):
            layout_of(files | {name: None})


def test_a_job_file_gives_the_stack_up():
    stack = [("SolderMask", 0.02), ("Copper", 0.07), ("Dielectric", 0.82), ("Copper", 0.07), ("SolderMask", 0.02)]
    job = {
        "GeneralSpecs": {"LayerNumber": 2, "BoardThickness": 1.0},
        "FilesAttributes": [
            {"Path": "x.gbr", "FileFunction": "Copper,L1,Top"},
            {"Path": "y.gbr", "FileFunction": "Copper,L2,Bot"},
        ],
        "MaterialStackup": [{"Type": kind, "Thickness": thickness} for kind, thickness in stack],
    }
    layout = layout_of({"x.gbr": pads(), "y.gbr": pads(), "a.gbrjob": json.dumps(job)})
    assert (layout.thickness, *layout.dielectrics, layout.assumed) == (pytest.approx(1e-3), pytest.approx(0.82e-3), ())


def test_a_negative_plane_is_the_board_less_its_image():
    areas = artwork_of(layout_of(USUAL | {"a.GP1": pads()})).copper_areas
    clear = 5 * math.pi / 4 * 1e-6
    assert areas == pytest.approx([clear, 200e-6 - clear, clear], rel=0.007)


def test_one_layer_gets_an_empty_second():
    layout = layout_of(USUAL | {"a.gtl": None})
    assert ([len(layer.shapes) for layer in layout.layers], layout.holes) == ([0, 5], ())


@pytest.mark.parametrize(
    "text",
    [
        drill("INCH,TZ\nT1C0.0118", "X{:.0f}Y{:.0f}", 1e4 / 25.4),
        drill("INCH\nT1F00S00C0.0118", "X{:.0f}Y{:.0f}", 1e5 / 25.4),
        drill(";FILE_FORMAT=4:4\nMETRIC,LZ\nT1C0.3", "X{:06.0f}Y{:06.0f}", 100),
        drill("T1C0.3", "X{:.0f}Y{:.0f}", 1e3),
        drill() + "-- \nsent by mail\n",
        drill(";T01 Holesize 1. = 11.8 Tolerance = +0.0/-0.0 PLATED MILS Quantity = 5", "X{:.0f}Y{:.0f}", 1e5 / 25.4),
    ],
)
def test_the_number_format_that_fits_is_found(text):
    layout = layout_of(USUAL | {"a.drl": text})
    assert (places_of(layout), layout.warnings) == (PLACES, ())
    assert layout.holes[0].diameter == pytest.approx(0.3e-3, rel=0.01)


def test_another_origin_is_found_and_another_board_is_refused():
    layout = layout_of(USUAL | {"a.drl": drill(shift=100)})
    assert (places_of(layout), "(-100.000, 0.000)" in layout.warnings[0]) == (PLACES, True)
    with pytest.raises(InputError, match="do not land on the pads"):
        layout_of(USUAL | {"a.drl": None, "a-PTH.drl": drill(scale=0.77)})


def test_holes_without_copper_or_said_to_be_bare_are_not_plated():
    assert places_of(layout_of(USUAL | {"a.drl": drill(more="X15.0Y8.0\n")})) == PLACES
    assert not layout_of(USUAL | {"a.drl": drill("METRIC\n;TYPE=NON_PLATED\nT1C0.3")}).holes
    assert not layout_of(USUAL | {"a.drl": None, "a-NPTH.drl": drill()}).holes


def test_slots_spans_and_pins():
    header = "; #@! TF.FileFunction,Plated,1,2,Blind\nMETRIC\n; #@! TA.AperFunction,Plated,Blind,ComponentDrill\nT1C0.3"
    layout = layout_of(USUAL | {"a.g1": pads(), "a.drl": drill(header, more="X14.0Y8.0G85X15.0Y8.0\n")})
    assert places_of(layout) == [*PLACES, (14, 8), (14.5, 8), (15, 8)]
    assert {(hole.first, hole.last, hole.is_via) for hole in layout.holes} == {(0, 1, False)}


PLATED = "; #@! TF.FileFunction,Plated,1,2,PTH\nMETRIC\nT1C0.3\nT2C0.3"
ROW = [(14, 8), (14.5, 8), (15, 8)]


def beyond_the_pads(files):
    return places_of(layout_of(USUAL | files))[len(PLACES) :]


@pytest.mark.parametrize("ending", ["M16 G05", "M16 G81", "M17", "M16 T2", "T2", "G05"])
def test_holes_after_a_routed_path_are_kept(ending):
    moves = f"G00X14.0Y8.0 M15 G01X15.0 {ending} X1.0Y9.0 R2X0.5 "
    assert beyond_the_pads({"a.drl": drill(PLATED, more=moves.replace(" ", "\n"))}) == [*ROW, (1, 9), (1.5, 9), (2, 9)]


@pytest.mark.parametrize(
    "moves",
    [
        "G00X14.0Y8.0 G01X15.0 G05 ",
        "G00 X14.0Y8.0 M15 G01 X15.0 M16 ",
        "G00X14.0Y8.0 M15 " + "".join(f"G01X{14 + step / 10} " for step in range(1, 11)) + "M16 ",
    ],
)
def test_each_way_to_route_a_straight_slot(moves):
    assert beyond_the_pads({"a.drl": drill(PLATED, more=moves.replace(" ", "\n"))}) == ROW


@pytest.mark.parametrize(
    ("arc", "degrees"),
    [
        ("G03X10.0Y8.0A3.0", 90),
        ("G03X10.0Y8.0I-3.0J0.0", 90),
        ("G03X10.0Y8.0I10.0J5.0", 90),
        ("G02X10.0Y2.0A3.0", -90),
        ("G02X7.0Y5.0A3.0", -180),
        ("G02X10.0Y8.0A-3.0", -270),
        ("G03X10.0Y8.0A3.0\nX7.0Y5.0", 180),
    ],
)
def test_a_routed_arc_keeps_its_place_and_its_wall(arc, degrees):
    places = beyond_the_pads({"a.drl": drill(PLATED, more=f"G00X13.0Y5.0\nM15\n{arc}\nM16\n")})
    assert len(places) == 1 + round(2 * 3 * math.radians(abs(degrees)) / (0.3 * math.pi))
    angles = [math.radians(degrees) * index / (len(places) - 1) for index in range(len(places))]
    assert places == [pytest.approx((10 + 3 * math.cos(own), 5 + 3 * math.sin(own)), abs=0.01) for own in angles]


def x2_drills(body):
    text = pads("%TF.FileFunction,Plated,1,2,PTH*%").replace("C,1*", "C,0.3*").replace("M02", f"{body}M02")
    return {"a.drl": None, "a-drl.gbr": text}


@pytest.mark.parametrize(
    "body",
    [
        "%ADD12O,1.3X0.3*%D12*X14500Y8000D03*",
        "%ADD12O,0.3X1.3*%%LR90*%D12*X14500Y8000D03*",
        "%ADD12R,1.3X0.3*%D12*X14500Y8000D03*",
        "X14000Y8000D02*X14200D01*X14400D01*X15000D01*",
        "%ABD20*%X0Y0D02*X1000D01*%AB*%D20*X14000Y8000D03*",
    ],
)
def test_each_way_to_draw_a_slot_in_gerber(body):
    assert sorted(beyond_the_pads(x2_drills(body))) == ROW


def test_an_arc_in_a_gerber_drill_file_is_a_slot_and_a_region_is_refused():
    places = beyond_the_pads(x2_drills("G75*X13000Y5000D02*G03*X7000Y5000I-3000J0D01*"))
    assert (len(places), places[10]) == (21, (10, 8))
    with pytest.raises(InputError, match="neither holes nor slots"):
        beyond_the_pads(x2_drills("G36*X0Y0D02*X1000D01*Y1000D01*X0Y0D01*G37*"))


def test_holes_that_two_files_list_count_once():
    twin = pads("%TF.FileFunction,Plated,1,2,PTH*%").replace("C,1*", "C,0.3*")
    assert places_of(layout_of(USUAL | {"a-drl.gbr": twin})) == PLACES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_zips_and_folders_read_alike(tmp_path, encoding):
    files = {f"out/{name}": text.replace("\n", "\r\n") for name, text in USUAL.items()}
    archive = zipped(tmp_path / "a.zip", files | {"__MACOSX/out/._a.gtl": "x", "notes.txt": "x"}, encoding)
    (tmp_path / "out").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_bytes(text.encode(encoding))
    assert places_of(read_board(archive)) == places_of(read_board(tmp_path)) == PLACES
    assert read_board(tmp_path) is read_board(tmp_path)
    assert board_files(tmp_path) == sorted(tmp_path / name for name in files)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a.gtl": pads()[:-6]}, "a.gtl: is cut short"),
        ({"a.gbl": ""}, "a.gbl: is empty"),
        ({"a.drl": drill()[:-5]}, "a.drl: is cut short"),
        ({"a.drl": ""}, "a.drl is empty"),
        ({"a.gko": gerber(""), "outline.gbr": EDGE.replace("Y0D01", "Y900D01")}, "does not close"),
        ({"a.gko": EDGE[:-6]}, "a.gko: is cut short"),
        ({"big.txt": "0" * 11_000_000}, "expands over"),
        ({f"{number}.txt": "" for number in range(501)}, "over 500 files"),
    ],
)
def test_bad_sets_are_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        read_board(zipped(tmp_path / "a.zip", USUAL | change))


def test_bad_zips_are_refused(tmp_path):
    path = zipped(tmp_path / "a.zip", USUAL)
    data = bytearray(path.read_bytes())
    data[data.index(b"PK\1\2") + 8] |= 1
    for content, message in ((data, "encrypted"), (data[:200], "cut short")):
        path.write_bytes(content)
        with pytest.raises(InputError, match=message):
            read_board(path)
