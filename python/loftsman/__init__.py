"""Turns points into geometry that CAD systems import and printers print.

    import loftsman
    wing = loftsman.loft([root, tip], cap=True)
    wing.save("wing.step")

`curve`, `surface` and `loft` fit points, from arrays or from files. `load` opens a stored model, or
takes a spline of SciPy, geomdl or Splipy. Each gives a `Model`, and takes the options of the
`loftsman` command as keywords.
"""

from ._commands import compare, curve, load, loft, surface
from ._core import VERSION as __version__
from ._curve import Closest, Curve
from ._errors import Error, OutOfMemory, ShapeWarning, UsageError
from ._model import Model
from ._surface import Surface

__all__ = [
    "Closest",
    "Curve",
    "Error",
    "Model",
    "OutOfMemory",
    "ShapeWarning",
    "Surface",
    "UsageError",
    "__version__",
    "compare",
    "curve",
    "load",
    "loft",
    "surface",
]
