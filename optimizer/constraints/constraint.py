"""What every constraint offers, and its table in a study."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from ...geometry.arrays import Floats, Integers
from ...geometry.hull import Hull
from ...geometry.settings import Settings
from ...solver.condition import Condition
from ...solver.result import Result
from ..space import Design, DesignSpace

if TYPE_CHECKING:
    from ...solver.rankine.readings import Readings

TOLERANCE = 0.01
"""A margin counts as met down to this fraction of its constraint's `scale` below zero."""


@dataclass(frozen=True, eq=False)
class ConstraintValues:
    """(k,) values, as many for every design, and on demand their (k, variables) derivatives.

    The derivatives are asked for only where there is no parametric family, which is differenced instead.
    """

    values: Floats
    jacobian: Callable[[], sparse.csr_array]


class Constraint(ABC):
    """Margins are in `unit` and negative where broken. `scale` is a shortfall that a designer would
    notice.
    """

    name: str
    unit: str = ""
    scale: float = 1.0
    reserve: float = 0.0
    """A margin to keep in hand when the design is written, where no rounding may break the limit."""

    @abstractmethod
    def margins(self, design: Design) -> ConstraintValues: ...

    def written_margin(self, hull: Hull) -> float | None:
        """The least margin of a hull read back from its file, if that can be measured without the design."""
        return None

    def fairness_residuals(self, design: Design) -> ConstraintValues | None:
        """Residuals whose squares add to a single objective, to prefer the gentler of two equal designs."""
        return None


class OfOneHull(Constraint):
    """A constraint that was made for `DesignSpace.one_hull`, such as one on the breadths."""

    def __init__(self, constraint: Constraint) -> None:
        self._constraint = constraint
        self.name, self.unit = constraint.name, constraint.unit
        self.scale, self.reserve = constraint.scale, constraint.reserve

    def margins(self, design: Design) -> ConstraintValues:
        return self._constraint.margins(design.one_hull)

    def written_margin(self, hull: Hull) -> float | None:
        return self._constraint.written_margin(hull)


class FlowConstraint(ABC):
    """A limit that only a solved flow can tell. The attributes are those of a `Constraint`."""

    name: str
    unit: str = ""
    scale: float = 1.0
    condition: int
    """The number of the study's condition at which it holds."""
    has_adjoint = False

    @abstractmethod
    def margin(
        self, hulls: Sequence[Hull], results: Sequence[Result], parent: Callable[[int], Result]
    ) -> float:
        """For each condition of the study, the hull at that draft and its result. `parent` solves the parent's."""

    def traced_margin(self, result: Result) -> Callable[["Readings"], Floats] | None:
        """If it `has_adjoint`: the part of the margin that changes with the flow, or None where nothing does."""
        return None


class ConstraintSettings(Settings, ABC):
    """One `[[constraints]]` table."""

    kind: str

    @abstractmethod
    def build(self, space: DesignSpace) -> list[Constraint]: ...

    def build_for_flow(self, conditions: Mapping[str, Condition]) -> list[FlowConstraint]:
        return []


class Zones:
    """Points grouped by the cells of a grid over the hull's profile.

    Keeping the least value of each cell turns a limit on every vertex into a few hundred rows, and misses
    none.
    """

    def __init__(self, points: Floats, along: int = 40, upward: int = 8) -> None:
        profile = points[:, ::2] - points[:, ::2].min(axis=0, initial=np.inf)
        extent = profile.max(axis=0, initial=0.0) * (1 + 1e-9) + 1e-300
        cells = (profile / extent * (along, upward)).astype(int) @ (upward, 1)
        self._order = np.argsort(cells, kind="stable")
        _, self._firsts, self._sizes = np.unique(cells[self._order], return_index=True, return_counts=True)

    def least(self, values: Floats) -> Integers:
        """The index of the point with the least value in each cell."""
        ordered = values[self._order]
        lowest = np.flatnonzero(ordered <= np.repeat(np.minimum.reduceat(ordered, self._firsts), self._sizes))
        return self._order[lowest[np.searchsorted(lowest, self._firsts)]]
