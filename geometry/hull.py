"""The hull: where every reader ends and every writer and solver starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np

from .arrays import Floats, Integers, Move
from .frame import Frame
from .table_reading import TableReading


@dataclass(frozen=True, eq=False)
class Reading:
    """How a file was understood, on its own axes and in its own numbers, so that it holds in any frame.

    `points` are the (n, 3) points that the file itself gives, such as offsets. `left_out` are the (m, 3, 3)
    triangles that are not skin, and `covers` those of the skin that were added to close its holes.
    """

    points: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    left_out: Floats = field(default_factory=lambda: np.zeros((0, 3, 3)))
    covers: Floats = field(default_factory=lambda: np.zeros((0, 3, 3)))


@dataclass(frozen=True, eq=False)
class Hull:
    """The starboard half (y >= 0) of a vessel's outer skin, above and below the water, in the hull's frame.

    `vertices` is (n, 3) and `triangles` (m, 3), wound so that normals point into the water. The skin need not be
    sewn, and may be open at the deck and the transom; it holds no centreplane, appendage or inner structure.
    `cad` holds the source's exact faces as BREP on the file's axes and in its numbers, if it had any.
    `assumed` says what was detected rather than given. `left_out` holds (k, 2, 3) opposite corners, in the numbers
    of `cad`, of boxes around the starboard appendages, recesses and excluded parts that lie in the water.
    `table` says how an offset table was read.
    `appendage_area` is the wetted area in m2, on both sides, of the appendages that were found and left out.
    If it `is_catamaran`, the skin is both sides of the starboard hull, and half of any bridge deck.
    """

    vertices: Floats
    triangles: Integers
    lpp: float
    frame: Frame = field(default_factory=Frame)
    name: str = "hull"
    path: Path | None = None
    cad: bytes | None = field(default=None, repr=False)
    assumed: Mapping[str, str | float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    left_out: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)), repr=False)
    reading: Reading = field(default_factory=Reading, repr=False)
    table: TableReading | None = field(default=None, repr=False)
    appendage_area: float = 0.0
    is_catamaran: bool = False

    @property
    def source_points(self) -> Floats:
        """(n, 3) offsets, section points or panel corners of the file, mirrored to starboard. CAD has none."""
        return self._to_starboard(self.reading.points)

    @property
    def left_out_triangles(self) -> Floats:
        """(m, 3, 3) appendages, recesses, inner structure and excluded parts, on the starboard side."""
        return self._to_starboard(self.reading.left_out)

    @property
    def cover_triangles(self) -> Floats:
        """(m, 3, 3) triangles of the skin that the file does not hold: they close holes and footprints."""
        return self._to_starboard(self.reading.covers)

    def _to_starboard(self, in_file: Floats) -> Floats:
        points = self.frame.from_file(in_file)
        points[..., 1] = np.abs(points[..., 1])
        return points

    def moved(self, move: Move) -> Self:
        """The same triangles with their vertices moved. The exact faces and the reading no longer match, and go."""
        return replace(self, vertices=move(self.vertices), cad=None, reading=Reading())
