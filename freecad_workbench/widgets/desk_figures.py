"""What a design gives against its parent. A figure that is not for the design as it is now is grey, and says so."""

from __future__ import annotations

from typing import Any

from ..desk import Desk
from ..qt import QtWidgets
from ..variants import MODEL_NOTES, headline, percent
from .plot import GREY, ORANGE, Plot, curves
from .text import Table, column, note, set_note, si_unit, value_text

_RED, _WARNING = "#e01b24", "#c64600"
_JOINED = "\N{NO-BREAK SPACE}"


def force_text(newtons: float) -> str:
    unit, factor = si_unit("N", [newtons])
    return f"{value_text(newtons * factor)} {unit}"


class DeskFigures(QtWidgets.QWidget):
    def __init__(self, parent_name: str) -> None:
        super().__init__()
        self._parent_name = parent_name
        self.problem, self.warnings = note(colour=_RED), note(colour=_WARNING)
        self.headline, self.details, self.status, self.fit, self.limits = (note() for _ in range(5))
        font = self.headline.font()
        font.setBold(True)
        font.setPointSizeF(1.3 * font.pointSizeF())
        self.headline.setFont(font)
        self.table = Table(most_rows=7)
        self.body_plan = Plot("Half breadth, m", "Height, m", true_to_scale=True)
        self.area_curve = Plot("Forward of the aft perpendicular, m", "Area, m²")
        self.tabs = QtWidgets.QTabWidget()
        for widget, title in (
            (self.body_plan, "Body plan"),
            (self.area_curve, "Area curve"),
            (self.table, "Hydrostatics"),
        ):
            self.tabs.addTab(column(widget), title)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        notes = self.problem, self.warnings, self.headline, self.details, self.status, self.fit, self.limits
        for widget in (*notes, self.tabs):
            layout.addWidget(widget)

    def show_shape(self, parent: dict[str, Any], shape: dict[str, Any]) -> None:
        self.table.fill(("", "Parent", "Design", "Change"), shape["particulars"])
        for plot, key in ((self.body_plan, "body_plan"), (self.area_curve, "area_curve")):
            plot.draw(curves("parent", GREY, parent[key]), curves("design", ORANGE, shape[key]))
        margins = [(item["name"], item["margin_m"]) for item in shape["equipment"]]
        fits = [f"{name} {'fits by' if room >= 0 else 'lacks'} {abs(room):.3f} m" for name, room in margins]
        set_note(self.fit, "; ".join(fits))
        broken = "; ".join(shape["broken"])
        set_note(self.limits, f"Breaks the study's limits: {broken}." if broken else "")

    def show_state(self, desk: Desk) -> None:
        """Call this after every move and every answer."""
        shape, live, fine = (desk.current(topic) for topic in ("shape", "flow", "fine"))
        answers = [desk.current("variables"), shape, live, fine]
        set_note(self.problem, next((each.error for each in answers if each and each.error), ""))
        figures = shape.value if shape else None
        has_shape = figures is not None
        self.tabs.setEnabled(has_shape)
        all_fit = figures and all(item["margin_m"] >= 0 for item in figures["equipment"])
        _ink(self.fit, GREY if not has_shape else "" if all_fit else _RED)
        _ink(self.limits, _WARNING if has_shape else GREY)
        answer = fine if fine and not fine.error else live
        if answer is None:
            self._show_waiting(desk)
        elif answer.error:
            self._show("No figure for this design", "", "", GREY)
            set_note(self.warnings, "")
        else:
            self._show_flow(answer.value, figures, desk.is_checking)

    def _show_waiting(self, desk: Desk) -> None:
        last = desk.answers.get("flow")
        _ink(self.warnings, GREY)
        if last is None or last.error:
            self._show("Solving the flow...", "", "", GREY)
        else:
            self._show(
                headline(last.value),
                self._details(last.value, None),
                "Out of date: solving the new design...",
                GREY,
            )

    def _show_flow(self, flow: dict[str, Any], shape: dict[str, Any] | None, is_checking: bool) -> None:
        set_note(self.warnings, "\n".join(flow["warnings"]))
        _ink(self.warnings, _WARNING)
        if flow["changes"]["rt_n"] is None:
            whose = "This design's" if flow["parent"]["converged"] else "The parent's"
            remedy = "Go back a step, or try another speed or model."
            self._show(headline(flow), "", f"{whose} flow has not converged. {remedy}", _RED)
            return
        status = MODEL_NOTES[flow["model"]] + (" Checking on the fine one..." if is_checking else "")
        self._show(headline(flow), self._details(flow, shape), status, "", is_final=flow["model"] == "fine")

    def _details(self, flow: dict[str, Any], shape: dict[str, Any] | None) -> str:
        if flow["changes"]["rt_n"] is None:
            return ""
        own, parents = (force_text(flow[whose]["rt_n"]) for whose in ("design", "parent"))
        water = f" in {flow['depth_m']:g} m of water" if flow["depth_m"] else " in deep water"
        parts = [f"{own} against the {parents} of {self._parent_name}{water}"]
        if flow["changes"]["rw_n"] is not None:
            parts.append(f"waves {percent(flow['changes']['rw_n'])}".replace(" ", _JOINED))
        if shape:
            parts.append(f"displacement {shape['particulars'][0][3]}".replace(" ", _JOINED))
        return ", ".join(parts)

    def _show(self, title: str, details: str, status: str, ink: str, is_final: bool = False) -> None:
        for label, text in ((self.headline, title), (self.details, details), (self.status, status)):
            set_note(label, text)
            _ink(label, ink)
        if not ink and not is_final:
            _ink(self.status, _WARNING)


def _ink(label: Any, colour: str) -> None:
    style = f"color: {colour}" if colour else ""
    if style != label.styleSheet():
        label.setStyleSheet(style)
