"""Hulls, results and variants against the first of them. The lines follow at once; the flows take a run."""

from __future__ import annotations

from typing import Any

from ..engine.jobs import call
from ..errors import WorkbenchError
from ..sources import fingerprint
from ..transactions import transaction
from .base import Field, Solved, assign, expect, metres
from .resistance import SPEED_UNIT, speed_table
from .runs import Run
from .subjects import name_of, show_in_their_place, subject_inputs, subject_table


class Comparison(Solved):
    TYPE = "App::FeaturePython"
    VIEW = "inspection.ComparisonView"
    FIELDS = (
        Field(
            "Subjects",
            "LinkListGlobal",
            "Base",
            "The hulls, results and variants; the first is the reference",
        ),
        Field(
            "Speeds", "FloatList", "Speed", "The speeds to solve for; Fn is on the first one's length", [0.25]
        ),
        SPEED_UNIT,
        Field(
            "Method",
            "Enumeration",
            "Method",
            "The nonlinear method has sinkage, trim and the boundary layer, as in the default study",
            choices=("nonlinear", "linear"),
        ),
        Field("Quality", "Enumeration", "Method", "The grid", choices=("coarse", "medium", "fine")),
        Field("Depth", "Length", "Method", "The depth of the water; 0 is deep water"),
        Solved.OUT_OF_DATE,
        Field("Warnings", "StringList", "Base", "What the engine said of the flows", output=True),
        Field("Shapes", "Json", "Stored", "The lines and the shift of each subject", [], output=True),
        Field("ShapesFingerprint", "String", "Stored", "A digest of the subjects of Shapes", output=True),
        Field("Flows", "Json", "Stored", "The resistance and the waves at each speed", {}, output=True),
    )

    def inputs(self, obj: Any) -> Any:
        return [[subject_inputs(subject) for subject in obj.Subjects], _request(obj)]

    def refresh(self, obj: Any) -> None:
        """Deleting a subject fails no recompute: the others are still compared."""
        super().refresh(obj)
        current = fingerprint([self.inputs(obj)[0], _subjects(obj)["labels"]])
        if current != obj.ShapesFingerprint:
            shapes = call("compare_shapes", **_subjects(obj)) if obj.Subjects else []
            assign(obj, {"Shapes": shapes, "ShapesFingerprint": current})


def _subjects(obj: Any) -> dict[str, Any]:
    return {"hulls": list(map(subject_table, obj.Subjects)), "labels": list(map(name_of, obj.Subjects))}


def _request(obj: Any) -> dict[str, Any]:
    return {
        "solver": {"method": obj.Method, "quality": obj.Quality, "depth": metres(obj.Depth) or None},
        "speeds": [speed_table({"Speed": speed, "SpeedUnit": obj.SpeedUnit}) for speed in obj.Speeds],
    }


def add_comparison(subjects: list[Any], **properties: Any) -> Any:
    """Of hulls, results and variants, against the first. It is shown in their place, so they are hidden."""
    if not isinstance(subjects, (list, tuple)) or len(set(subjects)) < 2:
        raise WorkbenchError("A comparison needs two or more hulls, results or variants. Select them.")
    for subject in subjects:
        subject_table(subject)
    with transaction(subjects[0].Document, "Add Comparison"):
        made = Comparison.create(
            subjects[0].Document, {"Subjects": list(dict.fromkeys(subjects)), **properties}
        )
        show_in_their_place(made, subjects)
    return made


def start_comparison(obj: Any) -> Run:
    """Solve every subject at every speed. Stopping the run keeps the speeds that are solved."""
    solved_for = fingerprint(expect(obj, Comparison).Proxy.inputs(obj))
    if not obj.Subjects:
        raise WorkbenchError(f"'{obj.Label}' has lost its hulls. Undo, or set its Subjects property.")
    subjects, request = _subjects(obj), _request(obj)

    def store(answer: dict[str, Any]) -> Any:
        flows = {"speeds": answer["speeds"], "labels": subjects["labels"]}
        assign(obj, {"Flows": flows, "Warnings": answer["warnings"], "Fingerprint": solved_for})
        obj.touch()
        return obj

    return Run(obj, "Solve comparison", store, "compare_flows", **subjects, **request)
