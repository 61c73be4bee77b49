"""The lines and particulars of a hull, taken so that they can be laid over those of a reference."""

from collections.abc import Sequence

import numpy as np

from ...geometry import sections
from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.hydrostatics import JUST_WET, Hydrostatics
from .. import tables
from .drawing import thinned
from .loading import Table

_STATIONS = np.union1d(np.arange(21), [0.5, 1.5, 18.5, 19.5]) / 20  # of Lpp
_WATERLINES = np.array([0.15, 0.4, 0.7, 1.0])  # of the draft
_BUTTOCKS = np.array([0.0, 0.2, 0.45, 0.7, 0.9])  # of the half beam
PARTICULARS = (
    tables.Quantity("displacement_t", "Displacement", "t"),
    tables.Quantity("lcb_percent", "LCB forward", "% Lwl", decimals=2),
    tables.Quantity("km_m", "KM", "m"),
    tables.Quantity("wetted_area_m2", "Wetted area", "m²"),
    tables.Quantity("cp", "Cp", decimals=4),
    tables.Quantity("lwl_m", "Lwl", "m"),
    tables.Quantity("beam_m", "Beam", "m"),
    tables.Quantity("draft_m", "Draft", "m"),
    tables.Quantity("entrance_angle_deg", "Half entrance", "°", decimals=1),
)


class Overlay:
    """Cuts any hull in the reference's planes. The hulls are in the reference's frame, and the plots in metres.

    As on a lines plan, lengths count forward from the aft perpendicular and heights up from the baseline.
    """

    def __init__(self, reference: Hydrostatics) -> None:
        self._reference = reference

    def stations(self, hull: Hull) -> list[Floats]:
        return _lines(sections.stations(hull, _STATIONS * self._reference.lpp))

    def waterlines(self, hull: Hull, heights: Floats = _WATERLINES) -> list[Floats]:
        levels = (heights - 1) * self._reference.draft - JUST_WET * hull.lpp
        return _lines(sections.waterlines(hull, levels))

    def body_plan(self, stations: Sequence[Floats]) -> list[Floats]:
        """The forebody is on the right."""
        sides = [1.0 if line[0, 0] < 0.501 * self._reference.lpp else -1.0 for line in stations]
        return [
            self._plotted(side * line[:, 1], line[:, 2] + self._reference.draft)
            for side, line in zip(sides, stations, strict=True)
        ]

    def half_breadths(self, hull: Hull) -> list[Floats]:
        return [self._plotted(self._reference.lpp - line[:, 0], line[:, 1]) for line in self.waterlines(hull)]

    def buttocks(self, hull: Hull) -> list[Floats]:
        offsets = (self._reference.spacing or 0.0) / 2 + _BUTTOCKS * self._reference.beam / 2
        lines = _lines(sections.buttocks(hull, offsets))
        return [
            self._plotted(self._reference.lpp - line[:, 0], line[:, 2] + self._reference.draft)
            for line in lines
        ]

    def area_curve(self, at_rest: Hydrostatics, shift: float = 0.0) -> list[Floats]:
        """`shift` is where the hull's own x = 0 lies in the reference's frame."""
        return [self._plotted(self._reference.lpp - at_rest.stations - shift, at_rest.section_areas)]

    def _plotted(self, across: Floats, up: Floats) -> Floats:
        return np.column_stack([across, up]).round(6 - int(np.log10(self._reference.lpp)))


def particulars(parent: Table, design: Table) -> list[list[str]]:
    """Rows of a caption, the parent's figure, the design's and the change, from two records of hydrostatics."""
    return [
        [f"{label}, {unit}" if unit else label, before, after, change.removesuffix(" Lwl")]
        for label, unit, before, after, change in tables.comparison(PARTICULARS, parent, design).rows
    ]


def _lines(cuts: Sequence[sections.Section]) -> list[Floats]:
    return [thinned(line, 150) for cut in cuts for line in cut]
