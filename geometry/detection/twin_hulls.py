"""What is a catamaran, and where its hull lies. Triangles have x lengthwise, z up and y = 0 on its centreplane."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Booleans, Floats
from ..mesh.patches import Patches
from ..mesh.rays import cell_centres, depth_maps, extremes
from ..mesh.triangles import clip

_LEVELS = 40
_LEAST_LEVELS = 10  # of them, in a tunnel
_HULL_DEPTH = 0.12  # of the length: what is higher may be superstructure
_LEAST_CLEARANCE = 0.15  # of a half catamaran's breadth, between its hull and the end of its bridge deck


@dataclass(frozen=True, eq=False)
class _Sections:
    """The starboard half in its middle body. `inner` and `outer` are its y on a grid of stations by `heights`.

    `roof` is the lowest z on the centreplane at each station, and `tunnel` where a hull with two sides lies under it.
    """

    heights: Floats
    inner: Floats
    outer: Floats
    roof: Floats
    tunnel: Booleans

    @classmethod
    def of(cls, corners: Floats) -> Self:
        half, _ = clip(corners, 1, 0.0, keep_above=True)
        x, y, z = (half if len(half) else np.zeros((1, 3, 3))).transpose(2, 0, 1)
        stations, heights = cell_centres(x, 20)[4:16], cell_centres(z, _LEVELS)
        inner, outer = depth_maps(half, 1, stations, heights)
        roof, _ = depth_maps(half, 2, stations, np.array([0.01 * np.ptp(y)]))
        return cls(heights, inner, outer, roof, (outer > inner + 0.02 * np.ptp(y)) & (heights < roof))

    @property
    def are_twin(self) -> bool:
        return bool(np.mean(self.tunnel.sum(axis=1) >= _LEAST_LEVELS) > 0.7)


@dataclass(frozen=True)
class Demihull:
    """The y of the starboard hull's `middle`, and the z of the `wet_deck`, which is infinite if there is none."""

    middle: float
    wet_deck: float

    @classmethod
    def of(cls, corners: Floats) -> Self:
        found = _Sections.of(corners)
        low = found.tunnel & (
            found.tunnel.cumsum(axis=1) <= 0.7 * found.tunnel.sum(axis=1, keepdims=True) + 1
        )
        roofs = found.roof[np.isfinite(found.roof)]
        middles = (found.inner[low] + found.outer[low]) / 2 if low.any() else corners[..., 1].max() / 2
        return cls(float(np.median(middles)), float(np.median(roofs)) if len(roofs) else np.inf)

    def folded(self, mesh: Patches) -> Patches:
        """With y from the hull's middle and the inner side laid onto the outer, like the half of a monohull."""
        flips = np.where((mesh.centres[:, 1:2] < self.middle) & [False, True, False], -1.0, 1.0)
        shift = np.array([0.0, self.middle, 0.0])
        corners = ((mesh.corners - shift) * flips[:, None]).clip(min=[-np.inf, 0.0, -np.inf])
        return replace(mesh, corners=corners, centres=corners.mean(axis=1), normals=mesh.normals * flips)


def has_twin_hulls(corners: Floats) -> bool:
    """Whether, low down along most of the middle body, the starboard half has an inner side well off centre."""
    return _Sections.of(corners).are_twin


def floats_on_two_hulls(corners: Floats, level: float) -> bool:
    """As `has_twin_hulls`, for a tunnel that is low under a tall superstructure. Twin keels are too short."""
    x, y, z = corners.transpose(2, 0, 1)
    wet, near = z < level, y <= 0.01 * y.max()
    if (wet.any(axis=1) & near.any(axis=1) & (y >= 0.0).any(axis=1)).any() or not (wet & ~near).any():
        return False
    wetted, _ = clip(corners, 2, level)
    return bool(np.ptp(wetted[:, :, 0]) > 0.6 * np.ptp(x)) and has_twin_hulls(wetted)


def is_half_catamaran(corners: Floats) -> bool:
    """Whether triangles that end on y = 0 are a bridge deck, and a hull well clear of that plane."""
    found = _Sections.of(corners)
    if not found.are_twin or np.isinf(found.roof).all():
        return False
    keel = corners[:, :, 2].min()
    under_deck = found.tunnel & (found.heights < keel + 0.85 * (found.roof.min() - keel))
    return bool(
        under_deck.any() and found.inner[under_deck].min() > _LEAST_CLEARANCE * corners[:, :, 1].max()
    )


def stands_on_two_keels(corners: Floats) -> bool:
    """Whether the lowest part is two hulls that widen upward. The walls of an open boat or a dock are not."""
    keel, length = corners[:, :, 2].min(), np.ptp(corners[:, :, 0])
    found = _Sections.of(clip(corners, 2, keel + _HULL_DEPTH * length)[0])
    if not found.are_twin:
        return False
    probe = np.array([[0.0, 0.0, found.heights[_LEAST_LEVELS // 2]]])
    breadths = np.subtract(found.outer, found.inner, where=found.tunnel, out=np.zeros(found.tunnel.shape))
    lower, _, upper = np.array_split(breadths.sum(axis=0)[found.tunnel.mean(axis=0) > 0.7], 3)
    widens = len(upper) > 0 and upper.mean() > 1.05 * lower.mean()
    return bool(widens and np.isinf(extremes(corners, 0, probe)[0][0]))


def faces_the_tunnel(corners: Floats, points: Floats) -> Booleans:
    """Which (n, 3) points have nothing between them and the centreplane, nor under them there."""
    inboard = extremes(corners, 1, points)[0]
    abreast = points * [1.0, 0.0, 1.0] + [0.0, 1e-5 * np.ptp(corners[:, :, 0]), 0.0]
    return (points[:, 1] < inboard) & (points[:, 2] < extremes(corners, 2, abreast)[0])


def asymmetry(wetted: Floats) -> tuple[float, float]:
    """As `orientation.asymmetry`, between the two hulls."""
    grid = cell_centres(wetted[:, :, 0], 80), cell_centres(wetted[:, :, 2], 40)
    halves = (clip(wetted * [1.0, side, 1.0], 1, 0.0, keep_above=True)[0] for side in (1.0, -1.0))
    sides = np.array([depth_maps(half, 1, *grid) for half in halves])
    sides = np.where(np.isfinite(sides), sides, 0.0)
    breadths = sides[:, 1] - sides[:, 0]
    seen = sides[:, 1] > 0.0
    holed = seen & (breadths == 0.0) & (breadths[::-1] > 0.02 * breadths.max())
    both = seen.all(axis=0) & ~holed.any(axis=0)
    difference = np.abs(sides[0] - sides[1])[:, both].sum() + breadths[:, ~seen.all(axis=0)].sum()
    return float(difference / max(breadths.sum(), 1e-300)), float(holed[1].sum() / max(seen[0].sum(), 1))


def has_further_hull(wetted: Floats) -> bool:
    """Whether a fifth of the starboard sections have water between two hulls."""
    x, y = wetted[:, :, 0], wetted[:, :, 1]
    afloat = np.isfinite(depth_maps(wetted, 2, cell_centres(x, 50), cell_centres(y, 100))[0])
    outboard, inboard = (np.logical_or.accumulate(afloat[:, ::step], axis=1)[:, ::step] for step in (1, -1))
    return bool(np.mean((outboard & inboard & ~afloat).sum(axis=1) >= 10) > 0.2)
