"""The work on a hull that is the same at every speed. Lengths are on Lpp."""

from ...geometry.hull import Hull
from ..free_surface.resolution import Resolution
from .double_body import DoubleBodySystem
from .repanelling import Paneller
from .wetted_hull import WettedHull


class PanelledHull:
    def __init__(self, hull: Hull, resolution: Resolution) -> None:
        self.resolution = resolution
        self.paneller = Paneller(hull, hull.lpp, resolution)
        self.at_rest = WettedHull.of(self.paneller.at_rest)
        self._double_bodies: dict[float | None, DoubleBodySystem] = {}

    def double_body(self, depth: float | None) -> DoubleBodySystem:
        if depth not in self._double_bodies:
            self._double_bodies[depth] = DoubleBodySystem(self.at_rest.levelled(0.0), depth)
        return self._double_bodies[depth]
