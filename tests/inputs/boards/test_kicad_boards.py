import math

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from optolife.errors import InputError
from optolife.inputs.boards.kicad.board import kicad_layout
from optolife.inputs.boards.reading import BoardOptions, board_files, read_board

LAYERS = '(0 "F.Cu" signal) (2 "B.Cu" signal) (4 "In1.Cu" power "GND") (6 "In2.Cu" power) (25 "Edge.Cuts" user)'
EDGE = '(gr_rect (start 0 0) (end 20 10) (layer "Edge.Cuts"))'
SQUARE = "(pts (xy 1 1) (xy 5 1) (xy 5 5) (xy 1 5))"
STACK = """(setup (stackup (layer "F.Mask" (thickness 0.02)) (layer "F.Cu" (thickness 0.07))
  (layer "dielectric 1" (thickness 0.1 locked) addsublayer (thickness 0.1)) (layer "In1.Cu" (thickness 0.02))
  (layer "dielectric 2" (thickness 0.38)) (layer "In2.Cu" (thickness 0.02)) (layer "dielectric 3" (thickness 0.2))
  (layer "B.Cu" (thickness 0.07)) (layer "B.Mask" (thickness 0.02))))"""


def text_of(items="", edge=EDGE, layers=LAYERS, version=20241229):
    return f"(kicad_pcb (version {version}) (general (thickness 1))\n(layers {layers})\n{edge}\n{items})\n"


def board(*parts, options=None, **named):
    return kicad_layout(text_of(*parts, **named), options or BoardOptions())


def areas(layout):
    return [shapely.union_all(layer.shapes).area * 1e6 for layer in layout.layers]


def part(items, at="10 5", name="Lib:Part", layer="F.Cu"):
    return f'(footprint "{name}" (layer "{layer}") (at {at}) (property "Reference" "U1") {items})'


def pad(shape="rect", more="", size="2 1", at="0 0", kind="smd", layers='"F.Cu" "F.Paste"'):
    return f'(pad "1" {kind} {shape} (at {at}) (size {size}) (layers {layers}) {more})'


def lines(*points):
    return "".join(f"(gr_line (start {a}) (end {b}) (layer Edge.Cuts))" for a, b in (own.split(",") for own in points))


def in_mm(shape):
    return pytest.approx([value * 1e3 for value in shape.bounds], abs=2e-3)


@pytest.mark.parametrize(
    ("item", "area"),
    [
        (part(pad()), 2),
        (part(pad("circle")), math.pi),
        (part(pad("oval")), 1 + math.pi / 4),
        (part(pad("roundrect", "(roundrect_rratio 0.25)")), 2 - (4 - math.pi) / 16),
        (part(pad("roundrect", "(roundrect_rratio 0) (chamfer_ratio 0.5) (chamfer top_left bottom_right)")), 1.75),
        (part(pad("trapezoid", "(rect_delta 0.4 0)")), 2),
        (part(pad("custom", f"(options (anchor rect)) (primitives (gr_poly {SQUARE} (width 0)))")), 18),
        (part(pad("circle", "(drill 2)", "2 2", kind="np_thru_hole")), 0),
        (part(pad("circle", "(drill 2)", "4 4", kind="np_thru_hole")), 3 * math.pi),
        ('(segment (start 1 1) (end 4 5) (width 1) (layer "F.Cu"))', 5 + math.pi / 4),
        ('(arc (start 2 5) (mid 5 2) (end 8 5) (width 1) (layer "F.Cu"))', 3.25 * math.pi),
        ('(gr_circle (center 5 5) (end 7 5) (stroke (width 1)) (fill no) (layer "F.Cu"))', 4 * math.pi),
        (f'(gr_poly {SQUARE} (stroke (width 0)) (fill yes) (layer "F.Cu"))', 16),
        (f'(zone (layer "F.Cu") (min_thickness 1) (filled_areas_thickness no) (filled_polygon {SQUARE}))', 16),
        (f"(zone (layer F.Cu) (min_thickness 1) (filled_polygon {SQUARE}))", 24 + math.pi / 4),
        (f'(zone (layer "F.Cu") (keepout (copperpour not_allowed)) (polygon {SQUARE}))', 0),
    ],
)
def test_copper_has_its_closed_form_area(item, area):
    layout = board(item)
    assert areas(layout) == pytest.approx([area, 0, 0, 0], rel=0.007)
    assert not layout.warnings


