"""Lofts of seeded bodies whose true shape is known, as OpenCASCADE reads them."""

import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[2] / "benches"))

from peers import bodies, lofts

# The farthest from the truth, over the diagonal of the largest section. A hull is allowed more
# because it may have one gap for most of its bow.
LIMITS = {"wings": 0.01, "hulls": 0.025, "ducts": 0.01, "bottles": 0.01}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", bodies.KINDS)
def test_a_loft_is_valid_near_the_truth_and_silent(tmp_path, kind, seed):
    score = lofts.ours(bodies.sample(kind, seed), tmp_path)
    assert score.valid
    assert not score.warned
    assert score.distance < LIMITS[kind]


def test_the_distance_sees_a_wrong_body():
    body = bodies.sample("bottles", 0).body
    ring = body.ring(0.2, 50)
    assert bodies.distance(body, ring) < 1e-4
    assert bodies.distance(body, ring * [1.1, 1, 1]) == pytest.approx(0.1 / body.size(), rel=0.01)
