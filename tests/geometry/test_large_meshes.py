from pathlib import Path

import numpy as np
from hullwright.formats import load_hull
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.mesh import clipping, triangles
from hullwright.geometry.mesh.distance import LEAF, build_tree

CASES = Path(__file__).parents[1] / "cases"


def test_work_in_batches_finds_the_same_hull(monkeypatch):
    whole = load_hull(CASES / "sloping-hole.stl", Placement(draft=2.0))
    monkeypatch.setattr(triangles, "_BATCH", len(whole.triangles) // 7)
    in_batches = load_hull(CASES / "sloping-hole.stl", Placement(draft=2.0))
    assert np.array_equal(in_batches.vertices[in_batches.triangles], whole.vertices[whole.triangles])
    assert in_batches.warnings == whole.warnings


def test_each_box_of_the_tree_is_that_of_the_triangles_below_it():
    tree = build_tree(np.random.default_rng(0).normal(size=(5 * LEAF + 1, 3, 3)))
    leaves = len(tree.boxes) // 2
    for node in range(1, 2 * leaves):
        depth = leaves.bit_length() - node.bit_length()
        first, last = (((each << depth) - leaves) * LEAF for each in (node, node + 1))
        points = tree.corners[first:last].reshape(-1, 3)
        expected = [points.min(axis=0, initial=np.inf), points.max(axis=0, initial=-np.inf)]
        assert np.array_equal(tree.boxes[node], expected)


def test_a_kernel_is_compiled_once_for_every_layout_of_its_arrays():
    corners = np.random.default_rng(0).normal(size=(9, 3, 3))
    frozen = corners.copy()
    frozen.flags.writeable = False
    expected = clipping.clip(corners, corners[:, :, 2].copy())
    for layout in (corners, np.asfortranarray(corners), frozen):
        assert np.array_equal(clipping.clip(layout, layout[:, :, 2]), expected)
    assert len(clipping._clip.signatures) == 1
