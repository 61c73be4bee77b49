"""The sheet of a hull as it was read.

An imported hull lives on as surfaces, which know nothing of its file. So the import notes the rest in a scratch file.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...geometry.hull import Hull, Reading
from ..report.lines_file import write_lines_sheet
from .loading import Table, hull_of


def save_reading(hull: Hull, target: Path, unit: float) -> None:
    """In numbers that are `unit` metres each, as the hull's faces are written."""
    np.savez(target, **{name: part * hull.frame.unit / unit for name, part in vars(hull.reading).items()})


def lines_sheet(hull: Table, title: str, reading: str | None, target: str) -> None:
    ship = hull_of(hull)
    if reading:
        with np.load(reading) as of_the_file:
            parts = {
                name: np.concatenate([own, of_the_file[name]]) for name, own in vars(ship.reading).items()
            }
        ship = replace(ship, reading=Reading(**parts))
    write_lines_sheet(ship, Path(target), title)
