"""The parts that are in the water but not in the flow: their area, and where a shape change must spare them."""

import numpy as np
from scipy import ndimage

from ...messages import Message
from ..arrays import Floats
from ..frame import Frame
from ..mesh.rays import extremes
from ..mesh.triangles import area_vectors, clip
from .log import Log, place_in_file
from .skin import Skin

_CELL = 0.015  # of the length: parts this near each other count as one
_CLEAR = 1e-3  # of the length


def report_appendages(skin: Skin, frame: Frame, log: Log) -> float:
    """Say what was left out and what may have to be, and give the wetted area of the first on both sides."""
    area = _wetted_area(skin.appendages)
    cause = f"Appendages{skin.appendage_names} are left out of the hydrostatics and the panels"
    if area:
        log.warn(
            f"{cause}: {area:.3g} m2 of wetted surface.",
            Message("Their drag counts only if you give that area with {option.appendages}."),
        )
    elif len(skin.appendages):
        log.warn(f"{cause}. They are above the water.")
    if _wetted_area(skin.doubtful):
        log.warn(
            f"A thin keel or skeg at {place_in_file(skin.doubtful, frame)} is too long or too well faired in to be "
            "taken for an appendage. It counts as hull, and a draft is measured from its lowest point.",
            Message("If it is an appendage, remove it in CAD or with {option.exclude}."),
        )
    return area


def _wetted_area(corners: Floats) -> float:
    return 2.0 * float(np.linalg.norm(area_vectors(clip(corners, 2, 0.0)[0]), axis=1).sum())


def boxes_around(corners: Floats, length: float) -> Floats:
    """(k, 2, 3) least and greatest corners of each cluster of (m, 3, 3) triangles, mirrored to y >= 0."""
    if not len(corners):
        return np.zeros((0, 2, 3))
    corners = np.concatenate([corners[..., :1], np.abs(corners[..., 1:2]), corners[..., 2:]], axis=-1)
    low, high = corners.min(axis=1), corners.max(axis=1)
    first, last = (((ends - low.min(axis=0)) / (_CELL * length)).astype(int) for ends in (low, high))
    filled = np.zeros(last.max(axis=0) + 1, dtype=bool)
    for start, end in np.unique(np.stack([first, last + 1], axis=1), axis=0):
        filled[tuple(map(slice, start, end))] = True
    cluster = ndimage.label(filled, np.ones((3, 3, 3)))[0][tuple(first.T)]
    return np.array(
        [(low[cluster == k].min(axis=0), high[cluster == k].max(axis=0)) for k in np.unique(cluster)]
    )


def in_the_water(corners: Floats, skin: Floats, length: float, is_catamaran: bool) -> Floats:
    """Those triangles of a part that lie under z = 0 and outside the `skin`.

    None do if the part is larger than the hull, like a drawn sea or the box of a CFD domain.
    """
    if np.ptp(corners, axis=(0, 1)).max() > length or np.abs(corners).max() > 2 * length:
        return corners[:0]
    centres = corners.mean(axis=1)
    (inner, outer), y = extremes(skin, 1, centres), np.abs(centres[:, 1])
    outside = (y > outer + _CLEAR * length) | (is_catamaran & (y < inner - _CLEAR * length))
    return corners[outside & (centres[:, 2] < 0.0)]
