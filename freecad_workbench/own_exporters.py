"""FreeCAD's own exporters write an object's Shape, and that of a Hull is only its waterline and its arrow.

They offer no hook. So once a document holds one of our objects, the function `export` of each is wrapped,
to be given the hull's faces instead. A call without a hull passes through as it is.
"""

from __future__ import annotations

import importlib.util
import sys
from contextlib import contextmanager
from functools import wraps
from typing import Any, Iterator, Sequence

import FreeCAD

from .engine.jobs import call, scratch_file
from .objects.base import is_a
from .objects.hull import MILLIMETRES_IN, Hull, hull_table
from .sources import as_links, geometry_of, read_shape

_OF_FACES = ("Part", "Import", "ImportGui", "stepZ")


class FirstObject:
    """Observes the documents. A hull gets its properties both when it is made and when it is read."""

    def __init__(self) -> None:
        self._has_come = False

    def slotAppendDynamicProperty(self, obj: Any, name: str) -> None:
        if name == "FormatVersion" and not self._has_come:
            self._has_come = True
            _wrap_exporters()


def _wrap_exporters() -> None:
    """Those that are not loaded yet, when they are: some take seconds to load."""
    listed = [[each] if isinstance(each, str) else each or [] for each in FreeCAD.getExportType().values()]
    names = {name for each in (*listed, _OF_FACES) for name in each if not name.startswith(__package__)}
    for name in names & sys.modules.keys():
        _wrap(sys.modules[name])
    sys.meta_path.insert(0, _OnImport(names - sys.modules.keys()))


class _OnImport:
    def __init__(self, names: set[str]) -> None:
        self._names = names

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        if name not in self._names:
            return None
        self._names.remove(name)
        spec: Any = importlib.util.find_spec(name)
        if spec and hasattr(spec.loader, "exec_module"):
            execute = spec.loader.exec_module

            def execute_and_wrap(module: Any) -> None:
                execute(module)
                _wrap(module)

            spec.loader.exec_module = execute_and_wrap
        return spec


def _wrap(module: Any) -> None:
    export = getattr(module, "export", None)
    if export is None:
        return

    @wraps(export)
    def export_faces(*arguments: Any, **keywords: Any) -> Any:
        objects = arguments[0] if arguments and isinstance(arguments[0], (list, tuple)) else ()
        if not any(is_a(obj, Hull) for obj in objects):
            return export(*arguments, **keywords)
        with _with_stand_ins(objects, module.__name__ in _OF_FACES) as replaced:
            return export(replaced, *arguments[1:], **keywords)

    module.export = export_faces


@contextmanager
def _with_stand_ins(objects: Sequence[Any], needs_faces: bool) -> Iterator[list[Any]]:
    """In a document of their own, so that the user's is not touched. No faces are written twice."""
    hulls = [obj for obj in objects if is_a(obj, Hull)]
    sources = [as_links(hull.Source) for hull in hulls]
    others = [obj for obj in objects if not is_a(obj, Hull) and not _is_one_of(obj, sources)]
    active = FreeCAD.ActiveDocument
    document = FreeCAD.newDocument("Export", hidden=True, temp=True)
    try:
        stand_ins = [_stand_in(hull, document, needs_faces) for hull in hulls]
        document.recompute()
        yield [*stand_ins, *others]
    finally:
        FreeCAD.closeDocument(document.Name)
        if active:
            FreeCAD.setActiveDocument(active.Name)


def _is_one_of(obj: Any, sources: list[Any]) -> bool:
    return hasattr(obj, "Document") and as_links(obj) in sources


def _stand_in(hull: Any, document: Any, needs_faces: bool) -> Any:
    """At its true size, whatever its Units say."""
    geometry, size = geometry_of(hull.Source), FreeCAD.Matrix()
    size.scale(*[MILLIMETRES_IN[hull.Units]] * 3)
    if geometry.mesh and not (needs_faces or hull.Spacing.Value):
        obj = document.addObject("Mesh::Feature", "Hull")
        geometry.mesh.transform(size)
        obj.Mesh = geometry.mesh
    else:
        obj = document.addObject("Part::Feature", "Hull")
        obj.Shape = (
            _fitted(hull) if geometry.mesh or hull.Spacing.Value else geometry.shape.transformed(size, True)
        )
    obj.Label = hull.Label
    return obj


def _fitted(hull: Any) -> Any:
    target = scratch_file(".brep")
    for line in call("import_hull", hull=hull_table(hull), target=target)["notes"]:
        FreeCAD.Console.PrintMessage(f"{line}\n")
    return read_shape(target)
