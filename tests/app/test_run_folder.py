"""A run's folder: in use, damaged, changed since, and what is saved or said about it."""

import errno
import inspect
import io
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Literal, get_args, get_origin

import hullwright
import pytest
from command_line import run
from hullwright import formats
from hullwright.app.api import hull_table, hulls
from hullwright.app.folder_lock import LOCK_FILE, sole_use_of
from hullwright.app.optimization import writing
from hullwright.app.optimization.search import search
from hullwright.app.study.differences import changed_keys
from hullwright.app.study.file import load_study
from hullwright.app.study.tables import HullFile
from hullwright.app.workbench import optimizing
from hullwright.app.workbench.channel import Channel
from hullwright.errors import InputError
from hullwright.files import staged
from hullwright.optimizer.pools import Pool
from quick_runs import without_report
from study_hulls import evaluator, study, wigley_mesh

STORED = Path(__file__).parents[1] / "stored"
BRIEF = {
    "shape_changes": [{"kind": "global_shift"}],
    "constraints": [],
    "algorithm": {"kind": "nsga2", "population": 4, "max_evaluations": 3},
}


def searched(out, resume=False):
    options = {"pool": Pool(), "tell": lambda event: None}
    return search(study(**BRIEF), evaluator(**BRIEF), out, resume=resume, **options)


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture(scope="module")
def wigley(samples):
    return hullwright.load(samples / "wigley.step", waterline=0, bow="-x")


@without_report()
def test_every_writer_is_refused_while_a_run_is_under_way(wigley, tmp_path):
    out, hull, refusals = tmp_path / "out", [wigley.path, "--waterline", 0, "--fn", 0.3], []
    (tmp_path / "link").symlink_to(out)

    def try_all(design):
        before = contents(out)
        for command in (
            ("optimize", *hull, "--out", out),
            ("optimize", *hull, "--out", tmp_path / "link", "--resume"),
            ("resistance", *hull, "--out", out),
            ("wave-cut", "cut.csv", "--speed", 2, "--out", out),
            ("confirm", out),
        ):
            done = run(*command)
            refusals.append(done.exit_code == 2 and "is in use" in done.stderr)
        for call in (
            lambda: hullwright.optimize(wigley, 0.3, out=out, resume=True),
            lambda: hullwright.sweep(wigley, [0.3], out=out),
            lambda: hullwright.confirm(out),
            lambda: optimizing.optimize(Channel(io.StringIO()), {}, str(out), False, 1, None, ""),
        ):
            with pytest.raises(InputError, match="is in use"):
                call()
        refusals.append(contents(out) == before)
        raise KeyboardInterrupt

    described = hullwright.Study(wigley, 0.3, solver={"method": "holtrop"}, **BRIEF)
    hullwright.optimize(described, out=out, callback=try_all)
    assert len(refusals) >= 6 and all(refusals)
    assert (out / "optimized.step").exists() and not (out / LOCK_FILE).exists()


@pytest.mark.parametrize("start", ["spawn", "fork"])
def test_a_killed_run_leaves_no_lock_though_its_worker_lives_on(tmp_path, start):
    program = f"""
import multiprocessing, pathlib, time
from hullwright.app.folder_lock import sole_use_of
with sole_use_of(pathlib.Path("out")):
    worker = multiprocessing.get_context("{start}").Process(
        target=exec, args=["import os, time; print(os.getpid(), flush=True); time.sleep(600)"]
    )
    worker.start()
    time.sleep(600)
"""
    with subprocess.Popen([sys.executable, "-c", program], cwd=tmp_path, stdout=subprocess.PIPE) as process:
        worker = int(process.stdout.readline())
        try:
            with pytest.raises(InputError, match="is in use"), sole_use_of(tmp_path / "out"):
                pass
            process.kill()
            process.wait()
            with sole_use_of(tmp_path / "out"):
                os.kill(worker, 0)
        finally:
            process.kill()
            os.kill(worker, signal.SIGKILL)


def test_a_disk_without_locks_can_still_be_used(tmp_path, monkeypatch):
    def flock(*arguments):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("fcntl.flock", flock)
    with sole_use_of(tmp_path):
        (tmp_path / "result").touch()
    assert [file.name for file in tmp_path.iterdir()] == ["result"]


def test_a_refused_run_leaves_no_new_folder(tmp_path):
    assert run("optimize", "missing.step", "--fn", 0.3, "--out", tmp_path / "a" / "b").exit_code == 2
    assert not list(tmp_path.iterdir())


def edited(statement):
    def edit(path):
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute(statement)

    return edit


