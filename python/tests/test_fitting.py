"""Arrays and files in, models out: the same as the command gives, in Python's terms."""

import io
import json
import pickle
import re
import subprocess
import sys
import sysconfig
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline

import loftsman
from loftsman import _core, _options

COMMAND = Path(sysconfig.get_path("scripts")) / "loftsman"


def test_a_cubic_is_scipys_natural_spline(helix):
    curve = loftsman.curve(helix).curves[0]
    steps = np.linalg.norm(np.diff(helix, axis=0), axis=1) ** 0.5
    theirs = CubicSpline(np.r_[0, steps.cumsum()] / steps.sum(), helix, bc_type="natural")
    t = np.linspace(0, 1, 500).reshape(50, 10)
    for order in range(3):
        assert_allclose(curve(t, order), theirs(t, order), atol=1e-9)
        assert_allclose(curve.to_scipy()(t, order), theirs(t, order), atol=1e-9)
    assert curve(0.5).shape == (3,) and curve([]).shape == (0, 3)
    assert (curve.degree, curve.knots.shape, curve.control_points.shape) == (3, (46,), (42, 3))


def test_any_array_of_points_will_do(helix):
    whole = np.round(100 * helix)
    expected = loftsman.curve(whole).to_json()
    wide = np.column_stack([np.arange(40), whole, whole])
    unaligned = np.frombuffer(b"." + whole.tobytes(), offset=1).reshape(-1, 3)
    text = "\n".join(",".join(map(str, point)) for point in whole)
    for points in [
        whole.tolist(),
        whole.astype(np.int16),
        whole.astype(">f4"),
        np.asfortranarray(whole),
        wide[:, 1:4],
        unaligned,
        text.encode(),
        io.StringIO(text),
    ]:
        assert loftsman.curve(points).to_json() == expected
    assert loftsman.curve(wide, columns=[2, 3, 4]).to_json() == expected


def test_points_take_values_of_their_own(helix):
    t = 3 + helix[:, 2] * 10
    assert_allclose(loftsman.curve(helix, values={"t": t}).curves[0](t), helix, atol=1e-12)


def test_the_arrays_of_a_shape_outlive_it_and_cannot_change_it(helix):
    points = loftsman.curve(helix).curves[0].control_points
    loftsman.curve(-helix)
    assert_array_equal(points[0], helix[0])
    with pytest.raises(ValueError):
        points[0] = 0
    with pytest.raises(ValueError):
        points.flags.writeable = True


def test_heights_come_in_every_form():
    x, y = np.linspace(0, 8, 5), np.linspace(0, 9, 4)
    xs, ys = np.meshgrid(x, y)
    z = 1 + 2 * xs + 3 * ys
    points = np.stack([xs, ys, z], axis=-1)
    holed = np.ma.masked_array(z, (xs == 4) & (ys == 3))
    for model in [
        loftsman.surface(z, spacing=(2, 3)),
        loftsman.surface(z, x=x, y=y),
        loftsman.surface(z, x=xs, y=ys),
        loftsman.surface(points),
        loftsman.surface(points.reshape(-1, 3)[::-1]),
        loftsman.surface(points.reshape(-1, 3), grid=(4, 5)),
        loftsman.surface(holed, spacing=(2, 3), fill=18),
        loftsman.surface(holed, x=x, y=y, fill=18),
    ]:
        assert_allclose(model.surfaces[0].height([1.5, 7, 99], 2.5), [11.5, 22.5, np.nan])
    assert loftsman.surface(z, spacing=(2, 3), base=0).volume == pytest.approx(72 * z.mean())


