"""A case's own scripts as child processes that can be watched and stopped."""

import os
import re
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from ...errors import InputError
from ...messages import Message, Setting

_PROGRAMS = "HULLWRIGHT_OPENFOAM"
_MESSAGES = "messages.log"
# Its input ends when this process does, even by SIGKILL. OpenFOAM then ends too, and leaves the case to be resumed.
_WATCHED_RUN = """exec 3<&0
(read -r _ <&3; kill 0) & watcher=$!
sh Allrun "$@" </dev/null 3<&-; status=$?
kill $watcher; exit $status"""


def require_sound_openfoam(folder: Path) -> None:
    """Refuse a missing OpenFOAM, the Foundation's, and a build that fails the test of the case in `folder`."""
    if os.name != "posix" or not shutil.which("sh"):
        cause = "OpenFOAM needs Linux or macOS. On Windows, run Hullwright inside WSL."
    else:
        test = subprocess.run(
            ["sh", "Alltest"],
            cwd=folder,
            env=_environment(),
            capture_output=True,
            text=True,
            errors="replace",
        )
        if not test.returncode:
            return
        cause = test.stderr.strip()
    remedy = Message("To solve the cases on another machine, give {only}.", only=Setting("write_only", True))
    raise InputError(Message.of(cause, remedy))


class Job:
    """`Allrun` on some cores, up to an iteration."""

    def __init__(self, folder: Path, cores: int, last: int) -> None:
        self._folder = folder
        with (folder / _MESSAGES).open("wb") as messages:
            self._process = subprocess.Popen(
                ["sh", "-c", _WATCHED_RUN, "sh", str(cores), str(last)],
                cwd=folder,
                env=_environment(),
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=messages,
                start_new_session=True,
            )

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    @property
    def failure(self) -> str | None:
        """What `Allrun` said last, if it has failed."""
        if not self._process.poll():
            return None
        said = (self._folder / _MESSAGES).read_text(errors="replace").strip().splitlines()
        return said[-1] if said else "It was ended from outside."

    def stop(self) -> None:
        if self.is_running:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGTERM)
            self._process.wait()
        assert self._process.stdin
        self._process.stdin.close()


def iteration_reached(folder: Path) -> int:
    """By the solver's log, which runs ahead of the written fields."""
    found = re.findall(r"^Time = (\d+)$", _end_of_log(folder), re.MULTILINE)
    return int(found[-1]) if found else 0


def has_overflowed(folder: Path) -> bool:
    """Whether the solver's last run ended in a floating-point exception."""
    last_run = _end_of_log(folder).rpartition("Create time")[2]
    return bool(re.search(r"sigFpe::sigHandler|Floating point exception(?! trapping)", last_run))


def _end_of_log(folder: Path) -> str:
    with suppress(FileNotFoundError), (folder / "log.interFoam").open("rb") as log:
        log.seek(max(log.seek(0, os.SEEK_END) - 30_000, 0))
        return log.read().decode("latin-1")
    return ""


def _environment() -> dict[str, str]:
    first = [str(Path(folder).absolute())] if (folder := os.environ.get(_PROGRAMS)) else []
    return {**os.environ, "PATH": os.pathsep.join([*first, os.environ.get("PATH", os.defpath)])}
