"""Geometry from ECXML files."""

import json
import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optolife
from optolife.inputs.cad.ecxml.boxes import volume, without
from optolife.inputs.cad.ecxml.model import read_ecxml


def xml(kind, name, at, size=None, **more):
    def vector(tag, values):
        single = np.float32(np.array(values) / 1e3)
        return f"<{tag}>{''.join(f'<{axis}>{x:.15f}</{axis}>' for axis, x in zip('xyz', single, strict=True))}</{tag}>"

    keys = "".join(f"<{key}>{value}</{key}>" for key, value in more.items())
    return f"<{kind}><name>{name}</name>{vector('location', at)}{vector('size', size) if size else ''}{keys}</{kind}>"


def model(*objects):
    law = "<linearTemperatureDependant><conductivity>148</conductivity><coeff>-0.4</coeff><tref>300</tref>"
    return f"""<neutralXML><name>A "test"</name>{xml("solutionDomain", "", (0, 0, 0), (100, 100, 100))}<materials>
    <material><name>Al</name><thermalConductivity><isotropic><conductivity>100</conductivity></isotropic>
    </thermalConductivity></material><Material><Name>Si</Name>
    <ThermalConductivity>{law}</linearTemperatureDependant></ThermalConductivity></Material>
    </materials><geometry>{"".join(objects)}</geometry></neutralXML>"""


BASE = xml("solid3dBlock", "Block", (70.1, 0, 0), (10.3, 10, 5), material="Al")
NEXT = xml("solid3dBlock", "Block", (80.4, 0, 0), (10, 10, 5), material="Al")


@pytest.fixture
def imported(cli, write_case, tmp_path):
    def run(*objects):
        done = cli("import", write_case(model(*objects), "a.ecxml"), "--h", 50, "--ambient", "300 K", "--json")
        return json.loads(done.stdout), optolife.load_case(tmp_path / "a.toml")

    return run


def test_noisy_faces_touch_and_a_source_shares_itself_between_its_hosts(imported):
    source = xml("sourceBlock", "Heat", (79.4, 2, 0), (4, 2, 1), powerDissipation=2)
    flat = xml("source2dBlock", "Film", (72, 2, 5), (2, 2, 3333), plane="+xy", powerDissipation=1)
    found, case = imported(BASE, f"<assembly><geometry>{NEXT}{source}</geometry></assembly>", flat)
    assert (found["left_out"], found["to_do"], case.title) == ([], [], 'A "test"')
    powers = {solid.name: solid.power for solid in case.designs[0].problem.solids}
    assert powers == pytest.approx({"Block": 0, "Block (2)": 0, "Heat": 0.5, "Heat (2)": 1.5, "Film": 1}, abs=1e-4)
    solved = optolife.run(case, "draft").results[0].thermal
    assert solved.solids["Block"].heat_out.neighbours["Block (2)"]
    assert solved.solids["Block"].mean.value == pytest.approx(300 + 3 / 50 / 709e-6, abs=1)


def test_other_objects_are_carried_over_or_listed(imported):
    found, case = imported(
        BASE,
        xml("twoResistorModel", "U1", (71, 1, 5), (4, 4, 1), plane="+xy", thetaJC=2, thetaJB=9, powerDissipation=1),
        xml("solidCylinder", "Can", (76, 5, 5), (3, 3, 4), plane="+xy", material="Si"),
        xml("axial3dFan", "Fan", (0, 0, 0), (9, 9, 9)),
        xml("solid3dBlock", "Far", (500, 0, 0), (1, 1, 1), material="Al", powerDissipation=7),
        f"<assembly><active>false</active><geometry>{NEXT}</geometry></assembly>",
        xml("monitorPoint", "In air", (1, 1, 1)),
    )
    for note, words in zip(found["left_out"], ("with 7 W", "Fan", "not active", "In air"), strict=True):
        assert words in note
    problem = case.designs[0].problem
    can = problem.solids[-1]
    assert ([contact.resistance for contact in problem.contacts], len(can.pieces)) == ([9, 2], 4)
    assert can.material.conductivity[0] * can.material.law.factor(350.0) == pytest.approx(128)


