"""The commands that measure a hull or hand it to another program."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ...errors import InputError
from ...solver.condition import Quality, fn_of
from .. import tables
from ..folder_lock import sole_use_of
from . import console
from .command import Answer
from .options import Clearance, Equipment, HullOptions, HullPath, SpeedOptions, Units, numbers
from .solver_flags import WaterFlags
from .table_reading import table_listings, table_record

FORMAT_NAMES = (
    "iges step brep freecad stl obj ply vtk gmsh maps shipflow gdf nemoh plot3d table ghs stations points"
)

Scale = Annotated[float, Option(metavar="S", help="Multiply every length, as 0.025 for a 1:40 model.")]


@dataclass(frozen=True)
class _AtDrafts(HullOptions):
    draft: Annotated[
        str | None,
        Option(
            metavar="T", help="Or the draft above the baseline, in metres. A range, 2:8:0.5, gives a table."
        ),
    ] = None  # type: ignore[assignment]

    def drafts(self) -> list[float]:
        return [] if self.draft is None else _lengths("--draft", self.draft)

    def placement(self) -> HullOptions:
        """Of several drafts the deepest sets the perpendiculars, unless a waterline does."""
        drafts = self.drafts()
        draft = None if len(drafts) > 1 and self.waterline is not None else max(drafts, default=None)
        return HullOptions(**{**self.given(), "draft": draft})


def _lengths(option: str, text: str) -> list[float]:
    with suppress(ValueError):
        return [float(text)]
    if re.fullmatch(r"\s*-?\d+,\d+\s*", text):
        first, second = text.strip().split(",")
        raise InputError(
            f"{option} {text} may be one number or two. Give {first}.{second} or {first}.0,{second}.0."
        )
    return numbers(option, text)


def inspect(
    path: HullPath,
    placement: _AtDrafts,
    water: WaterFlags,
    equipment: Equipment = None,
    clearance: Clearance = None,
    out: Annotated[
        Path | None,
        Option(
            metavar="FILE|DIR",
            help="Draw the hull as it was read: a PNG, SVG or PDF, or lines.png in a folder.",
        ),
    ] = None,
    trim: Annotated[
        str | None,
        Option(
            metavar="M", help="Trims by the stern for the table, in metres: 0.5, or a range such as -1:1:0.5."
        ),
    ] = None,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Write the hydrostatic table there.")] = None,
) -> Answer:
    """Print a hull's hydrostatics, and what was assumed.

    With --equipment, a solid or a study file that lists equipment, it also prints each item's margin and
    its point that is closest to the hull.
    """
    from ..report.lines_file import picture_file, write_lines_sheet

    density = water.chosen().density
    if clearance is not None and not equipment:
        raise InputError(
            "A clearance is given, but no equipment to keep it from the hull. Add --equipment FILE."
        )
    picture = out and picture_file(out)
    drafts, trims = placement.drafts(), _lengths("--trim", trim or "0")
    hull = placement.placement().load(path, announce=False)
    console.warn(hull.warnings)
    record = hull.hydrostatics(density).as_json(hull.frame)
    data: dict[str, Any] = {"hydrostatics": record, "assumed": hull.assumed, "warnings": hull.warnings}
    text: list[console.Block] = [tables.listing(tables.particulars(record), record)]
    data["appendage_area_m2"] = hull.appendage_area
    if hull.appendage_area:
        area = f"{hull.appendage_area:.3g}"
        text.append(f"Appendages left out: {area} m2 wetted. To count their drag, give --appendage {area}.")
    if equipment:
        from ..analysis.equipment_margins import equipment_margins

        data["equipment"] = equipment_margins(hull, equipment, clearance)
        text.append(tables.equipment_table(data["equipment"]))
    if hull.table:
        data["table"] = table_record(hull.table, hull.frame.unit)
        text += table_listings(data["table"])
    if len(drafts) > 1 or trim or csv:
        from ..analysis.hydrostatic_table import hydrostatic_table, printed

        table = hydrostatic_table(hull, drafts or [record["draft_m"]], trims, density)
        console.warn(table.warnings)
        data |= {"hydrostatic_table": table.rows, "warnings": [*hull.warnings, *table.warnings]}
        text.append(printed(table))
        if csv:
            table.save(csv)
            data["files"] = {"hydrostatic_table": csv}
            text.append(f"Hydrostatic table: {csv}")
    if hull.assumed:
        text.append(f"Assumed: {tables.assumptions(hull)}")
    if picture:
        with sole_use_of(None if picture == out else out):
            write_lines_sheet(hull, picture)
        data["files"] = {**data.get("files", {}), "lines": picture}
        text.append(f"Lines plan: {picture}")
    return Answer(data, text)


def lines(
    path: HullPath,
    out: Annotated[Path, Argument(metavar="OUT", help="The drawing to write: a .dxf or .svg file.")],
    placement: HullOptions,
    scale: Annotated[
        float | None,
        Option(metavar="S", help="As 0.01 for 1:100. Default: full size in DXF, and to fit on A1 in SVG."),
    ] = None,
) -> Answer:
    """Write a hull's lines plan to scale, with a layer for each kind of line."""
    from ..report.lines_export import require_drawing_name

    require_drawing_name(out)
    hull = placement.load(path)
    saved = hull.save_lines(out, scale=scale)
    data = {"files": [saved.file], "scale": saved.scale, "origins_mm": saved.origins}
    return Answer({**data, "assumed": hull.assumed, "warnings": hull.warnings}, [saved.note])


