"""Every kind of solid in two kernels; trimmed faces, several bodies and sheets in each format."""

import json

import numpy as np
import pytest
import trimesh
from judges import area, arris_volumes, loftsman, parts, read_cad, strict_3mf, volume, write_blocks
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.Interface import Interface_Static
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID

TURN = np.linspace(0, 2 * np.pi, 13)


def ring(radius, heights):
    return np.c_[radius * np.cos(TURN), 0.7 * radius * np.sin(TURN), heights + 0 * TURN].round(12)


def airfoil(opening, z):
    along = np.linspace(0, 1, 15)
    across = 4 * np.sin(2 * np.pi * along) + opening * (0.5 - along)
    return np.c_[40 * (1 - np.sin(np.pi * along)), across, z + 0 * along].round(12)


def write_ball(path, faces):
    """Patches of a ball of radius 10, seen through faces of a cube, as multi-block Plot3D."""
    steps = np.meshgrid([-1, -0.4, 0.3, 1], [-1, -0.4, 0.3, 1])
    lines = [str(faces), *["4 4 1"] * faces]
    for face in range(faces):
        points = np.roll([np.full((4, 4), 1 if face < 3 else -1), *steps], face, axis=0)
        lines.append(" ".join(map(str, (10 * points / np.linalg.norm(points, axis=0)).ravel())))
    path.write_text("\n".join(lines))
    return path


def sections(*blocks, flags="--cap"):
    return lambda folder: ["loft", write_blocks(folder / "in.txt", blocks), *flags.split()]


def patches(faces, *flags):
    return lambda folder: ["surface", write_ball(folder / "in.fmt", faces), *flags]


def pinched_wing(folder):
    """Blunt at both ends and sharp between them, with no crease where that changes."""
    net = [airfoil(0.5 * (row in (0, 1, 6)), 15 * row).tolist() for row in range(7)]
    knots = [[0] * 3 + list(range(count - 2)) + [count - 3] * 3 for count in (7, 15)]
    surface = {"degree": [3, 3], "knots": knots, "points": net}
    path = folder / "in.json"
    path.write_text(json.dumps({"format": "loftsman", "version": 1, "surfaces": [surface]}))
    return ["convert", path, "--cap"]


def sample(arguments):
    return lambda _: arguments.split()


KINDS = {
    "sphere": sample("surface sphere.txt --method trig"),
    "cavity": sample("surface sphere.txt --method trig --thicken 4"),
    "flat lids": sample("surface cylinder.txt --method trig --cap"),
    "pipe": sample("surface cylinder.txt --method trig --thicken 3"),
    "torus": sample("surface torus.txt"),
    "wedge": sample("curve vase.txt --revolve y:100 --cap"),
    "vase": sample("curve vase.txt --revolve y --thicken 2 --tolerance 0.01"),
    "tube": sample("curve vase.txt --tube 2 --cap --tolerance 0.01"),
    "tile": sample("surface terrain.csv --spacing 4 --base -5"),
    "hull": sample("loft hull.txt --corners 45 --cap"),
    "blade": sample("loft blade.txt --cap"),
    "curved lid": sections(ring(10, 0), ring(10, 20 + np.cos(2 * TURN))),
    "parted lid": sections(
        ring(10, 0), ring(10, 20 - 8 * abs(np.sin(TURN))), flags="--cap --corners 50"
    ),
    "tip": sections(ring(10, 0), ring(7, 10), [[1, 0, 20]]),
    "blunt edge": sections(airfoil(0.5, 0), airfoil(0.3, 50)),
    "closed gap": sections(airfoil(1e-3, 0), airfoil(1e-3, 50)),
    "sharp and blunt": pinched_wing,
    "sewn patches": patches(6),
    "patches and a lid": patches(5, "--cap"),
}


