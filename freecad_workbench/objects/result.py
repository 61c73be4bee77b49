"""What a study found: the new shape, the before and after table, and the report."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

from ..sources import read_shape
from .base import Field, Solved, assign
from .sheets import SHEET, write_sheet
from .subjects import show_alone


class Result(Solved):
    VIEW = "shapes.ResultView"
    MOVABLE = True
    FIELDS: ClassVar[tuple[Field, ...]] = (
        Field("Study", "LinkGlobal", "Base", "The study that gave it"),
        Solved.OUT_OF_DATE,
        SHEET,
        Field("Status", "String", "Result", "How the search ended", output=True),
        Field("Stopped", "Bool", "Result", "The search was cancelled, and can be resumed", output=True),
        Field("Summary", "String", "Result", "The gain, as solved again from the written shape", output=True),
        Field("FroudeNumber", "Float", "Result", "The study's speed, or that of most weight", output=True),
        Field("Warnings", "StringList", "Result", "What the engine said of it", output=True),
        Field("Folder", "String", "Result", "Where the run's STEP, IGES, STL and designs are", output=True),
        Field("Report", "FileIncluded", "Stored", "The HTML report", output=True),
        Field("Comparison", "Json", "Stored", "The rows of the before and after table", [], output=True),
        Field("Front", "Json", "Stored", "The objectives and designs of a Pareto front", {}, output=True),
        Field("Floating", "Json", "Stored", "How it floats, as a [hull] table of a study", {}, output=True),
    )

    def inputs(self, obj: Any) -> Any:
        if obj.Study is None or obj.Study.Hull is None:
            return None
        return obj.Study.Proxy.inputs(obj.Study)


def add_result(study: Any, answer: dict[str, Any], label: str, folder: Path, solved_for: str) -> Any:
    for covering in study.ShapeChanges:
        covering.Visibility = False
    result = Result.create(study.Document, {"Study": study, "Label": label, "Folder": str(folder)})
    result.Shape = read_shape(answer["shape"])
    names = ("Status", "Stopped", "Summary", "Warnings", "Comparison", "Front", "Floating", "FroudeNumber")
    assign(result, {**{name: answer[name.lower()] for name in names}, "Fingerprint": solved_for})
    if answer["report"]:
        result.Report = answer["report"], f"{result.Name}.html"
    write_sheet(result, f"{result.Label} table", answer["comparison"], warnings=result.Warnings)
    show_alone(result, study.Hull)
    result.touch()
    return result
