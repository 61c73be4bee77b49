"""A light Wigley hull, and studies on it."""

from pathlib import Path

import numpy as np
from hullwright.app.study.file import study_from_table
from hullwright.app.study.setup import design_space, hull_evaluator
from hullwright.geometry.catamaran import as_catamaran
from hullwright.geometry.hull import Hull
from hullwright.geometry.shape_changes.bulb import BulbSettings
from hullwright.geometry.splines.spline_surface import grid_triangles
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.STEPControl import STEPControl_Reader
from scipy.spatial.transform import Rotation

LENGTH, BEAM, DRAFT = 100.0, 10.0, 6.25


def wigley_mesh(columns=81, rows=30):
    """With a wall side above the water, and no row of vertices on the waterline."""
    x, z = np.meshgrid(np.linspace(0, LENGTH, columns), np.linspace(-DRAFT, 3.0, rows), indexing="ij")
    y = BEAM / 2 * (1 - (2 * x / LENGTH - 1) ** 2) * (1 - np.minimum(z / DRAFT, 0) ** 2)
    return Hull(np.stack([x, y, z], axis=-1).reshape(-1, 3), grid_triangles(columns, rows), LENGTH)


def with_transom(points):
    x, y, z = points.T
    aft = np.maximum(2 * x / LENGTH - 1, 0) ** 2
    y = y + 0.8 * BEAM / 2 * aft * (1 - np.minimum(z / DRAFT, 0) ** 2)
    return np.column_stack([x, y, z * (1 - 0.8 * aft * (z < 0))])


def parent_for(kind, *counts):
    """A hull that takes this kind of shape change."""
    hull = wigley_mesh(*counts)
    if kind == "spacing":
        return as_catamaran(hull, 3 * BEAM)
    if kind == "stern_wedge":
        return hull.moved(with_transom)
    if kind != "existing_bulb":
        return hull
    return hull.moved(BulbSettings().build(hull).move([0.025, 0.18, 0.4, 3, 3, 2]))


def study(**tables):
    return study_from_table({"conditions": [{"fn": 0.3}], "solver": {"method": "holtrop"}, **tables}, Path())


def evaluator(hull=None, **tables):
    described = study(**tables)
    return hull_evaluator(described, design_space(described, hull or wigley_mesh()))


def some_design(evaluator, size=0.1, seed=0):
    reach = size * (evaluator.upper - evaluator.lower) / 2
    return evaluator.start + reach * np.random.default_rng(seed).uniform(-1, 1, len(reach))


def step_shape(path):
    """In millimetres, read by Open CASCADE alone."""
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return reader.OneShape()


def box_shape(box):
    """A study's box in millimetres."""
    axes = Rotation.from_euler("xyz", box.angles, degrees=True).as_matrix().T
    size = 1e3 * np.array(box.size)
    corner = 1e3 * np.array(box.position) - size / 2 @ axes
    return BRepPrimAPI_MakeBox(gp_Ax2(gp_Pnt(*corner), gp_Dir(*axes[2]), gp_Dir(*axes[0])), *size).Shape()
