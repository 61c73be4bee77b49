"""A user's own objective, constraints, shape change and callback, through the public API."""

import csv
import math
import subprocess
import sys
from contextlib import closing
from functools import partial

import hullwright
import numpy as np
import pytest
from command_line import run
from hullwright import Constraint, FlowConstraint, InputError, NoSolutionError, Objective, ShapeChange, Study
from hullwright.app.optimization.search import search
from hullwright.app.study.file import study_schema
from hullwright.app.study.setup import design_space, hull_evaluator
from hullwright.optimizer.pools import open_pool
from hullwright.optimizer.user_code.fingerprint import fingerprint
from study_hulls import BEAM, DRAFT, LENGTH, wigley_mesh

MESH = wigley_mesh(21, 10)
ALGORITHMS = {
    "sqp": {},
    "bfgs": {},
    "heimann": {"iterations": 30},
    "steepest_descent": {},
    "kriging": {"samples": 10, "refinements": 6},
    "nsga2": {"population": 16, "generations": 14},
}
SETTINGS = {"target": 1.1}


def stretch(parent, points, values):
    return points * (0, values["wider"], values["deeper"])


def sizes(hull):
    """Beam and draft over the Wigley hull's."""
    return 2 * hull.vertices[:, 1].max() / BEAM, -hull.vertices[:, 2].min() / DRAFT


def distance(hull, result, target=1.1):
    beam, draft = sizes(hull)
    return 0.01 + (beam - target) ** 2 + (draft - target) ** 2


def distance_to_setting(hull, result):
    return distance(hull, result, SETTINGS["target"])


def beam_ratio(hull):
    return sizes(hull)[0]


def draft_of_the_result(hull, result):
    return result.hydrostatics.draft


def slip(hull, result):
    return distance(hull, result) if beam_ratio(hull) < 1.01 else [][0]


STRETCH = ShapeChange(stretch, {"wider": (-0.2, 0.2), "deeper": (-0.2, 0.2)})
BRIEF = {"kind": "nsga2", "population": 5, "generations": 1}


def own_study(hull=MESH, **tables):
    usual = {"solver": {"method": "holtrop"}, "shape_changes": STRETCH, "objectives": distance}
    return Study(hull, 0.3, **{**usual, "constraints": [], **tables})


def searched(study, out, workers=1, resume=False, **options):
    described = study._described
    judge = hull_evaluator(described, design_space(described, study._hull))
    with closing(open_pool(workers)) as pool:
        return search(described, judge, out, pool=pool, resume=resume, tell=lambda event: None, **options)


def best_values(found):
    return found.problem.designs[found.problem.best].values


@pytest.fixture(scope="module")
def wigley(samples):
    return hullwright.load(samples / "wigley.step", waterline=0, bow="-x")


@pytest.mark.parametrize("kind", ALGORITHMS)
def test_every_algorithm_finds_the_known_optimum_of_own_functions(kind, tmp_path):
    limits = [Constraint(beam_ratio, max=1.05), FlowConstraint(draft_of_the_result, max=1.03 * DRAFT)]
    found = searched(own_study(constraints=limits, algorithm={"kind": kind, **ALGORITHMS[kind]}), tmp_path)
    wider, deeper = best_values(found)
    assert wider <= 0.0502 and deeper <= 0.0311
    assert (wider, deeper) == pytest.approx((0.05, 0.03), abs=0.01 if kind == "nsga2" else 0.002)
    assert found.reason in (("optimal", "steps") if kind in ("nsga2", "kriging") else ("optimal",))


def test_a_negative_objective_is_minimised_too(tmp_path):
    widest = Objective(lambda hull, result: -beam_ratio(hull), name="minus the beam")
    found = searched(own_study(objectives=widest), tmp_path)
    assert best_values(found)[0] == pytest.approx(0.2)
    assert found.problem.ratios(found.problem.designs[found.problem.best]) == pytest.approx([0.8])


def test_own_functions_reach_the_written_hull_the_files_and_the_callback(wigley, tmp_path):
    name, seen, out = "<b>=cost</b>", [], tmp_path / "out"
    study = own_study(
        wigley,
        objectives=Objective(distance, name=name),
        constraints=[
            Constraint(beam_ratio, max=1.05),
            FlowConstraint(draft_of_the_result, max=6.4, unit="m"),
        ],
    )
    best = hullwright.optimize(study, out=out, callback=seen.append)
    written = hullwright.load(best.files["step"], waterline=0, bow="-x").hydrostatics()
    assert (written.beam, written.draft) == pytest.approx((10.5, 6.4), rel=1e-3)
    assert best.variables == pytest.approx({"stretch.wider": 0.05, "stretch.deeper": 0.024}, abs=1e-3)
    assert best.changes[name] == pytest.approx((0.01 + 0.05**2 + 0.076**2) / 0.03 - 1, abs=0.005)
    assert best.margins["draft_of_the_result at most 6.4 m"] == pytest.approx(6.4 - written.draft, abs=1e-6)
    assert (best.status, best.reason) == ("converged", "optimal")
    assert sorted(design.number for design in seen) == [design.number for design in best.history]
    assert best.history[0].objectives == pytest.approx({name: 0.03}, rel=0.01)
    assert best.hull_of(0).hydrostatics().volume == pytest.approx(wigley.hydrostatics().volume, rel=1e-3)
    for page in (best.files["report"].read_text(encoding="utf-8"), best._repr_html_()):
        assert "&lt;b&gt;=cost" in page and "<b>" not in page
    rows = list(csv.DictReader(best.files["designs"].read_text(encoding="utf-8-sig").splitlines()))
    assert float(rows[0]["margin: draft_of_the_result at most 6.4 m"]) == pytest.approx(0.15)

    for command in (("optimize", out / "study.toml", "--out", out), ("export", out, 1, tmp_path / "1.step")):
        refused = run(*command)
        assert refused.exit_code == 2 and "Python function" in " ".join(refused.stderr.split())
    functions = {name: distance, **{f.__name__: f for f in (stretch, beam_ratio, draft_of_the_result)}}
    again, seen = hullwright.load_study(out / "study.toml", functions), []
    assert searched(again, out, resume=True, callback=seen.append).reason == "optimal"
    assert [design.number for design in seen] == [0]


