"""The sensitivity map: where pushing the shell in or out lowers the resistance."""

from __future__ import annotations

from typing import Any

from ..engine.jobs import call
from ..sources import fingerprint
from .base import HULL, Field, Solved, assign, expect
from .hull import Hull, current_hull, hull_table
from .resistance import SPEED_UNIT, speed_table
from .runs import Run
from .solver_options import declared_field


class Sensitivity(Solved):
    TYPE = "App::FeaturePython"
    VIEW = "fields.SensitivityView"
    FIELDS = (
        HULL,
        Field("Speed", "Float", "Speed", "The speed to solve for", 0.25),
        SPEED_UNIT,
        Field("Depth", "Float", "Speed", "The depth of the water in metres; 0 is deep water"),
        Field(
            "Quantity",
            "Enumeration",
            "Method",
            "The resistance whose change is shown",
            choices=("wave", "wave_pattern"),
        ),
        Solved.OUT_OF_DATE,
        Field("Warnings", "StringList", "Base", "What the engine said of this flow", output=True),
        Field("Maps", "Json", "Stored", "The coloured panels", [], output=True),
    )

    def fields(self, obj: Any) -> tuple[Field, ...]:
        return (*self.FIELDS, Field.of(obj, "Quality"))

    def prepare(self, obj: Any) -> None:
        quality = call("solver_options")["Quality"]
        declared_field("Quality", quality, quality["default"]).add_to(obj)

    def inputs(self, obj: Any) -> Any:
        return [current_hull(obj).Fingerprint, _request(obj)]


def _request(obj: Any) -> dict[str, Any]:
    speed = speed_table({"Speed": obj.Speed, "SpeedUnit": obj.SpeedUnit})
    depth = {"depth": obj.Depth} if obj.Depth else {}
    return {**depth, "speed": speed, "quantity": obj.Quantity, "quality": obj.Quality}


def add_sensitivity(hull: Any, **properties: Any) -> Any:
    return Sensitivity.create(expect(hull, Hull).Document, {"Hull": hull, **properties})


def start_sensitivity(obj: Any) -> Run:
    solved_for = fingerprint(expect(obj, Sensitivity).Proxy.inputs(obj))

    def store(answer: dict[str, Any]) -> Any:
        assign(obj, {"Maps": answer["maps"], "Warnings": answer["warnings"], "Fingerprint": solved_for})
        obj.touch()
        return obj

    return Run(obj, "Map sensitivity", store, "sensitivity", hull=hull_table(obj.Hull), **_request(obj))
