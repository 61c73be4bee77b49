"""Points spread over the parent, and differences of the displacement around them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ...geometry.arrays import Floats
from ...geometry.shape_changes.shape_change import Sum, start_values
from ..space import DesignSpace
from .constraint import ConstraintValues

_PROBES_PER_VARIABLE = 2
_LEAST_STATIONS = 40
_STATIONS_PER_ROW = 4


@dataclass(frozen=True, eq=False)
class Probes:
    """(k, 3) points and unit normals, about `spacing` metres apart along the hull and around it."""

    points: Floats
    normals: Floats
    spacing: tuple[float, float]


def surface_probes(space: DesignSpace) -> Probes:
    """One probe in each cell of a grid, which is fine enough that no variable can hide a wave between two."""
    hull = space.parent
    corners = hull.vertices[hull.triangles]
    centres = corners.mean(axis=1)
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    sizes = np.linalg.norm(areas, axis=1)
    stations = max(_LEAST_STATIONS, np.sqrt(_PROBES_PER_VARIABLE * _STATIONS_PER_ROW * len(space.variables)))
    girth = space.one_hull.parent.vertices[:, 1].max() - hull.vertices[:, 2].min()
    spacing = (hull.lpp / stations, girth * _STATIONS_PER_ROW / stations)
    in_cells = centres / (spacing[0], spacing[1], spacing[1])
    off_centre = np.linalg.norm(in_cells % 1 - 0.5, axis=1)
    order = np.argsort(off_centre, kind="stable")
    order = order[sizes[order] > 1e-3 * np.median(sizes)]
    chosen = order[np.unique(np.floor(in_cells[order]), axis=0, return_index=True)[1]]
    return Probes(centres[chosen], areas[chosen] / sizes[chosen, None], spacing)


class Stencil:
    """A three-point difference of the displacement at `points` -/+ `steps`, projected on `directions`."""

    def __init__(
        self,
        change: Sum,
        points: Floats,
        steps: Floats,
        directions: Floats,
        weights: tuple[float, ...],
    ) -> None:
        self._change, self._start = change, start_values(change.variables)
        spread = points + np.array([-1, 0, 1])[:, None, None] * steps
        mirror = np.ones(spread.shape)
        mirror[spread[..., 1] < 0, 1] = -1
        self._points = (spread * mirror).reshape(-1, 3)
        entries = (np.array(weights)[:, None, None] * directions * mirror).ravel()
        rows = np.tile(np.repeat(np.arange(len(points)), 3), 3)
        self._difference = sparse.csr_array((entries, (rows, np.arange(entries.size))))

    @cached_property
    def _constant_jacobian(self) -> sparse.csr_array:
        return self._jacobian(self._start)

    def _jacobian(self, values: Floats) -> sparse.csr_array:
        return sparse.csr_array(self._difference @ self._change.jacobian(values, self._points))

    def rows(self, values: Floats) -> ConstraintValues:
        if self._change.is_linear:
            return ConstraintValues(
                self._constant_jacobian @ (values - self._start), lambda: self._constant_jacobian
            )
        shifts = self._change.displacement(values, self._points)
        return ConstraintValues(self._difference @ shifts.ravel(), lambda: self._jacobian(values))
