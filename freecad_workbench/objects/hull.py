"""The hull: selected geometry, how it floats, and its hydrostatics.

Its shape is the waterline and a bow arrow. With a Spacing, it also holds both hulls of the catamaran.
"""

from __future__ import annotations

import json
from typing import Any

import Part

from ..engine.jobs import call, scratch_file
from ..errors import WorkbenchError
from ..sources import as_links, geometry_of, polylines, read_shape
from .base import Field, Proxy, assign, expect, metres

DETECT = "Detect"
MILLIMETRES_IN = {"mm": 1.0, "m": 1000.0, "in": 25.4, "ft": 304.8}

# Property, kind, the engine's key, FreeCAD's units in one of the engine's, tooltip.
_HYDROSTATICS = (
    ("Volume", "Volume", "volume_m3", 1e9, "Displaced volume, both sides"),
    ("WettedArea", "Area", "wetted_area_m2", 1e6, "Wetted surface at rest, both sides"),
    ("WaterlineLength", "Length", "lwl_m", 1e3, "Length of the waterline"),
    ("Beam", "Length", "beam_m", 1e3, "Greatest breadth of the waterline"),
    ("FloatingDraft", "Length", "draft_m", 1e3, "Draft at which the hull floats"),
    ("LCB", "Distance", "lcb_m", 1e3, "Longitudinal centre of buoyancy, on the document's axis"),
)


class Hull(Proxy):
    VIEW = "shapes.HullView"
    FIELDS = (
        Field("Source", "LinkSubListGlobal", "Base", "The faces, solids or meshes that make the hull"),
        Field(
            "FloatsBy",
            "Enumeration",
            "Floating",
            "What sets the water level",
            choices=(DETECT, "Draft", "Waterline"),
        ),
        Field("Draft", "Length", "Floating", "Height of the water above the baseline"),
        Field("Waterline", "Distance", "Floating", "Height of the water on the document's vertical axis"),
        Field("Lpp", "Length", "Floating", "Length between perpendiculars; 0 takes the waterline's"),
        Field(
            "Spacing",
            "Length",
            "Floating",
            "Makes a catamaran of two such hulls, with this distance between their centreplanes; 0 does not",
        ),
        Field(
            "Bow",
            "Enumeration",
            "Floating",
            "Where the bow points",
            choices=(DETECT, "+x", "-x", "+y", "-y", "+z", "-z"),
        ),
        Field(
            "Up",
            "Enumeration",
            "Floating",
            "The axis that points up",
            choices=(DETECT, "+z", "-z", "+y", "-y", "+x", "-x"),
        ),
        Field(
            "Units",
            "Enumeration",
            "Floating",
            "What one millimetre of the document stands for, if the hull came in too small",
            choices=tuple(MILLIMETRES_IN),
        ),
        Field("DetectedBow", "String", "Hydrostatics", "Where the bow was found to point", output=True),
        Field("DetectedUp", "String", "Hydrostatics", "The axis that was found to point up", output=True),
        *(Field(name, kind, "Hydrostatics", tip, output=True) for name, kind, _, _, tip in _HYDROSTATICS),
        Field(
            "Warnings", "StringList", "Hydrostatics", "What the engine noticed in the geometry", output=True
        ),
        Field("Hydrostatics", "Json", "Stored", "As `hullwright inspect` gives them", {}, output=True),
    )

    def implied(self, values: dict[str, Any]) -> dict[str, Any]:
        """Giving a draft or a waterline means floating by it."""
        given = [name for name in ("Draft", "Waterline") if name in values]
        if len(given) > 1 and "FloatsBy" not in values:
            raise WorkbenchError("Draft and Waterline both set the water level. Give one of them.")
        level = {"FloatsBy": values.get("FloatsBy") or given[0]} if given else {}
        # It is set last, since setting a level sets it too.
        return super().implied({**{key: values[key] for key in values if key not in level}, **level})

    def complete(self, obj: Any) -> None:
        """An older document has fewer directions for the bow and for up."""
        super().complete(obj)
        for field in self.FIELDS:
            if set(field.choices) - set(obj.getEnumerationsOfProperty(field.name) or ()):
                chosen, was_touched = getattr(obj, field.name), "Touched" in obj.State
                setattr(obj, field.name, list(field.choices))
                setattr(obj, field.name, chosen)
                if not was_touched:
                    obj.purgeTouched()

    def onChanged(self, obj: Any, name: str) -> None:
        """A level that is typed in the property editor is one to float by. Undo and opening a file type nothing."""
        if name not in ("Draft", "Waterline") or "Restore" in obj.State or obj.Document.Transacting:
            return
        is_computed = name in dict(obj.ExpressionEngine)
        if obj.FloatsBy == DETECT or (obj.FloatsBy != name and not is_computed):
            obj.FloatsBy = name

    def inputs(self, obj: Any) -> Any:
        if not obj.Source:
            raise WorkbenchError(f"'{obj.Label}' has lost its geometry. Undo, or set its Source property.")
        return [geometry_of(obj.Source).fingerprint(), _placement(obj)]

    def update(self, obj: Any) -> None:
        answer = call("inspect", hull=hull_table(obj), target=scratch_file(".brep"))
        hydrostatics = answer["hydrostatics"]
        lines = polylines(answer["lines"])
        obj.Shape = Part.Compound([lines, read_shape(answer["faces"])]) if answer["faces"] else lines
        assign(obj, {name: hydrostatics[key] * scale for name, _, key, scale, _ in _HYDROSTATICS})
        assign(
            obj,
            {
                "DetectedBow": answer["bow"],
                "DetectedUp": answer["up"],
                "Warnings": answer["warnings"],
                "Hydrostatics": hydrostatics,
            },
        )


