"""Export for CFD: the closed solid, the watertight STL and the OpenFOAM case."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Sequence

from ..errors import WorkbenchError
from ..macro import recorded
from ..objects.base import Field
from ..objects.resistance import SPEED_UNIT, speed_table
from ..objects.runs import Run
from ..optimizing import unused_folder
from ..qt import QtWidgets
from ..selection import known_speed, remember_speed
from ..widgets.inputs import ChoiceBox
from ..widgets.monitor import Monitor
from ..widgets.property_form import PropertyForm
from ..widgets.speed import hydrostatics_of, show_froude_number
from ..widgets.text import button, note, row, set_note
from .base import ClosablePanel

_FIELDS = (
    Field("Speed", "Float", "", "The ship's speed. A scaled hull runs at the same Froude number.", 0.25),
    SPEED_UNIT,
    Field("Quality", "Enumeration", "", "How fine the mesh is", "medium", ("coarse", "medium", "fine")),
    Field("Scale", "Float", "", "The size of the written hull: 0.04 gives a model at 1:25", 1.0),
)


def _hull_of(subject: Any) -> Any:
    """A result keeps the Lpp of its original."""
    return subject.Study.Hull if getattr(subject, "Study", None) else subject


class CfdPanel(ClosablePanel):
    TITLE, ICON = "Export for CFD", "cfd"

    def __init__(self, obj: Any, others: Sequence[Any] = ()) -> None:
        super().__init__(obj)
        subjects = [obj, *(other for other in others if other is not obj)]
        self.subject = ChoiceBox([subject.Label for subject in subjects])
        self.subject.setObjectName("Subject")
        self.subject.currentIndexChanged.connect(lambda index: self._choose(subjects[index]))
        self.options = PropertyForm(_FIELDS)
        self.options.show_values(known_speed(obj))
        self.froude = show_froude_number(self.options, _hull_of(obj))
        beside = Path(self.document.FileName).parent if self.document.FileName else Path.home()
        name = Path(self.document.FileName).stem or self.document.Name
        self.folder = QtWidgets.QLineEdit(str(unused_folder(beside, f"{name}-cfd")))
        self.monitor = Monitor("Export", self._begin)
        self.notes = note()
        self.monitor.finished.connect(lambda notes: set_note(self.notes, "\n".join(notes or ())))
        self.add(
            self.subject, note("is written as a closed solid, a watertight STL and an OpenFOAM case in:")
        )
        self.add(row(self.folder, button("Browse...", self._browse)), self.options, self.monitor, self.notes)

    def _choose(self, subject: Any) -> None:
        self.obj = subject
        self.froude.set_hull(hydrostatics_of(_hull_of(subject)))

    def _browse(self) -> None:
        chosen = QtWidgets.QFileDialog.getExistingDirectory(self.form, "An empty folder for the case")
        self.folder.setText(chosen or self.folder.text())

    def _begin(self) -> Run:
        folder, values = Path(self.folder.text().strip()).expanduser(), self.options.values()
        if not folder.is_absolute():
            raise WorkbenchError("The folder is missing. Give its whole path, or press Browse.")
        speed = speed_table(values)
        remember_speed(self.obj, speed)
        return recorded("start_cfd_export", self.obj, str(folder), speed, values["Quality"], values["Scale"])
