"""How the corners of the panels slide along the skin when the water rises on it. Lengths are on Lpp.

Autograd cannot follow the panelling, so its derivative is measured. The level at the ends of the patches places all
columns, and takes one trial for each end. Between them the level only stretches its own column, so one more trial
serves for all.
"""

from dataclasses import dataclass

import autograd.numpy as np
import numpy
from autograd.tracer import getval
from scipy.linalg import block_diag

from ...errors import InputError
from ...geometry.arrays import Floats, Integers, Move
from ...geometry.panelling.panels import Panels
from ..tracing import carrying, change_of
from .repanelling import Paneller, Water
from .side_paneller import SidePaneller
from .wetted_hull import WettedHull

_TRIAL_RISE = 2e-5  # well above the panelling's tolerances, and well below the size of a panel
_FASTEST = 60.0  # slide over rise, as on an overhang of one degree. More than that is a jump in the layout


@dataclass(frozen=True, eq=False)
class Sliding:
    """`by_end` is (ends, n, 3): the corners' slides for a rise at each of the `ends`, which falls off along `hats`
    to the next. `by_column` is (n, 3), for the further rise of each corner's own column.

    `ends` and `columns` are places in the top row, and `hats` is (ends, top row).
    """

    ends: Integers
    hats: Floats
    by_end: Floats
    columns: Integers
    by_column: Floats

    @classmethod
    def measured(
        cls, paneller: Paneller, given: Panels, level: Floats, anchor: Floats, move: Move, separating: bool
    ) -> "Sliding":
        """For panels that were laid `up_to` a level. The slides are those after the `move`."""
        sides = [
            cls._of_side(*each, move, separating)
            for each in zip(paneller.sides, given.sides, level, anchor, strict=True)
        ]
        count, tops, ends = len(given.points), 0, []
        by_end, columns, by_column = [], numpy.empty(count, int), numpy.empty((count, 3))
        for side, grids in zip(sides, given.side_indices(), strict=True):
            corners = numpy.concatenate([grid.ravel() for grid in grids])
            by_end.append(numpy.zeros((len(side.ends), count, 3)))
            by_end[-1][:, corners], by_column[corners] = side.by_end, side.by_column
            columns[corners] = tops + side.columns
            ends.append(tops + side.ends)
            tops += side.hats.shape[1]
        hats = block_diag(*(side.hats for side in sides))
        return cls(numpy.concatenate(ends), hats, numpy.concatenate(by_end), columns, by_column)

    @classmethod
    def _of_side(
        cls,
        paneller: SidePaneller,
        given: Panels,
        level: Floats,
        anchor: Floats,
        move: Move,
        separating: bool,
    ) -> "Sliding":
        x = numpy.concatenate([patch[:, -1, 0] for patch in given.patches])
        ends = numpy.append(0, numpy.cumsum([len(patch) for patch in given.patches]) - 1)
        rows = numpy.concatenate([numpy.full(len(patch), patch.shape[1]) for patch in given.patches])
        columns = numpy.repeat(numpy.arange(len(x)), rows)
        samples = numpy.union1d(level[:, 0], x)
        level, anchor = (
            numpy.column_stack([numpy.interp(samples, line[:, 0], each) for each in line.T])
            for line in (level, anchor)
        )

        def laid(rise: Floats | float) -> Floats | None:
            try:
                panels = paneller.up_to(level + numpy.outer(rise, (0, 0, 1)), separating, given, anchor)
            except InputError:
                return None
            return move(panels.points) if panels.points.shape == given.points.shape else None

        unraised = laid(0.0)

        def slides(rise: Floats) -> Floats:
            for step in (_TRIAL_RISE, -_TRIAL_RISE):
                raised = laid(step * rise)
                if (
                    unraised is not None
                    and raised is not None
                    and abs(raised - unraised).max() < _FASTEST * abs(step)
                ):
                    return (raised - unraised) / step
            return numpy.zeros(given.points.shape)

        def hats_at(places: Floats) -> Floats:
            return numpy.array([numpy.interp(places, x[ends], unit) for unit in numpy.eye(len(ends))])

        def arches(places: Floats) -> Floats:
            """From end to end. A rise with a kink would bend the skin's triangles that lie across it."""
            return 2 - 2 * numpy.sum(hats_at(places) ** 2, axis=0)

        by_column = slides(arches(samples)) / numpy.maximum(arches(x), 1e-3)[columns, None]
        by_end = numpy.array([slides(hat) for hat in hats_at(samples)])
        return cls(ends, hats_at(x), by_end, columns, by_column)

    def reaching(self, hull: WettedHull, water: Water) -> WettedHull:
        """The same hull, with the derivative of panels that follow the water when it or they move."""
        rise = change_of(hull.water_heights(water) - hull.points[hull.top, 2])
        at_ends = rise[self.ends]
        further = (rise - np.dot(at_ends, self.hats))[self.columns, None]
        slid = hull.at(hull.points + np.tensordot(at_ends, self.by_end, 1) + further * self.by_column)
        return slid.levelled(carrying(getval(slid.points)[slid.top, 2], slid.water_heights(water)))
