"""The velocities that source panels and their images induce at points, without a stored matrix.

Summing the far field afresh is as fast as reading a matrix from memory, and needs none.
"""

from functools import cached_property

import numpy as np

from ...geometry.arrays import Floats, Integers
from . import far_field, near_field, near_gradient
from .images import PORT_SIDE, Images, in_pairs
from .panel_integral import CORE
from .point_sources import PointSources, point_sums, single
from .sources import Sources
from .threads import in_lanes

REACH = 3.5  # in diagonals: beyond it a point source is within about 1 % of the panel (Hess and Smith use 4)
NONE = np.zeros(0, int)


class Influence:
    """The last `len(owners)` panels have no strength of their own: each takes that of the panel that owns it.

    An image is summed as the original panels at mirrored points.
    """

    def __init__(
        self,
        sources: Sources,
        points: Floats,
        images: Images = PORT_SIDE,
        owners: Integers = NONE,
        reach: float = REACH,
    ) -> None:
        self._owners, self._unknowns = owners, len(sources.areas) - len(owners)
        self.sources = Sources(*(np.ascontiguousarray(part) for part in sources))
        self.points, self.count = points, len(points)
        copies, twins = in_pairs(images)
        self._signs, shifts = np.array([copy[:2] for copy in copies]).transpose(1, 0, 2)[:, :, None]
        self._factors = self._signs * np.array([copy.weight for copy in copies])[:, None, None]
        self._points = np.ascontiguousarray(((points - shifts) * self._signs).reshape(-1, 3))
        corners = self.sources.corners
        self._spread = np.einsum("nki,nki->n", corners, corners)
        self._reaches = reach * np.sqrt(self._spread)
        self._far_points = single(self._points.T)
        self._far_sources = single(
            np.vstack([self.sources.centres.T, self.sources.areas / (4 * np.pi), (CORE * self._reaches) ** 2])
        )
        self._far = (self._far_points, self._far_sources, np.float32(twins))
        self._pairs = near_field.neighbours(
            self._far_points, self._far_sources[:3], single(self._reaches), twins
        )
        values = near_field.corrections(self._points, tuple(self.sources), self._reaches, self._pairs)
        self._near = (self._pairs[0], self._pairs[2], values)

    @cached_property
    def _sums(self) -> PointSources:
        return point_sums(*self._far)

    def velocities(self, strengths: Floats) -> Floats:
        """(m, 3), for a source density on each panel."""
        strengths = self._with_tied(strengths)
        result = self._sums.velocities(strengths * self._far_sources[3])
        return self._folded(result + near_field.velocities(self._near, strengths, len(result)), self._factors)

    def transposed(self, weights: Floats) -> Floats:
        weights = self._unfolded(weights)
        far = self._sums.transposed(weights) * self._far_sources[3]
        own, tied = np.split(far + near_field.transposed(self._near, weights), [self._unknowns])
        return own + np.bincount(self._owners, tied, self._unknowns)

    def columns(
        self,
        rows: tuple[Floats, Floats, Integers, Floats],
        chosen: Integers | None = None,
        wanted: Integers | None = None,
        shared: bool = True,
    ) -> Floats:
        """Single-precision coefficients of the chosen panels in the wanted equations, or all. See `Equations`.

        Unless the work is `shared` among the cores, it runs in the thread that asks for it.
        """
        chosen = np.arange(self._unknowns) if chosen is None else chosen
        wanted = np.arange(self.count) if wanted is None else wanted
        owned, tied = np.nonzero(chosen[:, None] == self._owners)
        direct, rise, stencils, weights = rows
        copies = len(self._signs)
        if copies > 1:
            firsts = self.count * np.arange(copies)
            direct, rise = self._unfolded(direct), self._unfolded(rise)
            stencils, weights = (
                np.vstack([stencils + first for first in firsts]),
                np.tile(weights, (copies, 1)),
            )
            wanted = (firsts[:, None] + wanted).ravel()
        needed = np.append(wanted, np.setdiff1d(stencils[wanted], wanted))
        places = np.full(len(direct), -1)
        places[needed] = np.arange(len(needed))
        matrix = np.empty((len(wanted), len(chosen) + len(tied)), np.float32)
        arguments = (
            single(self._far_points[:, needed]),
            *self._far[1:],
            self._near,
            (
                single(direct[needed]),
                single(rise[needed]),
                places[stencils[wanted]],
                single(weights[wanted]),
            ),
            np.append(chosen, self._unknowns + tied),
            places,
            matrix,
        )
        in_lanes(lambda *lane: far_field.assemble(*lane, *arguments), 2 * matrix.size * shared)
        matrix[:, owned] += matrix[:, len(chosen) :]
        matrix = matrix[:, : len(chosen)]
        return np.sum(np.split(matrix, copies), axis=0) if copies > 1 else matrix

    def gradients(self, strengths: Floats, weights: Floats) -> tuple[Floats, Sources]:
        """Of the sum of `velocities(strengths)` times (m, 3) weights: for the points and for the sources."""
        strengths, weights = self._with_tied(strengths), self._unfolded(weights)
        far_points, far_centres = self._sums.gradients(strengths * self._far_sources[3], weights)
        far_areas = strengths * self._sums.transposed(weights) / (4 * np.pi)
        by_points, (centres, corners, normals, edge_normals, areas), by_reaches = near_gradient.gradients(
            self._points, tuple(self.sources), self._reaches, self._pairs, strengths, weights
        )
        corners = corners + (by_reaches * self._reaches / self._spread)[:, None, None] * self.sources.corners
        by_sources = Sources(centres + far_centres, corners, normals, edge_normals, areas + far_areas)
        return self._folded(by_points + far_points, self._signs), by_sources

    def _with_tied(self, strengths: Floats) -> Floats:
        return np.append(strengths, strengths[self._owners])

    def _folded(self, vectors: Floats, factors: Floats) -> Floats:
        return (vectors.reshape(len(factors), -1, 3) * factors).sum(axis=0)

    def _unfolded(self, vectors: Floats) -> Floats:
        return np.ascontiguousarray((vectors * self._factors).reshape(-1, 3))
