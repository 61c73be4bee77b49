"""The designs that a study can reach, and the geometry of one of them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cached_property

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..geometry.arrays import Floats, Move
from ..geometry.frame import Frame
from ..geometry.hull import Hull
from ..geometry.hydrostatics import Hydrostatics, hydrostatics
from ..geometry.integrals import Wetted
from ..geometry.settings import suggestion
from ..geometry.shape_changes.frozen import around_left_out_parts
from ..geometry.shape_changes.shape_change import HullFamily, Sum, Variable, start_values
from ..geometry.shape_changes.twin_hulls import OnSingleHull, TwinHulls

_FIGURE_STEP = 1e-3


class DesignSpace:
    """A parent, the shape changes that move it and, if it is parametric, the family that builds it.

    `variables` lists the family's first. `bounds` overrides theirs by name, where * stands for any text.
    """

    def __init__(
        self,
        parent: Hull,
        change: Sum,
        family: HullFamily | None = None,
        bounds: Mapping[str, tuple[float, float]] | None = None,
    ) -> None:
        self.parent = parent
        self.change = Sum(change.changes, (*change.freedoms, *around_left_out_parts(parent)))
        self.family = family
        own = family.variables if family else ()
        self.family_size = len(own)
        self.variables = bounded((*own, *change.variables), bounds or {})
        self.start = start_values(self.variables)
        self.lower, self.upper = np.array([(v.lower, v.upper) for v in self.variables]).reshape(-1, 2).T
        if (self.lower == self.start).all() and (self.upper == self.start).all():
            raise InputError("The study leaves no variable free. Add a shape change, or widen the bounds.")

    @cached_property
    def parent_hydrostatics(self) -> Hydrostatics:
        return hydrostatics(self.parent)

    @property
    def one_hull(self) -> "DesignSpace":
        """The same designs of one hull of a catamaran, as a monohull with its breadths. A monohull gives itself."""
        return self._of_single_hull if self.parent.is_catamaran else self

    @cached_property
    def _of_single_hull(self) -> "DesignSpace":
        twin = TwinHulls.of(self.parent)
        space = DesignSpace(twin.single, Sum({"hull": OnSingleHull(twin, self.change, self.variables)}))
        space.parent_hydrostatics = self.parent_hydrostatics.one_hull
        return space

    @cached_property
    def _constant_jacobian(self) -> sparse.csr_array:
        return self.change.jacobian(self.start, self.parent.vertices)

    def vertex_jacobian(self, values: Floats) -> sparse.csr_array:
        """(3n, variables) derivatives of the moved vertices, for a space without a family."""
        return (
            self._constant_jacobian
            if self.change.is_linear
            else self.change.jacobian(values, self.parent.vertices)
        )

    def difference_steps(self, values: Floats, size: float) -> Iterator[tuple[int, Floats]]:
        """For each free variable, its index and a step of `size` times its range that stays in bounds."""
        for index in np.flatnonzero(self.upper > self.lower).tolist():
            step = np.zeros(len(values))
            step[index] = size * (self.upper[index] - self.lower[index])
            yield index, -step if values[index] + step[index] > self.upper[index] else step

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_constant_jacobian"}


def bounded(
    variables: tuple[Variable, ...], bounds: Mapping[str, tuple[float, float]]
) -> tuple[Variable, ...]:
    names = [variable.name for variable in variables]
    result = dict(zip(names, variables, strict=True))
    for pattern, (lower, upper) in bounds.items():
        matches = [name for name in names if name == pattern or fnmatchcase(name, pattern)]
        if not matches:
            raise InputError(f"[bounds] names no variable with '{pattern}'. {suggestion(pattern, names)}")
        result |= {name: replace(result[name], lower=lower, upper=upper) for name in matches}
    return tuple(result.values())


def in_frame(hull: Hull, frame: Frame) -> Hull:
    """The hull at the same place on its file's axes, counted in another frame."""
    vertices = frame.from_file(hull.frame.to_file_metres(hull.vertices) / frame.unit)
    return replace(hull, vertices=vertices, frame=frame)


class Design:
    """The geometry for one set of `values`. Each part is worked out when it is first needed."""

    def __init__(self, space: DesignSpace, values: Floats) -> None:
        self.space = space
        self.values = values
        self.family_values, self.change_values = np.split(values, [space.family_size])
        self.move: Move = space.change.move(self.change_values)

    @cached_property
    def unmoved(self) -> Hull:
        """The hull to which the shape changes apply."""
        family = self.space.family
        return family.build(self.family_values) if family else self.space.parent

    @cached_property
    def hull(self) -> Hull:
        if self.space.family or not self.space.change.is_linear:
            return self.unmoved.moved(self.move)
        shift = self.jacobian @ (self.values - self.space.start)
        return self.unmoved.moved(lambda vertices: vertices + shift.reshape(-1, 3))

    @cached_property
    def beside_parent(self) -> Hull:
        """In the parent's frame, which a family's designs need not share."""
        return in_frame(self.hull, self.space.parent.frame) if self.space.family else self.hull

    @cached_property
    def wetted(self) -> Wetted:
        return Wetted.of(self.hull)

    @property
    def one_hull(self) -> "Design":
        """The same design in the space of `DesignSpace.one_hull`."""
        return self._of_single_hull if self.space.parent.is_catamaran else self

    @cached_property
    def _of_single_hull(self) -> "Design":
        return Design(self.space.one_hull, self.values)

    @cached_property
    def jacobian(self) -> sparse.csr_array:
        return self.space.vertex_jacobian(self.values)

    @cached_property
    def change_figures(self) -> Mapping[str, float]:
        return self.space.change.figures(self.change_values)

    @cached_property
    def figure_derivatives(self) -> dict[str, Floats]:
        """Of `change_figures` for the variables, by differences, for a space without a family."""
        space, here = self.space, self.change_figures
        derivatives: dict[str, Floats] = {name: np.zeros(len(self.values)) for name in here}
        reporting = tuple({name.rpartition(".")[0] + "." for name in here})
        for index, step in space.difference_steps(self.values, _FIGURE_STEP):
            if space.variables[index].name.startswith(reporting):
                there = space.change.figures(self.values + step)
                for name, derivative in derivatives.items():
                    derivative[index] = (there[name] - here[name]) / step[index]
        return derivatives

    def figures(self) -> dict[str, float]:
        family = self.space.family
        own = family.figures(self.family_values) if family else {}
        return {**own, **self.change_figures}
