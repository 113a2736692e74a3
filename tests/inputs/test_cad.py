"""Geometry from surfaces."""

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
    volume = case.designs[0].problem.solids[0].volume
    assert (volume * 1e9, case.designs[0].warnings) == (pytest.approx(2400 - 29.6 * 9.6 * 7.6, rel=1e-4), ())


def test_a_ball_keeps_its_area_and_reports_its_volume(meshed):
    case = meshed(pyvista.Sphere(radius=5, theta_resolution=60, phi_resolution=60), more=", resolution = 0.5")
    assert "holding 522." in next(iter(case.understood.values()))[0]
    mean = optolife.run(case, "draft").results[0].thermal.solids["shell"].mean.value
    assert mean - 300 == pytest.approx(0.1 / 10 / (4 * math.pi * 25e-6), rel=0.005)


@pytest.mark.parametrize(("faces", "area"), [('["x-"]', 50), ('["z+"]', 50), ('["x+", "y+"]', 50 * math.sqrt(2))])
def test_a_wedge_s_faces_are_picked_by_their_normals(meshed, write_case, faces, area):
    wedge = pyvista.Triangle([(0.0, 0, 0), (10, 0, 0), (0, 10, 0)]).extrude((0, 0, 5), capping=True)
    path = meshed(wedge.compute_normals(auto_orient_normals=True), more=", resolution = 0.1").path
    cooled = write_case(path.read_text().replace("h = 10", f"faces = {faces}, h = 10"))
    assert optolife.run(cooled, "draft").results[0].thermal.solids["shell"].mean.value - 300 == pytest.approx(
        1e4 / area, rel=0.002
    )


def test_walls_thinner_than_a_stated_resolution_are_kept_whole(meshed):
    surfaces = pyvista.Sphere(radius=5), pyvista.Sphere(radius=4.9)
    case = meshed(*surfaces, more=", resolution = 0.6")
    mean = optolife.run(case, "draft").results[0].thermal.solids["shell"].mean.value
    assert mean - 300 == pytest.approx(1e4 / sum(each.area for each in surfaces), rel=0.002)


def test_an_open_surface_is_refused(meshed):
    with pytest.raises(optolife.InputError, match=r"a\.stl: the surface is open: 3 edges"):
        meshed(pyvista.Box(), keep=11)


def test_a_damaged_surface_is_refused(cli, write_case):
    write_case("solid x\nfacet nonsense", "a.stl")
    done = cli("check", write_case(MESH.format(file="a.stl", unit="mm", more="")))
    assert (done.exit_code, "a.stl" in done.stderr) == (2, True)


def test_fipy_takes_a_surface_of_upright_faces(meshed):
    case = meshed(pyvista.Box((0, 10, 0, 10, 0, 10)), pyvista.Box((1, 9, 1, 9, 1, 9)))
    problem = case.designs[0].problem
    mean = optolife.thermal.solve(problem, 300, "draft", "fipy").solids["shell"].mean.value
    assert mean - 300 == pytest.approx(1e4 / (600 + 384), rel=0.002)