def test_a_limit_on_the_flow_holds_in_the_final_check_although_that_differs_from_the_search(wigley):
    def draft_as_measured(hull, result):
        return result.hydrostatics.draft + (0.1 if result.condition.quality == "medium" else 0)

    best = hullwright.optimize(own_study(wigley, constraints=FlowConstraint(draft_as_measured, max=6.5)))
    assert best.design.variables["stretch.deeper"] == pytest.approx(0.04, abs=1e-3)
    assert 6.38 < best.hull.hydrostatics().draft <= 6.4


def test_a_small_gain_that_the_final_check_turns_into_a_loss_is_pointed_out(wigley):
    def fickle(hull, result):
        return 1 + 0.01 * beam_ratio(hull) * (1 if result.condition.quality == "medium" else -1)

    best = hullwright.optimize(own_study(wigley, objectives=fickle))
    assert any("no better than the parent" in warning for warning in best.warnings)


def test_a_callback_ends_the_search_and_a_limit_that_nothing_moves_is_pointed_out(wigley):
    trim = FlowConstraint(lambda hull, result: result.trim_deg, name="trim", max=0.5)
    best = hullwright.optimize(own_study(wigley, constraints=trim), callback=lambda d: d.number == 5)
    assert (best.status, best.reason) == ("cancelled", "callback") and best.evaluations in (6, 7)
    assert "resume" not in best.message
    assert any("'trim at most 0.5' had the same value" in warning for warning in best.warnings)


def test_a_slip_in_a_function_ends_the_run_and_a_refusal_only_passes_the_design_over(tmp_path):
    with pytest.raises(IndexError) as raised:
        searched(own_study(objectives=slip), tmp_path)
    assert "'slip'" in raised.value.__notes__[0]

    def choosy(hull, result):
        if beam_ratio(hull) > 1.05:
            raise NoSolutionError("Too wide for the lock.")
        return math.nan if sizes(hull)[1] > 1.1 else distance(hull, result)

    found = searched(own_study(objectives=choosy, algorithm=BRIEF | {"population": 20}), tmp_path)
    messages = " ".join(design.message for design in found.problem.designs.values())
    assert "Too wide for the lock." in messages and "returned nan" in messages


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"objectives": Objective(lambda h, r: None, name="f")}, "'f' returned None"),
        ({"objectives": Objective(lambda h, r: 0.0, name="f")}, "is 0 for the parent"),
        ({"objectives": Objective(lambda h, r: 1.0 if sizes(h)[0] == 1 else "1", name="f")}, "one number"),
        (
            {"constraints": Constraint(lambda h: 1 if sizes(h)[0] == 1 else [1], name="f", max=2)},
            "one number",
        ),
        ({"constraints": Constraint(lambda h: beam_ratio(h) > 1, name="f", max=2)}, "one number"),
        ({"constraints": FlowConstraint(distance, max=2, conditions="fast")}, "unknown condition"),
        *(
            ({"shape_changes": ShapeChange(function, {"a": (0, 1)}, name="f")}, said)
            for function, said in [
                (lambda h, p, v: p * (1, 1 + v["a"], 1), "not the moved points"),
                (lambda h, p, v: v["a"] * p[:, 1], "array of shape"),
                (lambda h, p, v: np.ones(p.shape) * v["a"], "centreplane"),
                (lambda h, p, v: np.where(p[:, :1] > LENGTH / 2, np.nan, p) * v["a"], "defined everywhere"),
                (lambda h, p, v: v["a"] * p / p[:, 0].max(), "other points"),
            ]
        ),
    ],
)
def test_a_function_that_answers_wrongly_is_named(tables, said, tmp_path):
    with pytest.raises(InputError, match=said):
        searched(own_study(**tables), tmp_path)


