"""Real FreeCAD in a home of its own, running the functions of tests/in_freecad one at a time.

Version "0.20" is the FreeCAD on the PATH, or the one that HULLWRIGHT_FREECAD and HULLWRIGHT_FREECADCMD name.
Version "1.0" is in the folder HULLWRIGHT_FREECAD_1_0, by default where .ci/run has scripts/lay_freecad put it.
"""

import ast
import json
import os
import select
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from conftest import unavailable
from hullwright.app.freecad_install import install

CHECKS = Path(__file__).resolve().parent / "in_freecad"
PATIENCE = 300
_ON_QT_6 = f"import sys; sys.path.append({str(CHECKS)!r}); import qt6; qt6.start()"
_LAID = "/var/cache/hullwright-openfoam/freecad/bin"

# The Start page is a browser, which will not run as root.
_USER_CONFIGURATION = """<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General"><FCText Name="AutoloadModule">PartWorkbench</FCText></FCParamGroup>
<FCParamGroup Name="View"><FCBool Name="UseAutoRotation" Value="0"/>
<FCBool Name="UseNavigationAnimations" Value="0"/></FCParamGroup>
<FCParamGroup Name="Dialog"><FCBool Name="DontUseNativeDialog" Value="1"/></FCParamGroup>
<FCParamGroup Name="Mod"><FCParamGroup Name="Start"><FCBool Name="ShowOnStartup" Value="0"/>
<FCBool Name="Migration2024Complete" Value="1"/></FCParamGroup></FCParamGroup>
<FCParamGroup Name="OutputWindow"><FCBool Name="checkShowReportViewOnError" Value="0"/>
<FCBool Name="checkShowReportViewOnWarning" Value="0"/></FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""


def _find(name, version, path=None):
    if version == "1.0":
        return shutil.which(name, path=os.environ.get("HULLWRIGHT_FREECAD_1_0", _LAID))
    return os.environ.get(f"HULLWRIGHT_{name.upper()}") or shutil.which(name, path=path)


def program(gui, version="0.20"):
    found = _find("freecad" if gui else "freecadcmd", version)
    return found if found and (not gui or shutil.which("xvfb-run")) else None


def python_of(version):
    """The Python that this FreeCAD was built for."""
    return _find("python3", version, os.defpath)


def checks_in(module):
    tree = ast.parse((CHECKS / f"{module}.py").read_text(encoding="utf-8"))
    return [node.name for node in tree.body if getattr(node, "name", "").startswith("check_")]


def all_checks(gui):
    """Each module's `check_` functions. They get the window, unless the module's name ends in `without_gui`."""
    modules = [path.stem for path in sorted(CHECKS.glob("*.py"))]
    chosen = [module for module in modules if module.endswith("without_gui") != gui]
    return [(module, check) for module in chosen for check in checks_in(module)]


def user_folder(home):
    return home / ".local" / "share" / "FreeCAD"


def environment_in(home):
    (home / ".config" / "FreeCAD").mkdir(parents=True, exist_ok=True)
    (home / ".config" / "FreeCAD" / "user.cfg").write_text(_USER_CONFIGURATION)
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "FREECAD_"))}
    # A `hullwright` on the PATH would stand in for an engine that a test has taken away.
    path = [entry for entry in kept["PATH"].split(os.pathsep) if not (Path(entry) / "hullwright").exists()]
    return {**kept, "HOME": str(home), "PATH": os.pathsep.join(path), "LC_ALL": "C.UTF-8"}


class FreeCAD:
    def __init__(self, home, gui=False, installed=True, environment=None, version="0.20", pyside6=False):
        if installed:
            install(user_folder(home))
        if pyside6:
            (user_folder(home) / "Mod" / "qt6").mkdir()
            (user_folder(home) / "Mod" / "qt6" / "InitGui.py").write_text(_ON_QT_6)
        self.home, self.log, self.version = home, home / "freecad.log", version
        self._pipes = home / "requests", home / "answers"
        for pipe in self._pipes:
            os.mkfifo(pipe)
        self._requests, self._answers = (os.open(pipe, os.O_RDWR) for pipe in self._pipes)
        screen = ["xvfb-run", "-a", "-s", "-screen 0 1280x860x24"] if gui else []
        with self.log.open("w") as log:
            self._process = subprocess.Popen(
                [*screen, program(gui, version), str(CHECKS / "driver.py")],
                env={**environment_in(home), **(environment or {}), "HULLWRIGHT_CHECKS": str(CHECKS)},
                cwd=home,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def run(self, module, function, *arguments):
        """What the function returns. Its failure, or FreeCAD's, is an AssertionError."""
        os.write(self._requests, json.dumps([module, function, arguments], default=str).encode() + b"\n")
        line = b""
        for _ in range(PATIENCE):
            if select.select([self._answers], [], [], 1)[0]:
                line += os.read(self._answers, 1 << 20)
            if line.endswith(b"\n"):
                answer = json.loads(line)
                assert "failure" not in answer, answer["failure"]
                return answer["value"]
            if self._process.poll() is not None:
                break
        self.close()
        raise AssertionError(f"FreeCAD gave no answer to {function}:\n{self.log.read_text()[-3000:]}")

    def close(self):
        os.write(self._requests, b"null\n")
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(10)
        with suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGTERM)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.close()
        for pipe in self._pipes:
            pipe.unlink()


def started(home, gui=False, version="0.20", **options):
    if not program(gui, version):
        unavailable(f"FreeCAD {version}, or Xvfb for its window, is not installed; see .ci/run")
    return FreeCAD(home, gui, version=version, **options)
