"""The commands that change a hull by hand, compare hulls and show their fairness."""

from __future__ import annotations

import json
from typing import Any

import FreeCAD

from .. import selection
from ..errors import WorkbenchError
from ..macro import recorded
from ..objects.base import Proxy, is_a, users_of
from ..objects.fairness import Fairness
from ..objects.hull import Hull
from ..objects.resistance import speed_table
from ..objects.result import Result
from ..objects.study import Study
from ..objects.subjects import lineage, surfaces_of, versions_of
from ..objects.variant import Variant
from ..panels.base import begin_step
from ..panels.comparison import new_comparison
from ..panels.desk import DeskPanel
from ..panels.fairness import FairnessPanel
from ..variants import is_parametric
from .actions import _hull


def design_by_hand() -> None:
    """With the selected study or variant; or else with the hull's newest study, unless that lacks its variables."""
    chosen = [obj for obj in selection.selected() if is_a(obj, Study) or is_a(obj, Variant)]
    if chosen:
        DeskPanel(chosen[0]).show()
        return
    hull = _hull()
    studies = users_of(hull, Study)
    if is_parametric(hull):
        studies = [study for study in studies if "parametric" in json.loads(study.Settings)]
    if studies:
        DeskPanel(studies[-1]).show()
    else:
        DeskPanel(hull, speed_table(selection.known_speed(hull))).show()


def compare() -> None:
    """What is selected, in that order. One version goes with its parents, and one hull with all its versions."""
    subjects = _selected_subjects() or [selection.the_hull()]
    if len(subjects) == 1:
        (only,) = subjects
        subjects = [only, *versions_of(only)] if is_a(only, Hull) else lineage(only)
    if len(subjects) < 2:
        raise WorkbenchError("Select two or more hulls, results or variants. The first is the reference.")
    new_comparison(subjects).show()


def fairness(mode: str) -> None:
    (subject, *_) = _selected_subjects() or [_shown_subject()]
    begin_step(FairnessPanel.TITLE)
    (made, *_) = users_of(subject, Fairness) or [recorded("add_fairness", subject)]
    made.ViewObject.DisplayMode = mode
    FairnessPanel(made).show()


def _shown_subject() -> Any:
    """The one that the 3D view shows, or else the document's only hull."""
    objects = [obj for obj in FreeCAD.ActiveDocument.Objects if obj.Visibility]
    shown = [obj.Subject for obj in objects if is_a(obj, Fairness) and obj.Subject]
    shown += [obj for obj in objects if is_a(obj, Result)]
    return shown[0] if len(shown) == 1 else selection.the_hull()


def _selected_subjects() -> list[Any]:
    subjects = []
    for obj in selection.selected():
        owners = [hull for hull in selection.hulls() if obj in surfaces_of(hull)]
        if is_a(obj, Hull) or is_a(obj, Result):
            subjects.append(obj)
        elif is_a(obj, Fairness) and obj.Subject:
            subjects.append(obj.Subject)
        elif owners:
            subjects.append(owners[0])
        elif not is_a(obj, Proxy):
            raise WorkbenchError(f"'{obj.Label}' is not a hull yet. Press Hull first, to say how it floats.")
    return list(dict.fromkeys(subjects))
