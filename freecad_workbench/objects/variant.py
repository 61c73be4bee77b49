"""A hull that was changed by hand, kept as a shape. Commands take it as they take the result of a study."""

from __future__ import annotations

from typing import Any

from .base import Field
from .result import Result

_OF_A_RUN = ("Study", "Sheet", "Status", "Stopped", "Folder")


class Variant(Result):
    VIEW = "shapes.VariantView"
    FIELDS = (
        *Result.FIELDS,
        # A property named Hull would make a command work on the parent when the variant is selected.
        Field("Original", "LinkGlobal", "Base", "The hull from which it was made"),
        Field("Equipment", "LinkListGlobal", "Base", "What must fit inside it"),
        Field("Changes", "StringList", "Result", "The variables that differ from the parent's", output=True),
        Field("Values", "Json", "Stored", "Those variables, by name", {}, output=True),
        Field("Settings", "Json", "Stored", "The tables of the study that has them", {}, output=True),
    )

    def complete(self, obj: Any) -> None:
        super().complete(obj)
        for name in _OF_A_RUN:
            obj.setEditorMode(name, ["ReadOnly", "Hidden"])

    def inputs(self, obj: Any) -> Any:
        return obj.Original.Fingerprint if obj.Original else None