def test_with_no_boundaries_given_the_case_asks_for_them_and_is_never_overwritten(cli, write_case):
    path = write_case(model(BASE), "a.ecxml")
    assert "Still to do" in cli("import", path).stdout
    assert "boundary" in cli("run", "a.toml").stderr
    assert "exists already" in cli("import", path).stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('<!DOCTYPE a [<!ENTITY x "y">]>' + model(BASE), "entities"),
        ('<!DOCTYPE a SYSTEM "other.dtd">' + model(BASE), "external references"),
        (model(BASE)[:-9], "not valid XML"),
        ("<html/>", "not ECXML"),
        (model(BASE.replace(">Al<", ">Zn<")), "does not define"),
        (model(BASE.replace("<y>0.0", "<y>x")), "location/y"),
    ],
    ids=lambda value: value[-12:],
)
def test_a_bad_file_is_refused(cli, write_case, tmp_path, text, words):
    done = cli("import", write_case(text, "a.ecxml"))
    assert (done.exit_code, words in done.stderr, (tmp_path / "a.toml").exists()) == (2, True, False)


def block(name, at, size, material="Al", power=0):
    return xml("solid3dBlock", name, at, size, material=material, powerDissipation=power)


def source(at, size, power, **more):
    return xml("source2dBlock" if more else "sourceBlock", "S", at, size, powerDissipation=power, **more)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("ecxml") / "a.ecxml"

    def run(*objects, change=("", ""), **options):
        path.write_text(model(*objects).replace(*change), encoding="utf-8")
        return read_ecxml(path, **options)

    return run


def heat(found):
    return sum(keys.get("power", 0) for _, keys in found.solids.values())


def density_at(found, point):
    """In W/mm³, as a case spreads each solid's power over what later ones leave of it."""
    solids, point = list(found.solids.values()), np.divide(point, 1e3)
    index = max(n for n, (box, _) in enumerate(solids) if (box.at < point).all() and (point < box.end).all())
    left = [solids[index][0]]
    for later, _ in solids[index + 1 :]:
        left = without(left, later)
    return solids[index][1].get("power", 0) / sum(map(volume, left)) / 1e9, solids[index][1]["material"]


def test_a_heat_sink_is_its_blocks(imported, read):
    fins = "".join(block("fin", (x, 0, 4), (2, 20, 15)) for x in (0, 6, 12, 18))
    base = block("base", (0, 0, 2), (20, 20, 2))
    sink = f"<heatSink><name>HS</name><active>true</active><parts>{base}{fins}</parts></heatSink>"
    chip = block("chip", (0, 0, 0), (20, 20, 2), power=2)
    found, case = imported(chip, sink)
    mean = optolife.run(case, "draft").results[0].thermal.solids["chip"].mean.value
    assert (found["left_out"], mean) == ([], pytest.approx(300 + 2 / 50 / 3760e-6, abs=0.6))
    assert [*read(chip, sink.replace("true", "false")).solids] == ["chip"]
    assert "lists no blocks" in read(chip, xml("heatsink", "HS", (0, 0, 2), (9, 9, 9))).left_out[0]


def test_a_source_across_overlapping_blocks_keeps_its_heat_and_their_materials(read):
    blocks = block("A", (0, 0, 0), (20, 20, 2)), block("B", (10, 0, 0), (10, 20, 2), "Si")
    found = read(*blocks, source((5, 5, 0), (10, 10, 1), 3))
    assert (heat(found), found.left_out) == (pytest.approx(3), [])
    assert density_at(found, (7, 7, 0.5)) == (pytest.approx(0.03), "Al")
    assert density_at(found, (12, 7, 0.5)) == (pytest.approx(0.03), "Si")


BOXES = st.tuples(st.tuples(*[st.integers(0, 3)] * 3), st.tuples(*[st.integers(1, 3)] * 3))


@given(st.lists(BOXES, max_size=2), st.lists(BOXES, min_size=1, max_size=3))
def test_sources_and_a_block_s_own_heat_add_up_at_every_point(read, inserts, sources):
    blocks = [block("host", (0, 0, 0), (7, 6, 6), power=2), *(block("insert", *box, "Si") for box in inserts)]
    before, found = read(*blocks), read(*blocks, *(source(*box, 1) for box in sources))
    assert heat(found) == pytest.approx(2 + len(sources))
    for at, size in sources:
        for point in (np.add(at, 0.5), np.add(at, size) - 0.5, (6.5, 1.5, 1.5)):
            added = sum(
                1 / np.prod(own) for low, own in sources if ((low < np.array(point)) & (point < np.add(low, own))).all()
            )
            own, material = density_at(before, point)
            assert density_at(found, point) == (pytest.approx(own + added, rel=1e-5), material)


LONG = block("long", (90, 0, 0), (30, 10, 10))


