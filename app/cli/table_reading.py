"""How an offset table was read, as `inspect` gives it."""

from math import isclose
from typing import TYPE_CHECKING, Any

from ..tables import Table

if TYPE_CHECKING:
    from ...geometry.table_reading import TableReading

_MOST_LISTED = 30
_BASES = {
    "table": "the table",
    "option": "an option",
    "proportions": "the hull's proportions",
    "assumed": "assumed",
}


def table_record(reading: "TableReading", unit: float) -> dict[str, Any]:
    """`unit` is the metres in one number of the model."""
    from ...formats.offsets.table.words import UNIT_NAMES

    axes = {}
    for axis in reading.axes:
        scale = axis.factor * unit
        names = (
            name for size, name in UNIT_NAMES.items() if isclose(size, scale) and axis.meaning == "lengths"
        )
        axes[axis.name] = {
            "meaning": axis.meaning,
            "unit": next(names, None),
            "scale_m": scale,
            "basis": axis.basis,
        }
    return {
        "axes": axes,
        "used": [{"cells": part.cells, "count": part.count, "role": part.role} for part in reading.used],
        "unused": [
            {"cells": part.cells, "count": part.count, "reason": part.role, "text": part.text}
            for part in reading.unused
        ],
    }


def table_listings(record: dict[str, Any]) -> list[Table | str]:
    axes = [
        (
            name,
            axis["meaning"] + (f" in {axis['unit']}" if axis["unit"] else ""),
            _BASES[axis["basis"]],
            f"{axis['scale_m']:.6g}",
        )
        for name, axis in record["axes"].items()
    ]
    unused = [(part["cells"], part["reason"], part["text"]) for part in record["unused"]]
    used, left = (sum(part["count"] for part in record[key]) for key in ("used", "unused"))
    more = f" The first {_MOST_LISTED} parts follow; --json has all." if len(unused) > _MOST_LISTED else ""
    return [
        Table(("Axis", "Read as", "Scale from", "Metres in 1"), axes, (0, 1, 2)),
        f"Cells of the table: {used} used, {left} unused.{more}",
        *([Table(("Unused", "Why", "Text"), unused[:_MOST_LISTED], (0, 1, 2))] if unused else []),
    ]
