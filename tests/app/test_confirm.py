"""`confirm`: a short run of the real OpenFOAM, and made-up force histories for the ways that a long one ends."""

import io
import json
import shutil
import sys
import time
from dataclasses import replace
from unittest.mock import patch

import hullwright
import numpy as np
import psutil
import pytest
import trimesh
from command_line import run, run_json, running
from foam import coarser_than_coarse, require_sound
from hullwright.app.confirmation import cases
from hullwright.app.confirmation.force_history import running_mean
from hullwright.app.confirmation.request import Request
from hullwright.app.confirmation.solving import confirm_run
from hullwright.app.workbench import confirming
from hullwright.app.workbench.channel import Channel
from hullwright.formats import save_hull
from hullwright.formats.openfoam.running import iteration_reached
from hullwright.formats.openfoam.solution import Sample
from hullwright.occ_io.write_back import deform

STUDY = """version = 1
hull = { file = "wigley.iges", waterline = 0.0, bow = "-x" }
conditions = [{ fn = 0.25, name = "slow" }, { fn = 0.35, weight = 2, name = "<b>fast" }]
"""
OLD_REPORT = "<main>Kept\r\n<footer>End</footer></main>"
HULLS = ("baseline", "optimized")
NARROWER = 0.8


@pytest.fixture(scope="module")
def written(samples, tmp_path_factory):
    """A run whose result is the parent made narrower, with its cases and the answer that wrote them."""
    folder = tmp_path_factory.mktemp("run")
    parent = hullwright.load(shutil.copy(samples / "wigley.iges", folder), waterline=0, bow="-x")
    save_hull(deform(parent, lambda points: points * (1, NARROWER, 1)), folder / "optimized.step")
    (folder / "study.toml").write_text(STUDY)
    (folder / "report.html").write_bytes(OLD_REPORT.encode())
    best = cases.best_physics
    with (
        coarser_than_coarse(0.5),
        patch.object(cases, "best_physics", lambda condition: replace(best(condition), quality="coarse")),
    ):
        return folder, run_json("confirm", folder, "--quality", "coarse", "--write-only")


@pytest.fixture
def folder(written, tmp_path):
    return shutil.copytree(written[0], tmp_path / "moved")


def pretend(folder, last, parent, result, top_speed=1.2, quality="coarse"):
    """As if solved elsewhere up to `last`, with these functions of the iteration as the resistances."""
    record = json.loads((folder / "confirm" / quality / "cases.json").read_text())
    for name, force, predicted in zip(HULLS, (parent, result), record["predictions"], strict=True):
        case = folder / "confirm" / quality / name
        rows = [(n, force(n) - 30, 30, predicted["weight"], top_speed, 100) for n in range(10, last + 1, 10)]
        np.savetxt(case / "samples.csv", rows, delimiter=",", header=",".join(Sample._fields), comments="")
        (case / str(last)).mkdir(exist_ok=True)


def swinging(mean):
    return lambda n: mean + 20 * np.exp(-n / 200) * np.cos(n / 11)


def test_the_cases_are_matched_and_set_at_the_running_attitude(written):
    folder, answer = written
    assert (answer["status"], answer["change"], answer["uncertainty"]) == ("written", None, None)
    assert (answer["condition"], answer["fn"]) == ("<b>fast", 0.35)
    assert answer["reynolds"] == pytest.approx(1e7)
    assert answer["lpp_m"] == pytest.approx(100 * answer["scale"])
    assert -0.25 < answer["predicted_change"] < -0.05
    first, second = (folder / "confirm" / "coarse" / name for name in HULLS)
    for name in ("system/blockMeshDict", "system/snappyHexMeshDict", "constant/fvOptions", "0.orig/U"):
        assert (first / name).read_text() == (second / name).read_text()
    for name, case, breadth in zip(HULLS, (first, second), (1, NARROWER), strict=True):
        points = trimesh.load(case / "constant/triSurface/hull.stl", force="mesh").vertices
        lpp, sinkage, trim = answer["lpp_m"], answer[name]["sinkage_m"], np.radians(answer[name]["trim_deg"])
        assert sinkage > 5e-4 * lpp
        assert points[:, 1].max() == pytest.approx(0.05 * lpp * breadth, rel=0.01)
        above_keel = points[:, 2] + lpp / 16 + sinkage + trim * (points[:, 0] - lpp / 2)
        for half in (points[:, 0] < 0.2 * lpp, points[:, 0] > 0.8 * lpp):
            assert above_keel[half].min() == pytest.approx(0, abs=1e-5 * lpp)