@pytest.mark.parametrize(
    ("objects", "watts", "note"),
    [
        ([LONG, source((110, 0, 0), (5, 5, 5), 3)], 0, "with 3 W: it is outside the solution domain"),
        ([LONG, source((110, 0, 5), (5, 5, 0), 3, plane="+xy")], 0, "outside the solution domain"),
        ([LONG, source((95, 0, 0), (10, 5, 5), 3)], 3, "'S' reaches out of the solution domain"),
        ([BASE, source((72, 0, 4), (2, 2, 4), 4)], 1, "75% of sourceblock 'S' that lies in no solid, with 3 W"),
        ([BASE, source((0, 0, 0), (2, 2, 4), 4)], 0, "with 4 W: it lies in no solid"),
        ([BASE, source((72, 0, 0), (2, 2, 9999), 4, plane="-xy")], 4, ""),
        ([BASE, block("up", (80.4, 0, 5), (5, 5, 5)), source((78.4, 0, 5), (4, 2, 0), 4, plane="+xy")], 4, ""),
        ([xml("solidCylinder", "C", (0, 0, 0), (4, 4, 4), material="Al"), source((1, 1, 1), (2, 2, 2), 2)], 2, ""),
        (
            [xml("solidCylinder", "C", (0, 0, 0), (4, 4, 4), material="Al"), source((0, 0, 0), (4, 4, 2), 2)],
            2,
            "spread",
        ),
        (
            [xml("twoResistorModel", "U", (0, 0, 0), (4, 4, 1), thetaJC=1, thetaJB=2), source((1, 1, 0), (1, 1, 1), 2)],
            2,
            "junction",
        ),
    ],
    ids=range(10),
)
def test_every_watt_of_a_source_is_kept_or_accounted_for(read, objects, watts, note):
    found = read(*objects)
    notes = " ".join(found.left_out + found.changed)
    assert (heat(found), note in notes, bool(notes)) == (pytest.approx(watts), True, bool(note))


def test_all_keeps_a_source_outside_the_domain(read):
    assert heat(read(LONG, source((110, 0, 0), (5, 5, 5), 3), beyond_domain=True)) == pytest.approx(3)


def test_a_conductivity_curve_is_a_table(read):
    def keys(*points):
        point = "<tempCurvePoint><temperature>{}</temperature><conductivity>{}</conductivity></tempCurvePoint>"
        curve = "".join(point.format(*each) for each in points)
        law = f"<vendor/><nonLinearTemperatureDependant>{curve}</nonLinearTemperatureDependant>"
        return read(BASE, change=("<isotropic><conductivity>100</conductivity></isotropic>", law)).materials["Al"]

    assert keys((400, 100), (250, 190), (400, 100)) == {"conductivity_table": [["250 K", 190], ["400 K", 100]]}
    assert keys((300, 150)) == {"conductivity": 150}
    with pytest.raises(optolife.InputError, match="material 'Al': its curve"):
        keys((300, 150), (300, 140))


def test_a_steep_line_of_conductivity_stays_above_zero(read):
    table = read(block("a", (0, 0, 0), (1, 1, 1), "Si"), change=("-0.4", "-1.48")).materials["Si"]["conductivity_table"]
    assert table[1] == ["390 K", pytest.approx(14.8)]


@pytest.mark.parametrize(("producer", "order"), [("Icepak", "mould lead die"), ("FloTHERM", "die lead mould")])
def test_in_icepak_s_files_the_inner_solid_wins(read, producer, order):
    blocks = (
        block("die", (2, 2, 1), (1, 1, 1)),
        block("lead", (1, 1, 0), (4, 4, 3)),
        block("mould", (0, 0, 0), (9, 9, 3)),
    )
    found = read(*blocks, change=("<materials>", f"<producer>{producer}</producer><materials>"))
    assert ([*found.solids], bool(found.changed)) == (order.split(), producer == "Icepak")


@pytest.mark.parametrize(
    ("options", "ambient"), [([], "45 °C"), (["--h", 5], "45 °C"), (["--h", 5, "--ambient", "300 K"], "300 K")]
)
def test_the_file_s_ambient_serves_unless_another_is_given(cli, write_case, tmp_path, options, ambient):
    given = "<temperature>318.15</temperature><radiantTemperature>280</radiantTemperature><pressure>70000</pressure>"
    text = model(BASE).replace("</solutionDomain>", f"<ambientConditions>{given}</ambientConditions></solutionDomain>")
    found = json.loads(cli("import", write_case(text, "a.ecxml"), *options, "--json").stdout)
    case = tomllib.loads((tmp_path / "a.toml").read_text(encoding="utf-8"))
    assert (case["environments"]["room"]["ambient"], "boundaries" in case) == (ambient, bool(options))
    assert (len(found["left_out"]), len(found["changed"])) == (2, ambient == "300 K")


def test_a_film_needs_some_ambient(cli, write_case):
    assert "gives no ambient" in cli("import", write_case(model(BASE), "a.ecxml"), "--h", 5).stderr
