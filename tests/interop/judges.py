"""The command under test, and the other programs that judge its files."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import lib3mf
import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
from OCP.STEPControl import STEPControl_Reader
from OCP.TopExp import TopExp_Explorer
from scipy.interpolate import BSpline, NdBSpline

SAMPLES = Path(__file__).resolve().parents[2] / "samples"


def loftsman(folder, arguments, *extensions):
    """Runs the command in the samples folder, and returns the files that it wrote."""
    paths = [folder / f"out.{extension}" for extension in extensions]
    outputs = [word for path in paths for word in ("-o", path)]
    words = arguments.split() if isinstance(arguments, str) else arguments
    command = [os.environ["LOFTSMAN"], *words, *outputs]
    done = subprocess.run(command, cwd=SAMPLES, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    for path in paths:
        if path.suffix == ".3mf":
            strict_3mf(path)
    return paths


def write_blocks(path, blocks):
    rows = ("".join(" ".join(map(repr, map(float, p))) + "\n" for p in block) for block in blocks)
    path.write_text("\n".join(rows))
    return path


def spline(path):
    """The first shape of a JSON model, and SciPy's evaluation of it."""
    model = json.loads(path.read_text())
    shape = (model["curves"] or model["surfaces"])[0]
    points = np.array(shape["points"])
    weights = np.array(shape["weights"] or np.ones(points.shape[:-1]))[..., None]
    net = np.concatenate([points * weights, weights], axis=-1)
    if model["curves"]:
        homogeneous = BSpline(shape["knots"], net, shape["degree"])
    else:
        homogeneous = NdBSpline(tuple(map(np.array, shape["knots"])), net, tuple(shape["degree"]))

    def evaluate(at):
        values = homogeneous(at)
        return values[..., :3] / values[..., 3:]

    return shape, evaluate


def read_cad(path):
    """OpenCASCADE's shape, in millimetres, once it is known to be valid and read without errors."""
    reader = IGESControl_Reader() if path.suffix == ".igs" else STEPControl_Reader()
    assert reader.ReadFile(str(path)) == IFSelect_RetDone
    assert reader.WS().ModelCheckList().IsEmpty(True)
    assert reader.TransferRoots() > 0
    assert reader.WS().TransferReader().TransientProcess().CheckList(True).IsEmpty(True)
    shape = reader.OneShape()
    assert BRepCheck_Analyzer(shape).IsValid()
    return shape


def parts(shape, kind):
    explorer, found = TopExp_Explorer(shape, kind), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def volume(shape):
    properties = GProp_GProps()
    BRepGProp.VolumePropertiesGK_s(shape, properties, 1e-6, False, True)
    return properties.Mass()


def area(shape):
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(shape, properties, 1e-11)
    return properties.Mass()


def drill(shape, mesh):
    """Cuts a cylinder through the largest triangle of the shape's mesh, and returns the rest."""
    face = np.argmax(mesh.area_faces)
    size = np.linalg.norm(mesh.extents)
    axis = mesh.face_normals[face] + [0.03, 0.05, 0.02]
    frame = gp_Ax2(gp_Pnt(*(mesh.triangles_center[face] - 2 * size * axis)), gp_Dir(*axis))
    cut = BRepAlgoAPI_Cut(shape, BRepPrimAPI_MakeCylinder(frame, 0.02 * size, 4 * size).Shape())
    assert cut.IsDone()
    assert BRepCheck_Analyzer(cut.Shape()).IsValid()
    return cut.Shape()


def admesh_repairs(path):
    """The counts of what admesh had to mend, and the number of parts that it found."""
    text = subprocess.run(["admesh", path], capture_output=True, text=True, check=True).stdout
    labels = ["Total disconnected facets", "Degenerate facets", "Edges fixed", "Facets removed"]
    labels += ["Facets added", "Facets reversed", "Backwards edges", "Number of parts"]
    *repairs, count = (int(re.search(rf"{label}\s*:\s*(\d+)", text)[1]) for label in labels)
    return sum(repairs), count


def strict_3mf(path):
    """The name, type and triangle count of each object, once lib3mf accepts it in strict mode."""
    wrapper = lib3mf.get_wrapper()
    model = wrapper.CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0
    objects, found = model.GetMeshObjects(), []
    while objects.MoveNext():
        mesh = objects.GetCurrentMeshObject()
        assert mesh.IsValid()
        found.append((mesh.GetName(), mesh.GetType().name.lower(), mesh.GetTriangleCount()))
    return found


def arris_volumes(path):
    """The volume of each solid, as arris reads it without healing.

    Its time grows with the number of spline patches, so it runs apart, under a limit.
    """
    command = [sys.executable, Path(__file__).with_name("read_with_arris.py"), path]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
