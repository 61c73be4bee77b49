"""Cut a skin along curved columns x = X(z) into polylines from the keel to the water."""

import numpy as np

from ..arrays import Floats, Integers
from ..mesh.clipping import cross_triangle
from ..mesh.compiling import kernel, plain
from .profile import End

_LEVELS = 400
_FADE_LENGTH = 3.5  # times an end's reach in x: long enough that columns never cross


def cut_columns(wetted: Floats, fore: End, aft: End, places: Floats) -> list[Floats]:
    """One (k, 3) polyline for each of `places`, which run from 0 on `fore` to 1 on `aft`.

    The ends' shape fades with distance, so that the middle of a hull gets plain stations.
    """
    levels = np.linspace(wetted[:, :, 2].min(), 0, _LEVELS)
    fore_x, aft_x = fore.x_at(levels), aft.x_at(levels)
    start, stop = fore_x.mean(), aft_x.mean()
    table = start + (stop - start) * places[:, None] + np.zeros(_LEVELS)
    for offsets, distance in ((fore_x - start, places), (aft_x - stop, 1 - places)):
        reach = np.clip(_FADE_LENGTH * np.ptp(offsets) / (stop - start), 0.1, 1)
        table += np.clip(1 - distance[:, None] / reach, 0, 1) ** 2 * offsets
    table = np.maximum.accumulate(table)

    segments, owners = _cut(wetted, levels[0], table)
    order = np.argsort(owners, kind="stable")
    groups = np.split(segments[order], np.searchsorted(owners[order], np.arange(1, len(places))))
    gap = 0.02 * wetted[:, :, 1].max()
    return [_closed(_chain(group, gap), x[-1]) for group, x in zip(groups, table, strict=True)]


def _closed(line: Floats, waterline_x: float) -> Floats:
    """Run the column from the centreplane to the water, whatever small gaps the skin has there."""
    if len(line) == 0:
        return np.array([[waterline_x, 0.0, 0.0]] * 2)
    return np.vstack([line[0] * [1, 0, 1], line, line[-1] * [1, 1, 0]])


def _cut(wetted: Floats, bottom: float, table: Floats) -> tuple[Floats, Integers]:
    a, b, c = wetted[:, :, 0].T
    first = np.searchsorted(table.max(axis=1), np.minimum(np.minimum(a, b), c))
    last = np.searchsorted(table.min(axis=1), np.maximum(np.maximum(a, b), c), "right")
    most = np.maximum(last - first, 0).sum() + 1
    segments, owners = np.empty((most, 2, 3)), np.empty(most, np.int64)
    count = _cross_columns(plain(wetted), bottom, plain(table), first, last, np.empty(3), segments, owners)
    return segments[:count], owners[:count]


@kernel
def _cross_columns(
    wetted: Floats,
    bottom: float,
    table: Floats,
    first: Integers,
    last: Integers,
    heights: Floats,
    segments: Floats,
    owners: Integers,
) -> int:
    count = 0
    for t in range(len(wetted)):
        for column in range(first[t], last[t]):
            for corner in range(3):
                level = (1 - wetted[t, corner, 2] / bottom) * (table.shape[1] - 1)
                below = max(0, min(int(level), table.shape[1] - 2))
                x = table[column, below] + (level - below) * (table[column, below + 1] - table[column, below])
                heights[corner] = x - wetted[t, corner, 0]
            if cross_triangle(wetted, t, heights, segments[count]):
                owners[count] = column
                count += 1
    return count


def _chain(segments: Floats, gap: float) -> Floats:
    """Join upward segments into one line, working down from the top and always to the nearest loose end.

    A wide gap is bridged only on the way down or inwards, as between a stem and a bulb below it. That leaves
    out doubled faces and slivers.
    """
    line = np.empty((2 * len(segments), 3))
    if len(segments) == 0:
        return line
    top = int((segments[:, 1, 2] + 1e-6 * segments[:, 1, 1]).argmax())
    return line[: _follow(segments, gap, top, np.arange(len(segments)), line)][::-1]


@kernel
def _follow(segments: Floats, gap: float, pick: int, loose: Integers, line: Floats) -> int:
    left, count = len(segments), 0
    while True:
        for axis in range(3):
            line[count, axis] = segments[loose[pick], 1, axis]
            line[count + 1, axis] = segments[loose[pick], 0, axis]
        count += 2
        left -= 1
        loose[pick] = loose[left]
        x, y, z = line[count - 1, 0], line[count - 1, 1], line[count - 1, 2]
        nearest = np.inf
        for k in range(left):
            s = loose[k]
            distance = (
                (segments[s, 1, 0] - x) ** 2 + (segments[s, 1, 1] - y) ** 2 + (segments[s, 1, 2] - z) ** 2
            )
            if distance >= nearest:
                continue
            down, inwards = z - segments[s, 1, 2], y - segments[s, 1, 1]
            onwards = down > abs(inwards) or (inwards > abs(down) and y > gap)
            if onwards or distance < min(gap, y + 1e-3 * gap) ** 2:
                nearest, pick = distance, k
        if nearest == np.inf:
            return count
