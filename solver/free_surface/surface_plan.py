"""The topology of the free-surface grid, which stays the same while the hull moves or changes shape.

Lengths are on Lpp. Strips run along the flow: first those between a catamaran's hulls, then those behind the transom,
if there is one, then those outside the hull. Cells are numbered column by column, and the ghost cells ahead of the
transom's edge come last.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...geometry.arrays import Booleans, Floats, Integers
from ..dispersion import NEAR_CRITICAL, Dispersion
from .resolution import Resolution

GHOST_COLUMNS = 3  # the reach of the upwind operator
_KELVIN_SLOPE = 8**-0.5
# The domain's reach in wavelengths: ahead for the bow's disturbance to fade, behind for a wave cut's fitted tail.
_AHEAD, _BEHIND = 0.8, 2.3
# Of a cell's length. In narrower strips the flow off a bow crosses more than one per cell, and the iterations diverge.
_FIRST_STRIP = 0.9
_WIDEST_STRIP = 3.84  # cell lengths: at medium quality, seven strips span the waves at the edge of the wedge
_LEAST_INNER_STRIPS = 2
# In shallow water the flow round the hull is nearly plane, and is felt this many lengths away. Less the depth,
# since it fades faster from there on.
_PLANE_FLOW_REACH, _FAR_GROWTH = 2.0, 1.3


@dataclass(frozen=True, eq=False)
class SurfacePlan:
    """`stations` bound the columns, from 0 at the bow to 1 at the stern, which is station number `stern`.

    `offsets` bound the strips beside the hull. They follow the waterline less and less, over the distance `fade`.
    `inner_offsets` do the same on the inner side of a catamaran's hull, from where the centreplane is `gap` away.
    `wavelength` is that of the longest waves that the domain is made for. Above the critical speed it `is_calmed`.
    """

    stations: Floats
    stern: int
    offsets: Floats
    fade: float
    transom_strips: int
    wavelength: float
    inner_offsets: Floats = field(default_factory=lambda: np.zeros(1))
    gap: float = 0.0
    is_calmed: bool = False

    @property
    def inner_strips(self) -> int:
        return len(self.inner_offsets) - 1

    @property
    def transom(self) -> slice:
        """The strips behind it."""
        return slice(self.inner_strips, self.inner_strips + self.transom_strips)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.stations) - 1, self.transom.stop + len(self.offsets) - 1

    @cached_property
    def numbers(self) -> Integers:
        """Each (column, strip)'s cell number, or -1 where there is none."""
        wet = np.ones(self.shape, bool)
        wet[: self.stern, self.transom] = False
        numbers = np.full(self.shape, -1)
        numbers[wet] = np.arange(wet.sum())
        ghosts = numbers[self.stern - GHOST_COLUMNS : self.stern, self.transom]
        ghosts[:] = wet.sum() + np.arange(ghosts.size).reshape(ghosts.shape)
        return numbers

    @property
    def count(self) -> int:
        return self.shape[0] * self.shape[1] - self.stern * self.transom_strips

    @cached_property
    def cells(self) -> tuple[Integers, Integers]:
        """The column and the strip of each cell that is no ghost."""
        columns, strips = np.nonzero((self.numbers >= 0) & (self.numbers < self.count))
        return columns, strips

    @cached_property
    def behind_transom(self) -> tuple[Booleans, Integers]:
        """Whether each cell is, and then its strip among those of the transom."""
        own = self.cells[1] - self.inner_strips
        behind = (own >= 0) & (own < self.transom_strips)
        return behind, own * behind

    @property
    def beside_hull(self) -> list[Integers]:
        """For each side of the hull, the cells of the strip that follows its waterline."""
        outer = self.numbers[:, self.transom.stop]
        return [outer, self.numbers[:, self.inner_strips - 1]] if self.inner_strips else [outer]

    def for_transom(self, half_breadth: float) -> "SurfacePlan":
        """This plan, unless its strips behind the transom would be much too wide or too narrow."""
        fitting, sides = half_breadth / (1.2 * self.offsets[1]), len(self.beside_hull)
        strips = sides * max(1, round(fitting)) if half_breadth > 0 else 0
        suits = (
            strips > 0
            and self.transom_strips > 0
            and abs(fitting - self.transom_strips / sides) < 0.6 + 0.3 * fitting
        )
        return self if suits or strips == self.transom_strips else replace(self, transom_strips=strips)

    @cached_property
    def streamwise(self) -> Integers:
        """(cells, 5): the cell behind, each cell and three ahead. The first column repeats: no wave comes in."""
        columns, strips = self.cells
        reached = np.clip(columns[:, None] + np.arange(1, -GHOST_COLUMNS - 1, -1), 0, self.shape[0] - 1)
        return self.numbers[reached, strips[:, None]]

    @cached_property
    def sideways(self) -> tuple[tuple[Integers, Floats], tuple[Integers, Floats]]:
        """Cells and weights of one-sided differences across the strips: from inboard, and from outboard."""
        columns, strips = self.cells
        ahead_of_stern, is_outer = columns < self.stern, strips >= self.transom.stop
        is_parted = ahead_of_stern & (self.stations[columns] >= 0)
        skipped = ahead_of_stern * self.transom_strips
        inwards = np.where(is_parted & is_outer, strips - self.transom.stop, strips - skipped * is_outer)
        outwards = (
            np.where(is_parted & ~is_outer, self.inner_strips, self.shape[1] - skipped * ~is_outer)
            - 1
            - strips
        )
        by_room = np.array([[0.0, 0.0, 0.0], [1.0, -1.0, 0.0], [1.5, -2.0, 0.5]])

        def one_sided(direction: int, room: Integers) -> tuple[Integers, Floats]:
            reached = np.arange(self.count)[:, None] + direction * np.minimum(np.arange(3), room[:, None])
            return reached, -direction * by_room[np.minimum(room, 2)]

        return one_sided(-1, inwards), one_sided(1, outwards)

    @property
    def neighbours(self) -> tuple[Integers, Integers]:
        """The next cell inboard and the next outboard. Where there is none, the cell itself."""
        (inner, _), (outer, _) = self.sideways
        return inner[:, 1], outer[:, 1]


