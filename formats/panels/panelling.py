"""The panels that the panel files hold."""

from dataclasses import replace

import numpy as np

from ...geometry.arrays import Floats, Integers
from ...geometry.detection.twin_hulls import has_twin_hulls
from ...geometry.hull import Hull
from ...geometry.parting import SIDES, Parting
from ..common import limits
from ..common.faces import join_grids, join_meshes, with_mirror_image
from ..common.format import WriteOptions
from ..common.upright import Upright

DEFAULT_PANELS = (120, 36)
PANEL_OPTIONS = ("panels", "clustering")


def wetted_patches(hull: Hull, options: WriteOptions) -> tuple[Floats, ...]:
    """(columns, rows, 3) grids in the hull's frame, from bow to stern and from keel to waterline."""
    from ...geometry.panelling.panels import panel_hull

    along, around = options.panels or DEFAULT_PANELS
    return panel_hull(
        hull, along, around, clustering=options.clustering, single_grid=options.single_grid
    ).patches


def seakeeping_panels(hull: Hull, options: WriteOptions) -> tuple[Floats, Integers, Upright]:
    """Points and (n, 4) corners of the wetted half with its transom, anticlockwise as seen from the water.

    z = 0 is the water surface. No panel is empty or lies in the centreplane; a triangle repeats a corner.
    """
    if hull.is_catamaran:
        parting, sides = Parting.of(hull), []
        for side in SIDES:
            points, quads = _with_end_plates(parting.half(hull, side), options)
            sides.append((parting.to_vessel(points, side), quads[:, ::side]))
        points, quads = join_meshes(sides)
    else:
        points, quads = _with_end_plates(hull, options)
    frame = replace(Upright.of(hull), waterline=0.0)
    points, index = np.unique(frame.place(points)[quads.ravel()], axis=0, return_inverse=True)
    quads = index.reshape(-1, 4)
    return points, quads[:, ::-1] if frame.aft > 0 else quads, frame


def _with_end_plates(hull: Hull, options: WriteOptions) -> tuple[Floats, Integers]:
    patches = wetted_patches(hull, replace(options, single_grid=False))
    ends = [_end_plate(patches[0][0])[::-1], _end_plate(patches[-1][-1])]
    points, quads = join_grids([*patches, *ends])
    corners = points[quads]
    areas = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1) / 2
    return points, quads[(areas > (1e-5 * hull.lpp) ** 2) & (corners[:, :, 1].max(axis=1) > 1e-5 * hull.lpp)]


def _end_plate(column: Floats) -> Floats:
    """A grid from an end column across to the centreplane, which is empty unless the hull ends in a plate."""
    stride = np.linalg.norm(np.diff(column, axis=0), axis=1).mean()
    count = int(np.clip(column[:, 1].max() / (3 * stride + 1e-12), 1, len(column)))
    return np.linspace(column, column * [1.0, 0.0, 1.0], count + 1)


def with_other_hull(points: Floats, triangles: Integers) -> tuple[Floats, Integers]:
    """For a file that states its symmetry: a whole hull beside the centreplane is one of a catamaran's two."""
    y = points[:, 1]
    if not len(triangles) or not np.abs(points).max() < limits.COORDINATE or y.min() <= 0.0 <= y.max():
        return points, triangles
    is_whole = has_twin_hulls(points[triangles] * [1.0, np.sign(y[0]), 1.0])
    return with_mirror_image(points, triangles) if is_whole else (points, triangles)


def panel_note(count: int, hull: Hull) -> str:
    covered = "both sides of the catamaran's starboard hull" if hull.is_catamaran else "one side of the hull"
    return f"{count:,} panels cover {covered}, up to the waterline."
