"""Finds an offset that is far off its neighbours, as a typing error leaves it."""

import numpy as np

from ...geometry.arrays import Floats

DOUBTFUL, WRONG = 0.04, 0.2
"""In half beams: how far an offset stands out before it gets a warning, and before it is refused."""


def half_beam(breadths: Floats) -> float:
    """The breadth of the widest stations of a (stations, waterlines) grid, which no single value decides."""
    return float(np.quantile(np.nan_to_num(np.abs(breadths)).max(axis=1), 0.75, method="lower"))


def grid_outliers(x: Floats, z: Floats, breadths: Floats) -> Floats:
    """By how many half beams each offset lies outside its neighbours along the waterline and the station.

    A bulb, a skeg or a transom stands out in only one of the two directions. NaN is where the hull is not.
    """
    filled = np.array([_continued(z, station) for station in breadths])
    along, up = _excess(x, filled), _excess(z, filled.T).T
    excess = np.where(along * up > 0, np.minimum(np.abs(along), np.abs(up)), 0.0)
    # Only a waterline's own ends may be nothing.
    inside = np.pad((filled[:-2] > 0) & (filled[2:] > 0), ((1, 1), (0, 0)))
    excess = np.where((np.nan_to_num(breadths) != 0) | (inside & (breadths == 0)), excess, 0.0)
    scale = half_beam(breadths) or np.nanmax(breadths)
    return np.where(breadths < -0.01 * scale, np.inf, excess / scale)


def _continued(z: Floats, station: Floats) -> Floats:
    """A station's offsets with zeros for its blanks, but carried on above its sheer from under its last offset."""
    given = np.flatnonzero(np.isfinite(station))
    filled = np.nan_to_num(station)
    if len(given) > 2:
        low, high, top = given[-3:]
        slope = (filled[high] - filled[low]) / (z[high] - z[low])
        filled[top + 1 :] = np.maximum(filled[high] + slope * (z[top + 1 :] - z[high]), 0.0)
    return filled


def _excess(nodes: Floats, values: Floats) -> Floats:
    """The signed distance from the range of the two neighbours along the first axis.

    At an edge, the missing neighbour is wherever the next two point to, or nothing if that is less.
    """
    if len(nodes) < 3:
        return np.zeros_like(values)
    low, high = np.minimum(values[:-2], values[2:]), np.maximum(values[:-2], values[2:])
    edges = []
    for edge, near, far in ((0, 1, 2), (-1, -2, -3)):
        ahead = (nodes[edge] - nodes[near]) / (nodes[near] - nodes[far])
        edges.append(np.maximum(values[near], values[near] + (values[near] - values[far]) * ahead))
    nothing = np.zeros_like(values[0])
    return values - values.clip(np.vstack([nothing, low, nothing]), np.vstack([edges[0], high, edges[1]]))


def spike(section: Floats, half_beam: float) -> int | None:
    """The point of an (n, 3) section, if any, that the line runs far out to and straight back from."""
    steps = np.linalg.norm(np.diff(section, axis=0), axis=1)
    reach = np.minimum(steps[:-1], steps[1:])
    across = np.linalg.norm(section[2:] - section[:-2], axis=1)
    off_centre = section[:-2, 1] * section[2:, 1] > 0
    found = np.flatnonzero((reach > WRONG * half_beam) & (across < 0.5 * reach) & off_centre)
    return int(found[reach[found].argmax()]) + 1 if len(found) else None
