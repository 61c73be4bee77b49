"""A child process that sees nothing of FreeCAD's own Python and libraries, read without blocking."""

from __future__ import annotations

import os
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Mapping, Sequence

import FreeCAD

from .sandbox import in_snap, on_the_host

_FREECADS_OWN = ("PYTHON", "LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_", "QT_", "CSF_", "CASROOT", "MPLBACKEND")
_SYSTEM_PREFIXES = (Path("/"), Path("/usr"), Path("/usr/local"))
# The Snap sets PIP_USER, with which pip refuses to work in a virtual environment.
_OURS = {"PYTHONSAFEPATH": "1", "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1", "PIP_USER": "0"}


def cleaned(environment: Mapping[str, str], freecad_home: Path) -> dict[str, str]:
    """Without the variables that steer Python, Qt or Open CASCADE, and without any path into FreeCAD's bundle."""

    def is_bundled(entry: str) -> bool:
        return freecad_home not in _SYSTEM_PREFIXES and freecad_home in (Path(entry), *Path(entry).parents)

    kept = {}
    for name, value in environment.items():
        entries = [entry for entry in value.split(os.pathsep) if not is_bundled(entry)]
        if entries and not name.upper().startswith(_FREECADS_OWN):
            kept[name] = os.pathsep.join(entries)
    return {**kept, **_OURS}


def child_environment() -> dict[str, str]:
    environment = cleaned(os.environ, Path(FreeCAD.getHomePath()))
    if in_snap() and "LD_LIBRARY_PATH" in os.environ:  # There it leads to the system's libraries too.
        environment["LD_LIBRARY_PATH"] = os.environ["LD_LIBRARY_PATH"]
    return environment


def _detached() -> dict[str, Any]:
    """No console window on Windows; elsewhere a process group, so that the workers can be ended with the child."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def _survive_broken_pipes() -> None:
    """Writing to a child that has died must be an error. Python arranges that, but not inside FreeCAD 1.0."""
    if sys.platform != "win32" and signal.getsignal(signal.SIGPIPE) == signal.SIG_DFL:
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)


_survive_broken_pipes()


class Child:
    """Raises OSError if the program cannot be started. One that is `outside` runs on the host of a Flatpak."""

    def __init__(self, command: Sequence[str], outside: bool = False) -> None:
        self.command, self._outside = list(command), outside
        self._process = subprocess.Popen(
            on_the_host(command, _OURS) if outside else self.command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=child_environment(),
            encoding="utf-8",
            errors="replace",
            **_detached(),
        )
        self._lines: queue.Queue[tuple[str, str]] = queue.Queue()
        self._readers = [
            threading.Thread(target=self._read, args=stream, daemon=True)
            for stream in (("out", self._process.stdout), ("err", self._process.stderr))
        ]
        for reader in self._readers:
            reader.start()

    @property
    def status(self) -> int | None:
        """The exit status, or None while it runs."""
        return self._process.poll()

    def send(self, line: str) -> None:
        assert self._process.stdin
        with suppress(OSError):  # A child that has died is noticed by its status.
            self._process.stdin.write(line + "\n")
            self._process.stdin.flush()

    def read(self, seconds: float) -> list[tuple[str, str]]:
        """The new lines, each with its stream, "out" or "err". Waits up to `seconds` for the first."""
        if self.status is not None:
            for reader in self._readers:
                reader.join(timeout=1.0)
        lines = []
        with suppress(queue.Empty):
            lines.append(self._lines.get(timeout=seconds))
            while True:
                lines.append(self._lines.get_nowait())
        return lines

    def kill(self) -> None:
        """End the child and the workers that it started."""
        if self.status is None:
            if sys.platform == "win32":
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(self._process.pid)], **_detached())
            else:
                if self._outside:  # flatpak-spawn passes this signal on, which it cannot do with SIGKILL.
                    self._process.terminate()
                    with suppress(subprocess.TimeoutExpired):
                        self._process.wait(3)
                with suppress(ProcessLookupError):
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def _read(self, name: str, stream: IO[str]) -> None:
        with stream:
            for line in stream:
                self._lines.put((name, line.rstrip()))
