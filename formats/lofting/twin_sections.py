"""Sections that go around one hull of a catamaran, beside the vessel's centreplane."""

from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import Floats
from ..common.source import Source

_MOST_ASYMMETRY = 0.005  # of the hull's breadth


def middle_of_hull(source: Source, sections: Sequence[Floats]) -> float:
    """The y of the plane about which (n, 3) sections are symmetric, if they are a catamaran's; or else 0."""
    if not lie_off_centre(sections):
        return 0.0
    around = filter(_stands_off_centre, sections)
    low, high = np.array([(section[:, 1].min(), section[:, 1].max()) for section in sections]).T
    middle, breadth = float(low.min() + high.max()) / 2, float(high.max() - low.min())
    if low.min() * high.max() <= 0.0:
        raise source.error(
            "it is a catamaran whose sections include its bridge deck, or lie on both sides",
            "Give the sections of one hull alone, or export the surfaces.",
        )
    centres = [*((low + high) / 2 - middle), *(_centre(section[:, 1:] - (middle, 0.0)) for section in around)]
    if np.abs(centres).max() > _MOST_ASYMMETRY * breadth:
        raise source.error(
            "it is a catamaran with asymmetric hulls, which are not lofted from sections",
            "Export its surfaces, a mesh or panels.",
        )
    return middle


def lie_off_centre(sections: Sequence[Floats]) -> bool:
    return sum(map(_stands_off_centre, sections)) > len(sections) / 2


def _stands_off_centre(section: Floats) -> bool:
    """Whether a section comes down on the inboard side too, without reaching the centreplane."""
    y, z = section[:, 1], section[:, 2]
    if y.min() <= 0 <= y.max():
        return False
    inboard = np.abs(y) <= np.abs(y[z.argmin()])
    has_two_walls = min(z[0], z[-1]) > z.min() + 0.5 * np.ptp(z) or np.array_equal(section[0], section[-1])
    return bool(has_two_walls and z[inboard].max() > z.min() + 0.5 * np.ptp(z))


def _centre(outline: Floats) -> float:
    """The first coordinate of the centre of an (n, 2) polygon; 0 if it is as thin as a line."""
    (y0, z0), (y1, z1) = outline.T, np.roll(outline, -1, axis=0).T
    area, moment = (z1 - z0) @ (y0 + y1) / 2, (z1 - z0) @ (y0**2 + y0 * y1 + y1**2) / 6
    return float(moment / area) if abs(area) > 1e-3 * np.ptp(z0) ** 2 else 0.0