def build(folder, kind, *extensions, flags=()):
    """The measures of the solid, and its files."""
    report = folder / "report.json"
    paths = loftsman(folder, [*KINDS[kind](folder), *flags, "--report", report], *extensions)
    return json.loads(report.read_text())["shapes"][-1], paths


@pytest.mark.parametrize("kind", KINDS)
def test_arris_reads_it_unhealed(tmp_path, kind):
    ours, (step,) = build(tmp_path, kind, "step")
    assert arris_volumes(step) == [pytest.approx(ours["volume"], rel=2e-6)]


@pytest.mark.parametrize("kind", KINDS)
def test_opencascade_reads_the_solid(tmp_path, kind):
    ours, (*cad, package) = build(tmp_path, kind, "step", "igs", "3mf")
    assert trimesh.load(package, force="mesh").is_volume
    for shape in map(read_cad, cad):
        assert len(parts(shape, TopAbs_SOLID)) == 1
        assert volume(shape) == pytest.approx(ours["volume"], rel=2e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_iges_faces_face_outwards_and_sew_up(tmp_path, kind):
    ours, (path,) = build(tmp_path, kind, "igs", flags=["--iges", "faces"])
    shape = read_cad(path)
    assert (len(parts(shape, TopAbs_FACE)), parts(shape, TopAbs_SHELL)) == (ours["faces"], [])
    assert volume(shape) == pytest.approx(ours["volume"], rel=2e-5)
    sewing = BRepBuilderAPI_Sewing(1e-3)
    sewing.Add(shape)
    sewing.Perform()
    assert sewing.NbFreeEdges() == 0


@pytest.mark.parametrize("form", ["solid", "faces"])
@pytest.mark.parametrize("kind", ["curved lid", "patches and a lid"])
def test_the_pcurves_of_iges_are_enough(tmp_path, kind, form):
    ours, (path,) = build(tmp_path, kind, "igs", flags=["--iges", form])
    read_cad(path)
    # -2 has OpenCASCADE take the curves in parameter space, whatever the file prefers.
    assert Interface_Static.SetIVal_s("read.surfacecurve.mode", -2)
    try:
        assert volume(read_cad(path)) == pytest.approx(ours["volume"], rel=2e-5)
    finally:
        Interface_Static.SetIVal_s("read.surfacecurve.mode", 0)


def test_several_named_bodies(tmp_path):
    volumes, models = [], []
    for kind, name in [("flat lids", "can"), ("tip", "spire")]:
        ours, (path,) = build(tmp_path, kind, "json", flags=["--name", name])
        volumes.append(pytest.approx(ours["volume"], rel=2e-6))
        models.append(path.rename(tmp_path / f"{name}.json"))
    step, iges, package, obj = loftsman(tmp_path, ["convert", *models], "step", "igs", "3mf", "obj")
    assert arris_volumes(step) == volumes
    for path in step, iges:
        assert [volume(solid) for solid in parts(read_cad(path), TopAbs_SOLID)] == volumes
    assert [entry[:2] for entry in strict_3mf(package)] == [("can", "model"), ("spire", "model")]
    mesh = trimesh.load(obj, force="mesh")
    assert mesh.volume == pytest.approx(sum(each.expected for each in volumes), rel=2e-3)


def test_open_patches_are_one_sheet(tmp_path):
    step, package = loftsman(tmp_path, patches(5)(tmp_path), "step", "3mf")
    shape = read_cad(step)
    assert [len(parts(shape, kind)) for kind in (TopAbs_SHELL, TopAbs_FACE)] == [1, 5]
    assert area(shape) == pytest.approx(400 * np.pi * 5 / 6, rel=0.05)
    assert [entry[1] for entry in strict_3mf(package)] == ["surface"]


def test_arris_refuses_a_damaged_file(tmp_path):
    _, (step,) = build(tmp_path, "flat lids", "step")
    step.write_text(step.read_text().replace(".T.);", ".F.);", 1))
    with pytest.raises(AssertionError):
        arris_volumes(step)
