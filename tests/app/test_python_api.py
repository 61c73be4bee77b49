"""Studies as objects, sweeps, plots and notebooks, through the public names."""

import pickle
import subprocess
import sys
from dataclasses import replace

import hullwright
import numpy as np
import pytest
from command_line import run_json
from hullwright import InputError, NoSolutionError, Study, plot
from hullwright.solver.methods import HullWork
from quick_runs import on_few_panels

AWKWARD_NAME = "<img src=x> $a_{ & b$"
SHIFT = {"kind": "global_shift"}
QUICK = {"version": 1, "shape_changes": SHIFT, "verification": {"method": "linear", "quality": "coarse"}}


@pytest.fixture(scope="module", autouse=True)
def few_panels():
    with on_few_panels():
        yield


@pytest.fixture(scope="module")
def hull():
    return hullwright.load(hullwright.sample("wigley.iges"), waterline=0, bow="-x")


@pytest.fixture(scope="module")
def best(hull):
    speeds = [{"fn": 0.35, "name": AWKWARD_NAME}, {"fn": 0.5, "name": "fast"}]
    study = Study(
        hull,
        name=AWKWARD_NAME,
        conditions=speeds,
        objectives=[{"conditions": [speed["name"]]} for speed in speeds],
        constraints=[],
        algorithm={"kind": "nsga2", "population": 6, "generations": 1},
        **QUICK,
    )
    return hullwright.optimize(study)


