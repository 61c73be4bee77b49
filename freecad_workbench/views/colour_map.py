"""Scene nodes for one of the engine's maps (see `app/workbench/drawing.py`)."""

from __future__ import annotations

from typing import Any, Sequence

from pivy import coin

from .base import depth_bias

_BLUE_TO_RED = (
    (0.02, 0.19, 0.55),
    (0.35, 0.65, 0.9),
    (0.96, 0.96, 0.96),
    (0.97, 0.58, 0.35),
    (0.65, 0.0, 0.1),
)
_FACE_END = -1


def colour(fraction: float) -> tuple[float, ...]:
    """For a value from -1 to 1. What lies beyond has the colour of the end."""
    place = (min(max(fraction, -1.0), 1.0) + 1) / 2 * (len(_BLUE_TO_RED) - 1)
    step = min(int(place), len(_BLUE_TO_RED) - 2)
    return tuple(a + (b - a) * (place - step) for a, b in zip(*_BLUE_TO_RED[step : step + 2]))


def coloured_sides(field: dict[str, Any]) -> tuple[Any, Any]:
    """The far side and the near one."""
    colours = [colour(value / field["limit"]) for value in field["values"]]
    side = _quads(field["points"], field["quads"], colours, per_point=field["per_point"])
    mirror = coin.SoMatrixTransform()
    mirror.matrix.setValue(coin.SbMatrix(*field["mirror"]))
    style = unlit(), depth_bias(0.003)
    return group(coin.SoSeparator(), *style, side), group(coin.SoSeparator(), *style, mirror, side)


def _quads(points: Sequence[Any], quads: Sequence[Any], colours: Sequence[Any], per_point: bool) -> Any:
    coordinates = coin.SoCoordinate3()
    coordinates.point.setValues(0, len(points), points)
    material = coin.SoMaterial()
    material.diffuseColor.setValues(0, len(colours), colours)
    binding = coin.SoMaterialBinding()
    binding.value = binding.PER_VERTEX_INDEXED if per_point else binding.PER_FACE
    faces = coin.SoIndexedFaceSet()
    # Left to the driver, a quad with a colour at each corner would be split on either diagonal.
    polygons = [half for a, b, c, d in quads for half in ((a, b, c), (a, c, d))] if per_point else quads
    indices = [index for polygon in polygons for index in (*polygon, _FACE_END)]
    faces.coordIndex.setValues(0, len(indices), indices)
    return group(coin.SoSeparator(), coordinates, material, binding, faces)


def unlit() -> Any:
    """Shading would make the colours differ from the legend's; and a click should reach the hull beneath."""
    light = coin.SoLightModel()
    light.model = light.BASE_COLOR
    picking = coin.SoPickStyle()
    picking.style = picking.UNPICKABLE
    return group(coin.SoGroup(), light, picking)


def group(parent: Any, *children: Any) -> Any:
    for child in children:
        parent.addChild(child)
    return parent
