"""The stem and the stern as the first and last columns of a panel grid.

A column is a cut x = X(z). At an end it follows the profile wherever that is steep (a stem, a bulb, a stern
post, a transom's edge), and is a plain station where it is flat (a forefoot, a rising keel, an overhang).
Everything here takes loose (m, 3, 3) triangles that stop at z = 0.

The foot, where steep turns to flat, jumps from vertex to vertex as the hull moves. The x of an earlier `foot` holds it.
The head of a stern post jumps from level to level, and is held likewise.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..mesh.clipping import clip, cross_triangle
from ..mesh.compiling import count_below, kernel, plain

FLAT_RUN = 2.5  # run over rise, beyond which a profile counts as flat
_FOOTHOLD = 0.5  # an earlier foot holds until the run over rise beside it has changed by a third or more
_LEVELS = 160
_HEAD_LEVELS = 8  # how far a stern post's head may be held from where the profile turns flat
_FACING_AFT = 0.8
_TRANSOM_REACH = 0.1  # of the length: how far ahead of the aft end a transom is looked for
_NARROWEST_TRANSOM = 0.08  # of the half beam


@dataclass(frozen=True, eq=False)
class End:
    """The (k, 3) outline of an end, from its foot upwards. Only a transom's outline leaves the centreplane."""

    outline: Floats

    @property
    def is_transom(self) -> bool:
        return bool(self.outline[-1, 1] > 0)

    def x_at(self, z: Floats) -> Floats:
        return np.interp(z, self.outline[:, 2], self.outline[:, 0])


def stem(wetted: Floats, foot: float | None = None) -> End:
    outline = _aft_outline(wetted * np.array([-1.0, 1.0, 1.0]), None if foot is None else -foot)
    return End(outline * np.array([-1.0, 0.0, 1.0]))


def stern(wetted: Floats, foot: float | None = None) -> End:
    """The edge of the transom if the water reaches one, whether or not it has a face. Otherwise the profile."""
    edge = _aft_outline(without_transom(wetted), foot)
    if edge[-1, 1] > _NARROWEST_TRANSOM * wetted[:, :, 1].max():
        return End(np.vstack([edge[0] * [1, 0, 1], edge]))
    return End(_aft_outline(wetted, foot) * np.array([1.0, 0.0, 1.0]))


def stern_post(
    wetted: Floats, shortest_overhang: float, foot: float | None = None, head_x: float | None = None
) -> End | None:
    """The steep part of the stern profile under an overhang, or None if the stern has no such two parts."""
    outline = _aft_outline(wetted, foot)
    head = int(np.argmin(outline[:, 0] - FLAT_RUN * outline[:, 2]))
    height = outline[head, 2] - outline[0, 2]
    if outline[-1, 0] - outline[head, 0] < shortest_overhang or height < -0.1 * wetted[:, :, 2].min():
        return None
    post = outline[: head + 1]
    if head_x is not None:
        passing = np.flatnonzero((outline[:-1, 0] <= head_x) & (outline[1:, 0] > head_x))
        passing = passing[abs(passing - head) < _HEAD_LEVELS]
        if len(passing) and outline[-1, 0] - head_x > shortest_overhang:
            below, over = outline[passing[-1] : passing[-1] + 2]
            held = below + (head_x - below[0]) / (over[0] - below[0]) * (over - below)
            post = np.vstack([outline[: passing[-1] + 1], held])
    return End(post * np.array([1.0, 0.0, 1.0]))


def above(wetted: Floats, z: float) -> Floats:
    return clip(wetted, z - wetted[:, :, 2])


def without_transom(wetted: Floats) -> Floats:
    x = wetted[:, 0, 0]
    near_stern = np.flatnonzero(x > x.max() - _TRANSOM_REACH * np.ptp(x))
    aft = wetted[near_stern]
    normals = np.cross(aft[:, 1] - aft[:, 0], aft[:, 2] - aft[:, 0])
    facing_aft = normals[:, 0] >= _FACING_AFT * np.linalg.norm(normals, axis=1)
    return np.delete(wetted, near_stern[facing_aft], axis=0)


def _aft_outline(wetted: Floats, earlier_foot: float | None) -> Floats:
    """The aftmost point of each level, from the foot, where the profile turns flat, up to the water."""
    points = wetted.reshape(-1, 3)
    strayed = 0.0 if earlier_foot is None else abs(points[:, 0] - earlier_foot)
    foot = points[np.argmax(points[:, 0] - FLAT_RUN * points[:, 2] - _FOOTHOLD * strayed)]
    tolerance = 1e-6 * float(np.ptp(points[:, 0]))
    # Levels crowd at the foot, where a transom's edge is nearly level.
    levels = min(foot[2], -2 * tolerance) * (1 - np.linspace(0, 1, _LEVELS) ** 1.5)
    outline = _aftmost(wetted, np.clip(levels, levels[0] + tolerance / 2, -tolerance / 2), tolerance)
    outline[:, 2] = levels
    reached = np.isfinite(outline[:, 0])
    if not reached.any():
        return np.array([foot, foot * [1, 1, 0]])
    outline = outline[reached]
    return np.vstack([outline, outline[-1] * [1, 1, 0]])


def _aftmost(wetted: Floats, levels: Floats, tolerance: float) -> Floats:
    """Among points equally far aft, the outermost wins: that is the edge of a flat end."""
    outline = np.full((len(levels), 3), -np.inf)
    _reach_aft(plain(wetted), levels, tolerance, np.empty((2, 3)), np.empty(3), outline)
    return outline


@kernel
def _reach_aft(
    wetted: Floats, levels: Floats, tolerance: float, segment: Floats, heights: Floats, outline: Floats
) -> None:
    for t in range(len(wetted)):
        top = max(wetted[t, 0, 2], wetted[t, 1, 2], wetted[t, 2, 2])
        if top < levels[0]:
            continue
        level = count_below(levels, min(wetted[t, 0, 2], wetted[t, 1, 2], wetted[t, 2, 2]))
        aftmost = max(wetted[t, 0, 0], wetted[t, 1, 0], wetted[t, 2, 0])
        while level < len(levels) and levels[level] <= top:
            if aftmost > outline[level, 0] - tolerance:
                for corner in range(3):
                    heights[corner] = wetted[t, corner, 2] - levels[level]
                if cross_triangle(wetted, t, heights, segment):
                    for end in range(2):
                        gain = segment[end, 0] - outline[level, 0]
                        if gain > tolerance or (gain > -tolerance and segment[end, 1] > outline[level, 1]):
                            outline[level, 0], outline[level, 1] = segment[end, 0], segment[end, 1]
            level += 1
