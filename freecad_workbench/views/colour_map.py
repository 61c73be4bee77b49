"""Scene nodes for one of the engine's maps (see `app/workbench/drawing.py`) and for its legend."""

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
_LETTER = 0.019  # The width of one, in a view of 800 pixels.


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
    style = _unlit(), depth_bias(0.003)
    return group(coin.SoSeparator(), *style, side), group(coin.SoSeparator(), *style, mirror, side)


def legend(field: dict[str, Any], slot: int, indent: float = 0.0) -> Any:
    """At the left of the view, whose corners are at -1 and 1; each `slot` lies below the last."""
    top = 0.97 - 0.72 * slot
    bar_top, bar_foot, steps = top - 0.17, top - 0.64, len(_BLUE_TO_RED) - 1
    heights = [bar_foot + (bar_top - bar_foot) * step / steps for step in range(steps + 1)]
    bar = [(x, y, 0) for y in heights for x in (-0.97, -0.93)]
    bar_quads = [(2 * step, 2 * step + 1, 2 * step + 3, 2 * step + 2) for step in range(steps)]
    ticks = [
        f"{field.get('middle', 0) + field['limit'] * (2 * step / steps - 1):.3g}" for step in range(steps + 1)
    ]
    ticks[0], ticks[-1] = f"{ticks[0]} {field['ends'][0]}", f"{ticks[-1]} {field['ends'][1]}"
    right = -0.96 + _LETTER * max(*map(len, field["title"]), *(len(tick) + 3 for tick in ticks))
    backing = [(x, y, 0) for x, y in ((-0.99, top), (-0.99, top - 0.69), (right, top - 0.69), (right, top))]
    return _overlay(
        backing,
        indent,
        _quads(bar, bar_quads, [shade for shade in _BLUE_TO_RED for _ in range(2)], per_point=True),
        _text(-0.97, top - 0.06, field["title"]),
        *(_text(-0.915, y - 0.012, [tick]) for y, tick in zip(heights, ticks)),
    )


def caption(lines: Sequence[str]) -> Any:
    """At the foot of the view."""
    top, right = -0.97 + 0.045 * len(lines), -0.96 + _LETTER * max(map(len, lines))
    backing = [(x, y, 0) for x, y in ((-0.99, top), (-0.99, -0.99), (right, -0.99), (right, top))]
    return _overlay(backing, 0.0, _text(-0.97, top - 0.045, lines))


def _overlay(backing: Sequence[Any], indent: float, *nodes: Any) -> Any:
    ink = coin.SoBaseColor()
    ink.rgb.setValue(0.1, 0.1, 0.1)
    font = coin.SoFont()
    font.name.setValue("Sans")
    font.size.setValue(13)
    paper = _quads(backing, [(0, 1, 2, 3)], [(1, 1, 1)], per_point=False)
    overlay = group(coin.SoAnnotation(), _screen_camera(indent), _unlit(), paper, ink, font, *nodes)
    # FreeCAD leaves such a group out of the box that Fit All frames.
    return group(coin.SoType.fromName("SoSkipBoundingGroup").createInstance(), overlay)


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


def _unlit() -> Any:
    """Shading would make the colours differ from the legend's; and a click should reach the hull beneath."""
    light = coin.SoLightModel()
    light.model = light.BASE_COLOR
    picking = coin.SoPickStyle()
    picking.style = picking.UNPICKABLE
    return group(coin.SoGroup(), light, picking)


def _screen_camera(indent: float) -> Any:
    camera = coin.SoOrthographicCamera()
    camera.viewportMapping = camera.LEAVE_ALONE
    camera.position.setValue(-indent, 0, 5)
    return camera


def _text(x: float, y: float, lines: Sequence[str]) -> Any:
    place = coin.SoTranslation()
    place.translation.setValue(x, y, 0)
    text = coin.SoText2()
    text.string.setValues(0, len(lines), list(lines))
    return group(coin.SoSeparator(), place, text)


def group(parent: Any, *children: Any) -> Any:
    for child in children:
        parent.addChild(child)
    return parent
