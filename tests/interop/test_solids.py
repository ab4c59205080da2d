"""Solids: valid in OpenCASCADE, sound for admesh and manifold3d, and sliced by PrusaSlicer."""

import json
import os
import re
import subprocess

import manifold3d
import numpy as np
import pytest
import trimesh
from judges import (
    admesh_repairs,
    arris_volumes,
    drill,
    loftsman,
    parts,
    read_cad,
    strict_3mf,
    volume,
)
from OCP.TopAbs import TopAbs_SOLID

BALL = 4 / 3 * np.pi

# The arguments, and the volume where it has a closed form.
KINDS = {
    "sphere": ("surface sphere.txt --method trig", BALL * 20**3),
    "hollow sphere": ("surface sphere.txt --method trig --thicken 4", BALL * (22**3 - 18**3)),
    "can": ("surface cylinder.txt --method trig --cap", np.pi * 400 * 50),
    "pipe": ("surface cylinder.txt --method trig --thicken 3", np.pi * 40 * 3 * 50),
    "slanted prism": ("curve circle.txt --method trig --extrude 5,3,-9 --cap", np.pi * 400 * 9),
    "ring": ("curve circle.txt --method trig --tube 5", 2 * np.pi**2 * 20 * 25),
    "hull": ("surface hull.txt --params uniform --ends not-a-knot --corners 45 --cap", 160000 / 3),
    "lofted hull": ("loft hull.txt --corners 45 --cap", None),
    "wing": ("loft wing.txt --cap", None),
    "blade": ("loft blade.txt --cap", None),
    "vase": ("curve vase.txt --revolve y --thicken 2", None),
    "plug": ("curve vase.txt --revolve y --cap", None),
    "wedge": ("curve vase.txt --revolve y:100 --cap", None),
    "knot": ("curve trefoil.txt --tube 4", None),
    "bent rod": ("curve vase.txt --tube 2 --cap", None),
    "tile": ("surface terrain.csv --spacing 4 --base -5", None),
    "sheet": ("surface terrain.csv --spacing 4 --thicken 1.5 --tolerance 1e-3", None),
    "cubic sphere": ("surface sphere.txt --method trig --max-degree 3", BALL * 20**3),
}
for scheme in [
    "cubic",
    "quadratic",
    "subspline",
    "quartic",
    "interprox --within 0.05",
    "trig",
    "trig-blend",
]:
    name = scheme.split()[0]
    flags = f"--method {scheme} --tolerance 2e-3"
    KINDS[f"{name} torus"] = (f"surface torus.txt {flags}", None)
    KINDS[f"{name} wing"] = (f"loft wing.txt --cap {flags}", None)
    KINDS[f"{name} tile"] = (f"surface terrain.csv --spacing 4 --base 0 {flags}", None)
    KINDS[f"{name} vase"] = (f"curve vase.txt --revolve y --thicken 1 {flags}", None)


def assert_printable(path, shells=1):
    mesh = trimesh.load(path, force="mesh")
    assert mesh.is_watertight and mesh.is_winding_consistent and mesh.volume > 0
    arrays = np.array(mesh.vertices, np.float32), np.array(mesh.faces, np.uint32)
    assert manifold3d.Manifold(manifold3d.Mesh(*arrays)).status() == manifold3d.Error.NoError
    if path.suffix == ".stl":
        assert admesh_repairs(path) == (0, shells)
    return mesh


@pytest.mark.parametrize("kind", KINDS)
def test_solid(tmp_path, kind):
    arguments, exact = KINDS[kind]
    report = tmp_path / "report.json"
    *cad, stl, package = loftsman(
        tmp_path, [*arguments.split(), "--report", report], "step", "igs", "stl", "3mf"
    )
    report = json.loads(report.read_text())
    ours = report["shapes"][-1]["volume"]
    mesh = assert_printable(stl, shells=2 if "hollow" in kind else 1)
    assert len(assert_printable(package).faces) == len(mesh.faces)
    assert strict_3mf(package) == [("loftsman", "model", len(mesh.faces))]
    assert abs(mesh.volume - ours) <= mesh.area * report["mesh_bound"]
    assert ours == pytest.approx(exact or ours, rel=1e-5)
    for path in cad:
        shape = read_cad(path)
        assert len(parts(shape, TopAbs_SOLID)) == 1
        assert volume(shape) == pytest.approx(ours, rel=2e-5)
        assert 0.5 * ours < volume(drill(shape, mesh)) < 0.99999 * ours


def test_a_body_that_truck_has_drilled(tmp_path):
    paths = [tmp_path / f"tile.{extension}" for extension in ["step", "igs", "stl", "3mf"]]
    command = [os.environ["LOFTSMAN_TRUCK_EXAMPLE"], *paths]
    said = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    ours = float(re.search(r"volume of (\S+)", said)[1])
    mesh = assert_printable(paths[2])
    assert mesh.euler_number == 0 and mesh.volume == pytest.approx(ours, rel=1e-3)
    assert strict_3mf(paths[3]) == [("loftsman", "model", len(mesh.faces))]
    for path in paths[:2]:
        assert volume(read_cad(path)) == pytest.approx(ours, rel=2e-6)
    assert arris_volumes(paths[0]) == [pytest.approx(ours, rel=2e-6)]


@pytest.mark.parametrize("kind", ["wing", "blade", "hull", "vase", "tile"])
def test_prusaslicer_slices(tmp_path, kind):
    (package,) = loftsman(tmp_path, KINDS[kind][0], "3mf")
    # Each is stood on a flat end, as a user would.
    turn = {"vase": ["--rotate-x", "90"], "hull": ["--rotate-x", "180"]}.get(kind, [])
    code = tmp_path / "out.gcode"
    settings = ["--layer-height", "0.3", "--raft-layers", "1", "--center", "100,100", *turn]
    command = ["prusa-slicer", "--export-gcode", *settings, "--output", code, package]
    subprocess.run(
        command, check=True, capture_output=True, env=os.environ | {"HOME": str(tmp_path)}
    )
    assert code.read_text().count(";LAYER_CHANGE") > 50
