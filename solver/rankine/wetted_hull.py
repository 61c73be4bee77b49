"""The hull's panels as one iteration of the solver uses them, and the forces on them. Lengths are on Lpp."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import autograd.numpy as np
from autograd.tracer import getval

from ...geometry.arrays import Floats, Integers
from ...geometry.panelling.panels import Panels, grid_faces
from ...geometry.parting import SIDES
from ..free_surface.surface_plan import half_breadth_aft
from ..free_surface.transom import TransomEdge
from ..kernels.sources import Sources, cross, dot, flatten
from ..viscous.cells import Cells
from .repanelling import Water

_SMALLEST_AREA = 1e-4  # of the mean: a smaller panel's normal is mostly rounding
_THINNEST = 2e-6  # nearer the centreplane, single precision cannot tell a panel from its image
_TRANSOM_FOOT = 0.02  # of its half breadth: anything narrower under it is a skeg
_LOWEST_WALL = 0.01  # so that none loses its area


@dataclass(frozen=True, eq=False)
class WettedHull:
    """`points` are the corners. The other arrays index them: the panels, each side's top row, and the transom.

    A catamaran's hull has an outer side and an inner one, whose points begin at `first_inner`.
    """

    points: Floats
    faces: Integers
    tops: tuple[Integers, ...]
    transom_columns: Integers | None
    first_inner: int

    @classmethod
    def of(cls, panels: Panels) -> "WettedHull":
        """Leaves out panels with no area, and those in the centreplane, which their own images would cancel."""
        points, sides = panels.points, panels.side_indices()
        faces = np.concatenate(
            [
                grid_faces(grid)[:, ::winding]
                for grids, winding in zip(sides, SIDES, strict=False)
                for grid in grids
            ]
        )
        flat, breadths = flatten(points[faces]), points[:, 1].copy()
        for grid, laid in zip(chain(*sides), panels.breadths, strict=False):
            breadths[grid] = laid
        thickness = breadths[faces].mean(axis=1) if panels.breadths else flat.centres[:, 1]
        sound = (flat.areas > _SMALLEST_AREA * flat.areas.mean()) & (thickness > _THINNEST)
        tops = tuple(np.concatenate([grid[:, -1] for grid in grids]) for grids in sides)
        return cls(points, faces[sound], tops, _transom_columns(sides, breadths), sides[0][-1].max() + 1)

    def at(self, points: Floats) -> "WettedHull":
        return replace(self, points=points)

    def levelled(self, heights: Floats | float) -> "WettedHull":
        """With the top row put exactly at the given heights."""
        is_top = np.zeros(self.points.shape, bool)
        is_top[self.top, 2] = True
        places = np.zeros(self.points.shape, int)
        places[self.top, 2] = np.arange(len(self.top))
        return self.at(np.where(is_top, (heights + np.zeros(len(self.top)))[places], self.points))

    def water_heights(self, water: Water) -> Floats:
        """At each corner of the top row."""
        return np.concatenate([level(line[:, 0]) for level, line in zip(water, self.waterlines, strict=True)])

    @cached_property
    def top(self) -> Integers:
        return np.concatenate(self.tops)

    @cached_property
    def sources(self) -> Sources:
        return flatten(self.points[self.faces])

    @cached_property
    def cells(self) -> Cells:
        return Cells.of(self.points, self.faces, self.sources, self.top, self.first_inner)

    @property
    def waterlines(self) -> tuple[Floats, ...]:
        """(k, 3) for each side, from bow to stern."""
        return tuple(self.points[top] for top in self.tops)

    @property
    def volume(self) -> Floats:
        """Of both sides under z = 0, for panels that end there. An upright transom or a deck adds nothing."""
        return self.static_loads(1.0)[1] / 2

    @property
    def half_transom(self) -> float:
        return (
            0.0
            if self.transom_columns is None
            else half_breadth_aft([getval(line) for line in self.waterlines])
        )

    @property
    def transom(self) -> TransomEdge | None:
        columns = self.transom_columns
        return None if columns is None else TransomEdge(self.points[columns[0]], self.points[columns[1]])

    def walls(self, height: float) -> tuple[Sources, Integers]:
        """Panels that carry the top row on above the water, and the numbers of the panels under them.

        A source sheet that ends at the waterline has a singular velocity there, right beside the first strip.
        The walls move that edge away. They mirror the hull in the surface, and fade out where it flares.
        """
        is_top = np.isin(self.faces, self.top)
        owners = np.flatnonzero(is_top[:, 1] & is_top[:, 2])
        corners = self.points[self.faces[owners]]
        fore, aft = corners[:, 1], corners[:, 2]
        rising = cross(aft - fore, self.sources.normals[owners])
        rising = rising / np.sqrt(dot(rising, rising) + 1e-30)[:, None]
        up = height * (rising[:, 2:] ** 4 + _LOWEST_WALL) * rising * np.array([-1.0, -1.0, 1.0])
        return flatten(np.stack([fore, fore + up, aft + up, aft], axis=1)), owners

    def dynamic_loads(self, velocities: Floats) -> Floats:
        """Drag, lift and bow-up moment about the origin, on both sides, over rho U^2 / 2."""
        flat = self.sources
        forces = -2 * ((1 - dot(velocities, velocities)) * flat.areas)[:, None] * flat.normals
        return _loads(forces, flat.centres)

    def static_loads(self, fn: float) -> Floats:
        """The same for the hydrostatic pressure, integrated exactly over each panel's two triangles."""
        corners = self.points[np.concatenate([self.faces[:, [0, 1, 2]], self.faces[:, [0, 2, 3]]])]
        areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
        middles = (corners + corners[:, [1, 2, 0]]) / 2
        forces = 4 / (3 * fn**2) * middles[..., 2:] * areas[:, None]
        return _loads(np.reshape(forces, (-1, 3)), np.reshape(middles, (-1, 3)))


def _loads(forces: Floats, places: Floats) -> Floats:
    moments = places[:, 2] * forces[:, 0] - places[:, 0] * forces[:, 2]
    return np.array([np.sum(forces[:, 0]), np.sum(forces[:, 2]), np.sum(moments)])


def _transom_columns(sides: list[list[Integers]], breadths: Floats) -> Integers | None:
    """The last two columns, in the order of rising y. Those of a catamaran's two sides meet at the keel."""
    parts: list[Integers] = []
    for grids, direction in zip(sides, SIDES, strict=False):
        last = breadths[grids[-1][-1]]
        if last[-1] > 0:
            # Under a shallow transom the last column is a stern post or a skeg, which the flow closes behind.
            foot = max(np.flatnonzero(last <= _TRANSOM_FOOT * last[-1]), default=0) + len(parts)
            parts.append(grids[-1][[-1, -2], foot:][:, ::direction])
    return np.concatenate(parts[::-1], axis=1) if parts else None
