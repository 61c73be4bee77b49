"""Upright hydrostatics, integrated exactly over the wetted triangles.

Volumes come from the divergence theorem with a field along y, to which the centreplane, the waterplane and a
plane transom add nothing. So the skin may be open there.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ..errors import InputError
from ..messages import Message
from .arrays import Booleans, Floats
from .frame import Frame
from .hull import Hull
from .mesh.triangles import area_vectors, clip, slices
from .parting import wet_deck_height

SEA_WATER = 1025.0
JUST_WET = 1e-7
"""Of Lpp: how far under the surface the waterline is cut, so that a skin which ends at z = 0 has one."""

_STATIONS = 101
_ROUNDING = 1e-13  # of Lpp: a flange that lies on the water is dry
_NO_AREA = 1e-12  # of Lpp squared
_DOME_REACH = 0.2  # of the length: what hangs below the keel this near the bow is a bulb or a sonar dome
_TRANSOM_REACH = 0.03  # of Lwl, from the aft end of the waterline
_TRANSOM_FACING = 0.8  # the least x component of a transom's normal
_AREAS = ("wetted_area", "waterplane_area", "midship_area", "bulb_area", "transom_area")


@dataclass(frozen=True, eq=False)
class Hydrostatics:
    """Both sides of the hull, in SI units and the hull's frame: `lcb` and `lcf` are metres aft of x = 0.

    `draft` is to the baseline, `max_draft` to the lowest point of a dome; `kb` and `bulb_centre_height` are above
    the baseline. `draft_fore` and `draft_aft` differ from `draft` when a straight keel is raked. `beam` is the
    waterline's. `entrance_angle` is the half angle in degrees. `wetted_area` leaves out the transom.
    `stations` and `section_areas` are the sectional area curve, over the whole wetted length.

    A catamaran has a `spacing` between the centres of its two waterplanes. Its volume, areas and radii are the whole
    vessel's. `beam`, `transom_beam`, `entrance_angle` and the form coefficients are one hull's.
    `overall_beam` is the breadth across the whole waterline.
    """

    density: float
    lpp: float
    lwl: float
    beam: float
    draft: float
    max_draft: float
    draft_fore: float
    draft_aft: float
    volume: float
    wetted_area: float
    lcb: float
    kb: float
    waterplane_area: float
    lcf: float
    bm: float
    bml: float
    midship_area: float
    entrance_angle: float
    bulb_area: float
    bulb_centre_height: float
    bulb_length: float
    transom_area: float
    transom_beam: float
    transom_depth: float
    waterline_start: float
    stations: Floats = field(repr=False)
    section_areas: Floats = field(repr=False)
    overall_beam: float
    spacing: float | None = None

    @property
    def hull_count(self) -> int:
        return 1 if self.spacing is None else 2

    @property
    def one_hull(self) -> Self:
        """One hull of a catamaran, floating alone. A monohull gives itself."""
        if self.spacing is None:
            return self
        return replace(
            self,
            **{name: getattr(self, name) / 2 for name in ("volume", "section_areas", *_AREAS)},
            bm=self.bm - self.waterplane_area * (self.spacing / 2) ** 2 / self.volume,
            overall_beam=self.beam,
            spacing=None,
        )

    @property
    def displacement(self) -> float:
        """Mass in kg."""
        return self.density * self.volume

    @property
    def km(self) -> float:
        return self.kb + self.bm

    @property
    def cb(self) -> float:
        """Block coefficient. This and the other form coefficients are on Lwl, as Holtrop takes them."""
        return self.volume / (self.hull_count * self.lwl * self.beam * self.draft)

    @property
    def cm(self) -> float:
        """Coefficient of the largest section."""
        return self.midship_area / (self.hull_count * self.beam * self.draft)

    @property
    def cp(self) -> float:
        return self.volume / (self.lwl * self.midship_area)

    @property
    def cwp(self) -> float:
        """Waterplane coefficient."""
        return self.waterplane_area / (self.hull_count * self.lwl * self.beam)

    @property
    def lcb_percent(self) -> float:
        """Centre of buoyancy forward of the middle of the waterline, in per cent of Lwl."""
        return 100.0 * (0.5 - (self.lcb - self.waterline_start) / self.lwl)

    def as_json(self, frame: Frame) -> dict[str, Any]:
        """Keys carry their unit. Positions are metres along the file's own lengthwise axis."""

        def on_file(x: float) -> float:
            return float(frame.to_file_metres(np.array([x, 0.0, 0.0]))[np.abs(frame.axes[0]).argmax()])

        lengths = ["lpp", "lwl", "beam", "draft", "max_draft", "draft_fore", "draft_aft", "kb", "bm", "km"]
        lengths += ["bml", "bulb_centre_height", "bulb_length", "transom_beam", "transom_depth"]
        lengths += ["overall_beam", "spacing"]
        return {
            "volume_m3": self.volume,
            "displacement_t": self.displacement / 1000.0,
            **{f"{name}_m": getattr(self, name) for name in lengths},
            "lcb_m": on_file(self.lcb),
            "lcf_m": on_file(self.lcf),
            "lcb_percent": self.lcb_percent,
            **{f"{name}_m2": getattr(self, name) for name in _AREAS},
            **{name: getattr(self, name) for name in ("cb", "cp", "cm", "cwp")},
            "entrance_angle_deg": self.entrance_angle,
            "sectional_areas": {
                "x_m": [on_file(x) for x in self.stations],
                "area_m2": self.section_areas.tolist(),
            },
        }


