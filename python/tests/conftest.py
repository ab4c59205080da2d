from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def samples():
    return Path(__file__).resolve().parents[2] / "samples"


@pytest.fixture
def helix():
    t = np.cumsum(0.2 + 0.3 * np.random.default_rng(1).random(40))
    return np.column_stack([np.cos(t), np.sin(t), 0.2 * t])


@pytest.fixture
def frustum():
    """Two squares, of sides 4 and 2 and 3 apart, which hold a volume of 28."""
    square = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]])
    return [np.column_stack([square * half, np.full(5, z)]) for half, z in [(2, 0), (1, 3)]]
