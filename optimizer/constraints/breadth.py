"""No negative breadth and no fold. Every study has these limits, whether it lists them or not."""

from typing import Literal

import numpy as np
from pydantic import Field
from scipy import sparse

from ...geometry.shape_changes.spacing import LEAST_GAP
from ..space import Design, DesignSpace
from .constraint import Constraint, ConstraintSettings, ConstraintValues, OfOneHull, Zones
from .probes import Stencil, surface_probes

# Vertices nearer to the centreplane than this fraction of the half beam lie on it, within a file's tolerance.
_ON_CENTREPLANE = 0.005
_LEAST_STATION_SPACING = 0.1


class Breadth(Constraint):
    name = "breadth"
    unit = "of the parent's"

    def __init__(self, space: DesignSpace, ratio: float) -> None:
        vertices = space.parent.vertices
        self._ratio = ratio
        self._clear = np.flatnonzero(vertices[:, 1] > _ON_CENTREPLANE * vertices[:, 1].max())
        self._zones = Zones(vertices[self._clear])

    def margins(self, design: Design) -> ConstraintValues:
        before = design.unmoved.vertices[self._clear, 1].clip(1e-9)
        ratios = 1 + (design.hull.vertices - design.unmoved.vertices)[self._clear, 1] / before
        least = self._zones.least(ratios)
        return ConstraintValues(
            ratios[least] - self._ratio,
            lambda: sparse.diags_array(1 / before[least]) @ design.jacobian[3 * self._clear[least] + 1],
        )


class Gap(Breadth):
    """A catamaran's hulls do not meet, and its bridge deck does not fold."""

    name = "gap between the hulls"


class StationOrder(Constraint):
    """Stations may crowd together but not pass each other, which would fold the surface."""

    name = "order of stations"
    unit = "of their spacing"

    def __init__(self, space: DesignSpace) -> None:
        probes = surface_probes(space)
        ahead = np.broadcast_to([1.0, 0.0, 0.0], probes.points.shape)
        step = probes.spacing[0] / 2
        self._stretch = Stencil(space.change, probes.points, step * ahead, ahead / step, (-0.5, 0.0, 0.5))
        self._zones = Zones(probes.points, upward=3)

    def margins(self, design: Design) -> ConstraintValues:
        stretch = self._stretch.rows(design.change_values)
        least = self._zones.least(stretch.values)
        return ConstraintValues(
            1 + stretch.values[least] - _LEAST_STATION_SPACING, lambda: stretch.jacobian()[least]
        )


class BreadthSettings(ConstraintSettings):
    """No point of the hull comes too near the centreplane, and no station passes another."""

    kind: Literal["breadth"] = "breadth"
    min_ratio: float = Field(0.1, gt=0, le=1)
    """The least half breadth of any point, as a fraction of the parent's there."""

    def build(self, space: DesignSpace) -> list[Constraint]:
        if not space.change.variables:
            return []
        own = (Breadth(space.one_hull, self.min_ratio), StationOrder(space.one_hull))
        return [*map(OfOneHull, own), *([Gap(space, LEAST_GAP)] if space.parent.is_catamaran else [])]
