"""Run by FreeCAD when it starts, with or without a GUI."""

import FreeCAD

from . import api, exchange  # noqa: F401  FreeCAD 1.1 restores proxies from loaded modules.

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

for file_type in FILE_TYPES:
    FreeCAD.addImportType(file_type, exchange.__name__)
    FreeCAD.addExportType(file_type, exchange.__name__)
FreeCAD.addImportType("Compressed hull file (*.gz *.zip)", exchange.__name__)
