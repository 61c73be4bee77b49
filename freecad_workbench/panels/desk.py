"""Design by hand: sliders and control points, with the hull and its figures following them."""

from __future__ import annotations

import json
from contextlib import contextmanager
from typing import Any, Iterator

import FreeCADGui

from .. import selection
from ..desk import Desk
from ..errors import WorkbenchError
from ..macro import recorded
from ..objects.base import Proxy, is_a
from ..objects.equipment import Equipment
from ..objects.runs import is_alive
from ..objects.subjects import name_of, surfaces_of
from ..objects.variant import Variant
from ..qt import QtCore, QtWidgets
from ..sources import fingerprint
from ..variants import Freedom
from ..views.base import come_closer
from ..views.desk_scene import WAVES, DeskScene
from ..views.handles import Handles
from ..widgets.desk_figures import DeskFigures
from ..widgets.dialogs import report, reporting
from ..widgets.inputs import ChoiceBox
from ..widgets.sliders import Sliders
from ..widgets.speed import SpeedRow, hydrostatics_of
from ..widgets.text import button, note, row, set_note, warning_note
from .base import ClosablePanel
from .study import StudyPanel

_MODELS = {"Nonlinear": "search", "Linear, rough": "linear"}
_TICK = 10  # milliseconds

_left_as: dict[tuple[str, str], dict[str, float]] = {}
"""For a document and a parent with its freedom, the design with which the panel was last closed."""