def test_a_real_run_is_stopped_resumed_and_reported(folder):
    case = folder / "confirm" / "coarse" / "baseline"
    require_sound(case)

    def interrupt(*progress):
        if iteration_reached(case) > 21:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        confirm_run(folder, Request(), interrupt)
    solvers = [each for each in psutil.process_iter(["cwd"]) if each.info["cwd"] == str(case)]
    assert not psutil.wait_procs(solvers, timeout=30)[1]

    answer = run_json("confirm", folder, "--iterations", 50, "--cores", 2, status=3)
    assert (answer["status"], answer["change"]) == ("unfinished", None)
    assert (case / "log.interFoam").read_text().count("\nTime = 1\n") == 1
    parent, result = confirm_run(folder, Request(read_only=True)).histories
    assert parent["iteration"].tolist() == result["iteration"].tolist() == [10, 20, 30, 40, 50]
    weight = 1025 * 9.81 * 4 / 9 * answer["lpp_m"] ** 3 / 160
    assert (parent["lift"][-1], result["lift"][-1]) == pytest.approx((weight, NARROWER * weight), rel=0.05)
    area = 0.1488 * answer["lpp_m"] ** 2
    assert parent["friction"][-1] / (1025 / 2 * answer["speed_m_s"] ** 2 * area) == pytest.approx(
        3e-3, rel=0.2
    )
    assert 0 < result["pressure"].mean() < 0.9 * parent["pressure"].mean()

    # The real fields, for the picture of the waves, at the end of a made-up history.
    for name in HULLS:
        (case.parent / name / "50").rename(case.parent / name / "700")
    pretend(folder, 700, swinging(50), swinging(45))
    found = hullwright.confirm(folder)
    assert (found.status, found.change) == ("settled", pytest.approx(-0.1, abs=1e-3))
    assert found.baseline["rt_n"] == pytest.approx(50, rel=1e-3) and 0 < found.uncertainty < 0.01
    assert "leaves out the error of the mesh" in " ".join(found.warnings)
    page = found.files["report"].read_text()
    assert "-10.0 %" in page and page.count("<img") == 2
    in_freecad = confirming.confirm(Channel(io.StringIO()), folder, {"quality": "coarse"})
    assert in_freecad["message"] == found.message
    assert in_freecad["table"][1][:3] == ["Rt by RANS, N", pytest.approx(50, 1e-3), pytest.approx(45, 1e-3)]


def test_the_workbench_says_how_to_get_openfoam_before_it_writes_cases(folder, tmp_path, monkeypatch):
    (tmp_path / "bin").mkdir()
    for program in ("sh", "dirname"):
        (tmp_path / "bin" / program).symlink_to(shutil.which(program))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.delenv("HULLWRIGHT_OPENFOAM", raising=False)
    with pytest.raises(hullwright.InputError, match=r"not on the PATH.*openfoam\.com.*Only write the cases"):
        confirming.confirm(Channel(io.StringIO()), folder, {"quality": "fine"})
    assert not (folder / "confirm" / "fine").exists()


def test_openfoam_ends_with_a_process_that_is_killed(tmp_path):
    (tmp_path / "Allrun").write_text("echo $$ >new; mv new pid; exec sleep 600")
    script = "import pathlib, time; from hullwright.formats.openfoam.running import Job; "
    with running(
        sys.executable, "-P", "-c", script + "job = Job(pathlib.Path(), 1, 1); time.sleep(600)", cwd=tmp_path
    ) as parent:
        while not (tmp_path / "pid").exists() and parent.poll() is None:
            time.sleep(0.05)
        solver = psutil.Process(int((tmp_path / "pid").read_text()))
    _, left = psutil.wait_procs([solver], timeout=5)
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in left)


def test_the_rest_of_the_report_is_kept(folder):
    run_json("confirm", folder, "--write-only")
    page = (folder / "report.html").read_bytes().decode()
    before, _, rest = page.partition("<!-- confirmation -->")
    section, _, after = rest.partition("<!-- /confirmation -->")
    assert before + after == OLD_REPORT
    assert "&lt;b&gt;fast" in section and "<b>" not in section
    (folder / "report.html").unlink()
    run_json("confirm", folder, "--write-only")
    assert (folder / "report.html").read_text().count('id="confirmation"') == 1