@pytest.mark.parametrize(
    ("build", "said"),
    [
        (lambda: Objective(beam_ratio), r"function of \(hull, result\)"),
        (lambda: Constraint(distance, max=1), r"function of \(hull\)"),
        (lambda: Objective(lambda hull, result: 1), "no usable name"),
        (lambda: own_study(constraints=beam_ratio), "bare function"),
        (lambda: own_study(constraints=STRETCH), "Put it in `shape_changes`"),
        (lambda: own_study(constraints=Constraint(beam_ratio)), "no limit"),
        (lambda: own_study(constraints=Constraint(beam_ratio, min=0)), "Give `tolerance`"),
        (lambda: own_study(constraints=Constraint(beam_ratio, max=1, name="distance")), "two different"),
        (lambda: own_study(shape_changes=ShapeChange(stretch, {"a": (1, 0)})), "not a range"),
        (lambda: hullwright.optimize(own_study(), callback=lambda: None), "`callback`"),
    ],
)
def test_a_function_that_is_passed_wrongly_is_refused_at_once(build, said):
    with pytest.raises(InputError, match=said):
        build()


def test_resume_never_mixes_the_designs_of_different_functions(tmp_path, monkeypatch):
    def resumed(function, folder, **keys):
        study = own_study(objectives=Objective(function, name="cost", **keys), algorithm=BRIEF)
        return searched(study, tmp_path / folder, resume=True)

    def with_a_penalty_that_no_stored_design_pays(hull, result):
        return distance_to_setting(hull, result) + (beam_ratio(hull) > 2)

    def from_a_file(hull, result, file=tmp_path / "target.txt"):
        return distance(hull, result, float(file.read_text()))

    (tmp_path / "target.txt").write_text("1.1")
    for _ in range(2):
        resumed(distance_to_setting, "code")
        resumed(from_a_file, "file")
    with pytest.raises(InputError, match="'cost', or a value that it uses, has changed"):
        resumed(with_a_penalty_that_no_stored_design_pays, "code")
    (tmp_path / "target.txt").write_text("1.11")
    with pytest.raises(InputError, match="come out differently"):
        resumed(from_a_file, "file")
    resumed(distance_to_setting, "vouched", version="1")
    assert not resumed(with_a_penalty_that_no_stored_design_pays, "vouched", version="1").warnings
    monkeypatch.setitem(SETTINGS, "target", 1.2)
    for folder, keys in (("code", {}), ("vouched", {"version": "1"})):
        with pytest.raises(InputError, match="cannot resume"):
            resumed(distance_to_setting, folder, **keys)


def test_a_fingerprint_follows_code_and_values_but_not_comments():
    def of(source):
        scope = {"__name__": "mine", "np": np, "partial": partial}
        exec(source, scope)
        return fingerprint(scope["f"])

    sources = [
        "def f(x): return x * {}",
        "K = np.array([{}])\ndef f(x): return x * K",
        "def g(x): return g(x) * {}\ndef f(x): return [g(y) for y in x]",
        "def make(k): return lambda x: x * k\nf = make({})",
        "f = partial(pow, exp={})",
        "def f(x): return x in {{'a', 'b', {}}}",
        "class F:\n    def __init__(s, k): s.k = k\n    def __call__(s, x): return s.k\nf = F({})",
        "class F:\n    def __call__(s, x): return s.g()\n    def g(s): return {}\nf = F()",
        "import functools\n@functools.cache\ndef g(): return {}\ndef f(x): return g()",
    ]
    for source in sources:
        assert of(source.format(2)) == of("# a note\n\n" + source.format(2)) != of(source.format(3)), source


def test_workers_give_the_serial_run_or_say_why_they_cannot(tmp_path, monkeypatch):
    study = own_study(
        objectives=Objective(partial(distance, target=1.05), name="cost"),
        constraints=[Constraint(beam_ratio, max=1.1), FlowConstraint(draft_of_the_result, max=7)],
        algorithm=BRIEF,
    )
    serial, parallel = (searched(study, tmp_path / str(n), workers=n).problem.designs for n in (1, 2))
    for number, design in serial.items():
        np.testing.assert_array_equal(design.objectives, parallel[number].objectives)
        np.testing.assert_array_equal(design.margins, parallel[number].margins)
    with pytest.raises(InputError, match="'cost' cannot be sent to workers"):
        searched(own_study(objectives=Objective(lambda h, r: 1.0, name="cost")), tmp_path / "no", workers=2)
    assert not (tmp_path / "no").exists()
    monkeypatch.setitem(SETTINGS, "target", 1.2)
    with pytest.raises(InputError, match="not the same in a worker"):
        searched(own_study(objectives=distance_to_setting, algorithm=BRIEF), tmp_path, workers=2)


def test_a_function_that_workers_cannot_import_is_explained(samples, tmp_path):
    program = f"""
import hullwright
def cost(hull, result): return result.rt
hull = dict(file={str(samples / "wigley.step")!r}, waterline=0, bow="-x")
study = hullwright.Study(hull, 0.3, objectives=cost, constraints=[], shape_changes=dict(kind="global_shift"))
hullwright.optimize(study, method="holtrop", workers=2)
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert "InputError: A worker cannot find a function" in done.stderr


def test_freecads_forms_offer_no_python_function():
    assert "python" not in str(study_schema()["properties"]) and "'function'" not in str(study_schema())
