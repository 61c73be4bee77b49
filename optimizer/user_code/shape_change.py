"""A displacement of space that a user's function gives."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ...errors import NoSolutionError
from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.settings import Range, suggestion
from ...geometry.shape_changes.shape_change import ShapeChange, Variable, start_values
from ...geometry.shape_changes.twin_hulls import OneHullChangeSettings
from .function import FunctionError, UserFunction

_NO_SHIFT = 1e-7  # of Lpp


class UserShape(ShapeChange):
    def __init__(self, parent: Hull, settings: "UserShapeSettings") -> None:
        self._parent, self._function = parent, settings.function
        self.variables = tuple(
            Variable(name, *bounds, start=settings.start.get(name, 0.0))
            for name, bounds in settings.variables.items()
        )
        self._check()

    def displacement(self, values: Floats, points: Floats) -> Floats:
        named = {
            variable.name: value for variable, value in zip(self.variables, values.tolist(), strict=True)
        }
        try:
            shifts = self._function(self._parent, points.copy(), named)
        except NoSolutionError as error:
            raise self._fault(f"has no answer for {named}: {error} Narrow its bounds.") from error
        if not (
            isinstance(shifts, np.ndarray) and shifts.shape == points.shape and shifts.dtype.kind in "fiu"
        ):
            found = (
                f"an array of shape {shifts.shape}" if isinstance(shifts, np.ndarray) else f"{shifts!r:.60}"
            )
            raise self._fault(
                f"returned {found}. Return real shifts in an array of shape {points.shape}, as the points."
            )
        if not np.isfinite(shifts).all():
            x, y, z = points[np.isfinite(shifts).all(axis=1).argmin()]
            raise self._fault(
                f"gives no finite shift at ({x:.4g}, {y:.4g}, {z:.4g}) for {named}. "
                "It must be defined everywhere, also off the hull."
            )
        return shifts.astype(float)

    def _check(self) -> None:
        """The mistakes that would give a wrong hull without any error."""
        start, vertices = start_values(self.variables), self._parent.vertices
        limit = _NO_SHIFT * self._parent.lpp
        if np.abs(self.displacement(start, vertices)).max() > limit:
            raise self._fault(
                "moves the parent at the start values. Return the shifts, not the moved points, "
                "and give `start` if it is not 0."
            )
        bounds = np.array([(variable.lower, variable.upper) for variable in self.variables]).T
        alone = [np.where(unit, bound, start) for unit in np.eye(len(start)) for bound in bounds]
        for values in (*bounds, *alone):
            if np.abs(self.displacement(values, vertices * (1, 0, 1))[:, 1]).max() > limit:
                raise self._fault(
                    "moves points of the centreplane sideways, which would open the hull. "
                    "Let the shift in y fall to 0 with y, for example by multiplying it by y."
                )
        whole, part = (
            self.displacement(bounds[1], points) for points in (vertices, vertices[: len(vertices) // 3])
        )
        if np.abs(whole[: len(part)] - part).max(initial=0.0) > limit:
            raise self._fault(
                "shifts a point differently when other points come with it. "
                "Take lengths from the hull, not from the points."
            )

    def _fault(self, text: str) -> FunctionError:
        return FunctionError(f"The shape change '{self._function.name}' {text}")


class UserShapeSettings(OneHullChangeSettings):
    """A shape change that a Python function gives."""

    kind: Literal["python"] = "python"
    function: UserFunction
    variables: dict[str, Range] = Field(min_length=1)
    """The bounds, by name."""
    start: dict[str, float] = Field({})
    """The values that give the parent; 0 by default."""

    @model_validator(mode="after")
    def _starts_its_own_variables(self) -> Self:
        for name in self.start.keys() - self.variables.keys():
            raise ValueError(
                f"'start' names the unknown variable '{name}'. {suggestion(name, self.variables)}"
            )
        return self

    def lay_out(self, hull: Hull) -> UserShape:
        return UserShape(hull, self)
