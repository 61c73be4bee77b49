"""Written CAD keeps the names, colours and layers of its source, and IGES holds what every program imports."""

import gzip
import pickle
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from cad_hulls import block, polygon, turned
from format_hulls import CASES, volume
from hullwright.errors import InputError
from hullwright.formats import load_hull, load_model, save_hull
from hullwright.geometry.detection.model import Placement
from hullwright.occ_io.shapes import compound, from_brep, scaled, silence, sub_shapes, to_brep
from hullwright.occ_io.styles import styles_of
from hullwright.occ_io.write_back import deform
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.gp import gp_Trsf, gp_Vec
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

AFLOAT = Placement(waterline=0.0, bow="-x")
GREY, RED, BRONZE = (0.5, 0.5, 0.6), (0.8, 0.1, 0.1), (0.7, 0.5, 0.2)


@pytest.fixture(scope="module")
def painted(tmp_path_factory):
    """A gzipped assembly from Open CASCADE's own writer: a grey hull with a red bottom, and a bronze rudder."""
    silence()
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    main, back = document.Main(), gp_Trsf()
    shapes, colours = XCAFDoc_DocumentTool.ShapeTool_s(main), XCAFDoc_DocumentTool.ColorTool_s(main)
    back.SetTranslation(gp_Vec(-7000, 0, 0))
    plan = polygon((0, 0, -1), (12, 1, -1), (30, 1, -1), (30, -1, -1), (12, -1, -1))
    parts = {
        "Корпус": (BRepPrimAPI_MakePrism(plan, gp_Vec(0, 0, 1.5)).Shape(), GREY, "Shell plating"),
        "Rudder blade's": (block((30.5, -0.1, -1), (31.5, 0.1, 0.5)), BRONZE, "Anhänge"),
    }
    ship = shapes.NewShape()
    TDataStd_Name.Set_s(ship, TCollection_ExtendedString("Ship"))
    for name, (shape, colour, layer) in parts.items():
        shape = scaled(turned(shape, shift=(7, 0, 0)), 1000.0)
        label = shapes.AddShape(shape, False)
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(name, True))
        colours.SetColor(label, Quantity_Color(*colour, Quantity_TOC_sRGB), XCAFDoc_ColorSurf)
        XCAFDoc_DocumentTool.LayerTool_s(main).SetLayer(label, TCollection_ExtendedString(layer, True))
        if colour == GREY:
            bottom = shapes.AddSubShape(label, sub_shapes(shape, "face")[5])
            colours.SetColor(bottom, Quantity_Color(*RED, Quantity_TOC_sRGB), XCAFDoc_ColorSurf)
        shapes.AddComponent(ship, label, TopLoc_Location(back))
    shapes.UpdateAssemblies()
    path = tmp_path_factory.mktemp("painted") / "ship.step"
    STEPCAFControl_Writer().Perform(document, str(path))
    path.with_name("ship.step.gz").write_bytes(gzip.compress(path.read_bytes()))
    return load_hull(path.with_name("ship.step.gz"), AFLOAT)


def looks(cad):
    return [(style.names[-1], tuple(np.round(style.colour, 3)), *style.layers) for style in styles_of(cad)]


def expected(hull="Корпус", layer="Anhänge"):
    plating = [(hull, RED if face == 5 else GREY, "Shell plating") for face in range(7)]
    return plating + [("Rudder blade's", BRONZE, layer)] * 6


def iges_directory(path):
    """Type, level, colour and label of each entity, from the file's text."""
    lines = [line for line in path.read_text("ascii").splitlines() if line[72] == "D"]
    return [
        (int(first[:8]), int(first[32:40]), int(second[16:24]), second[56:64].strip())
        for first, second in zip(lines[::2], lines[1::2], strict=True)
    ]


def test_step_keeps_them_through_a_shape_change_and_another_scale(painted, tmp_path):
    assert looks(painted.cad) == expected()
    changed = deform(pickle.loads(pickle.dumps(painted)), lambda points: points * [1, 1.1, 1])
    path = save_hull(changed, tmp_path / "a.step", scale=0.5).files[0]
    back = load_hull(path, AFLOAT)
    assert looks(back.cad) == expected()
    assert {style.names[0] for style in styles_of(back.cad)} == {"Ship"}
    assert volume(back) == pytest.approx(1.1 * volume(painted) / 8)
    text = path.read_text("ascii").replace("\n", "")
    assert r"\X2\041A043E0440043F04430441\X0\'" in text
    found = {
        tuple(np.round(np.array(rgb.split(","), float), 3)) for rgb in re.findall(r"RGB\('',(.*?)\)", text)
    }
    assert found == {GREY, RED, BRONZE}


