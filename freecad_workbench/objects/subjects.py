"""Hulls, results and variants alike, as the engine takes them and as the 3D view shows them."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import FreeCAD
import Part

from ..errors import WorkbenchError
from ..sources import Geometry
from .base import Proxy, is_a, users_of
from .hull import Hull, hull_table


def subject_table(subject: Any) -> dict[str, Any]:
    """A [hull] table. A result counts where it was made, though it may have been moved aside since."""
    if is_a(subject, Hull):
        subject.Proxy.refresh(subject)
        return hull_table(subject)
    floating = json.loads(getattr(subject, "Floating", "{}"))
    if not floating:
        name = f"'{subject.Label}'" if hasattr(subject, "Label") else repr(subject)
        raise WorkbenchError(f"{name} is no hull, result or variant. Press Hull first, to say how it floats.")
    shape = subject.Shape.copy()
    shape.Placement = FreeCAD.Placement()
    return {"file": Geometry(Part.Compound([shape])).file("hull"), **floating}


def subject_inputs(subject: Any) -> Any:
    """What `subject_table` depends on, without the scratch folder, which is another in each session."""
    table = subject_table(subject)
    return {**table, "file": Path(table["file"]).name}


def surfaces_of(subject: Any) -> list[Any]:
    """The objects that draw its faces. A catamaran that is made by a spacing draws its own."""
    return _sources(subject) if is_a(subject, Hull) and not subject.Shape.Faces else [subject]


def _sources(hull: Any) -> list[Any]:
    found = [obj.getSubObject(name, retType=1) for obj, names in hull.Source for name in names or ("",)]
    return list(dict.fromkeys(filter(None, found)))


def name_of(subject: Any) -> str:
    """A hull is known by its geometry, since every one is first called "Hull"."""
    is_unnamed = is_a(subject, Hull) and subject.Label.rstrip("0123456789") == "Hull"
    return (_sources(subject) or [subject])[0].Label if is_unnamed else subject.Label


def versions_of(hull: Any) -> list[Any]:
    """The results and variants that were made from a hull, or from one of those. The oldest is first."""
    own = [obj for obj in hull.Document.Objects if original_of(obj) is hull]
    later = {each for obj in own for made in users_of(obj, Hull) for each in versions_of(made)}
    return [obj for obj in hull.Document.Objects if obj in own or obj in later]


def original_of(obj: Any) -> Any:
    """The hull from which a result or a variant was made, or None."""
    if not is_a(obj, Proxy) or not hasattr(obj, "Floating"):
        return None
    return getattr(obj, "Original", None) or (obj.Study and obj.Study.Hull)


def hull_of(subject: Any) -> Any:
    """A hull itself, or that from which a result or a variant was made. None if that has been deleted."""
    return subject if is_a(subject, Hull) else original_of(subject)


def lineage(version: Any) -> list[Any]:
    """The first hull, each result or variant that was made from the one before, and last this one."""
    hull = original_of(version)
    if hull is None:
        return [version]
    sources = _sources(hull)
    is_a_version = len(sources) == 1 and original_of(sources[0])
    return [*(lineage(sources[0]) if is_a_version else [hull]), version]


def show_alone(shown: Any, hull: Any) -> None:
    """Versions of one hull lie in the same place, where two surfaces would mottle each other."""
    _hide_family(hull)
    for obj in surfaces_of(shown):
        obj.Visibility = True


def bring_forward(hull: Any) -> Any:
    """Show the hull again, if one of its versions or a map that draws hulls itself has taken its place."""
    standing_in = [*versions_of(hull), *_drawn_by(hull.Document, "inspection.")]
    if any(obj.Visibility for obj in standing_in) and not any(obj.Visibility for obj in surfaces_of(hull)):
        show_alone(hull, hull)
    return hull


def show_in_their_place(shown: Any, subjects: list[Any]) -> None:
    """For a map that draws the hulls itself. Other maps, nets and versions of these hulls would cover it."""
    for subject in subjects:
        _hide_family(subject)
    for lines in _drawn_by(shown.Document, "shapes.ShapeChangeView", "shapes.PanelsView"):
        lines.Visibility = False
    shown.Visibility = True


def _hide_family(subject: Any) -> None:
    """Every surface that lies in the subject's place, and every coloured map."""
    surfaces = surfaces_of(subject)
    first = lineage(surfaces[0])[0] if surfaces and original_of(surfaces[0]) else subject
    maps = _drawn_by(subject.Document, "fields.", "inspection.")
    for obj in (*surfaces, *surfaces_of(first), *versions_of(first), *maps):
        obj.Visibility = False


def _drawn_by(document: Any, *views: str) -> list[Any]:
    return [obj for obj in document.Objects if is_a(obj, Proxy) and obj.Proxy.VIEW.startswith(views)]
