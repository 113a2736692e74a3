"""STL and OBJ files as exporters really write them."""

import struct
from collections import Counter

import meshio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from optolife.errors import InputError
from optolife.inputs.cad.surfaces import read_triangles
from optolife.inputs.cad.surfaces.polygons import triangulated

POINTS = np.array([(0, 0, 0), (1.5, 0, 0), (0, 2, 0), (0, 0, 4)])
FACES = np.array([(0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)])
CORNERS = POINTS[FACES]
FACET = "facet normal 0 0 0\n outer loop\n" + "  vertex {:e} {:e} {:e}\n" * 3 + " endloop\nendfacet\n"
FACETS = [FACET.format(*corners.flat) for corners in CORNERS]
STL = "solid part\n" + "".join(FACETS) + "endsolid part\n"
VERTICES = "".join("v {:g} {:g} {:g}\n".format(*point) for point in POINTS)


def binary(header=b"", count=4, corners=CORNERS):
    facets = b"".join(struct.pack("<12fH", 0, 0, 1, *each.flat, 0x7C1F) for each in corners)
    return header.ljust(80) + struct.pack("<I", count) + facets


def obj(form="{}", first=1):
    return "".join(f"f {' '.join(form.format(n + first) for n in face)}\n" for face in FACES)


SOUND = {
    "blank lines.stl": STL.replace("\n", "\r\n\r\n") + "  \n\x1a",
    "capitals.STL": STL.upper(),
    "utf-16.stl": STL.encode("utf-16"),
    "marked.stl": STL.encode("utf-8-sig"),
    "code page.stl": STL.replace("part", "Gehäuse vertex 3").encode("cp1252"),
    "two solids.stl": STL.replace(FACETS[2], f"endsolid\nsolid\n color 1 0 0\n{FACETS[2]}"),
    "padded words.stl": STL.encode() + bytes(300),
    "binary.stl": binary(),
    "binary called solid.stl": binary(b"solid part\nfacet normal outer loop"),
    "normals.obj": VERTICES + "vn 0 0 1\n" + obj("{}//1"),
    "textures.obj": VERTICES + "vt 0 0\nvt 1 0\nvn 0 0 1\n" + obj("{}/2/1"),
    "colours.obj": VERTICES.replace("\n", " 0.5 0.5 0.5\n") + obj("{}/1"),
    "groups.obj": "# C:\\parts\\\nmtllib C:\\a\\\n"
    + VERTICES
    + obj().replace("f", "g a\nusemtl b\ns 1\no c\nl 1 2\nf"),
    "capitals.OBJ": ("# 外壳\n" + obj() + VERTICES).upper().encode("utf-16"),
    "old mac.stl": STL.replace("\n", "\r").replace(" ", "\t"),
    "locale.stl": STL.replace(".", ",").replace("normal 0 0 0", "normal nan -1.#IND 0"),
    "relative.obj": "v 9 9 9\n" + VERTICES + obj(first=-4) + "v 9 9 9\n",
    "continued.obj": (VERTICES + obj()).replace(" ", " \\\r\n\t").replace("4\n", "4 # remark\n"),
}
REFUSED = {
    "one line.stl": STL.replace("\n", " "),
    "no end.stl": STL.removesuffix("endsolid part\n"),
    "padded.stl": binary(b"solid part") + bytes(100),
    "newline.stl": binary(b"solid part") + b"\r\n",
    "trailer.stl": binary() + b"Exported by a CAD program, which signs its files.\n" * 2,
    "uncounted.stl": binary(count=0),
    "undercounted.stl": binary(count=3),
    "two binaries.stl": binary(count=2, corners=CORNERS[:2]) + binary(count=2, corners=CORNERS[2:]),
    "cut in its second solid.stl": STL + STL[:-60],
}