def test_iges_holds_trimmed_surfaces_with_their_names_colours_and_levels(painted, tmp_path):
    path = save_hull(painted, tmp_path / "a.iges").files[0]
    directory = iges_directory(path)
    assert not {186, 502, 504, 508, 510, 514} & {entry[0] for entry in directory}
    faces = [entry[1:] for entry in directory if entry[0] == 144]
    assert sorted(Counter(faces).values()) == [1, 6, 6]
    assert (faces[0][0], faces[-1][0], faces[-1][2]) == (1, 2, "Rudder b")
    back = load_hull(path, AFLOAT)
    assert looks(back.cad) == expected("U041AU043EU0440U043FU0443U0441", "Anhange")
    assert volume(back) == pytest.approx(volume(painted))


def test_the_closed_hull_is_a_solid_that_keeps_them(painted, tmp_path):
    hull = load_hull(painted.path, replace(AFLOAT, exclude=("rudder*",)))
    for file in ("a.step", "a.iges"):
        cad = load_model(save_hull(hull, tmp_path / file, closed=True).files[0]).cad
        assert len(sub_shapes(from_brep(cad), "solid")) == 1
        assert [look[1:] for look in looks(cad)] == [look[1:] for look in expected()[:7]]


def test_rhino_s_level_and_its_name_are_kept(shared, tmp_path):
    hull = load_hull(shared / "hulls" / "one-patch.igs", Placement(waterline=0.0))
    path = save_hull(hull, tmp_path / "a.iges").files[0]
    assert [entry[1] for entry in iges_directory(path) if entry[0] == 144] == [1]
    assert all(text in path.read_text() for text in ("406,2,1,7HDefault;", "406,1,4HHull;"))


def test_a_hull_without_names_gives_its_own_to_the_step_product(painted, tmp_path):
    hull = replace(painted, cad=bytes(painted.cad), name="船 ü's\n\\")
    assert load_model(save_hull(hull, tmp_path / "a.step").files[0]).part_names == ("船 ü's \\",)


def test_an_invalid_face_is_reported_even_if_the_source_had_it(painted):
    crossed = polygon((5, 0, 4), (9, 1, 4), (9, 0, 4), (5, 0.5, 4))
    cad = to_brep(compound([from_brep(painted.cad), scaled(crossed, 1 / painted.frame.unit)]))
    changed = deform(replace(painted, cad=cad), lambda points: points * [1, 1.1, 1])
    assert re.search(
        r"1 of the 14 .* invalid, of which 1 were so in the source.*x = 7,", changed.warnings[-1]
    )


def test_a_face_that_the_change_breaks_is_reported(painted):
    frame = polygon((5, -1, 1), (9, -1, 1), (9, 1, 1), (5, 1, 1))
    cad = to_brep(compound([from_brep(painted.cad), scaled(frame, 1 / painted.frame.unit)]))

    def twisting(points):
        on_frame = points[:, 2:] > 0.9
        return np.where(on_frame & [False, True, False], points * (points[:, :1] - 6.5), points)

    changed = deform(replace(painted, cad=cad), twisting)
    assert re.search(r"1 of the 14 .* of which 0 were so.*Tighten the bounds", changed.warnings[-1])


def test_iges_surfaces_without_parameter_limits_are_completed(tmp_path):
    hull = load_hull(CASES / "no-parameter-ranges.igs", Placement(draft=2.5))
    assert volume(hull) == pytest.approx(420.1, rel=2e-3)
    assert not any("damaged" in warning for warning in hull.warnings)
    lines = (CASES / "no-parameter-ranges.igs").read_bytes().splitlines(keepends=True)
    (tmp_path / "a.igs").write_bytes(b"".join(lines[:200] + lines[300:]))
    with pytest.raises(InputError, match="truncated"):
        load_model(tmp_path / "a.igs")
