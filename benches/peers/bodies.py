"""Seeded bodies whose true shape is known, and sections of them as people would measure them.

A body is a function of s, from its first section to its last, and of t, once round a section. Both
run from 0 to 1. Its sections are unevenly spaced, have uneven points of differing number, and are
rounded to four digits. Rings start anywhere, and any section may run backwards.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

Array = NDArray[np.float64]
Random = np.random.Generator


@dataclass
class Body:
    at: Callable[[float, Array], Array]
    stations: Array
    counts: tuple[int, int]
    # The values of t at which every section has a point and a corner. 0 is a sharp seam.
    corners: list[float] = field(default_factory=list)

    def ring(self, s: float, count: int) -> Array:
        return self.at(s, np.union1d(np.linspace(0, 1, count), self.corners))

    def size(self) -> float:
        """The diagonal of its largest section, by which distances are measured."""
        return max(float(np.linalg.norm(np.ptp(self.ring(s, 99), axis=0))) for s in self.stations)


def uneven(random: Random, count: int, fixed: list[float]) -> Array:
    """About `count` values from 0 to 1, with `fixed` among them. Steps vary four to one."""
    ends = sorted({0.0, 1.0, *fixed})
    parts = [np.zeros(1)]
    for low, high in pairwise(ends):
        steps = max(2, round(count * (high - low)))
        shares = (np.arange(1, steps + 1) + random.uniform(-0.3, 0.3, steps)) / steps
        parts += [low + (high - low) * shares[:-1], np.array([high])]
    return np.concatenate(parts)


def ease(x: float) -> float:
    x = min(max(x, 0.0), 1.0)
    return x * x * (3 - 2 * x)


def superellipse(angle: Array, power: float) -> tuple[Array, Array]:
    radius = (np.abs(np.cos(angle)) ** power + np.abs(np.sin(angle)) ** power) ** (-1 / power)
    return radius * np.cos(angle), radius * np.sin(angle)


def wing(random: Random) -> Body:
    """NACA sections on a curved or cranked planform. The trailing edge is sharp, blunt or both."""
    span, taper, sweep = random.uniform([2, 0.35, 0], [6, 0.9, 0.3])
    twist, dihedral, camber = random.uniform([-0.3, 0, 0], [0.3, 0.1, 0.05])
    root, tip, crank = random.uniform([0.12, 0.08, 0.3], [0.24, 0.12, 0.6])
    is_cranked, edge = random.random() < 0.4, random.integers(3)

    def at(s: float, t: Array) -> Array:
        outer = max(0.0, (s - crank) / (1 - crank))
        chord = 1 - (1 - taper) * (outer if is_cranked else s * s)
        x = (1 + np.cos(2 * np.pi * t)) / 2
        powers = np.stack([np.sqrt(x), x, x**2, x**3, x**4], axis=1)
        half = 5 * (root + (tip - root) * s) * powers @ [0.2969, -0.126, -0.3516, 0.2843, -0.1036]
        half += x * [0, 0.003, 0.006 * max(0.0, 1 - s / crank)][edge]
        y = 4 * camber * x * (1 - x) + np.where(t < 0.5, half, -half)
        turned = chord * (x - 0.25 + 1j * y) * np.exp(1j * twist * s)
        z = span * s
        return np.stack([turned.real + sweep * z, turned.imag + dihedral * z, 0 * x + z], axis=1)

    stations = uneven(random, int(random.integers(4, 9)), [crank])
    return Body(at, stations, (40, 80), [0.0])


def hull(random: Random) -> Body:
    """A round-bilged or hard-chined hull with a parallel middle, a flat keel and rising ends."""
    length, depth, fullness = random.uniform([8, 0.8, 2.2], [16, 1.5, 4])
    aft, fore, rise = random.uniform([0.3, 0.55, 0.1], [0.42, 0.7, 0.5])
    stern, bow, deadrise = random.uniform([0.4, 0.05, 0.15], [0.8, 0.2, 0.35])
    has_chines = random.random() < 0.4

    def at(s: float, t: Array) -> Array:
        way = max(0.0, (aft - s) / aft, (s - fore) / (1 - fore))
        beam = 1 - (1 - (stern if s < aft else bow)) * way**2
        keel = depth * rise * way**3
        if has_chines:
            y = np.interp(t, [0, 0.25, 0.5, 0.75, 1], [-1, -0.85, 0, 0.85, 1])
            down = np.interp(t, [0, 0.25, 0.5, 0.75, 1], [0, 1 - deadrise, 1, 1 - deadrise, 0])
        else:
            y, down = superellipse(np.pi * (1 - t), fullness + (2 - fullness) * way**2)
        return np.stack([0 * t + length * s, beam * y, depth - (depth - keel) * down], axis=1)

    stations = uneven(random, int(random.integers(10, 20)), [aft, fore])
    return Body(at, stations, (20, 40), [0.25, 0.5, 0.75] if has_chines else [])


def duct(random: Random) -> Body:
    """Two straight legs and a bend, along which a round section becomes a rounded oblong."""
    bend, radius, power = random.uniform([0.4, 2.5, 2], [1.6, 5, 4])
    width, height, leg = random.uniform([0.7, 0.5, 0.2], [1.4, 1, 0.3])

    def at(s: float, t: Array) -> Array:
        along = min(max((s - leg) / (1 - 2 * leg), 0.0), 1.0)
        beyond = (s - leg - along * (1 - 2 * leg)) * radius * bend / (1 - 2 * leg)
        x, y = superellipse(2 * np.pi * t, 2 + (power - 2) * ease(along))
        x, y = x * (1 + (width - 1) * ease(along)), y * (1 + (height - 1) * ease(along))
        flat = (radius + x + 1j * beyond) * np.exp(1j * bend * along)
        return np.stack([flat.real, y, flat.imag], axis=1)

    return Body(at, uneven(random, int(random.integers(9, 16)), [leg, 1 - leg]), (24, 48))


def bottle(random: Random) -> Body:
    """A long straight wall, a short shoulder and a straight neck, round or oval."""
    height, neck, oval = random.uniform([4, 0.25, 0.6], [8, 0.5, 1])
    start, length = random.uniform([0.45, 0.1], [0.6, 0.25])

    def at(s: float, t: Array) -> Array:
        share = ease((s - start) / length)
        x, y = np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)
        wide, deep = 1 + (neck - 1) * share, oval + (neck - oval) * share
        return np.stack([wide * x, deep * y, 0 * t + height * s], axis=1)

    shoulder = start + length * uneven(random, int(random.integers(3, 7)), [])
    return Body(at, np.concatenate([[0], shoulder, [1]]), (16, 40))


KINDS: dict[str, Callable[[Random], Body]] = {
    "wings": wing,
    "hulls": hull,
    "ducts": duct,
    "bottles": bottle,
}


@dataclass
class Sample:
    body: Body
    # For each section its values of t, and its points in that order.
    places: list[Array]
    tidy: list[Array]
    # The same points, as they are listed in the file.
    listed: list[Array]

    def write(self, path: Path) -> Path:
        rows = ("".join(f"{x:.10g} {y:.10g} {z:.10g}\n" for x, y, z in own) for own in self.listed)
        path.write_text("\n".join(rows))
        return path


def sample(kind: str, seed: int) -> Sample:
    random = np.random.default_rng([seed, list(KINDS).index(kind)])
    body = KINDS[kind](random)
    found = Sample(body, [], [], [])
    for s in body.stations:
        places = uneven(random, int(random.integers(*body.counts)), body.corners)
        points = body.at(s, places).round(4) + 0.0
        found.places.append(places)
        found.tidy.append(points)
        if np.array_equal(points[0], points[-1]):
            points = np.roll(points[:-1], random.integers(len(points)), axis=0)
            points = np.vstack([points, points[:1]]) if random.random() < 0.5 else points
        found.listed.append(points[::-1] if random.random() < 0.3 else points)
    return found


def distance(body: Body, points: Array) -> float:
    """The greatest distance of the points from the body's skin, over the body's size. The straight
    line that closes an open section is part of the skin."""

    def closed(s: float) -> Array:
        ring = body.ring(s, 400)
        ring = np.vstack([ring, ring[:1]])
        way = np.concatenate([[0], np.linalg.norm(np.diff(ring, axis=0), axis=1).cumsum()])
        steps = np.linspace(0, way[-1], 700)
        return np.stack([np.interp(steps, way, column) for column in ring.T], axis=1)

    grid = np.array([closed(s) for s in np.linspace(0, 1, 500)])
    corner = grid[:-1, :-1].reshape(-1, 3)
    sides = np.stack([grid[1:, :-1], grid[:-1, 1:]], axis=-1).reshape(-1, 3, 2) - corner[..., None]
    # The nearest place on each of the nearest cells, taken as a parallelogram.
    near = cKDTree(corner + sides.sum(-1) / 2).query(points, 6)[1]
    offsets, sides = (points[:, None] - corner[near])[..., None], sides[near]
    gram = sides.swapaxes(-1, -2) @ sides + 1e-30 * np.eye(2)
    shares = np.linalg.solve(gram, sides.swapaxes(-1, -2) @ offsets).clip(0, 1)
    gaps = np.linalg.norm((offsets - sides @ shares)[..., 0], axis=-1)
    return float(gaps.min(axis=1).max()) / body.size()
