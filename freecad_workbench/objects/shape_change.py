"""One way in which a study may change the hull. Its shape is the region and the control net."""

from __future__ import annotations

import json
from contextlib import suppress
from typing import Any

from ..engine.jobs import call
from ..errors import WorkbenchError
from ..sources import polylines
from .base import HULL, Field, Proxy, assign, expect
from .hull import current_hull, hull_table


class ShapeChange(Proxy):
    VIEW = "shapes.ShapeChangeView"
    FIELDS = (
        HULL,
        Field("Settings", "Json", "Stored", "A [[shape_changes]] table of a study", {"kind": "control_net"}),
        Field("Bounds", "Json", "Stored", "Other bounds for single variables, by name", {}),
        Field(
            "Kind", "String", "Shape change", "The scheme; double-click the object to change it", output=True
        ),
        Field("VariableCount", "Integer", "Shape change", "How many variables it gives a study", output=True),
        Field("Variables", "Json", "Stored", "Each variable's name, bounds, unit and place", [], output=True),
    )

    def inputs(self, obj: Any) -> Any:
        return [current_hull(obj).Fingerprint, json.loads(obj.Settings), json.loads(obj.Bounds)]

    def update(self, obj: Any) -> None:
        table, answer = json.loads(obj.Settings), _described(obj)
        obj.Shape = polylines(answer["lines"])
        variables = answer["variables"]
        assign(obj, {"Kind": table["kind"], "VariableCount": len(variables), "Variables": variables})


def worded_variables(change: Any) -> list[dict[str, Any]]:
    """A document of an earlier release has the variables without their words, which the engine then gives."""
    variables = json.loads(change.Variables)
    if variables and "words" not in variables[0]:
        with suppress(WorkbenchError):
            return _described(change)["variables"]
    return [{"words": {"caption": v["name"], "unit": v["unit"], "scale": 1.0}, **v} for v in variables]


def _described(change: Any) -> dict[str, Any]:
    settings, bounds = json.loads(change.Settings), json.loads(change.Bounds)
    return call("shape_change", hull=hull_table(current_hull(change)), change=settings, bounds=bounds)


def preview(change: Any, variable: str, value: float) -> Any:
    """The stations and waterlines that move when one variable has this value, as a shape."""
    hull = hull_table(current_hull(expect(change, ShapeChange)))
    answer = call("preview", hull=hull, change=json.loads(change.Settings), variable=variable, value=value)
    return polylines(answer["lines"])
