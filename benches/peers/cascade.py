"""OpenCASCADE's side of the benchmarks.

Run as `python -m peers.cascade POINTS.csv OUT.igs`, it is the script that the whole command is
compared with.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from OCP import collections
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.Geom import Geom_BSplineCurve, Geom_BSplineSurface
from OCP.GeomAPI import GeomAPI_Interpolate
from OCP.gp import gp_Pnt
from OCP.IGESControl import IGESControl_Writer
from OCP.TopLoc import TopLoc_Location
from scipy.interpolate import make_interp_spline

from .data import centripetal
from .ours import Array, best


def filled(kind: str, values: list[Any]) -> Any:
    array = getattr(collections, kind)(1, len(values))
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array


def knot_arrays(knots: Array) -> tuple[Any, Any]:
    values, counts = np.unique(knots, return_counts=True)
    return filled("Array1_double", values.tolist()), filled("Array1_int", counts.tolist())


def surface(knots: tuple[Array, Array], net: Array) -> Any:
    poles = collections.Array2_gp_Pnt(1, net.shape[0], 1, net.shape[1])
    for i, j in np.ndindex(net.shape[:2]):
        poles.SetValue(i + 1, j + 1, gp_Pnt(*net[i, j]))
    (u_knots, u_counts), (v_knots, v_counts) = map(knot_arrays, knots)
    return Geom_BSplineSurface(poles, u_knots, v_knots, u_counts, v_counts, 3, 3)


def interpolate(points: Array, at: Array) -> tuple[float, Array]:
    """Only the solve is timed, and not the filling of its arrays."""
    poles = filled("HArray1_gp_Pnt", [gp_Pnt(*point) for point in points.tolist()])
    parameters = filled("HArray1_double", centripetal(points).tolist())

    def solve() -> Any:
        solver = GeomAPI_Interpolate(poles, parameters, False, 1e-12)
        solver.Perform()
        return solver.Curve()

    seconds, curve = best(solve, 3)
    return seconds, np.array([curve.Value(t).Coord() for t in at])


def mesh(geometry: Any, tolerance: float) -> tuple[float, Array]:
    def run() -> Any:
        shape = face(geometry)
        BRepMesh_IncrementalMesh(shape, tolerance, False, 0.5, True)
        return BRep_Tool.Triangulation_s(shape, TopLoc_Location())

    seconds, result = best(run, 3)
    nodes = np.array([result.Node(at + 1).Coord() for at in range(result.NbNodes())])
    corners = np.array([result.Triangle(at + 1).Get() for at in range(result.NbTriangles())])
    return seconds, nodes[corners.ravel() - 1]


def face(geometry: Any) -> Any:
    return BRepBuilderAPI_MakeFace(geometry, 1e-7).Face()


def write_iges(shape: Any, path: Path) -> None:
    writer = IGESControl_Writer()
    if not (writer.AddShape(shape) and writer.Write(str(path))):
        raise SystemExit(f"OpenCASCADE did not write {path}")


def iges_numbers(path: Path) -> Array:
    """The parameters of a file's first spline curve or surface."""
    data = "".join(line[:64] for line in path.read_text().splitlines() if line[72] == "P")
    spline = next(text for text in data.split(";") if text.strip().startswith(("126,", "128,")))
    return np.array(spline.split(","), dtype=float)


def main() -> None:
    points = np.loadtxt(sys.argv[1], delimiter=",")
    spline = make_interp_spline(centripetal(points), points, bc_type="natural")
    poles = filled("Array1_gp_Pnt", [gp_Pnt(*point) for point in spline.c.tolist()])
    curve = Geom_BSplineCurve(poles, *knot_arrays(spline.t), 3)
    write_iges(BRepBuilderAPI_MakeEdge(curve).Edge(), Path(sys.argv[2]))


if __name__ == "__main__":
    main()