def test_a_pads_angle_includes_the_footprints_and_its_offset_turns_with_it():
    drilled = pad(at="3 0 90", kind="thru_hole", more="(drill 0.5 (offset 0.5 0))", layers="*.Cu")
    layout = board(part(drilled, at="10 5 90"))
    assert in_mm(layout.footprints[0].pads[0]) == [9.5, -2.5, 10.5, -0.5]
    (hole,) = layout.holes
    assert (hole.x, hole.y, hole.last, hole.is_via) == pytest.approx((0.01, -0.002, 3, False))


def test_a_slot_is_a_row_of_holes():
    holes = board(part(pad("oval", "(drill oval 4 1)", "5 2", kind="thru_hole", layers="F&B.Cu"))).holes
    assert [hole.x * 1e3 for hole in holes] == pytest.approx([8.5, 10, 11.5])


def test_vias_keep_their_spans_padstacks_and_used_lands():
    via = '(via {} (at {} 5) (size 2) (drill 0.3) (layers "F.Cu" "{}") {})'.format
    assert areas(board(via("blind", 5, "In1.Cu", ""))) == pytest.approx([math.pi, math.pi, 0, 0], rel=0.01)
    stack = '(padstack (mode front_inner_back) (layer "Inner" (size 1)) (layer "B.Cu" (size 4)))'
    assert [area / math.pi for area in areas(board(via("", 5, "B.Cu", stack)))] == pytest.approx(
        [1, 0.25, 0.25, 4], 0.01
    )
    track = '(segment (start 5 5) (end 5.1 5) (width 0.2) (layer "In2.Cu"))'
    layout = board(via("", 5, "B.Cu", "(remove_unused_layers yes) (keep_end_layers yes)") + track)
    assert areas(layout) == pytest.approx([math.pi, 0, math.pi, math.pi], rel=0.01)


def test_kicad_5_names_its_layers_freely_and_gives_arcs_by_angle():
    edge = lines("0 0,20 0") + "(gr_arc (start 10 0) (end 20 0) (angle 180) (layer Edge.Cuts))"
    module = f"(module R (layer Under) (at 10 5) (fp_text reference R7 (at 0 0)) {pad(layers='Under')})"
    layout = board(module, edge, "(0 Over signal) (31 Under signal) (44 Edge.Cuts user)", 20171130)
    assert in_mm(layout.outline) == [0, -10, 20, 0]
    assert areas(layout) == pytest.approx([0, 2])
    assert (layout.footprints[0].designator, layout.footprints[0].side) == ("R7", "bottom")


def test_unfilled_zones_are_refused():
    unfilled = f'(zone (layers "In1.Cu" "B.Cu") (fill (thermal_gap 0.3)) (polygon {SQUARE}))'
    filled = f'(zone (layer "F.Cu") (fill yes) (filled_polygon {SQUARE}))'
    with pytest.raises(InputError, match=r"In1.Cu, B.Cu.*1 of 2.*Fill All Zones"):
        board(unfilled + filled)
    assert not board(unfilled.replace("(fill ", "(fill yes ") + filled).warnings


@pytest.mark.parametrize("flags", ["locked {} (at 0 0)", "locked {} (at 0 0 unlocked) hide", "{} (at 0 0) hide"])
def test_a_locked_text_keeps_its_words(flags):
    texts = f"(fp_text reference {flags.format('R7')}) (fp_text value {flags.format('DNP')})"
    [own] = board(f'(footprint "Lib:R" locked (layer "F.Cu") (at 5 5) {texts} {pad()})').footprints
    assert (own.designator, own.value, own.package, own.is_fitted) == ("R7", "DNP", "R", False)


