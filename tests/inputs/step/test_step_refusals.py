"""Files that must be refused, and a kernel that fails."""

import gzip
import io
import itertools
import re
import subprocess
import sys
import zipfile

import pytest
from step_samples import Sample, one_box

from optolife.errors import InputError
from optolife.inputs.cad.step import child, limits, reading
from optolife.inputs.cad.step.kernel.assembly import answer_to
from optolife.inputs.cad.step.reading import read_step

GOOD = one_box("refused").text


@pytest.fixture
def in_this_process(monkeypatch):
    """A child takes a second to start."""
    monkeypatch.setattr(reading, "run_kernel", answer_to)


@pytest.fixture
def refusal(tmp_path):
    def of(content):
        (path := tmp_path / "design.step").write_bytes(content if isinstance(content, bytes) else content.encode())
        with pytest.raises(InputError) as caught:
            read_step(path)
        return str(caught.value)

    return of


def zipped(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.stp", text)
    return data.getvalue()


BAD_FILES = {
    "is empty": " \n",
    "IGES": " " * 72 + "S      1\n",
    "Parasolid": "**ABCDEFGHIJKLMNOPQRSTUVWXYZabc",
    "SolidWorks": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "STL": b"\0" * 80 + b"\1\0\0\0" + b"\1" * 50,
    "web page": "<!DOCTYPE html><pre>ISO-10303-21;",
    "git lfs pull": "version https://git-lfs.github.com/spec/v1\n",
    "IFC": GOOD.replace("CONFIG_CONTROL_DESIGN", "IFC4"),
    "archive of 2 STEP files": zipped(one=GOOD, other=GOOD),
    "compressed file that is damaged": gzip.compress(GOOD.encode())[:-30],
    "cut short": GOOD[:-200],
    "several STEP files": GOOD + GOOD,
    "refers to #6, which is not": re.sub("#6 = .*", "", GOOD),
    "syntax error in '#6 = CART": re.sub("(#6 = .*);", r"\1", GOOD),
    "both #6": GOOD.replace("#7 =", "#6 ="),
    "never closed": GOOD.replace("#7 =", "/* #7 ="),
    "no unit of length": GOOD.replace("CONTEXT((#1))", "CONTEXT(())"),
    "'inch' as 1 mm": GOOD.replace("CONTEXT((#1))", "CONTEXT((#4))").replace("25.4", "1."),
    "belongs to no part": re.sub(".*SHAPE_DEFINITION_REP.*", "", GOOD),
    "wrong values": re.sub(r"FORMATION\(.*\)", "FORMATION()", GOOD),
    "record #13 cannot be read": re.sub(r"(#13 = \w+)\(.*\)", r"\1('',(1.,$,1.))", GOOD),
    "a unit of the shape": GOOD.replace("CONTEXT((#1))", "CONTEXT((#1,#5))"),
    "several units": GOOD.replace("CONTEXT((#1))", "CONTEXT((#1,#2))"),
    "an unknown kind of shape": GOOD.replace("FACETED_BREP", "FACETED_BLOB"),
    "no usable body": Sample().text,
}


@pytest.mark.parametrize("words", BAD_FILES)
def test_a_bad_file_is_named_for_what_it_is(words, refusal, in_this_process):
    assert words in refusal(BAD_FILES[words])


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").replace("Geh", "Ge\r\nh").encode(),
        lambda text: text.replace("ä", r"\X2\00E4\X0\ "[:-1]).encode(),
        lambda text: text.replace("DATA;", "DATA; /* it's #999; */").encode(),
        lambda text: text.replace("CARTESIAN", "CARTE\nSIAN").encode(),
        lambda text: text.replace(",$) ;", ",#0) ;").replace("PLANE(''", "PLANE($").encode(),
        lambda text: text.replace("DATA;", "DATA;#900=STYLED_ITEM('',(#901),#902);#903=NEW_KIND(1);").encode(),
        lambda text: text.replace("DATA;", "DATA;#900=LINE('unused',$);").encode(),
        lambda text: gzip.compress(text.encode()),
        lambda text: zipped(design=text),
    ],
)
def test_the_way_a_file_is_saved_changes_nothing(saved, tmp_path, in_this_process):
    (tmp_path / "design.step").write_bytes(saved(one_box("Gehäuse; (#1)").text))
    [body] = read_step(tmp_path / "design.step").bodies
    assert (body.name, body.volume * 1e9) == ("Gehäuse; (#1)", pytest.approx(1))