def hydrostatics(hull: Hull, density: float = SEA_WATER) -> Hydrostatics:
    """The hull floating upright at z = 0, in water of `density` kg/m3."""
    corners, middle = hull.vertices[hull.triangles], 0.0
    if hull.is_catamaran:
        wet_deck_height(hull)  # refuses a flooded bridge deck
        # With y measured from the hull's own middle, a seam or an open transom matters as little as on a monohull.
        middle = float(clip(corners, 2, 0.0)[0][..., 1].mean())
        corners[..., 1] -= middle
    waterline = waterline_segments(corners, hull.lpp)
    wetted, _ = clip(corners, 2, -_ROUNDING * hull.lpp)
    normals = area_vectors(wetted)
    volume, lcb, vcb = buoyancy(wetted, normals)
    if not len(waterline) or volume <= 0.0:
        raise InputError.about(
            hull.path or hull.name,
            "has no waterline at this draft.",
            Message("Check {option.waterline} or {option.draft}."),
        )
    fore, aft = float(waterline[:, :, 0].min()), float(waterline[:, :, 0].max())
    waterplane_area, lcf, transverse, lengthwise = _waterplane(waterline)
    outermost = float(waterline[:, :, 1].max())
    beam, spacing = 2.0 * outermost, None
    if hull.is_catamaran:
        beam, centre = _greatest_breadth(waterline), _waterplane_centre(waterline)
        spacing = 2.0 * (middle + centre)
        transverse += waterplane_area * ((spacing / 2) ** 2 - centre**2)
    ends = wetted[:, :, 0].min() + JUST_WET * hull.lpp, wetted[:, :, 0].max() - JUST_WET * hull.lpp
    stations = np.linspace(*ends, _STATIONS)
    areas, _, keel = section_properties(wetted, stations)
    draft = -baseline(wetted)
    draft_fore, draft_aft = _end_drafts((stations - fore) / (aft - fore), -keel, draft)
    bulb_area, bulb_centre = _bulb(wetted, fore, float(areas.max()))
    face = _is_transom(wetted, normals, fore, aft)
    # Vertices on the waterline leave slivers of the transom, which have no normal to detect them from.
    sides = ~face & (np.linalg.norm(normals, axis=1) > _NO_AREA * hull.lpp**2)
    transom_area, transom_beam, transom_depth = _transom(wetted[sides], fore, aft, float(areas.max()), hull)
    return Hydrostatics(
        density=density,
        lpp=hull.lpp,
        lwl=aft - fore,
        beam=beam,
        draft=draft,
        max_draft=-float(wetted[:, :, 2].min()),
        draft_fore=draft_fore,
        draft_aft=draft_aft,
        volume=volume,
        wetted_area=2.0 * float(np.linalg.norm(normals[~face], axis=1).sum()),
        lcb=lcb,
        kb=draft + vcb,
        waterplane_area=waterplane_area,
        lcf=lcf,
        bm=transverse / volume,
        bml=lengthwise / volume,
        midship_area=float(areas.max()),
        entrance_angle=_entrance_angle(waterline, fore, aft, hull),
        bulb_area=bulb_area,
        bulb_centre_height=draft + bulb_centre if bulb_area else 0.0,
        bulb_length=fore - float(wetted[:, :, 0].min()) if bulb_area else 0.0,
        transom_area=transom_area,
        transom_beam=transom_beam,
        transom_depth=transom_depth,
        waterline_start=fore,
        stations=stations,
        section_areas=areas,
        overall_beam=2.0 * (middle + outermost),
        spacing=spacing,
    )