@pytest.mark.parametrize(
    ("number", "drill", "x", "takes_fill"),
    [
        ("1", "0.3", 0, True),
        ("1", "0.8", 0.4, True),
        ("1", "0.6", 4, True),
        ("2", "0.3", 4, True),
        ("2", "0.6", 4, False),
        ("1", "0.8", 4, False),
        ("1", "oval 0.4 0.5", 0, False),
    ],
)
def test_a_footprint_s_hole_is_filled_only_if_it_takes_no_pin(number, drill, x, takes_fill):
    holed = pad("circle", f"(drill {drill})", "1 1", f"{x} 0", "thru_hole", "*.Cu").replace('"1"', f'"{number}"')
    assert [hole.takes_fill for hole in board(part(pad(size="3 3") + holed)).holes] == [takes_fill]


@given(st.lists(st.floats(-0.017, 0.017), min_size=8, max_size=8))
def test_an_outline_closes_over_small_gaps(misses):
    corners = [(0, 0), (20, 0), (20, 10), (0, 10), (0, 0)]
    sides = [
        f"{x + misses[side]:.6f} {y + misses[side + 4]:.6f},{corners[side + 1][0]} {corners[side + 1][1]}"
        for side, (x, y) in enumerate(corners[:4])
    ]
    layout = board(edge=lines(*sides))
    assert layout.outline.area == pytest.approx(200e-6, rel=0.005)
    assert not layout.warnings


def test_a_visible_gap_is_closed_with_a_warning():
    layout = board(edge=lines("0 0,20 0", "20 0,20 10", "20 10,0 10", "0 10,0 0.3"))
    assert layout.outline.area == pytest.approx(200e-6, rel=0.005)
    assert ["were closed" in own and "(0.000, 0.300)" in own for own in layout.warnings] == [True]


def test_boards_in_a_frame_are_not_its_cut_outs():
    boxes = "".join(
        f"(gr_rect (start {a}) (end {b}) (layer Edge.Cuts))" for a, b in [("-9 -9", "99 99"), ("30 0", "49 10")]
    )
    layout = board(part(pad()) + part(pad(), at="40 5"), edge=EDGE + boxes)
    assert in_mm(layout.outline) == [0, -10, 20, 0]
    assert ["frame" in layout.warnings[0], "2 separate outlines" in layout.warnings[1]] == [True, True]


def test_the_bracket_that_kicad_leaves_out_of_teardrops():
    teardrops = "(teardrops (curved_edges no)filter_ratio 0.9) (enabled yes))"
    assert areas(board(part(pad(more=teardrops)) + part(pad(), at="4 4")))[0] == pytest.approx(4)


def test_cut_outs_strays_and_other_outlines():
    cut_out = part('(fp_circle (center 2 0) (end 3 0) (layer "Edge.Cuts"))')
    layout = board(cut_out + lines("1 1,3 3") + '(gr_rect (start 30 0) (end 35 5) (layer "Edge.Cuts"))')
    assert layout.outline.area * 1e6 == pytest.approx(200 - math.pi, abs=0.01)
    assert ["2 separate outlines" in layout.warnings[0], "(1.000, 1.000)" in layout.warnings[1]] == [True, True]


def test_a_bezier_edge():
    curve = '(gr_curve (pts (xy 0 0) (xy 0 10) (xy 10 10) (xy 10 0)) (layer "Edge.Cuts"))'
    assert board(edge=curve + lines("0 0,10 0")).outline.area == pytest.approx(60e-6, rel=0.003)


def test_a_closed_hole_is_not_taken_for_an_open_board():
    edge = lines("0 0,20 0", "20 0,20 10", "20 10,0 10", "0 10,0 1") + EDGE.replace("0 0", "17 7").replace(
        "20 10", "19 9"
    )
    with pytest.raises(InputError, match=r"does not close.*\(0.000, 1.000\)"):
        board(part(pad()), edge)


def test_the_stack_up_sums_to_the_stated_thickness():
    stated, plain = board(STACK), board()
    assert stated.dielectrics == pytest.approx([0.2e-3, 0.38e-3, 0.2e-3])
    assert (stated.thickness, plain.thickness) == pytest.approx((1e-3, 1e-3))
    assert (bool(stated.assumed), bool(plain.assumed)) == (False, True)
    thicker = board(STACK, options=BoardOptions(thickness=2e-3, copper=(18e-6,)))
    assert (thicker.thickness, thicker.layers[2].thickness) == pytest.approx((2e-3, 18e-6))
    assert "scaled" in thicker.warnings[0]


