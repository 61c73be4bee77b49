"""The largest input that is read. Each is checked before anything of that size is allocated."""

from ...geometry.detection.given import MOST_TRIANGLES

FILE_BYTES = 2**30
TABLE_BYTES = 64 * 2**20
"""For offset tables, sections and wave cuts, which are read cell by cell."""
UNPACKED_BYTES = 2**30
"""For what a compressed file, a workbook or a FreeCAD document holds once it is unpacked."""
ARCHIVE_MEMBERS = 1_000
FACES = MOST_TRIANGLES
POINTS = 3 * FACES
"""An STL file gives every triangle its own corners."""
STATIONS = 5_000
STATION_POINTS = 20_000
STATION_PIECES = 200
GROUPS = 100
TABLE_CELLS = 2_000_000
COORDINATE = 1e9
WRITTEN_PANELS = 1_000_000
PATCHES = 100_000