def test_importing_the_package_loads_nothing_heavy_and_plot_comes_on_demand(tmp_path):
    program = """
import sys, hullwright
assert not {"numpy", "matplotlib", "pydantic"} & set(sys.modules)
assert all(getattr(hullwright, name) for name in hullwright.__all__)
assert not {"matplotlib", "OCP"} & set(sys.modules)
assert hullwright.plot.body_plan and "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)


def test_a_study_built_in_python_is_the_one_that_its_file_gives(hull, tmp_path):
    study = Study(hull, knots=18, solver={"method": "michell"}, shape_changes=SHIFT)
    loaded = hullwright.load_study(study.save(tmp_path / "new" / "study.toml"))
    tables = loaded.as_dict()
    assert tables.pop("hull")["lpp"] == hull.lpp and tables == study.as_dict()
    assert loaded.variables() == study.variables()
    assert loaded.variables()["global_shift.fore"].upper == 0.02


def test_add_keeps_the_default_constraints_and_replace_does_not(hull):
    def kinds(study):
        return [table["kind"] for table in study.as_dict()["constraints"]]

    study, limit = Study(hull, 0.3), {"kind": "gm", "min": 1, "kg": 4}
    assert kinds(study.add(constraints=limit)) == [*kinds(study), "gm"] and "displacement" in kinds(study)
    assert kinds(study.replace(constraints=limit)) == ["gm"]
    assert "lcb" not in kinds(study.add(constraints=limit, shape_changes={"kind": "bulb"}))
    assert study.replace(knots=18).as_dict()["conditions"] == [{"knots": 18, "weight": 1}]
    assert study.as_dict()["conditions"][0]["fn"] == 0.3


def test_a_study_is_not_saved_with_the_file_of_another_hull(best, tmp_path):
    with pytest.raises(InputError, match="no file gives the hull"):
        Study(best.hull, 0.3).save(tmp_path / "study.toml")
    assert not list(tmp_path.iterdir())
    assert hullwright.load_study(best.study.save(tmp_path / "study.toml")).as_dict()["name"] == AWKWARD_NAME


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda hull: Study(hull), "no speed"),
        (lambda hull: Study(hull, 0.3, method="michell"), 'Give solver={"method"'),
        (lambda hull: Study("study.toml"), "load_study"),
        (lambda hull: hullwright.optimize(hull, 0.3, workers=1.5), "whole number"),
        (lambda hull: hullwright.sweep(hull, 0.3, roughness=1e-3), "`ship_scale` too"),
        (lambda hull: Study(fn=0.3), "no parent"),
        (lambda hull: Study(hull, 0.3, conditions=[{"fn": 0.3}]), "both give the speed"),
        (lambda hull: Study(hull, 0.3, constraint=[]), "Did you mean 'constraints'"),
        (lambda hull: Study(hull, 0.3).add(solver={}), "not a list"),
        (lambda hull: Study(hull, 0.3).save("hull.step"), r"end in \.toml"),
        (lambda hull: hullwright.optimize(None, 0.3), "`source`"),
        (lambda hull: hullwright.sample("series60.igs"), "Did you mean 'series60.iges'"),
        (lambda hull: hullwright.sweep(hull, []), "list of numbers"),
        (lambda hull: hullwright.sweep(hull, "0.2:0.3:0.1"), "list of numbers"),
        (lambda hull: hullwright.sweep(hull, [0.3], knots=[18]), "speeds once"),
        (lambda hull: hullwright.sweep(hull, 0.3, method="holtrop", grid_study=True), "no grid"),
        (lambda hull: hullwright.sweep(hull, 0.3, method="holtrop").array("flw"), "no number"),
        (lambda hull: hullwright.scale_to_ship(hull, 20), "not a result"),
        (lambda hull: plot.wave_pattern(hull), "a Result or an Optimum"),
        (lambda hull: plot.wave_pattern(hullwright.resistance(hull, 0.3, method="michell")), "no flow"),
    ],
)
def test_a_slip_is_explained(hull, call, said):
    with pytest.raises(InputError, match=said):
        call(hull)


def test_a_sweep_gives_the_command_lines_grid_study_and_ship(hull, tmp_path):
    options = {"water": "fresh", "form_factor": 1.1, "ship_scale": 2, "roughness": 1e-4}
    sweep = hullwright.sweep(hull, np.array([0.5, 0.4]), grid_study=True, out=tmp_path, **options)
    flags = [part for name, value in options.items() for part in (f"--{name.replace('_', '-')}", value)]
    placed = (hull.path, "--waterline", 0, "--bow=-x")
    records = run_json("resistance", *placed, "--fn", "0.5,0.4", "--grid-study", *flags)["results"]
    assert sweep.array("fn").tolist() == [0.5, 0.4] and sweep.files["report"].is_file()
    for result, grids, ship, record in zip(sweep, sweep.uncertainty, sweep.ship, records, strict=True):
        assert result.rt == pytest.approx(record["rt_n"], rel=1e-5)
        assert grids["cw"].values == pytest.approx(record["grid_study"]["cw"]["values"], rel=1e-4)
        assert (ship.rt, ship.knots) == pytest.approx(
            [record["ship"][key] for key in ("rt_n", "speed_kn")], rel=1e-5
        )
        assert ship == hullwright.scale_to_ship(result, 2, roughness=1e-4)
        assert ship.speed == pytest.approx(result.speed * 2**0.5)


def test_a_speed_without_a_solution_is_left_out_with_a_warning(hull, monkeypatch):
    def resistance(hull, condition, solve=HullWork.resistance):
        if condition.fn > 0.35:
            raise NoSolutionError("The waves broke.")
        return solve(hull, condition)

    monkeypatch.setattr(HullWork, "resistance", resistance)
    with pytest.warns(RuntimeWarning, match="The waves broke"):
        sweep = hullwright.sweep(hull, [0.4, 0.3], method="holtrop")
    assert sweep.array("fn").tolist() == [0.3] and "0.4" in sweep.failure
    assert np.isnan(sweep.array("cwp")).all()


def test_an_optimum_has_its_history_front_and_sensitivity(best):
    assert (best.status, best.reason) == ("budget", "steps")
    assert [design.number for design in best.history] == list(range(best.evaluations))
    values = {design: np.array(list(design.objectives.values())) for design in best.history}
    unbeaten = [one for one in values if not any((other < values[one]).all() for other in values.values())]
    assert set(best.front) == set(unbeaten)
    assert best.variables == best.design.variables
    assert best.changes == pytest.approx(best.design.changes, abs=0.02)
    assert best.sensitivity.values.shape == (len(best.baseline[0].flow.panels),)
    assert best.hull_of(best.design).hydrostatics().volume == pytest.approx(
        best.hull.hydrostatics().volume, rel=1e-3
    )
    assert pickle.loads(pickle.dumps(best)).variables == best.variables
    with pytest.raises(InputError, match="no design 99"):
        best.hull_of(99)


def test_a_failed_sensitivity_map_does_not_cost_the_result(hull, monkeypatch):
    def broken(*arguments):
        raise IndexError("index 250 is out of bounds")

    monkeypatch.setattr("hullwright.app.optimization.run.sensitivity_map", broken)
    best = hullwright.optimize(Study(hull, 0.4, algorithm={"kind": "heimann", "iterations": 1}, **QUICK))
    assert best.sensitivity is None and best.changes["total resistance"] < 0
    assert any("sensitivity map is left out" in warning and "250" in warning for warning in best.warnings)
    assert len(plot.predictions(best).axes[0].lines[-1].get_xdata()) == 1


def test_the_figures_show_the_results_own_numbers(hull, best):
    sweep = hullwright.sweep(hull, [0.5, 0.4], quality="coarse", cuts=[15])
    np.testing.assert_allclose(
        plot.resistance_curve(sweep, "power").axes[0].lines[0].get_ydata(), sweep.array("power")[::-1] / 1000
    )
    (cut,) = sweep[0].flow.cuts
    np.testing.assert_allclose(plot.wave_cuts(sweep[0]).axes[0].lines[-1].get_ydata(), 10 * cut.elevation)
    drawn = [line.get_ydata() for line in plot.wave_profile(best, "fast").axes[0].lines[1:]]
    for line, results in zip(drawn, (best.baseline, best.optimized), strict=True):
        np.testing.assert_allclose(line, 10 * results[1].flow.profile[:, 2])
    assert "fast" in plot.pareto_front(best, x="total resistance at fast").axes[0].get_xlabel()
    with pytest.raises(InputError, match="Did you mean 'fast'"):
        plot.spectrum(best, "fst")


OF_THE_LAYER = {"layer_thickness", "limiting_streamlines", "skin_friction"}


@pytest.mark.parametrize("name", sorted(OF_THE_LAYER))
def test_a_figure_of_the_boundary_layer_needs_one(name, hull):
    assert getattr(plot, name)(hullwright.resistance(hull, 0.4, quality="coarse")).axes[0].collections
    with pytest.raises(InputError, match="no boundary layer"):
        getattr(plot, name)(hullwright.resistance(hull, 0.4, quality="coarse", boundary_layer=False))


@pytest.mark.parametrize(
    "name",
    sorted(set(plot.__all__) - {"resistance_curve", "wave_cuts", "predictions", "off_design", *OF_THE_LAYER}),
)
def test_a_figure_of_an_optimum_shows_in_a_notebook(name, best):
    picture = getattr(plot, name)(best)._repr_png_()
    assert picture.startswith(b"\x89PNG") and len(picture) > 10_000


def test_a_notebook_shows_the_numbers_and_keeps_names_as_text(hull, best):
    named = replace(hull, name=AWKWARD_NAME)
    sweep = hullwright.sweep(named, [0.3], method="holtrop", ship_scale=2)
    for shown, number in (
        (named, f"{hull.hydrostatics().volume:.1f}"),
        (sweep, f"{1000 * sweep.ship[0].ct:.4f}"),
        (best, f"{100 * best.changes['total resistance at fast']:+.2f} %"),
    ):
        page = shown._repr_html_()
        assert number in page and "&lt;img src=x&gt;" in page and "<img" not in page
    result = hullwright.resistance(hull, 0.3, method="holtrop")
    assert isinstance(result, hullwright.Result) and f"{1000 * result.ct:.4f}" in result._repr_html_()
