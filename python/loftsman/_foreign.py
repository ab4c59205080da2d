"""The splines of SciPy, geomdl and Splipy as knots, control points and weights.

They are known by their attributes, so that none of those packages is imported or needed.
"""

from math import comb
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Array, numbers
from ._errors import Error


class Spline(NamedTuple):
    """A knot vector for each direction, and control points with one more axis than that."""

    knots: list[Array]
    points: Array
    weights: Array | None = None


def recognise(given: Any) -> Spline | None:
    """The spline that `given` is, if it is one."""

    def has(*names: str) -> bool:
        return all(hasattr(given, name) for name in names)

    if has("t", "c", "k"):
        return from_tck(given.t, given.c, given.k)
    if has("tck", "degrees"):
        return from_tck(given.tck[:2], given.tck[2], given.degrees)
    if has("get_knots", "get_coeffs"):
        breaks, values = given.get_knots(), given.get_coeffs()
        degree = len(values) - len(breaks) + 1
        return from_tck(np.pad(breaks, degree, mode="edge"), values, degree)
    if has("x", "c", "extrapolate"):
        return from_pieces(given)
    if has("ctrlpts", "knotvector"):
        return from_geomdl(given)
    if has("controlpoints", "bases"):
        return from_splipy(given)
    is_tck = isinstance(given, tuple | list) and len(given) in (3, 5)
    if is_tck and isinstance(given[-1], Integral) and not isinstance(given[0], Real):
        if len(given) == 5:
            return from_tck(given[:2], given[2], given[3:])
        # FITPACK lists the coefficients of a parametric curve by coordinate.
        knots, values, degree = given
        return from_tck(knots, np.transpose(values) if isinstance(values, list) else values, degree)
    return None


def from_tck(knots: Any, values: Any, degrees: Any) -> Spline:
    """SciPy's form. A function of one or two variables becomes its graph."""
    if np.ndim(degrees) == 0:
        knots, degrees = [knots], [degrees]
    knots = [numbers(own, "the knots") for own in knots]
    size = [len(own) - degree - 1 for own, degree in zip(knots, degrees, strict=True)]
    points = numbers(values, "the coefficients")
    # FITPACK pads the coefficients of a curve, and lists those of a surface flat.
    points = points[: size[0]] if len(size) == 1 else points.reshape(*size, -1)
    if points.size == np.prod(size):
        means = [
            np.lib.stride_tricks.sliding_window_view(own[1:-1], max(degree, 1)).mean(axis=1)[:count]
            for own, degree, count in zip(knots, degrees, size, strict=True)
        ]
        points = np.stack([*np.meshgrid(*means, indexing="ij"), points.reshape(size)], axis=-1)
    return Spline(knots, points)


def from_pieces(given: Any) -> Spline:
    """Piecewise polynomials, such as CubicSpline's, with each knot at its true multiplicity.

    A control point is the blossom of any piece under it, at its knots. The widest piece is taken,
    since it is extrapolated least.
    """
    if hasattr(given, "from_derivatives"):
        raise Error("convert a BPoly with scipy.interpolate.PPoly.from_bernstein_basis first")
    breaks = numbers(given.x, "the breaks")
    if breaks.ndim != 1 or breaks[0] > breaks[-1]:
        raise Error("piecewise polynomials must have one variable, whose breaks rise")
    filled = np.diff(breaks) > 0
    terms = numbers(given.c, "the coefficients")[::-1, filled]
    terms, breaks = terms.reshape(*terms.shape[:2], -1), np.unique(breaks)
    degree, widths = len(terms) - 1, np.diff(breaks)
    knots = np.repeat(breaks, [degree + 1, *multiplicities(terms, widths), degree + 1])

    count = len(knots) - degree - 1
    windows = np.lib.stride_tricks.sliding_window_view
    spans = np.arange(count) + windows(np.diff(knots), degree + 1).argmax(axis=1)
    pieces = np.searchsorted(breaks, knots[spans])
    # The blossom of a power is the mean of the products of that many arguments.
    products = np.zeros((degree + 1, count))
    products[0] = 1
    for argument in range(1, degree + 1):
        products[1:] += products[:-1] * (knots[argument : argument + count] - breaks[pieces])
    means = products / [[comb(degree, power)] for power in range(degree + 1)]
    return from_tck(knots, np.einsum("pn,pnd->nd", means, terms[:, pieces]), degree)


def multiplicities(terms: Array, widths: Array) -> list[int]:
    """For each inner break, the degree less the number of continuous derivatives."""
    degree = len(terms) - 1
    # A jump counts if it moves the shape, over the narrower piece, by more than round-off.
    noise, reach = 1e-12 * np.abs(terms[0]).max(), np.minimum(widths[:-1], widths[1:])[:, None]
    noise = max(noise, 1e-12 * np.abs(terms[-1] * widths[:, None] ** degree).max())
    found = np.ones(len(widths) - 1, dtype=int)
    for order in reversed(range(degree)):
        left = sum(
            comb(power, order) * terms[power, :-1] * widths[:-1, None] ** (power - order)
            for power in range(order, degree + 1)
        )
        jumps = np.abs(left - terms[order, 1:]) * reach**order > noise
        found[jumps.any(axis=1)] = degree + 1 - order
    return [int(multiplicity) for multiplicity in found]


def from_geomdl(given: Any) -> Spline:
    knots = [given.knotvector] if given.pdimension == 1 else given.knotvector
    size = list(given.cpsize)
    weights = np.reshape(given.weights, size) if given.rational else None
    points = np.reshape(given.ctrlpts, [*size, -1])
    return Spline([numbers(own, "the knots") for own in knots], points, weights)


def from_splipy(given: Any) -> Spline:
    """Splipy multiplies points by their weights, and does not repeat those of a periodic seam."""
    points = numbers(given.controlpoints, "the control points")
    for axis, basis in enumerate(given.bases):
        points = points.take(range(len(basis.knots) - basis.order), axis=axis, mode="wrap")
    knots = [numbers(basis.knots, "the knots") for basis in given.bases]
    if given.rational:
        return Spline(knots, points[..., :-1] / points[..., -1:], points[..., -1])
    return Spline(knots, points)


def require(given: object, directions: int) -> Spline:
    """The spline that `given` is: a curve (1) or a surface (2)."""
    spline = recognise(given)
    if spline is None or len(spline.knots) != directions:
        kind = ["curve", "surface"][directions - 1]
        raise Error(f"this {type(given).__name__} is no spline {kind} of SciPy, geomdl or Splipy")
    return spline


def even_knots(count: int, degree: int) -> Array:
    """Clamped knots from 0 to 1 for `count` control points, in equal spans."""
    if not 0 < degree < count:
        raise Error(f"`degree` is {degree}; with {count} control points give 1 to {count - 1}")
    return np.pad(np.linspace(0, 1, count - degree + 1), degree, mode="edge")


def knots_for(count: int, knots: Any, degree: int | None) -> Array:
    """The given knots, checked against any degree; or else even ones, by default cubic."""
    if knots is None:
        return even_knots(count, min(3, count - 1) if degree is None else degree)
    array = numbers(knots, "the knots")
    if array.ndim != 1:
        raise Error("the knots of a direction must be a flat list")
    # Rhino and openNURBS leave out the two outermost knots, which act on nothing.
    if degree is not None and len(array) == count + degree - 1 > 0:
        array = np.pad(array, 1, mode="edge")
    if degree is not None and len(array) != count + degree + 1:
        needed = f"degree {degree} with {count} control points needs {count + degree + 1}"
        raise Error(f"there are {len(array)} knots, and {needed}")
    return array
