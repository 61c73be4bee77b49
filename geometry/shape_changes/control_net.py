"""A B-spline control net over a region of the hull, which moves it in y and x (Choi, Kim and Chun, 4 and 5).

The net is a function of x and z laid over the hull's own surfaces, so it needs no particular arrangement of
patches. Where the region ends inside the hull, the three outermost rows of cubic coefficients are held at
zero: position, slope and curvature then join the fixed part.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field
from scipy import sparse
from scipy.interpolate import BSpline

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..parting import INNER, OUTER
from ..settings import Range
from .region import Region
from .shape_change import LinearChange, Variable
from .twin_hulls import OneHullChangeSettings

# The shift in y grows from nothing at the centreplane to its full value over about this fraction of the beam.
_KEEL_FADE = 0.2


@dataclass(frozen=True, eq=False)
class _Splines:
    """B-splines along one axis, of which only the `free` ones have a variable."""

    knots: Floats
    degree: int
    free: slice

    def __call__(self, positions: Floats) -> Floats:
        inside = np.clip(positions, self.knots[0], self.knots[-1])
        return BSpline.design_matrix(inside, self.knots, self.degree).toarray()[:, self.free]

    @property
    def centres(self) -> Floats:
        windows = np.lib.stride_tricks.sliding_window_view(self.knots[1:-1], max(self.degree, 1))
        return windows.mean(axis=1)[self.free] if self.degree else self.knots.mean(keepdims=True)


def _splines(
    low: float, high: float, count: int, joined: tuple[bool, bool], bend: float | None = None
) -> _Splines:
    """`count` free splines from `low` to `high`. If `bend` is given, only the last two spans lie beyond
    it.
    """
    degree = 3 if any(joined) else min(3, count - 1)
    fixed_rows = [3 * end for end in joined]
    spans = count + sum(fixed_rows) - degree
    breaks = np.linspace(low, high, spans + 1)
    if bend is not None and spans > 2:
        breaks = np.concatenate([np.linspace(low, bend, spans - 1), np.linspace(bend, high, 3)[1:]])
    return _Splines(np.pad(breaks, degree, mode="edge"), degree, slice(fixed_rows[0], fixed_rows[0] + count))


@dataclass(frozen=True, eq=False)
class _Net:
    axis: int
    along: _Splines
    upward: _Splines


class ControlNet(LinearChange):
    """Variables `y_C_R` and `x_C_R` are the shifts in metres of column C from the bow and row R from the
    keel.
    """

    def __init__(self, hull: Hull, settings: "ControlNetSettings") -> None:
        beam = 2 * hull.vertices[hull.vertices[:, 2] <= 0, 1].max()
        self._fade = _KEEL_FADE * beam
        self._nets: list[_Net] = []
        variables: list[Variable] = []
        x_layout = settings.x_region or settings.region, settings.x_columns, settings.x_rows or settings.rows
        for axis, layout, bounds in (
            (1, (settings.region, settings.columns, settings.rows), np.array(settings.move_y) * beam),
            (0, x_layout, np.array(settings.move_x) * hull.lpp),
        ):
            if bounds.any():
                self._nets.append(_Net(axis, *_lay_out(hull, *layout)))
                variables += _variables(hull, self._nets[-1], *bounds)
        self.variables = tuple(variables)

    def basis(self, points: Floats) -> sparse.csr_array:
        blocks = [sparse.coo_array((points.size, 0))]
        for net in self._nets:
            along = net.along(points[:, 0])
            if net.axis == 1:
                along = along * np.tanh(points[:, 1:2] / self._fade)
            weights = (along[:, :, None] * net.upward(points[:, 2])[:, None, :]).reshape(len(points), -1)
            rows, columns = np.nonzero(weights)
            shape = (points.size, weights.shape[1])
            blocks.append(sparse.coo_array((weights[rows, columns], (3 * rows + net.axis, columns)), shape))
        return sparse.csr_array(sparse.hstack(blocks))

    def displacement(self, values: Floats, points: Floats) -> Floats:
        shift, first = np.zeros(points.shape), 0
        for net in self._nets:
            along, upward = net.along(points[:, 0]), net.upward(points[:, 2])
            last = first + along.shape[1] * upward.shape[1]
            shift[:, net.axis] = (along @ values[first:last].reshape(along.shape[1], -1) * upward).sum(axis=1)
            first = last
        shift[:, 1] *= np.tanh(points[:, 1] / self._fade)
        return shift


def _lay_out(hull: Hull, region: Region, columns: int, rows: int) -> tuple[_Splines, _Splines]:
    (fore, _, low), (aft, _, high) = region.limits(hull)
    (stem, _, keel), (stern, _, deck) = hull.vertices.min(axis=0), hull.vertices.max(axis=0)
    if fore >= min(aft, stern) or aft <= stem or low >= min(high, deck) or high <= keel:
        raise InputError("The control net's region holds no part of the hull. Correct 'region' in the study.")
    # A region that reaches a perpendicular or the keel takes in what lies beyond, such as a bulb.
    joined_fore, joined_aft, joined_low = fore > 0, aft < hull.lpp, low > keel
    along = _splines(
        fore if joined_fore else stem, aft if joined_aft else stern, columns, (joined_fore, joined_aft)
    )
    # The flow says nothing of the topsides, so with no upper limit the change dies away gently above the water.
    open_top = np.isinf(high)
    top, bend = (max(deck, -keel), 0.0 if low < 0 else None) if open_top else (high, None)
    return along, _splines(max(low, keel), top, rows, (joined_low, True), bend)


def _variables(hull: Hull, net: _Net, lower: float, upper: float) -> list[Variable]:
    variables = []
    extent = np.ptp(hull.vertices, axis=0)[::2]
    for column, x in enumerate(net.along.centres, start=1):
        for row, z in enumerate(net.upward.centres, start=1):
            nearest = np.argmin((((hull.vertices[:, ::2] - (x, z)) / extent) ** 2).sum(axis=1))
            position = (float(x), float(hull.vertices[nearest, 1]), float(z))
            name = f"{'xy'[net.axis]}_{column}_{row}"
            variables.append(Variable(name, float(lower), float(upper), unit="m", position=position))
    return variables


class ControlNetSettings(OneHullChangeSettings):
    """A B-spline control net that moves a region of the hull sideways and lengthwise."""

    kind: Literal["control_net"] = "control_net"
    region: Region = Region(along=(0.0, 0.8))
    """The part of the hull that moves. Only its extent in length and height counts."""
    columns: int = Field(5, ge=1, le=100)
    """Free control points along the region, for the shift in y."""
    rows: int = Field(4, ge=1, le=50)
    """Free control points from the keel upward."""
    move_y: Range = (-0.12, 0.12)
    """Bounds of each point's outward shift, in fractions of the beam."""
    x_columns: int = Field(2, ge=1, le=100)
    """Free control points along the region, for the shift in x."""
    x_rows: int | None = Field(None, ge=1, le=50)
    """Free control points from the keel upward, for the shift in x. By default as many as for y."""
    x_region: Region | None = None
    """The part of the hull that moves in x. By default the same as in y."""
    move_x: Range = (-0.01, 0.01)
    """Bounds of each point's shift aft, in fractions of Lpp. [0, 0] keeps the profile."""
    side: Literal["outer", "inner"] | None = None
    """On a catamaran, the one side of each hull that moves in y. By default both do."""

    @property
    def only_side(self) -> int | None:
        return {"outer": OUTER, "inner": INNER, None: None}[self.side]

    def lay_out(self, hull: Hull) -> ControlNet:
        return ControlNet(hull, self)
