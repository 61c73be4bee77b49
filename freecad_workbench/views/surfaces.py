"""Scene nodes for the engine's packed surfaces (see `app/workbench/surfaces.py`)."""

from __future__ import annotations

import struct
from base64 import b64decode
from typing import Any, Sequence

import FreeCAD
from pivy import coin

from .base import depth_bias
from .colour_map import colour, group

STARBOARD, PORT = slice(0, 1), slice(1, 2)
"""Which placements of a surface are on each side."""
_SHADES = 256


def unpacked(text: str, layout: str = "3f") -> list[tuple[Any, ...]]:
    return list(struct.iter_unpack(f"<{layout}", b64decode(text)))


class Surface:
    """Triangles that can be moved and coloured again without being built anew. Show its `node`."""

    def __init__(self, lit: bool = True) -> None:
        self._points, self._normals, self._faces = (
            coin.SoCoordinate3(),
            coin.SoNormal(),
            coin.SoIndexedFaceSet(),
        )
        self._paint, self._placed, self._triangles = coin.SoGroup(), coin.SoGroup(), ""
        self.material, light, picking = coin.SoMaterial(), coin.SoLightModel(), coin.SoPickStyle()
        light.model = light.PHONG if lit else light.BASE_COLOR
        picking.style = picking.UNPICKABLE
        # Mostly its own light, so that the colours stay near the legend's and the form still shows.
        self.material.diffuseColor.setValue(*[0.45 if lit else 1.0] * 3)
        self.material.emissiveColor.setValue(*[0.55 if lit else 0.0] * 3)
        self._half = group(coin.SoSeparator(), self._paint, self._points, self._normals, self._faces)
        self.node = group(coin.SoSeparator(), light, picking, self.material, self._placed)

    def shape(self, surface: dict[str, Any]) -> Surface:
        set_all(self._points.point, unpacked(surface["points"]))
        set_all(self._normals.vector, unpacked(surface.get("normals", "")))
        if surface["triangles"] != self._triangles:
            self._triangles = surface["triangles"]
            set_all(
                self._faces.coordIndex, [i for face in unpacked(self._triangles, "3i") for i in (*face, -1)]
            )
        return self

    def place(self, placements: Sequence[Sequence[float]]) -> Surface:
        self._placed.removeAllChildren()
        self._placed.addChild(placed(self._half, placements))
        return self

    def colour_by(self, values: str, limit: float) -> Surface:
        """The colours are looked up for each pixel, so they pass through white between blue and red."""
        shades = [colour(2 * (step + 0.5) / _SHADES - 1) for step in range(_SHADES)]
        return self.paint(shades, [0.5 + 0.5 * value / limit for (value,) in unpacked(values, "f")])

    def paint(
        self, shades: Sequence[Sequence[float]], places: Sequence[float] = (), repeat: bool = False
    ) -> Surface:
        """Each point has its place from 0 to 1 among the `shades`. One shade needs no places."""
        self._paint.removeAllChildren()
        texture, quality = coin.SoTexture2(), coin.SoComplexity()
        pixels = " ".join("0x" + "".join(f"{round(255 * part):02x}" for part in shade) for shade in shades)
        texture.image.set(f"1 {len(shades)} 3 {pixels}")
        texture.wrapT = texture.REPEAT if repeat else texture.CLAMP
        quality.textureQuality = 0.8 if repeat else 0.3
        coordinates = coin.SoTextureCoordinate2()
        set_all(coordinates.point, [(0.5, place) for place in places or [0.5] * self._points.point.getNum()])
        group(self._paint, quality, texture, coordinates)
        return self


def set_all(field: Any, values: Sequence[Any]) -> None:
    field.setNum(len(values))
    if values:
        field.setValues(0, len(values), values)


def placed(node: Any, placements: Sequence[Sequence[float]]) -> Any:
    """One copy for each placement."""
    copies = coin.SoSeparator()
    for numbers in placements:
        transform, hints = coin.SoMatrixTransform(), coin.SoShapeHints()
        transform.matrix.setValue(coin.SbMatrix(*numbers))
        is_mirrored = FreeCAD.Matrix(*numbers).determinant() < 0
        hints.vertexOrdering = hints.CLOCKWISE if is_mirrored else hints.COUNTERCLOCKWISE
        copies.addChild(group(coin.SoSeparator(), transform, hints, node))
    return copies


def polylines(points: Sequence[Any], counts: Sequence[int], ink: Sequence[float], width: float = 1.0) -> Any:
    light, base, style, picking = (
        coin.SoLightModel(),
        coin.SoBaseColor(),
        coin.SoDrawStyle(),
        coin.SoPickStyle(),
    )
    light.model, picking.style, style.lineWidth = light.BASE_COLOR, picking.UNPICKABLE, width
    base.rgb.setValue(*ink)
    coordinates, lines = coin.SoCoordinate3(), coin.SoLineSet()
    set_all(coordinates.point, points)
    set_all(lines.numVertices, counts)
    return group(coin.SoSeparator(), light, picking, base, style, coordinates, lines)


def lines_on(shape: dict[str, Any]) -> Any:
    """The stations and the waterline of an answer that has a "skin" and "strokes"."""
    strokes = shape["strokes"]
    lines = polylines(unpacked(strokes["points"]), strokes["counts"], (0.15, 0.2, 0.3))
    return group(coin.SoSeparator(), depth_bias(0.0005), placed(lines, shape["skin"]["placements"]))


def water(waves: dict[str, Any], limit: float, side: slice) -> Surface:
    return Surface(lit=False).shape(waves).colour_by(waves["values"], limit).place(waves["placements"][side])