@pytest.mark.parametrize(("name", "encoding"), [("外壳", "gbk"), ("Корпус", "cp1251"), ("ケース", "cp932")])
def test_a_name_keeps_its_code_page(name, encoding, tmp_path, in_this_process):
    (tmp_path / "design.step").write_bytes(one_box(name).text.encode(encoding))
    assert read_step(tmp_path / "design.step").bodies[0].name == name


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_units_are_read_in_any_order_of_their_kinds(order, tmp_path, in_this_process):
    def unit(*kinds):
        return sample.add(f"({' '.join(kinds[index] for index in order)})")

    sample = Sample()
    radian = unit("NAMED_UNIT(*)", "PLANE_ANGLE_UNIT()", "SI_UNIT($,.RADIAN.)")
    angle = sample.add(f"PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174532925),{radian})")
    length = sample.add(f"(LENGTH_MEASURE_WITH_UNIT()MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{sample.mm}))")
    units = [
        unit(f"CONVERSION_BASED_UNIT('INCH',{length})", "LENGTH_UNIT()", "NAMED_UNIT(*)"),
        unit(f"CONVERSION_BASED_UNIT('DEGREE',{angle})", "NAMED_UNIT(*)", "PLANE_ANGLE_UNIT()"),
        unit("NAMED_UNIT(*)", "SI_UNIT($,.STERADIAN.)", "SOLID_ANGLE_UNIT()"),
    ]
    sample.product("block", sample.faceted_box(), unit=",".join(units))
    (tmp_path / "design.step").write_text(sample.text)
    assert read_step(tmp_path / "design.step").bodies[0].volume == pytest.approx(0.0254**3)


def test_a_closed_shell_by_itself_is_a_body(tmp_path, in_this_process):
    sample = Sample()
    sample.product("skin", sample.add(f"CLOSED_SHELL('',({','.join(sample.box_faces(size=(1, 2, 3)))}))"))
    (tmp_path / "design.step").write_text(sample.text)
    assert read_step(tmp_path / "design.step").bodies[0].volume * 1e9 == pytest.approx(6)


def test_expansion_is_limited(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 10_000)
    assert "expands to over" in refusal(gzip.compress(b" " * 100_000))
    assert "expands to over" in refusal(zipped(design=" " * 100_000))


@pytest.mark.parametrize(("depth", "copies", "words"), [(40, 2, "1,099,511,627,776 bodies"), (60, 1, "50 deep")])
def test_an_assembly_is_measured_before_it_is_expanded(depth, copies, words, refusal):
    sample = Sample()
    inner = sample.product("block", sample.faceted_box())
    for level in range(depth):
        outer = sample.product(f"level {level}", sample.axes())
        for _ in range(copies):
            sample.place(outer, inner)
        inner = outer
    assert words in refusal(sample.text)


def test_faults_of_structure(refusal, in_this_process):
    def pair():
        sample = Sample()
        return sample, sample.product("top", sample.axes()), sample.product("lid", sample.faceted_box())

    sample, top, lid = pair()
    sample.place(top, lid)
    sample.place(lid, top)
    assert "contains itself" in refusal(sample.text)
    sample, top, lid = pair()
    sample.usage(top, lid)
    assert "where 'lid' lies in 'top'" in refusal(sample.text)
    sample, top, lid = pair()
    sample.place(top, lid)
    sample.place(top, sample.product("base", sample.axes()))
    sample.add("DOCUMENT_FILE('base.stp','',$,$,'',$)")
    assert re.search(r"other files \(base.stp\).*as one file", refusal(sample.text))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("good", "bad"),
    [("(1.0, 1.0, 1.0)", "(1.0, 1.O, 1.0)"), ("(1.0, 1.0, 1.0)", "(1.0, 1.0)"), ("POLY_LOOP", "POLY_LOP")],
)
def test_a_record_that_the_kernel_would_skip(good, bad, refusal):
    assert re.search("is damaged|no usable body|crashed", refusal(GOOD.replace(good, bad, 1)))


@pytest.mark.parametrize(
    ("program", "words"), [("import os; os._exit(3)", "crashed"), ("import time; time.sleep(60)", "did not finish")]
)
def test_a_kernel_that_fails(program, words, refusal, monkeypatch):
    monkeypatch.setattr(child, "COMMAND", [sys.executable, "-c", program])
    monkeypatch.setattr(limits, "KERNEL_SECONDS", 0.3 if "sleep" in program else 60)
    assert words in refusal(GOOD)


def test_a_missing_kernel(refusal, monkeypatch):
    monkeypatch.setattr(child.importlib.util, "find_spec", lambda name: None)
    assert f'"{sys.executable}" -m pip install cadquery-ocp-novtk' in refusal(GOOD)


def test_importing_the_reader_leaves_the_kernel_out():
    program = "import sys, optolife.inputs.cad.step.reading; sys.exit('OCP' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
