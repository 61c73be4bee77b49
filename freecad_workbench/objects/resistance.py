"""Resistance over a range of speeds, with the pressures and waves of each."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from ..errors import EngineMissing
from ..sources import fingerprint
from .base import HULL, Field, Solved, assign, expect
from .hull import Hull, current_hull, hull_table
from .runs import Run
from .sheets import SHEET, write_sheet
from .solver_options import OPTIONS, add_options, option_fields, solver_table

SPEED_KEYS = {"Froude number": "fn", "knots": "knots", "m/s": "speed"}
SPEED_UNIT = Field(
    "SpeedUnit", "Enumeration", "Speed", "What the speed is given in", choices=tuple(SPEED_KEYS)
)


class Resistance(Solved):
    TYPE = "App::FeaturePython"
    VIEW = "fields.ResistanceView"
    FIELDS = (
        HULL,
        Field("Speeds", "FloatList", "Speed", "The speeds to solve for", [0.25]),
        SPEED_UNIT,
        OPTIONS,
        Field(
            "ShipScale", "Float", "Ship", "Also scale the result to a ship so many times as long; 0 does not"
        ),
        Field("Roughness", "Float", "Ship", "That ship's hull roughness, in µm", 150.0),
        Solved.OUT_OF_DATE,
        SHEET,
        Field("Warnings", "StringList", "Base", "What the engine said of these results", output=True),
        Field(
            "Results", "Json", "Stored", "One for each speed, as `hullwright resistance` has", [], output=True
        ),
        Field("Maps", "Json", "Stored", "The pressures and waves of each speed", [], output=True),
        Field("LayerMaps", "Json", "Stored", "The boundary layer of each speed", [], output=True),
    )

    def fields(self, obj: Any) -> tuple[Field, ...]:
        return (*self.FIELDS, *option_fields(obj))

    def prepare(self, obj: Any) -> None:
        add_options(obj, is_new=True)

    def catch_up(self, obj: Any) -> None:
        with suppress(EngineMissing):  # What is stored can be shown and edited without an engine.
            add_options(obj, is_new=False)

    def inputs(self, obj: Any) -> Any:
        return [current_hull(obj).Fingerprint, _request(obj)]


def _request(obj: Any) -> dict[str, Any]:
    ship = {"scale": obj.ShipScale, "roughness": round(obj.Roughness * 1e-6, 12)}
    return {
        **({"scaled_to": ship} if obj.ShipScale else {}),
        "solver": solver_table(obj),
        "speeds": [speed_table({"Speed": speed, "SpeedUnit": obj.SpeedUnit}) for speed in obj.Speeds],
    }


def speed_table(values: dict[str, Any]) -> dict[str, float]:
    """The properties Speed and SpeedUnit, as a study's [[conditions]] table."""
    return {SPEED_KEYS[values["SpeedUnit"]]: round(values["Speed"], 9)}


def add_resistance(hull: Any, **properties: Any) -> Any:
    return Resistance.create(expect(hull, Hull).Document, {"Hull": hull, **properties})


def start_resistance(obj: Any) -> Run:
    """Stopping the run keeps the speeds that are solved."""
    solved_for = fingerprint(expect(obj, Resistance).Proxy.inputs(obj))

    def store(answer: dict[str, Any]) -> Any:
        assign(obj, {"Results": answer["results"], "Maps": answer["maps"], "Warnings": answer["warnings"]})
        assign(obj, {"LayerMaps": answer["layer_maps"]})
        write_sheet(obj, f"{obj.Label} table", answer["table"], warnings=obj.Warnings)
        obj.Fingerprint = solved_for
        obj.touch()
        return obj

    return Run(obj, "Solve resistance", store, "resistance", hull=hull_table(obj.Hull), **_request(obj))
