"""The hydrostatics over drafts and trims, in a spreadsheet that follows the hull."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import Any

from ..engine.jobs import call
from .base import HULL, Field, Proxy, assign, expect, metres
from .hull import Hull, current_hull, hull_table
from .sheets import SHEET, write_sheet


class HydrostaticTable(Proxy):
    TYPE = "App::FeaturePython"
    VIEW = "tables.HydrostaticTableView"
    FIELDS = (
        HULL,
        Field("Drafts", "FloatList", "Table", "In metres above the baseline, at half Lpp"),
        Field("Trims", "FloatList", "Table", "The draft aft less the draft forward, in metres", [0.0]),
        Field("Density", "Float", "Table", "Of the water, in kg/m³", 1025.0),
        SHEET,
        Field("Warnings", "StringList", "Table", "The rows that are left out, and why", output=True),
        Field("Rows", "Json", "Stored", "As `hullwright inspect` gives them", [], output=True),
    )

    def inputs(self, obj: Any) -> Any:
        return [current_hull(obj).Fingerprint, _request(obj)]

    def update(self, obj: Any) -> None:
        answer = call("hydrostatic_table", hull=hull_table(obj.Hull), **_request(obj))
        assign(obj, {"Rows": answer["rows"], "Warnings": answer["warnings"]})
        keys, headings = zip(*answer["columns"])
        rows = [headings, *([row[key] for key in keys] for row in answer["rows"])]
        write_sheet(obj, "Hydrostatics", rows, obj.Warnings)


def _request(obj: Any) -> dict[str, Any]:
    lengths = {name.lower(): [round(each, 9) for each in getattr(obj, name)] for name in ("Drafts", "Trims")}
    return {**lengths, "density": obj.Density}


def add_hydrostatic_table(hull: Any, **properties: Any) -> Any:
    """By default at round drafts up to the hull's own, on a level keel. `Drafts` and `Trims` are in metres."""
    expect(hull, Hull).Proxy.refresh(hull)
    draft = metres(hull.FloatingDraft)
    decade = 10 ** math.floor(math.log10(draft / 10))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= draft / 10)
    drafts = [
        *(round(count * step, 9) for count in range(1, math.ceil(draft / step - 0.05))),
        round(draft, 4),
    ]
    return HydrostaticTable.create(hull.Document, {"Hull": hull, "Drafts": drafts, **properties})


def save_table(table: Any, path: Path | str) -> None:
    """As the CSV file of `hullwright inspect --csv`."""
    expect(table, HydrostaticTable).Proxy.refresh(table)
    call("save_table", rows=json.loads(table.Rows), path=Path(path).resolve())
