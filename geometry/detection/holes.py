"""Holes under the water, found from the open edges of the skin, and covered or reported.

An open deck, an open transom, the centreplane and the seams between unsewn faces are no holes.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...messages import Message
from ..arrays import Booleans, Floats
from ..frame import Frame
from ..mesh.covers import cover, cover_to_centreplane, spanned_area
from ..mesh.patches import components
from ..mesh.rays import extremes
from ..mesh.seams import WIDEST_GAP
from ..mesh.triangles import area_vectors, bounds, clip
from ..sections import girth
from .log import Log, place_in_file
from .rims import BREAK, is_closed, meets_centreplane, rim_lines
from .skin import Skin

_AWASH = 1e-3  # of the length: a skin that was cut off at the waterline may end this far under it
_WIDEST_BREAK = 0.04  # of the length: where a sliver of skin lies along a seam, the rim passes for that seam
_SPECK = 2e-5  # of the length squared
_LARGEST = 0.3  # of the wetted area: a larger cover would be a guess at the hull
_STERN = 0.15  # of the length
_MOST_LISTED = 4


@dataclass(frozen=True, eq=False)
class Hole:
    """A `rim`, with the triangles of its `cover`: none if the rim does not say enough about what is missing."""

    rim: Floats
    cover: Floats

    @property
    def area(self) -> float:
        vectors = area_vectors(self.cover) if len(self.cover) else spanned_area(self.rim)[None]
        return float(np.linalg.norm(vectors, axis=1).sum())


def with_holes_covered(skin: Skin) -> tuple[Skin, list[Hole]]:
    """A skin that floats at z = 0 with its bow toward -x, and the holes that it had."""
    corners, length = skin.vertices[skin.triangles], float(np.ptp(skin.vertices[:, 0]))
    holes = _find_holes(corners, skin.loose_edges, length, skin.middle)
    covers = [hole.cover for hole in holes if len(hole.cover)]
    if not covers:
        return skin, holes
    hidden = np.any([_behind(each, corners, length, skin.middle is not None) for each in covers], axis=0)
    # The rest of such a surface was seen through the chinks of a ragged rim.
    edges = skin.triangles[:, [0, 1, 1, 2]].reshape(-1, 2)
    piece = components(len(skin.vertices), edges)[skin.triangles[:, 0]]
    hidden |= (2 * np.bincount(piece, hidden) > np.bincount(piece))[piece]
    return skin.covered(np.concatenate(covers), hidden), holes


def _find_holes(skin: Floats, loose_edges: Floats, length: float, middle: float | None) -> list[Hole]:
    """The holes in (m, 3, 3) `skin` that reach under z = 0, the largest first.

    `loose_edges` are the (k, 2, 3) edges at which the surface ends, and run as a cover's would.
    """
    if not len(loose_edges) or loose_edges[:, :, 2].min() > -_AWASH * length:
        return []
    wetted, _ = clip(skin, 2, 0.0)
    most = _LARGEST * np.linalg.norm(area_vectors(wetted), axis=1).sum()
    stern = float(wetted[:, :, 0].max())
    holes = []
    for line in rim_lines(loose_edges, length, _WIDEST_BREAK):
        for rim, is_whole in _rims(line, stern, length, middle):
            hole = Hole(rim, skin[:0])
            if is_whole and _is_opening(rim, length) and hole.area < most:
                closing = cover_to_centreplane if meets_centreplane(rim, length) else cover
                holes.append(Hole(rim, closing(rim, skin, length)))
            elif _is_opening(rim, length) or (not is_whole and girth(rim) > 2 * BREAK * length):
                holes.append(hole)
    return sorted(holes, key=lambda hole: -hole.area)


def _behind(covers: Floats, skin: Floats, length: float, has_inner_side: bool) -> Booleans:
    """The triangles of `skin` that only this hole left open to the sea, such as those of a tank."""
    centres, gap = skin.mean(axis=1), WIDEST_GAP * length
    least, most = bounds(covers) + np.array([[-BREAK], [BREAK]]) * length
    hidden = ((centres > least) & (centres < most))[:, ::2].all(axis=1)
    closed, points = np.concatenate([skin, covers]), centres[hidden]
    inner, outer = extremes(closed, 1, points)
    inboard = (points[:, 1] < outer - gap) & ((points[:, 1] > inner + gap) | (not has_inner_side))
    hidden[hidden] = inboard & (points[:, 2] > extremes(closed, 2, points)[0] + gap)
    return hidden


def report_holes(holes: list[Hole], frame: Frame, log: Log) -> None:
    """`frame` takes the holes to the axes of their file."""
    covered, left = ([hole for hole in holes if bool(len(hole.cover)) == state] for state in (True, False))
    if covered:
        log.warn(
            f"The skin has holes under the water, which are covered with a fair surface: {_listed(covered, frame)}.",
            "The shape there is a guess. Check that every face was exported.",
        )
    if left:
        log.warn(
            "The skin has holes under the water that cannot be covered, so the volume and the resistance are "
            f"likely to be wrong: open edges {_listed(left, frame)}.",
            Message("Export every face of the hull, and check {option.exclude} and the draft."),
        )


def _listed(holes: list[Hole], frame: Frame) -> str:
    def described(hole: Hole) -> str:
        size = f"{hole.area:.3g} m2 " if len(hole.cover) else ""
        return f"{size}at {place_in_file(hole.rim, frame)}"

    more = [f"and {len(holes) - _MOST_LISTED} smaller ones"] if len(holes) > _MOST_LISTED else []
    return "; ".join([*map(described, holes[:_MOST_LISTED]), *more])


def _is_opening(rim: Floats, length: float) -> bool:
    """Whether there is more inside it than a speck or a seam."""
    area = float(np.linalg.norm(spanned_area(rim)))
    return area > max(_SPECK * length**2, 0.25 * WIDEST_GAP * length * girth(rim))


def _rims(line: Floats, stern: float, length: float, middle: float | None) -> Iterator[tuple[Floats, bool]]:
    """The parts of a line that border a hole under the water, and whether each goes all the way around it."""
    under = line[:, 2] < -_AWASH * length
    if not under.any():
        return
    crosses_hull, own = meets_centreplane(line, length), np.array([0.0, middle or 0.0, 0.0])
    if middle is not None and not under.all():
        crosses_hull = line[under, 1].min() < middle < line[under, 1].max()
        if is_closed(line, _WIDEST_BREAK * length):
            top = int(line[:, 2].argmax())
            from_top = np.arange(top, top + len(line) + 1) % len(line)
            line, under = line[from_top], under[from_top]
    if crosses_hull and _is_transom(line[under] - own, stern, length):
        return
    if _surrounds_hole(line, bool(under.all()), crosses_hull, length):
        yield line, True
        return
    for first, last in np.flatnonzero(np.diff(np.r_[False, under, False])).reshape(-1, 2):
        run = line[first:last]
        if first > 0 and last < len(line):
            # A face is missing at the deck edge, and its place is closed from corner to corner.
            if not _is_transom(run - own, stern, length):
                is_station = (
                    middle is not None and run[:, 1].min() < middle < run[:, 1].max() and _is_across(run)
                )
                yield line[first - _climb(line[first::-1]) : last + _climb(line[last - 1 :])], not is_station
        elif not _is_transom(run - own, stern, length):
            yield line[max(first - 1, 0) : last + 1], False


def _surrounds_hole(line: Floats, is_submerged: bool, crosses_hull: bool, length: float) -> bool:
    """Whether a line goes around a hole and nothing else, such as the deck or a station where the hull breaks off."""
    if not (is_closed(line, _WIDEST_BREAK * length) or meets_centreplane(line, length)):
        return False
    _, across, up = spanned_area(line)
    is_station = crosses_hull and _is_across(line)
    return is_submerged or not (is_station or up > 0.5 * abs(across) or np.ptp(line[:, 0]) > 0.7 * length)


def _is_across(line: Floats) -> bool:
    along, across, up = np.abs(spanned_area(line))
    return bool(along > 2.0 * max(across, up))


def _climb(line: Floats) -> int:
    """How many steps a line takes out of the water and on, for as long as it rises more than it runs along."""
    steps = np.diff(line[1:], axis=0)
    return 1 + int(np.r_[steps[:, 2] > 0.5 * np.abs(steps[:, 0]), False].argmin())


def _is_transom(under: Floats, stern: float, length: float) -> bool:
    """Whether the immersed points of a rim lie across the stern. A transom may be raked, and round in plan."""
    if under[:, 0].min() < stern - _STERN * length or under[:, 0].max() < stern - 0.4 * _STERN * length:
        return False
    aft, _, down = np.abs(spanned_area(np.concatenate([under, under[::-1] * [1.0, 0.0, 1.0]])))
    return bool(down < 1.5 * aft + 0.2 * under[:, 1].max() ** 2)
