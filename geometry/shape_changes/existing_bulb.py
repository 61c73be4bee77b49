"""The length, breadth, height and volume of a bulb or a sonar dome that the parent already has."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..mesh.triangles import area_vectors, clip, slices
from ..settings import Range
from .blending import along_axis, main_dimensions, smooth_step
from .shape_change import LinearChange, NoChange, Variable
from .twin_hulls import OneHullChangeSettings

_STATIONS = np.linspace(0.0, 0.05, 11)  # of Lpp: where a bulb is looked for
_LEVELS = 80
_LEAST_BULGE = 0.01  # of the beam: how much wider than its waist each side of a bulb is
_WIDEST_WAIST = 0.7  # of the bulb's breadth
_FAIRING = 0.15  # of Lpp: how far behind its main section a bulb runs out into the hull, at most
_MERGED = 2.5  # of its breadth: it has run out where the hull is this wide
_SHORTEST_STRETCH = 0.07  # of Lpp: the shortest run-out, which a change of length always has
# Beyond these the surface could fold.
_ALLOWED = {"length": (-0.015, 0.04), "breadth": (-0.6, 1.0), "height": (-0.5, 0.5), "volume": (-0.15, 0.3)}


@dataclass(frozen=True)
class BulbShape:
    """In the hull's frame. The main section, at x = `station`, is the one that bulges most beyond its waist.

    It is widest at z = `centre` and narrowest at z = `waist`. `nose` is the least x, and `bottom` the least z.
    """

    nose: float
    station: float
    half_breadth: float
    bottom: float
    centre: float
    waist: float


def find_bulb(hull: Hull) -> BulbShape | None:
    """A bow has a bulb if one of its sections is clearly narrower above than below, under the water."""
    wetted, _ = clip(hull.vertices[hull.triangles], 2, 0.0)
    segments, plane = slices(wetted, 0, _STATIONS * hull.lpp)
    found, greatest = None, _LEAST_BULGE * main_dimensions(hull)[1]
    for index, station in enumerate(_STATIONS * hull.lpp):
        section = segments[plane == index]
        if not len(section):
            continue
        levels = section[:, :, 2].min() * np.linspace(1.0, 0.0, _LEVELS + 2)[1:-1]
        breadths = _half_breadths(section, levels)
        narrowest_above = np.minimum.accumulate(breadths[::-1])[::-1]
        widest = int((breadths - narrowest_above).argmax())
        bulge = breadths[widest] - narrowest_above[widest]
        if bulge > greatest and narrowest_above[widest] < _WIDEST_WAIST * breadths[widest]:
            waist = levels[widest + breadths[widest:].argmin()]
            points = wetted[(wetted[:, :, 2] < waist) & (wetted[:, :, 0] <= station + 0.02 * hull.lpp)]
            nose, _, bottom = points.min(axis=0)
            measures = nose, station, breadths[widest], bottom, levels[widest], waist
            found, greatest = BulbShape(*map(float, measures)), bulge
    return found


def _half_breadths(section: Floats, levels: Floats) -> Floats:
    """Of (k, 2, 3) segments at each z. Zero where there is no hull."""
    (y0, y1), (z0, z1) = section[:, :, 1].T, section[:, :, 2].T
    along = (levels[:, None] - z0) / np.where(z1 == z0, np.inf, z1 - z0)
    return np.where((along > 0.0) & (along <= 1.0), y0 + along * (y1 - y0), 0.0).max(axis=1)


class ExistingBulb(LinearChange):
    """Four fields of displacement. None moves the waterline or the bulb's lowest point up or down."""

    counts_for_fairness = False

    def __init__(self, hull: Hull, shape: BulbShape, settings: "ExistingBulbSettings") -> None:
        self._shape, self._lpp = shape, hull.lpp
        self._top = min(0.0, 2 * shape.waist - shape.centre)
        self._room = min(shape.centre - shape.bottom, self._top - shape.centre)
        corners = hull.vertices[hull.triangles]
        x, y, _ = slices(corners, 2, np.array([shape.centre]))[0].reshape(-1, 3).T
        merged = x[y > _MERGED * shape.half_breadth].min(initial=np.inf) - shape.station
        self._fairing = float(np.clip(merged, _SHORTEST_STRETCH * hull.lpp, _FAIRING * hull.lpp))
        self._bulb = clip(clip(corners, 2, shape.waist)[0], 0, shape.station)[0]
        self._swell = 1.0
        swollen = self._bulb + self._fields(self._bulb.reshape(-1, 3))[:, 3].reshape(-1, 3, 1) * [0, 1, 0]
        self._swell = _volume(self._bulb) / (_volume(swollen) - _volume(self._bulb))
        self.variables = (
            Variable("length", *settings.length, unit="Lpp"),
            Variable("breadth", *settings.breadth),
            Variable("height", *settings.height),
            Variable("volume", *settings.volume),
        )

    def basis(self, points: Floats) -> sparse.csr_array:
        fields = self._fields(points)
        columns = [along_axis(fields[:, [k]], axis) for k, axis in enumerate((0, 1, 2, 1))]
        return sparse.csr_array(sparse.hstack(columns))

    def displacement(self, values: Floats, points: Floats) -> Floats:
        length, breadth, height, volume = (self._fields(points) * values).T
        return np.column_stack([length, breadth + volume, height])

    def _fields(self, points: Floats) -> Floats:
        """(n, 4) shifts for a unit of each variable: in x, y, z and y."""
        bulb, (x, y, z) = self._shape, points.T
        ahead = bulb.station - bulb.nose
        above = smooth_step((z - bulb.centre) / (self._top - bulb.centre))
        below = smooth_step((bulb.centre - z) / (bulb.centre - bulb.bottom))
        in_bulb = (1.0 - above) * (1.0 - smooth_step((x - bulb.station) / self._fairing))
        stretch = _run_out((x - bulb.nose) / (ahead + _SHORTEST_STRETCH * self._lpp))
        lift = _run_out((x - bulb.nose) / (ahead + self._fairing))
        outward = in_bulb * bulb.half_breadth * np.tanh(y / bulb.half_breadth) / np.tanh(1.0)
        # Zero at the widest point, so that the volume changes while the breadth stays.
        toward_edges = -np.expm1(-((2.0 * (z - bulb.centre) / (bulb.waist - bulb.bottom)) ** 2))
        return np.column_stack(
            [
                -self._lpp * stretch * (1.0 - above),
                outward,
                self._room * lift * (1.0 - above) * (1.0 - below),
                self._swell * outward * toward_edges,
            ]
        )

    def figures(self, values: Floats) -> Mapping[str, float]:
        """The part that lies ahead of the parent's main section and below its waist, after the change."""
        moved = self.move(values)(self._bulb.reshape(-1, 3))
        nose = moved[moved[:, 0].argmin()]
        return {
            "length_m": self._shape.station - float(nose[0]),
            "breadth_m": 2.0 * float(moved[:, 1].max()),
            "nose_depth_m": -float(nose[2]),
            "volume_m3": _volume(moved.reshape(-1, 3, 3)),
        }


