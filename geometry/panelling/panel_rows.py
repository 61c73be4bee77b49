"""Place the rows of a panel grid on its columns: closer at the waterline and in bends, and on every chine."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter, maximum_filter1d
from scipy.spatial.distance import cdist

from ..arrays import Floats

_SAMPLES = 201
_BEND_WEIGHT = 0.14  # of the girth, for each radian that a column turns
_WATERLINE_WEIGHT = 0.6
_MOST_SHEAR = 1.5  # drift of a row along the columns, over their distance
_CHINE_ANGLE = np.radians(24)
_CHINE_DRIFT = 2.5  # rows that a chine may stray from its natural row before it changes to another


def space_rows(
    columns: Sequence[Floats], rows: int, pinned: tuple[float, int] | None = None, like: Floats | None = None
) -> tuple[Floats, Floats]:
    """A (columns, rows + 1, 3) grid, and each corner's distance from the keel along its column.

    `pinned` puts a fraction of the last column's girth on a given row. `like` are the distances of an earlier grid
    on nearly the same columns. Keeping to them is smooth, where looking for chines afresh makes rows jump.
    """
    lines = _Lines(columns)
    fractions = _fresh(lines, rows, pinned) if like is None else _kept(like, lines.totals, pinned)
    return lines.at(fractions), fractions * lines.totals


class _Lines:
    """Polylines laid end to end, so that all are interpolated at once. `totals` are their (k, 1) lengths."""

    def __init__(self, lines: Sequence[Floats]) -> None:
        sizes = np.array([len(line) for line in lines])
        self._points, ends = np.concatenate(lines).T.copy(), np.cumsum(sizes)
        steps = np.append(0, np.sqrt((np.diff(self._points) ** 2).sum(axis=0)))
        steps[ends[:-1]] = 1.0
        self._distances = np.cumsum(steps)
        self._starts = self._distances[ends - sizes, None]
        self.totals = self._distances[ends - 1, None] - self._starts

    def at(self, fractions: Floats) -> Floats:
        """(k, n, 3) points at fractions of each line's length."""
        wanted = self._starts + fractions * self.totals
        return np.stack([np.interp(wanted, self._distances, each) for each in self._points], axis=-1)

    def sharpest(self, line: int, near: float) -> float:
        """The fraction of a line's length at which it has its own corner next to a sample."""
        start, total = self._starts[line, 0], self.totals[line, 0]
        ends = start + total * np.clip([near - 2 / _SAMPLES, near + 2 / _SAMPLES], 0, 1)
        first, last = np.searchsorted(self._distances, ends)
        if first == last:
            return near
        before, after = np.transpose([np.interp(ends, self._distances, each) for each in self._points])
        offsets, chord = self._points[:, first:last].T - before, after - before
        aside = (offsets**2).sum(axis=1) * (chord @ chord) - (offsets @ chord) ** 2
        return float((self._distances[first + aside.argmax()] - start) / total)


def _kept(distances: Floats, totals: Floats, pinned: tuple[float, int] | None) -> Floats:
    """The top rows take up a small change of girth, so that chines keep their rows. All rows share a large one."""
    has_length = distances[:, -1:] > 0
    old = np.where(
        has_length,
        distances / np.where(has_length, distances[:, -1:], 1),
        np.linspace(0, 1, distances.shape[1]),
    )
    growth = np.maximum(totals, 1e-12) / np.maximum(distances[:, -1:], 1e-12)
    steady = np.clip(2 - 10 * abs(growth - 1), 0, 1)
    fractions = old + steady * old * (1 / growth - 1) * (1 - old**3)
    if pinned is not None:
        fractions[-1] = np.interp(fractions[-1], [0, fractions[-1, pinned[1]], 1], [0, pinned[0], 1])
    return fractions