def middle_of(waterlines: Sequence[Floats]) -> Floats | float:
    """The y of the hull's own centreline. Autograd can follow."""
    return sum(line[0, 1] + line[-1, 1] for line in waterlines) / 4 if len(waterlines) > 1 else 0.0


def half_breadth_aft(waterlines: Sequence[Floats]) -> float:
    outer, *inner = (float(line[-1, 1]) for line in waterlines)
    return (outer - inner[0]) / 2 if inner else outer


def plan_surface(
    waves: Dispersion, resolution: Resolution, waterlines: Sequence[Floats], farthest_cut: float = 0.0
) -> SurfacePlan:
    """Size the domain and its cells by the wavelength, around the (k, 3) waterlines of the hull's sides."""
    outer, middle = waterlines[0], float(middle_of(waterlines))
    length, half_beam = outer[-1, 0] - outer[0, 0], outer[:, 1].max() - middle
    wavelength, slope, plane_reach = _pattern(waves)
    longest = 2 * np.pi / waves.deep / resolution.per_wavelength
    beside = int(np.ceil(max(length / longest, resolution.per_length)))
    step = length / beside
    growth = (1 + resolution.widening) / 2
    ahead = _spacing(step, growth, 3 * longest, np.clip(_AHEAD * wavelength, 0.3 * length, 2 * length))
    aft_reach = max(
        _BEHIND * wavelength, 0.6 * length, 1.5 * (farthest_cut + middle) / slope * (farthest_cut > 0)
    )
    ahead, behind = (
        _carried_on(each, plane_reach) for each in (ahead, _spacing(step, growth, longest, aft_reach))
    )
    stations = np.concatenate([-ahead[:0:-1] / length, np.arange(beside) / beside, 1 + behind / length])

    first, widest = _FIRST_STRIP * step, max(_WIDEST_STRIP * longest, 0.03)
    offsets = _spacing(first, resolution.widening, widest, max(slope * (length + aft_reach), farthest_cut))
    offsets = _carried_on(offsets, plane_reach)
    fade = max(0.25 * length, 2.5 * half_beam)
    plan = SurfacePlan(
        stations, len(ahead) - 1 + beside, offsets, fade, 0, wavelength, is_calmed=waves.depth_froude >= 1
    )
    if len(waterlines) > 1:
        gap = (middle + waterlines[1][:, 1].min()) / 2
        plan = replace(plan, inner_offsets=_inner_offsets(offsets, gap), gap=gap)
    return plan.for_transom(half_breadth_aft(waterlines))


def _pattern(waves: Dispersion) -> tuple[float, float, float]:
    """The length of the transverse waves, the slope of the wedge, and how far the flow is felt beyond that.

    Towards the critical speed all three grow without limit, so they stop at the edge of the steady range.
    """
    if np.isinf(waves.depth):
        return 2 * np.pi / waves.deep, _KELVIN_SLOPE, 0.0
    slower, faster = NEAR_CRITICAL
    below = Dispersion(waves.deep, max(waves.depth, 1 / (waves.deep * slower**2)))
    above = Dispersion(waves.deep, min(waves.depth, 1 / (waves.deep * faster**2)))
    wedge = below if waves.depth_froude < 1 else above
    reach = _PLANE_FLOW_REACH - 2 * waves.depth if waves.depth_froude < 1 else 0.0
    return 2 * np.pi / below.transverse, max(wedge.wedge_slope, _KELVIN_SLOPE), reach


def _inner_offsets(offsets: Floats, gap: float) -> Floats:
    """As the outer ones, up to the centreplane if they reach that far."""
    if offsets[-1] < gap:
        return offsets
    count = max(int(abs(offsets - gap).argmin()), _LEAST_INNER_STRIPS)
    return offsets[: count + 1] * (gap / offsets[count])


def _carried_on(distances: Floats, reach: float) -> Floats:
    """With ever longer steps, to `reach`."""
    if distances[-1] >= reach:
        return distances
    first = _FAR_GROWTH * (distances[-1] - distances[-2])
    return np.append(
        distances, distances[-1] + _spacing(first, _FAR_GROWTH, reach, reach - distances[-1])[1:]
    )


def _spacing(first: float, growth: float, longest: float, reach: float) -> Floats:
    """Distances from 0 to just past `reach`, in steps that grow from `first` to `longest`."""
    count = int(np.log(max(longest / first, 1)) / np.log(growth)) + 2
    growing = np.minimum(first * growth ** np.arange(count), longest)
    steps = np.concatenate([growing, np.full(int(reach / longest) + 1, longest)])
    distances = np.append(0, np.cumsum(steps))
    return distances[: np.searchsorted(distances, reach) + 1]
