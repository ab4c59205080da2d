"""Arguments as the arrays that the core takes."""

import operator
from typing import SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Error, UsageError

Array: TypeAlias = NDArray[np.float64]


def numbers(values: object, what: str) -> Array:
    """The values as real numbers, with NaN for those that are masked."""
    try:
        if np.asarray(values).dtype.kind == "c":
            raise TypeError("they are complex")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise Error(f"{what} must be real numbers, in rows of one length: {error}") from None


def flat(values: ArrayLike, what: str = "the values") -> Array:
    """The numbers row after row, without a copy if they lie so already."""
    return np.require(numbers(values, what), requirements=["C", "A"]).reshape(-1)


def in_space(points: ArrayLike, what: str) -> Array:
    """Points whose last axis has two or three coordinates, with three."""
    array = numbers(points, what)
    if array.shape[-1:] == (2,):
        return np.concatenate([array, np.zeros_like(array[..., :1])], axis=-1)
    if array.shape[-1:] != (3,):
        raise Error(f"{what} must have 2 or 3 coordinates each, but have the shape {array.shape}")
    return array


def pairs(first: ArrayLike, second: ArrayLike) -> tuple[Array, tuple[int, ...]]:
    """Two arrays, broadcast against each other, as a flat list of pairs; and their shape."""
    both = np.broadcast_arrays(numbers(first, "parameters"), numbers(second, "parameters"))
    return flat(np.stack(both, axis=-1)), both[0].shape


def shaped(values: Array, shape: tuple[int, ...]) -> Array:
    """The values in a shape; of no dimensions, a plain number."""
    return values.reshape(shape)[()]


def whole(value: SupportsIndex, name: str) -> int:
    """A count or an order."""
    number = operator.index(value)
    if not 0 <= number < 2**63:
        raise UsageError(f"`{name}` is {number}; give a whole number from 0")
    return number