def convert(
    path: HullPath,
    out: Annotated[Path, Argument(metavar="OUT", help="The file to write.")],
    placement: HullOptions,
    speed: SpeedOptions,
    format: Annotated[
        str | None, Option(metavar="NAME", help=f"Default: that of OUT's extension. One of: {FORMAT_NAMES}.")
    ] = None,
    panels: Annotated[
        str | None, Option(metavar="ALONGxAROUND", help="Panels on one side, or stations and their points.")
    ] = None,
    clustering: Annotated[
        float, Option(metavar="0..1", help="From even spacing to crowding at the ends.")
    ] = 0.8,
    single_grid: Annotated[
        bool, Option("--single-grid/--patches", help="Join the patches of a structured file into one grid.")
    ] = True,
    closed: Annotated[
        bool, Option("--closed", help="Mirror the hull, and cap its deck and transom.")
    ] = False,
    scale: Scale = 1.0,
    out_units: Annotated[
        Units | None, Option(help="Default: those of HULL, where the format allows.")
    ] = None,
) -> Answer:
    """Write a hull in another format. A speed is only for a SHIPFLOW command file."""
    from ...formats.registry import format_to_write

    counts = None if panels is None else _panel_counts(panels)
    asked = speed.single() if speed.given() else None
    hull = placement.load(path, needs_waterline=format_to_write(out, format).needs_waterline)
    saved = hull.save(
        out,
        format=format,
        panels=counts,
        clustering=clustering,
        single_grid=single_grid,
        closed=closed,
        fn=fn_of(hull.lpp, **asked) if asked else None,
        units=out_units,
        scale=scale,
    )
    data = {
        "format": saved.format,
        "files": saved.files,
        "notes": saved.notes,
        "assumed": hull.assumed,
        "warnings": hull.warnings,
    }
    return Answer(data, [*saved.notes, *(f"Wrote {file}" for file in saved.files)])


def openfoam(
    path: HullPath,
    folder: Annotated[Path, Argument(metavar="DIR", help="A new or empty folder for the case.")],
    speed: SpeedOptions,
    placement: HullOptions,
    water: WaterFlags,
    quality: Annotated[Quality, Option(help="How fine the mesh is.")] = "medium",
    scale: Scale = 1.0,
) -> Answer:
    """Write an interFoam resistance case for a hull.

    The speed is that of the hull in the file. With --scale, the case keeps its Froude number.
    """
    from ...formats.openfoam.case import write_case

    asked, fluid = speed.single(), water.chosen()
    hull = placement.load(path)
    fn = fn_of(hull.lpp, **asked)
    case = write_case(
        hull, folder, fn, quality=quality, density=fluid.density, viscosity=fluid.viscosity, scale=scale
    )
    data = {**case.as_json(), "assumed": hull.assumed, "warnings": hull.warnings}
    return Answer(data, [*case.notes, f"Wrote {folder}"])


def _panel_counts(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(\d{1,9})\s*[xX]\s*(\d{1,9})\s*", text)
    if not match:
        raise InputError(f"--panels {text} cannot be read. Give the counts along and around, such as 120x40.")
    return int(match[1]), int(match[2])
