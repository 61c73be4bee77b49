"""The curvature and the zebra stripes of a hull, a result or a variant."""

from __future__ import annotations

from typing import Any

from ..engine.jobs import call
from ..transactions import transaction
from .base import Field, Proxy, assign
from .subjects import name_of, show_in_their_place, subject_inputs, subject_table


class Fairness(Proxy):
    TYPE = "App::FeaturePython"
    VIEW = "inspection.FairnessView"
    FIELDS = (
        Field("Subject", "LinkGlobal", "Base", "The hull, result or variant"),
        Field(
            "Exact", "Bool", "Base", "It is of the exact faces, and no estimate from triangles", output=True
        ),
        Field("Curvature", "Json", "Stored", "The surface, with its normals and curvatures", {}, output=True),
    )

    def inputs(self, obj: Any) -> Any:
        return obj.Subject and subject_inputs(obj.Subject)

    def update(self, obj: Any) -> None:
        answer = call("fairness", hull=subject_table(obj.Subject)) if obj.Subject else {}
        assign(obj, {"Curvature": answer, "Exact": answer.get("is_exact", False)})


def add_fairness(subject: Any, **properties: Any) -> Any:
    """Of a hull, a result or a variant. It is shown in the subject's place, so that is hidden."""
    subject_table(subject)
    with transaction(subject.Document, "Add Fairness"):
        values = {"Subject": subject, "Label": f"Fairness of {name_of(subject)}", **properties}
        made = Fairness.create(subject.Document, values)
        show_in_their_place(made, [subject])
    return made
