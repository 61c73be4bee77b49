"""FreeCAD's bundles, with stand-ins: the variables and folders of each, and a script for `flatpak-spawn`."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import FreeCAD
from freecad.hullwright.engine import child, interpreter, jobs, setup
from freecad.hullwright.preferences import user_folder

from freecad.hullwright import api

# Like the real one, it starts a process that is not in its own group, and passes SIGTERM on.
_FLATPAK_SPAWN = """#!{python}
import os, signal, subprocess, sys, time
options = [word for word in sys.argv[1:] if word.startswith("--")]
assert "--host" in options
variables = dict(word[6:].split("=", 1) for word in options if word.startswith("--env="))
signals = []
signal.signal(signal.SIGTERM, lambda number, _: signals.append(number))
host = subprocess.Popen(sys.argv[1 + len(options):], env={{**variables, "ON": "host"}}, start_new_session=True)
while host.poll() is None:
    if signals:
        host.send_signal(signals.pop())
    time.sleep(0.01)
sys.exit(host.returncode)
"""
_ENGINE = f"""#!/bin/sh
echo '{{"event": "hello", "protocol": {jobs.PROTOCOL}}}'
while read request; do
    case $request in *'"solve"'*) exec /bin/sleep 60 ;; esac
    echo '{{"event": "answer", "value": ["'$ON'", '$$', "'$PYTHONSAFEPATH'"]}}'
done
"""
# As pip does, it refuses PIP_USER in a virtual environment.
_PYTHON = """#!/bin/sh
case "$2" in
venv) for folder; do :; done; /bin/mkdir -p "$folder/bin" && /bin/cp "$0" "$folder/bin/python" ;;
pip) [ "$PIP_USER" != 1 ] ;;
esac
"""


def program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)
    return path


@contextmanager
def as_if(bundle=None, **variables):
    """FreeCAD in the folder `bundle`, with no other Python, and with these variables."""
    engine, idle, bundle = interpreter.recorded(), jobs._idle[:], bundle or Path(FreeCAD.getHomePath())
    jobs._idle.clear()
    try:
        with mock.patch.dict(os.environ, variables), mock.patch.object(
            FreeCAD, "getHomePath", lambda: str(bundle)
        ), mock.patch.multiple(sys, executable=str(bundle / "bin" / "freecad"), base_prefix=str(bundle)):
            yield
    finally:
        for each in jobs._idle:
            each.kill()
        jobs._idle[:] = idle
        interpreter.record().write_text(engine)
        shutil.rmtree(interpreter.environment_folder(), ignore_errors=True)


def failure_of(function):
    try:
        function()
    except api.WorkbenchError as error:
        return str(error)
    raise AssertionError("It did not fail.")


def check_a_flatpak_runs_the_hosts_engine_on_the_host_and_its_own_inside():
    tools = Path.home() / "flatpak"
    program(tools / "flatpak-spawn", _FLATPAK_SPAWN.format(python=interpreter.recorded()))
    with as_if(FLATPAK_ID="org.freecad.FreeCAD", PATH=f"{tools}:{os.defpath}"):
        assert jobs.scratch.__wrapped__().parent == user_folder()
        interpreter.record().write_text(str(program(Path.home() / "host" / "python", _ENGINE)))
        place, process, safe_path = jobs.call("where")
        assert (place, safe_path) == ("host", "1")
        jobs.Job("solve").kill()
        deadline = time.monotonic() + 30
        while Path(f"/proc/{process}").exists():
            assert time.monotonic() < deadline
            time.sleep(0.01)
        interpreter.record().write_text(str(program(interpreter.environment_folder() / "python", _ENGINE)))
        assert jobs.call("where")[0] == ""


def check_a_snap_sets_the_engine_up_from_freecads_own_python():
    bundle = Path.home() / "snap"
    with as_if(
        bundle, SNAP_NAME="freecad", PIP_USER="1", PATH=str(bundle / "bin"), LD_LIBRARY_PATH="/snap/lib"
    ):
        interpreter.record().write_text("/outside/python")
        assert "outside its sandbox" in failure_of(lambda: jobs.call("where"))
        assert "The Snap can use only its own" in failure_of(api.set_up_engine)
        program(bundle / "bin" / "python", _PYTHON)
        api.set_up_engine()
        assert Path(interpreter.engine_python()) == setup.environment_folder() / "bin" / "python"
        assert child.child_environment()["LD_LIBRARY_PATH"] == "/snap/lib"


def check_an_engine_made_from_an_appimage_follows_it_to_its_next_folder():
    """With the real venv, of the engine's Python."""
    base = Path(interpreter.recorded()).resolve()
    first, second, folder = Path.home() / "mount1", Path.home() / "mount2", interpreter.environment_folder()
    (first / "bin").mkdir(parents=True)
    (first / "bin" / "python").symlink_to(base)

    def said_by(python, *arguments):
        return subprocess.check_output([python, *arguments], env=child.child_environment(), text=True).strip()

    with as_if(second):
        said_by(first / "bin" / "python", "-m", "venv", "--without-pip", folder)
        version = json.loads(said_by(base, "-c", "import sys; print(list(sys.version_info[:2]))"))
        first.rename(second)
        interpreter.record().write_text(str(folder / "bin" / "python"))
        assert not (folder / "bin" / "python").exists()
        with mock.patch.object(sys, "version_info", tuple(version)):
            python = interpreter.engine_python()
        assert said_by(python, "-c", "import sys; print(sys.prefix)") == str(folder)


def check_writing_to_an_engine_that_has_died_does_not_end_freecad():
    dead = child.Child([shutil.which("true")])
    while dead.status is None:
        time.sleep(0.01)
    dead.send("{}")
    dead.kill()
    assert dead.status == 0
