"""Tables of results as FreeCAD spreadsheets."""

from __future__ import annotations

from typing import Any, Sequence

from .base import Field

SHEET = Field("Sheet", "Link", "Base", "The spreadsheet of the results", output=True)
_WARNING_COLOUR = (0.78, 0.27, 0.0)


def write_sheet(obj: Any, label: str, rows: Sequence[Sequence[Any]], warnings: Sequence[str] = ()) -> None:
    """Fill the object's spreadsheet, making it first if need be. The first row is the header.

    Formulas refer to the cells, so `warnings` must not move them. They get a last column, and colour the header.
    """
    if obj.Sheet is None:
        obj.Sheet = obj.Document.addObject("Spreadsheet::Sheet", "Table")
        obj.Sheet.Label = label
    sheet = obj.Sheet
    sheet.clearAll()
    columns = [*zip(*rows), *([("Warnings", *warnings)] if warnings else [])]
    for letter, column in zip(map(_letters, range(len(columns))), columns):
        for number, cell in enumerate(column, start=1):
            if cell is not None:
                # The apostrophe keeps a name such as "=A1" from being read as a formula.
                sheet.set(f"{letter}{number}", f"'{cell}" if isinstance(cell, str) else f"{cell:.6g}")
        sheet.setColumnWidth(letter, max([100] + [9 * len(cell) for cell in column if isinstance(cell, str)]))
    header = f"A1:{_letters(len(columns) - 1)}1"
    sheet.setStyle(header, "bold")
    if warnings:
        sheet.setForeground(header, _WARNING_COLOUR)
    sheet.recompute()  # In the middle of a recompute, a formula elsewhere would find its cell gone.


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
