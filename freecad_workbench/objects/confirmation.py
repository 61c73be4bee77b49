"""RANS on a result and on its parent. The cases lie in the run's folder, so a stopped check goes on from there."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from ..errors import Cancelled, WorkbenchError
from ..sources import fingerprint, read_shape
from .base import Field, Solved, assign, expect
from .result import Result
from .runs import Run
from .sheets import SHEET, write_sheet


class Confirmation(Solved):
    TYPE = "App::FeaturePython"
    VIEW = "tables.ConfirmationView"
    FIELDS = (
        Field("Result", "LinkGlobal", "Base", "The result that is checked"),
        Field(
            "Quality", "Enumeration", "RANS", "How fine the mesh is", "medium", ("coarse", "medium", "fine")
        ),
        Field("Cores", "Integer", "RANS", "More than 3 need MPI", 1),
        Field("Iterations", "Integer", "RANS", "Stop there, settled or not; 0 takes the default"),
        Field(
            "Condition",
            "String",
            "RANS",
            "The study's condition, by name or number; empty for the weightiest",
        ),
        Solved.OUT_OF_DATE,
        SHEET,
        Field(
            "Status", "String", "Outcome", "written, unfinished, settled, drifting or diverged", output=True
        ),
        Field("Summary", "String", "Outcome", "The change by RANS, and the panel method's", output=True),
        Field("Warnings", "StringList", "Outcome", "What the engine said of it", output=True),
        Field("Cases", "String", "Outcome", "The folder of the two OpenFOAM cases", output=True),
        Field("Answer", "Json", "Stored", "As `hullwright confirm` gives it", {}, output=True),
    )

    def inputs(self, obj: Any) -> Any:
        return [obj.Result and obj.Result.Fingerprint, obj.Quality, obj.Condition]


def add_confirmation(result: Any, **properties: Any) -> Any:
    _folder_of(result)
    return Confirmation.create(result.Document, {"Result": result, **properties})


def start_confirmation(obj: Any, write_only: bool = False) -> Run:
    """Goes on from what is solved. Stopping the run keeps that. `write_only` needs no OpenFOAM."""
    solved_for = fingerprint(expect(obj, Confirmation).Proxy.inputs(obj))
    if obj.Result is None:
        raise WorkbenchError(f"'{obj.Label}' has lost its result. Set its Result property, or delete it.")
    result, folder = obj.Result, _folder_of(obj.Result)
    options = {
        "quality": obj.Quality,
        "cores": obj.Cores,
        "condition": obj.Condition or None,
        "iterations": obj.Iterations or None,
        "write_only": write_only,
    }

    def store(answer: dict[str, Any] | None) -> Any:
        if answer is None:
            raise Cancelled("The check was stopped before its cases were written.")
        shown = {"Status": answer["status"], "Summary": answer["message"], "Warnings": answer["warnings"]}
        report, cases = answer.pop("report"), answer.pop("cases")
        assign(obj, {**shown, "Cases": cases, "Answer": answer, "Fingerprint": solved_for})
        write_sheet(obj, f"{obj.Label} table", answer["table"], obj.Warnings)
        if obj.Result is result:
            result.Report = report, f"{result.Name}.html"
        obj.touch()
        return obj

    return Run(obj, "Confirm with RANS", store, "confirm", folder=folder, options=options)


def _folder_of(result: Any) -> Path:
    """A run's folder holds one optimised hull, which need not be this one."""
    folder = Path(expect(result, Result).Folder)
    if not result.Folder or not (folder / "optimized.brep").is_file():
        raise WorkbenchError(f"The run of '{result.Label}' is not in {folder} any more. Run its study again.")
    sizes = [shape.Area / shape.Length**2 for shape in (read_shape(folder / "optimized.brep"), result.Shape)]
    if not math.isclose(*sizes, rel_tol=1e-7):
        raise WorkbenchError(
            f"'{result.Label}' is not the hull that its run ended with, and RANS checks only that one. Select the "
            "run's last result, or use Export for CFD."
        )
    return folder
