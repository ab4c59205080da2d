"""Questions about shapes, their transforms, and the splines of other packages."""

import numpy as np
import pytest
import splipy.curve_factory
import splipy.surface_factory
from build123d import import_step
from geomdl import NURBS, BSpline, utilities
from numpy.testing import assert_allclose
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Reader
from scipy import interpolate

import loftsman


@pytest.fixture
def circle():
    """Of radius 2, about (5, 0)."""
    square = np.array(
        [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]]
    )
    knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
    return loftsman.Curve(2 * square + [5, 0], knots, [1, 0.5**0.5] * 4 + [1])


def test_a_circle_answers_as_its_closed_form(circle):
    assert circle.closed and circle.domain == (0, 4) and circle.length == pytest.approx(4 * np.pi)
    angles = np.linspace(0, 2 * np.pi, 100)
    outwards = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    t = circle.even_parameters(100)
    assert_allclose(circle.even_points(100), 2 * outwards + [5, 0, 0], atol=1e-10)
    assert_allclose(circle.parameter_at_length(2 * angles), t, atol=1e-10)
    assert_allclose(circle.tangent(t), np.cross([0, 0, 1], outwards), atol=1e-10)
    assert_allclose(circle.curvature(t), 0.5)
    found = circle.closest_point(7 * outwards[1:-1] + [5, 0, 0])
    assert_allclose(found.parameter, t[1:-1], atol=1e-9)
    assert_allclose(found.distance, 5)
    assert isinstance(circle.closest_point((0, 0)).distance, float)
    assert [half.length for half in circle.reversed().split(1)] == pytest.approx([np.pi, 3 * np.pi])
    chords = circle.polyline(0.01)
    assert np.linalg.norm((chords[1:] + chords[:-1]) / 2 - [5, 0, 0], axis=1).min() >= 1.99
    with pytest.raises(loftsman.Error, match="to_cubics"):
        circle.to_scipy()
    assert_allclose(circle.to_cubics(1e-6).to_scipy()(t), circle.with_knots([0.5])(t), atol=1e-6)


def test_a_torus_answers_as_its_closed_form(circle):
    torus = loftsman.load(circle, revolve="y")
    assert torus.volume == pytest.approx(40 * np.pi**2)
    half = loftsman.load(circle, revolve=((0, 2, 0), 180), cap=True)
    assert half.volume == pytest.approx(20 * np.pi**2)
    skin, us, vs = torus.surfaces[0], np.linspace(0, 1, 30), np.linspace(0, 4, 20)
    points = skin(us[:, None], vs)
    assert_allclose(skin.grid(us, vs), points, atol=1e-12)
    spine = points * [5, 0, 5] / np.hypot(points[..., :1], points[..., 2:])
    assert_allclose(np.abs((skin.normal(us[:, None], vs) * (points - spine)).sum(axis=-1)), 2)
    assert_allclose(skin.closest_point(2 * points - spine).point, points, atol=1e-9)
    assert_allclose(np.abs(skin.principal_curvatures(us[:, None], vs)).max(axis=-1), 0.5)
    assert skin.curve_at("v", 0).length == pytest.approx(14 * np.pi)
    assert skin.split("u", 0.25)[0].domain == ((0, 0.25), (0, 4))


def test_transforms_move_curves_surfaces_and_solids(circle, frustum):
    assert_allclose(circle.rotated("z", 90, origin=(5, 0))(0), [5, 2, 0])
    assert_allclose(circle.mirrored("x").translated((1, 2, 3)).scaled(2)(0), [-12, 4, 6])
    body = loftsman.loft(frustum, cap=True, corners=45)
    shear = np.array([[1, 2, 0, 5], [0, -3, 1, 6], [0, 0, 1, 7], [0, 0, 0, 1]])
    sheared = body.transformed(shear)
    assert sheared.volume == pytest.approx(3 * 28)
    vertices, triangles = sheared.mesh()
    assert np.linalg.det(vertices[triangles]).sum() / 6 == pytest.approx(3 * 28)
    expected = shear @ np.append(body.surfaces[0](0.3, 0.4), 1)
    assert_allclose(body.surfaces[0].transformed(shear)(0.3, 0.4), expected[:3])
    with pytest.raises(loftsman.Error, match="flattens"):
        body.scaled(0)


X = np.linspace(0, 3, 12) ** 1.5
Y = np.sin(X)
RING = np.column_stack(
    [np.cos(np.linspace(0, 2 * np.pi, 12)), np.sin(np.linspace(0, 2 * np.pi, 12))]
)
RING[-1] = RING[0]


@pytest.mark.parametrize(
    ("spline", "count"),
    [
        (interpolate.make_interp_spline(X, Y, k=5), 12),
        (interpolate.UnivariateSpline(X, Y, s=0), 12),
        (interpolate.CubicSpline(X, Y), 14),
        (interpolate.PchipInterpolator(X, Y), 24),
    ],
)
def test_a_function_of_scipy_becomes_its_graph(spline, count):
    curve, x = loftsman.Curve.from_scipy(spline), np.linspace(0, X[-1], 200)
    assert_allclose(curve(x), np.column_stack([x, spline(x), 0 * x]), atol=1e-11)
    assert len(curve.control_points) == count


