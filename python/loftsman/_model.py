"""The result of a run."""

import json
from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

from . import _core
from ._curve import Curve
from ._errors import warn
from ._shape import Shape
from ._surface import Surface


class Model(Shape):
    """Curves, surfaces and solids, with the report of the run that made them.

    `curve`, `surface`, `loft` and `load` give one. Printing it shows the command's summary, and a
    notebook shows it in 3D.
    """

    __module__ = "loftsman"

    def __init__(
        self,
        outcome: _core.Outcome,
        measure: Callable[[], _core.Outcome] | None = None,
        writing: dict[str, Any] | None = None,
    ) -> None:
        """Not for users. `measure` gives the outcome again with its measures, if it has none."""
        self._made, self._measure, self._write_options = outcome, measure, writing or {}

    @classmethod
    def _unmeasured(cls, outcome: _core.Outcome, writing: dict[str, Any] | None = None) -> Self:
        def measure() -> _core.Outcome:
            return _core.run("convert", [_core.Input.model(outcome)], [], True, None)

        return cls(outcome, measure, writing)

    @cached_property
    def _measured(self) -> _core.Outcome:
        if self._measure is None:
            return self._made
        outcome, known = self._measure(), self._made.warnings()
        warn(warning for warning in outcome.warnings() if warning not in known)
        return outcome

    @cached_property
    def curves(self) -> list[Curve]:
        """The curves. One that was swept has become a surface."""
        return [Curve._of(core) for core in _core.Curve.all(self._made)]

    @cached_property
    def surfaces(self) -> list[Surface]:
        """The surfaces that the solids were made from, and then those that are in no solid."""
        return [Surface._of(core) for core in _core.Surface.all(self._made)]

    @cached_property
    def solids(self) -> list[Self]:
        """Each solid, as a model of its own."""
        return [self._unmeasured(solid, self._write_options) for solid in self._made.solids()]

    @property
    def name(self) -> str:
        """The part's name inside its files."""
        return self._made.name()

    @property
    def units(self) -> str:
        """The unit of all lengths."""
        return self._made.units()

    @property
    def volume(self) -> float | None:
        """The volume of the solids, from their true faces; None if there is no solid."""
        return self._measured.volume()

    @cached_property
    def report(self) -> dict[str, Any]:
        """What was read, made and measured, as the command's report has it."""
        report: dict[str, Any] = json.loads(self._measured.report())
        return report

    @property
    def warnings(self) -> list[str]:
        """Where the result may not be what was wanted. Each was also issued as a ShapeWarning."""
        noted = [note["text"] for note in self.report["notes"] if note["warning"]]
        return list(dict.fromkeys(self._made.warnings() + noted))

    def _outcome(self) -> _core.Outcome:
        return self._made

    def _defaults(self) -> dict[str, Any]:
        return self._write_options

    def _moved(self, matrix: list[list[float]]) -> Self:
        return self._unmeasured(self._made.transformed(matrix), self._write_options)

    def __reduce__(self) -> tuple[Any, ...]:
        return unpickle, (self.to_bytes("json"), self._write_options, self.report)

    def __str__(self) -> str:
        return self._measured.summary().rstrip()

    def __repr__(self) -> str:
        counts = zip(self._made.counts(), ["curve", "surface", "solid"], strict=True)
        held = ", ".join(f"{count} {kind}{'s' * (count > 1)}" for count, kind in counts if count)
        return f"<loftsman.Model {self.name!r}: {held}>"


def unpickle(stored: bytes, writing: dict[str, Any], report: dict[str, Any]) -> Model:
    model = Model._unmeasured(_core.Outcome.from_json(stored), writing)
    model.report = report
    return model
