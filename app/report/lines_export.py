"""The lines plan as a drawing to scale, on layers: DXF for CAD programs, and SVG for paper."""

from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from ...errors import InputError
from ...files import refuse_overwriting, staged
from ...geometry.hull import Hull
from ...geometry.lines_plan import lines_plan
from ...messages import Message, Setting
from .lines_drawing import LAYERS, Drawing, Words, lines_drawing

_A1 = np.array([841.0, 594.0])  # mm
_USUAL_RATIOS = [base * 10**power for power in range(5) for base in (1, 2, 2.5, 5) if base * 10**power != 2.5]
_INKSCAPE = "http://www.inkscape.org/namespaces/inkscape"
_CAPITAL_HEIGHT = 0.72  # of a font's size


@dataclass(frozen=True)
class SavedLines:
    """`scale` is the drawing's length over the ship's. `origins` has each view's zero, in the drawing's mm."""

    file: Path
    scale: float
    origins: dict[str, list[float]]

    @property
    def note(self) -> str:
        return f"Wrote {self.file}, in millimetres at a scale of {_ratio(self.scale)}."


def require_drawing_name(path: Path) -> None:
    if path.suffix.lower() not in (".dxf", ".svg"):
        raise InputError.about(
            path, "is no kind of drawing that can be written.", "End the name in .dxf or .svg."
        )


def save_lines(hull: Hull, path: Path, scale: float | None = None, title: str | None = None) -> SavedLines:
    """By default a DXF file is at full size, and an SVG file at the largest usual scale that fits on A1."""
    require_drawing_name(path)
    if scale is not None and not 1e-5 <= scale <= 10:
        cause = Message("{given} is out of range.", given=Setting("scale", scale))
        raise InputError(Message.of(cause, "Give the drawing's size over the ship's, as 0.01 for 1:100."))
    refuse_overwriting(path, [hull.path])
    plan, is_svg = lines_plan(hull), path.suffix.lower() == ".svg"
    drawing = lines_drawing(plan)
    scale = scale or (_on_a1(drawing) if is_svg else 1.0)
    name = "".join(letter if letter.isprintable() else " " for letter in title or hull.name)[:90]
    words = drawing.with_caption(
        f"{name}: Lpp {plan.lpp:.5g} m, draft {-plan.baseline:.4g} m. Scale {_ratio(scale)}. "
        "Heights and breadths in metres."
    )
    with staged(path) as scratch:
        (_write_svg if is_svg else _write_dxf)(drawing, words, 1000 * scale, scratch)
    places = {view: _on_page(drawing, at) if is_svg else at for view, at in drawing.origins.items()}
    return SavedLines(path, scale, {view: (1000 * scale * at).tolist() for view, at in places.items()})


def _ratio(scale: float) -> str:
    return f"1:{1 / scale:.6g}" if scale <= 1 else f"{scale:.6g}:1"


def _on_a1(drawing: Drawing) -> float:
    least = (1000 * (drawing.high - drawing.low) / _A1).max()
    return 1 / next((ratio for ratio in _USUAL_RATIOS if ratio >= least), least)


def _on_page(drawing: Drawing, points: np.ndarray) -> np.ndarray:
    """SVG counts down from the top left corner."""
    return (points - (drawing.low[0], drawing.high[1])) * (1, -1)


def _write_svg(drawing: Drawing, words: list[Words], millimetres: float, path: Path) -> None:
    width, height = (f"{size:.3f}" for size in millimetres * (drawing.high - drawing.low))
    page = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}"}
    root = ElementTree.Element(
        "svg", {"xmlns": "http://www.w3.org/2000/svg", "xmlns:inkscape": _INKSCAPE, **page}
    )

    def layer(name: str, style: dict[str, str]) -> ElementTree.Element:
        named = {"id": name, "inkscape:groupmode": "layer", "inkscape:label": name}
        return ElementTree.SubElement(root, "g", named | style)

    for name, lines in drawing.lines.items():
        pen = {"stroke": LAYERS[name].colour, "stroke-width": f"{LAYERS[name].width}"}
        group = layer(name, {"fill": "none", "stroke-linejoin": "round", **pen})
        for line in lines:
            points = " ".join(f"{x:.4f},{y:.4f}" for x, y in millimetres * _on_page(drawing, line))
            ElementTree.SubElement(group, "polyline", points=points)
    group = layer("text", {"font-family": "sans-serif", "fill": LAYERS["text"].colour})
    for each in words:
        x, y = millimetres * _on_page(drawing, np.array([each.x, each.y - each.height / 2]))
        style = {
            "font-size": f"{millimetres * each.height / _CAPITAL_HEIGHT:.3f}",
            "text-anchor": each.anchor,
        }
        ElementTree.SubElement(group, "text", style, x=f"{x:.3f}", y=f"{y:.3f}").text = each.text
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _write_dxf(drawing: Drawing, words: list[Words], millimetres: float, path: Path) -> None:
    import ezdxf
    from ezdxf import zoom
    from ezdxf.enums import TextEntityAlignment as Alignment

    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    for name, pen in LAYERS.items():
        layer = document.layers.add(name, lineweight=round(100 * pen.width))
        if pen.colour != "#000000":  # The default is black on paper, and white on a dark screen.
            layer.dxf.true_color = int(pen.colour[1:], 16)
    space = document.modelspace()
    for name, lines in drawing.lines.items():
        for line in lines:
            space.add_lwpolyline((millimetres * line).round(4).tolist(), "xy", dxfattribs={"layer": name})
    alignments = {
        "start": Alignment.MIDDLE_LEFT,
        "middle": Alignment.MIDDLE_CENTER,
        "end": Alignment.MIDDLE_RIGHT,
    }
    for each in words:
        text = space.add_text(
            _literal(each.text), height=millimetres * each.height, dxfattribs={"layer": "text"}
        )
        text.set_placement((millimetres * each.x, millimetres * each.y), align=alignments[each.anchor])
    zoom.window(space, tuple(millimetres * drawing.low), tuple(millimetres * drawing.high))
    document.saveas(path)


def _literal(text: str) -> str:
    """In DXF, two per cent signs or a caret start a control code."""
    return text.replace("^", "^ ").replace("%%", "%%%%%%")
