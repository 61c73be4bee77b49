"""From sections as files give them to half sections that run from the keel up, without a deck."""

from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import Floats
from ..common.source import Source
from . import outliers
from .section_curve import turns

_ON_CENTRE = 1e-4  # of the half beam
_SAME_POINT = 1e-5  # of the section's size
_DECK_SLOPE = 0.35


def half_sections(source: Source, sections: Sequence[Floats]) -> list[Floats]:
    """Each (n, 3) section may be a half on either side or whole, open or closed, and run either way.

    A closed one may start anywhere, and need not repeat its first point.
    """
    everything = np.concatenate(sections)
    half_beam, keel, top = np.abs(everything[:, 1]).max(), everything[:, 2].min(), everything[:, 2].max()
    if half_beam == 0 or top == keel:
        raise source.error("its sections have no breadth or no height")
    sections = [section.copy() for section in sections]
    for section in sections:
        section[np.abs(section[:, 1]) < _ON_CENTRE * half_beam, 1] = 0.0
    _refuse_unsupported(source, sections, half_beam)
    side = np.array([1.0, 1.0 if everything[:, 1].max() > 0.9 * half_beam else -1.0, 1.0])
    halves = [half_section(section * side + 0.0) for section in sections]
    halves = [without_deck(half, keel + 0.5 * (top - keel)) for half in halves]
    _refuse_slips(source, halves)
    return halves


def _refuse_slips(source: Source, halves: Sequence[Floats]) -> None:
    widest = outliers.half_beam(np.array([[half[:, 1].max()] for half in halves]))
    for half in halves:
        if (point := outliers.spike(half, widest)) is not None:
            x, y, z = half[point]
            raise source.error(
                f"the point y = {y:g}, z = {z:g} of the station x = {x:g} is far off its neighbours"
            )


def _refuse_unsupported(source: Source, sections: Sequence[Floats], half_beam: float) -> None:
    starboard = np.array([max(section[:, 1].max(), 0) for section in sections])
    port = np.array([max(-section[:, 1].min(), 0) for section in sections])
    is_whole = (np.minimum(port, starboard) > 0.05 * half_beam).sum() > len(sections) / 2
    if is_whole and np.abs(port - starboard).max() > 0.03 * half_beam:
        x = sections[int(np.abs(port - starboard).argmax())][0, 0]
        raise source.error(
            f"the hull is asymmetric: its sides differ at the station x = {x:g}",
            "Only a symmetric vessel is supported.",
        )


def half_section(section: Floats) -> Floats:
    """One section's starboard half from the keel up, with its deck if it has one."""
    gap = np.linalg.norm(section[-1] - section[0])
    is_closed = len(section) > 3 and bool(gap <= _SAME_POINT * np.ptp(section, axis=0).max())
    # The repeated point would be taken for a knuckle, wherever the section happens to start.
    points, y = section[:-1] if is_closed else section, section[:, 1]
    if y.min() < 0 < y.max():
        half = _from_keel(_starboard(points, is_closed))
        # Where both sides are listed from the keel up, the starboard one seems to return to it.
        return half_section(half) if np.array_equal(half[0], half[-1]) else half
    opened = _opened(_on_starboard(points), is_closed)
    return _from_keel(_on_starboard(section) if opened is None else opened)


def _on_starboard(half: Floats) -> Floats:
    return np.column_stack([half[:, 0], np.abs(half[:, 1]), half[:, 2]])


def _opened(ring: Floats, is_closed: bool) -> Floats | None:
    """A half section that is a ring, cut open along the centreline. None if it is an open line.

    A ring returns along the centreline from its deck to its keel, or else goes straight from sheer to keel.
    """
    on_centre, z = ring[:, 1] == 0, ring[:, 2]
    if on_centre.all() or not on_centre.any():
        return None
    # From the end of one visit to the centreline to the start of the same one, for each visit.
    turned = [np.roll(ring, -start, axis=0) for start in np.flatnonzero(~on_centre & np.roll(on_centre, 1))]
    ends = [int(np.flatnonzero(each[:, 1])[-1]) + 1 for each in turned]
    best = min(
        range(len(turned)), key=lambda k: (turned[k][ends[k] :, 2].min(), -np.ptp(turned[k][ends[k] :, 2]))
    )
    wide, visit = np.split(turned[best], [ends[best]])
    line = np.vstack([visit[-1], wide, visit[0]])
    low, high = visit[:, 2].min(), visit[:, 2].max()
    is_beside = ((wide[:, 2] > low) & (wide[:, 2] < high)).any() or np.ptp(z) == high - low
    if high - low > 0.5 * np.ptp(z) and high == z[on_centre].max() and is_beside:
        return line
    starts_off_keel = not (on_centre[0] or on_centre[-1]) and low == z.min() < min(z[0], z[-1])
    if not (is_closed or starts_off_keel):
        return None
    line = line[::-1] if wide[0, 2] > wide[-1, 2] else line
    rise = np.ptp(line[:, 2])
    return line[:-1] if line[-2, 2] - line[-1, 2] > 0.5 * rise and line[-2, 2] > line[1, 2] else line


def _starboard(section: Floats, is_closed: bool) -> Floats:
    """The part of a whole section with y >= 0, in one piece."""
    y = section[:, 1]
    # As a closed loop that starts to port, the starboard side is never split between its end and its start.
    start = int(y.argmin())
    is_open = np.linalg.norm(section[-1] - section[0]) > 0.9 * np.ptp(y) and y[0] * y[-1] < 0
    loop = section if is_open and not is_closed else np.vstack([section[start:], section[: start + 1]])
    y = loop[:, 1]
    crossing = np.flatnonzero(y[:-1] * y[1:] < 0)
    fraction = (y[crossing] / (y[crossing] - y[crossing + 1]))[:, None]
    on_centre = (loop[crossing] + fraction * (loop[crossing + 1] - loop[crossing])) * [1.0, 0.0, 1.0]
    loop = np.insert(loop, crossing + 1, on_centre, axis=0)
    return loop[loop[:, 1] >= 0]


def _from_keel(half: Floats) -> Floats:
    """Turned to run upward, from one point on the centreline to at most one more."""
    wide = np.flatnonzero(half[:, 1] > 0)
    if not len(wide):
        return half[np.argsort(half[:, 2], kind="stable")]
    half = half[max(wide[0] - 1, 0) : wide[-1] + 2]
    if (half[0, 2], half[0, 1]) > (half[-1, 2], half[-1, 1]):
        half = half[::-1]
    return half if half[0, 1] == 0 else np.vstack([half[0] * [1.0, 0.0, 1.0], half])


def without_deck(half: Floats, lowest_deck: float) -> Floats:
    """Drop a last, nearly level run in to the centreline that starts at a corner above `lowest_deck`."""
    if len(half) < 3 or half[-1, 1] > 0:
        return half
    steps = np.diff(half, axis=0)
    off_deck = np.flatnonzero(np.abs(steps[:, 2]) > -_DECK_SLOPE * steps[:, 1])
    if not len(off_deck) or off_deck[-1] == len(steps) - 1:
        return half
    edge = off_deck[-1] + 1
    is_corner = abs(turns(half[[edge - 1, edge, -1]])[0]) > np.radians(45)
    return half[: edge + 1] if is_corner and half[edge, 2] > lowest_deck else half
