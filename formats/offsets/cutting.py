"""The sections that the offset files hold, in the hull's frame."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ...geometry.arrays import Floats
from ...geometry.catamaran import side_under_deck
from ...geometry.hull import Hull
from ...geometry.parting import INNER, OUTER, Parting, wet_deck_height
from ...geometry.sections import girth, stations
from ...messages import Message, Setting
from ..common import limits
from ..common.format import WriteOptions
from ..lofting.half_sections import without_deck
from ..lofting.section_curve import KNUCKLE, lengths_along, split_loops, spread, turns

DEFAULT_OFFSETS = (81, 41)
TIP = 1e-4
"""Of Lpp: how far inside an end of the hull its last station is cut."""
_ON_CENTRE = 2e-5  # of Lpp
_MOST_RAKE = 0.015  # of Lpp
_OVERLAP = 2e-4  # of Lpp


def offset_counts(options: WriteOptions, default: tuple[int, int] = DEFAULT_OFFSETS) -> tuple[int, int]:
    along, around = options.panels or default
    return min(along, limits.STATIONS // 2), min(around, limits.STATION_POINTS // 4)


def cut(hull: Hull, positions: Sequence[float] | Floats) -> list[list[Floats]]:
    """For each x, its separate (n, 3) lines from the lowest up, each running from the keel, without the deck."""
    return [_loops(pieces, hull.lpp) for pieces in stations(hull, positions)]


def _loops(pieces: list[Floats], lpp: float) -> list[Floats]:
    if not pieces:
        return []
    line = _distinct(_in_order(pieces, _OVERLAP * lpp), lpp)
    line[line[:, 1] < _ON_CENTRE * lpp, 1] = 0.0
    loops = [without_deck(loop, 0.0) for loop in split_loops(line) if np.ptp(loop[:, 2]) > _ON_CENTRE * lpp]
    # At a sharp stem the whole station is as thin as rounding.
    return loops or [line] * bool(np.ptp(line[:, 2]) > 0)


def _in_order(pieces: list[Floats], overlap: float) -> Floats:
    """One line from the keel up through pieces that come longest first, and may leave gaps or overlap."""
    rest = pieces[:1]
    for piece in pieces[1:]:
        if not any(
            _distances(piece[[0, len(piece) // 2, -1]], other).min(axis=1).max() < overlap for other in rest
        ):
            rest.append(piece)
    line = rest.pop(int(np.argmin([piece[0, 2] + 0.1 * piece[0, 1] for piece in rest]))).copy()
    while rest:
        piece = rest.pop(int(np.argmin([np.linalg.norm(piece[0] - line[-1]) for piece in rest])))
        behind = _distances(line[-1:], piece)[0]
        line = np.vstack([line, piece[behind.argmin() + 1 :] if behind.min() < overlap else piece])
    return line


def _distances(points: Floats, line: Floats) -> Floats:
    """From each of (k, 3) points to each segment of a line."""
    steps, offsets = np.diff(line, axis=0), points[:, None] - line[:-1]
    fractions = ((offsets * steps).sum(axis=2) / ((steps**2).sum(axis=1) + 1e-300)).clip(0, 1)
    return np.linalg.norm(offsets - fractions[:, :, None] * steps, axis=2)


def _distinct(line: Floats, lpp: float) -> Floats:
    """Without the slivers of a triangulation, whose directions mean nothing."""
    kept = np.append(True, np.diff(lengths_along(line)) > 1e-6 * lpp)
    return line[kept] if kept.sum() > 1 else line[[0, -1]]


def resample(line: Floats, count: int) -> Floats:
    """`count` points on a finely cut line: closer where it bends, and one on each corner."""
    lengths = lengths_along(line)
    fractions, wanted = lengths / lengths[-1], spread(line, count)
    angles = np.abs(turns(line))
    for corner in sorted(np.flatnonzero(angles > KNUCKLE), key=angles.__getitem__):
        nearest = int(np.abs(wanted - fractions[corner + 1]).argmin())
        wanted[min(max(nearest, 1), count - 2)] = fractions[corner + 1]
    return np.column_stack([np.interp(np.sort(wanted), fractions, values) for values in line.T])


def station_positions(
    hull: Hull, count: int, start: float | None = None, stop: float | None = None
) -> Floats:
    """From `start` to `stop`, or end to end: closer at the ends, and where the keel or the top rises steeply."""
    x = hull.vertices[:, 0]
    start = x.min() + TIP * hull.lpp if start is None else start
    stop = stern_station(hull) if stop is None else stop
    survey = start + (stop - start) * (1 - np.cos(np.linspace(0, np.pi, 121))) / 2
    cuts = [(x, loops) for x, loops in zip(survey, cut(hull, survey), strict=True) if loops]
    survey = np.array([x for x, _ in cuts])
    heights = np.array([(loops[0][0, 2], min(loops[-1][-1, 2], 0.0)) for _, loops in cuts])
    rises = np.abs(np.diff(heights, axis=0)).sum(axis=1) / -hull.vertices[:, 2].min()
    fractions = 0.5 / len(rises) + 0.35 * np.diff(survey) / (stop - start) + 0.06 * rises.clip(max=0.25)
    measure = np.append(0, np.cumsum(fractions))
    positions = np.interp(np.linspace(0, measure[-1], count), measure, survey)
    if start < 0:
        # A station on the fore perpendicular keeps the waterline's length.
        positions[1 + np.abs(positions[1:-1]).argmin()] = 0.0
    return positions


def stern_station(hull: Hull) -> float:
    """The x of the last station: just ahead of a slightly raked or rounded transom, which would cut it in part."""
    x = hull.vertices[:, 0].max() - np.linspace(TIP, _MOST_RAKE, 75) * hull.lpp
    cuts = stations(hull, x)
    girths = np.array([sum(map(girth, pieces)) for pieces in cuts])
    first_whole = int(np.argmin(np.abs(np.diff(girths)) > -3 * np.diff(x)))
    breadth = max((piece[:, 1].max() for piece in cuts[first_whole]), default=0.0)
    return float(x[first_whole if breadth > 0.4 * hull.vertices[:, 1].max() else 0])


def whole_sections(hull: Hull, options: WriteOptions) -> list[Floats]:
    """One line for each station from the bow, which runs along the centreline between a bulb and the flare.

    A catamaran's lines run down the inner side of its starboard hull, and up the outer side.
    """
    along, around = offset_counts(options)
    if not hull.is_catamaran:
        return [_joined(loops, around) for loops in cut(hull, station_positions(hull, along)) if loops]
    parting = Parting.of(hull)
    halves = [side_under_deck(hull, parting, side) for side in (INNER, OUTER)]
    positions = station_positions(halves[1], along)
    return [
        np.vstack(
            [
                parting.to_vessel(_joined(inner, around), INNER)[:0:-1],
                parting.to_vessel(_joined(outer, around), OUTER),
            ]
        )
        for inner, outer in zip(*(cut(half, positions) for half in halves), strict=True)
        if inner and outer
    ]


def _joined(loops: list[Floats], count: int) -> Floats:
    total = sum(map(girth, loops))
    return np.vstack([resample(loop, max(round(count * girth(loop) / total), 5)) for loop in loops])


def catamaran_notes(hull: Hull) -> list[str]:
    """What `whole_sections` gives of one."""
    if not hull.is_catamaran:
        return []
    ending = " They end under the bridge deck, which is left out." * bool(np.isfinite(wet_deck_height(hull)))
    return [f"The sections go around the catamaran's starboard hull.{ending}"]


def require_monohull(hull: Hull, title: str) -> None:
    if hull.is_catamaran:
        raise InputError.about(
            hull.path or hull.name,
            f"is a catamaran, which is not written as {title}: that holds one side of a single hull.",
            Message("Write GHS, {points}, panels or CAD.", points=Setting("format", "points")),
        )
