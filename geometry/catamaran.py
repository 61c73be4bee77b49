"""A catamaran from a single hull."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..messages import Message
from .hull import Hull, Reading


def as_catamaran(hull: Hull, spacing: float) -> Hull:
    """Two of the hull, with `spacing` metres between their centreplanes."""
    breadth = 2 * float(hull.vertices[:, 1].max())
    if not breadth < spacing < np.inf:
        raise InputError(
            Message(
                "The hulls are {breadth:.4g} m wide, so they would touch at a spacing of {spacing:g} m.",
                "Give {option.spacing} the distance between their centreplanes, in metres.",
                breadth=breadth,
                spacing=spacing,
            )
        )
    vertices = np.vstack([hull.vertices, hull.vertices * (1, -1, 1)]) + np.array([0, spacing / 2, 0])
    triangles = np.vstack([hull.triangles, hull.triangles[:, ::-1] + len(hull.vertices)])
    return replace(
        hull,
        vertices=vertices,
        triangles=triangles,
        is_catamaran=True,
        cad=None,
        reading=Reading(),
        appendage_area=2 * hull.appendage_area,
    )
