"""The lines plan: stations, waterlines and buttocks of the starboard half, in the hull's frame."""

from collections.abc import Sequence

import numpy as np

from .arrays import Floats
from .hull import Hull
from .mesh.triangles import slices, weld

Section = list[Floats]
"""The (n, 3) polylines in one plane, longest first. A station through a bulb has two; one off the hull, none."""

_GAP = 1e-3  # of Lpp: the widest seam that a line is carried across


def stations(hull: Hull, positions: Sequence[float] | Floats) -> list[Section]:
    """Sections at each x. Every line runs from the keel up, with the hull on its inner side."""
    return _sections(hull, 0, positions, reverse=False)


def waterlines(hull: Hull, heights: Sequence[float] | Floats) -> list[Section]:
    """Sections at each z. Every line runs from bow to stern."""
    return _sections(hull, 2, heights, reverse=True)


def buttocks(hull: Hull, offsets: Sequence[float] | Floats) -> list[Section]:
    """Sections at each y. Along the bottom, every line runs from bow to stern; y = 0 gives the profile."""
    return _sections(hull, 1, offsets, reverse=True)


def _sections(hull: Hull, axis: int, positions: Sequence[float] | Floats, reverse: bool) -> list[Section]:
    # A plane exactly on the skin's edge is moved just inside, so that it gives that edge.
    inset = 1e-6 * hull.lpp
    low, high = hull.vertices[:, axis].min(), hull.vertices[:, axis].max()
    wanted = np.asarray(positions, dtype=float)
    near = (wanted > low - inset) & (wanted < high + inset)
    levels, place = np.unique(
        np.where(near, np.clip(wanted, low + inset, high - inset), wanted), return_inverse=True
    )
    segments, plane = slices(hull.vertices[hull.triangles], axis, levels)
    if reverse:
        segments = segments[:, ::-1]
    lines = [chain(segments[plane == k], hull.lpp) for k in range(len(levels))]
    return [lines[k] for k in place]


def chain(segments: Floats, length: float, gap: float = _GAP) -> Section:
    """Join directed (k, 2, 3) segments end to start, across gaps of up to `gap` times the `length`."""
    points, index = weld(segments.reshape(-1, 3), 1e-9 * length)
    onward: dict[int, list[int]] = {}
    links = [(start, end) for start, end in index.reshape(-1, 2).tolist() if start != end]
    for start, end in links:
        onward.setdefault(start, []).append(end)
    ends = {end for _, end in links}
    lines = []
    for start in sorted(onward, key=ends.__contains__):
        while onward[start]:
            path = [start]
            while onward.get(path[-1]):
                path.append(onward[path[-1]].pop())
            lines.append(points[path])
    return sorted(bridged(lines, gap * length), key=lambda line: -girth(line))


def girth(line: Floats) -> float:
    """The length along an (n, 3) polyline."""
    return float(np.linalg.norm(np.diff(line, axis=0), axis=1).sum())


def bridged(lines: Section, gap: float) -> Section:
    """Join the lines whose end and start are within `gap`, the nearest first."""
    if len(lines) < 2:
        return lines
    from scipy.spatial import KDTree

    ends, starts = (KDTree([line[k] for line in lines]) for k in (-1, 0))
    pairs = ends.sparse_distance_matrix(starts, gap, output_type="ndarray")
    runs = {k: [k] for k in range(len(lines))}
    run_ending = dict(runs)
    for tail, head, _ in np.sort(pairs, order="v").tolist():
        if tail in run_ending and head in runs and run_ending[tail] is not runs[head]:
            run = run_ending.pop(tail)
            run += runs.pop(head)
            run_ending[run[-1]] = run
    return [np.concatenate([lines[k] for k in run]) for run in runs.values()]
