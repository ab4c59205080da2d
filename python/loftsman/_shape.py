"""What models, curves and surfaces have in common: their ways out, and their transforms."""

import html
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Array, in_space, numbers
from ._errors import Error, UsageError, warn
from ._options import MeshOptions, Path, Spelled, WriteOptions, spell

AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}


class Shape(ABC):
    """Something that can be written, meshed, shown and moved. It never changes."""

    @abstractmethod
    def _outcome(self) -> _core.Outcome:
        """The shape as a model that is ready to be written."""

    @abstractmethod
    def _moved(self, matrix: list[list[float]]) -> Self:
        """The shape under the affine map of 3 rows of 4."""

    def _defaults(self) -> dict[str, Any]:
        """The options for writing that the shape was made with."""
        return {}

    def _writing(self, options: Mapping[str, Any]) -> Spelled:
        return spell({**self._defaults(), **options}, WriteOptions.__optional_keys__)

    def save(self, *paths: Path, **options: Unpack[WriteOptions]) -> None:
        """Writes a file to each path, or none if one fails.

        The extension picks the format: .step, .igs, .stl, .obj, .3mf, .json, .svg or .html.
        `mesh_tolerance` is the greatest distance of a mesh from the shape, by default 2e-4 of its
        diagonal. `ascii` writes STL as text, `iges="faces"` writes a solid as trimmed surfaces,
        and `control_net` and `comb` add to a preview.
        """
        if not paths:
            raise UsageError("`save` needs a path")
        warn(self._outcome().save([os.fsdecode(path) for path in paths], self._writing(options)))

    def to_bytes(self, format: str, **options: Unpack[WriteOptions]) -> bytes:
        """The contents of a file of that extension, such as "step"; the options are `save`'s."""
        contents, warnings = self._outcome().contents(format.lstrip("."), self._writing(options))
        warn(warnings)
        return contents

    def to_json(self) -> str:
        """The stored model, which `loftsman.load` opens to the same bits."""
        return self.to_bytes("json").decode()

    def _meshing(self, tolerance: float | None, options: MeshOptions) -> Spelled:
        given = dict(options)
        if tolerance is not None:
            given["mesh_tolerance"] = tolerance
        return self._writing(given)

    def mesh(
        self, tolerance: float | None = None, **options: Unpack[MeshOptions]
    ) -> tuple[Array, NDArray[np.int64]]:
        """The vertices, of shape (n, 3), and the triangles, of shape (m, 3), that index them.

        The mesh is proven to be within `tolerance`, by default 2e-4 of the diagonal. That of a
        solid is watertight, and its triangles run anticlockwise when seen from outside.
        """
        outcome = self._outcome()
        vertices, corners = outcome.mesh(self._meshing(tolerance, options))
        if not len(corners):
            raise UsageError(
                "a curve has no triangles; use its `polyline`, or make a surface with `extrude`, "
                "`revolve` or `tube`"
            )
        return vertices.reshape(-1, 3), corners.reshape(-1, 3)

    def _repr_html_(self) -> str:
        """The 3D viewer, for a notebook. The frame keeps it apart from the page around it."""
        page = html.escape(self.to_bytes("html").decode())
        return (
            f'<iframe srcdoc="{page}" sandbox="allow-scripts" title="loftsman" '
            'style="width: 100%; height: 480px; border: 0"></iframe>'
        )

    def transformed(self, matrix: ArrayLike) -> Self:
        """The shape under an affine map, exactly: a matrix of 3 x 3, 3 x 4 or 4 x 4 for columns."""
        array = numbers(matrix, "the matrix")
        if array.shape == (4, 4) and array[3].tolist() == [0, 0, 0, 1]:
            array = array[:3]
        if array.shape == (3, 3):
            array = np.column_stack([array, np.zeros(3)])
        if array.shape != (3, 4):
            raise UsageError("give a matrix of 3 x 3, 3 x 4, or 4 x 4 with the last row 0, 0, 0, 1")
        return self._moved(array.tolist())

    def translated(self, offset: ArrayLike) -> Self:
        """The shape moved by a vector."""
        return self.transformed(np.column_stack([np.eye(3), vector(offset, "offset")]))

    def scaled(self, factors: ArrayLike) -> Self:
        """The shape scaled about the origin, by one factor or by one for each of the three axes."""
        array = numbers(factors, "the factors")
        if array.shape not in [(), (3,)]:
            raise UsageError("give one factor, or three")
        return self.transformed(np.diag(np.broadcast_to(array, 3)))

    def rotated(self, axis: str | ArrayLike, degrees: float, origin: ArrayLike = (0, 0, 0)) -> Self:
        """The shape turned by the right-hand rule about "x", "y", "z" or a direction."""
        turn = _core.rotation(vector(origin, "origin"), vector(axis, "axis"), degrees)
        return self._moved(turn)

    def mirrored(self, normal: str | ArrayLike, origin: ArrayLike = (0, 0, 0)) -> Self:
        """The shape reflected in the plane that is square to "x", "y", "z" or a direction."""
        return self._moved(_core.mirror(vector(origin, "origin"), vector(normal, "normal")))


def vector(value: str | ArrayLike, name: str) -> list[float]:
    array = in_space(AXES.get(value, value) if isinstance(value, str) else value, f"`{name}`")
    if array.shape != (3,):
        raise Error(f"`{name}` must be one point or vector")
    return [float(coordinate) for coordinate in array]