def _run_out(t: Floats) -> Floats:
    """1 at t = 0, where it is steepest, and 0 from t = 1 on. It levels out ahead of the nose."""
    return (1.0 - np.clip(t, 0.0, 1.0)) ** 3 - 0.3 * np.tanh(10.0 * np.minimum(t, 0.0))


def _volume(corners: Floats) -> float:
    """Between the triangles and their mirror image."""
    return 2.0 * float(area_vectors(corners)[:, 1] @ corners[:, :, 1].mean(axis=1))


class ExistingBulbSettings(OneHullChangeSettings):
    """Reshapes the bulb or the sonar dome that the hull has."""

    kind: Literal["existing_bulb"] = "existing_bulb"
    length: Range = (-0.01, 0.015)
    """Bounds of the forward shift of the nose, in fractions of Lpp."""
    breadth: Range = (-0.3, 0.4)
    """Bounds of the change of the breadth, as a fraction of the bulb's."""
    height: Range = (-0.3, 0.3)
    """Bounds of the upward shift of the nose, as a fraction of the room that it has to rise and fall."""
    volume: Range = (-0.1, 0.1)
    """Bounds of the change of the bulb's volume by fuller or leaner sections of the same breadth, as a fraction."""
    required: bool = True
    """Whether a hull without a bulb is an error. If not, this change has no variables on such a hull."""

    def lay_out(self, hull: Hull) -> LinearChange:
        for key, (least, most) in _ALLOWED.items():
            if not least <= getattr(self, key)[0] <= getattr(self, key)[1] <= most:
                raise InputError(f"The bulb's '{key}' must lie within [{least}, {most}]. Correct the study.")
        if shape := find_bulb(hull):
            return ExistingBulb(hull, shape, self)
        if self.required:
            raise InputError(
                f"{hull.name} has no bulb under the water at this draft. To grow one, use the shape change 'bulb'."
            )
        return NoChange()
