"""What a designer hands to others: the hydrostatic table, the lines plan and the closed solid."""

from pathlib import Path

from ...errors import InputError
from ...formats.cad.exchange_files import with_surfaces
from ...solver.water import choose_water
from ..analysis import hydrostatic_table as analysis
from ..report.lines_export import save_lines
from .exchange import write_faces
from .loading import Table, hull_of


def hydrostatic_table(hull: Table, drafts: list[float], trims: list[float], density: float) -> Table:
    table = analysis.hydrostatic_table(hull_of(hull), drafts, trims, choose_water(density=density).density)
    return {
        "rows": table.rows,
        "columns": [[column.key, column.heading] for column in analysis.COLUMNS],
        "warnings": table.warnings,
    }


def save_table(rows: list[Table], path: str) -> None:
    analysis.HydrostaticTable(tuple(rows), ()).save(path)


def export_lines(hull: Table, title: str, path: str, scale: float | None) -> list[str]:
    ship = hull_of(hull)
    return [*ship.warnings, save_lines(ship, Path(path), scale, title).note]


def closed_solid(hull: Table, scale: float, target: str) -> list[str]:
    """In millimetres, at `scale` times the true size. Returns the notes."""
    if not 1e-4 <= scale <= 1e3:
        raise InputError(f"Scale is {scale:g}. Give the solid's size over the ship's, as 0.04 for 1:25.")
    solid, notes = with_surfaces(hull_of(hull), closed=True)
    write_faces(solid, target, 0.001 / scale)
    return notes
