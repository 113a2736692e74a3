"""Geometry from ECXML files and from surfaces."""

import json
import math

import meshio
import numpy as np
import pytest
import pyvista

import optolife

MESH = """
format = 1
solids.shell = {{ mesh = {{ file = "{file}", unit = "{unit}"{more} }}, material = "copper", power = 0.1 }}
boundaries.outside = {{ h = 10, ambient = "300 K" }}
"""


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


@pytest.fixture
def meshed(write_case, tmp_path):
    def load(*surfaces, file="a.stl", unit="mm", more="", keep=None):
        """Later surfaces are hollows."""
        meshes = [surface.triangulate() for surface in surfaces]
        corners = np.vstack([each.points[each.regular_faces[:, :: -1 if n else 1]] for n, each in enumerate(meshes)])[
            :keep
        ]
        cells = [("triangle", np.arange(3 * len(corners), dtype=np.int32).reshape(-1, 3))]
        meshio.write(tmp_path / file, meshio.Mesh(corners.reshape(-1, 3), cells))
        return optolife.load_case(write_case(MESH.format(file=file, unit=unit, more=more)))

    return load


@pytest.mark.parametrize(("file", "unit", "scale"), [("a.stl", "mm", 1), ("a.obj", "cm", 0.1)])
def test_a_thin_walled_box_is_exact(meshed, file, unit, scale):
    bounds = np.array([(0, 30, 0, 10, 0, 8), (0.2, 29.8, 0.2, 9.8, 0.2, 7.8)]) * scale
    case = meshed(*map(pyvista.Box, bounds), file=file, unit=unit)
    volume = sum(math.prod(piece.size) for piece in case.designs[0].problem.solids[0].pieces)
    assert (volume * 1e9, case.designs[0].warnings) == (pytest.approx(2400 - 29.6 * 9.6 * 7.6, rel=1e-4), ())


def test_a_ball_keeps_its_area_and_reports_its_volume(meshed):
    case = meshed(pyvista.Sphere(radius=5, theta_resolution=60, phi_resolution=60), more=", resolution = 0.5")
    assert "volume changes by" in next(iter(case.understood.values()))[1]
    mean = optolife.run(case, "draft").results[0].thermal.solids["shell"].mean.value
    assert mean - 300 == pytest.approx(0.1 / 10 / (4 * math.pi * 25e-6), rel=0.005)


@pytest.mark.parametrize(("faces", "area"), [('["x-"]', 50), ('["z+"]', 50), ('["x+", "y+"]', 50 * math.sqrt(2))])
def test_only_a_wedge_s_slope_has_its_area_corrected(meshed, write_case, faces, area):
    wedge = pyvista.Triangle([(0.0, 0, 0), (10, 0, 0), (0, 10, 0)]).extrude((0, 0, 5), capping=True)
    path = meshed(wedge.compute_normals(auto_orient_normals=True), more=", resolution = 0.1").path
    cooled = write_case(path.read_text().replace("h = 10", f"faces = {faces}, h = 10"))
    assert optolife.run(cooled, "draft").results[0].thermal.solids["shell"].mean.value - 300 == pytest.approx(
        1e4 / area, rel=0.015
    )


def test_walls_thinner_than_the_grid_are_warned_of_and_an_open_surface_is_refused(meshed):
    warnings = (
        meshed(pyvista.Sphere(radius=5), pyvista.Sphere(radius=4.7), more=", resolution = 0.6").designs[0].warnings
    )
    assert any("thinner than its resolution" in message for message in warnings)
    with pytest.raises(optolife.InputError, match=r"a\.stl: the surface is open: 3 edges"):
        meshed(pyvista.Box(), keep=11)


def test_a_damaged_surface_is_refused(cli, write_case):
    write_case("solid x\nfacet nonsense", "a.stl")
    done = cli("check", write_case(MESH.format(file="a.stl", unit="mm", more="")))
    assert (done.exit_code, "a.stl" in done.stderr) == (2, True)