def _fresh(lines: _Lines, rows: int, pinned: tuple[float, int] | None) -> Floats:
    count, even = len(lines.totals), np.linspace(0, 1, _SAMPLES)
    samples = lines.at(even)
    natural_rows = rows * _measure(samples)
    chines = _chines(samples)
    fractions = np.empty((count, rows + 1))
    taken: list[int] = []
    for index, natural in enumerate(natural_rows):
        corners = [lines.sharpest(index, even[k]) for k in np.flatnonzero(chines[index])]
        pins = _pin(np.interp(corners, even, natural), taken, rows)
        if pinned is not None and index == count - 1:
            pins = {pinned[1]: float(np.interp(pinned[0], even, natural))}
        taken = list(pins)
        wanted = np.interp(np.arange(rows + 1), [0, *pins, rows], [0, *pins.values(), rows])
        fractions[index] = np.interp(wanted, natural, even)
    _limit_shear(samples[: count // 4], fractions)
    _limit_shear(samples[::-1][: count // 4], fractions[::-1])
    return fractions


def _limit_shear(samples: Floats, fractions: Floats) -> None:
    """Working inwards from an end, keep each corner nearly abreast of the one before it.

    Columns are close and strongly curved there, and rows that drift along them would turn panels inside out.
    """
    even = np.linspace(0, 1, _SAMPLES)
    girths = np.linalg.norm(np.diff(samples, axis=1), axis=2).sum(axis=1)
    for index in range(1, len(samples)):
        before = _along(samples[index - 1], even, fractions[index - 1, 1:-1])
        distances = cdist(before, samples[index])
        if girths[index] > 0:
            abreast = even[distances.argmin(axis=1)]
            growth = 2 * max(girths[index] - girths[index - 1], 0)
            leeway = (np.sqrt(index) * _MOST_SHEAR * distances.min(axis=1) + growth) / girths[index]
            fractions[index, 1:-1] = np.sort(
                np.clip(fractions[index, 1:-1], abreast - leeway, abreast + leeway)
            )


def girth_fractions(line: Floats) -> Floats:
    distances = np.append(0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1)))
    return distances / distances[-1] if distances[-1] > 0 else np.linspace(0, 1, len(distances))


def angles_between(first: Floats, second: Floats) -> Floats:
    """Between (..., 3) vectors; zero where either has no length."""
    (a, b, c), (x, y, z) = np.moveaxis(first, -1, 0), np.moveaxis(second, -1, 0)
    return np.arctan2(
        np.sqrt((b * z - c * y) ** 2 + (c * x - a * z) ** 2 + (a * y - b * x) ** 2), a * x + b * y + c * z
    )


def _along(line: Floats, girth: Floats, fractions: Floats) -> Floats:
    return np.column_stack([np.interp(fractions, girth, line[:, axis]) for axis in range(3)])


def _measure(samples: Floats) -> Floats:
    """The fraction of the rows that lies below each sample."""
    steps = np.diff(samples, axis=1)
    bends = np.pad(angles_between(steps[:, :-1], steps[:, 1:]), ((0, 0), (0, 1)))
    heights = np.linspace(0, 1, _SAMPLES - 1)
    density = (1 + _WATERLINE_WEIGHT * heights**3) / len(heights)
    density = density + _BEND_WEIGHT * gaussian_filter(bends, (1.5, 0.04 * _SAMPLES), mode="nearest")
    measure = np.pad(np.cumsum(density, axis=1), ((0, 0), (1, 0)))
    return measure / measure[:, -1:]


def _chines(samples: Floats) -> Floats:
    """Marks the samples at which a column's section turns sharply, and much less on either side."""
    section = samples * np.array([0.0, 1.0, 1.0])
    chords = section[:, 2:] - section[:, :-2]
    close = np.pad(angles_between(chords[:, :-2], chords[:, 2:]), ((0, 0), (2, 2)))
    wide = np.pad(angles_between(chords[:, :-8], chords[:, 8:]), ((0, 0), (5, 5)), constant_values=np.pi)
    sharp = (close > _CHINE_ANGLE) & (close > 0.6 * wide)
    return sharp & (close == maximum_filter1d(close, 11, axis=1))


def _pin(natural: Floats, taken: Sequence[int], rows: int) -> dict[int, float]:
    """Give each chine a row: that of the column before if it is near, so that no panel straddles the chine."""
    pins: dict[int, float] = {}
    for place in natural:
        free = range(max(pins, default=0) + 1, rows)
        row = min(
            (r for r in taken if abs(r - place) < _CHINE_DRIFT), key=lambda r: abs(r - place), default=0
        )
        row = row if row in free else round(place)
        if row in free:
            pins[row] = float(place)
    return pins