class DeskPanel(ClosablePanel):
    """`subject` is a hull, a study or a variant. Only keeping a variant changes the document."""

    TITLE, ICON = "Design by hand", "desk"

    def __init__(self, subject: Any, speed: dict[str, float] | None = None) -> None:
        super().__init__(subject)
        freedom = Freedom.of(subject).at(**speed or {})
        self._key = subject.Document.Uid, fingerprint({**freedom.table(), "conditions": None})
        values = json.loads(subject.Values) if is_a(subject, Variant) else _left_as.get(self._key, {})
        self.desk = Desk(freedom, values)
        self.hull, self.chosen, self._is_stale = self.desk.freedom.hull, "", False
        self._drawn: dict[str, Any] = {}
        self._build_form()
        self._ticks = QtCore.QTimer(self.form)
        self._ticks.timeout.connect(self._tick)

    def _build_form(self) -> None:
        self.speed = SpeedRow("", hydrostatics_of(self.hull))
        self.sliders, self.figures = Sliders(), DeskFigures(name_of(self.hull))
        self.speed.weighting.hide()
        ((key, value),) = self.desk.freedom.speed.items()
        self.speed.boxes["fn" if key == "fn" else "knots"].setValue(
            value * (3600 / 1852 if key == "speed" else 1)
        )
        for key, box in self.speed.boxes.items():
            box.setMinimum(0.01)
            box.valueChanged.connect(lambda *_, key=key: self._set_speed(key))
        self.sliders.moved.connect(lambda name, value: self._move(name, value))
        self.sliders.turned.connect(lambda: self._show())
        self.model, self.waves = ChoiceBox(list(_MODELS)), ChoiceBox(list(WAVES))
        self.guide = QtWidgets.QCheckBox("Sensitivity")
        self.guide.setChecked(True)
        self.guide.setToolTip("Colour the hull by where the parent's wave resistance falls if it is pushed")
        for name, widget in (("Model", self.model), ("Waves", self.waves)):
            widget.setObjectName(name)
            widget.currentIndexChanged.connect(lambda *_: self._show())
        self.guide.toggled.connect(lambda *_: self._show())
        self.back = button("Step back", lambda: self._show(self.desk.step_back), "Take back the last move")
        self.check = button(
            "Check", lambda: self._show(self.desk.check), "Solve this design on the fine grid"
        )
        reset = button("Reset", lambda: self._show(self.desk.reset), "Go back to the parent")
        self.keep_button = button(
            "Keep as a variant", self._keep, "Add this design to the document as a shape"
        )
        tip = "Keep this design, and open a study whose gain and limits count from it"
        self.optimize_button = button("Optimize from here...", self._optimize, tip)
        self.kept = note()
        self.form.layout().setSpacing(4)
        self.add(row(self.keep_button, self.optimize_button), self.speed, self.sliders)
        self.add(
            row(self.back, reset, self.check),
            self.kept,
            self.figures,
            row(self.model, self.waves, self.guide),
        )

    def show(self) -> None:
        views = FreeCADGui.getDocument(self.document.Name).mdiViewsOfType("Gui::View3DInventor")
        if not views:
            raise WorkbenchError("The document has no 3D view. Open one with View > Create new view.")
        active = FreeCADGui.getDocument(self.document.Name).ActiveView
        super().show()
        come_closer(self.hull)
        self.scene = DeskScene(active if hasattr(active, "getSceneGraph") else views[0])
        self.handles = Handles(self.scene)
        self.handles.picked.connect(lambda name: self._pick(name))
        self.handles.dragged.connect(lambda name, value: self._move(name, value))
        self._ticks.start(_TICK)
        self._show()

    def close(self) -> None:
        self._ticks.stop()
        _left_as[self._key] = self.desk.values
        if is_alive(self.hull) and self._current("flow"):
            selection.remember_speed(self.hull, self.desk.freedom.speed)
        self.desk.close()
        self.handles.close()
        self.scene.close()
        super().close()

    def slotRecomputedDocument(self, document: Any) -> None:
        """The hull or its equipment may have been edited in the tree."""
        self._is_stale |= document is self.document

    slotUndoDocument = slotRedoDocument = slotRecomputedDocument

    def slotDeletedObject(self, obj: Any) -> None:
        self._is_stale = True
        if obj is self.obj or obj is self.hull:
            self._close_soon()

    def _close_soon(self) -> None:
        self._ticks.stop()
        super()._close_soon()

    def _tick(self) -> None:
        if self._is_stale:
            self._read_document()
        try:
            has_turned = self.scene.turn_to_camera()
        except (RuntimeError, ReferenceError):  # Its 3D view has been closed.
            self._close_soon()
            return
        if self.desk.poll() or has_turned:
            self._show()

    def _read_document(self) -> None:
        self._is_stale = False
        with self._paused():
            try:
                self.desk.set_freedom(Freedom.of(self.obj).at(**self.desk.freedom.speed))
            except WorkbenchError as error:
                self._close_soon()
                report(error)
                return
        self._drawn.pop("shape", None)  # Objects may have come that must be hidden.
        self._show()

    @contextmanager
    def _paused(self) -> Iterator[None]:
        self._ticks.stop()
        try:
            self.desk.let_finish()
            yield
        finally:
            if ClosablePanel.current is self:
                self._ticks.start(_TICK)

    def _set_speed(self, key: str) -> None:
        with reporting():
            self.desk.set_freedom(self.desk.freedom.at(**{key: self.speed.boxes[key].value()}))
            self._show()

    def _pick(self, name: str) -> None:
        self.chosen = name
        self.sliders.turn_to(name)
        self._show()

    def _move(self, name: str, value: float) -> None:
        self.chosen = name
        self.desk.move(name, value)
        self.desk.poll()  # The engines can work while the view is drawn.
        set_note(self.kept, "")
        self._show()

    def _latest(self, topic: str) -> Any:
        answer = self.desk.answers.get(topic)
        return answer.value if answer else None

    def _current(self, topic: str) -> Any:
        answer = self.desk.current(topic)
        return answer.value if answer else None

    def _is_new(self, part: str, *inputs: Any) -> bool:
        """Whether a part of the 3D view must be drawn again."""
        is_new, self._drawn[part] = self._drawn.get(part) != inputs, inputs
        return is_new

    def _show(self, action: Any = None) -> None:
        if action:
            action()
        desk = self.desk
        desk.model = _MODELS[self.model.currentText()]
        self.sliders.load(self._latest("variables") or [])
        slopes = self._current("slopes") or {}
        self.sliders.set(desk.values, slopes, self.chosen)
        self._show_hull()
        self._show_waves()
        self.handles.show(self.sliders.net(), desk.values, slopes, self.chosen)
        self.figures.show_state(desk)
        self.back.setEnabled(bool(desk.history))
        self.check.setEnabled(not (desk.is_checking or self._current("fine")))
        for each in (self.keep_button, self.optimize_button):
            each.setEnabled(self._current("shape") is not None)

    def _show_hull(self) -> None:
        parent, shape = self._latest("parent"), self._latest("shape")
        if not (parent and shape):
            return
        if "shape" not in self._drawn:
            others = [obj for obj in self.document.Objects if is_a(obj, Proxy) and not is_a(obj, Equipment)]
            self.scene.hide([*surfaces_of(self.hull), *others])
        if self._is_new("shape", shape):
            self.scene.show_shape(shape)
            self.figures.show_shape(parent, shape)
            for obj, item in zip(self.desk.freedom.equipment, shape["equipment"]):
                self.scene.show_fit(obj, item["margin_m"] >= 0)
        # While an edited parent is on its way, the colours would not belong to these triangles.
        triangles = shape["skin"]["triangles"]
        is_same = self._current("parent") is parent and triangles == parent["skin"]["triangles"]
        guide = self._current("guide") if self.guide.isChecked() and is_same else None
        if self._is_new("guide", guide, triangles):
            self.scene.show_guide(guide)

    def _show_waves(self) -> None:
        flow = self._current("fine") or self._current("flow")
        doubt = "out of date" if flow is None else "" if flow["design"]["converged"] else "not converged"
        flow, mode = flow or self._latest("flow"), self.waves.currentText()
        if self._is_new("waves", flow, mode, doubt, self.scene.near):
            self.scene.show_waves(flow, mode, doubt)

    def _add_variant(self) -> Any:
        with self._paused():
            return recorded("add_variant", self.obj, self.desk.values, **self.desk.freedom.speed)

    def _keep(self) -> None:
        with reporting():
            set_note(self.kept, f"Kept as '{self._add_variant().Label}'.")

    def _optimize(self) -> None:
        with reporting():
            variant = self._add_variant()
            with self._paused():
                panel = study_panel_from(variant)
            self.give_way_to(panel)


def study_panel_from(variant: Any) -> Any:
    panel, original = StudyPanel(recorded("add_study_from", variant)), name_of(variant.Original)
    text = (
        f"This study starts from '{variant.Label}'. Its gain and its limits count from that variant, not from "
        f"{original}. For the whole gain, compare its result with {original}."
    )
    panel.form.layout().insertWidget(0, warning_note(text))
    return panel
