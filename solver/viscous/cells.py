"""The hull's panels as finite volumes: which border on which, and smoothing over the skin."""

from dataclasses import dataclass

import autograd.numpy as np
import numpy
from autograd.extend import defvjp, primitive
from autograd.tracer import getval, isbox
from scipy.linalg import cho_solve_banded, cholesky_banded

from ...geometry.arrays import Booleans, Floats, Integers
from ..kernels.sources import Sources, dot

_SAME_POINT = 1e-9  # of the length: far above rounding, and far below any edge


@dataclass(frozen=True, eq=False)
class Cells:
    """Edge k of a cell runs from its corner k to the next. All arrays but `panels` are (n, 4).

    Across an edge lies edge `sides` of cell `neighbours`. An open edge has the cell itself there.
    The cells cover `hull_sides` sides of a hull: one of a monohull, and both of a catamaran's.
    """

    panels: Sources
    lengths: Floats
    neighbours: Integers
    sides: Integers
    on_waterline: Booleans
    hull_sides: int = 1

    @classmethod
    def of(
        cls,
        points: Floats,
        faces: Integers,
        panels: Sources,
        waterline: Integers,
        first_inner: int | None = None,
    ) -> "Cells":
        """Patches join where their corners coincide. `waterline` are the places of the top row among `points`.

        The points from `first_inner` on are of a catamaran's inner side, which keeps its layer to itself.
        """
        outer, inner = numpy.split(getval(points), [first_inner or len(points)])
        welded = numpy.append(_welded(outer), len(outer) + _welded(inner)) if len(inner) else _welded(outer)
        following = numpy.roll(faces, -1, axis=1)
        starts, ends = welded[faces], welded[following]
        edges, twins = (starts * len(points) + ends).ravel(), (ends * len(points) + starts).ravel()
        by_edge = numpy.argsort(edges)
        found = by_edge[numpy.searchsorted(edges[by_edge], twins).clip(max=len(edges) - 1)]
        found = numpy.where((edges[found] == twins) & (edges != twins), found, numpy.arange(len(edges)))
        neighbours, sides = numpy.divmod(found.reshape(-1, 4), 4)
        spans = points[following] - points[faces]
        on_waterline = numpy.isin(starts, welded[waterline]) & numpy.isin(ends, welded[waterline])
        return cls(
            panels,
            np.sqrt(dot(spans, spans) + 1e-30),
            neighbours,
            sides,
            on_waterline,
            2 if len(inner) else 1,
        )

    @property
    def is_open(self) -> Booleans:
        return self.neighbours == numpy.arange(len(self.neighbours))[:, None]


def _welded(points: Floats) -> Integers:
    """A number for each point, which points at one place share."""
    keys = numpy.round(points / _SAME_POINT).astype(numpy.int64)
    order = numpy.lexsort(keys.T)
    numbers = numpy.empty(len(points), int)
    numbers[order] = numpy.cumsum(numpy.append(0, numpy.diff(keys[order], axis=0).any(axis=1)))
    return numbers


class Smoother:
    """Solves u - div(length^2 grad u) = values, which keeps their integral over the skin. Autograd can follow."""

    def __init__(self, cells: Cells, lengths: Floats) -> None:
        self._areas, self._neighbours = cells.panels.areas, cells.neighbours
        apart = cells.panels.centres[:, None] - cells.panels.centres[cells.neighbours]
        gaps = np.sqrt(dot(apart, apart) + cells.is_open)
        self._conductances = (
            ~cells.is_open * lengths[:, None] * lengths[cells.neighbours] * cells.lengths / gaps
        )
        conductances, distances = (
            getval(self._conductances),
            numpy.arange(len(gaps))[:, None] - cells.neighbours,
        )
        bands = numpy.zeros((distances.max() + 1, len(gaps)))
        bands[0] = getval(self._areas) + conductances.sum(axis=1)
        lower = distances > 0
        numpy.subtract.at(bands, (distances[lower], cells.neighbours[lower]), conductances[lower])
        self._factors = cholesky_banded(bands, lower=True, check_finite=False)

    def __call__(self, values: Floats) -> Floats:
        right = values * self._areas
        smooth = _solved(self._factors, getval(right))
        if not isbox(right):
            return smooth
        spread = np.sum(self._conductances * (smooth[:, None] - smooth[self._neighbours]), axis=1)
        return smooth + _solved(self._factors, right - smooth * self._areas - spread)


@primitive
def _solved(factors: Floats, right: Floats) -> Floats:
    return cho_solve_banded((factors, True), right, check_finite=False)


defvjp(_solved, lambda _, factors, __: lambda weights: _solved(factors, weights), argnums=[1])
