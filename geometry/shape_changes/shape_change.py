"""What a design may change: displacements of space, and families that build whole hulls.

A `ShapeChange` moves panel corners while the optimiser runs and B-spline poles at the end, so it must be
smooth and defined everywhere, also off the hull and above its deck. Jacobians have one row for each
coordinate of each point, in the order of `points.ravel()`, and one column for each variable.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import sparse

from ..arrays import Floats, Move
from ..hull import Hull
from ..settings import Settings

Freedom = Callable[[Floats], Floats]
"""Takes (n, 3) starboard points and returns (n,) weights, running smoothly from 0 where frozen to 1 where
free.
"""

_DIFFERENCE_STEP = 1e-5


@dataclass(frozen=True)
class Variable:
    """`start` is the value that leaves the parent as it is. It may lie outside the bounds.

    `position` is where the variable acts most, in the hull's frame, if it is a local one.
    """

    name: str
    lower: float
    upper: float
    start: float = 0.0
    unit: str = ""
    position: tuple[float, float, float] | None = None


def start_values(variables: Sequence[Variable]) -> Floats:
    return np.array([variable.start for variable in variables], dtype=float)


class ShapeChange(ABC):
    """A smooth displacement of space, in metres in the hull's frame, symmetric about the centreplane.

    A subclass sets `variables` and describes the starboard side; the port side is its mirror image. It must
    be picklable, since it travels to worker processes.
    """

    variables: tuple[Variable, ...]
    is_linear = False
    counts_for_fairness = True
    """False for a change that is meant to bend one end of the hull, and is smooth by construction."""
    moves_whole_ship = False
    """Whether appendages and a bridge deck go along with it."""

    @abstractmethod
    def displacement(self, values: Floats, points: Floats) -> Floats:
        """(n, 3) shifts of (n, 3) points with y >= 0. The shift in y is zero where y is."""

    def jacobian(self, values: Floats, points: Floats) -> sparse.csr_array:
        """(3n, variables) derivatives of `displacement`; by central differences unless a subclass knows
        better.
        """
        columns = []
        for unit, variable in zip(np.eye(len(values)), self.variables, strict=True):
            step = _DIFFERENCE_STEP * ((variable.upper - variable.lower) or 1.0)
            ahead, behind = (self.displacement(values + sign * step * unit, points) for sign in (1, -1))
            columns.append((ahead - behind).ravel() / (2 * step))
        return sparse.csr_array(np.array(columns).reshape(len(values), points.size).T)

    def figures(self, values: Floats) -> Mapping[str, float]:
        """What the report should say of this design besides its variables, such as a bulb's coefficients."""
        return {}

    def is_held_by(self, freedom: Freedom) -> bool:
        """Whether this frozen part holds the change back."""
        return True

    def pullback(self, values: Floats, points: Floats, gradient: Floats) -> Floats:
        """Turn the (n, 3) gradient for the moved starboard `points` into the gradient for the variables."""
        return self.jacobian(values, points).T @ gradient.ravel()

    def move(self, values: Floats) -> Move:
        """One design, for points on either side."""
        return partial(self._moved, np.array(values, dtype=float))

    def _moved(self, values: Floats, points: Floats) -> Floats:
        mirror = np.ones(points.shape)
        mirror[points[:, 1] < 0, 1] = -1.0
        return points + mirror * self.displacement(values, points * mirror)


class LinearChange(ShapeChange):
    """A change in which each variable scales a fixed field of displacement."""

    is_linear = True

    @abstractmethod
    def basis(self, points: Floats) -> sparse.csr_array:
        """(3n, variables) shifts of (n, 3) starboard points for a unit step of each variable."""

    def displacement(self, values: Floats, points: Floats) -> Floats:
        return (self.basis(points) @ (values - start_values(self.variables))).reshape(-1, 3)

    def jacobian(self, values: Floats, points: Floats) -> sparse.csr_array:
        return self.basis(points)


class NoChange(LinearChange):
    """What an optional change becomes on a hull that lacks its feature."""

    variables = ()

    def basis(self, points: Floats) -> sparse.csr_array:
        return sparse.csr_array((points.size, 0))


