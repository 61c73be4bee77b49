"""The objects that have only a spreadsheet to show."""

from __future__ import annotations

from typing import Any

from .base import View


class TableView(View):
    def attach(self, view: Any) -> None:
        from pivy import coin

        super().attach(view)
        view.addDisplayMode(coin.SoGroup(), "Table")  # Without a display mode the tree greys it out.

    def getDisplayModes(self, view: Any) -> list[str]:
        return ["Table"]


class HydrostaticTableView(TableView):
    ICON, PANEL = "hydrostatics", "handing_over.HydrostaticTablePanel"


class ConfirmationView(TableView):
    ICON, PANEL = "confirm", "confirmation.ConfirmationPanel"