def test_a_loft_has_its_volume_and_a_watertight_mesh(frustum):
    body = loftsman.loft(frustum, cap=True, corners=45)
    assert body.volume == pytest.approx(28) and len(body.solids) == 1 and body.warnings == []
    assert body.report["shapes"][-1]["volume"] == body.solids[0].volume
    vertices, triangles = body.mesh(tolerance=0.01)
    assert np.linalg.det(vertices[triangles]).sum() / 6 == pytest.approx(28)
    edges = Counter(map(tuple, triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)))
    assert all(count == edges[end, start] == 1 for (start, end), count in edges.items())

    assert loftsman.loft(np.array(frustum), cap=True, corners=45).to_json() == body.to_json()
    flat = [section[:, :2] for section in frustum]
    assert loftsman.loft(flat, stack=3, cap=True, corners=45).volume == pytest.approx(28)
    assert loftsman.loft([frustum[0], (0, 0, 6)], cap=True, corners=45).volume == pytest.approx(32)


def test_a_loft_takes_its_own_options(frustum):
    waisted = [*frustum, frustum[0] + [0, 0, 6]]
    for options in [{"across": "ruled", "match": "given", "crease_at": []}, {"crease_at": [2]}]:
        assert loftsman.loft(waisted, cap=True, corners=45, **options).volume == pytest.approx(56)


def test_curves_can_be_lofted(frustum):
    rings = [loftsman.curve(section, corners=45).curves[0] for section in frustum]
    assert loftsman.loft(rings, cap=True).volume == pytest.approx(28)
    assert loftsman.loft([ring.to_scipy() for ring in rings], cap=True).volume == pytest.approx(28)


def test_every_format_has_the_bytes_that_the_command_writes(samples, tmp_path):
    formats = ["step", "igs", "stl", "obj", "3mf", "json", "html"]
    flags = [f"--output={tmp_path}/theirs.{extension}" for extension in formats]
    line = [COMMAND, "loft", samples / "wing.txt", "--cap", "--units=in", "--mesh-tolerance=0.1"]
    subprocess.run([*line, *flags], check=True, stdout=subprocess.DEVNULL)
    wing = loftsman.loft(samples / "wing.txt", cap=True, units="in", mesh_tolerance=0.1)
    wing.save(*(tmp_path / f"ours.{extension}" for extension in formats))
    for extension in formats:
        theirs = (tmp_path / f"theirs.{extension}").read_bytes()
        assert (tmp_path / f"ours.{extension}").read_bytes() == theirs == wing.to_bytes(extension)
    assert len(wing.to_bytes("stl", mesh_tolerance=1)) < len(wing.to_bytes("stl"))


def test_the_command_keeps_its_exit_codes():
    for start in [[COMMAND], [sys.executable, "-m", "loftsman"]]:
        for words, code in [(["--version"], 0), (["curve", "none.txt"], 1), (["curve"], 2)]:
            run = subprocess.run([*start, *words], capture_output=True, text=True, check=False)
            assert run.returncode == code and "Traceback" not in run.stderr
            assert code or run.stdout == f"loftsman {loftsman.__version__}\n"


def test_a_model_comes_back_from_json_and_from_a_pickle(frustum, tmp_path):
    body = loftsman.loft(frustum, cap=True, corners=45, name="stump", output=tmp_path / "a.json")
    stored = body.to_json()
    for again in [tmp_path / "a.json", stored, stored.encode(), body]:
        assert loftsman.load(again).to_json() == stored
    assert loftsman.load(body, scale=2).volume == pytest.approx(8 * 28)
    assert loftsman.load([body, body.translated([9, 0, 0])]).volume == pytest.approx(2 * 28)
    for shape in [body, body.surfaces[0], body.surfaces[0].curve_at("u", 0.5)]:
        assert pickle.loads(pickle.dumps(shape)).to_json() == shape.to_json()
    assert json.loads(stored)["name"] == body.name == "stump" and "volume" in str(body)


