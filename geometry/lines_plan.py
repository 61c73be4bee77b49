"""A lines plan: which stations, waterlines and buttocks it has, and how its three views show them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from . import sections
from .arrays import Floats, Integers
from .hull import Hull
from .hydrostatics import JUST_WET, baseline, hydrostatics
from .mesh.creases import seam_creases
from .mesh.seams import neighbours
from .mesh.triangles import area_vectors, clip, slices

View = Literal["body", "profile", "half_breadth"]
Kind = Literal["stations", "waterlines", "buttocks", "design_waterline", "outline", "knuckles"]

_INTERVALS = 20  # between the perpendiculars
_HALF_STATIONS = (0.5, 1.5, 18.5, 19.5)
_MOST_OWN_STATIONS, _MOST_OWN_WATERLINES = 45, 16
_SAME_PLANE = 1e-5  # of Lpp
_SHEER_POINTS = 241
_DECK_FACING = 0.7  # the least upward part of a deck's normal
_KNUCKLE = np.radians(25)
_SHORTEST_KNUCKLE = 0.08  # of Lpp


@dataclass(frozen=True, eq=False)
class Cut:
    """The (n, 3) polylines in the plane at `position`, in the hull's frame."""

    position: float
    lines: sections.Section


@dataclass(frozen=True, eq=False)
class LinesPlan:
    """The lines of the starboard half, in metres and in the hull's frame.

    If the file gives its points in planes, as a table of offsets does, the stations and waterlines lie in those
    planes, and `has_own_stations` is set. `outline` is the profile, the sheer and the last section.
    `baseline` is the keel's z, and `middle` the y of the middle of the hull, which is 0 but for a catamaran.
    """

    lpp: float
    baseline: float
    stations: list[Cut]
    waterlines: list[Cut]
    buttocks: list[Cut]
    design_waterline: sections.Section
    outline: sections.Section
    knuckles: sections.Section
    has_own_stations: bool
    middle: float

    def lines(self, view: View) -> dict[Kind, list[Floats]]:
        """The (n, 2) polylines of a view, by their kind. Cuts that are straight in this view are left out."""
        curved: dict[View, tuple[Kind, list[Cut]]] = {
            "body": ("stations", self.stations),
            "profile": ("buttocks", self.buttocks),
            "half_breadth": ("waterlines", self.waterlines),
        }
        kind, cuts = curved[view]
        in_space: dict[Kind, sections.Section] = {
            kind: [line for cut in cuts for line in cut.lines],
            "knuckles": self.knuckles,
            "outline": self.outline,
        }
        if view == "half_breadth":
            in_space["design_waterline"] = self.design_waterline
        return {
            kind: [self.seen(view, part) for line in lines for part in self._on_one_side(view, line)]
            for kind, lines in in_space.items()
        }

    def station_numbers(self) -> Floats:
        """From 0 at the aft perpendicular to 20 at the fore one."""
        return _INTERVALS * (1 - np.array([cut.position for cut in self.stations]) / self.lpp)

    def seen(self, view: View, points: Floats) -> Floats:
        """(..., 3) points as (..., 2): the bow is on the right, and so is the forebody in the body plan.

        Lengths count forward from the aft perpendicular, and heights up from the baseline.
        """
        x, y, z = np.moveaxis(points, -1, 0)
        if view == "body":
            return np.stack([np.where(x <= self._midship, y, -y), z - self.baseline], axis=-1)
        return np.stack([self.lpp - x, z - self.baseline if view == "profile" else y], axis=-1)

    def faces_seen(self, view: View, corners: Floats) -> Floats:
        """(m, 3, 3) triangles as (k, 3, 2). In the body plan, one that spans midship is cut there."""
        if view == "body":
            gap = _SAME_PLANE * self.lpp
            fore, aft = clip(corners, 0, self._midship - gap), clip(corners, 0, self._midship + gap, True)
            corners = np.concatenate([fore[0], aft[0]])
        return self.seen(view, corners)

    @property
    def _midship(self) -> float:
        """Just abaft it, so that the midship section lies on one side."""
        return (0.5 + 10 * _SAME_PLANE) * self.lpp

    def _on_one_side(self, view: View, line: Floats) -> list[Floats]:
        if view != "body":
            return [line]
        return np.split(line, 1 + np.flatnonzero(np.diff(line[:, 0] <= self._midship)))


def lines_plan(hull: Hull) -> LinesPlan:
    corners = hull.vertices[hull.triangles]
    keel, (low, high) = baseline(corners), (corners.min(axis=(0, 1)), corners.max(axis=(0, 1)))
    points, tolerance = hull.source_points, _SAME_PLANE * hull.lpp
    own_stations, own_levels = (_planes(points[:, axis], tolerance) for axis in (0, 2))
    places = _usual_stations(hull.lpp, low[0], high[0])
    if len(own_stations) > _MOST_OWN_STATIONS:
        places = np.unique(own_stations[np.abs(own_stations - places[:, None]).argmin(axis=1)])
    elif len(own_stations):
        places = own_stations
    if not 0 < len(own_levels) <= _MOST_OWN_WATERLINES:
        own_levels = _usual_levels(keel, high[2])
    levels = own_levels[np.abs(own_levels) > tolerance]
    step = _round_step(high[1] / 4.6)
    offsets, middle = np.arange(step, 0.97 * high[1], step), 0.0
    if hull.is_catamaran:
        middle = float(f"{(hydrostatics(hull).spacing or 0.0) / 2:.4g}")
        step = _round_step((high[1] - middle) / 3)
        inner = hull.vertices[hull.vertices[:, 2] < 0.0, 1].min()
        offsets = middle + step * np.arange(
            -np.floor(0.97 * (middle - inner) / step), 0.97 * (high[1] - middle) / step
        )

    def cuts(positions: Floats, found: list[sections.Section]) -> list[Cut]:
        return [
            Cut(float(position), lines) for position, lines in zip(positions, found, strict=True) if lines
        ]

    outer_side = corners[corners[:, :, 1].max(axis=1) > middle + tolerance] if middle else corners
    profile, *buttocks = sections.buttocks(hull, [0.0, *offsets])
    afloat, *waterlines = sections.waterlines(hull, [-JUST_WET * hull.lpp, *levels])
    return LinesPlan(
        hull.lpp,
        keel,
        cuts(places, sections.stations(hull, places)),
        cuts(levels, waterlines),
        cuts(offsets, buttocks),
        afloat,
        [
            *profile,
            *(sections.buttocks(hull, [middle])[0] if middle else []),
            *_sheer(outer_side, hull.lpp),
            *sections.stations(hull, [high[0]])[0],
        ],
        _knuckles(hull),
        bool(len(own_stations)),
        middle,
    )