@pytest.mark.parametrize(
    "options",
    [
        {"copper": (1e-5, 1e-5)},
        {"thickness": 1e-4},
        {"thickness": math.nan},
        {"dielectrics": (1e-3,), "thickness": 1e-3},
    ],
)
def test_options_that_cannot_hold_are_refused(options):
    with pytest.raises(InputError, match="`"):
        board(options=BoardOptions(**options))


def test_bodies_and_heights():
    fab, court = (f'(fp_rect (start -2 -1) (end 3 2) (layer "F.{name}"))' for name in ("Fab", "CrtYd"))
    items = [fab + '(property "Height" "1.2 mm")', court + '(property "Height" "40")', ""]
    drawn, fenced, bare = board("".join(part(pad() + own) for own in items)).footprints
    assert drawn.body == pytest.approx((-2e-3, -2e-3, 3e-3, 1e-3))
    assert fenced.body == pytest.approx((-1.75e-3, -1.75e-3, 2.75e-3, 0.75e-3))
    assert (drawn.height, fenced.height, bare.body, drawn.package) == (pytest.approx(1.2e-3), None, None, "Part")


@pytest.mark.parametrize(
    ("name", "items", "is_fitted"),
    [
        ("R_0402", pad(), True),
        ("R_0402", pad() + "(attr smd dnp)", False),
        ("Analog_QFN", pad(layers="F.Cu"), True),
        ("Header_MountingHoles", pad(kind="thru_hole", more="(drill 1)", layers="*.Cu"), True),
        ("MountingHole_3mm_Pad", pad(kind="thru_hole", more="(drill 1)", layers="*.Cu"), False),
        ("TestPoint_Pad", pad(layers="F.Cu"), False),
        ("Plug", pad(kind="connect"), False),
        ("Picture", "", False),
    ],
)
def test_only_parts_are_fitted(name, items, is_fitted):
    assert board(part(items, name=name)).footprints[0].is_fitted is is_fitted


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_encodings_read_alike(tmp_path, encoding):
    path = tmp_path / "a.kicad_pcb"
    path.write_bytes(text_of(part(pad(), name='Lib:µ (\\"a\\")')).replace("\n", "\r\n").encode(encoding))
    assert (read_board(path).footprints[0].package, areas(read_board(path))[0]) == ('µ ("a")', pytest.approx(2))


def test_the_same_bytes_give_the_same_object(tmp_path):
    path = tmp_path / "a.kicad_pcb"
    path.write_text(text_of())
    first = read_board(path)
    assert (read_board(path), board_files(path)) == (first, [path])
    assert read_board(path, BoardOptions(thickness=2e-3)) is not first
    path.write_text(text_of(part(pad())))
    assert read_board(path) is not first


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.kicad_pcb", "", "is empty"),
        ("a.kicad_pcb", text_of()[:-9], "cut short"),
        ("a.kicad_pcb", text_of(edge=""), "no outline"),
        ("a.kicad_pcb", text_of(part(pad(size="nan 1"))), "damaged"),
        ("a.kicad_pcb", text_of(part(pad(at="1e30 1"))), "damaged"),
        ("a.kicad_pcb", text_of("(a " * 99 + ")" * 99), "nest"),
        ("a.kicad_pcb", text_of(edge=EDGE.replace("20", "700")), "600 mm"),
        ("a.kicad_sch", "(kicad_sch (version 1))", "schematic"),
        ("a.kicad_mod", part(""), "one KiCad footprint"),
        ("a.PcbDoc", "binary", "Altium"),
    ],
)
def test_bad_files_are_refused(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_board(tmp_path / name)


@given(st.data())
def test_a_damaged_board_is_read_or_refused(data):
    words = text_of(STACK + part(pad("roundrect", "(drill oval 1 0.5)", kind="thru_hole"))).split(" ")
    words[data.draw(st.integers(0, len(words) - 1))] = data.draw(st.sampled_from(["", "0", "-1", "(x)", "()", "inf"]))
    try:
        layout = kicad_layout(" ".join(words), BoardOptions())
    except InputError:
        return
    assert layout.thickness > 0
