"""What the user selected, as geometry at its place in the document, and as a file for the engine."""

from __future__ import annotations

import hashlib
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Iterator, Sequence

import FreeCAD
import Mesh
import Part

from .engine.jobs import scratch
from .errors import WorkbenchError

_ELEMENT = re.compile(r"(;.*|[^.]*)$")  # FreeCAD 1.0 may put a mapped name, which starts with ";", before it.
_NOTHING = "There is no geometry to work on. Select faces, a solid or a mesh."


def fingerprint(inputs: Any) -> str:
    """A short digest of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:20]


def as_links(source: Any) -> list[tuple[Any, tuple[str, ...]]]:
    """An object, an `(object, names of its faces)` pair or a list of either, as a link property takes them."""
    links = []
    for item in source if isinstance(source, list) else [source]:
        obj, names = item if isinstance(item, tuple) else (item, "")
        if not hasattr(obj, "Document"):
            raise WorkbenchError(
                f"{obj!r} is not an object of a document. Give a shape or a mesh from the tree."
            )
        links.append(_from_the_top(obj, (names,) if isinstance(names, str) else tuple(names) or ("",)))
    if not links:
        raise WorkbenchError(_NOTHING)
    return links


def without_elements(links: Iterable[tuple[Any, Sequence[str]]]) -> list[tuple[Any, tuple[str, ...]]]:
    """The whole objects of which faces or edges are selected, one link for each."""
    paths = ((obj, sorted({_ELEMENT.sub("", name) for name in names})) for obj, names in links)
    return [(obj, (path,)) for obj, own_paths in paths for path in own_paths]


def _from_the_top(obj: Any, names: tuple[str, ...]) -> tuple[Any, tuple[str, ...]]:
    """Link through the parts and bodies around an object, so that moving one of them causes a recompute."""
    while container := obj.getParentGeoFeatureGroup():
        obj, names = container, tuple(f"{obj.Name}.{name}" for name in names)
    return obj, names


@dataclass(frozen=True)
class Geometry:
    """Faces or a mesh, never both, in the document's millimetres."""

    shape: Any = None
    mesh: Any = None

    def fingerprint(self) -> str:
        """The same after saving and opening, which the text of a BREP file is not."""
        points = self.mesh.Topology[0] if self.mesh else _defining_points(self.shape)
        # The odd offset keeps round numbers away from the steps of the rounding.
        return fingerprint([math.floor(value * 1000 + 0.3819) for point in points for value in point])

    def file(self, role: str) -> str:
        """Named after the geometry, so the engine knows what it has read, and after its role, for messages."""
        path = scratch() / f"{role}-{self.fingerprint()}.{'stl' if self.mesh else 'brep'}"
        if not path.exists():
            if self.mesh:
                self.mesh.write(str(path))
            else:
                self.shape.copy().exportBrep(str(path))
        return str(path)

    def box(self) -> Any:
        return (self.mesh or self.shape).BoundBox

    def as_shape(self) -> Any:
        if not self.mesh:
            return self.shape
        shape = Part.Shape()
        shape.makeShapeFromMesh(self.mesh.Topology, 0.01)
        return shape


def geometry_of(links: Iterable[tuple[Any, Sequence[str]]]) -> Geometry:
    shapes, whole = [], Mesh.Mesh()
    for obj, names in links:
        for name in names or ("",):
            mesh = _mesh(obj, name)
            if mesh is None:
                shapes.append(_shape(obj, name))
            else:
                whole.addMesh(mesh)
    if shapes and whole.CountFacets:
        raise WorkbenchError("The selection holds both meshes and shapes. Select one kind only.")
    if not shapes and not whole.CountFacets:
        raise WorkbenchError(_NOTHING)
    return Geometry(shape=Part.Compound(shapes)) if shapes else Geometry(mesh=whole)


def read_shape(path: Path | str) -> Any:
    """A BREP file of the engine's, in a compound so that an object's own Placement does not displace it."""
    shape = Part.Shape()
    shape.importBrep(str(path))
    return Part.Compound([shape])


def polylines(lines: Iterable[Sequence[Sequence[float]]]) -> Any:
    """One edge for each line, however many points it has."""
    edges = []
    for line in lines:
        points = [FreeCAD.Vector(*p) for i, p in enumerate(line) if i == 0 or p != line[i - 1]]
        if len(points) > 1:
            curve = Part.BSplineCurve()
            curve.buildFromPoles(points, False, 1)
            edges.append(curve.toShape())
    return Part.Compound(edges) if edges else Part.Shape()  # FreeCAD cannot draw an empty compound.


def _containers(obj: Any) -> Any:
    """The matrix of the parts and bodies around an object."""
    placement = FreeCAD.Placement()
    while obj := obj.getParentGeoFeatureGroup():
        placement = obj.Placement.multiply(placement)
    return placement.toMatrix()


def _shape(obj: Any, name: str) -> Any:
    shape = Part.getShape(obj, name, needSubElement=True, mat=_containers(obj))
    if shape.isNull() or not shape.Faces:
        raise WorkbenchError(
            f"'{obj.Label}' has no faces where it is selected. Select faces, a solid or a mesh. "
            "A file of section curves comes in with Hullwright > Open a hull file."
        )
    return shape


def _mesh(obj: Any, name: str) -> Any:
    found = obj.getSubObject(name, retType=2, matrix=_containers(obj))
    if not found or found[0] is None:
        raise WorkbenchError(f"'{obj.Label}' no longer holds '{name}'. Select the geometry again.")
    linked, matrix = found[0].getLinkedObject(True, found[1], False)
    if not linked.isDerivedFrom("Mesh::Feature"):
        return None
    mesh = linked.Mesh.copy()
    mesh.Placement = FreeCAD.Placement()
    mesh.transform(matrix)
    return mesh


def _defining_points(shape: Any) -> Iterator[Any]:
    for face in shape.Faces:
        yield from (vertex.Point for vertex in face.Vertexes)
        u0, u1, v0, v1 = face.ParameterRange
        fractions = (0.2, 0.5, 0.8)
        yield from (
            face.valueAt(u0 + u * (u1 - u0), v0 + v * (v1 - v0)) for u in fractions for v in fractions
        )
        try:
            surface = face.Surface
        except TypeError:  # A kind of surface that FreeCAD does not wrap.
            continue
        if hasattr(surface, "getPoles"):
            yield from (pole for row in surface.getPoles() for pole in row)
