"""The offer to repair a document that was saved without the workbench."""

from __future__ import annotations

from typing import Any

import FreeCAD

from ..macro import recorded
from ..qt import QtCore
from ..repair import repairable
from .dialogs import reporting, tell


def offer_repair(document: Any) -> bool:
    """False if it needs none."""
    labels = [obj.Label for obj, _ in repairable(document)]
    text = (
        f"'{document.Label}' was saved by a FreeCAD without the Hullwright workbench. So these objects cannot be "
        f"edited or computed: {', '.join(labels)}.\n\nTheir data is whole, and a repair makes them work again."
    )
    if labels and tell(text, warning=True, offer="Repair"):
        with reporting():
            recorded("repair", document)
    return bool(labels)


class RepairOffer:
    """Observes the documents. FreeCAD tells Python when one is made, but not when it has been read."""

    def slotCreatedDocument(self, document: Any) -> None:
        self._look_soon(document.Name)

    def _look_soon(self, name: str) -> None:
        QtCore.QTimer.singleShot(100, lambda: self._look(name))

    def _look(self, name: str) -> None:
        document = FreeCAD.listDocuments().get(name)
        if document and FreeCAD.isRestoring():
            self._look_soon(name)
        elif document:
            offer_repair(document)
