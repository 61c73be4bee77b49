"""In FreeCAD, a message names an option by its property, and a scratch file by what it stands for."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from ...messages import Mention, Message, replaced, worded

_NAMES = {"fn": "the speed", "knots": "the speed", "speed": "the speed", "out": "the folder"}


def property_name(keyword: str) -> str:
    return keyword.title().replace("_", "")


def for_freecad(data: Any, scratch: PurePath | None = None) -> Any:
    """A message, or an answer that holds some. `scratch` is the workbench's folder for the files that it passes."""
    data = worded(data, _as_property)
    return _without_scratch(data, scratch) if scratch else data


def _without_scratch(data: Any, scratch: PurePath) -> Any:
    """For the paths that a library or a plain string has put into a text."""
    if isinstance(data, Mapping):
        return {key: _without_scratch(item, scratch) for key, item in data.items()}
    if type(data) in (list, tuple):
        return type(data)(_without_scratch(item, scratch) for item in data)
    if not isinstance(data, str):
        return data
    path = rf"{re.escape(str(scratch))}[\\/](?:(hull|equipment)-)?\w+(?:\.\w+)?"
    if re.fullmatch(path, data) and not isinstance(data, Message):
        return data  # a file for the workbench to read
    pattern = re.compile(rf"{path}|\b(hull|equipment)-[0-9a-f]{{20}}\.(?:brep|stl)\b")
    text = replaced(
        data, lambda part: pattern.sub(lambda found: f"the {found[1] or found[2] or 'shape'}", part)
    )
    return text if text[:1] == data[:1] else Message.of(text[0].upper() + text[1:])


def _as_property(mention: Mention) -> str | None:
    if isinstance(mention, PurePath):
        # The workbench writes the document's geometry to hullwright-*/hull-* and hullwright-*/equipment-*.
        role, dash, _ = mention.name.partition("-")
        is_scratch = mention.parent.name.startswith("hullwright-") and dash and role in ("hull", "equipment")
        return f"The {role}" if is_scratch else None
    name = _NAMES.get(mention.name, property_name(mention.name))
    return name if mention.value is None else f"{name} = {mention.value_text}"
