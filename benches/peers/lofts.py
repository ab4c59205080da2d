"""How near lofts come to bodies whose true shape is known: ours, and OpenCASCADE's ThruSections.

Ours gets each file as it is. OpenCASCADE gets the same points with help that a user would have to
give it: every section starts alike, runs alike, is closed, lies exactly in its plane, and is split
at its corners.
"""

import os
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeWire
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections
from OCP.BRepTools import BRepTools
from OCP.Geom import Geom_BSplineSurface
from OCP.GeomAPI import GeomAPI_Interpolate
from OCP.gp import gp_Pnt
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

from . import bodies
from .bodies import Array, Sample
from .cascade import filled

SEEDS = 50


@dataclass
class Score:
    valid: bool
    # The greatest distance from the true body, over the diagonal of its largest section.
    distance: float
    warned: bool = False


def parts(shape: Any, kind: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def normal_of(section: Array) -> Array:
    return np.array(np.linalg.svd(section - section.mean(axis=0))[2][2])


def score(shape: Any, sample: Sample) -> Score:
    """Judges a solid by a grid of points on each face that is no lid."""
    ends = [sample.tidy[0], sample.tidy[-1]]
    normals = [normal_of(end) for end in ends]
    points = []
    for face in map(TopoDS.Face, parts(shape, TopAbs_FACE)):
        surface, (u0, u1, v0, v1) = BRep_Tool.Surface_s(face), BRepTools.UVBounds_s(face)
        us, vs = np.linspace(u0, u1, 50), np.linspace(v0, v1, 50)
        own = np.array([surface.Value(u, v).Coord() for u in us for v in vs])
        heights = [np.abs((own - end[0]) @ n).max() for end, n in zip(ends, normals, strict=True)]
        if isinstance(surface, Geom_BSplineSurface) and min(heights) > 0.01:
            points.append(own)
    is_solid = len(list(parts(shape, TopAbs_SOLID))) == 1 and BRepCheck_Analyzer(shape).IsValid()
    return Score(is_solid, bodies.distance(sample.body, np.vstack(points)))


def ours(sample: Sample, folder: Path) -> Score:
    step = folder / "loft.step"
    command = [os.environ["LOFTSMAN"], "loft", str(sample.write(folder / "loft.txt"))]
    done = subprocess.run([*command, "--cap", "-o", str(step)], capture_output=True, check=False)
    if done.returncode:
        return Score(False, np.inf)
    reader = STEPControl_Reader()
    reader.ReadFile(str(step))
    reader.TransferRoots()
    found = score(reader.OneShape(), sample)
    found.warned = bool(done.stderr)
    return found


def wire(points: Array, places: Array, corners: list[float]) -> Any:
    def edge(own: Array, periodic: bool) -> Any:
        fit = GeomAPI_Interpolate(
            filled("HArray1_gp_Pnt", [gp_Pnt(*at) for at in own]), periodic, 1e-7
        )
        fit.Perform()
        return BRepBuilderAPI_MakeEdge(fit.Curve()).Edge()

    is_ring, made = np.array_equal(points[0], points[-1]), BRepBuilderAPI_MakeWire()
    if is_ring and not corners:
        return BRepBuilderAPI_MakeWire(edge(points[:-1], True)).Wire()
    cuts = np.searchsorted(places, sorted({0.0, 1.0, *corners}))
    for first, last in pairwise(cuts):
        made.Add(edge(points[first : last + 1], False))
    if not is_ring:
        made.Add(edge(points[[-1, 0]], False))
    return made.Wire()


def theirs(sample: Sample) -> Score:
    loft = BRepOffsetAPI_ThruSections(True, False)
    for points, places in zip(sample.tidy, sample.places, strict=True):
        normal = normal_of(points)
        flat = points - np.outer((points - points.mean(axis=0)) @ normal, normal)
        loft.AddWire(wire(flat, places, sample.body.corners))
    try:
        return score(loft.Shape(), sample)
    except Exception:  # noqa: BLE001, since OpenCASCADE's failures have no common class
        return Score(False, np.inf)


def rows(folder: Path) -> Iterator[list[str]]:
    def cells(scores: list[Score]) -> list[str]:
        distances = [100 * own.distance for own in scores if own.valid]
        spread = f"{np.median(distances):.2f}% / {max(distances):.2f}%" if distances else "-"
        right = sum(own.valid and own.distance < 0.01 for own in scores)
        return [str(len(distances)), str(right), spread]

    for kind in bodies.KINDS:
        samples = [bodies.sample(kind, seed) for seed in range(SEEDS)]
        own = [ours(sample, folder) for sample in samples]
        warnings = str(sum(each.warned for each in own))
        yield [f"{SEEDS} {kind}", *cells(own), warnings, *cells(list(map(theirs, samples)))]
