"""Limits on the hydrostatics and the main dimensions, at the design draft."""

from collections.abc import Callable
from typing import Literal, Self

import numpy as np
from pydantic import model_validator
from scipy import sparse

from ...errors import InputError
from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.hydrostatics import Hydrostatics, hydrostatics
from ...geometry.integrals import Integral, Wetted
from ..space import Design, DesignSpace
from .constraint import Constraint, ConstraintSettings, ConstraintValues, OfOneHull, Zones

Particular = Literal[
    "displacement",
    "lcb",
    "lcf",
    "waterplane_area",
    "wetted_area",
    "length",
    "beam",
    "overall_beam",
    "draft",
    "km",
    "gm",
]

_POSITIONS = ("lcb", "lcf")
_STRIPS = 40
_VOLUME_RESERVE = 2e-4
# Of Lpp. A catamaran's hull is so slender that the sag of new triangles takes more off its beam than a limit tolerates.
_BEAM_RESERVE = 5e-5


def baseline_depth(wetted: Wetted) -> Integral:
    """The draft to the baseline, which a bulb or a sonar dome in the first fifth of the length does not
    set.
    """
    x = wetted.vertices[:, 0]
    return wetted.extreme((0, 0, -1), np.flatnonzero(x >= x.min() + 0.2 * np.ptp(x)))


PARTICULARS: dict[Particular, tuple[str, Callable[[Hydrostatics], float], Callable[[Wetted], Integral]]] = {
    "displacement": ("m3", lambda h: h.volume, lambda w: w.volume),
    "lcb": ("m", lambda h: h.lcb, lambda w: w.lcb),
    "lcf": ("m", lambda h: h.lcf, lambda w: w.lcf),
    "waterplane_area": ("m2", lambda h: h.waterplane_area, lambda w: w.waterplane_area),
    "wetted_area": ("m2", lambda h: h.wetted_area, lambda w: w.area),
    "length": ("m", lambda h: h.lwl, lambda w: w.length),
    "beam": ("m", lambda h: h.beam, lambda w: w.beam),
    "overall_beam": ("m", lambda h: h.overall_beam, lambda w: w.beam),
    "draft": ("m", lambda h: h.draft, baseline_depth),
    "km": ("m", lambda h: h.km, lambda w: w.metacentre + baseline_depth(w)),
    "gm": ("m", lambda h: h.km, lambda w: w.metacentre + baseline_depth(w)),
}
"""The unit, the value that the product reports, and the same value with its gradient."""


class Limit(Constraint):
    """One side of one particular, as the `key` of its table gives it."""

    def __init__(self, space: DesignSpace, settings: "ParticularSettings", key: str) -> None:
        self._kind, self._kg, self._lpp = settings.kind, settings.kg or 0.0, space.parent.lpp
        self._sign = 1.0 if key.startswith("min") else -1.0
        self._relative = key.endswith("change")
        self.unit, reported, differentiable = PARTICULARS[self._kind]
        parent = Design(space, space.start)
        exact = reported(space.parent_hydrostatics)
        self._offset = exact - differentiable(parent.wetted).value
        value, limit = self._figure(exact, space.parent), getattr(settings, key)
        size = self._lpp if self._kind in _POSITIONS else abs(value)
        self._limit = value + limit * size if self._relative else limit
        self.scale = (size if self._kind != "gm" else exact) / 100
        if self._kind == "displacement" and self._sign > 0:
            self.reserve = _VOLUME_RESERVE * exact
        wording = f"the parent's {100 * limit:+g} %" if limit else "the parent's"
        wording += " of Lpp" if limit and self._kind in _POSITIONS else ""
        side = "at least" if self._sign > 0 else "at most"
        self.name = f"{self._kind} {side} {wording if self._relative else f'{limit:g} {self.unit}'}"

    def margins(self, design: Design) -> ConstraintValues:
        measure = PARTICULARS[self._kind][2](design.wetted)
        value = measure.value + self._offset
        derivative = self._sign * (self._figure(1.0, design.hull) - self._figure(0.0, design.hull))
        return ConstraintValues(
            np.array([self._margin(value, design.hull)]),
            lambda: sparse.csr_array(derivative * (design.jacobian.T @ measure.gradient().ravel())[None]),
        )

    def written_margin(self, hull: Hull) -> float:
        return self._margin(PARTICULARS[self._kind][1](hydrostatics(hull)), hull)

    def _margin(self, value: float, hull: Hull) -> float:
        return self._sign * (self._figure(value, hull) - self._limit)

    def _figure(self, value: float, hull: Hull) -> float:
        """The number that the limit speaks of."""
        if self._kind not in _POSITIONS:
            return value - self._kg
        if self._relative:
            return value * self._lpp / hull.lpp
        return float(hull.frame.to_file_metres(np.array([value, 0, 0]))[np.abs(hull.frame.axes[0]).argmax()])


