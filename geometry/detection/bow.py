"""Which end of a hull is its bow, detected from the shape alone and whatever the draft."""

import numpy as np

from ..arrays import Floats
from ..hull import Hull
from ..mesh.rays import cell_centres
from ..mesh.triangles import area_vectors, clip
from ..parting import single_hull
from .orientation import outline, side_views
from .skin import Skin


def one_side(skin: Skin) -> Floats:
    """The (m, 3, 3) triangles of a monohull's half: of a catamaran, the outer side from its hull's middle."""
    if skin.middle is None:
        return skin.vertices[skin.triangles]
    x, y, z = skin.vertices.T
    half_depth = (z.min() + z[y < 0.1 * skin.middle].min(initial=z.max())) / 2
    if half_depth < z.min() + 1e-3 * np.ptp(x):
        return skin.vertices[skin.triangles]
    side = single_hull(
        Hull(skin.vertices - [0.0, 0.0, half_depth], skin.triangles, np.ptp(x), is_catamaran=True)
    )
    return side.vertices[side.triangles]


def bow_evidence(corners: Floats) -> list[float]:
    """Signs on a starboard half, each positive if the bow is at the low end of x and zero for a double-ender.

    About 1 is a clear sign.
    """
    breadths = side_views(corners)[1].clip(min=0.0)
    heights, lengths = cell_centres(corners[:, :, 2], breadths.shape[1]), np.count_nonzero(breadths, axis=0)
    if not lengths.any():
        return [0.0]
    # The body proper, without a dome or a fin below it, and a forecastle or a deckhouse above.
    bottom = np.flatnonzero(lengths > 0.4 * lengths.max())[0]
    top = np.flatnonzero(lengths > 0.85 * lengths.max())[-1]
    low, high = (round(bottom + fraction * (top - bottom)) for fraction in (0.35, 0.75))
    body = clip(corners, 2, heights[top])[0]
    flatness = (_flatter_aft(clip(body, 2, heights[high])[0]) + _flatter_aft(body)) / 2
    transom = _transom(body)
    # A wide transom fills out the run, and then says more than the fullness does.
    fullness = _fuller_forward(breadths[:, low]) * min(max(1.5 - abs(transom), 0.0), 1.0)
    return [flatness, transom, _drag(body), fullness]


def _flatter_aft(body: Floats) -> float:
    """A bow is deep and narrow, and a stern shallow and wide."""
    x = body[:, :, 0]
    flatness = 0.0
    for fraction in (0.05, 0.15):
        reach = fraction * np.ptp(x)
        for sign, level in ((-1, x.min() + reach), (1, x.max() - reach)):
            _, profile, plan = np.abs(area_vectors(clip(body, 0, level, sign > 0)[0]).sum(axis=0))
            flatness += 0.5 * sign * np.log((plan + 1e-4 * reach**2) / (profile + 1e-4 * reach**2))
    return float(flatness)


def _transom(body: Floats) -> float:
    """Carried on to the very end, the breadth vanishes at a stem but not at a transom."""
    breadths = outline(body, cell_centres(body[:, :, 0], 200))[1][:, 1]
    first, last = (max(0.0, 2 * breadths[end] - breadths[inner]) for end, inner in ((0, 1), (-1, -2)))
    return float(3.0 * (last - first) / breadths.max())


def _drag(body: Floats) -> float:
    """A straight keel that is not level is deeper aft."""
    x, _, keel = outline(body, cell_centres(body[:, :, 0], 40)[10:30])[0].T
    if len(x) < 10:
        return 0.0
    slope, level = np.polyfit(x, keel, 1)
    straight = np.abs(level + slope * x - keel).max() < 0.01 * np.ptp(body[:, :, 2])
    return -1.5 * float(np.sign(slope)) if straight and abs(slope) > np.radians(0.3) else 0.0


def _fuller_forward(waterline: Floats) -> float:
    """A full ship's run is longer than its entrance, or the flow would leave it."""
    afloat = np.trim_zeros(waterline)
    if not len(afloat):
        return 0.0
    fullness = np.clip((afloat.mean() / afloat.max() - 0.7) / 0.1, 0.0, 1.0)
    centre = np.average(np.linspace(-50.0, 50.0, len(waterline)), weights=waterline)
    return float(np.clip(-0.8 * fullness * centre, -1.5, 1.5))
