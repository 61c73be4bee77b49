"""How a hull floats, and its hydrostatics."""

from __future__ import annotations

import json
from typing import Any

from ..macro import recorded
from ..objects.hull import DETECT, MILLIMETRES_IN, Hull
from ..qt import QtWidgets
from ..sources import geometry_of, without_elements
from ..widgets.lines_view import LinesView
from ..widgets.property_form import PropertyForm
from ..widgets.text import Table, mass_unit, note, set_note, warning_note
from .base import Panel, begin_step

_FLOATING = ("FloatsBy", "Draft", "Waterline", "Lpp", "Spacing", "Bow", "Up", "Units")
_LEVELS = {"Draft", "Waterline"}
_SHORTEST_MODEL = 1000.0  # mm. No ship is this long in metres, and few are in feet.
_OF_A_CATAMARAN, _OF_ONE_HULL = ("spacing_m", "overall_beam_m"), ("beam_m", "cb", "cp")
_HYDROSTATICS = (
    ("Volume", "volume_m3", "m³"),
    ("Wetted area", "wetted_area_m2", "m²"),
    ("Waterline length", "lwl_m", "m"),
    ("Beam", "beam_m", "m"),
    ("Spacing of the hulls", "spacing_m", "m"),
    ("Beam over both hulls", "overall_beam_m", "m"),
    ("Draft", "draft_m", "m"),
    ("LCB", "lcb_m", "m"),
    ("LCF", "lcf_m", "m"),
    ("KB", "kb_m", "m"),
    ("BM", "bm_m", "m"),
    ("KM", "km_m", "m"),
    ("Block coefficient", "cb", ""),
    ("Prismatic coefficient", "cp", ""),
    ("Half angle of entrance", "entrance_angle_deg", "°"),
)


class HullPanel(Panel):
    """Edits a hull, or makes one from `source` as soon as the engine can float it."""

    TITLE, ICON = "Hull", "hull"

    def __init__(self, obj: Any = None, source: Any = None) -> None:
        super().__init__(obj, source and source[0][0].Document)
        self.source = source
        self.whole = QtWidgets.QCheckBox("Use the whole object, not only the face that was clicked")
        self.floating = PropertyForm(field for field in Hull.FIELDS if field.name in _FLOATING)
        self.floating.editors["Lpp"].setSpecialValueText("Waterline length")
        self.floating.editors["Spacing"].setSpecialValueText("As drawn")
        self.floating.editors["Spacing"].setSingleStep(1)
        for index, unit in enumerate(MILLIMETRES_IN):
            caption = "True size" if unit == "mm" else f"Too small: 1 mm stands for 1 {unit}"
            self.floating.editors["Units"].setItemText(index, caption)
        self.floating.editors["Draft"].valueChanged.connect(self._float_by_draft)
        self.floating.changed.connect(self.apply_soon)
        self.summary, self.warnings, self.table = note(), warning_note(), Table(most_rows=16)
        self.too_small = warning_note()
        self.lines = LinesView()
        self.add(self.too_small, self.whole, self.floating, self.warnings, self.summary)
        self.add(self.lines.thumbnail, self.lines.button, self.table)
        # A click in the 3D view selects one face, but seldom means only that one.
        if source and len(source) == 1 and len(source[0][1]) == 1 and without_elements(source) != source:
            self.whole.setChecked(True)
            self.whole.toggled.connect(lambda *_: self.apply_soon())
        else:
            self.whole.hide()
        if obj is not None:
            self.floating.load(obj)
        self._show_level_rows()

    def show(self) -> None:
        super().show()
        if self.obj is None:
            self.apply_quietly()

    def values(self) -> dict[str, Any]:
        """Of the draft and the waterline, only the one that sets the water level."""
        values = self.floating.values()
        values = {name: value for name, value in values.items() if name not in _LEVELS - {values["FloatsBy"]}}
        if self.source:
            values["Source"] = without_elements(self.source) if self.whole.isChecked() else self.source
        return values

    def apply(self) -> None:
        self._show_level_rows()
        self._check_size()
        if self.obj is None:
            values = self.values()
            begin_step(self.TITLE)
            del values["FloatsBy"]
            given = {
                name: value
                for name, value in values.items()
                if name in _LEVELS or value not in (DETECT, 0, "mm")
            }
            self.obj = recorded("add_hull", given.pop("Source"), **given)
            self.floating.load(self.obj)
            self._show_level_rows()
            self.applied = self.values()
        super().apply()

    def show_outputs(self) -> None:
        hydrostatics = json.loads(self.obj.Hydrostatics)
        if self.obj.FloatsBy != "Draft":
            self.floating.show_values({"Draft": float(f"{1000 * hydrostatics['draft_m']:.4g}")})
        set_note(self.summary, f"The bow is at {self.obj.DetectedBow}, where the blue arrow points.")
        set_note(self.warnings, "\n".join(self.obj.Warnings))
        self.show_hydrostatics(hydrostatics)

    def show_hydrostatics(self, hydrostatics: dict[str, Any]) -> None:
        self.lines.follow(self.obj)
        mass, factor = mass_unit([hydrostatics["displacement_t"]])
        is_catamaran = hydrostatics.get("spacing_m") is not None
        rows = [
            (
                f"{name}, one hull" if is_catamaran and key in _OF_ONE_HULL else name,
                round(hydrostatics[key], 7) + 0.0,
                unit,
            )
            for name, key, unit in _HYDROSTATICS
            if is_catamaran or key not in _OF_A_CATAMARAN
        ]
        displacement = "Displacement", hydrostatics["displacement_t"] * factor, mass
        self.table.fill(("Hydrostatics", "", ""), [displacement, *rows])

    def _check_size(self) -> None:
        """FreeCAD reads a file without a unit, such as an STL in metres, as millimetres."""
        values = self.values()
        box = geometry_of(values.get("Source") or self.obj.Source).box()
        length = max(box.XLength, box.YLength, box.ZLength)
        hint = f"It is only {length:.4g} mm long. If its file is in metres or feet, say so under Units."
        set_note(self.too_small, hint if values["Units"] == "mm" and length < _SHORTEST_MODEL else "")

    def _float_by_draft(self) -> None:
        self.floating.editors["FloatsBy"].setCurrentText("Draft")

    def _show_level_rows(self) -> None:
        by_waterline = self.floating.editors["FloatsBy"].currentText() == "Waterline"
        self.floating.show_row("Waterline", by_waterline)
