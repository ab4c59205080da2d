"""Interproximation of one coordinate by general solvers, on its sparse form.

The unknowns are the offsets d of the values from the centres, and the inner moments m of the
natural cubic spline: minimise m'Rm subject to Rm = Q'(c + d) and |d| <= w. So that the solvers
meet numbers near 1, the parameter is scaled to a mean step of 1 and the offsets to the largest
half-width. Only the solver's own setup and solve are timed, not the building of the matrices.
"""

import time
from dataclasses import dataclass

import clarabel
import numpy as np
import piqp
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]


@dataclass(frozen=True)
class SparseForm:
    """Minimise x'(cost)x / 2 with (equations)x = right and |x[:len(reach)]| <= reach."""

    cost: sparse.csc_matrix
    equations: sparse.csc_matrix
    right: Array
    reach: Array
    energy_unit: float

    def energy(self, solution: Array) -> float:
        """The bending energy, for the parameter scaled to [0, 1]."""
        return float(solution @ (self.cost @ solution)) * self.energy_unit


def sparse_form(parameters: Array, centres: Array, half_widths: Array) -> SparseForm:
    """The problem for an open curve."""
    count = len(parameters)
    steps = np.diff(parameters) * (count - 1) / (parameters[-1] - parameters[0])
    before, after = steps[:-1], steps[1:]
    moments = sparse.diags([after[:-1] / 6, (before + after) / 3, after[:-1] / 6], [-1, 0, 1])
    turns = sparse.diags(
        [1 / before, -1 / before - 1 / after, 1 / after], [0, 1, 2], shape=(count - 2, count)
    )
    unit = float(half_widths.max())
    return SparseForm(
        cost=sparse.csc_matrix(sparse.block_diag([sparse.csc_matrix((count, count)), moments])),
        equations=sparse.hstack([-turns, moments], format="csc"),
        right=turns @ centres / unit,
        reach=half_widths / unit,
        energy_unit=unit**2 * float(count - 1) ** 3,
    )


def solve_piqp(parameters: Array, centres: Array, half_widths: Array) -> tuple[float, float]:
    """The seconds that PIQP takes, and the energy that it finds."""
    form = sparse_form(parameters, centres, half_widths)
    bound = np.concatenate([form.reach, np.full(len(form.right), np.inf)])
    solver = piqp.SparseSolver()
    start = time.perf_counter()
    solver.setup(form.cost, np.zeros(len(bound)), form.equations, form.right, x_l=-bound, x_u=bound)
    status = solver.solve()
    seconds = time.perf_counter() - start
    if status != piqp.PIQP_SOLVED:
        raise RuntimeError(f"PIQP stopped with {status} after {seconds:.1f} s")
    return seconds, form.energy(solver.result.x)


def solve_clarabel(parameters: Array, centres: Array, half_widths: Array) -> tuple[float, float]:
    """The seconds that Clarabel takes, and the energy that it finds."""
    form = sparse_form(parameters, centres, half_widths)
    count, unknowns = len(form.reach), form.cost.shape[0]
    offsets = sparse.eye(count, unknowns)
    rows = sparse.vstack([form.equations, offsets, -offsets], format="csc")
    right = np.concatenate([form.right, form.reach, form.reach])
    cones = [clarabel.ZeroConeT(len(form.right)), clarabel.NonnegativeConeT(2 * count)]
    cost = sparse.triu(form.cost, format="csc")
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    start = time.perf_counter()
    found = clarabel.DefaultSolver(cost, np.zeros(unknowns), rows, right, cones, settings).solve()
    seconds = time.perf_counter() - start
    if found.status != clarabel.SolverStatus.Solved:
        raise RuntimeError(f"Clarabel stopped with {found.status} after {seconds:.1f} s")
    return seconds, form.energy(np.array(found.x))
