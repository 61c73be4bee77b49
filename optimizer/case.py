"""A condition of a study, or a point beside it."""

from dataclasses import dataclass, replace

import numpy as np

from ..geometry.hull import Hull
from ..solver.condition import Condition


@dataclass(frozen=True)
class Case:
    """One speed and draft. `condition.fn` is on the parent's `lpp`; the hull floats `deeper` metres lower."""

    name: str
    condition: Condition
    lpp: float
    deeper: float = 0.0
    weight: float = 1.0

    def floated(self, hull: Hull) -> Hull:
        shift = np.array([0.0, 0.0, self.deeper])
        frame = replace(hull.frame, origin=hull.frame.to_file_metres(shift))
        return replace(hull, vertices=hull.vertices - shift, frame=frame)

    def condition_for(self, hull: Hull) -> Condition:
        """The same speed, whatever the design's length."""
        return replace(self.condition, fn=self.condition.fn * float(np.sqrt(self.lpp / hull.lpp)))
