"""Which way a hull lies in its file, detected from its shape: the centreplane and up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Booleans, Floats
from ..mesh.rays import cell_centres, depth_maps
from ..mesh.triangles import area_vectors, bounds, rotated, slices
from .twin_hulls import is_half_catamaran, stands_on_two_keels

# What speaks for one reading of a half hull over another. The shape itself adds about 1 at most.
_USUAL_UP = {(2, 1): 1.0, (1, 1): 0.4, (2, -1): 0.4}  # by the file's axis and its sign
_ON_ORIGIN = 2.0
_STRAIGHT = 15.0


@dataclass(frozen=True, eq=False)
class Orientation:
    """`axes` has rows aft, to starboard and up. `centre` is the centreplane's place along the second of them.

    `side` is the side that a half hull is on, +1 or -1, and 0 for a whole hull. `score` says how likely it all is.
    """

    axes: Floats
    centre: float
    side: int
    score: float = 0.0

    def apply(self, corners: Floats) -> Floats:
        """The triangles on these axes, with y = 0 on the centreplane and a half turned to y > 0."""
        turned = rotated(corners, self.axes)
        turned[..., 1] -= self.centre
        turned[..., 1] *= self.side or 1.0
        return turned

    def inverted(self) -> "Orientation":
        return Orientation(
            self.axes * np.array([[1.0], [-1.0], [-1.0]]), -self.centre, -self.side, self.score
        )


def orientations(corners: Floats, aft: Floats, ups: Sequence[Floats]) -> list[Orientation]:
    """The ways in which the triangles can be a symmetric hull or half of one, the likeliest first.

    A half that is cut off level has two flat rims, and either may be the top. With more than one of `ups`,
    their opposites are candidates too.
    """
    halves = []
    for up in ups:
        axes = np.array([aft, np.cross(up, aft), up])
        turned = rotated(corners, axes)
        centre = _plane_of_symmetry(turned)
        if half_catamaran := _half_catamaran(turned, axes, centre, len(ups) > 1):
            return [half_catamaran]
        found = _halves(turned, axes, len(ups) > 1) if centre is None else [Orientation(axes, centre, 0)]
        del turned
        if len(ups) > 1:
            found = [s.inverted() if is_upside_down(s.apply(corners)) else s for s in found]
        if centre is not None:
            return found
        halves += [Orientation(s.axes, s.centre, s.side, s.score + _usualness(s.axes[2])) for s in found]
    return sorted(halves, key=lambda candidate: -candidate.score)


def _half_catamaran(
    corners: Floats, axes: Floats, centre: float | None, up_is_open: bool
) -> Orientation | None:
    """One hull with a bridge deck that ends on the file's own centreplane. The hull may have a `centre` of its own."""
    low, high = bounds(corners)[:, 1]
    side, near, far = (1, low, high) if high > -low else (-1, -high, -low)
    if abs(near) > 0.005 * far or (centre is not None and abs(centre) < 1.2 * (far - abs(centre))):
        return None
    found = Orientation(axes, 0.0, side)
    if is_half_catamaran(corners * [1.0, side, 1.0]):
        return found
    return found.inverted() if up_is_open and is_half_catamaran(corners * [1.0, side, -1.0]) else None


def _usualness(up: Floats) -> float:
    return _USUAL_UP.get((int(np.abs(up).argmax()), int(up.sum())), 0.0)


def outline(corners: Floats, stations: Floats) -> tuple[Floats, Floats]:
    """The (k, 3) least and greatest coordinates of the sections at those ascending x that cut something."""
    segments, station = slices(corners, 0, stations)
    low, high = np.full((len(stations), 3), np.inf), np.full((len(stations), 3), -np.inf)
    np.minimum.at(low, station, segments.min(axis=1))
    np.maximum.at(high, station, segments.max(axis=1))
    cut = np.isfinite(low[:, 0])
    return low[cut], high[cut]


