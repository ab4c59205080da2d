"""The Python package beside SciPy, from NumPy arrays to NumPy arrays in one process."""

import time
from collections.abc import Callable, Iterator
from statistics import median

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline

import loftsman

from . import data
from .ours import Array, agree

REPEATS = 15


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1e3 * (time.perf_counter() - start)


def row(
    work: str, peer: str, theirs: Callable[[], object], ours: Callable[[], object], target: str = ""
) -> list[str]:
    """Medians with each side in a loop of its own, and then with the two taking turns."""
    slow, fast = (median(milliseconds(side) for _ in range(REPEATS)) for side in [theirs, ours])
    turns = np.median([[milliseconds(theirs), milliseconds(ours)] for _ in range(REPEATS)], axis=0)
    ratios = [f"{slow / fast:.1f}x", f"{turns[0] / turns[1]:.1f}x"]
    return [work, peer, f"{slow:.0f}", f"{fast:.1f}", *ratios, target]


def races() -> Iterator[list[str]]:
    points, even = data.helix(10**6), np.linspace(0, 1, 10**6)

    def cubic() -> CubicSpline[np.float64]:
        return CubicSpline(data.centripetal(points), points, bc_type="natural")

    def basis() -> object:
        return make_interp_spline(data.centripetal(points), points, bc_type="natural")

    def ours(measure: bool | None = None) -> tuple[Array, Array]:
        curve = loftsman.curve(points, measure=measure).curves[0]
        return curve.knots, curve.control_points

    work = "Cubic through 1e6 3D points"
    agree(work, loftsman.curve(points).curves[0](even), cubic()(even), 1e-7)
    yield row(work, "SciPy CubicSpline", cubic, ours, "8x")
    yield row(work, "SciPy make_interp_spline", basis, ours, "8x")
    yield row("The same, with `measure=True`", "SciPy CubicSpline", cubic, lambda: ours(True))
    copied = "The same, if knots and control points were copied out"
    yield row(copied, "SciPy CubicSpline", cubic, lambda: [own.copy() for own in ours()])

    curve = loftsman.curve(points[:1000]).curves[0]
    spline, work = curve.to_scipy(), "1e6 sorted evaluations, 1,000 points fitted"
    agree(work, curve(even), spline(even), 1e-9)
    yield row(work, "SciPy BSpline", lambda: spline(even), lambda: curve(even))
