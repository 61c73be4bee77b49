"""Single-precision LU factors of a panel system, which serve as the preconditioner for it and its neighbours."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy.linalg.blas import sgemm
from scipy.linalg.lapack import sgetrf, sgetrs
from scipy.spatial import KDTree

from ...geometry.arrays import Floats, Integers
from ..kernels.influence import NONE, Influence
from ..kernels.threads import blas_threads, in_lanes
from .equations import Equations

_MOST_DENSE = 1400  # unknowns, above which slabs and their extra steps are quicker than one exact LU
# A slab's least length: in columns of the surface grid, in widths of its widest strip, and in wavelengths.
# In slabs of half this length a false wave grows from each to the next.
_COLUMNS, _STRIP_WIDTHS, _WAVELENGTHS = 7, 1.8, 0.14
# Of a wavelength, and of Lpp. Wider strips, as far out in shallow water, carry no waves and do not count.
_WIDEST_WITH_WAVES, _WIDE_AT_ANY_SPEED = 0.3, 0.04
_LARGE_SLAB = 700  # unknowns, from which BLAS gains from more threads
_DEEP_SLAB = 150  # panels
_SHALLOW = 1.5  # in lengths of a cell: the hull's panels that are nearer to the surface go with its cells


class Factors(Protocol):
    size: int

    def solve(self, right: Floats, transposed: bool = False) -> Floats: ...


class DenseFactors:
    def __init__(self, matrix: Floats) -> None:
        self.size = len(matrix)
        # LAPACK takes the transpose of a contiguous matrix in place, with no copy.
        self._lu = sgetrf(matrix.T, overwrite_a=True)[:2]

    def solve(self, right: Floats, transposed: bool = False) -> Floats:
        copy = right.astype(np.float32, "F")
        return sgetrs(*self._lu, copy, trans=int(not transposed), overwrite_b=True)[0]


class SlabFactors:
    """Of the system cut into slabs across the flow, each coupled only to the one ahead and the one behind.

    Waves travel from cell to cell, so this keeps them. The weak pull of distant panels is left to the iteration.
    `chains` are lists of slabs that are not coupled to each other.
    """

    def __init__(self, influence: Influence, equations: Equations, chains: list[list[Integers]]) -> None:
        self.size = influence.count
        # An empty slab between two chains cuts the coupling.
        slabs = [slab for chain in chains for slab in (*chain, NONE)]
        threes = [each for each in zip([NONE, *slabs], slabs, slabs[1:], strict=False) if len(each[1])]
        self._slabs = [own for _, own, _ in threes]
        rows = equations[:4]

        def assembled(lane: int, lanes: int) -> list[list[Floats]]:
            """The coefficients of a slab's sources in the equations of the slab ahead, its own, and the one behind."""
            return [
                np.split(
                    influence.columns(rows, own, np.concatenate([ahead, own, behind]), shared=False),
                    [len(ahead), len(ahead) + len(own)],
                )
                for ahead, own, behind in threes[lane::lanes]
            ]

        by_lane = in_lanes(assembled)
        blocks = [by_lane[k % len(by_lane)][k // len(by_lane)] for k in range(len(threes))]
        del by_lane
        self._pivots: list[DenseFactors] = []
        self._above: list[Floats] = []
        self._below: list[Floats] = []
        with blas_threads(many=max(map(len, self._slabs)) > _LARGE_SLAB):
            for k in range(len(threes)):
                self._eliminate(*blocks[k])
                blocks[k] = []

    def _eliminate(self, above: Floats, diagonal: Floats, below: Floats) -> None:
        """All through SciPy, since NumPy has a copy of BLAS with threads of its own. Transposes spare the copying."""
        if len(above):
            above = self._pivots[-1].solve(above)
            diagonal = sgemm(-1, above, self._below[-1].T, 1, diagonal.T, trans_a=True).T
        self._pivots.append(DenseFactors(diagonal.copy()))
        self._above.append(above.copy("K"))
        self._below.append(below.copy())

    def solve(self, right: Floats, transposed: bool = False) -> Floats:
        parts = [right[slab].astype(np.float32) for slab in self._slabs]
        for k, pivot in enumerate(self._pivots):
            if len(self._above[k]):
                parts[k] -= (self._above[k].T if transposed else self._below[k - 1]) @ parts[k - 1]
            if not transposed:
                parts[k] = pivot.solve(parts[k])
        for k in reversed(range(len(parts))):
            if len(self._below[k]):
                parts[k] -= (self._below[k].T if transposed else self._above[k + 1]) @ parts[k + 1]
            if transposed:
                parts[k] = self._pivots[k].solve(parts[k], transposed=True)
        solution = np.empty(self.size)
        solution[np.concatenate(self._slabs)] = np.concatenate(parts)
        return solution


def factorise(influence: Influence, equations: Equations, thorough: bool = False) -> Factors:
    """`thorough` factors have slabs twice as long, and take more of the hull with the surface."""
    if influence.count <= _MOST_DENSE:
        return DenseFactors(influence.columns(equations[:4]))
    points, on_surface, growth = influence.points, equations.rise.any(axis=1), 2 if thorough else 1
    with_waves, chains = np.array(on_surface), []
    if on_surface.any():
        columns = np.unique(points[on_surface, 0])
        step, widest = np.median(np.diff(columns)), np.diff(points[on_surface, 1]).max()
        nearest = KDTree(points[on_surface]).query(
            points[~on_surface], distance_upper_bound=_SHALLOW * growth**2 * step
        )[0]
        with_waves[~on_surface] = np.isfinite(nearest)
        wavelength = 2 * np.pi * np.median(abs(equations.rise[on_surface, 0]))
        widest = min(widest, max(_WIDEST_WITH_WAVES * wavelength, _WIDE_AT_ANY_SPEED))
        in_slab = growth * max(_COLUMNS, _STRIP_WIDTHS * widest / step, _WAVELENGTHS * wavelength / step)
        edges = [part[0] for part in np.array_split(columns, max(1, len(columns) // in_slab))[1:]]
        chains.append(_cut(points, np.flatnonzero(with_waves), lambda x: np.searchsorted(x, edges)))
    if not with_waves.all():
        size = _DEEP_SLAB * growth**2
        chains.append(_cut(points, np.flatnonzero(~with_waves), lambda x: max(1, len(x) // size)))
    return SlabFactors(influence, equations, chains)


def bytes_needed(unknowns: int) -> float:
    """For thorough factors, the near field and the iteration's vectors."""
    return unknowns * (4.0 * min(unknowns, 20 * unknowns**0.5) + 12e3)


def _cut(points: Floats, chosen: Integers, sections: Callable[[Floats], Integers | int]) -> list[Integers]:
    order = chosen[np.argsort(points[chosen, 0], kind="stable")]
    return np.array_split(order, sections(points[order, 0]))
