"""The data of the benchmarks, each set from a formula and a fixed seed."""

import numpy as np

from .ours import Array


def helix(count: int) -> Array:
    """Unevenly spaced points, about sixty to a turn."""
    t = 0.1 * np.cumsum(0.5 + np.random.default_rng(1).random(count))
    return np.column_stack([np.cos(t), np.sin(t), 0.01 * t])


def noisy_graph(count: int, periods: int) -> Array:
    """y(x) for a sine with noise of up to 0.05."""
    x = np.linspace(0, 1, count)
    noise = np.random.default_rng(2).uniform(-0.05, 0.05, count)
    return np.column_stack([x, np.sin(2 * np.pi * periods * x) + noise, 0 * x])


def waves(side: int, lean: float = 0) -> Array:
    """A height grid, or with `lean` a general one."""
    u, v = np.meshgrid(np.linspace(0, 1, side), np.linspace(0, 1, side), indexing="ij")
    z = 10 * np.sin(11 * u + 0.7) * np.cos(8 * v + 0.4)
    return np.stack([100 * u + lean * z, 100 * v + lean * u * v, z], axis=-1)


def blade(sections: int, points: int) -> Array:
    z, t = np.meshgrid(
        np.linspace(0, 1, sections),
        np.linspace(0, 2 * np.pi, points, endpoint=False),
        indexing="ij",
    )
    t = t + 40 * z
    flat = ((30 + 10 * z) * np.cos(t) + 1j * (4 * np.sin(t) + 5 * np.sin(t) ** 2)) * np.exp(1j * z)
    return np.stack([flat.real, flat.imag, 200 * z], axis=-1)


def centripetal(points: Array, axis: int = 0) -> Array:
    """Parameters from 0 to 1; for a grid, the mean of those of its lines along `axis`."""
    sides = np.diff(np.moveaxis(points, axis, 0), axis=0)
    sums = np.cumsum(np.einsum("...k,...k->...", sides, sides) ** 0.25, axis=0)
    return np.concatenate([[0], (sums / sums[-1]).reshape(len(sums), -1).mean(axis=1)])
