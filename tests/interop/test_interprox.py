"""Interproximation against Clarabel, a general conic solver, with SciPy's splines as the basis."""

import json
import os
import subprocess
from pathlib import Path

import clarabel
import numpy as np
import pytest
from numpy.typing import NDArray
from scipy import sparse
from scipy.interpolate import BSpline, CubicSpline

Array = NDArray[np.float64]


def quadrature(breaks: Array) -> tuple[Array, Array]:
    """Nodes, and square roots of weights, that integrate squared second derivatives exactly."""
    nodes, weights = np.polynomial.legendre.leggauss(2)
    half = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + half * (1 + nodes)).ravel(), np.sqrt(half * weights).ravel()


def optimum(parameters: Array, centres: Array, reach: Array, closed: bool) -> float:
    """The least energy. `reach` has a column for each axis of a box, or one for a ball."""
    count = len(centres)
    breaks = np.append(parameters, 1.0) if closed else parameters
    units = np.eye(count)[np.arange(len(breaks)) % count]
    cardinals = CubicSpline(breaks, units, bc_type="periodic" if closed else "natural")
    nodes, roots = quadrature(breaks)
    bending = np.kron(roots[:, None] * cardinals(nodes, 2), np.eye(3))
    # The unknowns are the offsets from the centres, as shares of the reach.
    at_centres = bending @ centres.ravel()
    moves = bending * np.broadcast_to(reach, centres.shape).ravel()
    if reach.shape[1] == 1:
        rows = sparse.kron(sparse.eye(count), np.eye(4, 3, -1))
        right = np.tile([1.0, 0.0, 0.0, 0.0], count)
        cones = [clarabel.SecondOrderConeT(4)] * count
    else:
        rows = sparse.kron(sparse.eye(3 * count), np.array([[1.0], [-1.0]]))
        right = np.ones(6 * count)
        cones = [clarabel.NonnegativeConeT(6 * count)]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = 1e-10
    size = at_centres @ at_centres
    cost, linear = sparse.triu(moves.T @ moves / size, format="csc"), moves.T @ at_centres / size
    found = clarabel.DefaultSolver(cost, linear, rows.tocsc(), right, cones, settings).solve()
    assert found.status in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved)
    return float(np.sum((at_centres + moves @ np.array(found.x)) ** 2))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("columns", ["dx,dy,dz", "radius"])
def test_energy_is_the_optimum(tmp_path: Path, columns: str, closed: bool, seed: int) -> None:
    random = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    centres = np.column_stack([3 * np.cos(angles), 2 * np.sin(angles), np.sin(3 * angles)])
    centres += random.uniform(-0.1, 0.1, centres.shape)
    reach = random.uniform(0.02, 0.2, (len(centres), len(columns.split(","))))
    reach[::9] = 0
    table, model = tmp_path / "points.csv", tmp_path / "model.json"
    header = f"x,y,z,{columns}"
    np.savetxt(table, np.hstack([centres, reach]), delimiter=",", header=header, comments="")
    command = [os.environ["LOFTSMAN"], "curve", str(table), "--method", "interprox"]
    subprocess.run([*command, "--closed" if closed else "--open", "-o", str(model)], check=True)

    curve = json.loads(model.read_text())["curves"][0]
    spline = BSpline(curve["knots"], curve["points"], curve["degree"])
    parameters = np.array(curve["parameters"])
    offsets = np.abs(spline(parameters) - centres)
    if columns == "radius":
        offsets = np.linalg.norm(offsets, axis=1, keepdims=True)
    assert np.all(offsets <= reach + 1e-12)
    nodes, roots = quadrature(np.unique(curve["knots"]))
    energy = np.sum((roots[:, None] * spline(nodes, 2)) ** 2)
    assert energy == pytest.approx(optimum(parameters, centres, reach, closed), rel=1e-6)
