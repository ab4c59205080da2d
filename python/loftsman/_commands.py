"""The functions that run a recipe."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _inputs
from ._errors import Error, warn
from ._inputs import File, Values
from ._model import Model
from ._options import (
    CurveOptions,
    FitOptions,
    LoadOptions,
    LoftOptions,
    SurfaceOptions,
    WriteOptions,
    spell,
)

# Measuring takes over twenty times as long as a plain cubic fit. Up to this many numbers of input,
# that is about a tenth of a second.
MEASURED_AT_ONCE = 600_000
# With any of these, the run is not a plain cubic fit that stays in memory.
NOT_PLAIN = {
    "extrude",
    "revolve",
    "tube",
    "cap",
    "base",
    "thicken",
    "max_degree",
    "output",
    "report",
}


def curve(
    points: ArrayLike | File, *, values: Values | None = None, **options: Unpack[CurveOptions]
) -> Model:
    """Fits a curve to points; with `extrude`, `revolve` or `tube`, sweeps it.

    `points` is an array of shape (n, 2) or (n, 3), or a file: a path, its bytes, an open file or a
    data frame. `values` gives an array's points their own "t", "corner", "tension", "weight" and
    so on.

    The other keywords are the options of `loftsman curve --help`, with underscores. The usual ones:

    - `method`: "cubic", "quadratic", "subspline", "quartic", "interprox", "trig" or "trig-blend".
    - `closed=True` makes a smooth loop; `corners=120` keeps turns of over 120 degrees sharp.
    - `params="x"` fits y(x); `within=0.05` is the distance that "interprox" may keep from a point.
    - `extrude=(0, 0, 10)`, `revolve="y"` or `("y", 90)`, and `tube=2` make a surface.
    - `cap=True`, `base=0` and `thicken=2` make a solid of that.
    - `scale`, `units` and `name`; `output` writes files at once.

    Two keywords are Python's own. `progress(stage, fraction)` is called as each stage starts.
    `measure=False` puts off measuring, and so the warnings of loops, cusps and folds, until the
    report, the warnings or the volume are asked for. By default only a plain cubic through an array
    of more than 200,000 points does that.

    Raises `Error` if the points cannot be fitted, and issues a `ShapeWarning` where the result may
    not be what was wanted. Other threads run meanwhile, and Ctrl-C stops it.
    """
    return make("curve", [_inputs.points(points, values, options)], options, points)


def surface(
    points: ArrayLike | File,
    *,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    values: Values | None = None,
    **options: Unpack[SurfaceOptions],
) -> Model:
    """Fits a surface to a grid; with `cap`, `base` or `thicken`, makes a solid.

    `points` is a file, or an array of one of these shapes:

    - (rows, columns, 3): a grid of points.
    - (rows, columns): heights, with x along a row. They are `spacing` apart, or at `x` and `y`.
      NaN and masked cells have no data, and `fill="smooth"` fills them.
    - (n, 3): points whose x and y fill a lattice, or that are listed row by row with `grid`.

    The keywords are as for `curve`; `closed_u` and `closed_v` close each direction.
    """
    return make("surface", [_inputs.grid(points, (x, y), values, options)], options, points)


def loft(sections: Iterable[Any] | File, **options: Unpack[LoftOptions]) -> Model:
    """Fits a surface through sections; with `cap=True`, makes a solid.

    Each section is an array of points or a file, and their counts may differ. The first and the
    last may be a single point. Or the sections are curves: this package's, or any that `load`
    takes. Sections without z need `stack`, the distance between them.

    The keywords are as for `curve`, and `loftsman loft --help` lists them. A loft's own:

    - `across`: "auto" keeps the shape of the sections, "smooth" is the plain spline, and "ruled"
      is straight. `crease_at` lists sections, counted from 1, along which there is a crease.
    - `match="given"` joins first point to first point; `mirror="y"` takes the sections as halves.
    """
    return make("loft", _inputs.sections(sections, options), options)


def load(source: object, **options: Unpack[LoadOptions]) -> Model:
    """Opens a model or a spline, and sweeps, closes or scales it as the keywords say.

    `source` is a JSON model (a path, its text or its bytes); a `Model`, `Curve` or `Surface`; a
    spline of SciPy, geomdl or Splipy; or a list of these, which become one model.

    The keywords are those of `curve` that do not concern the fit.
    """
    return make("convert", _inputs.stored(source), options)


def compare(
    points: ArrayLike | File, *, values: Values | None = None, **options: Unpack[FitOptions]
) -> list[dict[str, Any]]:
    """Fits a list or a grid of points by every scheme that applies, and gives the measures of each.

    With `output="schemes.html"` it also draws them side by side.
    """
    if isinstance(points, np.ndarray) and (points.ndim == 3 or points.shape[-1:] > (3,)):
        given = _inputs.grid(points, (None, None), values, options)
    else:
        given = _inputs.points(points, values, options)
    schemes: list[dict[str, Any]] = json.loads(run("compare", [given], options).report())["schemes"]
    return schemes


def run(
    command: str, inputs: list[_core.Input], options: Mapping[str, Any], measure: bool = True
) -> _core.Outcome:
    recipe = {name: value for name, value in options.items() if name not in ("measure", "progress")}
    if not recipe.get("output"):
        # It is then meant for a later `save`.
        recipe.pop("iges", None)
    try:
        outcome = _core.run(command, inputs, spell(recipe), measure, options.get("progress"))
    except Error as error:
        warn(error.warnings)
        raise
    warn(outcome.warnings())
    return outcome


def make(
    command: str, inputs: list[_core.Input], options: Mapping[str, Any], points: object = None
) -> Model:
    measure = options.get("measure")
    if measure is None:
        is_large = isinstance(points, np.ndarray) and points.size > MEASURED_AT_ONCE
        given = {
            name for name, value in options.items() if value is not None and value is not False
        }
        is_plain = options.get("method") in (None, "cubic") and not given & NOT_PLAIN
        measure = not (is_large and is_plain)
    outcome = run(command, inputs, options, bool(measure))
    writing = {name: options[name] for name in WriteOptions.__optional_keys__ if name in options}
    if measure:
        return Model(outcome, None, writing)
    if not isinstance(points, np.ndarray):
        return Model._unmeasured(outcome, writing)
    # The same input gives the same bits, so the fit can be made again to measure it on its points.
    unrepeated = ("measure", "progress", "output", "report", "iges")
    again = spell({name: value for name, value in options.items() if name not in unrepeated})
    return Model(outcome, lambda: _core.run(command, inputs, again, True, None), writing)
