"""Steady waves in water of any depth. All lengths are in one unit, and `deep` is the wave number g / U^2.

A wave that makes the angle t with the track has the wave number k of  k cos^2 t = deep tanh(k depth).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry.arrays import Floats

# Between these depth Froude numbers a ship sends solitary waves ahead, and linear theory grows without limit.
NEAR_CRITICAL = (0.9, 1.1)
_BISECTIONS = 60
_DEEP_ENOUGH = 300.0  # k depth, past which sinh would overflow and the bottom is not felt


@dataclass(frozen=True)
class Dispersion:
    deep: float
    depth: float = math.inf

    @property
    def depth_froude(self) -> float:
        """U / sqrt(g depth). From 1 on, there are no transverse waves."""
        return 1 / math.sqrt(self.deep * self.depth)

    @property
    def is_near_critical(self) -> bool:
        return NEAR_CRITICAL[0] < self.depth_froude < NEAR_CRITICAL[1]

    @cached_property
    def transverse(self) -> float:
        """The wave number of the waves that follow the ship. Zero above the critical speed."""
        return float(self.along(np.zeros(1))[0]) if self.depth_froude < 1 else 0.0

    def along(self, across: Floats) -> Floats:
        """The wave number along the track of each wave with the given one across it."""
        high = np.sqrt(self.deep * (self.deep + np.hypot(self.deep, 2 * across)) / 2)
        if math.isinf(self.depth):
            return high
        low = np.zeros(high.shape)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            k = np.hypot(middle, across)
            too_low = middle**2 < self.deep * k * np.tanh(k * self.depth)
            low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
        return high

    def group_share(self, wave_numbers: Floats) -> Floats:
        """The speed of a wave's energy over that of its crests: one half in deep water, and 1 for long waves."""
        doubled = 2 * np.clip(wave_numbers * self.depth, 1e-9, _DEEP_ENOUGH)
        return (1 + doubled / np.sinh(doubled)) / 2

    @cached_property
    def wedge_slope(self) -> float:
        """The half breadth of the wave pattern over the distance behind its source. Kelvin's is 1 / sqrt(8)."""
        across = self.deep * np.geomspace(1e-4, 10, 400)
        along = self.along(across)
        k = np.hypot(along, across)
        share = self.group_share(k) / k**2
        return float((share * along * across / (1 - share * along**2)).max())
