"""Writes the samples for lofts and solids, each from its formula. Run it from any folder."""

from collections.abc import Iterable, Sequence
from math import cos, exp, pi, radians, sin, sqrt
from pathlib import Path

Point = tuple[float, ...]


def write(name: str, about: str, blocks: Iterable[Sequence[Point]], separator: str = " ") -> None:
    def line(point: Point) -> str:
        return separator.join(f"{round(value, 6) + 0.0:.10g}" for value in point) + "\n"

    body = "\n".join("".join(map(line, block)) for block in blocks)
    Path(__file__).with_name(name).write_text(f"# {about}\n{body}", encoding="utf-8")


def naca(camber: float, thickness: float, side: int, sharp: bool) -> list[Point]:
    """A four-digit section with its greatest camber at 40%, from trailing edge to trailing edge."""
    points: list[Point] = []
    for step in range(2 * side + 1):
        x = (1 + cos(pi * step / side)) / 2
        tail = 0.1036 if sharp else 0.1015
        shape = 0.2969 * sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - tail * x**4
        mean = camber * (1 - ((x - 0.4) / (0.4 if x < 0.4 else 0.6)) ** 2)
        points.append((x, mean + (5 if step < side else -5) * thickness * shape))
    return points


def placed(section: list[Point], chord: float, twist: float, lead: float, z: float) -> list[Point]:
    c, s = chord * cos(radians(twist)), chord * sin(radians(twist))
    return [(lead + c * (x - 0.3) + s * y, c * y - s * (x - 0.3), z) for x, y in section]


def wing(share: float, side: int) -> list[Point]:
    section = naca(0.02, 0.15 - 0.05 * share, side, sharp=True)
    return placed(section, 70 * sqrt(1 - 0.8 * share**2), 3 - 5 * share, 14 * share**2, 160 * share)


def blade(share: float, side: int) -> list[Point]:
    section = naca(0.07 - 0.03 * share, 0.2 - 0.1 * share, side, sharp=False)
    flat = placed(section, 30 + 14 * sin(2.4 * share), 60 - 45 * share, 0, 40 + 80 * share)
    return [(x, z * sin(y / z), z * cos(y / z)) for x, y, z in flat]


def hull(x: float) -> list[Point]:
    half_beam = 15 * (1 - (x / 100) ** 2)
    depths = [20 * (1 - abs(step) / 6) for step in range(-6, 7)]
    sides = [-1] * 6 + [1] * 7
    return [
        (x, s * half_beam * (1 - (d / 20) ** 2), -d) for s, d in zip(sides, depths, strict=True)
    ]


def ship(x: float) -> list[Point]:
    """Half a section from the keel up: superelliptic amidships, and finer towards the ends."""
    way = max(0.0, (35 - x) / 35, (x - 60) / 40)
    beam, keel = 8 * (1 - (0.45 if x < 50 else 0.92) * way**2), 6 * max(0.0, (20 - x) / 20) ** 2
    power = 5 - 3 * way
    angles = [pi * step / 24 for step in range(13)]
    radii = [(sin(t) ** power + abs(cos(t)) ** power) ** (-1 / power) for t in angles]
    return [
        (x, beam * r * sin(t), 10 - (10 - keel) * r * cos(t))
        for r, t in zip(radii, angles, strict=True)
    ]


def turbine() -> list[list[Point]]:
    turns = [2 * pi * step / 24 for step in range(24)]
    root: list[list[Point]] = [[(17 * cos(t), 17 * sin(t), z) for t in turns] for z in (0.0, 20.0)]
    stations = [(80, 46, 0.4), (140, 45, 0.3), (260, 38, 0.22), (400, 29, 0.18), (600, 14, 0.16)]
    return root + [
        placed(naca(0.03, thickness, 18, sharp=z > 200), chord, 14 * (1 - z / 600) ** 2, 0, z)
        for z, chord, thickness in stations
    ]


def height(x: float, y: float) -> float:
    crater = ((x - 55) ** 2 + (y - 45) ** 2) / 400
    return 8 + 26 * exp(-crater / 2) - 14 * exp(-5 * crater) + 2 * sin(x / 9) * cos(y / 7 + x / 30)


def main() -> None:
    write("naca2412.dat", "NACA 2412", [naca(0.02, 0.12, 20, sharp=True)])
    write(
        "wing.txt",
        "NACA 2415 to 2410, tapered, with washout; the sections differ in count",
        [wing(at / 5, 20 - 2 * at) for at in range(6)],
    )
    write(
        "blade.txt",
        "Blunt NACA sections, twisted by 45 degrees and wrapped on cylinders about x",
        [blade(at / 5, 14 + at % 3) for at in range(6)],
    )
    write(
        "hull.txt",
        "Wigley hull: y = 15 (1 - (x/100)^2) (1 - (z/20)^2), of volume 4/9 x 200 x 30 x 20",
        [hull(20.0 * at) for at in range(-5, 6)],
    )
    write(
        "ship.txt",
        "Half sections of a ship with a parallel middle body and a rising stern, to mirror in y",
        [ship(x) for x in (0, 5, 10, 20, 27, 35, 60, 70, 80, 90, 95, 100)],
    )
    write(
        "turbine.txt",
        "A wind turbine's blade: a round root, then blunt and then sharp NACA sections",
        turbine(),
    )
    floor: list[Point] = [(0, 0), (9, 0), (18, 0.6), (25, 5)]
    wall = [(24 + 10 * sin(z / 16) * exp(-z / 200), z) for z in range(15, 106, 10)]
    write(
        "vase.txt",
        "A foot, then x = 24 + 10 sin(y/16) exp(-y/200), to revolve about y",
        [floor + [(x, float(y)) for x, y in wall]],
    )
    write(
        "terrain.csv",
        "Heights of a crater on rippled ground, at a spacing of 4",
        [[tuple(round(height(4 * j, 4 * i), 2) for j in range(31)) for i in range(25)]],
        separator=",",
    )
    turns = [2 * pi * (at % 24) / 24 for at in range(25)]
    knot = [(sin(t) + 2 * sin(2 * t), cos(t) - 2 * cos(2 * t), -sin(3 * t)) for t in turns]
    write(
        "trefoil.txt",
        "10 (sin t + 2 sin 2t, cos t - 2 cos 2t, -sin 3t)",
        [[(10 * x, 10 * y, 10 * z) for x, y, z in knot]],
    )


if __name__ == "__main__":
    main()
