"""Sinkage and trim from the balance of forces. Lengths are on Lpp.

The weight and its place along the ship are those that float the panels at rest. The centre of gravity and the
towing point are taken in the still waterplane, and friction adds no moment.
"""

from dataclasses import dataclass

import autograd.numpy as np
from autograd.tracer import getval

from ...geometry.arrays import Floats
from ...geometry.parting import SIDES
from ..shallow_water import GroundingError
from .wetted_hull import WettedHull

_MIDSHIP = 0.5


def posed(points: Floats, attitude: Floats) -> Floats:
    """`attitude` is the sinkage amidships, down, and the trim in radians, bow up."""
    cosine, sine = np.cos(attitude[1]), np.sin(attitude[1])
    x, y, z = points[:, 0] - _MIDSHIP, points[:, 1], points[:, 2]
    return np.stack([_MIDSHIP + cosine * x + sine * z, y, cosine * z - sine * x - attitude[0]], axis=1)


@dataclass(frozen=True, eq=False)
class Balance:
    weight: float
    centre: float
    stiffness: Floats

    @classmethod
    def at_rest(cls, hull: WettedHull, fn: float) -> "Balance":
        _, weight, moment = hull.static_loads(fn)
        return cls(weight, -moment / weight, getval(_stiffness(hull, fn)))

    def correction(self, loads: Floats, attitude: Floats) -> Floats:
        """The change of attitude that would cancel what `loads` leave unbalanced, by hydrostatics alone."""
        drag, lift, moment = loads
        x, _, z = posed(self.centre * np.eye(1, 3), attitude)[0]
        excess = lift - self.weight
        bow_up = moment + self.weight * x - drag * z + excess * _MIDSHIP
        return np.linalg.solve(self.stiffness, np.array([-excess, bow_up]))


def attitude_asked(hull: WettedHull, velocities: Floats, fn: float) -> Floats:
    """The one that the flow's pressure would give to a hull that is held as at rest, to first order."""
    _, lift, moment = hull.dynamic_loads(velocities)
    return np.dot(np.linalg.inv(_stiffness(hull, fn)), np.array([-lift, moment + lift * _MIDSHIP]))


def check_clearance(hull: WettedHull, depth: float | None) -> None:
    if depth is not None and getval(hull.points)[:, 2].min() <= -depth:
        raise GroundingError("The running hull touches the bottom.")


def _stiffness(hull: WettedHull, fn: float) -> Floats:
    def moment(power: int) -> Floats:
        total = np.array(0.0)
        for side, line in zip(SIDES, hull.waterlines, strict=False):
            values = line[:, 1] * (line[:, 0] - _MIDSHIP) ** power
            total = total + side * np.sum((values[1:] + values[:-1]) * (line[1:, 0] - line[:-1, 0]))
        return 2 / fn**2 * total

    area, first, second = map(moment, range(3))
    return np.array([[area, first], [first, second]])
