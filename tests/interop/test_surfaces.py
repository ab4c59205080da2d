"""Curves and sheets: OpenCASCADE, SciPy and trimesh must see the same shape."""

import json

import numpy as np
import pytest
import trimesh
from judges import SAMPLES, area, loftsman, parts, read_cad, spline, write_blocks
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.GCPnts import GCPnts_AbscissaPoint
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE
from OCP.TopoDS import TopoDS
from scipy.interpolate import CubicSpline, RectBivariateSpline

METHODS = [
    "cubic",
    "quadratic",
    "subspline",
    "subspline --order 8",
    "quartic --tension 3",
    "interprox --within 0.05",
    "trig",
    "trig-blend",
]
MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}


def assert_same_curve(path, evaluate, scale=1):
    edges = parts(read_cad(path), TopAbs_EDGE)
    assert edges
    for edge in edges:
        curve = BRepAdaptor_Curve(TopoDS.Edge(edge))
        at = np.linspace(curve.FirstParameter(), curve.LastParameter(), 41)
        theirs = np.array([curve.Value(t).Coord() for t in at]) / scale
        assert np.abs(theirs - evaluate(at)).max() < 1e-9


@pytest.mark.parametrize("method", METHODS)
def test_curves_evaluate_alike(tmp_path, method):
    *cad, model = loftsman(tmp_path, f"curve trefoil.txt --method {method}", "igs", "step", "json")
    for path in cad:
        assert_same_curve(path, spline(model)[1])


@pytest.mark.parametrize("method", METHODS)
def test_surfaces_evaluate_alike(tmp_path, method):
    *cad, model = loftsman(tmp_path, f"surface goblet.txt --method {method}", "igs", "step", "json")
    evaluate = spline(model)[1]
    for path in cad:
        faces = parts(read_cad(path), TopAbs_FACE)
        assert faces
        for face in faces:
            surface = BRepAdaptor_Surface(TopoDS.Face(face))
            us = np.linspace(surface.FirstUParameter(), surface.LastUParameter(), 9)
            vs = np.linspace(surface.FirstVParameter(), surface.LastVParameter(), 9)
            at = [(u, v) for u in us for v in vs]
            theirs = np.array([surface.Value(u, v).Coord() for u, v in at])
            assert np.abs(theirs - evaluate(at)).max() < 1e-9


@pytest.mark.parametrize("unit", MILLIMETRES)
def test_units_arrive(tmp_path, unit):
    *cad, model = loftsman(tmp_path, f"curve zigzag.txt --units {unit}", "igs", "step", "json")
    for path in cad:
        assert_same_curve(path, spline(model)[1], MILLIMETRES[unit])
    (package,) = loftsman(tmp_path, f"surface torus.txt --units {unit}", "3mf")
    mesh = trimesh.load(package)
    assert mesh.convert_units("mm").extents[2] == pytest.approx(24 * MILLIMETRES[unit], rel=2e-3)


def test_scipy_fits_the_same_cubics(tmp_path):
    x, y = np.loadtxt(SAMPLES / "rpn14.txt").T
    at = np.linspace(x[0], x[-1], 200)
    for ends in ["natural", "not-a-knot"]:
        (model,) = loftsman(tmp_path, f"curve rpn14.txt --params x --ends {ends}", "json")
        assert (
            np.abs(spline(model)[1](at)[:, 1] - CubicSpline(x, y, bc_type=ends)(at)).max() < 1e-12
        )
    heights = np.loadtxt(SAMPLES / "terrain.csv", delimiter=",")
    theirs = RectBivariateSpline(*(np.arange(count) for count in heights.shape), heights)
    (model,) = loftsman(tmp_path, "surface terrain.csv --ends not-a-knot", "json")
    at = np.random.default_rng(1).random((300, 2)) * [24, 30]
    assert np.abs(spline(model)[1](at)[:, 2] - theirs.ev(*at.T)).max() < 1e-11


@pytest.mark.parametrize("output", ["stl", "stl --ascii", "obj"])
def test_meshes_lie_on_the_surface(tmp_path, output):
    extension, *flags = output.split()
    arguments = (
        f"surface terrain.csv --spacing 4 --method quartic --mesh-tolerance 0.02 {''.join(flags)}"
    )
    path, model = loftsman(tmp_path, arguments, extension, "json")
    mesh = trimesh.load(path)
    assert (
        mesh.is_winding_consistent
        and mesh.euler_number == 1
        and (mesh.face_normals[:, 2] > 0).all()
    )
    probes = np.concatenate([mesh.triangles_center, mesh.vertices[mesh.edges_unique].mean(axis=1)])
    assert np.abs(spline(model)[1](probes[:, [1, 0]])[:, 2] - probes[:, 2]).max() <= 0.02


def test_exact_conics_and_quadrics_have_their_sizes(tmp_path):
    (path,) = loftsman(tmp_path, "curve circle.txt --method trig", "igs")
    edges = [BRepAdaptor_Curve(TopoDS.Edge(edge)) for edge in parts(read_cad(path), TopAbs_EDGE)]
    length = sum(GCPnts_AbscissaPoint.Length_s(edge, 1e-12) for edge in edges)
    assert length == pytest.approx(40 * np.pi, rel=1e-10)

    square = np.array([[1, 0], [0, 1], [-1, 0], [0, -1], [1, 0]]) * 1.5
    net = [[(x * (30 + 10 * r), y * (30 + 10 * r), 10 * z) for r, z in square] for x, y in square]
    torus = write_blocks(tmp_path / "torus.txt", net)
    for name, expected in [
        ("sphere.txt", 1600 * np.pi),
        ("cylinder.txt", 2000 * np.pi),
        (torus, 1200 * np.pi**2),
    ]:
        (path,) = loftsman(tmp_path, ["surface", name, "--method", "trig"], "igs")
        assert area(read_cad(path)) == pytest.approx(expected, rel=1e-7)


def test_corners_part_edges_and_faces(tmp_path):
    for sweep, kind in [("", TopAbs_EDGE), ("--extrude 0,0,5", TopAbs_FACE)]:
        for path in loftsman(tmp_path, f"curve zigzag.txt --corners 30 {sweep}", "igs", "step"):
            assert len(parts(read_cad(path), kind)) == 6


def test_any_name_is_read(tmp_path):
    name = 'l\'aile; \\ #1=("é"), <b>&\n翼'
    *cad, package = loftsman(
        tmp_path, ["surface", "torus.txt", "--name", name], "igs", "step", "3mf"
    )
    assert all(len(parts(read_cad(path), TopAbs_FACE)) == 4 for path in cad)
    assert trimesh.load(package, force="mesh").is_watertight


def test_an_open_shell_keeps_its_faces(tmp_path):
    (path,) = loftsman(tmp_path, "surface cylinder.txt --method trig --cap", "json")
    model = json.loads(path.read_text())
    (can,) = model.pop("solids")
    # Without its source and one lid, it is what truck hands over as a shell.
    del can["source"], model["surfaces"][0], model["surfaces"][-1], can["faces"][-1]
    for face in can["faces"]:
        face["surface"] -= 1
    opened = tmp_path / "opened.json"
    opened.write_text(json.dumps(model | {"shells": [can]}))
    for path in loftsman(tmp_path, ["convert", opened], "igs", "step"):
        assert area(read_cad(path)) == pytest.approx(2400 * np.pi, rel=1e-7)
