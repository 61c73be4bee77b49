"""The panels that are a form of properties and little else."""

from __future__ import annotations

import json
from typing import Any

from ..engine.jobs import call
from ..objects.base import Field
from ..qt import QtWidgets
from ..widgets.property_form import PropertyForm
from ..widgets.text import note, set_note
from .base import Panel


class PanelsPanel(Panel):
    TITLE, ICON = "Panels", "panels"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        self.properties = self.add_properties("Along", "Around", "Clustering")
        self.summary = note()
        self.add(self.summary)

    def values(self) -> dict[str, Any]:
        return self.properties.values()

    def show_outputs(self) -> None:
        text = f"{self.obj.Count} panels on each side."
        if self.obj.Hull:
            fraction = 100 * self.obj.Volume.Value / self.obj.Hull.Volume.Value
            text += f" They hold {fraction:.2f} % of the hull's volume."
        set_note(self.summary, text)


class CombatantPanel(Panel):
    TITLE, ICON = "Parametric combatant", "combatant"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        known, names = call("combatant_variables"), json.loads(obj.Variables)
        looks = {name: known.get(key, {}).get("words", {}) for name, key in names.items()}
        self.forms = []
        for group in dict.fromkeys(look.get("group", "") for look in looks.values()):
            fields = [Field.of(obj, name) for name in names if looks[name].get("group", "") == group]
            form = PropertyForm(fields, looks)
            form.load(obj)
            form.changed.connect(self.apply_soon)
            self.forms.append(form)
            box = QtWidgets.QGroupBox(group)
            QtWidgets.QVBoxLayout(box).addWidget(form)
            self.add(box)

    def values(self) -> dict[str, Any]:
        return {name: value for form in self.forms for name, value in form.values().items()}
