"""The lines plan to scale. FreeCAD reads the DXF file back in tests/in_freecad/forms_with_gui.py."""

from xml.etree import ElementTree

import hullwright
import numpy as np
import pytest
from command_line import run, run_json
from study_hulls import BEAM, DRAFT, LENGTH, wigley_mesh

SVG = "{http://www.w3.org/2000/svg}"


def half_breadth(x, height):
    return BEAM / 2 * (1 - (2 * x / LENGTH - 1) ** 2) * (1 - np.minimum(height / DRAFT - 1, 0) ** 2)


def svg_layers(path):
    """In millimetres on paper, with y up."""
    root = ElementTree.parse(path).getroot()
    assert root.get("viewBox").split()[2:] == [
        root.get(size).removesuffix("mm") for size in ("width", "height")
    ]
    return {
        layer.get("id"): [
            np.array([point.split(",") for point in line.get("points").split()], float) * (1, -1)
            for line in layer.iter(f"{SVG}polyline")
        ]
        for layer in root
    }


def dxf_layers(path):
    """From the file's own pairs of a group code and a value."""
    text = path.read_text(encoding="utf-8").splitlines()
    assert text[text.index("$INSUNITS") + 2].strip() == "4"  # millimetres
    entities = []
    for code, value in zip(text[::2], text[1::2], strict=True):
        if int(code) == 0:
            entities.append({})
        entities[-1].setdefault(int(code), []).append(value)
    layers = {}
    for entity in entities:
        if entity[0] == ["LWPOLYLINE"]:
            layers.setdefault(entity[8][0], []).append(np.array([entity[10], entity[20]], float).T)
    return layers


@pytest.mark.parametrize(
    ("name", "asked", "scale"), [("a.svg", None, 1 / 200), ("a.DXF", None, 1), ("a.dxf", 0.02, 0.02)]
)
def test_the_wigley_hull_is_drawn_true_to_scale(tmp_path, name, asked, scale):
    saved = hullwright.Hull._of(wigley_mesh()).save_lines(tmp_path / name, scale=asked)
    is_svg = name.endswith("svg")
    layers = (svg_layers if is_svg else dxf_layers)(saved.file)
    assert saved.scale == scale

    def in_metres(layer, view):
        origin = np.multiply(saved.origins[view], (1, -1 if is_svg else 1))
        return [(line - origin).T / (1000 * scale) for line in layers[layer]]

    for height, (x, y) in zip((1, 2, 3, 4, 5, 7, 8, 9), in_metres("waterlines", "half_breadth"), strict=True):
        assert y == pytest.approx(half_breadth(x, height), abs=0.01) and np.ptp(x) > 0.999 * LENGTH
    buttocks = np.concatenate([half_breadth(*line) for line in in_metres("buttocks", "profile")])
    assert set(buttocks.round(1)) == {1, 2, 3, 4}
    y, z = max(in_metres("stations", "body"), key=lambda line: line[0].max())
    assert y == pytest.approx(half_breadth(LENGTH / 2, z), abs=0.01)
    assert in_metres("design_waterline", "profile")[0][1] == pytest.approx(DRAFT, abs=1e-3)


def test_the_command_keeps_a_name_as_text_and_refuses_bad_input(samples, tmp_path):
    hull = tmp_path / "<b>船 & co.iges"
    hull.write_bytes((samples / "wigley.iges").read_bytes())
    answer = run_json("lines", hull, tmp_path / "a.svg", "--draft", DRAFT, "--scale", 0.01)
    words = [text.text for text in ElementTree.parse(answer["files"][0]).iter(f"{SVG}text")]
    assert words[-1].startswith("<b>船 & co: Lpp 100 m, draft 6.25 m. Scale 1:100.")
    assert {"AP", "FP", "10", "DWL", "Body plan"} <= set(words)
    for arguments, remedy in ((["b.pdf"], ".dxf or .svg"), (["b.dxf", "--scale", 100], "0.01 for 1:100")):
        refused = run("lines", hull, tmp_path / arguments[0], "--draft", DRAFT, *arguments[1:])
        assert refused.exit_code == 2 and remedy in refused.stderr and not list(tmp_path.glob("b.*"))
