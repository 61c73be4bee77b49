"""A bulb grown on a plain bow, described by Kracht's coefficients (Nizam, 3.3.3).

The stem is drawn forward and the sections are widened, both most at the height of the nose, and the breadth builds
up exponentially behind the nose. Nizam smooths his grid afterwards; these functions are smooth to begin with.
"""

from collections.abc import Mapping
from typing import Literal

import numpy as np
from pydantic import Field
from scipy.interpolate import CubicSpline

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..hydrostatics import buoyancy, hydrostatics, section_properties
from ..mesh.triangles import area_vectors, clip, compacted, slices, subdivided
from ..sections import waterlines
from ..settings import Range
from .blending import smooth_step
from .shape_change import ShapeChange, Variable
from .twin_hulls import OneHullChangeSettings

_HEIGHTS = np.linspace(0.1, 0.9, 9)  # of the draft: where the parent's entrance is measured
_SHORTEST = 0.004  # of Lpp: a shorter bulb is only a swelling, and blends into the parent


class Bulb(ShapeChange):
    """`length`, `breadth` and `height` are Kracht's C_LPR, C_BB and C_ZB. The other three set the fullness."""

    counts_for_fairness = False

    def __init__(self, hull: Hull, settings: "BulbSettings") -> None:
        self._parent = parent = hydrostatics(hull)
        if parent.bulb_length > 0.01 * hull.lpp or parent.max_draft > 1.1 * parent.draft:
            raise InputError(
                f"{hull.name} has a bulb or a dome already. Reshape it with the shape change 'existing_bulb'."
            )
        allowed = {"length": (0, 0.08), "breadth": (0, 0.5), "height": (0.1, 0.9), "nose": (0.5, 6)}
        for key, (least, most) in (allowed | {"top": (2, 8), "bottom": (2, 8)}).items():
            if not least <= getattr(settings, key)[0] <= getattr(settings, key)[1] <= most:
                raise InputError(f"The bulb's '{key}' must lie within [{least}, {most}]. Correct the study.")
        # A keel that rises toward the bow leaves less depth for a bulb than the ship's draft.
        self._draft = min(parent.draft, -float(hull.vertices[hull.vertices[:, 0] < 0.1 * hull.lpp, 2].min()))
        self._fairing = settings.fairing * hull.lpp
        self._behind = np.linspace(0.0, self._fairing, 81)
        self._entrance = CubicSpline(_HEIGHTS, [self._waterline(hull, fraction) for fraction in _HEIGHTS])
        stems = self._entrance(_HEIGHTS)[:, 0]
        self._rake = np.polynomial.Polynomial.fit(_HEIGHTS, stems, 3)
        in_reach = hull.vertices[:, 0] < stems.max() + self._fairing
        self._keel_deepens = bool(hull.vertices[in_reach, 2].min() < -1.01 * self._draft)
        corners = hull.vertices[hull.triangles]
        bow = (corners[:, :, 0].min(axis=1) < stems.max() + 0.15 * hull.lpp) & (
            corners[:, :, 2].min(axis=1) < 0
        )
        self._bow = compacted(hull.vertices, hull.triangles[bow])
        shapes = {key: getattr(settings, key) for key in ("height", "top", "bottom", "nose")}
        self.variables = (
            Variable("length", *settings.length, unit="Lpp"),
            Variable("breadth", *settings.breadth, unit="B"),
            *(
                Variable(key, lower, upper, (lower + upper) / 2, "T" if key == "height" else "")
                for key, (lower, upper) in shapes.items()
            ),
        )

    def _waterline(self, hull: Hull, fraction: float) -> Floats:
        """The stem's x at a fraction of the draft, and then the half breadths at distances behind it."""
        lines = waterlines(hull, [(fraction - 1.0) * self._draft])[0]
        if not lines:
            raise InputError(
                f"{hull.name} has no waterline at {fraction:.0%} of its draft to grow a bulb from."
            )
        x, y, _ = lines[0].T
        return np.array([x.min(), *np.interp(x.min() + self._behind, np.maximum.accumulate(x), y)])

    def displacement(self, values: Floats, points: Floats) -> Floats:
        x, y, z = points.T
        forward, weight = self._pull(values, x, 1.0 + z / self._draft)
        swell, scale = self._swell(values)
        return np.column_stack([-forward, swell * weight * np.tanh(y / scale), np.zeros(len(x))])

    def _pull(self, values: Floats, x: Floats, fraction: Floats) -> tuple[Floats, Floats]:
        """How far points at these fractions of the draft are drawn forward, and their weight in the bulb."""
        length, _, height, top, bottom, _ = values
        stem = self._entrance(height)[0] + self._rake(np.clip(fraction, -0.2, 1.0)) - self._rake(height)
        weight = _section_shape(fraction, height, top, bottom)
        if self._keel_deepens:
            # The hull goes on below the bulb, which must then meet it tangentially.
            weight *= np.where(fraction < height, weight.clip(min=0.0), 1.0)
        weight = weight * (1.0 - smooth_step((x - stem) / self._fairing))
        rake = (stem - self._parent.waterline_start) * smooth_step(length / _SHORTEST)
        return (length * self._parent.lpp + rake) * weight, weight

    def _swell(self, values: Floats) -> tuple[float, float]:
        """The added half breadth that gives the station at the fore perpendicular the bulb's breadth, and the
        parent's half breadth over which it builds up.
        """
        length, breadth, height, _, _, nose = values
        parent = self._parent
        # A flaring parent makes the bulb widest above its nose.
        fractions = np.linspace(height, _HEIGHTS[-1], 25)[:, None]
        entrances = self._entrance(fractions[:, 0])
        x = entrances[:, :1] + self._behind
        forward, weights = self._pull(values, x, fractions)
        own, weight = (
            np.array(
                [np.interp(parent.waterline_start, *pair) for pair in zip(x - forward, rows, strict=True)]
            )
            for rows in (entrances[:, 1:] * smooth_step(length / _SHORTEST), weights)
        )
        least = max(np.interp(_SHORTEST * parent.lpp, self._behind, entrances[0, 1:]), 1e-4 * parent.lpp)
        scale = float(max(own[0], least) / nose)
        gain = weight * np.tanh(np.maximum(own, least) / scale)
        swell = ((breadth * parent.beam / 2 - own) / gain.clip(min=1e-9)).min()
        return max(float(swell), -0.5 * scale), scale

    def figures(self, values: Floats) -> Mapping[str, float]:
        """Kracht's six coefficients over the parent's dimensions, all but C_ZB measured on the new bow."""
        parent, fore = self._parent, self._parent.waterline_start
        vertices, triangles, _ = subdivided(*self._bow, parent.lpp / 500)
        wetted, _ = clip(self.move(values)(vertices)[triangles], 2, 0.0)
        ahead, _ = clip(wetted, 0, fore - 1e-6 * parent.lpp)
        if not len(ahead):
            return dict.fromkeys(("c_lpr", "c_bb", "c_zb", "c_abt", "c_abl", "c_vpr"), 0.0)
        normals, station = area_vectors(ahead), np.array([fore])
        return {
            "c_lpr": (fore - float(ahead[:, :, 0].min())) / parent.lpp,
            "c_bb": 2.0 * float(slices(wetted, 0, station)[0][:, :, 1].max(initial=0.0)) / parent.beam,
            "c_zb": float(values[2]),
            "c_abt": float(section_properties(wetted, station)[0][0]) / parent.midship_area,
            "c_abl": float(normals[:, 1].sum()) / parent.midship_area,
            "c_vpr": buoyancy(ahead, normals)[0] / parent.volume,
        }


