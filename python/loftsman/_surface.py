"""The NURBS surface."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _foreign
from ._arrays import Array, flat, in_space, numbers, pairs, shaped, whole
from ._curve import NOT_FOR_SCIPY, Closest, Curve
from ._errors import Error, UsageError, warn
from ._shape import Shape

if TYPE_CHECKING:
    from scipy.interpolate import NdBSpline

Direction = Literal["u", "v"]


class Surface(Shape):
    """A NURBS surface. Call it for its points and derivatives.

    u runs from row to row, or from section to section, and v along a row; pairs are in that order.
    Functions of u and v broadcast them against each other. A parameter outside the domain is moved
    to the nearest end. The arrays that describe the surface are read-only. One that is closed all
    round, such as a sphere, is written as a solid.
    """

    __module__ = "loftsman"

    def __init__(
        self,
        control_points: ArrayLike,
        knots: Sequence[ArrayLike] | None = None,
        weights: ArrayLike | None = None,
        *,
        degree: int | tuple[int, int] | None = None,
    ) -> None:
        """A surface from control points of shape (rows, columns, 3), and knots for u and for v.

        The weights have the shape (rows, columns). Knots and degrees are as for a `Curve`.
        """
        points = in_space(control_points, "the control points")
        if points.ndim != 3:
            raise Error(f"a surface has rows of control points, not the shape {points.shape}")
        size = points.shape[0], points.shape[1]
        if knots is not None and len(knots) != 2:
            raise UsageError("`knots` takes two lists: those of u, and those of v")
        if weights is not None and np.ndim(weights) > 1 and np.shape(weights) != size:
            raise Error(f"the weights have the shape {np.shape(weights)}, and the points {size}")
        degrees = degree if isinstance(degree, Sequence) else (degree, degree)
        both = [
            flat(_foreign.knots_for(size[k], None if knots is None else knots[k], degrees[k]))
            for k in range(2)
        ]
        given = None if weights is None else flat(weights, "the weights")
        self._core = _core.Surface.from_knots(both, size, flat(points), given)

    @classmethod
    def _of(cls, core: _core.Surface) -> Self:
        surface = cls.__new__(cls)
        surface._core = core
        return surface

    @classmethod
    def from_spline(cls, spline: object) -> Self:
        """The same surface as one of SciPy, geomdl or Splipy, on the same parameters.

        Of SciPy it takes NdBSpline, RectBivariateSpline and its kin, and the tck of bisplrep. A
        function z(x, y) becomes its graph.
        """
        knots, points, weights = _foreign.require(spline, 2)
        return cls(points, knots, weights)

    from_scipy = from_spline

    def to_scipy(self) -> "NdBSpline[np.float64]":
        """The same surface as SciPy's NdBSpline, whose values have three coordinates."""
        from scipy.interpolate import NdBSpline

        if self.weights is not None:
            raise Error(NOT_FOR_SCIPY)
        knots = tuple(own.copy() for own in self.knots)
        return NdBSpline(knots, self.control_points.copy(), self.degree)

    @property
    def degree(self) -> tuple[int, int]:
        """The degree in each direction."""
        return self._core.degree()

    @cached_property
    def knots(self) -> tuple[Array, Array]:
        """The knots of each direction, clamped and in full."""
        return self._core.knots()

    @cached_property
    def control_points(self) -> Array:
        """The control points, of shape (rows, columns, 3), not multiplied by their weights."""
        return self._core.control_points().reshape(*self._core.size(), 3)

    @cached_property
    def weights(self) -> Array | None:
        """The weights, of shape (rows, columns), or None if the surface is not rational."""
        weights = self._core.weights()
        return weights.reshape(self._core.size()) if len(weights) else None

    @cached_property
    def parameters(self) -> tuple[Array, Array]:
        """Where each distinct input row and column is met; empty if the surface was not fitted."""
        return self._core.parameters()

    @property
    def domain(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The first and the last parameter of each direction."""
        us, vs = self.knots
        return (float(us[0]), float(us[-1])), (float(vs[0]), float(vs[-1]))

    @property
    def closed(self) -> tuple[bool, bool]:
        """Whether each direction is a loop."""
        return self._core.closed()

    def __call__(self, u: ArrayLike, v: ArrayLike, orders: tuple[int, int] = (0, 0)) -> Array:
        """The points at u and v, or their derivatives of those orders, with a last axis of 3."""
        at, shape = pairs(u, v)
        in_u, in_v = (whole(order, "orders") for order in orders)
        return self._core.derivatives(at, (in_u, in_v)).reshape(*shape, 3)

    def grid(self, us: ArrayLike, vs: ArrayLike) -> Array:
        """The points at each u with each v, of shape (len(us), len(vs), 3); faster than a call."""
        us, vs = numbers(us, "parameters"), numbers(vs, "parameters")
        return self._core.grid(flat(us), flat(vs)).reshape(*us.shape, *vs.shape, 3)

    def normal(self, u: ArrayLike, v: ArrayLike) -> Array:
        """The unit normals along ∂u × ∂v; at a pole, their limit."""
        at, shape = pairs(u, v)
        return self._core.normals(at).reshape(*shape, 3)

    def principal_curvatures(self, u: ArrayLike, v: ArrayLike) -> Array:
        """The least and the greatest curvature, positive towards the normal; NaN at a pole."""
        at, shape = pairs(u, v)
        return self._core.curvatures(at).reshape(*shape, 2)

    def height(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The z over x and y; NaN where the surface does not reach, and any if it has several."""
        at, shape = pairs(x, y)
        return shaped(self._core.heights(at), shape)

    def closest_point(self, targets: ArrayLike) -> Closest:
        """The point of the whole surface that is closest to a target, or to each of an array."""
        points = in_space(targets, "the targets")
        found = self._core.closest(flat(points)).reshape(*points.shape[:-1], 6)
        return Closest(found[..., :3], found[..., 4:], found[..., 3][()])

    def curve_at(self, direction: Direction, t: float) -> Curve:
        """The curve on which "u" or "v" stays at `t`."""
        return Curve._of(self._core.curve_at(is_v(direction), t))

    def split(self, direction: Direction, t: float) -> tuple[Self, Self]:
        """The parts before and after `t` in "u" or "v", which keep their parameters."""
        before, after = self._core.split(is_v(direction), t)
        return self._of(before), self._of(after)

    def with_knots(self, direction: Direction, knots: ArrayLike) -> Self:
        """The same surface with these knots inserted in "u" or "v"."""
        return self._of(self._core.with_knots(is_v(direction), flat(knots).tolist()))

    def to_cubics(self, tolerance: float) -> Self:
        """The surface as non-rational bicubics, C² but for creases, proven within `tolerance`."""
        return self._of(self._core.to_cubics(tolerance))

    def _outcome(self) -> _core.Outcome:
        outcome = _core.run("convert", [_core.Input.model(self._core.alone())], [], False, None)
        warn(outcome.warnings())
        return outcome

    def _moved(self, matrix: list[list[float]]) -> Self:
        return self._of(_core.Surface.all(self._core.alone().transformed(matrix))[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return unpickle, (self._core.alone().contents("json", [])[0],)

    def __repr__(self) -> str:
        kind = "" if self.weights is None else "rational "
        degree, size = (" x ".join(map(str, pair)) for pair in (self.degree, self._core.size()))
        return f"<loftsman.Surface: {kind}of degree {degree}, {size} control points>"


def is_v(direction: Direction) -> bool:
    if direction not in ("u", "v"):
        raise UsageError(f'the direction is {direction!r}; give "u" or "v"')
    return direction == "v"


def unpickle(stored: bytes) -> Surface:
    return Surface._of(_core.Surface.all(_core.Outcome.from_json(stored))[0])
