"""The NURBS curve."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _foreign
from ._arrays import Array, flat, in_space, numbers, shaped, whole
from ._errors import Error
from ._options import MeshOptions
from ._shape import Shape

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

NOT_FOR_SCIPY = "SciPy has no rational splines; approximate it with `to_cubics` first"


class Closest(NamedTuple):
    """The points of a shape that are closest to some targets, in the shape of the targets."""

    point: Array
    parameter: Array
    """On a surface its last axis holds u and v."""
    distance: Array


class Curve(Shape):
    """A NURBS curve in space. Call it for its points and derivatives.

    Functions of the parameter take a number or an array of any shape. A parameter outside the
    domain is moved to the nearest end. The arrays that describe the curve are read-only.
    """

    __module__ = "loftsman"

    def __init__(
        self,
        control_points: ArrayLike,
        knots: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        *,
        degree: int | None = None,
    ) -> None:
        """A curve from control points of shape (n, 2) or (n, 3), not multiplied by their weights.

        The knots may be clamped, unclamped or periodic, and their number gives the degree. Without
        knots, they are clamped and even from 0 to 1, and the degree is 3 unless it is given.
        """
        points = in_space(control_points, "the control points")
        if points.ndim != 2:
            raise Error(f"a curve has a list of control points, not the shape {points.shape}")
        self._core = _core.Curve.from_knots(
            flat(_foreign.knots_for(len(points), knots, degree)),
            flat(points),
            None if weights is None else flat(weights, "the weights"),
        )

    @classmethod
    def _of(cls, core: _core.Curve) -> Self:
        curve = cls.__new__(cls)
        curve._core = core
        return curve

    @classmethod
    def from_spline(cls, spline: object) -> Self:
        """The same curve as one of SciPy, geomdl or Splipy, on the same parameters.

        Of SciPy it takes BSpline, CubicSpline and other PPolys, UnivariateSpline, and the tck of
        splrep and splprep. A function y(x) becomes its graph.
        """
        (knots,), points, weights = _foreign.require(spline, 1)
        return cls(points, knots, weights)

    from_scipy = from_spline

    def to_scipy(self) -> "BSpline[np.float64]":
        """The same curve as SciPy's BSpline, whose values have three coordinates."""
        from scipy.interpolate import BSpline

        if self.weights is not None:
            raise Error(NOT_FOR_SCIPY)
        return BSpline(self.knots.copy(), self.control_points.copy(), self.degree)

    @property
    def degree(self) -> int:
        """The degree of each piece."""
        return self._core.degree()

    @cached_property
    def knots(self) -> Array:
        """The knots, clamped and in full."""
        return self._core.knots()

    @cached_property
    def control_points(self) -> Array:
        """The control points, of shape (n, 3), not multiplied by their weights."""
        return self._core.control_points().reshape(-1, 3)

    @cached_property
    def weights(self) -> Array | None:
        """The weights, or None if the curve is not rational."""
        weights = self._core.weights()
        return weights if len(weights) else None

    @cached_property
    def parameters(self) -> Array:
        """Where each distinct input point is met; empty if the curve was not fitted."""
        return self._core.parameters()

    @property
    def domain(self) -> tuple[float, float]:
        """The first and the last parameter."""
        return float(self.knots[0]), float(self.knots[-1])

    @property
    def closed(self) -> bool:
        """Whether the curve is a loop."""
        return self._core.closed()

    def __call__(self, t: ArrayLike, order: int = 0) -> Array:
        """The points at `t`, or their derivatives of that order, with a last axis of 3."""
        at = numbers(t, "parameters")
        return self._core.derivatives(flat(at), whole(order, "order")).reshape(*at.shape, 3)

    def tangent(self, t: ArrayLike) -> Array:
        """The unit tangents at `t`; NaN where the curve stays at one point."""
        return self._core.tangents(flat(t)).reshape(*np.shape(t), 3)

    def curvature(self, t: ArrayLike) -> Array:
        """The curvature at `t`, which is one over the radius; NaN at a cusp."""
        return shaped(self._core.curvatures(flat(t)), np.shape(t))

    @cached_property
    def length(self) -> float:
        """The arc length."""
        return self.length_between(*self.domain)

    def length_between(self, start: float, end: float) -> float:
        """The arc length between two parameters; negative if `end` comes first."""
        return self._core.length(start, end)

    def parameter_at_length(self, length: ArrayLike) -> Array:
        """The parameters at which the curve has these arc lengths."""
        return shaped(self._core.parameters_at_lengths(flat(length)), np.shape(length))

    def even_parameters(self, count: int) -> Array:
        """The parameters of `count` points at equal steps of arc length, both ends included."""
        return self._core.even_parameters(whole(count, "count"))

    def even_points(self, count: int) -> Array:
        """The points at `even_parameters`."""
        return self(self.even_parameters(count))

    def closest_point(self, targets: ArrayLike) -> Closest:
        """The point of the whole curve that is closest to a target, or to each of an array."""
        points = in_space(targets, "the targets")
        found = self._core.closest(flat(points)).reshape(*points.shape[:-1], 5)
        return Closest(found[..., :3], found[..., 4][()], found[..., 3][()])

    def polyline(self, tolerance: float | None = None, **options: Unpack[MeshOptions]) -> Array:
        """Points whose chords are proven to be within `tolerance` of the curve."""
        return self._core.polyline(self._meshing(tolerance, options)).reshape(-1, 3)

    def split(self, t: float) -> tuple[Self, Self]:
        """The parts before and after `t`, which keep their parameters."""
        before, after = self._core.split(t)
        return self._of(before), self._of(after)

    def reversed(self) -> Self:
        """The same curve run backwards over the same domain."""
        return self._of(self._core.reversed())

    def with_knots(self, knots: ArrayLike) -> Self:
        """The same curve with these knots inserted."""
        return self._of(self._core.with_knots(flat(knots).tolist()))

    def to_cubics(self, tolerance: float) -> Self:
        """The curve as non-rational cubics, C² but for corners, proven within `tolerance`."""
        return self._of(self._core.to_cubics(tolerance))

    def _outcome(self) -> _core.Outcome:
        return self._core.alone()

    def _moved(self, matrix: list[list[float]]) -> Self:
        return self._of(_core.Curve.all(self._core.alone().transformed(matrix))[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return unpickle, (self.to_bytes("json"),)

    def __repr__(self) -> str:
        kind = ("closed " if self.closed else "") + ("" if self.weights is None else "rational ")
        count = len(self.control_points)
        return f"<loftsman.Curve: {kind}of degree {self.degree}, {count} control points>"


def unpickle(stored: bytes) -> Curve:
    return Curve._of(_core.Curve.all(_core.Outcome.from_json(stored))[0])
