"""Hydrostatics at other drafts and trims than that at which the hull floats."""

from typing import Any

import numpy as np

from .arrays import Floats
from .hull import Hull
from .hydrostatics import baseline, hydrostatics
from .mesh.triangles import slices

# Of Lpp. Further forward, the top of the skin may be that of a bulb.
_SIDE = np.linspace(0.08, 0.98, 46)
_AWASH = 1e-5  # of Lpp, so that a skin which ends at its waterline can float there
_AS_THEY_ARE = ("volume_m3", "displacement_t", "wetted_area_m2", "waterplane_area_m2", "lwl_m", "beam_m")


class Loadings:
    """A draft is above the baseline at half Lpp. A trim is the draft aft less that forward, in metres over Lpp."""

    def __init__(self, hull: Hull) -> None:
        self.hull = hull
        corners = hull.vertices[hull.triangles]
        self.baseline = baseline(corners)
        places = _SIDE * hull.lpp
        segments, station = slices(corners, 0, places)
        tops = np.full(len(places), -np.inf)
        np.maximum.at(tops, station, segments[:, :, 2].max(axis=1))
        self._tops = np.column_stack([places, np.zeros(len(places)), tops])[np.isfinite(tops)]
        if hull.is_catamaran:
            gap = hull.vertices[hull.vertices[:, 2] < 0.0, 1].min()
            bridge_deck = hull.vertices[hull.vertices[:, 1] < gap / 2] - (0.0, 0.0, 2 * _AWASH * hull.lpp)
            self._tops = np.vstack([self._tops, bridge_deck])

    def is_awash(self, draft: float, trim: float) -> bool:
        """Whether the water stands over the top of the side, above which the file says nothing of the hull.

        A catamaran is awash as soon as its bridge deck is wet.
        """
        origin, axes = self._water_frame(draft, trim)
        return bool(((self._tops - origin) @ axes[2] < -_AWASH * self.hull.lpp).any())

    def record(self, draft: float, trim: float, density: float) -> dict[str, Any]:
        """Under the keys of `Hydrostatics.as_json`. Centres are in the ship's own axes, which trim with it."""
        hull, (origin, axes) = self.hull, self._water_frame(draft, trim)
        found = hydrostatics(hull.moved(lambda points: (points - origin) @ axes.T), density)
        figures = found.as_json(hull.frame)
        centres = origin + np.array([[found.lcb, 0.0, found.kb - found.draft], [found.lcf, 0.0, 0.0]]) @ axes
        lcb, lcf = hull.frame.to_file_metres(centres)[:, np.abs(hull.frame.axes[0]).argmax()]
        kb, upright = float(centres[0, 2]) - self.baseline, float(axes[2, 2])
        return {
            "draft_m": draft,
            "trim_m": trim,
            "draft_fore_m": draft - trim / 2,
            "draft_aft_m": draft + trim / 2,
            **{key: figures[key] for key in _AS_THEY_ARE},
            "lcb_m": float(lcb),
            "lcf_m": float(lcf),
            "kb_m": kb,
            "bm_m": found.bm * upright,
            "km_m": kb + found.bm * upright,
            "kml_m": kb + found.bml * upright,
            "tpc_t": density * found.waterplane_area / 1e5,
            "mct_t_m": found.displacement * found.bml / hull.lpp / 1e5,
            # `found.draft` is to the deepest point of the trimmed keel.
            "cb": found.cb * found.draft / draft,
            "cp": found.cp,
            "cm": found.cm * found.draft / draft,
            "cwp": found.cwp,
        }

    def _water_frame(self, draft: float, trim: float) -> tuple[Floats, Floats]:
        """The point of the surface at half Lpp, and the rows aft, to starboard and up, in the hull's frame."""
        cos, sin = np.array([self.hull.lpp, trim]) / np.hypot(self.hull.lpp, trim)
        origin = np.array([self.hull.lpp / 2, 0.0, self.baseline + draft])
        return origin, np.array([[cos, 0.0, sin], [0.0, 1.0, 0.0], [-sin, 0.0, cos]])
