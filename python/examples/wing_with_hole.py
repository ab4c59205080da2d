"""Lofts a wing, hands it to build123d, and cuts a hole for a spar.

pip install loftsman build123d
python wing_with_hole.py drilled.step
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from build123d import Cylinder, Pos, export_step, import_step
from numpy.typing import NDArray

import loftsman

SPAN, SPAR = 400.0, 3.0


def airfoil(chord: float, x: float, z: float) -> NDArray[np.float64]:
    """A NACA 0012 with a sharp trailing edge, from there round the nose and back."""
    angle = np.linspace(0, 2 * np.pi, 81)
    along = (1 + np.cos(angle)) / 2
    powers = along[:, None] ** np.array([0.5, 1, 2, 3, 4])
    half = 0.6 * powers @ np.array([0.2969, -0.126, -0.3516, 0.2843, -0.1036])
    across = half * np.sign(np.pi - angle)
    return np.column_stack([x + chord * along, chord * across, np.full_like(along, z)])


wing = loftsman.loft([airfoil(200, 0, 0), airfoil(120, 24, SPAN)], cap=True, name="wing")

with tempfile.TemporaryDirectory() as folder:
    wing.save(Path(folder) / "wing.step")
    body = import_step(Path(folder) / "wing.step")

drilled = body - Pos(60, 0, SPAN / 2) * Cylinder(SPAR, 2 * SPAN)
export_step(drilled, sys.argv[1] if len(sys.argv) > 1 else "drilled.step")

hole = np.pi * SPAR**2 * SPAN
print(f"loftsman's wing: {wing.volume:.0f} mm³; build123d's: {body.volume:.0f} mm³")
print(f"cut away: {body.volume - drilled.volume:.0f} mm³; the spar's hole: {hole:.0f} mm³")
assert drilled.is_valid and len(drilled.solids()) == 1
assert wing.volume is not None and abs(body.volume / wing.volume - 1) < 0.002
assert abs((body.volume - drilled.volume) / hole - 1) < 0.01
