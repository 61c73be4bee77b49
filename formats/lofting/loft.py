"""A smooth, fine skin through sections."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Floats, Integers
from ...geometry.detection.model import Model
from ...geometry.mesh.triangles import indexed
from ..common import limits
from ..common.faces import join_grids, split_quads, with_mirror_image
from ..common.source import Source
from .girth_lines import trace_lines
from .half_sections import half_sections
from .line_ends import close_ends
from .section_curve import fair_curve, interpolate, split_loops, subdivide
from .twin_sections import middle_of_hull

_COLUMNS = 200
_STEP = 1e-5  # of the length: how far apart two stations at one x are set


@dataclass(frozen=True)
class _Body:
    """Half sections by rising x, and the stem and stern profiles that were given with them."""

    sections: list[Floats]
    profiles: list[Floats]


def loft(source: Source, groups: Sequence[Sequence[Floats]]) -> Model:
    """The half with y >= 0, through groups of (n, 3) sections with z up, which become its source points.

    Each group is lofted by itself. A section whose x varies and which lies in the centreplane is a profile of
    the stem or the stern. Where the hull stops with an open section, a flat plate closes it.
    Sections that go around a hull beside the centreplane give both hulls of a catamaran.
    """
    sections = [section for group in groups for section in group]
    source.require_within(len(groups), limits.GROUPS, "groups of stations")
    _require_enough(source, sections)
    shift = np.array([0.0, middle_of_hull(source, sections), 0.0])
    points, triangles = _half(source, [[section - shift for section in group] for group in groups])
    if shift.any():
        points, triangles = with_mirror_image(points, triangles)
        points, triangles = with_mirror_image(points + shift, triangles)
    return Model(points, triangles, source_points=np.concatenate(sections))


def _half(source: Source, groups: Sequence[Sequence[Floats]]) -> tuple[Floats, Integers]:
    sections = [section for group in groups for section in group]
    length = float(np.ptp(np.concatenate(sections)[:, 0]))
    halves = iter(
        half_sections(source, [section for section in sections if not _is_profile(section, length)])
    )
    bodies = [
        _Body(
            sorted((next(halves) for line in group if not _is_profile(line, length)), key=_position),
            [line for line in group if _is_profile(line, length)],
        )
        for group in groups
    ]
    grids = [_skin(body, length) for body in _bridged(bodies)]
    if not grids:
        raise source.error("it has no two neighbouring stations with any breadth", "Give more stations.")
    points, quads = join_grids([*grids, *_end_plates(grids, length)])
    corners = points[split_quads(quads)]
    points, triangles, _ = indexed(corners[corners[:, :, 1].any(axis=1)], 1e-9 * length)
    return points, triangles


def _end_plates(grids: Sequence[Floats], length: float) -> Iterator[Floats]:
    """A flat plate across each end of a group at which no other group starts."""
    ends = np.array([(grid[0, :, 0].min(), grid[-1, :, 0].max()) for grid in grids])
    for k, grid in enumerate(grids):
        for end in (0, -1):
            if not (np.abs(np.delete(ends[:, end + 1], k) - ends[k, end]) < 10 * _STEP * length).any():
                yield np.stack([grid[end], grid[end] * [1.0, 0.0, 1.0]])


def _position(section: Floats) -> float:
    return float(section[0, 0] + section[-1, 0]) / 2


def _is_profile(line: Floats, length: float) -> bool:
    return bool(np.ptp(line[:, 0]) > _STEP * length and np.abs(line[:, 1]).max() < 0.002 * length)


def _require_enough(source: Source, sections: Sequence[Floats]) -> None:
    source.require_within(len(sections), limits.STATIONS, "stations")
    if len({_position(section) for section in sections}) < 2:
        raise source.error("it has fewer than two stations", "Give the sections of the whole hull.")
    source.require_within(max(map(len, sections)), limits.STATION_POINTS, "points on one station")
    pieces = max(len(split_loops(np.abs(section))) for section in sections)
    source.require_within(pieces, limits.STATION_PIECES, "pieces of one station")
    everything = np.concatenate(sections)
    if np.abs(everything).max() > limits.COORDINATE:
        raise source.error(f"a coordinate is beyond {limits.COORDINATE:g}")
    if all(_is_profile(section, np.ptp(everything[:, 0])) for section in sections):
        raise source.error("its lines all lie in the centreplane", "Give the sections of the whole hull.")


def _bridged(bodies: list[_Body]) -> list[_Body]:
    """The groups that have a skin, each reaching back to the one before so that no gap is left."""
    bodies = sorted((body for body in bodies if body.sections), key=lambda body: _position(body.sections[0]))
    joined, reach = [], None
    for body in bodies:
        sections = body.sections
        if reach is not None and reach < _position(sections[0]):
            sections = [sections[0] + [reach - _position(sections[0]), 0.0, 0.0], *sections]
        reach = max(_position(sections[-1]), -np.inf if reach is None else reach)
        if len(sections) + len(body.profiles) > 1 and any(section[:, 1].any() for section in sections):
            joined.append(_Body(sections, body.profiles))
    return joined


def _skin(body: _Body, length: float) -> Floats:
    """A (columns, lines, 3) grid. Past its ends, a line stays on its last point."""
    sections = body.sections
    stations = np.array([_position(section) for section in sections])
    steps = np.arange(len(stations)) * _STEP * length
    apart = np.maximum.accumulate(stations - steps) + steps
    shifts = np.where(apart - stations > 1e-3 * _STEP * length, apart - stations, 0.0)
    sections = [
        section + np.array([shift, 0.0, 0.0]) for section, shift in zip(sections, shifts, strict=True)
    ]
    grid = trace_lines([[fair_curve(loop) for loop in split_loops(section)] for section in sections])
    grid = np.pad(grid, ((1, 1), (0, 0), (0, 0)), constant_values=np.nan)
    close_ends(grid, sections, body.profiles, 1.0)
    close_ends(grid[::-1], sections[::-1], body.profiles, -1.0)

    nodes = np.unique([*(stations + shifts), np.nanmin(grid[:, :, 0]), np.nanmax(grid[:, :, 0])])
    columns = subdivide(nodes, np.ceil(np.diff(nodes) / length * _COLUMNS).astype(int))
    skin = np.stack([_sample(line, columns) for line in grid.transpose(1, 0, 2)], axis=1)
    skin[:, :, 1] = np.where(skin[:, :, 1] > 1e-9 * length, skin[:, :, 1], 0.0)
    return skin


def _sample(line: Floats, columns: Floats) -> Floats:
    line = line[np.isfinite(line).all(axis=1)]
    line = line[np.append(True, line[1:, 0] > np.maximum.accumulate(line[:-1, 0]))]
    if len(line) == 1:
        return np.repeat(line, len(columns), axis=0)
    x = columns.clip(line[0, 0], line[-1, 0])
    return np.column_stack([x, interpolate(line[:, 0], line[:, 1:], x)])
