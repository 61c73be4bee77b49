"""The engine's side of design by hand, comparing and fairness, against formulas and separate runs."""

from base64 import b64decode
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from hullwright.app.workbench import desk
from hullwright.app.workbench.comparing import shell_shift
from hullwright.app.workbench.fairness import fairness
from hullwright.errors import InputError
from hullwright.geometry.mesh.curvature import CurvedMesh
from hullwright.solver.result import Result
from sample_hulls import SAMPLES, wigley

WIGLEY = {"file": str(SAMPLES / "wigley.iges"), "waterline": 0.0, "bow": "-x"}
STUDY = {
    "version": 2,
    "hull": WIGLEY,
    "conditions": [{"fn": 0.3}],
    "solver": {"method": "michell", "density": 1000.0},
    "shape_changes": [{"kind": "control_net", "columns": 3, "rows": 2, "move_x": [0, 0]}],
}
POINT = "control_net.y_2_2"


def unpacked(text, *shape):
    return np.frombuffer(b64decode(text), "<f4").reshape(-1, *shape)


def test_the_slopes_are_those_of_the_figures():
    behind, ahead = (
        desk.desk_flow(STUDY, {POINT: value}, "search")["changes"]["rt_n"] for value in (0.2, 0.4)
    )
    assert desk.desk_slopes(STUDY, {POINT: 0.3}, "search")[POINT] == pytest.approx(
        (ahead - behind) / 0.2, rel=0.05
    )


def test_a_study_gives_its_water_but_not_its_cheaper_method():
    condition = desk._flows(STUDY, "search").parent.condition
    assert (condition.method, condition.attitude, condition.boundary_layer) == ("nonlinear", "free", True)
    assert condition.water.density == 1000


def test_a_flow_that_has_not_converged_gives_no_change(monkeypatch):
    monkeypatch.setattr(Result, "converged", False)
    assert desk.desk_flow(STUDY, {POINT: 0.3}, "search")["changes"] == {"rt_n": None, "rw_n": None}


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"control_net.y_2_9": 0.1}, "no variable"),
        ({POINT: 5}, "from -1.199"),
        ({POINT: float("nan")}, "cannot be nan"),
        ({POINT: "1 m"}, "cannot be '1 m'"),
        ([0.1], "by name"),
    ],
)
def test_bad_values_are_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        desk.desk_shape(STUDY, values)


def test_the_shift_of_a_wider_wigley_hull():
    hull = wigley()
    x, y, z = hull.vertices.T
    wider = replace(hull, vertices=hull.vertices * [1, 1.02, 1])
    slopes = 10 / 50 * (x / 50 - 1) * (1 - (z / 6.25) ** 2), 10 * z / 6.25**2 * (1 - (x / 50 - 1) ** 2)
    exact, wet = 0.02 * y / np.sqrt(1 + slopes[0] ** 2 + slopes[1] ** 2), z < -0.1
    assert shell_shift(wider, hull)[wet] == pytest.approx(exact[wet], abs=0.004)
    assert shell_shift(hull, wider)[wet] == pytest.approx(-exact[wet], abs=0.004)


def test_the_curvature_of_the_wigley_hull_s_faces():
    found = fairness(WIGLEY)
    x, _, z = unpacked(found["surface"]["points"], 3).astype(float).T
    along, down, wet = 1 - (x / 50 - 1) ** 2, 1 - (z / 6.25) ** 2, z < -0.01
    d_along, d_down = -2 * (x / 50 - 1) / 50, -2 * z / 6.25**2
    p, q = 5 * d_along * down, 5 * along * d_down
    r, s, t = -10 / 50**2 * down, 5 * d_along * d_down, -10 / 6.25**2 * along
    w = 1 + p**2 + q**2
    exact = {
        "gaussian": (r * t - s**2) / w**2,
        "mean": -((1 + q**2) * r - 2 * p * q * s + (1 + p**2) * t) / (2 * w**1.5),
    }
    assert found["is_exact"] and wet.sum() > 1000
    for name, values in exact.items():
        assert unpacked(found[name]["values"])[wet] == pytest.approx(
            values[wet], abs=2e-3 * abs(values).max()
        )


def test_the_curvature_of_a_sphere_s_triangles():
    sphere = trimesh.creation.icosphere(4, radius=2.0)
    mesh = CurvedMesh.from_triangles(np.array(sphere.vertices), np.array(sphere.faces))
    assert np.median(mesh.mean) == pytest.approx(0.5, rel=0.01) and mesh.gaussian == pytest.approx(
        0.25, rel=0.3
    )
    assert mesh.turned_over().along(np.array([0.6, 0.64, 0.48])) == pytest.approx(-0.5, rel=0.15)


def test_a_catamaran_s_inner_control_points_move_into_the_tunnel():
    net = {**STUDY["shape_changes"][0], "side": "inner"}
    study = {**STUDY, "hull": {**WIGLEY, "spacing": 30.0}, "shape_changes": [net, {"kind": "spacing"}]}
    variables = {each["name"]: each for each in desk.desk_variables(study)}
    point = variables[POINT]
    assert (
        list(point["direction"]) == [0, -1, 0]
        and point["position"][1] < 15
        and "inner side" in point["group"]
    )
    parent, moved = (desk.desk_shape(study, values) for values in ({}, {POINT: 0.5}))
    shift = unpacked(moved["skin"]["points"], 3) - unpacked(parent["skin"]["points"], 3)
    assert shift[:, 1].min() < -0.05 and shift[:, 1].max() < 0.01
    wider = variables["spacing.distance"]["upper"]
    assert desk.desk_shape(study, {"spacing.distance": wider})["hydrostatics"]["spacing_m"] == pytest.approx(
        wider
    )