def test_compare_gives_a_row_for_each_scheme(helix):
    rows = {row["method"]: row for row in loftsman.compare(helix, within=0.1)}
    assert len(rows) == 7 and rows["cubic"]["largest_miss"] < 1e-12


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"tension": 3}, '`tension` does not apply to the cubic method.*`method="quartic"`'),
        ({"tenson": 3}, "did you mean `tension`"),
        ({"method": "cubik"}, "give cubic, quadratic"),
        ({"cap": True}, "`cap=True`.*`extrude`"),
        ({"stack": 1}, "`stack` does not apply"),
        ({"mesh_tolerance": np.nan}, "`mesh_tolerance`"),
        ({"closed_u": True}, "`closed=True`"),
        ({"output": "a.dxf"}, r"\.step"),
        ({"values": {"tee": [1]}}, "tee"),
    ],
)
def test_bad_usage_names_keywords(helix, options, words):
    with pytest.raises(loftsman.UsageError, match=words) as caught:
        loftsman.curve(helix, **options)
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([[0, 0], [1, np.nan], [2, 0]], "point 2"),
        ([[0, 0]], "at least 2"),
        (np.zeros((0, 3)), "at least 2"),
        ([[0, 0], [1, 1, 1]], "one length"),
        (np.zeros((3, 9)), "transpose"),
        (np.ones((4, 2)) * 1j, "complex"),
        (None, "shape"),
        ("none.txt", "no such file"),
    ],
)
def test_bad_data_names_the_fault(points, words):
    with pytest.raises(loftsman.Error, match=words):
        loftsman.curve(points)


def test_warnings_are_pythons_and_point_at_the_caller():
    with pytest.warns(loftsman.ShapeWarning) as caught:
        spike = loftsman.curve([[0, 0], [1, 0], [1.1, 3], [1.2, 0], [2, 0]])
    assert [str(each.message) for each in caught] == spike.warnings
    assert caught[0].filename == __file__ and "`corners=120`" in spike.warnings[0]
    with pytest.warns(loftsman.ShapeWarning, match="will not print"):
        loftsman.surface(np.ones((4, 4))).to_bytes("stl")


def test_warnings_come_before_the_error_that_they_explain(tmp_path):
    files = [tmp_path / f"s{z}.txt" for z in [10, 2, 6]]
    for file in files:
        file.write_text("0 0 Z\n1 1 Z\n2 0 Z\n".replace("Z", file.stem[1:]))
    with pytest.warns(loftsman.ShapeWarning) as told, pytest.raises(loftsman.Error) as caught:
        loftsman.loft(files, output=tmp_path / "no" / "a.igs")
    assert "folder" in str(caught.value) and "alphabetical" in str(told[0].message)
    assert caught.value.warnings == [str(each.message) for each in told]


def test_a_long_cubic_is_measured_when_it_is_asked():
    t = np.linspace(-2, 2, 300_001)
    loop = loftsman.curve(np.column_stack([t * t, t**3 - t, 0 * t]))
    with pytest.warns(loftsman.ShapeWarning, match="crosses itself"):
        assert loop.report["largest_miss"] < 1e-12
    assert len(loop.warnings) == 1


def test_the_typed_keywords_are_the_options_of_each_command():
    typed = {
        "curve": _options.CurveOptions,
        "surface": _options.SurfaceOptions,
        "loft": _options.LoftOptions,
        "convert": _options.LoadOptions,
        "compare": _options.FitOptions,
    }
    for command, keywords in typed.items():
        options = {name for name, _, commands in _core.options() if command in commands}
        assert keywords.__optional_keys__ - {"progress", "measure"} == options, command


def test_everything_public_has_a_docstring():
    public = [getattr(loftsman, name) for name in loftsman.__all__ if name != "__version__"]
    for kind in [loftsman.Model, loftsman.Curve, loftsman.Surface]:
        public += [getattr(kind, name) for name in dir(kind) if not name.startswith("_")]
    assert [each for each in public if not each.__doc__] == []


def test_the_manual_runs(samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "samples").symlink_to(samples)
    for page in ["README.md", "docs/python.md"]:
        blocks = re.findall(r"```python\n(.*?)```", (samples.parent / page).read_text(), re.DOTALL)
        assert blocks
        exec("\n".join(blocks), {})  # noqa: S102
