"""Hulls with exact hydrostatics, for the tests of the file formats."""

from functools import cache
from pathlib import Path

import numpy as np
from hullwright.formats.common.faces import join_grids, split_quads
from hullwright.geometry.detection.model import Model, Placement
from hullwright.geometry.detection.placement import place
from hullwright.geometry.hydrostatics import hydrostatics

CASES = Path(__file__).parent / "cases"
LENGTH, BEAM, DRAFT = 100.0, 10.0, 6.25
VOLUME = 4 / 9 * LENGTH * BEAM * DRAFT


def half_breadth(x, z, skew=0.0):
    """Wigley's hull from x = 0 and the keel. `skew` keeps the volume, and moves the LCB by L skew / 10."""
    along = 2 * np.asarray(x) / LENGTH - 1
    return (
        BEAM / 2 * (1 - along**2) * (1 + skew * along) * (1 - np.minimum(np.asarray(z) / DRAFT - 1, 0) ** 2)
    )


def skewed_wigley(skew=0.3, axes=None, origin=(0.0, 0.0, 0.0), unit=1.0, bow="-x", up="+z"):
    """The hull, as read from a file that has it on other `axes`, at `origin` metres and in `unit`."""
    axes = np.eye(3) if axes is None else np.array(axes, float)
    return _placed_wigley(skew, tuple(map(tuple, axes)), tuple(origin), unit, bow, up)


@cache
def _placed_wigley(skew, axes, origin, unit, bow, up):
    x, z = np.meshgrid(np.linspace(0, LENGTH, 61), np.linspace(0, 1.5 * DRAFT, 31), indexing="ij")
    points, quads = join_grids([np.stack([x, half_breadth(x, z, skew), z], axis=-1)])
    model = Model((points @ axes + origin) / unit, split_quads(quads), unit=unit)
    return place(model, Placement(draft=DRAFT, bow=bow, up=up), "wigley")


def lcb_in_file(hull):
    return hull.frame.to_file_metres(np.array([hydrostatics(hull).lcb, 0.0, 0.0]))


def volume(hull):
    return hydrostatics(hull).volume


def same_surface(one, other):
    """Whether two models have the same area and the same moments of it."""

    def moments(model):
        corners = model.vertices[model.triangles] * (model.unit or 1.0)
        areas = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
        return [areas.sum(), *(areas @ np.abs(corners.mean(axis=1)))]

    return np.allclose(moments(one), moments(other), rtol=1e-5)