@pytest.mark.parametrize(
    ("result", "top_speed", "status", "words"),
    [
        (lambda n: 45 + n / 100, 1.2, "drifting", "--iterations 1125"),
        (swinging(45), 20, "diverged", "20 times the ship's speed"),
        (lambda n: 45 if n < 700 else np.nan, 1.2, "diverged", "optimised hull blew up"),
    ],
)
def test_a_bad_run_gives_no_figure(folder, result, top_speed, status, words):
    pretend(folder, 750, swinging(50), result, top_speed)
    answer = run_json("confirm", folder, status=3)
    assert (answer["status"], answer["change"], answer["optimized"]["rt_n"]) == (status, None, None)
    assert words in answer["message"]
    assert 'class="alarm"' in (folder / "report.html").read_text()
    with pytest.raises(hullwright.NoSolutionError):
        hullwright.confirm(folder)


def test_a_second_mesh_adds_to_the_uncertainty(folder):
    shutil.copytree(folder / "confirm" / "coarse", folder / "confirm" / "medium")
    pretend(folder, 700, lambda n: 50, lambda n: 48)
    pretend(folder, 700, lambda n: 50, lambda n: 49.5, quality="medium")
    found = confirm_run(folder, Request(read_only=True))
    assert (found.change, found.uncertainty) == pytest.approx((-0.01, 0.03))
    assert "RANS finds no gain" in found.message


@pytest.mark.parametrize(("ratio", "is_doubted"), [(1.05, False), (1.2, True)])
def test_a_total_far_from_the_panels_is_doubted(written, folder, ratio, is_doubted):
    force = ratio * written[1]["baseline"]["predicted_rt_n"]
    pretend(folder, 700, lambda n: force, lambda n: 0.9 * force)
    assert (
        any("+20 % from the panel" in each for each in confirm_run(folder, Request()).warnings) == is_doubted
    )


@pytest.mark.parametrize("period", [70, 130, 220, 400])
@pytest.mark.parametrize("drift", [0, 5])
def test_the_uncertainty_covers_the_error_of_the_mean(period, drift):
    n = np.arange(20.0, 1001, 20)
    force = 50 + 20 * np.exp(-n / 400) * np.cos(2 * np.pi * n / period) + drift * np.exp(-n / 250)
    mean = running_mean(n, force)
    assert abs(mean.value - 50) < mean.uncertainty
    assert running_mean(n[-15:], force[-15:]) is None


WRONG_VELOCITIES = "mkdir -p 1e-06; for n in $(seq 27); do echo '(1 -832.6 0)'; done >1e-06/U"


@pytest.mark.parametrize(
    ("programs", "words"),
    [
        ({}, "not on the PATH. Install"),
        ({"foamRun": ""}, "OpenFOAM Foundation"),
        ({"interFoam": "echo 'Using: OpenFOAM-9 (see https://openfoam.org)'"}, "OpenFOAM Foundation"),
        ({"blockMesh": "", "interFoam": WRONG_VELOCITIES}, "wrong velocities"),
        ({"blockMesh": "", "interFoam": "echo no such library; exit 1"}, "no such library"),
    ],
)
def test_an_openfoam_that_will_not_do_is_named(folder, tmp_path, monkeypatch, programs, words):
    for tool in ("sh", "dirname", "grep", "rm", "awk", "tail", "tr", "mkdir", "seq"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    for name, script in programs.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("HULLWRIGHT_OPENFOAM", raising=False)
    done = run("confirm", folder)
    assert done.exit_code == 2 and words in done.stderr and "--write-only" in done.stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--condition", "slw"), "slow"),
        (("--condition", "slow"), "holds the cases for --condition <b>fast"),
        (("--reynolds", 5e6), "holds the cases for --reynolds 1e+07"),
        (("--reynolds", "nan"), "out of range"),
        (("--cores", 0), "--cores 0 is out of range"),
        (("--quality", "fine", "--read-only"), "no cases to read"),
        (("--write-only", "--read-only"), "exclude each other"),
    ],
)
def test_bad_options_are_refused(written, options, words):
    done = run("confirm", written[0], *options)
    assert done.exit_code == 2 and words in done.stderr


def test_shallow_water_is_refused_by_name(folder):
    (folder / "study.toml").write_text(STUDY.replace("weight = 2", "weight = 2, depth = 40"))
    done = run("confirm", folder, "--quality", "medium", "--write-only")
    assert done.exit_code == 2 and "shallow water, 40 m deep" in " ".join(done.stderr.split())


def test_the_cases_of_an_earlier_result_are_not_taken_for_this_one(folder, samples):
    shutil.copy(samples / "wigley.step", folder / "optimized.step")
    assert "another optimized.step" in run("confirm", folder).stderr
    (folder / "optimized.step").unlink()
    assert "holds no optimized.step" in run("confirm", folder).stderr
