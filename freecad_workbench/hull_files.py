"""Hulls from and to files."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import FreeCAD
import Mesh

from .engine.jobs import call, scratch, scratch_file
from .objects.base import is_a, users_of
from .objects.hull import Hull, add_hull, current_hull, floating_of, hull_table, properties_from
from .objects.panels import Panels
from .objects.result import Result
from .objects.runs import Run
from .sources import as_links, fingerprint, geometry_of, read_shape
from .transactions import transaction

_readings: dict[str, str] = {}
"""By the fingerprint of imported surfaces: the engine's scratch file with what else their own file held."""


def add_sample(document: Any, name: str = "series60") -> Any:
    """One of the engine's sample hulls, "series60", "wigley" or the catamaran "ferry". Returns the hull."""
    return hull_from_file(document, call("sample", name=name))


def import_hull(path: Path | str, document: Any = None, **options: Any) -> Any:
    """Any file that the engine reads, as surfaces at their true size. Returns the hull.

    `options` are the keys of a study's [hull] table, in metres: draft, waterline, lpp, beam, units, bow, up.
    """
    table = {"file": str(Path(path).resolve()), **options}
    return hull_from_file(document or FreeCAD.ActiveDocument or FreeCAD.newDocument(), table)


def hull_from_file(document: Any, table: dict[str, Any]) -> Any:
    target = scratch_file(".brep")
    answer = call("import_hull", hull=table, target=target)
    with transaction(document, "Import hull"):
        source = add_shape(document, target, Path(table["file"]).stem)
        hull = add_hull(source, **properties_from(answer["floating"]))
        hull.Warnings = [*answer["notes"], *hull.Warnings]
    _readings[geometry_of(hull.Source).fingerprint()] = answer.get("reading")
    return hull


def lines_picture(hull: Any, draw: bool = True) -> Path | None:
    """A PNG of the hull as it is read now. Unless it may `draw`, only one that is there already."""
    table, reading = hull_table(hull), _readings.get(geometry_of(hull.Source).fingerprint())
    request = {"hull": table, "title": hull.Source[0][0].Label, "reading": reading}
    picture = scratch() / f"{fingerprint(request)}.png"
    if draw and not picture.exists():
        call("lines_sheet", target=picture, **request)
    return picture if picture.exists() else None


def add_shape(document: Any, file: Path | str, label: str) -> Any:
    """A plain object for a BREP or STL file in millimetres."""
    if Path(file).suffix == ".stl":
        obj = document.addObject("Mesh::Feature", "Mesh")
        obj.Mesh = Mesh.Mesh(str(file))
    else:
        obj = document.addObject("Part::Feature", "Surfaces")
        obj.Shape = read_shape(file)
        if obj.ViewObject:
            obj.ViewObject.Deviation, obj.ViewObject.Lighting = 0.05, "Two side"
    obj.Label = label
    return obj


def export_hull(subject: Any, path: Path | str, **options: Any) -> list[str]:
    """Write a hull, a result or any geometry in the format of the extension. Returns the engine's notes.

    `options` are `format`, `panels=(along, around)`, `clustering`, `single_grid`, `closed` and `units`, and for
    SHIPFLOW one of `fn`, `knots` and `speed`. Without these, a result is written for the speed that it was made for.
    A Panels object stands for its hull, with its own numbers of panels.
    """
    for panels in (item for item in _as_list(subject) if is_a(item, Panels)):
        subject = current_hull(panels)
        options = {"panels": (panels.Along, panels.Around), "clustering": panels.Clustering, **options}
    request = {"path": Path(path).resolve(), "options": options, "usual_speed": speed_of_result(subject)}
    return call("export_hull", hull=_table_for(subject), **request)


def speed_of_result(subject: Any) -> dict[str, float] | None:
    """If the subject is a result, or a hull or panels made from one. Its study may have another speed by now."""
    hull = hull_behind(subject)
    source = as_links(hull.Source if hull else subject)[0][0]
    if not is_a(source, Result):
        return None
    in_format_1 = re.search(r'"Fn (\d+\.\d+), ', source.Comparison)
    fn = source.FroudeNumber or (in_format_1 and float(in_format_1[1]))
    return {"fn": fn} if fn else None


def hull_behind(subject: Any) -> Any:
    """The hull that the subject is, or whose panels or source it is; or None."""
    items = [current_hull(item) if is_a(item, Panels) else item for item in _as_list(subject)]
    hulls = [item for item in items if is_a(item, Hull)]
    links = as_links(hulls or subject)
    hulls += [hull for hull in users_of(links[0][0], Hull) if as_links(hull.Source) == links]
    return hulls[0] if hulls else None


def export_lines(subject: Any, path: Path | str, scale: float | None = None) -> list[str]:
    """The lines plan of a hull or a result, as DXF or SVG. A `scale` of 0.01 is 1:100. Returns the engine's notes."""
    drawn = as_links(subject)[0][0]
    title = (drawn.Source[0][0] if is_a(drawn, Hull) and drawn.Source else drawn).Label
    return call("export_lines", hull=_table_for(subject), title=title, path=Path(path).resolve(), scale=scale)


def start_cfd_export(
    subject: Any, folder: Path | str, speed: dict[str, float], quality: str = "medium", scale: float = 1.0
) -> Run:
    """The closed solid, the watertight STL and the OpenFOAM case. `speed` is such as `{"knots": 20}`."""
    request = {"folder": Path(folder).resolve(), "speed": speed, "quality": quality, "scale": scale}
    owner = as_links(subject)[0][0]
    return Run(owner, "Export for CFD", lambda notes: notes, "cfd", hull=_table_for(subject), **request)


def _as_list(subject: Any) -> list[Any]:
    return subject if isinstance(subject, list) else [subject]


def _table_for(subject: Any) -> dict[str, Any]:
    """A hull's own table; for its source, that hull's; otherwise what the geometry itself says."""
    if hull := hull_behind(subject):
        return hull_table(hull)
    links = as_links(subject)
    return {"file": geometry_of(links).file("hull"), "units": "mm", **floating_of(links)}