def test_periodic_curves_of_scipy_come_closed():
    t = np.linspace(0, X[-1], 200)
    tck, _ = interpolate.splprep(RING.T, u=X, per=True, s=0)
    for spline, expected in [
        (given := interpolate.make_interp_spline(X, RING, bc_type="periodic"), given(t)),
        (given := interpolate.CubicSpline(X, RING, bc_type="periodic"), given(t)),
        (tck, np.transpose(interpolate.splev(t, tck))),
    ]:
        curve = loftsman.load(spline).curves[0]
        assert curve.closed
        assert_allclose(curve(t)[:, :2], expected, atol=1e-11)
    assert_allclose(loftsman.load(interpolate.splrep(X, Y)).curves[0](X)[:, 1], Y, atol=1e-12)


def test_surfaces_of_scipy_keep_their_shape():
    heights = np.outer(Y, np.cos(X[:7]))
    spline = interpolate.RectBivariateSpline(X, X[:7], heights, kx=3, ky=2)
    surface, x, y = loftsman.Surface.from_scipy(spline), X[3:5] + 0.1, X[1:4] + 0.1
    assert_allclose(surface.height(x[:, None], y), spline(x, y), atol=1e-12)
    assert_allclose(loftsman.load([*spline.tck, 3, 2]).surfaces[0].grid(x, y), surface.grid(x, y))
    again = loftsman.Surface.from_scipy(surface.to_scipy())
    assert_allclose(again.control_points, surface.control_points, rtol=0, atol=0)


def test_splines_of_geomdl_keep_their_shape():
    random = np.random.default_rng(2)
    curve = BSpline.Curve()
    curve.degree, curve.ctrlpts = 3, random.random((7, 2)).tolist()
    curve.knotvector = utilities.generate_knot_vector(3, 7)
    assert_allclose(loftsman.Curve.from_spline(curve)(0.3)[:2], curve.evaluate_single(0.3))
    surface = NURBS.Surface()
    surface.degree_u, surface.degree_v = 2, 3
    surface.set_ctrlpts((0.5 + random.random((20, 4))).tolist(), 4, 5)
    surface.knotvector_u = utilities.generate_knot_vector(2, 4)
    surface.knotvector_v = utilities.generate_knot_vector(3, 5)
    ours = loftsman.Surface.from_spline(surface)
    assert_allclose(ours(0.3, 0.8), surface.evaluate_single((0.3, 0.8)))


def test_periodic_splines_of_splipy_become_solids_that_cad_reads(tmp_path):
    ring = splipy.curve_factory.circle(2)
    assert_allclose(loftsman.Curve.from_spline(ring)(1.0)[:2], ring(1.0))
    for given, volume, area in [
        (splipy.surface_factory.sphere(2), 32 * np.pi / 3, 16 * np.pi),
        (splipy.surface_factory.torus(1, 3), 6 * np.pi**2, 12 * np.pi**2),
    ]:
        surface = loftsman.Surface.from_spline(given)
        assert_allclose(surface(0.4, 1.1), given(0.4, 1.1))
        surface.save(tmp_path / "a.step", tmp_path / "a.igs")
        solid = import_step(tmp_path / "a.step")
        reader, measures = IGESControl_Reader(), GProp_GProps()
        BRepGProp.VolumeProperties_s(solid.wrapped, measures, 1e-6)
        assert solid.is_valid and measures.Mass() == pytest.approx(volume, rel=1e-4)
        reader.ReadFile(str(tmp_path / "a.igs"))
        reader.TransferRoots()
        BRepGProp.SurfaceProperties_s(reader.OneShape(), measures, 1e-6)
        assert measures.Mass() == pytest.approx(area, rel=1e-4)
        vertices, triangles = surface.mesh(0.001)
        assert np.linalg.det(vertices[triangles]).sum() / 6 == pytest.approx(volume, rel=2e-3)


def test_knots_may_be_left_out_or_be_rhinos(helix):
    even = loftsman.Curve(helix[:5], degree=2)
    assert_allclose(even.knots * 3, [0, 0, 0, 1, 2, 3, 3, 3])
    assert loftsman.Curve(helix[:5], even.knots[1:-1], degree=2).to_json() == even.to_json()
    assert loftsman.Surface(helix.reshape(5, 8, 3), degree=(1, 4)).degree == (1, 4)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda c: loftsman.Curve(c.control_points, c.knots, degree=3), "needs 13"),
        (lambda c: loftsman.Curve(c.control_points, c.knots[::-1]), "must not fall"),
        (lambda c: loftsman.Curve(c.control_points, c.knots, -c.weights), "weight 1"),
        (lambda c: loftsman.Curve([]), "coordinates"),
        (lambda c: loftsman.Curve.from_spline("text"), "no spline"),
        (lambda c: loftsman.load(c.control_points), "loftsman.curve"),
        (lambda c: c(0.5, -1), "`order`"),
        (lambda c: c.split(np.nan), "domain"),
        (lambda c: c.closest_point([np.inf, 0]), "finite"),
        (lambda c: c.to_cubics(1e-30), "`tolerance="),
        (lambda c: c.rotated((0, 0, 0), 10), "axis"),
        (lambda c: c.mesh(), "polyline"),
        (lambda c: c.to_bytes("dxf"), r"\.step"),
        (lambda c: c.to_bytes("step", cap=True), "no keyword `cap`"),
    ],
)
def test_bad_arguments_are_errors(circle, make, words):
    with pytest.raises(loftsman.Error, match=words):
        make(circle)


def test_work_too_large_for_memory_is_refused(circle):
    with pytest.raises(MemoryError, match="is free"):
        circle.even_points(10**15)
    with pytest.raises(loftsman.OutOfMemory):
        loftsman.Surface(np.ones((2, 2, 3))).grid(np.zeros(10**6), np.zeros(10**6))
