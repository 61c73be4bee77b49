"""What the checks with and without a GUI share."""

import json
import math
from contextlib import contextmanager
from pathlib import Path

import FreeCAD
import Part

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
STORED = SAMPLES.parent / "tests" / "documents"
WIGLEY_VOLUME = 4 / 9 * 100 * 10 * 6.25
QUICK_SOLVER = {"method": "michell", "quality": "coarse"}
SMALL_NET = {"kind": "control_net", "columns": 3, "rows": 2, "move_x": [0, 0]}
QUICK_CHECK = {"quality": "coarse", "off_design": False}
QUICK_STUDY = {"solver": QUICK_SOLVER, "verification": QUICK_CHECK, "shape_changes": [SMALL_NET]}


@contextmanager
def new_document():
    try:
        yield FreeCAD.newDocument()
    finally:
        for name in FreeCAD.listDocuments():
            FreeCAD.closeDocument(name)


def add_wigley_faces(document):
    """As FreeCAD's own reader brings it in: 100 m long, on the starboard side, with the waterline at z = 0."""
    obj = document.addObject("Part::Feature", "Wigley")
    obj.Shape = Part.read(str(SAMPLES / "wigley.iges"))
    document.recompute()
    return obj


def wigley_hull(document):
    from freecad.hullwright import api

    return api.add_hull(add_wigley_faces(document), Draft="6.25 m")


def add_engine_block(document):
    """Forward of amidships, and a little too wide for the Wigley hull."""
    block = document.addObject("Part::Box", "Engine")
    block.Length, block.Width, block.Height = 8000, 5800, 3000
    block.Placement.Base = FreeCAD.Vector(26000, -2900, -3000)
    document.recompute()
    return block


def wigley_half_breadth(x, z):
    return 5 * (1 - (x / 50 - 1) ** 2) * (1 - (z / 6.25) ** 2)


def wigley_offsets(path):
    """A table that does not give its draft, which is 6 m."""
    stations = [
        f"{x},{','.join(str(5 * (1 - (x / 50 - 1) ** 2) * (1 - (z / 6 - 1) ** 2)) for z in range(7))}"
        for x in range(0, 101, 10)
    ]
    path.write_text("\n".join(["x,0,1,2,3,4,5,6", *stations]))
    return path


def near(value, expected, relative=1e-3):
    return math.isclose(getattr(value, "Value", value), expected, rel_tol=relative)


def refusal(function, *arguments, **keywords):
    """The message of the call's error. The document must be as it was."""
    from freecad.hullwright.api import WorkbenchError

    document = FreeCAD.ActiveDocument
    before = contents(document), document.UndoCount
    try:
        function(*arguments, **keywords)
    except WorkbenchError as error:
        assert (contents(document), document.UndoCount) == before
        return str(error)
    raise AssertionError(f"{function.__name__} did not refuse")


def contents(document):
    """Every property that is a plain value or a link, and the size of every shape."""

    def plain(value):
        if isinstance(value, Part.Shape):
            return [len(value.Faces), len(value.Edges), 0 if value.isNull() else round(value.Length, -1)]
        if isinstance(value, FreeCAD.Units.Quantity):
            value = value.Value
        if isinstance(value, float):
            return float(f"{value:.9g}")
        if isinstance(value, (list, tuple)):
            return [plain(item) for item in value]
        return value if isinstance(value, (str, int)) else getattr(value, "Name", type(value).__name__)

    skipped = ("Report", "Visibility")
    return {
        obj.Name: {name: plain(getattr(obj, name)) for name in obj.PropertiesList if name not in skipped}
        for obj in document.Objects
    }


def compared(result, label):
    """Before and after, from a result's table."""
    return next(row[1:3] for row in json.loads(result.Comparison) if row[0].startswith(label))