def _section_shape(fraction: Floats, nose: float, top: float, bottom: float) -> Floats:
    """1 at the nose's fraction of the draft, and 0 at the keel and, tangentially, at the waterline."""
    above = np.clip((fraction - nose) / (1.0 - nose), 0.0, 1.0)
    below = np.maximum(1.0 - fraction / nose, 0.0)
    below = np.minimum(below, 1.0) + 0.05 * np.tanh(np.maximum(below - 1.0, 0.0) / 0.05)
    return (1.0 - above**top) ** 2 * (1.0 - below**bottom)


class BulbSettings(OneHullChangeSettings):
    """Grows a bulb on a plain bow. The default bounds of the first three are Kracht's usual ranges."""

    kind: Literal["bulb"] = "bulb"
    length: Range = (0.018, 0.031)
    """Bounds of C_LPR: the length ahead of the fore perpendicular, over Lpp."""
    breadth: Range = (0.17, 0.2)
    """Bounds of C_BB: the breadth at the fore perpendicular, over the beam."""
    height: Range = (0.26, 0.55)
    """Bounds of C_ZB: the height of the nose above the baseline, over the draft."""
    top: Range = (2.0, 4.0)
    """Bounds of the fullness above the nose, from 2 (fine) to 8 (square)."""
    bottom: Range = (2.0, 4.0)
    """Bounds of the fullness below the nose, from 2 to 8."""
    nose: Range = (1.5, 3.0)
    """Bounds of the bluntness of the bulb's waterlines, from 0.5 (a wedge) to 6."""
    fairing: float = Field(0.2, ge=0.1, le=0.5)
    """How far behind the stem the bulb runs out into the hull, in fractions of Lpp."""

    def lay_out(self, hull: Hull) -> Bulb:
        return Bulb(hull, self)