class GreatestBeam(Limit):
    """A row for each strip of the length, since many stations reach the beam at once.

    The hull may not bulge past the limit under water either, unless the parent does.
    """

    def __init__(self, space: DesignSpace, settings: "ParticularSettings", key: str) -> None:
        super().__init__(space, settings, key)
        vertices = space.parent.vertices
        self._submerged = np.flatnonzero(vertices[:, 2] < 0)
        self._zones = Zones(vertices[self._submerged], _STRIPS // 2, 3)
        self._bulge = max(
            2 * vertices[self._submerged, 1].max() - space.parent_hydrostatics.overall_beam, 0.0
        )

    def margins(self, design: Design) -> ConstraintValues:
        points, waterline = design.wetted.points, design.wetted.waterline
        x, y = points[waterline, 0], points[waterline, 1]
        strips = np.abs((x - x.min()) / np.ptp(x) * _STRIPS - np.arange(_STRIPS)[:, None] - 0.5)
        afloat = waterline[np.argmax(np.where(strips <= 0.5, y, -strips), axis=1)]
        below = self._submerged[self._zones.least(-points[self._submerged, 1])]
        breadths: Floats = np.concatenate([2 * points[afloat, 1], 2 * points[below, 1] - self._bulge])
        rows = 3 * np.concatenate([afloat, below]) + 1
        return ConstraintValues(
            self._limit - breadths - self._offset,
            lambda: -2 * design.wetted.point_jacobian[rows] @ design.jacobian,
        )


class ParticularSettings(ConstraintSettings):
    """Limits on the displaced volume, a centre, an area, a main dimension or the height of the metacentre."""

    kind: Particular
    min: float | None = None
    """The least value, in m3, m2 or m. LCB and LCF are positions on the file's lengthwise axis."""
    max: float | None = None
    """The greatest value, likewise."""
    min_change: float | None = None
    """The least change, as a fraction of the parent's value; for LCB and LCF of Lpp, positive aft."""
    max_change: float | None = None
    """The greatest change, likewise."""
    kg: float | None = None
    """For gm: the height of the centre of gravity above the baseline, in metres."""

    @model_validator(mode="after")
    def _has_sound_limits(self) -> Self:
        if not self._limits():
            raise ValueError(f"'{self.kind}' has no limit. Give min, max, min_change or max_change.")
        for low, high in (("min", "max"), ("min_change", "max_change")):
            if {low, high} <= set(self._limits()) and getattr(self, low) > getattr(self, high):
                raise ValueError(f"'{low}' is above '{high}'. Exchange them.")
        if self.kind == "gm" and self.kg is None:
            raise ValueError("'gm' needs the centre of gravity. Give kg, in metres above the baseline.")
        if self.kind != "gm" and self.kg is not None:
            raise ValueError("'kg' belongs to the constraint 'gm'. Remove it here.")
        if self.min_change is not None and self.min_change <= -1 and self.kind != "gm":
            raise ValueError("'min_change' is a fraction, not a percentage. For 2 % less, give -0.02.")
        return self

    def _limits(self) -> list[str]:
        return [key for key in ("min", "max", "min_change", "max_change") if getattr(self, key) is not None]

    def build(self, space: DesignSpace) -> list[Constraint]:
        if self.kg is not None and not 0 < self.kg < space.parent.lpp:
            raise InputError(
                f"kg = {self.kg:g} is not a height in this hull. Give metres above the baseline."
            )
        return [self._limit(space, key) for key in self._limits()]

    def _limit(self, space: DesignSpace, key: str) -> Constraint:
        kind = GreatestBeam if self.kind.endswith("beam") and key.startswith("max") else Limit
        if self.kind != "beam":
            return kind(space, self, key)
        limit = OfOneHull(kind(space.one_hull, self, key))
        if space.parent.is_catamaran and kind is Limit:
            limit.reserve = _BEAM_RESERVE * space.parent.lpp
        return limit
