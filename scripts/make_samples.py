"""Write the sample hulls, as IGES and STEP, into samples/.

python scripts/make_samples.py [OFFSETS.csv]

OFFSETS.csv is Todd's table for CB 0.60: a header, then for each station x / Lpp and the half-breadths over B / 2
at 0, 0.075, 0.25, 0.5, 0.75, 1, 1.25 and 1.5 drafts. Without it, only the ferry is written.
"""

import sys
from pathlib import Path

import ferry_lines
import numpy as np
from hullwright.geometry.splines.spline_surface import SplineBasis, SplineSurface
from hullwright.occ_io.shapes import sub_shapes
from hullwright.occ_io.spline_faces import spline_shell
from hullwright.occ_io.writing import write_shape
from OCP.BRepAlgoAPI import BRepAlgoAPI_Fuse
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox
from OCP.gp import gp_Pnt
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TopoDS import TopoDS_Shape
from series60_lines import series60

SAMPLES = Path(__file__).resolve().parent.parent / "samples"


def wigley(length: float = 100.0, beam: float = 10.0, draft: float = 6.25) -> list[SplineSurface]:
    """y = B/2 (1 - (2x/L - 1)^2) (1 - (z/T)^2) exactly, with upright topsides of 0.6 drafts."""
    along, around = SplineBasis.uniform(1, degree=2), SplineBasis.with_breaks([-1, 0, 0.6], degree=2)
    u, height = along.greville, around.greville
    shape = np.outer(along.interpolate(4 * u * (1 - u)), around.interpolate(1 - np.minimum(height, 0) ** 2))
    poles = np.broadcast_arrays(length * u[:, None], beam / 2 * shape, draft * height)
    return [SplineSurface(np.stack(poles, axis=-1), along, around)]


def ferry() -> TopoDS_Shape:
    """One solid. The bridge deck reaches to the middle of each hull."""
    start, end, underside, top = ferry_lines.BRIDGE_DECK
    middle = ferry_lines.SPACING / 2
    vessel = BRepPrimAPI_MakeBox(gp_Pnt(start, -middle, underside), gp_Pnt(end, middle, top)).Shape()
    for y in (middle, -middle):
        shell = spline_shell(
            side.with_poles(side.poles + np.array([0, y, 0])) for side in ferry_lines.demihull()
        )
        vessel = BRepAlgoAPI_Fuse(
            vessel, ShapeFix_Solid().SolidFromShell(sub_shapes(shell, "shell")[0])
        ).Shape()
    return sub_shapes(vessel, "solid")[0]


if __name__ == "__main__":
    if len(sys.argv) > 2:
        sys.exit(__doc__)
    write_shape(ferry(), SAMPLES / "ferry.step", "step", 1.0, "ferry")
    if len(sys.argv) == 1:
        sys.exit()
    for name, surfaces in (("wigley", wigley()), ("series60", series60(Path(sys.argv[1])))):
        for format in ("iges", "step"):
            write_shape(spline_shell(surfaces), SAMPLES / f"{name}.{format}", format, 1.0, name)