class Sum(ShapeChange):
    """Named changes added up, and faded out where frozen. Variables are called `change.variable`."""

    def __init__(self, changes: Mapping[str, ShapeChange], freedoms: Sequence[Freedom] = ()) -> None:
        self.changes = dict(changes)
        self.freedoms = tuple(freedoms)
        self.variables = tuple(
            replace(variable, name=f"{name}.{variable.name}")
            for name, change in self.changes.items()
            for variable in change.variables
        )
        self.is_linear = all(change.is_linear for change in self.changes.values())

    def displacement(self, values: Floats, points: Floats) -> Floats:
        shift = np.zeros(points.shape)
        for (change, own), weights in zip(self._values_by_change(values), self._weights(points), strict=True):
            shift += change.displacement(own, points) * weights[:, None]
        return shift

    def jacobian(self, values: Floats, points: Floats) -> sparse.csr_array:
        blocks = [
            sparse.diags_array(np.repeat(weights, 3)) @ change.jacobian(own, points)
            for (change, own), weights in zip(
                self._values_by_change(values), self._weights(points), strict=True
            )
        ]
        return sparse.csr_array(sparse.hstack([sparse.csr_array((points.size, 0)), *blocks], format="csr"))

    def figures(self, values: Floats) -> Mapping[str, float]:
        return {
            f"{name}.{label}": figure
            for name, (change, own) in zip(self.changes, self._values_by_change(values), strict=True)
            for label, figure in change.figures(own).items()
        }

    def _values_by_change(self, values: Floats) -> list[tuple[ShapeChange, Floats]]:
        ends = np.cumsum([len(change.variables) for change in self.changes.values()], dtype=int)
        return list(zip(self.changes.values(), np.split(values, ends)[:-1], strict=True))

    def _weights(self, points: Floats) -> list[Floats]:
        """For each change, how free the points are."""
        weights = np.array([freedom(points) for freedom in self.freedoms]).reshape(
            len(self.freedoms), len(points)
        )
        held = ([each.is_held_by(freedom) for freedom in self.freedoms] for each in self.changes.values())
        return [weights[np.array(rows, dtype=bool)].prod(axis=0) for rows in held]


class HullFamily(ABC):
    """A parametric hull: named, bounded variables like a `ShapeChange`, but each design is built anew.

    The start values give the parent. A study's shape changes are applied on top of each design. It is
    picklable.
    """

    variables: tuple[Variable, ...]

    @abstractmethod
    def build(self, values: Floats) -> Hull:
        """The design as triangles alone, quickly. Every design has the same triangles and only the vertices
        differ, smoothly with the values. Each has its own `lpp` and `frame`. Values that give no hull raise
        `InputError`.
        """

    @abstractmethod
    def exact(self, values: Floats) -> Hull:
        """The design with its B-spline surfaces in `cad`, to be written."""

    def checks(self, values: Floats) -> Mapping[str, float]:
        """Its own margins for the constraints `waterline` and `fullness`, by name. Negative fails."""
        return {}

    def figures(self, values: Floats) -> Mapping[str, float]:
        """What the report should say of this design besides its variables."""
        return {}


class ShapeSettings(Settings, ABC):
    """One `[[shape_changes]]` table. A subclass adds `kind: Literal["..."] = "..."` and its own keys."""

    kind: str
    name: str | None = None
    """Prefix of the variables' names; the kind by default."""

    @abstractmethod
    def build(self, hull: Hull) -> ShapeChange:
        """The change, laid out on the parent `hull`."""


class FamilySettings(Settings, ABC):
    """The `[parametric]` table of a study."""

    kind: str

    @abstractmethod
    def build(self, hull: Hull | None) -> HullFamily:
        """The family, fitted to `hull` if the study also names a hull file."""


class FrozenSettings(Settings, ABC):
    """One `[[frozen]]` table: a part of the hull that no shape change may move."""

    kind: str

    @abstractmethod
    def build(self, hull: Hull) -> Freedom:
        """Picklable weights, laid out on the parent `hull`."""
