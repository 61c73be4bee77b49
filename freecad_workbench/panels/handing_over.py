"""What a designer hands to others: the hydrostatic table, the lines plan and the closed solid."""

from __future__ import annotations

import json
from functools import partial
from pathlib import Path
from typing import Any

from ..macro import recorded
from ..objects.base import Field
from ..objects.runs import is_alive
from ..qt import QtCore
from ..widgets.dialogs import choose_file, reporting
from ..widgets.lines_view import LinesView
from ..widgets.property_form import PropertyForm
from ..widgets.text import Table, button, mass_unit, note, row, set_note, value_text, warning_note
from .base import ClosablePanel, Panel


def _file_to_save(title: str, name: str, suffix: str) -> str:
    """Not every system's dialog adds the suffix."""
    path = choose_file(title, f"{suffix.upper()} (*.{suffix})", f"{name}.{suffix}")
    return path if not path or Path(path).suffix else f"{path}.{suffix}"


class HydrostaticTablePanel(Panel):
    TITLE, ICON = "Hydrostatic table", "hydrostatics"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        self.properties = self.add_properties("Drafts", "Trims", "Density")
        self.warnings, self.table, self.saved = warning_note(), Table(), note()
        self.add(note("Type a list, or a range with its step, such as 2:8:0.5."), self.warnings, self.table)
        self.add(
            row(button("Open the spreadsheet", self._open), button("Save as CSV...", self._save)), self.saved
        )

    def values(self) -> dict[str, Any]:
        return self.properties.values()

    def show_outputs(self) -> None:
        rows = json.loads(self.obj.Rows)
        unit, factor = mass_unit([each["displacement_t"] for each in rows])
        set_note(self.warnings, "\n".join(self.obj.Warnings))
        self.table.fill(
            ("T, m", "Trim, m", f"Δ, {unit}", "KM, m", "Cb", "Cp"),
            [
                (r["draft_m"], r["trim_m"], r["displacement_t"] * factor, r["km_m"], r["cb"], r["cp"])
                for r in rows
            ],
        )

    def _open(self) -> None:
        with reporting():
            self.keep()
            if sheet := self.obj.Sheet:
                sheet.ViewObject.doubleClicked()
                # As FreeCAD 1.0 opens it, the 3D view can take the focus back and come to the front.
                QtCore.QTimer.singleShot(300, lambda: is_alive(sheet) and sheet.ViewObject.doubleClicked())

    def _save(self) -> None:
        with reporting():
            self.apply_now()
            if path := _file_to_save("Save the hydrostatic table", "hydrostatics", "csv"):
                recorded("save_table", self.obj, path)
                set_note(self.saved, f"Wrote {path}")


class LinesPanel(ClosablePanel):
    TITLE, ICON = "Lines plan", "lines"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        tip = "Automatic is full size in DXF, and the largest usual scale that fits on A1 in SVG"
        self.options = PropertyForm([Field("Ratio", "Float", "", tip)])
        self.options.editors["Ratio"].setPrefix("1 : ")
        self.lines, self.notes = LinesView(), note()
        self.lines.follow(obj)
        saves = [button(f"Save as {kind.upper()}...", partial(self._save, kind)) for kind in ("dxf", "svg")]
        about = f"The three views of {obj.Label}, true to scale, with a layer for each kind of line."
        self.add(note(about), self.options, row(*saves), self.notes, self.lines.thumbnail, self.lines.button)

    def _save(self, suffix: str) -> None:
        with reporting():
            ratio = self.options.values()["Ratio"]
            if path := _file_to_save("Save the lines plan", "lines", suffix):
                notes = recorded("export_lines", self.obj, path, 1 / ratio if ratio else None)
                set_note(self.notes, "\n".join(notes))


class ClosedSolidPanel(Panel):
    TITLE, ICON = "Closed solid", "solid"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        self.properties = self.add_properties("Scale")
        self.notes, self.summary = warning_note(), note()
        self.add(self.notes, self.summary)

    def values(self) -> dict[str, Any]:
        return self.properties.values()

    def show_outputs(self) -> None:
        set_note(self.notes, "\n".join(self.obj.Notes))
        set_note(
            self.summary,
            f"The solid holds {value_text(self.obj.Shape.Volume / 1e9)} m³, up to its deck. It follows the hull. "
            "For CfdOF, cut it from a box of water with Part > Boolean > Cut.",
        )
