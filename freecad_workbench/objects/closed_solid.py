"""The hull as one closed solid, for workbenches such as CfdOF."""

from __future__ import annotations

from typing import Any

from ..engine.jobs import call, scratch_file
from ..sources import read_shape
from .base import HULL, Field, Proxy, expect
from .hull import Hull, current_hull, hull_table


class ClosedSolid(Proxy):
    VIEW = "shapes.ClosedSolidView"
    FIELDS = (
        HULL,
        Field("Scale", "Float", "Solid", "Its size over the ship's: 0.04 gives a model at 1:25", 1.0),
        Field("Notes", "StringList", "Solid", "What the engine did to close it", output=True),
    )

    def inputs(self, obj: Any) -> Any:
        return [current_hull(obj).Fingerprint, obj.Scale]

    def update(self, obj: Any) -> None:
        target = scratch_file(".brep")
        notes = call("closed_solid", hull=hull_table(obj.Hull), scale=obj.Scale, target=target)
        shape = read_shape(target)
        is_one_solid = len(shape.Solids) == 1 and shape.Solids[0].Placement.isIdentity()
        obj.Shape, obj.Notes = shape.Solids[0] if is_one_solid else shape, notes


def add_closed_solid(hull: Any, **properties: Any) -> Any:
    return ClosedSolid.create(expect(hull, Hull).Document, {"Hull": hull, **properties})
