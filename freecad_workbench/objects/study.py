"""A design study. With its hull, shape changes and equipment it is the study file of the command line."""

from __future__ import annotations

import json
from typing import Any

from ..engine.jobs import call
from ..errors import WorkbenchError
from .base import HULL, Field, Proxy, assign, expect
from .combatant import combatant_of, variable_values
from .equipment import Equipment, equipment_table
from .hull import current_hull, hull_table
from .shape_change import ShapeChange

_SUMMARIES = ("Conditions", "Objectives", "Constraints", "Algorithm")


class Study(Proxy):
    TYPE = "App::FeaturePython"
    VIEW = "study.StudyView"
    FIELDS = (
        HULL,
        Field("ShapeChanges", "LinkListGlobal", "Base", "How the hull may change"),
        Field("Equipment", "LinkListGlobal", "Base", "What must fit inside it"),
        Field("Settings", "Json", "Stored", "The other tables of a study file, with its version", {}),
        *(
            Field(name, "String", "Study", "Double-click the study to change this", output=True)
            for name in _SUMMARIES
        ),
    )

    def inputs(self, obj: Any) -> Any:
        parts = [expect(change, ShapeChange) for change in obj.ShapeChanges]
        parts += [expect(item, Equipment) for item in obj.Equipment]
        for part in parts:
            part.Proxy.refresh(part)
        return [current_hull(obj).Fingerprint, json.loads(obj.Settings), [part.Fingerprint for part in parts]]

    def update(self, obj: Any) -> None:
        """A study is checked when it is edited or run, so that losing a part of it fails no recompute."""

    def execute(self, obj: Any) -> None:
        super().refresh(obj)

    def refresh(self, obj: Any) -> None:
        super().refresh(obj)
        summaries = call("check_study", study=study_table(obj))
        assign(obj, {name: summaries[name.lower()] for name in _SUMMARIES})


def change_names(changes: list[dict[str, Any]]) -> list[str]:
    """The prefixes of the variables: a change's name or else its kind, numbered where that is taken."""
    wanted = [change.get("name") or change["kind"] for change in changes]
    counts = [wanted[: place + 1].count(name) for place, name in enumerate(wanted)]
    return [name if count == 1 else f"{name}_{count}" for name, count in zip(wanted, counts)]


def change_tables(objects: list[Any], bounds: dict[str, Any] | None = None) -> dict[str, Any]:
    """What shape changes put in a study: their own tables, and their bounds after the given ones."""
    changes = [json.loads(change.Settings) for change in objects]
    names = change_names(changes)
    tables: dict[str, Any] = {
        "shape_changes": [{**change, "name": name} for change, name in zip(changes, names)]
    }
    for change, name in zip(objects, names):
        own = {f"{name}.{variable}": pair for variable, pair in json.loads(change.Bounds).items()}
        tables["bounds"] = bounds = {**(bounds or {}), **own}
    return tables


def study_table(study: Any) -> dict[str, Any]:
    """The whole study file, with its geometry in scratch files."""
    table = json.loads(study.Settings)
    table.setdefault("name", study.Label)
    table.update(change_tables(study.ShapeChanges, table.get("bounds")))
    table["equipment"] = [*map(equipment_table, study.Equipment), *table.get("equipment", ())]
    combatant = combatant_of(current_hull(study))
    if combatant and "parametric" in table:
        if study.Hull.Spacing.Value:
            raise WorkbenchError(
                "The combatant's own variables cannot be optimised as a catamaran. Set the hull's Spacing to 0, "
                "or use shape changes."
            )
        table["parametric"] = {**table["parametric"], "values": variable_values(combatant)}
    else:
        table["hull"] = hull_table(study.Hull)
    return table
