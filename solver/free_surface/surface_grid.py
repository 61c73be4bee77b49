"""The free-surface grid fitted to a waterline, and its source panels. Lengths are on Lpp.

The panels are raised above the surface. Their collocation points lie on it, a little upstream.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import autograd.numpy as np

from ...geometry.arrays import Floats
from ..kernels.sources import Sources, flatten
from .interpolation import interpolate
from .surface_plan import SurfacePlan, middle_of
from .transom import Separation, SternFlow, TransomEdge

_UPSTREAM_SHIFT = 0.3  # of a cell's length: it keeps waves from running ahead, as in Raven's method
# Higher panels are more exact, until they are too far away to tell one cell from the next.
_LIFT, _LIFT_PER_WIDTH, _LIFT_PER_LENGTH = 1.5, 1.2, 1.3


@dataclass(frozen=True, eq=False)
class SurfaceGrid:
    """`x` is (columns,) and `y` (columns, strips): the collocation points. The edges bound the cells.

    `edges_y` is (columns + 1, strips, 2), since a catamaran's hull lies between two strips.
    """

    plan: SurfacePlan
    x: Floats
    y: Floats
    edges_x: Floats
    edges_y: Floats
    separation: Separation | None

    @cached_property
    def widths(self) -> Floats:
        """Of the strips, at each of `edges_x`."""
        return self.edges_y[..., 1] - self.edges_y[..., 0]

    def points(self, heights: Floats) -> Floats:
        columns, strips = self.plan.cells
        return np.stack([self.x[columns], self.y[columns, strips], heights], axis=1)

    def sources(self, heights: Floats) -> Sources:
        """Parallel to the surface at the given heights, and raised along its normal."""
        columns, strips = self.plan.cells
        corner_columns = columns[:, None] + np.array([0, 0, 1, 1])
        x = self.edges_x[corner_columns]
        y = self.edges_y[corner_columns, strips[:, None], np.array([0, 1, 1, 0])]
        length, width = x[:, 2] - x[:, 0], (y[:, 1] + y[:, 2] - y[:, 0] - y[:, 3]) / 2
        highest = np.minimum(_LIFT_PER_WIDTH * width, _LIFT_PER_LENGTH * length)
        points = self.points(heights)
        slope_x, slope_y = self._slopes(points)
        lift = np.minimum(_LIFT * np.sqrt(length * width), highest) / np.sqrt(1 + slope_x**2 + slope_y**2)
        tilt = slope_x[:, None] * (x - points[:, :1]) + slope_y[:, None] * (y - points[:, 1:2])
        sideways = np.maximum(-lift * slope_y, -np.minimum(y[:, 0], y[:, 3]))
        corners = [x - (lift * slope_x)[:, None], y + sideways[:, None], (heights + lift)[:, None] + tilt]
        return flatten(np.stack(corners, axis=-1))

    def _slopes(self, points: Floats) -> tuple[Floats, Floats]:
        plan = self.plan
        behind, own, ahead = plan.streamwise[:, :3].T
        inner, outer = plan.neighbours
        across = points[outer] - points[inner]
        along = points[behind] - points[np.where(ahead < plan.count, ahead, own)]
        slope_y = across[:, 2] / across[:, 1]
        return (along[:, 2] - slope_y * along[:, 1]) / along[:, 0], slope_y


def fit_grid(
    plan: SurfacePlan,
    waterlines: Sequence[Floats],
    edge: TransomEdge | None,
    fn: float,
    stern_flow: SternFlow | None,
) -> SurfaceGrid:
    """The `waterlines` of the sides are (k, 3), from the stem to the stern or the transom's corner."""
    bow, stern = (sum(line[end, 0] for line in waterlines) / len(waterlines) for end in (0, -1))
    stern = stern if edge is None else np.max(edge.outline[:, 0])
    edges_x = bow + (stern - bow) * plan.stations
    x = edges_x[:-1] + (0.5 - _UPSTREAM_SHIFT) * (edges_x[1:] - edges_x[:-1])
    shares, middle = np.linspace(0, 1, plan.transom_strips + 1), middle_of(waterlines)

    def across(at: Floats, within: float) -> Floats:
        """(len(at), strips): the y at a fraction of each strip's width."""
        offsets, outer = (
            _within(plan.offsets, within),
            _breadth(at, waterlines[0][:, 0], waterlines[0][:, 1] - middle),
        )
        beside = middle + offsets + outer / (1 + offsets / plan.fade)
        if not plan.inner_strips:
            return np.concatenate([outer * _within(shares, within), beside], axis=1)
        offsets = _within(plan.inner_offsets[::-1], within)
        inner = _breadth(at, waterlines[1][:, 0], middle - waterlines[1][:, 1])
        between = (middle - inner / (1 + offsets / plan.fade)) * (1 - offsets / plan.gap)
        return np.concatenate(
            [between, middle - inner + (inner + outer) * _within(shares, within), beside], axis=1
        )

    y, edges_y = across(x, 0.5), np.stack([across(edges_x, 0.0), across(edges_x, 1.0)], axis=2)
    separation = None if edge is None else edge.separation(y[plan.stern, plan.transom], fn, stern_flow)
    return SurfaceGrid(plan, x, y, edges_x, edges_y, separation)


def _breadth(at: Floats, x: Floats, y: Floats) -> Floats:
    """(n, 1). Round a blunt end the grid stands off the waterline, or its strips would run across the flow."""
    return np.maximum(interpolate(at, x, y), np.max(y - np.abs(at[:, None] - x), axis=1))[:, None]


def _within(edges: Floats, fraction: float) -> Floats:
    return (1 - fraction) * edges[:-1] + fraction * edges[1:]