DAMAGE = {
    "text": lambda path: path.write_text("not a database, but long enough to have a header"),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:9000]),
    "last page": lambda path: path.write_bytes(path.read_bytes()[:-4096] + b"\xff" * 4096),
    "design": edited("UPDATE designs SET variables = '[0.1, ' WHERE number = 5"),
    "derivatives": edited("UPDATE designs SET derivatives = x'504b030400' WHERE number = 5"),
    "table": edited("DROP TABLE designs"),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_run_is_not_resumed_and_a_new_run_sets_it_aside(tmp_path, kind):
    path = Path(shutil.copy(STORED / "run-1.sqlite", tmp_path / "run.sqlite"))
    DAMAGE[kind](path)
    damaged = path.read_bytes()
    with pytest.raises(InputError, match=r"run\.sqlite is damaged: .* without `resume`"):
        searched(tmp_path, resume=True)
    found = searched(tmp_path)
    assert "is damaged, and is kept as run.1.sqlite" in found.warnings[0] and len(found.problem.designs) > 1
    assert (tmp_path / "run.1.sqlite").read_bytes() == damaged


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("knots = 18", "knots = 19", "resume: conditions[1].knots was 18.0 and is now 19.0. Only"),
        ('water = "fresh"', "", 'resume: solver.water was "fresh" and is now not given. Only'),
        ("waterline = 0", "waterline = 0.5 #", "hull.waterline was 0.0 and is now 0.5; the hull's "),
    ],
)
def test_a_run_of_the_first_release_says_what_has_changed(samples, tmp_path, old, new, said):
    (tmp_path / "out").mkdir()
    shutil.copy(samples / "wigley.step", tmp_path)
    shutil.copy(STORED / "run-1.sqlite", tmp_path / "out" / "run.sqlite")
    (tmp_path / "a.toml").write_text((STORED / "study-1.toml").read_text().replace(old, new))
    before = contents(tmp_path)
    done = run("optimize", tmp_path / "a.toml", "--out", tmp_path / "out", "--resume")
    assert done.exit_code == 2 and said in done.stderr and contents(tmp_path) == before


def test_an_entry_that_is_gone_or_new_does_not_change_the_later_ones():
    lcb, beam, gm = {"kind": "lcb", "min": None}, {"kind": "beam", "max": 1}, {"kind": "gm", "min": 2}
    assert list(changed_keys([lcb, beam], [beam, gm], "constraints")) == [
        'constraints[1], {kind = "lcb"}, is gone',
        'constraints[2], {kind = "gm", min = 2}, is new',
    ]
    assert list(changed_keys([lcb], [gm], "c")) == ['c[1].kind was "lcb" and is now "gm"']


def some_value(annotation, default):
    """One that is not the default."""
    if get_origin(annotation) is Literal:
        return next(value for value in get_args(annotation) if value != default)
    plain = {float: 1.25, int: 3, str: "named", bool: not default}
    return plain[annotation] if annotation in plain else some_value(get_args(annotation)[0], default)


KEYWORDS = [each for each in inspect.signature(hullwright.load).parameters.values() if each.name != "path"]


@pytest.mark.parametrize("keyword", KEYWORDS, ids=lambda keyword: keyword.name)
def test_a_saved_study_loads_its_hull_with_each_keyword_of_load(keyword, tmp_path, monkeypatch):
    calls = []

    def load_hull(path, placement, **others):
        calls.append({"path": path, **vars(placement), **others})
        return hullwright.Hull(**vars(wigley_mesh(5, 3)) | {"path": path})

    for module in (formats, hulls):
        monkeypatch.setattr(module, "load_hull", load_hull)
    monkeypatch.setattr(hull_table, "placement_of", lambda hull: {"waterline": 0.0})
    hullwright.load(tmp_path / "hull.csv")
    hull = hullwright.load(
        tmp_path / "hull.csv", **{keyword.name: some_value(keyword.annotation, keyword.default)}
    )
    plain, given = calls
    passed = {name: value for name, value in given.items() if value != plain[name]}
    load_study(hullwright.Study(hull, 0.3).save(tmp_path / "study.toml")).hull.load()
    if keyword.name == "needs_waterline":
        assert calls[-1]["waterline"] == 0
    else:
        assert keyword.name in HullFile.model_fields and passed and passed.items() <= calls[-1].items()


def test_the_study_of_a_run_gives_the_same_sheet_at_the_same_size(tmp_path, monkeypatch):
    from openpyxl import Workbook

    book, heights = Workbook(), [0, 0.25, 0.5, 0.75, 1, 1.5]
    for sheet, power in ((book.active, 2), (book.create_sheet("Full"), 4)):
        sheet.append(["Station", *(f"{height} T" for height in heights)])
        for station in range(11):
            along = 1 - abs(station / 5 - 1) ** power
            sheet.append([station, *(along * (1 - (1 - min(z, 1)) ** 2) for z in heights)])
    book.save(tmp_path / "lines.xlsx")
    monkeypatch.chdir(tmp_path)
    hull = hullwright.load("lines.xlsx", object="Full", lpp=50, beam=7, draft=3, bow="-x")
    monkeypatch.chdir(tmp_path.parent)

    def stop(design):
        raise ZeroDivisionError

    described = hullwright.Study(hull, 0.3, solver={"method": "holtrop"}, **BRIEF)
    with pytest.raises(ZeroDivisionError):
        hullwright.optimize(described, out=tmp_path / "out", callback=stop)
    saved = load_study(tmp_path / "out" / "study.toml").hull
    assert (saved.object, saved.beam, saved.draft) == ("Full", 7, 3)
    assert saved.load().vertices == pytest.approx(hull.vertices)


def test_no_error_names_a_scratch_folder(wigley, tmp_path, monkeypatch):
    def refuse(hull, path):
        raise InputError(f"{path} is bad, as is all of {path.parent}.")

    with pytest.raises(InputError) as raised, staged(tmp_path / "a.step") as scratch:
        refuse(wigley, scratch)
    assert str(raised.value) == f"{tmp_path / 'a.step'} is bad, as is all of {tmp_path}."

    monkeypatch.setattr(writing, "save_hull", refuse)
    with pytest.raises(InputError, match=r"^design\.step is bad") as raised:
        hullwright.optimize(hullwright.Study(wigley, 0.3, solver={"method": "holtrop"}, **BRIEF))
    assert tempfile.gettempdir() not in str(raised.value)