def waterline_segments(corners: Floats, length: float) -> Floats:
    """The (k, 2, 3) pieces of the waterline, each running aft."""
    return slices(corners, 2, np.array([-JUST_WET * length]))[0][:, ::-1]


def baseline(corners: Floats) -> float:
    """The z of the keel's lowest point abaft the bow, where a bulb or a sonar dome may hang lower."""
    x, z = corners[:, :, 0], corners[:, :, 2]
    return float(z[x >= x.min() + _DOME_REACH * np.ptp(x)].min())


def buoyancy(wetted: Floats, normals: Floats) -> tuple[float, float, float]:
    """The volume of both sides, and the x and z of its centre."""
    y = wetted[:, :, 1]
    sums = wetted[:, 0] + wetted[:, 1] + wetted[:, 2]
    half = float(normals[:, 1] @ sums[:, 1]) / 3.0
    moments = normals[:, 1] @ (np.einsum("tc,tca->ta", y, wetted) + sums[:, 1:2] * sums) / 12.0
    return (2.0 * half, float(moments[0]) / half, float(moments[2]) / half) if half else (0.0, 0.0, 0.0)


def section_properties(wetted: Floats, stations: Floats) -> tuple[Floats, Floats, Floats]:
    """At ascending x: the immersed area of both sides, its moment about the surface, and the keel's z."""
    segments, station = slices(wetted, 0, stations)
    (y0, y1), (z0, z1) = segments[:, :, 1].T, segments[:, :, 2].T
    areas = np.bincount(station, (y0 + y1) * (z1 - z0), len(stations))
    moments = np.bincount(station, (y0 * (2 * z0 + z1) + y1 * (z0 + 2 * z1)) * (z1 - z0) / 3, len(stations))
    keel = np.zeros(len(stations))
    np.minimum.at(keel, station, np.minimum(z0, z1))
    return areas.astype(float), moments.astype(float), keel


def _waterplane(waterline: Floats) -> tuple[float, float, float, float]:
    """Area, the x of its centre, and the second moments about the centreline and about that centre."""
    # Simpson's rule is exact on each straight piece, where every integrand is a cubic.
    points = np.stack([waterline[:, 0], waterline.mean(axis=1), waterline[:, 1]])
    x, y = points[..., 0], points[..., 1]
    strips = 2.0 * y * (x[2] - x[0]) * np.array([[1.0], [4.0], [1.0]]) / 6.0
    area = float(strips.sum())
    centre = float((strips * x).sum()) / area
    return area, centre, float((strips * y**2).sum()) / 3.0, float((strips * (x - centre) ** 2).sum())


def _waterplane_centre(waterline: Floats) -> float:
    """The y of the centre of the area that the waterline goes around."""
    (x0, x1), (y0, y1) = waterline[:, :, 0].T, waterline[:, :, 1].T
    return float((x1 - x0) @ (y0**2 + y0 * y1 + y1**2) / (3.0 * (x1 - x0) @ (y0 + y1)))


def _breadths(waterline: Floats, x: Floats) -> Floats:
    """From the inner to the outer side of a waterline that has both."""
    runs = waterline[:, 1, 0] - waterline[:, 0, 0]
    sides = (waterline[sense * runs > np.abs(runs).max() * 1e-6].reshape(-1, 3) for sense in (1, -1))
    outer, inner = (np.interp(x, *side[side[:, 0].argsort(), :2].T) for side in sides)
    return outer - inner


def _greatest_breadth(waterline: Floats) -> float:
    return float(_breadths(waterline, waterline[:, :, 0].ravel()).max())


def _half_breadth(waterline: Floats, x: float) -> float:
    (x0, x1), (y0, y1) = waterline[:, :, 0].T, waterline[:, :, 1].T
    along = np.clip((x - x0) / np.where(x1 == x0, 1.0, x1 - x0), 0.0, 1.0)
    nearest = np.abs(x0 + along * (x1 - x0) - x).argmin()
    return float((y0 + along * (y1 - y0))[nearest])


