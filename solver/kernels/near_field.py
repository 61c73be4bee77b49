"""The sparse corrections that turn point sources into exact panels at the points within their reach.

They are stored by panel: `starts[j]` to `starts[j + 1]` index the points and the (3, pairs) velocities of
panel j, first for the panel itself and, from `images[j]` on, for its twin across y = 0, if it has one.
"""

import numpy as np

from ...geometry.arrays import Floats, Integers
from .far_field import inline, kernel
from .panel_integral import correct
from .threads import in_lanes
from .wide_vectors import use_wide_vectors

_RUN = 16  # consecutive points that share a bounding box
_FLOCK = 32  # consecutive panels that share one
# The cost of one near pair, in pairs of the far field.
_SEARCH_WORK, _EXACT_WORK, _SUM_WORK = 20, 30, 4


def neighbours(
    points: Floats, centres: Floats, reaches: Floats, twins: bool
) -> tuple[Integers, Integers, Integers]:
    """`starts`, `images` and the points' indices. `points` is (3, m) and `centres` (3, n), in single precision."""
    boxes, flocks = _boxes(points, points, _RUN), _boxes(centres - reaches, centres + reaches, _FLOCK)
    counts = np.zeros(2 * len(reaches), np.int64)

    def search(lane: int, lanes: int) -> list[Integers]:
        first, last = (flocks.shape[1] * each // lanes for each in (lane, lane + 1))
        parts, room = [], max(2 * _FLOCK * (points.shape[1] + 1), 200 * _FLOCK * (last - first))
        while first < last:
            found = np.empty(room, np.int32)
            first, count = _search(first, last, points, boxes, flocks, centres, reaches, twins, counts, found)
            parts.append(found[:count])
        return parts

    lists = in_lanes(search, _SEARCH_WORK * 100 * len(reaches))
    bounds = np.append(0, np.cumsum(counts))
    return bounds[::2].copy(), bounds[1::2].copy(), np.concatenate([part for each in lists for part in each])


def _boxes(lows: Floats, highs: Floats, size: int) -> Floats:
    firsts = np.arange(0, lows.shape[1], size)
    return np.vstack([np.minimum.reduceat(lows, firsts, axis=1), np.maximum.reduceat(highs, firsts, axis=1)])


@kernel
def _search(
    first: int,
    last: int,
    points: Floats,
    boxes: Floats,
    flocks: Floats,
    centres: Floats,
    reaches: Floats,
    twins: bool,
    counts: Integers,
    found: Integers,
) -> tuple[int, int]:
    """List and count the points within reach of each panel and of its image, for the flocks from `first` to `last`.

    Stops where `found` might not hold another flock. Returns the next flock, and how many points were listed.
    """
    use_wide_vectors()
    runs, nearby = np.empty(boxes.shape[1], np.int32), np.empty((6, boxes.shape[1]), np.float32)
    gaps, squares = np.empty(boxes.shape[1], np.float32), np.empty(_RUN, np.float32)
    count = 0
    for flock in range(first, last):
        kept = 0
        for run in range(boxes.shape[1]):
            low, high = flocks[1, flock], flocks[4, flock]
            if (
                (boxes[0, run] <= flocks[3, flock])
                & (boxes[3, run] >= flocks[0, flock])
                & (boxes[2, run] <= flocks[5, flock])
                & (boxes[5, run] >= flocks[2, flock])
                & (
                    ((boxes[1, run] <= high) & (boxes[4, run] >= low))
                    | ((boxes[1, run] <= -low) & (boxes[4, run] >= -high))
                )
            ):
                runs[kept] = run
                for side in range(6):
                    nearby[side, kept] = boxes[side, run]
                kept += 1
        if count + 2 * _FLOCK * min(_RUN * kept, points.shape[1]) >= len(found):
            return flock, count
        for slot in range(2 * _FLOCK * flock, min(2 * _FLOCK * (flock + 1), len(counts))):
            j = slot // 2
            x, y, z = centres[0, j], -centres[1, j] if slot % 2 else centres[1, j], centres[2, j]
            limit, before = reaches[j] * reaches[j], count
            if slot % 2 and (not twins or centres[1, j] > reaches[j]):
                continue
            for k in range(kept):
                dx = max(nearby[0, k] - x, x - nearby[3, k], np.float32(0))
                dy = max(nearby[1, k] - y, y - nearby[4, k], np.float32(0))
                dz = max(nearby[2, k] - z, z - nearby[5, k], np.float32(0))
                gaps[k] = dx * dx + dy * dy + dz * dz
            for k in range(kept):
                if gaps[k] < limit:
                    start = np.uint64(runs[k] * _RUN)
                    size = np.uint64(min(_RUN, points.shape[1] - runs[k] * _RUN))
                    for i in range(size):
                        dx, dy, dz = (
                            points[0, start + i] - x,
                            points[1, start + i] - y,
                            points[2, start + i] - z,
                        )
                        squares[i] = dx * dx + dy * dy + dz * dz
                    for i in range(size):
                        found[np.uint64(count)] = start + i
                        count += squares[i] < limit
            counts[slot] = count - before
    return last, count


@inline
def _dot(a: Floats, x: float, y: float, z: float) -> float:
    return a[0] * x + a[1] * y + a[2] * z


def corrections(
    points: Floats, sources: tuple[Floats, ...], reaches: Floats, pairs: tuple[Integers, ...]
) -> Floats:
    """(3, pairs) velocities. `points` is (m, 3) in double precision, which small panels far from the origin need."""
    values = np.empty((3, len(pairs[2])), np.float32)
    in_lanes(
        lambda *lane: _correct(*lane, points, sources, reaches, pairs, values), _EXACT_WORK * len(pairs[2])
    )
    return values


@kernel
def _correct(
    lane: int,
    lanes: int,
    points: Floats,
    sources: tuple[Floats, ...],
    reaches: Floats,
    pairs: tuple[Integers, ...],
    values: Floats,
) -> None:
    use_wide_vectors()
    centres, corners, normals, edge_normals, _ = sources
    starts, images, found = pairs
    outline, axes = np.empty((5, 4), np.float32), np.empty((3, 3))
    for j in range(first_panel(starts, lane, lanes), first_panel(starts, lane + 1, lanes)):
        _local_axes(corners[j], normals[j], axes)
        scale = 1 / reaches[j]
        for k in range(4):
            for axis in range(2):
                outline[axis, k] = scale * _dot(
                    axes[axis], corners[j, k, 0], corners[j, k, 1], corners[j, k, 2]
                )
                outline[3 + axis, k] = _dot(
                    axes[axis], edge_normals[j, k, 0], edge_normals[j, k, 1], edge_normals[j, k, 2]
                )
        for k in range(4):
            du, dv = outline[0, k] - outline[0, (k + 1) % 4], outline[1, k] - outline[1, (k + 1) % 4]
            outline[2, k] = np.sqrt(du * du + dv * dv)
        start, stop, own = starts[j], starts[j + 1], images[j] - starts[j]
        us, vs, ws, listed = (
            values[0, start:stop],
            values[1, start:stop],
            values[2, start:stop],
            found[start:stop],
        )
        a, b, c, d, e, f = axes[0, 0], axes[0, 1], axes[0, 2], axes[1, 0], axes[1, 1], axes[1, 2]
        g, h, n = axes[2, 0], axes[2, 1], axes[2, 2]
        for k in range(len(listed)):
            i = np.uint32(listed[k])
            x, z = (points[i, 0] - centres[j, 0]) * scale, (points[i, 2] - centres[j, 2]) * scale
            y = ((points[i, 1] if k < own else -points[i, 1]) - centres[j, 1]) * scale
            us[k], vs[k], ws[k] = a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + n * z
        correct(us, vs, ws, outline)
        for k in range(len(listed)):
            u, v, w = us[k], vs[k], ws[k]
            side = b * u + e * v + h * w
            us[k], vs[k], ws[k] = a * u + d * v + g * w, side if k < own else -side, c * u + f * v + n * w


@inline
def _local_axes(corners: Floats, normal: Floats, axes: Floats) -> None:
    x, y, z = corners[2, 0] - corners[0, 0], corners[2, 1] - corners[0, 1], corners[2, 2] - corners[0, 2]
    inverse = 1 / np.sqrt(x * x + y * y + z * z)
    axes[0, 0], axes[0, 1], axes[0, 2] = x * inverse, y * inverse, z * inverse
    for k in range(3):
        axes[2, k] = normal[k]
        axes[1, k] = normal[(k + 1) % 3] * axes[0, (k + 2) % 3] - normal[(k + 2) % 3] * axes[0, (k + 1) % 3]


@inline
def first_panel(starts: Integers, lane: int, lanes: int) -> int:
    """So that the lanes get about equal numbers of pairs."""
    panel = 0
    while panel < len(starts) - 1 and (lane == lanes or starts[panel] * lanes < starts[-1] * lane):
        panel += 1
    return panel


def velocities(near: tuple[Integers, Integers, Floats], strengths: Floats, count: int) -> Floats:
    def part(lane: int, lanes: int) -> Floats:
        result = np.zeros((count, 3))
        _scatter(lane, lanes, *near, strengths, result)
        return result

    return sum(in_lanes(part, _SUM_WORK * len(near[1])), np.zeros(()))


@kernel
def _scatter(
    lane: int,
    lanes: int,
    starts: Integers,
    found: Integers,
    values: Floats,
    strengths: Floats,
    result: Floats,
) -> None:
    for j in range(first_panel(starts, lane, lanes), first_panel(starts, lane + 1, lanes)):
        strength = strengths[j]
        for k in range(np.uint64(starts[j]), np.uint64(starts[j + 1])):
            for axis in range(3):
                result[np.uint32(found[k]), axis] += strength * values[axis, k]


def transposed(near: tuple[Integers, Integers, Floats], weights: Floats) -> Floats:
    result = np.empty(len(near[0]) - 1)
    in_lanes(lambda *lane: _gather(*lane, *near, weights, result), _SUM_WORK * len(near[1]))
    return result


@kernel
def _gather(
    lane: int, lanes: int, starts: Integers, found: Integers, values: Floats, weights: Floats, result: Floats
) -> None:
    for j in range(first_panel(starts, lane, lanes), first_panel(starts, lane + 1, lanes)):
        total = 0.0
        for k in range(np.uint64(starts[j]), np.uint64(starts[j + 1])):
            for axis in range(3):
                total += weights[np.uint32(found[k]), axis] * values[axis, k]
        result[j] = total
