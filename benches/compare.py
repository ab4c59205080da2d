"""Prints the tables of docs/performance.md. Start it through `benches/run`.

Arguments pick parts: curves, evaluations, surfaces, meshes, regions, files, tenfold, extremes,
lofts, python.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from peers import growth, lofts, package, races


def table(header: list[str], rows: Iterable[list[str]]) -> None:
    print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def cells(race: races.Race) -> list[str]:
    ratios = [race.theirs / ours for ours in race.ours]
    target = "" if race.target is None else f"{race.target}x"
    if race.target is not None and min(ratios) < race.target:
        target += " missed" if max(ratios) < race.target else " missed on one thread"
    times = " / ".join(figure(1e3 * ours) for ours in race.ours)
    speed = " / ".join(f"{figure(ratio)}x" for ratio in ratios)
    return [race.work, race.peer, figure(1e3 * race.theirs), times, speed, target, race.remark]


def machine() -> str:
    about = Path("/proc/cpuinfo").read_text()
    name = re.findall(r"model name\s*: (.*)", about)[:1] + [f"{os.cpu_count()} cores"]
    name += ["AVX-512"] if "avx512f" in about else []
    rustc = subprocess.run(
        ["rustc", "--version"], capture_output=True, text=True, check=True
    ).stdout.split()[1]
    peers = ", ".join(
        f"{peer} {version(peer)}"
        for peer in ["numpy", "scipy", "cadquery-ocp-novtk", "piqp", "clarabel"]
    )
    return f"{', '.join(name)}; rustc {rustc}; {peers}."


def main() -> None:
    names = [group.__name__ for group in races.GROUPS] + ["tenfold", "extremes", "lofts", "python"]
    wanted = sys.argv[1:] or names
    if not set(wanted) <= set(names):
        raise SystemExit(f"choose among: {' '.join(names)}")
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if groups := [group for group in races.GROUPS if group.__name__ in wanted]:
            header = [
                "Work",
                "Peer",
                "Theirs, ms",
                "Ours, ms (one thread / all)",
                "Ratio",
                "Target",
                "Remarks",
            ]
            table(header, (cells(race) for group in groups for race in group(folder)))
        if "tenfold" in wanted:
            header = [
                "Work at 1x",
                "ms",
                "ms at 10x",
                "Growth",
                "Peak MB",
                "Peak MB at 10x",
                "Peak over input plus output",
            ]
            table(header, growth.tenfold(folder))
        if "extremes" in wanted:
            table(["Work", "Time", "Memory or threads"], growth.extremes(folder))
        if "lofts" in wanted:
            scores = ["valid", "within 1%", "distance, median / worst"]
            ours, theirs = (
                [f"{side}: {scores[0]}", *scores[1:]] for side in ["loftsman", "ThruSections"]
            )
            table(["Bodies", *ours, "warnings", *theirs], lofts.rows(folder))
        if "python" in wanted:
            header = ["Work", "Peer", "Theirs, ms", "Ours, ms", "Ratio", "Taking turns", "Target"]
            table(header, package.races())


if __name__ == "__main__":
    main()
