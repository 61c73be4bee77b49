"""Shape changes, frozen parts and constraints on catamarans."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hullwright.app.api.functions import user_function
from hullwright.errors import InputError
from hullwright.geometry.catamaran import as_catamaran
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.shape_changes.shape_change import start_values
from hullwright.geometry.splines.spline_surface import grid_triangles
from hullwright.optimizer import tables
from hullwright.optimizer.constraints.particulars import PARTICULARS
from hullwright.optimizer.space import Design
from hullwright.optimizer.user_code.shape_change import UserShapeSettings
from study_hulls import BEAM, DRAFT, LENGTH, evaluator, parent_for, some_design, study, wigley_mesh

SPACING, WET_DECK = 30.0, 3.0
KINDS = [settings.model_fields["kind"].default for settings in tables.SHAPE_CHANGES]
ON_ONE_HULL = [kind for kind in KINDS if kind != "spacing"]
FEW = {"normal_shifts": {"columns": 6, "rows": 3}, "lattice": {"move_z": [-0.05, 0.05]}}
NET = {"kind": "control_net", "region": {"along": [0, 1]}}


def change_of(kind):
    return {"kind": kind, **FEW.get(kind, {})}


def settings_of(table):
    return study(shape_changes=[table]).shape_changes[0]


@cache
def single(kind=None):
    return parent_for(kind if kind != "spacing" else None, 44, 14)


@cache
def symmetric(kind=None):
    return as_catamaran(single(kind), SPACING)


@cache
def flat_inside(kind=None):
    """The same breadths, all on the outer side."""

    def outward(points):
        own = points[:, 1] - SPACING / 2
        return points + np.outer(abs(own), (0, 1, 0))

    return symmetric(kind).moved(outward)


@cache
def with_deck():
    hull = symmetric()
    x, y = np.meshgrid(np.linspace(20, 80, 13), np.linspace(0, SPACING / 2 - BEAM / 4, 21), indexing="ij")
    deck = np.column_stack([x.ravel(), y.ravel(), np.full(x.size, WET_DECK)])
    triangles = np.vstack([hull.triangles, grid_triangles(13, 21) + len(hull.vertices)])
    return replace(hull, vertices=np.vstack([hull.vertices, deck]), triangles=triangles)


def some_values(change):
    lower, upper = np.array([(each.lower, each.upper) for each in change.variables]).T
    return lower + (upper - lower) * np.random.default_rng(2).uniform(0.3, 0.8, len(lower))


@pytest.mark.parametrize("kind", ON_ONE_HULL)
def test_each_hull_changes_as_it_would_alone(kind):
    alone, twin = (settings_of(change_of(kind)).build(hull) for hull in (single(kind), symmetric(kind)))
    assert [each.name for each in twin.variables] == [each.name for each in alone.variables]
    values, points = some_values(alone), symmetric(kind).vertices
    middle = np.array([0, SPACING / 2, 0])
    expected = alone.move(values)(points - middle) + middle
    assert abs(expected - points).max() > 0.01
    np.testing.assert_allclose(twin.move(values)(points), expected, atol=1e-3)
    np.testing.assert_allclose(twin.move(values)(points * (1, -1, 1)), expected * (1, -1, 1), atol=1e-3)


@pytest.mark.parametrize("kind", ON_ONE_HULL)
def test_a_flat_side_stays_flat_and_the_breadths_change_as_on_a_symmetric_hull(kind):
    hull = flat_inside(kind)
    alone, twin = (settings_of(change_of(kind)).build(each) for each in (single(kind), hull))
    moved = hull.moved(twin.move(some_values(twin)))
    inner = abs(hull.vertices[:, 1] - SPACING / 2) < 1e-9
    assert abs(moved.vertices[inner, 1] - SPACING / 2).max() < 1e-4 * BEAM
    if len(alone.variables) == len(twin.variables):
        before, after = (hydrostatics(each).volume / 2 for each in (hull, moved))
        expected = hydrostatics(single(kind).moved(alone.move(some_values(alone)))).volume
        assert after - before == pytest.approx(expected - before, rel=0.05, abs=2e-4 * before)


@pytest.mark.parametrize(("side", "sign"), [("outer", 1), ("inner", -1)])
def test_a_net_can_move_one_side(side, sign):
    table, points = NET | {"move_x": [0, 0]}, symmetric().vertices
    both, one = (settings_of(each).build(symmetric()) for each in (table, table | {"side": side}))
    full, part = (change.displacement(some_values(both), points) for change in (both, one))
    own = sign * (points[:, 1] - SPACING / 2)
    np.testing.assert_allclose(part[own > 0], full[own > 0], atol=1e-9)
    assert abs(full[own < -0.06 * BEAM]).max() > 0.1 and not part[own < -0.06 * BEAM].any()
    with pytest.raises(InputError, match=r"no catamaran.*'side'"):
        settings_of(table | {"side": side}).build(single())


@pytest.mark.parametrize("kind", ["control_net", "global_shift", "lackenby", "lattice", "normal_shifts"])
def test_the_bridge_deck_does_not_move(kind):
    change, points = settings_of(change_of(kind)).build(with_deck()), with_deck().vertices
    shifts = change.displacement(some_values(change), points)
    assert abs(shifts).max() > 0.01 and not shifts[points[:, 2] >= WET_DECK].any()


@pytest.mark.parametrize("table", [{"kind": "spacing"}, {"kind": "scaling"}], ids=str)
def test_a_bridge_deck_stretches_without_a_fold_or_a_gap(table):
    change = settings_of(table).build(with_deck())
    across = np.column_stack([np.full(99, 50.0), np.linspace(0, SPACING, 99), np.full(99, WET_DECK)])
    for bound in ("lower", "upper"):
        y = change.move([getattr(each, bound) for each in change.variables])(across)[:, 1]
        assert y[0] == 0 and (np.diff(y) > 0).all() and y[-1] != SPACING


def test_the_spacing_moves_whole_hulls_with_their_frozen_parts():
    stern = {"kind": "region", "region": {"along": [0.7, 1]}}
    judge = evaluator(
        symmetric(), shape_changes=[{"kind": "spacing"}], frozen=[stern], solver={"method": "michell"}
    )
    assert (judge.lower, judge.start, judge.upper) == pytest.approx((24, 30, 36))
    hull = Design(judge.space, np.array([35.0])).hull
    np.testing.assert_allclose(hull.vertices, symmetric().vertices + np.array([0, 2.5, 0]), atol=1e-6)
    assert judge.least_margins(np.array([35.0])).min() > -1e-6


def test_hulls_may_not_meet_whatever_the_bounds():
    judge = evaluator(symmetric(), shape_changes=[{"kind": "spacing"}], bounds={"spacing.*": [5, 40]})
    margins = dict(
        zip((c.name for c in judge.constraints), judge.least_margins(np.array([10.5])), strict=True)
    )
    assert margins["gap between the hulls"] == pytest.approx(0.25 / 10 - 0.1, abs=1e-3)
    with pytest.raises(InputError, match=r"nearer than (12|11\.99) m"):
        settings_of({"kind": "spacing", "distance": [0.8, 1.2]}).build(symmetric())


def test_what_needs_the_other_kind_of_vessel_is_refused_by_name():
    with pytest.raises(InputError, match=r"no catamaran.*'spacing'"):
        evaluator(single(), shape_changes=[{"kind": "spacing"}])
    with pytest.raises(InputError, match="parametric combatant is a monohull"):
        evaluator(symmetric(), parametric={"kind": "combatant"})


@pytest.mark.parametrize("y", [(10, 20), (-20, -10), (-20, 20)])
def test_a_frozen_box_on_either_hull_holds_both_sides(y):
    box = {"kind": "region", "region": {"corners": [[30, y[0], -9], [50, y[1], 9]]}}
    judge = evaluator(symmetric(), shape_changes=[NET], frozen=[box])
    points = symmetric().vertices
    shifts = judge.space.change.displacement(judge.upper, points)
    assert not shifts[abs(points[:, 0] - 40) < 10].any() and abs(shifts[points[:, 0] > 60]).max() > 0.5


def test_a_knuckle_of_the_inner_side_alone_is_kept():
    def with_chine(points):
        own, height = points[:, 1] - SPACING / 2, 1 + points[:, 2] / DRAFT
        chined = -BEAM / 2 * (1 - (2 * points[:, 0] / LENGTH - 1) ** 2) * np.minimum(2 * height, 1)
        return points + np.outer((own < 0) * (chined - own), (0, 1, 0))

    fine = wigley_mesh(41, 38)
    hull = as_catamaran(fine.moved(lambda p: p - np.outer(abs(p[:, 2] + 3) < 0.01, (0, 0, 0.125))), SPACING)
    free = study(frozen=[{"kind": "knuckles"}]).frozen[0].build(hull.moved(with_chine))
    on_chine, above = free(np.array([[50, SPACING / 2 - BEAM / 2, z] for z in (-DRAFT / 2, 0)]))
    assert on_chine < 0.02 and above == 1


def wider(hull, points, values):
    return values["ratio"] * points * (0, 1, 0) * BEAM / (2 * hull.vertices[:, 1].max())


def test_a_users_function_describes_one_hull():
    table = {"kind": "python", "function": user_function("wider", wider), "variables": {"ratio": (0, 0.2)}}
    change = UserShapeSettings.model_validate(table).build(symmetric())
    assert not start_values(change.variables).any()
    after = hydrostatics(symmetric().moved(change.move([0.1])))
    assert (after.beam, after.spacing) == pytest.approx(
        (1.1 * hydrostatics(single()).beam, SPACING), rel=1e-3
    )


@pytest.mark.parametrize("parent", [symmetric, flat_inside])
def test_each_limit_measures_what_the_hydrostatics_report(parent):
    kinds = [kind for kind in PARTICULARS if kind != "gm"]
    limits = [{"kind": kind, "min_change": -0.1, "max_change": 0.1} for kind in kinds]
    scaling = {"kind": "scaling", "length": [0.9, 1.1]}
    judge = evaluator(parent(), shape_changes=[scaling, {"kind": "spacing"}], constraints=limits)
    values = np.array([1.02, 1.04, 0.97, 34.0])
    hull = Design(judge.space, values).hull
    for limit, margin in zip(judge.constraints[: 2 * len(kinds)], judge.least_margins(values), strict=False):
        assert margin == pytest.approx(limit.written_margin(hull), abs=0.03 * limit.scale), limit.name


@pytest.mark.parametrize("kind", KINDS)
def test_the_slopes_of_every_constraint_are_true(kind):
    limits = [{"kind": each, "min_change": -0.5} for each in ("displacement", "lcb", "km")]
    limits += [{"kind": each, "max_change": 0.5} for each in ("beam", "overall_beam")]
    limits += [{"kind": each} for each in ("fairness", "normals", "waterline", "fullness")]
    changes = [change_of(kind), NET | {"side": "inner", "columns": 2, "rows": 1, "move_y": [0, 0.02]}]
    judge = evaluator(flat_inside(kind), shape_changes=changes, constraints=limits)
    values = (judge.lower + judge.upper) / 2 + some_design(judge) - judge.start
    step = some_design(judge, 1e-6, seed=1) - judge.start
    differences = (judge.margins(values + step).values - judge.margins(values - step).values) / 2
    slopes = judge.margins(values).jacobian() @ step
    np.testing.assert_allclose(slopes, differences, rtol=5e-3, atol=1e-4 * abs(differences).max())


def test_the_parent_meets_the_default_constraints_and_a_variable_spacing_frees_its_stability():
    def names(**tables):
        judge = evaluator(with_deck(), version=2, solver={}, **tables)
        assert judge.least_margins(judge.start).min() > -1e-9
        return " ".join(each.name for each in judge.constraints)

    assert "km" in names() and "km" not in names(shape_changes=[NET, {"kind": "spacing"}])
