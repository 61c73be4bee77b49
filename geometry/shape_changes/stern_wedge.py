"""A wedge: the bottom bends down or up just ahead of the transom, and turns the flow that leaves it."""

from typing import Literal

import numpy as np
from scipy import sparse

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..mesh.triangles import clip, slices
from ..settings import Range
from .blending import along_axis, main_dimensions, smooth_step
from .kept_features import AftOfPost, stern_post
from .shape_change import Freedom, LinearChange, NoChange, Variable
from .twin_hulls import OneHullChangeSettings

_LONGEST, _SHORTEST = 0.035, 0.015  # of Lpp
_PROPELLER_LENGTH = 0.25  # of the draft
_MOST_RAKE = 0.7  # of a transom, as run over rise
_NEAR_WATER = 0.15  # of the draft: a higher transom stays dry
_NARROWEST = 0.3  # of the beam, that far above the transom's lower edge
_MOST_DROP = 0.005  # of Lpp


class SternWedge(LinearChange):
    """`drop` lowers the transom's edge at x = `end`. Nothing moves ahead of x = `start`."""

    counts_for_fairness = False

    def __init__(self, hull: Hull, start: float, end: float, bounds: Range) -> None:
        self._start, self._end, self._lpp, self._draft = start, end, hull.lpp, main_dimensions(hull)[2]
        self.variables = (Variable("drop", *bounds, unit="Lpp"),)

    def basis(self, points: Floats) -> sparse.csr_array:
        t = np.maximum(points[:, 0] - self._start, 0.0) / (self._end - self._start)
        t = np.minimum(t, 1.0) + 0.2 * np.tanh(np.maximum(t - 1.0, 0.0) / 0.2)
        below_deck = 1.0 - smooth_step(points[:, 2] / self._draft - _NEAR_WATER)
        return along_axis((-self._lpp * t**3 * below_deck)[:, None], 2)

    def is_held_by(self, freedom: Freedom) -> bool:
        """It starts behind the propeller, so it leaves the aperture as it is."""
        return not isinstance(freedom, AftOfPost)


def _wedge_ends(hull: Hull, highest: float) -> tuple[float, float] | None:
    """The x of its start and of the transom's lower edge, if the stern is broad and flat, and that edge is not above
    `highest` times the draft."""
    lpp, beam, draft = main_dimensions(hull)
    end, _, edge = hull.vertices[(hull.vertices @ (1.0, 0.0, -_MOST_RAKE)).argmax()]
    low, _ = clip(hull.vertices[hull.triangles], 2, edge + _NEAR_WATER * draft)
    section, _ = slices(low, 0, np.array([end - 0.005 * lpp]))
    if edge > highest * draft or 2 * section[:, :, 1].max(initial=0.0) < _NARROWEST * beam:
        return None
    post = stern_post(hull)
    start = max(end - _LONGEST * lpp, post[1] + _PROPELLER_LENGTH * draft if post else -np.inf)
    return (float(start), float(end)) if end - start > _SHORTEST * lpp else None


class SternWedgeSettings(OneHullChangeSettings):
    """Bends the bottom down or up just ahead of the transom."""

    kind: Literal["stern_wedge"] = "stern_wedge"
    drop: Range = (-0.001, 0.002)
    """Bounds of the downward shift of the transom's edge, in fractions of Lpp."""
    immersed_only: bool = False
    """Whether only a transom that reaches below the still water counts."""
    required: bool = True
    """Whether a hull without a transom is an error. If not, this change has no variable on such a hull."""

    def lay_out(self, hull: Hull) -> LinearChange:
        if max(map(abs, self.drop)) > _MOST_DROP:
            raise InputError(
                f"The wedge's 'drop' must lie within [-{_MOST_DROP}, {_MOST_DROP}]. Correct the study."
            )
        if ends := _wedge_ends(hull, 0.0 if self.immersed_only else _NEAR_WATER):
            return SternWedge(hull, *ends, self.drop)
        if self.required:
            raise InputError(
                f"{hull.name} has no broad transom near the water, with room for a wedge. Remove 'stern_wedge'."
            )
        return NoChange()
