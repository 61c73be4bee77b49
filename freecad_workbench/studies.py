"""Putting a study together from document objects, and taking it to and from a TOML file."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Dict, Union

import FreeCAD

from .engine.jobs import call, scratch_file
from .errors import WorkbenchError
from .hull_files import add_shape, hull_from_file
from .objects.base import edit, expect, users_of
from .objects.combatant import add_combatant, combatant_of, variable_properties
from .objects.equipment import Equipment, EquipmentBox, box_properties, equipment_table
from .objects.hull import Hull, hull_table
from .objects.shape_change import ShapeChange
from .objects.study import Study, change_names, study_table
from .transactions import transaction

Speeds = Union[float, Dict[float, float], None]


def add_equipment(hull: Any, source: Any, **properties: Any) -> Any:
    """`source` is as for `add_hull`. The item joins the hull's studies."""
    return _add_part(hull, Equipment, "Equipment", {"Source": source, **properties})


def add_box(hull: Any, **properties: Any) -> Any:
    """By default a box in the middle of the underwater body. It joins the hull's studies."""
    default = box_properties(call("first_box", hull=hull_table(expect(hull, Hull))))
    return _add_part(hull, EquipmentBox, "Equipment", {**default, **properties})


def add_shape_change(hull: Any, **table: Any) -> Any:
    """`table` holds the keys of a [[shape_changes]] table. The change joins the hull's studies."""
    return _add_part(hull, ShapeChange, "ShapeChanges", {"Settings": {"kind": "control_net", **table}})


def _add_part(hull: Any, proxy: Any, list_name: str, properties: dict[str, Any]) -> Any:
    with transaction(expect(hull, Hull).Document, f"Add {proxy.__name__}"):
        part = proxy.create(hull.Document, {"Hull": hull, **properties})
        for study in users_of(hull, Study):
            setattr(study, list_name, [*getattr(study, list_name), part])
    return part


def add_study(hull: Any, fn: Speeds = None, knots: Speeds = None, **tables: Any) -> Any:
    """The engine's default study at one speed, with the hull's shape changes and equipment.

    `tables` replace those of the study file, such as `algorithm={"kind": "heimann"}`. For several speeds, give
    their weights, such as `knots={18: 3, 22: 1}`.
    """
    speed = {key: value for key, value in (("fn", fn), ("knots", knots)) if value is not None}
    for key, weights in speed.items():
        if isinstance(weights, dict):
            if len(speed) > 1 or not weights or "conditions" in tables:
                raise WorkbenchError(
                    "Give the speeds once, with their weights, such as knots={18: 3, 22: 1}."
                )
            conditions = [{key: each, "weight": weight} for each, weight in weights.items()]
            return add_study(hull, conditions=conditions, **tables)
    if not speed and "conditions" not in tables:
        raise WorkbenchError("A study needs a speed. Give fn, knots or conditions.")
    equipment = users_of(expect(hull, Hull), Equipment)
    items = [*map(equipment_table, equipment), *tables.get("equipment", ())]
    speed = speed or tables["conditions"][0]
    deciding = {key: tables[key] for key in ("version", "solver") if key in tables}
    default = call("default_study", hull=hull_table(hull), speed=speed, equipment=items, **deciding)
    settings = {**default, **tables}
    with transaction(hull.Document, "Add Study"):
        changes = [] if "shape_changes" in tables else users_of(hull, ShapeChange)
        if "parametric" in tables and "shape_changes" not in tables:
            settings["shape_changes"] = []
        return _assemble(hull, settings, changes, equipment)


def _assemble(hull: Any, settings: dict[str, Any], changes: list[Any], equipment: list[Any]) -> Any:
    tables = settings.pop("shape_changes", [])
    changes = changes or [
        ShapeChange.create(
            hull.Document, {"Hull": hull, "Settings": table, "Bounds": _take_bounds(settings, name)}
        )
        for table, name in zip(tables, change_names(tables))
    ]
    links = {"Hull": hull, "ShapeChanges": changes, "Equipment": equipment}
    return Study.create(hull.Document, {**links, "Settings": settings})


def _take_bounds(settings: dict[str, Any], name: str) -> dict[str, Any]:
    """Move the bounds of one shape change's variables out of a study's own."""
    bounds = settings.get("bounds", {})
    own = {key[len(name) + 1 :]: pair for key, pair in bounds.items() if key.startswith(f"{name}.")}
    if own:
        settings["bounds"] = {key: pair for key, pair in bounds.items() if not key.startswith(f"{name}.")}
    return own


def save_study(study: Any, path: Path | str) -> list[str]:
    """Write the TOML file, and the hull and solids that it names beside it. Returns the files."""
    return call("save_study", study=study_table(expect(study, Study)), path=Path(path).resolve())


def load_study(path: Path | str, document: Any = None, hull: Any = None) -> Any:
    """Bring in a study file with its shape changes and equipment, and with its hull unless `hull` is given."""
    document = expect(hull, Hull).Document if hull else document
    settings = call("load_study", path=Path(path).resolve())
    document = document or FreeCAD.ActiveDocument or FreeCAD.newDocument()
    hull_unit = settings.pop("hull_unit")
    with transaction(document, "Load Study"):
        own_hull = settings.pop("hull", None)
        if hull is None and own_hull:
            hull = hull_from_file(document, own_hull)
        elif hull is None:
            hull = add_combatant(document)
            combatant = combatant_of(hull)
            edit(combatant, **variable_properties(combatant, settings["parametric"].pop("values", {})))
        tables = settings.pop("equipment", [])
        # Points, and what is placed in fractions of Lpp and so moves with each design, stay in the settings.
        if unplaced := [table for table in tables if not _is_object(table)]:
            settings["equipment"] = unplaced
        equipment = [_equipment_from(hull, table, hull_unit) for table in tables if _is_object(table)]
        study = _assemble(hull, settings, [], equipment)
        study.Label = settings.get("name") or Path(path).stem
    return study


def _is_object(table: dict[str, Any]) -> bool:
    return table["kind"] in ("box", "solid") and table.get("axes", "file") == "file"


def _equipment_from(hull: Any, table: dict[str, Any], hull_unit: float) -> Any:
    common = {"Hull": hull, "Clearance": table.get("clearance", 0.0) * 1000}
    if table.get("name"):
        common["Label"] = table["name"]
    if table["kind"] == "box":
        return EquipmentBox.create(hull.Document, {**common, **box_properties(table)})
    file = call("equipment_file", equipment=table, hull_unit=hull_unit, target=scratch_file(""))
    source = add_shape(hull.Document, file, f"{Path(table['file']).stem} solid")
    return Equipment.create(hull.Document, {**common, "Source": source})
