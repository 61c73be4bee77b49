"""What the user means by the selection."""

from __future__ import annotations

import json
from typing import Any

import FreeCAD
import FreeCADGui

from .errors import WorkbenchError
from .objects.base import Proxy, is_a, users_of
from .objects.combatant import Combatant
from .objects.hull import Hull
from .objects.resistance import SPEED_KEYS, speed_table
from .objects.result import Result
from .objects.study import Study
from .objects.variant import Variant

_speeds: dict[tuple[str, str], dict[str, Any]] = {}


def selected() -> list[Any]:
    return FreeCADGui.Selection.getSelection()


def selected_geometry() -> list[tuple[Any, tuple[str, ...]]]:
    """The selection with its paths through parts and links, without the workbench's lines and colours."""
    return [
        (entry.Object, tuple(entry.SubElementNames) or ("",))
        for entry in FreeCADGui.Selection.getSelectionEx("", 0)
        if not is_a(entry.Object, Proxy) or is_a(entry.Object, Result) or is_a(entry.Object, Combatant)
    ]


def only_geometry() -> list[tuple[Any, tuple[str, ...]]]:
    """A document that holds one thing, and no hull yet, needs no selection."""
    roots = FreeCAD.ActiveDocument.RootObjects
    return [(roots[0], ("",))] if len(roots) == 1 and not is_a(roots[0], Proxy) else []


def hulls() -> list[Any]:
    return [obj for obj in FreeCAD.ActiveDocument.Objects if is_a(obj, Hull)]


def selected_hull() -> Any:
    """The hull that is selected, or that the selection belongs to or is the source of; or None."""
    for obj in selected():
        if is_a(obj, Hull):
            return obj
        if is_a(obj, Proxy) and getattr(obj, "Hull", None):
            return obj.Hull
    for obj, names in selected_geometry():
        for hull in users_of(obj, Hull):
            paths = [path for source, paths in hull.Source if source is obj for path in paths or ("",)]
            if any(name.startswith(path) or path.startswith(name) for name in names for path in paths):
                return hull
    return None


def the_hull() -> Any:
    """The selected hull, or else the document's only one."""
    candidates = hulls()
    if hull := selected_hull():
        return hull
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        raise WorkbenchError("The document has several hulls. Select the one that you mean.")
    raise WorkbenchError("The document has no hull yet. Select its faces, solid or mesh, and press Hull.")


def remember_speed(obj: Any, condition: dict[str, Any]) -> None:
    """Until FreeCAD closes. So it outlasts the Undo of a run that was cancelled."""
    _speeds[obj.Document.Uid, obj.Name] = condition


def last_speed(obj: Any) -> dict[str, float] | None:
    """The speed that was last used for a hull or a result, as a study's [[conditions]] table."""
    if condition := _speeds.get((obj.Document.Uid, obj.Name)):
        return _speed_in(condition)
    if is_a(obj, Variant):
        return _speed_in(json.loads(obj.Settings)["conditions"][0])
    for user in [obj.Study] if is_a(obj, Result) else reversed(users_of(obj, Proxy)):
        if is_a(user, Study):
            return _speed_in(json.loads(user.Settings)["conditions"][0])
        speeds = [user.Speed] if hasattr(user, "Speed") else getattr(user, "Speeds", None)
        if speeds and hasattr(user, "SpeedUnit"):
            return speed_table({"Speed": speeds[-1], "SpeedUnit": user.SpeedUnit})
    is_of_a_result = is_a(obj, Hull) and obj.Source and is_a(obj.Source[0][0], Result)
    return last_speed(obj.Source[0][0]) if is_of_a_result else None


def _speed_in(condition: dict[str, Any]) -> dict[str, float]:
    return {key: condition[key] for key in SPEED_KEYS.values() if condition.get(key)}


def known_speed(obj: Any) -> dict[str, Any]:
    """The last speed, or else Fn 0.25, as the properties Speed and SpeedUnit."""
    condition = last_speed(obj) or {"fn": 0.25}
    return next(
        {"Speed": condition[key], "SpeedUnit": unit} for unit, key in SPEED_KEYS.items() if key in condition
    )
