"""What FreeCAD's File menu calls. Macros that were recorded from that menu name this module."""

from __future__ import annotations

from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

import FreeCAD

from .hull_files import export_hull, import_hull


def open(filename: str) -> None:
    insert(filename, FreeCAD.newDocument(Path(filename).stem).Name)


def insert(filename: str, document_name: str) -> None:
    document = FreeCAD.getDocument(document_name)
    if FreeCAD.GuiUp:
        from .panels.importing import import_or_ask

        import_or_ask(filename, document)
    else:
        import_hull(filename, document)


def export(objects: list[Any], filename: str) -> None:
    with _reporting():
        speed: dict[str, Any] = {}
        if FreeCAD.GuiUp and Path(filename).suffix.lower() == ".shf":
            from .widgets.export_speed import ask_for_speed

            speed = ask_for_speed(list(objects))
        for line in export_hull(list(objects), filename, **speed):
            FreeCAD.Console.PrintMessage(f"{line}\n")


@contextmanager
def _reporting() -> Iterator[None]:
    """Errors go to a dialog where there is a GUI, and to the caller where there is none."""
    if FreeCAD.GuiUp:
        from .widgets.dialogs import reporting

        with reporting():
            yield
    else:
        yield