def add_hull(source: Any, **properties: Any) -> Any:
    """`source` is an object, an `(object, face names)` pair or a list of either.

    A result of a study floats as its original did, unless `properties` say otherwise.
    """
    links = as_links(source)
    inherited = properties_from(floating_of(links))
    if {"Draft", "Waterline"} & properties.keys():
        inherited.pop("Waterline", None)
    return Hull.create(links[0][0].Document, {"Source": links, **inherited, **properties})


def floating_of(links: list[Any]) -> dict[str, Any]:
    """How a source floats, if it says so itself, in the keys of a study's [hull] table."""
    return json.loads(getattr(links[0][0], "Floating", "{}")) if len(links) == 1 else {}


def properties_from(table: dict[str, Any]) -> dict[str, Any]:
    """The properties that say what the [hull] table of a study says."""
    lengths = {key.capitalize(): table[key] * 1000 for key in ("draft", "waterline", "lpp") if key in table}
    return {**lengths, **{key.capitalize(): table[key] for key in ("bow", "up", "units") if key in table}}


def current_hull(obj: Any) -> Any:
    """The hull that an object belongs to, brought up to date."""
    if obj.Hull is None:
        raise WorkbenchError(f"'{obj.Label}' has lost its hull. Set its Hull property, or delete it.")
    expect(obj.Hull, Hull).Proxy.refresh(obj.Hull)
    return obj.Hull


def hull_table(hull: Any) -> dict[str, Any]:
    """The [hull] table of a study, with the geometry in a scratch file."""
    return {"file": geometry_of(hull.Source).file("hull"), **_placement(hull)}


def _placement(hull: Any) -> dict[str, Any]:
    table: dict[str, Any] = {"units": hull.Units}
    if hull.FloatsBy != DETECT:
        table[hull.FloatsBy.lower()] = metres(getattr(hull, hull.FloatsBy))
    table.update(
        {
            name.lower(): metres(getattr(hull, name))
            for name in ("Lpp", "Spacing")
            if getattr(hull, name).Value
        }
    )
    table.update(
        {name.lower(): getattr(hull, name) for name in ("Bow", "Up") if getattr(hull, name) != DETECT}
    )
    return table
