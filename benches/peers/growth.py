"""How time and memory grow with the data."""

import ctypes
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from . import data
from .ours import Array, process, worker

DIRECT = ["cubic", "quartic", "subspline", "halfway", "trig", "trig-blend"]
ITERATIVE = ["quartic-auto", "fair", "peak", "trig-blend-auto"]

PR_SET_THP_DISABLE = 41

Row = list[str]


def row(folder: Path, name: str, work: str, sizes: list[tuple[Array, object]], repeats: int) -> Row:
    # The two sizes take turns, so that a busy spell on the machine does not fall on one alone.
    rounds = [
        [worker(folder, work, points, setting, "1", repeats) for points, setting in sizes]
        for _ in range(4)
    ]
    small, large = (min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True))
    held = sizes[1][0].nbytes + large.output
    times = [f"{1e3 * run.seconds:.1f}" for run in (small, large)]
    peaks = [f"{run.peak / 1e6:.0f}" for run in (small, large)]
    return [
        name,
        *times,
        f"{large.seconds / small.seconds:.1f}",
        *peaks,
        f"{large.peak / held:.1f}",
    ]


def tenfold(folder: Path) -> Iterator[Row]:
    curves = [data.helix(count) for count in (10**5, 10**6)]
    for setting in DIRECT + ITERATIVE:
        sizes: list[tuple[Array, object]] = [(points, setting) for points in curves]
        yield row(
            folder, f"Curve, {setting}, 1e5 points", "curve", sizes, 5 if setting in DIRECT else 1
        )
    for name, periods in [("100 a wave", [1000, 10000]), ("20 waves", [20, 20])]:
        sizes = [
            (data.noisy_graph(10**power, k), 0.06) for power, k in zip((5, 6), periods, strict=True)
        ]
        yield row(folder, f"Curve, interprox, 1e5 points, {name}", "graph", sizes, 3)
    grids = [data.waves(side, lean=0.5) for side in (316, 1000)]
    for setting in ["cubic", "quartic", "subspline", "halfway", "trig"]:
        yield row(
            folder,
            f"Surface, {setting}, 316x316",
            "surface",
            [(grid, setting) for grid in grids],
            5,
        )
    sizes = [(np.round(data.waves(side) * [side, side, 5]), 0.5) for side in (158, 500)]
    yield row(folder, "Surface, interprox, 158x158", "surface", sizes, 1)
    yield row(
        folder,
        "Loft, 200 sections of 200",
        "loft",
        [(data.blade(count, 200), 200) for count in (200, 2000)],
        1,
    )
    yield row(
        folder,
        "Mesh, 316x316 to 1e-3 (1e-4)",
        "mesh",
        [(data.waves(316), 1e-3), (data.waves(1000), 1e-4)],
        1,
    )


def extremes(folder: Path) -> Iterator[Row]:
    command, source = os.environ["LOFTSMAN"], folder / "large.csv"
    small = worker(folder, "curve", data.helix(100), repeats=1000)
    yield [
        "Cubic through 100 points",
        f"{1e6 * small.seconds:.1f} µs",
        f"{small.threads - 1} threads started",
    ]
    for pages, switched_off in [("small", 1), ("huge", 0)]:
        ctypes.CDLL(None).prctl(PR_SET_THP_DISABLE, switched_off, 0, 0, 0)
        run = worker(folder, "curve", data.helix(10**6), "subspline", "1")
        name = f"Subspline through 1e6 points, on {pages} pages"
        yield [name, f"{1e3 * run.seconds:.0f} ms", f"{run.peak / 1e6:.0f} MB"]
    lines = "".join(f"{x:.9f},{y:.9f},{z:.9f}\n" for x, y, z in data.helix(10**6).tolist())
    for copies in (1, 10):
        source.write_text(lines * copies)
        took, peak = process([command, "curve", source, "--quiet"], folder / "none")
        yield [f"Read and fit {copies},000,000 lines", f"{took:.2f} s", f"{peak / 1e6:.0f} MB"]
    rough = np.random.default_rng(3).random((4000, 4000))
    np.savetxt(source, 300 + 20 * data.waves(4000)[..., 2] + 0.5 * rough, "%.2f", ",")
    stl = folder / "large.stl"
    took, peak = process([command, "surface", source, "--base", "0", "-o", stl], stl, 1)
    triangles = (stl.stat().st_size - 84) // 50
    yield [
        f"4000x4000 rough heights to a printable STL of {triangles:,} triangles",
        f"{took:.1f} s",
        f"{peak / 1e6:.0f} MB",
    ]
