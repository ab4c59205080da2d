"""Runs loftsman's side of a benchmark, and holds the clock that both sides use."""

import json
import os
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
T = TypeVar("T")


@dataclass(frozen=True)
class Run:
    seconds: float
    peak: int
    output: int
    threads: int
    figures: dict[str, float]
    points: Array


def worker(
    folder: Path,
    work: str,
    data: Array,
    setting: object = "cubic",
    threads: str = "all",
    repeats: int = 41,
) -> Run:
    source, result = folder / "data.f64", folder / "result.f64"
    data.tofile(source)
    command = [
        os.environ["LOFTSMAN_WORKER"],
        threads,
        str(repeats),
        work,
        str(source),
        str(result),
        str(setting),
    ]
    answer = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return Run(**answer, points=np.fromfile(result).reshape(-1, 3))


def both(
    folder: Path, work: str, data: Array, setting: object = "cubic", repeats: int = 41
) -> tuple[Run, Run]:
    """On one thread, and on all. The two must agree to the bit."""
    one, every = (worker(folder, work, data, setting, threads, repeats) for threads in ("1", "all"))
    if not np.array_equal(one.points, every.points):
        raise SystemExit(f"{work} {setting}: the result depends on the thread count")
    return one, every


def best(work: Callable[[], T], repeats: int = 11) -> tuple[float, T]:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def process(command: Sequence[str | Path], fresh: Path, repeats: int = 3) -> tuple[float, int]:
    """The best time and the peak memory of a whole process that writes the file `fresh`."""
    times, measure = [], fresh.with_suffix(".peak")
    for _ in range(repeats):
        fresh.unlink(missing_ok=True)
        timed: list[str | Path] = ["/usr/bin/time", "-f", "%M", "-o", measure, *command]
        start = time.perf_counter()
        subprocess.run(timed, stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - start)
    return min(times), 1024 * int(measure.read_text())


def agree(what: str, ours: Array, theirs: Array, tolerance: float) -> None:
    gap = float(np.abs(ours - theirs).max())
    if not gap <= tolerance:
        raise SystemExit(f"{what}: the results differ by {gap:.2e}, over {tolerance:.0e}")