def _planes(values: Floats, tolerance: float) -> Floats:
    """The values that several points share, if most points do."""
    ordered = np.sort(values)
    runs = [
        run for run in np.split(ordered, 1 + np.flatnonzero(np.diff(ordered) > tolerance)) if len(run) > 2
    ]
    is_laid_out = len(runs) > 2 and sum(map(len, runs)) > 0.7 * len(values)
    return np.array([run.mean() for run in runs if is_laid_out])


def _usual_stations(lpp: float, first: float, last: float) -> Floats:
    """They go on into the overhangs. A hull much longer than its Lpp gets wider steps."""
    spacing = lpp / _INTERVALS
    step = np.ceil((last - first) / spacing / _MOST_OWN_STATIONS)
    numbers = step * np.arange(np.floor(first / spacing / step), np.ceil(last / spacing / step) + 1)
    return spacing * np.union1d(numbers, _HALF_STATIONS if step == 1 else [])


def _usual_levels(keel: float, top: float) -> Floats:
    """At round heights above the baseline, closer under water, and clear of the design waterline."""
    step = _round_step(max(-keel / 5, (top - keel) / 16))
    numbers = np.arange(1, (top - keel) / step - 0.2)
    levels = keel + step * numbers
    is_sparse = (levels > 0).sum() > 5
    return levels[(np.abs(levels) > 0.3 * step) & ((levels < 0) | (numbers % 2 == 0) | ~is_sparse)]


def _round_step(wanted: float) -> float:
    steps = 10 ** np.floor(np.log10(wanted)) * np.array([1, 2, 2.5, 5, 10])
    return float(steps[np.abs(np.log(steps / wanted)).argmin()])


def _sheer(corners: Floats, lpp: float) -> sections.Section:
    """The top of the side, in pieces where it steps, as from the stem down to a bulb."""
    normals = area_vectors(corners)
    side = corners[normals[:, 2] < _DECK_FACING * np.linalg.norm(normals, axis=1)]
    first, last = corners[:, :, 0].min() + _SAME_PLANE * lpp, corners[:, :, 0].max() - _SAME_PLANE * lpp
    places = first + (last - first) * (1 - np.cos(np.linspace(0, np.pi, _SHEER_POINTS))) / 2
    segments, plane = slices(side, 0, places)
    points, plane = segments.reshape(-1, 3), np.repeat(plane, 2)
    # Of points at one height, as on a transom's top, the outer one.
    order = np.lexsort((points[:, 2] + 1e-3 * points[:, 1], plane))
    tops = points[order[np.diff(plane[order], append=-1) != 0]]
    run, _, rise = np.abs(np.diff(tops, axis=0)).T
    pieces = np.split(tops, 1 + np.flatnonzero(rise > 2 * run + 1e-3 * lpp))
    return [piece for piece in pieces if len(piece) > 1 and piece[:, 2].max() > -_SAME_PLANE * lpp]


def _knuckles(hull: Hull) -> sections.Section:
    """Chines and the edges of a transom or a deck. Short ones are taken for the folds of a coarse mesh."""
    vertices, triangles = hull.vertices, hull.triangles
    pairs, edges = neighbours(triangles)
    first, second = area_vectors(vertices[triangles])[pairs.T]
    angles = np.arctan2(np.linalg.norm(np.cross(first, second), axis=1), (first * second).sum(axis=1))
    edges = np.concatenate([edges[angles > _KNUCKLE], seam_creases(vertices, triangles)])
    edges = edges[vertices[edges, 1].max(axis=1, initial=0) > _SAME_PLANE * hull.lpp]
    lines = [vertices[run] for run in _unbranched(edges)]
    return [line for line in lines if np.linalg.norm(np.ptp(line, axis=0)) > _SHORTEST_KNUCKLE * hull.lpp]


def _unbranched(edges: Integers) -> Iterator[list[int]]:
    """The vertices along (k, 2) edges, from each end or fork to the next."""
    onward: defaultdict[int, set[int]] = defaultdict(set)
    for start, end in edges.tolist():
        onward[start].add(end)
        onward[end].add(start)
    passed = {vertex for vertex, others in onward.items() if len(others) == 2}
    for start in sorted(onward, key=passed.__contains__):
        while onward[start]:
            run = [start]
            while onward[run[-1]] and (len(run) == 1 or run[-1] in passed):
                run.append(onward[run[-1]].pop())
                onward[run[-1]].discard(run[-2])
            yield run
