"""Warnings and errors keep their data, and each front end names options in its own way."""

import ast
import json
import pickle
import re
from dataclasses import replace
from pathlib import Path

import hullwright
import pytest
from command_line import run, run_json
from conftest import ROOT
from holtrop_examples import EXAMPLE_1982
from hullwright.app.analysis.sweep import Sweep
from hullwright.app.cli import build
from hullwright.app.cli.wording import as_flag, flag_of
from hullwright.app.study.wording import as_keys
from hullwright.app.workbench.wording import for_freecad
from hullwright.errors import InputError
from hullwright.messages import Message, Setting
from hullwright.solver.components import result_from_holtrop
from hullwright.solver.condition import Condition
from typer.main import get_command

ADVICE = Message(
    "{name} is doubtful at Fn {fn:.2f}.",
    "Give {option.form_factor}, or {method}.",
    name="--my {hull}",
    fn=0.3,
    method=Setting("method", "linear"),
)
ENGINE = [
    path
    for folder in ("app", "optimizer", "solver", "formats", "occ_io", "geometry")
    for path in (ROOT / folder).rglob("*.py")
]


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        (ADVICE, 'Give `form_factor`, or `method="linear"`.'),
        (ADVICE.worded(as_flag), "Give --form-factor, or --method linear."),
        (ADVICE.worded(as_keys()), 'Give solver.form_factor, or solver.method = "linear".'),
        (ADVICE.worded(as_keys({"method"})).worded(as_flag), "Give solver.form_factor, or --method linear."),
        (for_freecad(ADVICE), "Give FormFactor, or Method = linear."),
    ],
)
def test_each_front_end_names_the_options_and_leaves_the_users_text(text, remedy):
    assert text == f"--my {{hull}} is doubtful at Fn 0.30. {remedy}" and text.remedy == remedy


def test_the_data_crosses_to_another_process_and_the_text_into_json():
    for copy in (pickle.loads(pickle.dumps(ADVICE)), pickle.loads(pickle.dumps(InputError(ADVICE))).message):
        assert (copy, copy.fn, copy.options) == (ADVICE, 0.3, ("form_factor", "method"))
    assert json.loads(json.dumps([ADVICE])) == [str(InputError(ADVICE))]


def test_freecad_hides_its_scratch_files_alone():
    def about(path):
        return for_freecad(InputError.about(Path(path), "is flat.").message)

    assert about("scratch/hullwright-x1/hull-3f.brep") == "The hull is flat."
    scratch, name = Path("my files/hullwright-x1"), f"hull-{'3f' * 10}.brep"
    answer = {
        "shape": str(scratch / "9a.brep"),
        "notes": [f"{scratch / name} is flat.", f"No face in {name}."],
    }
    assert for_freecad(answer, scratch) == answer | {"notes": ["The hull is flat.", "No face in the hull."]}
    assert about("ships/hull-3f.brep") == f"{Path('ships/hull-3f.brep')} is flat."


def test_a_sweep_puts_the_speeds_before_a_warning_that_holds_at_only_some():
    own = Message("The transom is wet at Fn {fn}.", fn=0.2)
    said = {
        0.2: ("Always.", own, "Look at Fn and Rn."),
        0.25: ("Always.", "Look at Fn and Rn."),
        0.3: ("Always.",),
    }
    results = [
        (replace(result_from_holtrop(EXAMPLE_1982, Condition(fn, "holtrop")), warnings=warnings),)
        for fn, warnings in said.items()
    ]
    assert Sweep(None, tuple(results)).warnings == ["Always.", own, "Fn 0.2, 0.25: Look at Fn and Rn."]


@pytest.fixture(scope="module")
def maps_file(samples, tmp_path_factory):
    path = tmp_path_factory.mktemp("maps") / "wigley.maps"
    hullwright.load(samples / "wigley.iges", draft=6.25).save(path, panels=(20, 6))
    return path


def test_another_lpp_rescales_a_maps_file_with_a_warning(maps_file):
    assert not any("scales" in warning for warning in hullwright.load(maps_file, lpp=100).warnings)
    half = hullwright.load(maps_file, lpp=50)
    assert half.hydrostatics().lwl == pytest.approx(50, rel=1e-3)
    cause = "scales the hull, which the file's title gives as 100 m long."
    assert f"`lpp=50` {cause}" in half.warnings
    assert f"--lpp 50 {cause}" in run_json("inspect", maps_file, "--lpp", 50)["warnings"]


def test_the_command_line_names_flags_on_the_screen_in_json_and_in_the_report(maps_file, tmp_path):
    done = run(
        "resistance", maps_file, "--lpp", 5, "--fn", 0.3, "--method", "holtrop", "--out", tmp_path, "--json"
    )
    (result,) = json.loads(done.stdout)["results"]
    for text in (done.stderr, " ".join(result["warnings"]), (tmp_path / "report.html").read_text()):
        assert "For a towing-tank model, give --allowance 0." in text


def test_an_error_names_a_studys_key_unless_a_flag_replaced_it(maps_file, tmp_path):
    study = tmp_path / "study.toml"
    study.write_text(f'[hull]\nfile = "{maps_file.as_posix()}"\ndraft = 99\n[[conditions]]\nfn = 0.3\n')
    assert "does not float at hull.draft = 99" in run("optimize", study, "--out", tmp_path / "a").stderr
    assert (
        "does not float at --draft 88"
        in run("optimize", study, "--out", tmp_path / "a", "--draft", 88).stderr
    )
    with pytest.raises(InputError, match=r"does not float at hull\.draft = 99"):
        hullwright.optimize(study)


def calls_of(name):
    for path in ENGINE:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == name:
                yield node


def test_every_template_is_a_literal_with_all_its_values_and_names_real_options():
    """Most messages are for rare input, so a slip in one would otherwise be found by a user."""
    flags = {
        flag for command in get_command(build()).commands.values() for p in command.params for flag in p.opts
    }
    calls = list(calls_of("Message"))
    assert len(calls) > 50
    for call in calls:
        given = {"option", *(keyword.arg for keyword in call.keywords)}
        templates = [
            each for a in call.args for each in ((a.body, a.orelse) if isinstance(a, ast.IfExp) else [a])
        ]
        for template in map(ast.literal_eval, templates):
            assert None in given or set(re.findall(r"{(\w+)", template)) <= given, template
            assert set(map(flag_of, re.findall(r"{option\.(\w+)", template))) <= flags, template
    for call in calls_of("Setting"):
        assert not isinstance(call.args[0], ast.Constant) or flag_of(call.args[0].value) in flags
