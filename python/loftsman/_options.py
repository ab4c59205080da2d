"""The keywords of each function, and their values as the core takes them.

The keywords are the options of the command, with underscores. `loftsman COMMAND --help` and
docs/command.md say what each does. None leaves an option at its default.
"""

import difflib
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._errors import UsageError

Path: TypeAlias = str | os.PathLike[str]
Units: TypeAlias = Literal["mm", "cm", "m", "in", "ft"]
Method: TypeAlias = Literal[
    "cubic", "quadratic", "subspline", "quartic", "interprox", "trig", "trig-blend"
]
Spelled: TypeAlias = list[tuple[str, str]]


class MeshOptions(TypedDict, total=False):
    mesh_tolerance: float | None
    max_triangles: int | None


class PreviewOptions(MeshOptions, total=False):
    control_net: bool
    comb: bool


class WriteOptions(PreviewOptions, total=False):
    ascii: bool
    iges: Literal["solid", "faces"] | None


class RunOptions(PreviewOptions, total=False):
    units: Units | None
    scale: ArrayLike | None
    recenter: bool
    tolerance: float | None
    output: Path | Sequence[Path] | None
    report: Path | None
    progress: Callable[[str, float], object] | None


class FitOptions(RunOptions, total=False):
    layout: str | None
    columns: str | Sequence[int | str] | None
    grid: str | tuple[int, int] | None
    spacing: ArrayLike | None
    fill: float | Literal["smooth"] | None
    method: Method | None
    params: Literal["centripetal", "chord", "uniform", "x"] | None
    closed: bool
    open: bool
    closed_u: bool
    closed_v: bool
    ends: Literal["natural", "not-a-knot"] | None
    start_tangent: ArrayLike | None
    end_tangent: ArrayLike | None
    corners: float | Literal["auto"] | None
    merge: float | Literal["auto", "none"] | None
    knots: Literal["fair", "peak", "halfway"] | None
    end_knots: Literal["clamped", "extended"] | None
    order: int | None
    tension: float | Literal["auto"] | None
    rule: Literal["midpoint", "signs", "cardinal"] | None
    estimate: Literal["quadratic", "quartic"] | None
    within: ArrayLike | None
    region: Literal["box", "ball"] | None
    alpha: float | None
    beta: float | Literal["fair", "auto"] | None
    blend_order: int | None


class ModelOptions(RunOptions, WriteOptions, total=False):
    cap: bool
    base: float | None
    thicken: float | None
    max_degree: Literal[3] | None
    name: str | None
    measure: bool | None


class LoadOptions(ModelOptions, total=False):
    extrude: ArrayLike | None
    revolve: str | Sequence[float] | tuple[str | Sequence[float], float] | None
    tube: float | None


class CurveOptions(FitOptions, LoadOptions, total=False):
    pass


class SurfaceOptions(FitOptions, ModelOptions, total=False):
    pass


class LoftOptions(SurfaceOptions, total=False):
    stack: float | None
    across: Literal["auto", "smooth", "ruled"] | None
    crease_at: int | Sequence[int] | None
    match: Literal["auto", "given"] | None
    mirror: Literal["x", "y", "z", "none"] | None


TAKES_FILES = {name: takes_files for name, takes_files, _ in _core.options()}


def spell(options: Mapping[str, Any], known: Iterable[str] = TAKES_FILES) -> Spelled:
    """Each option with its value as the command line has it, which keeps every bit of a number."""
    spelled: Spelled = []
    for name, value in options.items():
        if name not in known:
            like = difflib.get_close_matches(name, sorted(known), 1)
            hint = f"did you mean `{like[0]}`?" if like else "leave it out"
            raise UsageError(f"there is no keyword `{name}` here; {hint}")
        if value is None or name == "crease_at" and np.size(value) == 0:
            continue
        if TAKES_FILES[name]:
            paths = [value] if isinstance(value, str | bytes | os.PathLike) else value
            spelled += [(name, os.fsdecode(path)) for path in paths]
        elif name == "revolve" and is_axis_and_angle(value):
            spelled.append((name, f"{text(value[0])}:{text(value[1])}"))
        else:
            spelled.append((name, text(value)))
    return spelled


def is_axis_and_angle(value: object) -> bool:
    return isinstance(value, tuple | list) and len(value) == 2 and not isinstance(value[0], Real)


def text(value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Real) and not isinstance(value, Integral):
        return repr(float(value))
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return ",".join(map(text, value))
    return str(value)
