"""Arrays, files and shapes as the inputs of a run.

An array of plain points goes in as it is. Any other table goes in as text, so that it is read by
the same rules and options as a file.
"""

import io
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _foreign
from ._arrays import Array, flat, numbers
from ._curve import Curve
from ._errors import Error, UsageError
from ._model import Model
from ._options import Path
from ._surface import Surface

File: TypeAlias = Path | bytes | io.IOBase
Values: TypeAlias = Mapping[str, ArrayLike]


def file(given: Any) -> _core.Input | None:
    """A path, the contents of a file, an open file or a data frame, if `given` is one."""
    if isinstance(given, str | os.PathLike):
        return _core.Input.file(os.fsdecode(given))
    if isinstance(given, bytes | bytearray):
        return _core.Input.contents("the bytes", bytes(given))
    if hasattr(given, "read"):
        name, contents = str(getattr(given, "name", "the file")), given.read()
    elif hasattr(given, "to_csv") and hasattr(given, "columns"):
        name, contents = "the table", given.to_csv(index=False)
    else:
        return None
    return _core.Input.contents(name, contents.encode() if isinstance(contents, str) else contents)


def table(array: Array) -> _core.Input:
    text = io.BytesIO()
    np.savetxt(text, array, fmt="%.17g")
    return _core.Input.contents("the array", text.getvalue())


def is_read(options: Mapping[str, Any]) -> bool:
    """Whether the options say how to read a table."""
    return any(options.get(name) is not None for name in ["layout", "columns", "grid"])


def refuse_values(values: Values | None) -> None:
    if values:
        raise UsageError("`values` goes with an array of points; give a table its own columns")


def in_memory(array: Array, values: Values | None) -> _core.Input:
    """A list of points, or rows of them."""
    columns = []
    for name, own in (values or {}).items():
        column = numbers(own, f"the values of {name}")
        if column.ndim > 1 and column.shape != array.shape[:-1]:
            shapes = f"the shape {column.shape}, and the points {array.shape[:-1]}"
            raise Error(f"the values of {name} have {shapes}")
        columns.append((name, flat(column)))
    rows = len(array) if array.ndim == 3 else None
    return _core.Input.points(flat(array), array.shape[-1], rows, columns)


def points(given: Any, values: Values | None, options: Mapping[str, Any]) -> _core.Input:
    """The input of a curve, or one section of a loft."""
    if (opened := file(given)) is not None:
        refuse_values(values)
        return opened
    array = numbers(given, "the points")
    if array.ndim == 2 and is_read(options):
        refuse_values(values)
        return table(array)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        turned = array.ndim == 2 and len(array) in (2, 3)
        hint = "transpose it" if turned else "choose among more columns with `columns`"
        raise Error(f"the points have the shape {array.shape}; give (n, 2) or (n, 3), or {hint}")
    return in_memory(array, values)


def grid(
    given: Any,
    axes: tuple[ArrayLike | None, ArrayLike | None],
    values: Values | None,
    options: Mapping[str, Any],
) -> _core.Input:
    """The input of a surface."""
    has_axes, opened = any(axis is not None for axis in axes), file(given)
    if opened is not None and has_axes:
        raise UsageError("`x` and `y` go with an array of heights; leave them out")
    if opened is not None:
        refuse_values(values)
        return opened
    array = numbers(given, "the grid")
    if has_axes:
        array = over_axes(array, *axes)
    if array.ndim == 3 and options.get("fill") is not None and not values:
        return table(array.reshape(-1, array.shape[-1]))
    if array.ndim == 3:
        return in_memory(array, values)
    if array.ndim != 2:
        raise Error(f"the grid has the shape {array.shape}; give (rows, columns, 3), or heights")
    refuse_values(values)
    # Three columns and many rows are more likely points than a strip of heights.
    may_be_points = array.shape[1] <= 3 < len(array) and options.get("spacing") is None
    if is_read(options) or may_be_points:
        return table(array)
    return _core.Input.heights(flat(array), array.shape[1])


def over_axes(heights: Array, x: ArrayLike | None, y: ArrayLike | None) -> Array:
    """Heights as points, with x for each column and y for each row, or both for each height."""
    if x is None or y is None or heights.ndim != 2:
        raise UsageError("`x` and `y` go together, and with a matrix of heights")
    xs, ys = numbers(x, "`x`"), numbers(y, "`y`")
    if (ys.shape + xs.shape) == heights.shape and xs.ndim == 1:
        xs, ys = np.meshgrid(xs, ys)
    if not xs.shape == ys.shape == heights.shape:
        rows, columns = heights.shape
        raise Error(f"the heights have {rows} rows of {columns}; give {columns} x and {rows} y")
    return np.stack([xs, ys, heights], axis=-1)


def shape(given: Any) -> _core.Input | None:
    """A shape of this package or a spline of another, if `given` is one."""
    if (spline := _foreign.recognise(given)) is not None:
        given = (Curve if len(spline.knots) == 1 else Surface).from_spline(given)
    if isinstance(given, Curve | Surface):
        return _core.Input.model(given._core.alone())
    return _core.Input.model(given._outcome()) if isinstance(given, Model) else None


def sections(given: Any, options: Mapping[str, Any]) -> list[_core.Input]:
    """The inputs of a loft."""
    if (whole := file(given) or shape(given)) is not None:
        return [whole]
    if not isinstance(given, Iterable) or isinstance(given, np.ndarray) and given.ndim == 2:
        raise Error("give a list of sections, each an array of points, a curve or a file")
    inputs = []
    for number, section in enumerate(given, 1):
        try:
            inputs.append(file(section) or shape(section) or points(tip(section), None, options))
        except Error as error:
            raise type(error)(f"section {number}: {error}") from None
    return inputs


def tip(section: Any) -> Array:
    """The section as an array; one point, the tip of a loft, stands twice."""
    array = numbers(section, "the points")
    return np.tile(array, (2, 1)) if array.shape in [(2,), (3,), (1, 2), (1, 3)] else array


def stored(given: Any) -> list[_core.Input]:
    """The inputs of `load`."""
    if isinstance(given, str) and given.lstrip().startswith("{") and not os.path.exists(given):
        given = given.encode()
    if (one := file(given) or shape(given)) is not None:
        return [one]
    if not isinstance(given, Iterable) or isinstance(given, np.ndarray):
        raise Error(
            f"this {type(given).__name__} is no model or spline; for points, use `loftsman.curve`, "
            "`loftsman.surface` or `loftsman.loft`"
        )
    return [one for each in given for one in stored(each)]
