"""Filling a hole in a triangle mesh with the triangles of least area (Barequet and Sharir, 1995)."""

import numpy as np

from ..arrays import Booleans, Floats, Integers
from .compiling import inline, kernel, plain

_MOST_CORNERS = 1000


def least_area_fill(vertices: Floats, edges: Integers, loop: Integers) -> Integers | None:
    """Triangles that run the sides of `loop` in its order, and reuse none of the mesh's (k, 2) `edges` within it.

    None if there are no such triangles, or too many corners to search.
    """
    count = len(loop)
    if count > _MOST_CORNERS:
        return None
    place = np.full(len(vertices), -1)
    place[loop] = np.arange(count)
    first, second = np.sort(place[edges[(place[edges] >= 0).all(axis=1)]], axis=1).T
    taken = np.zeros((count, count), dtype=bool)
    taken[first, second] = True
    taken[0, -1] = False
    apexes = np.full((count, count), -1)
    _choose_apexes(plain(vertices[loop]), taken, np.zeros((count, count)), apexes)
    if apexes[0, -1] < 0:
        return None
    triangles, spans = [], [(0, count - 1)]
    while spans:
        start, end = spans.pop()
        if end - start > 1:
            apex = int(apexes[start, end])
            triangles.append([start, apex, end])
            spans += [(start, apex), (apex, end)]
    return loop[np.array(triangles)]


@kernel
def _choose_apexes(points: Floats, taken: Booleans, cost: Floats, apexes: Integers) -> None:
    """For each chord, the third corner of its triangle in the best filling of the corners that it cuts off."""
    count = len(points)
    for span in range(2, count):
        for i in range(count - span):
            j = i + span
            cost[i, j] = np.inf
            if taken[i, j]:
                continue
            for k in range(i + 1, j):
                total = cost[i, k] + cost[k, j]
                if total < cost[i, j]:
                    total += _cost(points, i, k, j)
                    if total < cost[i, j]:
                        cost[i, j], apexes[i, j] = total, k


@inline
def _cost(points: Floats, i: int, k: int, j: int) -> float:
    """The area, with a little for long sides to choose among plane fillings, and much for having no area at all."""
    first = second = both = 0.0
    for axis in range(3):
        a, b = points[k, axis] - points[i, axis], points[j, axis] - points[i, axis]
        first, second, both = first + a * a, second + b * b, both + a * b
    area = np.sqrt(max(first * second - both * both, 0.0))
    sides = first + second - both
    return area + (1e-3 if area > 1e-3 * sides else 1.0) * sides