def _entrance_angle(waterline: Floats, fore: float, aft: float, hull: Hull) -> float:
    """The chord from 1 % to 5 % of Lwl, which leaves out the rounding of the stem as Holtrop asks."""
    x = fore + np.array([0.01, 0.05]) * (aft - fore)
    near, far = (
        _breadths(waterline, x) / 2 if hull.is_catamaran else (_half_breadth(waterline, at) for at in x)
    )
    return float(np.degrees(np.arctan2(far - near, 0.04 * (aft - fore))))


def _end_drafts(along: Floats, depths: Floats, draft: float) -> tuple[float, float]:
    """The drafts at the ends of the waterline to the line of a straight keel; `draft` for a curved one."""
    middle = (along > 0.25) & (along < 0.75)
    if middle.sum() < 3:
        return draft, draft
    slope, fore = np.polyfit(along[middle], depths[middle], 1)
    straight = np.abs(fore + slope * along[middle] - depths[middle]).max() < 0.01 * draft
    return (float(fore), float(fore + slope)) if straight and abs(slope) > 0.01 * draft else (draft, draft)


def _bulb(wetted: Floats, fore: float, midship_area: float) -> tuple[float, float]:
    """The section area where the stem meets the water, and the z of its centre."""
    (area,), (moment,), _ = section_properties(wetted, np.array([fore]))
    return (float(area), float(moment / area)) if area > 2e-3 * midship_area else (0.0, 0.0)


def _is_transom(wetted: Floats, normals: Floats, fore: float, aft: float) -> Booleans:
    facing_aft = normals[:, 0] > _TRANSOM_FACING * np.linalg.norm(normals, axis=1)
    return facing_aft & (wetted[:, 0, 0] > aft - _TRANSOM_REACH * (aft - fore))


def _transom(
    sides: Floats, fore: float, aft: float, midship_area: float, hull: Hull
) -> tuple[float, float, float]:
    """The immersed area, breadth and depth of the opening that the sides leave at the stern, seen from aft."""
    start = aft - _TRANSOM_REACH * (aft - fore)
    stern, _ = clip(sides, 0, start, keep_above=True)
    (section,), _, _ = section_properties(sides, np.array([start]))
    area = float(section - 2.0 * area_vectors(stern)[:, 0].sum())
    if area < 2e-3 * midship_area or not len(stern):
        return 0.0, 0.0, 0.0
    beam, depth = (_twin_transom if hull.is_catamaran else _central_transom)(stern, aft - fore)
    # The blunt end of a boss or a skeg also faces aft, but it does not reach the waterline.
    area = min(area, (2.4 if hull.is_catamaran else 1.2) * beam * depth)
    return (area, beam, depth) if area >= 2e-3 * midship_area else (0.0, 0.0, 0.0)


def _central_transom(stern: Floats, lwl: float) -> tuple[float, float]:
    points = stern.reshape(-1, 3)
    afloat = points[points[:, 2] >= points[:, 2].max() - 1e-6 * lwl]
    half_beam = float(afloat[afloat[:, 0].argmax(), 1])
    inner = points[points[:, 1] <= points[:, 1].min() + 0.02 * half_beam]
    return 2.0 * half_beam, -float(inner[inner[:, 0].argmax(), 2])


def _twin_transom(stern: Floats, lwl: float) -> tuple[float, float]:
    """The breadth and the depth of one hull's, which need not be deepest in its middle."""
    waterline = waterline_segments(stern, lwl)
    runs = waterline[:, 1, 0] - waterline[:, 0, 0]
    if not runs.min(initial=0.0) < 0.0 < runs.max(initial=0.0):
        return 0.0, 0.0
    ends = waterline[runs < 0.0, 0], waterline[runs > 0.0, 1]
    inner, outer = (float(side[side[:, 0].argmax(), 1]) for side in ends)
    segments, buttock = slices(stern, 1, inner + abs(outer - inner) * np.linspace(0.001, 0.999, 41))
    lines = (segments[buttock == number].reshape(-1, 3) for number in np.unique(buttock))
    return outer - inner, max((-float(line[line[:, 0].argmax(), 2]) for line in lines), default=0.0)