@pytest.fixture
def read(tmp_path):
    def run(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_triangles(tmp_path / name)

    return run


@pytest.mark.parametrize("name", SOUND)
def test_every_sound_file_gives_the_same_triangles(read, name):
    assert read(name, SOUND[name]).tolist() == CORNERS.tolist()


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.stl", binary(b"solid")[:-9], "cut short"),
        ("a.stl", STL[:-60], "cut short"),
        ("a.stl", STL.replace("  vertex 0.000000e+00 2.000000e+00 0.000000e+00\n", "", 1), "damaged"),
        ("a.stl", STL.replace("1.500000e+00", "", 1), "damaged"),
        ("a.stl", STL.replace("4.000000e+00", "nan"), "facet 2 has a corner that is not a number"),
        ("a.stl", "solid\nendsolid\n", "no facets"),
        ("a.stl", "", "no facets"),
        ("a.obj", VERTICES + obj(first=2), "damaged"),
        ("a.obj", VERTICES + obj(first=-5), "damaged"),
        ("a.obj", VERTICES + "surf 0 1 0 1 1 2 3 4", "free-form"),
        ("a.obj", "v 0 0 0\nv 4 4 0\nv 4 0 0\nv 0 1 0\nf 1 2 3 4", "crosses itself"),
        ("a.ply", "ply nonsense", "damaged"),
    ],
    ids=range(12),
)
def test_a_fault_is_named(read, name, content, words):
    with pytest.raises(InputError, match=words):
        read(name, content)


@pytest.mark.parametrize("name", REFUSED)
def test_a_form_that_the_libraries_do_not_read_is_refused(read, name):
    with pytest.raises(InputError, match="Export it"):
        read(name, REFUSED[name])


def test_other_formats_go_to_meshio(tmp_path):
    meshio.write(tmp_path / "a.off", meshio.Mesh(POINTS, [("triangle", FACES)]))
    assert read_triangles(tmp_path / "a.off").tolist() == CORNERS.tolist()


def rim(triangles):
    edges = Counter((tuple(each[n]), tuple(each[n - 2])) for each in triangles for n in range(3))
    return {*(edges - Counter({edge[::-1]: count for edge, count in edges.items()}))}


@given(
    st.lists(st.integers(1, 4), min_size=1, max_size=6), st.integers(0, 99), st.sampled_from([0, 0.01]), st.booleans()
)
def test_a_concave_face_is_covered_once_and_keeps_its_edges(heights, seed, warp, turned):
    """A row of bars, whose outline has notches, and corners that lie on straight edges."""
    tops = [(x + side, height) for x, height in reversed([*enumerate(heights)]) for side in (1, 0)]
    outline = np.roll([*dict.fromkeys([*((x, 0) for x in range(len(heights) + 1)), *tops])], seed, axis=0)
    rotation = Rotation.random(rng=seed) if turned else Rotation.identity()
    ring = rotation.apply(np.column_stack([outline, warp * outline[:, 0] * outline[:, 1]]))
    triangles = triangulated(ring, [range(len(ring))])
    areas = np.cross(*(triangles[:, n] - triangles[:, 0] for n in (1, 2))) @ rotation.apply([0, 0, 0.5])
    assert (areas.sum(), np.abs(areas).sum()) == pytest.approx((sum(heights),) * 2)
    assert rim(triangles) == {(tuple(ring[n - 1]), tuple(ring[n])) for n in range(len(ring))}


def test_a_face_may_have_a_hole_that_a_cut_leads_to():
    points = np.array([(x, y, 0.0) for x, y in ((0, 0), (3, 0), (3, 3), (0, 3), (1, 1), (1, 2), (2, 2), (2, 1))])
    triangles = triangulated(points, [[0, 1, 2, 3, 0, 4, 5, 6, 7, 4]])
    areas = np.cross(*(triangles[:, n] - triangles[:, 0] for n in (1, 2)))[:, 2] / 2
    assert (areas.sum(), areas.min() >= 0, len(rim(triangles))) == (8, True, 8)
