"""All that one solve of a design leaves behind. Lengths are on Lpp."""

from dataclasses import dataclass
from functools import cached_property

from ...geometry.arrays import Floats, Move
from ...geometry.panelling.panels import Panels
from .attitude import Balance, posed
from .convergence import Iterated
from .double_body import DoubleBody
from .iteration import FlowModel, IterationState, water_level
from .repanelling import Paneller
from .wetted_hull import WettedHull


@dataclass(frozen=True, eq=False)
class Solution:
    """`given_at_rest` are the panels of the double body before the `design`'s move.

    `anchor` is the parent's `level`, if the design's panels keep to the parent's.
    """

    model: FlowModel
    paneller: Paneller
    design: Move
    anchor: Floats | None
    given_at_rest: Panels
    double_body: DoubleBody
    iterated: Iterated

    @property
    def state(self) -> IterationState:
        return self.iterated.state

    def running(self, points: Floats) -> Floats:
        return posed(self.design(points), self.state.attitude)

    @cached_property
    def level(self) -> Floats:
        """Of the water on the running hull, in the frame in which that was given."""
        return self.paneller.level_on(
            water_level(self.model, self.state.waves.grid, self.state.guess), self.running
        )


def balance_of(model: FlowModel, at_rest: WettedHull) -> Balance | None:
    return Balance.at_rest(at_rest, model.fn) if model.free else None
