"""Runs a job in FreeCAD, which has an Open CASCADE of its own and so cannot share this process."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...files import without_scratch

_SCRIPT = Path(__file__).with_name("freecad_script.py")
_SECONDS = 300
_LIBRARIES = ("/usr/lib/freecad-python3/lib", "/usr/lib/freecad/lib", "/usr/lib64/freecad/lib64")
_PROGRAMS = (
    "freecadcmd",
    "FreeCADCmd",
    "freecad.cmd",
    "/Applications/FreeCAD.app/Contents/Resources/bin/freecadcmd",
)


def _launchers() -> Iterator[tuple[list[str], list[str]]]:
    """Commands and their library folders: FreeCAD as a module of this Python, or else its own interpreter."""
    chosen = os.environ.get("HULLWRIGHT_FREECAD")
    for folder in [chosen] if chosen else _LIBRARIES:
        if Path(folder).is_dir():
            yield [sys.executable, "-I", str(_SCRIPT)], [folder]
    for name in [chosen] if chosen else _PROGRAMS:
        if program := shutil.which(name):
            yield [program, str(_SCRIPT)], []


def run_job(folder: Path, subject: Path, **job: Any) -> dict[str, Any]:
    """The answer to a job of `freecad_script`, whose files are in `folder`. Messages name `subject`."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    # A home of its own keeps the run from changing the user's preferences.
    environment |= {
        "HULLWRIGHT_JOB": str(folder),
        "FREECAD_USER_HOME": str(folder),
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    for command, libraries in _launchers():
        (folder / "job.json").write_text(json.dumps({**job, "libraries": libraries}), encoding="utf-8")
        try:
            subprocess.run(
                command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise _failure(subject, f"it gave no answer in {_SECONDS} s") from None
        if not (folder / "started").exists():
            continue
        if not (folder / "answer.json").exists():
            raise _failure(subject, "it crashed")
        answer: dict[str, Any] = json.loads((folder / "answer.json").read_text(encoding="utf-8"))
        if "error" in answer:
            raise _failure(subject, without_scratch(answer["error"], folder)[:200])
        return answer
    raise InputError(
        f"{subject} is a FreeCAD document, and FreeCAD was not found. Install it, or set HULLWRIGHT_FREECAD to "
        "its freecadcmd program or its lib folder. STEP files need no FreeCAD."
    )


def _failure(subject: Path, cause: str) -> InputError:
    return InputError(
        f"FreeCAD failed on {subject}: {cause}. Open it in FreeCAD, and export the hull as STEP."
    )
