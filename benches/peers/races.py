"""loftsman beside its peers: the same work on the same data, with the results checked."""

import itertools
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline, NdBSpline, RectBivariateSpline, make_interp_spline

from . import cascade, data, interprox
from .ours import Array, Run, agree, best, both, process, worker


@dataclass(frozen=True)
class Race:
    work: str
    peer: str
    theirs: float
    ours: tuple[float, float]
    target: int | None = None
    remark: str = ""


def seconds(runs: tuple[Run, Run]) -> tuple[float, float]:
    return runs[0].seconds, runs[1].seconds


def copying(folder: Path, size: int) -> str:
    took = worker(folder, "copy", np.zeros((size // 24, 3))).seconds
    return f"copying {size / 1e6:.0f} MB: {1e3 * took:.1f} ms"


def bicubic(grid: Array, us: Array, vs: Array) -> NdBSpline:
    across = make_interp_spline(us, grid, bc_type="natural")
    along = make_interp_spline(vs, across.c, bc_type="natural", axis=1)
    return NdBSpline((across.t, along.t), along.c.swapaxes(0, 1), 3)


def lattice(count: int, size: float = 1) -> Array:
    at = np.linspace(0, size, count)
    return np.stack(np.meshgrid(at, at, indexing="ij"), axis=-1).reshape(-1, 2)


def curves(folder: Path) -> Iterator[Race]:
    points, even = data.helix(10**6), np.linspace(0, 1, 1001)
    took, spline = best(lambda: CubicSpline(data.centripetal(points), points, bc_type="natural"))
    runs, work = both(folder, "curve", points), "Cubic through 1e6 3D points"
    agree(work, runs[0].points[-1001:], spline(even), 1e-7)
    yield Race(work, "SciPy CubicSpline", took, seconds(runs), 10, copying(folder, runs[0].output))
    solve, theirs = cascade.interpolate(points, even[1:-1])
    agree(work, runs[0].points[-1000:-1], theirs, 1e-7)
    yield Race(work, "OpenCASCADE GeomAPI_Interpolate", solve, seconds(runs), 10)
    for name, setting in [
        ("Quartic", "quartic"),
        ("Subspline of order 3", "subspline"),
        ("Quadratic `halfway`", "halfway"),
    ]:
        runs = both(folder, "curve", points, setting)
        agree(name, runs[0].points[:1000], points[::1000], 1e-9)
        agree(name, runs[0].points[-1001:], spline(even), 3e-3)
        yield Race(
            f"{name}, the same points",
            "SciPy's cubic",
            took,
            seconds(runs),
            4,
            copying(folder, runs[0].output),
        )
    few = data.helix(1000)
    runs, dense = (
        both(folder, "curve", few, repeats=200),
        worker(folder, "curvo-curve", few, repeats=3),
    )
    agree("curvo", runs[0].points[[0, -1]], dense.points, 1e-9)
    yield Race(
        "Cubic through 1000 points",
        "curvo",
        dense.seconds,
        seconds(runs),
        remark="its parameters and ends differ",
    )


def evaluations(folder: Path) -> Iterator[Race]:
    at = np.linspace(0, 1, 10**6)
    for count in [1000, 10**6]:
        points, work = data.helix(count), f"1e6 sorted evaluations, {count:,} points fitted"
        spline = make_interp_spline(data.centripetal(points), points, bc_type="natural")
        took, theirs = best(partial(spline, at))
        runs = both(folder, "evaluate", points, len(at))
        agree(work, runs[0].points, theirs, 1e-7)
        yield Race(work, "SciPy BSpline", took, seconds(runs), 10, copying(folder, runs[0].output))
        other = worker(folder, "curvo-evaluate", points, len(at), repeats=3)
        agree(work, runs[0].points, other.points, 1e-7)
        yield Race(work, "curvo", other.seconds, seconds(runs))


def surfaces(folder: Path) -> Iterator[Race]:
    grid, even = data.waves(1000, lean=0.5), np.linspace(0, 1, 1000)
    kinds: list[tuple[str, str, Callable[[], NdBSpline]]] = [
        ("even parameters", "uniform", lambda: bicubic(grid, even, even)),
        (
            "parameters included",
            "cubic",
            lambda: bicubic(grid, data.centripetal(grid, 0), data.centripetal(grid, 1)),
        ),
    ]
    for kind, setting, fit in kinds:
        (took, spline), work = best(fit), f"Bicubic through 1000x1000 3D points, {kind}"
        runs = both(folder, "surface", grid, setting)
        agree(work, runs[0].points, spline(lattice(31)), 1e-9)
        yield Race(
            work,
            "SciPy make_interp_spline, twice",
            took,
            seconds(runs),
            10,
            copying(folder, runs[0].output),
        )

    grid, at, work = (
        data.waves(200, lean=0.5),
        np.linspace(0, 1, 2000),
        "Surface on a 2000x2000 grid",
    )
    us, vs = data.centripetal(grid, 0), data.centripetal(grid, 1)
    splines = [RectBivariateSpline(us, vs, grid[..., axis]) for axis in range(3)]
    took, theirs = best(lambda: [spline(at, at) for spline in splines])
    runs = both(folder, "grid", grid, len(at))
    # Their ends are not-a-knot, and ours natural.
    inner = slice(300, -300)
    agree(
        work,
        runs[0].points.reshape(2000, 2000, 3)[inner, inner],
        np.stack(theirs, axis=-1)[inner, inner],
        1e-9,
    )
    yield Race(
        work, "SciPy RectBivariateSpline", took, seconds(runs), 5, copying(folder, runs[0].output)
    )


def height_spline(side: int) -> tuple[Array, NdBSpline]:
    grid, at = data.waves(side), np.linspace(0, 100, side)
    return grid, bicubic(grid, at, at)


def quality(spline: NdBSpline, corners: Array) -> tuple[int, float]:
    """The number of triangles, and their greatest distance from the height field, sampled."""
    shares = np.array([(i, j, 6 - i - j) for i in range(7) for j in range(7 - i)]) / 6
    probes = (shares @ corners.reshape(-1, 3, 3)).reshape(-1, 3)
    slopes = [spline(probes[:, :2], nu=orders)[:, 2] for orders in [(1, 0), (0, 1)]]
    gaps = (probes[:, 2] - spline(probes[:, :2])[:, 2]) / np.sqrt(
        1 + slopes[0] ** 2 + slopes[1] ** 2
    )
    return len(corners) // 3, float(np.abs(gaps).max())


def meshes(folder: Path) -> Iterator[Race]:
    (grid, spline), work = height_spline(50), "Mesh a 50x50 bicubic to 0.01"
    runs = both(folder, "mesh", grid, 0.01)
    count, deviation = quality(spline, runs[0].points)
    if deviation > 0.01:
        raise SystemExit(f"{work}: our mesh is {deviation} from the surface")
    truck = worker(folder, "truck-mesh", grid, 0.01, repeats=3)
    peers = [
        (
            "OpenCASCADE BRepMesh",
            50,
            cascade.mesh(cascade.surface((spline.t[0], spline.t[1]), spline.c), 0.01),
        ),
        ("truck-meshalgo", None, (truck.seconds, truck.points)),
    ]
    for peer, target, (took, corners) in peers:
        remark = "theirs: {:,} triangles, off by {:.4f}; ".format(*quality(spline, corners))
        yield Race(
            work,
            peer,
            took,
            seconds(runs),
            target,
            f"{remark}ours: {count:,}, off by {deviation:.4f}",
        )


def regions(folder: Path) -> Iterator[Race]:
    points, work = data.noisy_graph(10**5, 1000), "Interproximation, 1e5 points, one coordinate"
    runs = both(folder, "graph", points, 0.06, 7)
    x, y = points[:, 0], points[:, 1]
    for peer, target, solve in [
        ("PIQP", 10, interprox.solve_piqp),
        ("Clarabel", 20, interprox.solve_clarabel),
    ]:
        took, energy = min(solve(x, y, np.full(len(x), 0.06)) for _ in range(2))
        agree(work, np.array(runs[0].figures["energy after"] / energy), np.array(1.0), 1e-4)
        yield Race(work, peer, took, seconds(runs), target)


def files(folder: Path) -> Iterator[Race]:
    (grid, spline), work = height_spline(198), "IGES of a 200x200 net"
    ours, theirs = folder / "ours.igs", folder / "theirs.igs"
    geometry = cascade.face(cascade.surface((spline.t[0], spline.t[1]), spline.c))
    names = (folder / f"theirs-{at}.igs" for at in itertools.count())
    took, _ = best(lambda: cascade.write_iges(geometry, next(names)))
    cascade.write_iges(geometry, theirs)
    runs = both(folder, "iges", grid, ours)
    agree(work, cascade.iges_numbers(ours), cascade.iges_numbers(theirs), 1e-6)
    yield Race(work, "OpenCASCADE", took, seconds(runs), 10, "17 digits against their 10")

    points, work = folder / "points.csv", "Whole process, 1e6 lines of CSV to IGES"
    np.savetxt(points, data.helix(10**6), "%.17g", ",")
    took, _ = process([sys.executable, "-m", "peers.cascade", points, theirs], theirs)
    command: list[str | Path] = [os.environ["LOFTSMAN"], "curve", points, "-o", ours]
    one, every = (process([*command, *flags], ours, 7)[0] for flags in (["--threads", "1"], []))
    agree(work, cascade.iges_numbers(ours)[7:-3], cascade.iges_numbers(theirs)[7:-3], 1e-5)
    yield Race(
        work, "NumPy, SciPy and OpenCASCADE", took, (one, every), 10, "ours includes the summary"
    )


GROUPS = [curves, evaluations, surfaces, meshes, regions, files]
