"""Panel a hull again and again, on its one side or on both sides of a catamaran's. Lengths are on Lpp."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from ...geometry.arrays import Floats, Move
from ...geometry.hull import Hull
from ...geometry.panelling.panels import Layout, Panels
from ...geometry.parting import SIDES, Parting
from ..free_surface.resolution import Resolution
from .side_paneller import SidePaneller, WaterLevel

# The level along the outer side, and then along a catamaran's inner side.
Water = Sequence[WaterLevel]


class Paneller:
    """The methods are those of `SidePaneller`. A level or an anchor has one line for each side."""

    def __init__(
        self, hull: Hull, lpp: float, resolution: Resolution, layouts: Sequence[Layout] = ()
    ) -> None:
        halves: list[tuple[Hull, Move | None]] = [(hull, None)]
        self.wet_deck = np.inf
        if hull.is_catamaran:
            parting = Parting.of(hull)
            self.wet_deck = parting.wet_deck / lpp
            halves = [(parting.half(hull, side), partial(_on_vessel, parting, side, lpp)) for side in SIDES]
        self.sides = [
            SidePaneller(half, lpp, resolution, layouts[k] if layouts else None, placing)
            for k, (half, placing) in enumerate(halves)
        ]
        self.layouts = [side.layout for side in self.sides]
        self.at_rest = Panels.of_sides(*(side.at_rest for side in self.sides))
        self.still_water: Water = [np.zeros_like] * len(self.sides)

    def under(
        self,
        water: Water,
        move: Move,
        separating: bool = False,
        like: Panels | None = None,
        anchor: Floats | None = None,
    ) -> Panels:
        """Panels on the hull as it was given, that reach up to the water once `move` is applied to them."""
        levels = self.level_on(water, move)
        return Panels.of_sides(
            *(
                side.up_to(
                    levels[k], separating, like and like.sides[k], None if anchor is None else anchor[k]
                )
                for k, side in enumerate(self.sides)
            )
        )

    @cached_property
    def still_level(self) -> Floats:
        return self.level_on(self.still_water, lambda points: points)

    def level_on(self, water: Water, move: Move) -> Floats:
        return np.array([side.level_on(level, move) for side, level in zip(self.sides, water, strict=True)])


def _on_vessel(parting: Parting, side: int, lpp: float, points: Floats) -> Floats:
    return parting.to_vessel(points * lpp, side) / lpp
