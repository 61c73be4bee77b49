"""Geometry in the hull's frame, as the workbench draws it."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...geometry.arrays import Floats, Integers
from ...geometry.hull import Hull
from ...geometry.panelling.panels import Panels
from ...solver.flow import Flow

_TO_PORT = np.array([1.0, -1.0, 1.0])
_SATURATED = 97  # The percentile of full colour: a stagnation point would leave the rest of a map white.


def in_document(hull: Hull, points: Floats) -> Floats:
    """To a millionth of the length, which keeps documents small."""
    return hull.frame.to_file(points).round(6 - int(np.log10(hull.lpp / hull.frame.unit)))


def on_both_sides(hull: Hull, lines: Iterable[Floats]) -> list[Floats]:
    return [in_document(hull, line * side) for line in lines for side in (1.0, _TO_PORT)]


def on_its_faces(hull: Hull, lines: Iterable[Floats]) -> list[Floats]:
    """On the side that a half hull has, or on both sides of a whole one."""
    both = on_both_sides(hull, lines)
    return both[0 if _is_starboard_half(hull) else 1 :: 2] if _is_half(hull) else both


def _is_half(hull: Hull) -> bool:
    return bool(hull.assumed.get("side")) and not hull.is_catamaran


def _is_starboard_half(hull: Hull) -> bool:
    side = str(hull.assumed.get("side", ""))
    return _is_half(hull) and (hull.frame.axes[1].sum() > 0) == side.startswith("+")


def thinned(line: Floats, most: int = 200) -> Floats:
    return line[np.unique(np.linspace(0, len(line) - 1, most).round().astype(int))]


def grid_lines(grid: Floats) -> list[Floats]:
    return [*grid, *grid.swapaxes(0, 1)]


def colour_map(
    hull: Hull,
    points: Floats,
    quads: Integers,
    values: Floats,
    title: Sequence[str],
    ends: Sequence[str] = ("", ""),
) -> dict[str, Any]:
    """Starboard `quads` with a value each, or one for each point. `ends` caption the lowest and highest colour.

    The answer's points are on the far side: the one that a half hull lacks, or else starboard. `mirror` takes row
    vectors to the near side.
    """
    values = np.nan_to_num(values, posinf=0.0, neginf=0.0)
    per_point, corners = len(values) != len(quads), points[quads]
    areas = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1)
    typical = np.percentile(
        abs(values), _SATURATED, weights=None if per_point else areas, method="inverted_cdf"
    )
    limit = float(f"{typical:.1g}") or 1.0
    reflection = hull.frame.axes.T @ np.diag(_TO_PORT) @ hull.frame.axes
    mirror, origin = np.eye(4), hull.frame.to_file(np.zeros(3))
    mirror[:3, :3], mirror[3, :3] = reflection, origin - origin @ reflection
    far_side = points * _TO_PORT if _is_starboard_half(hull) else points
    return {
        "points": in_document(hull, np.nan_to_num(far_side, posinf=0.0, neginf=0.0)),
        "quads": split_along_contours(quads, values) if per_point else quads,
        "values": values.round(3 - int(np.floor(np.log10(limit)))),
        "per_point": per_point,
        "limit": limit,
        "mirror": mirror.ravel(),
        "title": title,
        "ends": ends,
    }


def split_along_contours(quads: Integers, values: Floats) -> Integers:
    """A quad is drawn as two triangles on its first diagonal. One that crosses a crest gives it saw teeth."""
    first, second = (abs(values[quads[:, corner]] - values[quads[:, corner + 2]]) for corner in (0, 1))
    return np.where((first > second)[:, None], np.roll(quads, 1, axis=1), quads)


def panel_map(hull: Hull, corners: Floats, values: Floats, *captions: Sequence[str]) -> dict[str, Any]:
    """For (n, 4, 3) corners with a value for each panel."""
    points, index = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    return colour_map(hull, points, index.reshape(-1, 4), values, *captions)


def wave_surface(flow: Flow) -> Panels:
    return Panels(tuple(map(_to_its_edges, flow.waves)))


def _to_its_edges(grid: Floats) -> Floats:
    """The heights belong to the middles of the strips, which would leave a gap along the centreline."""
    if grid.shape[1] < 2:
        return grid
    inner, outer = grid[:, :1].copy(), grid[:, -1:].copy()
    inner[..., 1] = (1.5 * grid[:, :1, 1] - 0.5 * grid[:, 1:2, 1]).clip(0)
    outer[..., 1] = 1.5 * grid[:, -1:, 1] - 0.5 * grid[:, -2:-1, 1]
    return np.concatenate([inner, grid, outer], axis=1)
