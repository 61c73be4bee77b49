"""Run by FreeCAD when it starts, with or without a GUI."""

from __future__ import annotations

import re

import FreeCAD

from . import api, exchange, own_exporters  # noqa: F401  FreeCAD 1.1 restores proxies from loaded modules.

FreeCAD.addDocumentObserver(own_exporters.FirstObject())

# The engine's formats that FreeCAD lacks. They are listed here so that starting FreeCAD does not start the engine.
FILE_TYPES = (
    "MAPS panels (*.maps)",
    "SHIPFLOW offsets (*.shf)",
    "Hull offset table (*.csv *.tsv *.xlsx)",
    "GHS geometry (*.gf *.gf1)",
    "Hull station offsets (*.stations)",
    "WAMIT panels (*.gdf)",
    "Nemoh panels (*.nemoh *.dat *.mar)",
    "Plot3D grid (*.p3d *.xyz *.x)",
    "Hull mesh, VTK (*.vtk *.vtu)",
    "Hull mesh, Gmsh (*.msh)",
)
IMPORTED_TYPES = (*FILE_TYPES, "Compressed hull file (*.gz *.zip)")


def add_import_types_to_the_gui() -> None:
    """Claiming an extension that FreeCAD opens already would make it ask each time which importer to use.

    A pattern without the dot claims nothing, and still serves when the user picks its type in the dialog.
    """

    def unless_taken(pattern: re.Match[str]) -> str:
        return f"*{pattern[1]}" if FreeCAD.getImportType(pattern[1]) else pattern[0]

    for file_type in IMPORTED_TYPES:
        FreeCAD.addImportType(re.sub(r"\*\.(\w+)", unless_taken, file_type), exchange.__name__)


for file_type in FILE_TYPES:
    FreeCAD.addExportType(file_type, exchange.__name__)
if (
    FreeCAD.ConfigGet("RunMode") != "Gui"
):  # A GUI adds some of its own types later, and init_gui.py comes last.
    for file_type in IMPORTED_TYPES:
        FreeCAD.addImportType(file_type, exchange.__name__)
