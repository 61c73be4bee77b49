"""A document that was saved without the workbench has kept every property, and lost what each object is."""

from __future__ import annotations

import importlib
import pkgutil
from typing import Any, Iterator

import FreeCAD

from . import objects
from .objects.base import Proxy, has_lost_its_proxy
from .transactions import transaction


def kinds() -> dict[str, type[Proxy]]:
    """Every kind of object, by the name of its class."""

    def below(kind: type[Proxy]) -> Iterator[type[Proxy]]:
        for each in kind.__subclasses__():
            yield from (each, *below(each))

    for module in pkgutil.iter_modules(objects.__path__):
        importlib.import_module(f"{objects.__name__}.{module.name}")
    return {kind.__name__: kind for kind in below(Proxy) if hasattr(kind, "VIEW")}


def repairable(document: Any) -> list[tuple[Any, type[Proxy]]]:
    """An object's Name, unlike its Label, never changes: it is that of its kind, and perhaps a number."""
    lost = [(obj, obj.Name.rstrip("0123456789")) for obj in document.Objects if has_lost_its_proxy(obj)]
    known = kinds() if lost else {}
    return [(obj, known[name]) for obj, name in lost if name in known]


def repair(document: Any) -> list[Any]:
    """Make the objects of a document that was saved without the workbench work again. Returns them."""
    found = repairable(document)
    with transaction(document, "Repair"):
        for obj, kind in found:
            obj.Proxy = kind()
        for obj, _ in found:
            if FreeCAD.GuiUp:
                obj.Proxy.view_class().restore(obj.ViewObject)
            obj.Proxy.onDocumentRestored(obj)
            obj.purgeTouched()  # What it holds is as valid as when it was saved.
    return [obj for obj, _ in found]