def side_views(corners: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest y over an even grid of x by z; infinite off the hull."""
    return depth_maps(corners, 1, cell_centres(corners[:, :, 0], 80), cell_centres(corners[:, :, 2], 40))


def _plane_of_symmetry(corners: Floats) -> float | None:
    port, starboard = side_views(corners)
    seen = np.isfinite(port)
    if seen.any(axis=1).sum() < 12:
        return None
    breadth = float(starboard.max() - port.min())
    middles, widths = (port[seen] + starboard[seen]) / 2, starboard[seen] - port[seen]
    centre = float(np.median(middles))
    # A deckhouse or a crane to one side does not make the hull asymmetric, so a fifth may differ.
    if np.quantile(np.abs(middles - centre), 0.8) < 0.005 * breadth and np.median(widths) > 1e-3 * breadth:
        return _tidied(centre, 1e-3 * breadth)
    return None


def _halves(corners: Floats, axes: Floats, up_is_open: bool) -> list[Orientation]:
    """One orientation for each plane y = constant on which the hull ends all along."""
    x = corners[:, :, 0]
    # Stations crowd at the ends, which a flat bottom or a flat side does not reach.
    low, high = outline(corners, x.min() + np.ptp(x) * np.sin(cell_centres(np.array([0.05, 1.52]), 60)) ** 2)
    if len(low) < 10 or (up_is_open and _are_two_sides(low[:, 2], high[:, 2])):
        return []
    sizes = (high - low)[:, 1:]
    # The upper quartile stands for the body, without a dome or a fin.
    breadth, depth = np.quantile(sizes, 0.75, axis=0).clip(min=1e-9 * np.ptp(x))
    plan, profile = (sizes / [breadth, depth]).clip(max=1.0).T
    # A hull tapers more in plan than in profile, most of all at its bow.
    shape = 2.0 * (profile.mean() - plan.mean()) + 1.5 * (_finer_end(profile) - _finer_end(plan))
    if min(np.quantile(np.abs(rim[:, 2]), 0.9) for rim in (low, high)) < 1e-3 * depth:
        # Cut off at the waterline, most hulls have a half beam greater than their draft.
        shape += np.clip(np.log(breadth / depth), -0.5, 0.5)
    found = []
    for side, edge in ((1, low[:, 1]), (-1, high[:, 1])):
        centre = _tidied(float(np.median(edge)), 5e-3 * breadth)
        straight = float(np.mean(np.abs(edge - centre) < 0.01 * breadth))
        if straight > 0.7:
            score = shape + _STRAIGHT * (straight - 1.0) + _ON_ORIGIN * (centre == 0.0)
            found.append(Orientation(axes, centre, side, float(score)))
    return found


def _are_two_sides(low: Floats, high: Floats) -> bool:
    """Whether two outlines close in on each other in step, as a ship's sides do and its keel and deck do not."""
    least = 0.15 * (high.max() - low.min())
    return bool(min(np.ptp(low), np.ptp(high)) > least and np.corrcoef(low, high)[0, 1] < -0.95)


def _finer_end(sizes: Floats) -> float:
    return float(min(sizes[:12].mean(), sizes[-12:].mean()))


def _tidied(position: float, tolerance: float) -> float:
    return 0.0 if abs(position) < tolerance else position


def is_upside_down(corners: Floats) -> bool:
    """Whether the waterplanes shrink upward. Levels shorter than the hull (deckhouse, fin) are not counted."""
    breadths = side_views(corners)[1].clip(min=0.0)
    lengths = np.count_nonzero(breadths, axis=0)
    areas = breadths.sum(axis=0)[lengths >= 0.6 * lengths.max()]
    third = max(1, len(areas) // 3)
    lower, upper = areas[:third].mean(), areas[-third:].mean()
    # The breadth across two hulls says little about either.
    if lower > 1.05 * upper:
        return not stands_on_two_keels(corners)
    return stands_on_two_keels(corners * [1.0, 1.0, -1.0]) and not stands_on_two_keels(corners)


def asymmetry(wetted: Floats) -> tuple[float, float]:
    """The volume between one side and the other's mirror image, over the volume of both.

    Also gives the fraction of the profile in which only the side with y > 0 has a skin. A hole in one side is no
    difference in shape, so it does not count in the first.
    """
    port, starboard = side_views(wetted)
    seen = np.isfinite(port)
    port, starboard = port[seen], starboard[seen]
    clear = 0.02 * (starboard.max(initial=0.0) - port.min(initial=0.0))
    one_sided = (port > clear) | (starboard < -clear)
    both = ~one_sided if one_sided.sum() < 0.2 * len(port) else np.ones(len(port), dtype=bool)
    difference = np.abs(starboard + port)[both].sum() / max((starboard - port)[both].sum(), 1e-300)
    return float(difference), float(np.sum(port > clear) / max(len(port), 1))


def has_outriggers(wetted: Floats) -> bool:
    """Whether a fifth of the sections have water between two parts of the hull. Twin skegs have hull above."""
    x, y = wetted[:, :, 0], wetted[:, :, 1]
    afloat = np.isfinite(depth_maps(wetted, 2, cell_centres(x, 50), cell_centres(y, 100))[0])
    inboard_of_hull = np.logical_or.accumulate(afloat[:, ::-1], axis=1)[:, ::-1]
    gaps = inboard_of_hull & ~afloat
    # A missing piece of the bottom leaves such a gap too, but no inner side that faces it.
    normals = area_vectors(wetted)[:, 1]
    return bool(np.mean(gaps.sum(axis=1) >= 3) > 0.2 and -normals[normals < 0].sum() > 0.02 * normals.sum())


def is_backdrop(corners: Floats) -> Booleans:
    """The triangles of planes that reach beyond everything else, such as a drawn water surface."""
    low, high = (pick(pick(corners[:, 0], corners[:, 1]), corners[:, 2]) for pick in (np.minimum, np.maximum))
    length = float(np.ptp(bounds(corners), axis=0).max())
    flat = high - low < 1e-7 * length
    backdrop = np.zeros(len(corners), dtype=bool)
    curved = ~flat.any(axis=1)
    if not curved.any():
        return backdrop
    least, most = bounds(low[curved])[0] - 1e-3 * length, bounds(high[curved])[1] + 1e-3 * length
    beyond = ((low < least) | (high > most)).any(axis=1)
    for axis in range(3):
        levels = np.round(low[:, axis] / (1e-6 * length))
        for level in np.unique(levels[beyond & flat[:, axis]])[:20]:
            plane = flat[:, axis] & (levels == level)
            sides = np.sum(low[plane].min(axis=0) < least) + np.sum(high[plane].max(axis=0) > most)
            backdrop |= plane & (sides >= 3)
    # Without a curved hull of some size, the planes are the hull: a barge with a bollard.
    return backdrop & bool(np.max(most - least) > 0.1 * length)
