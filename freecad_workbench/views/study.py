"""The study in the tree, with its shape changes under it."""

from __future__ import annotations

from typing import Any

from .base import View
from .best_shape import BestShape


class StudyView(View):
    ICON, PANEL = "study", "study.StudyPanel"

    def attach(self, view: Any) -> None:
        from pivy import coin

        super().attach(view)
        view.addDisplayMode(coin.SoGroup(), "Study")  # Without a display mode the tree greys it out.

    def getDisplayModes(self, view: Any) -> list[str]:
        return ["Study"]

    def getDefaultDisplayMode(self) -> str:
        return "Study"

    def best_shape(self) -> BestShape:
        """For a search to draw in."""
        return BestShape(self.view.Object)

    def claimChildren(self) -> list[Any]:
        return list(getattr(self.view.Object, "ShapeChanges", ()))
