"""One request to the engine, from start to answer. `app/workbench` describes the lines that are exchanged.

An engine that has answered is kept for the next request, with its libraries loaded and its last hulls read.
No request waits for another: if every engine is busy, one more is started.
"""

from __future__ import annotations

import atexit
import json
import shutil
import tempfile
import uuid
from collections import deque
from functools import lru_cache
from pathlib import Path
from typing import Any, Callable

from ..errors import Cancelled, EngineMissing, WorkbenchError
from ..preferences import user_folder
from .child import Child
from .interpreter import engine_python, is_outside_the_sandbox, remedy
from .sandbox import in_flatpak

PROTOCOL = 2
_MOST_IDLE = 2  # One for a run, and one for the commands that are used meanwhile.

_idle: list[Child] = []
_busy: set[Child] = set()


@lru_cache(maxsize=None)
def scratch() -> Path:
    """A folder for the files that pass to and from the engine, removed when FreeCAD closes."""
    shared = user_folder() if in_flatpak() else None  # The host cannot see a Flatpak's temporary folder.
    if shared:
        shared.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="hullwright-", dir=shared))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def scratch_file(suffix: str) -> Path:
    return scratch() / f"{uuid.uuid4().hex}{suffix}"


@atexit.register
def end_engines() -> None:
    for child in [*_idle, *_busy]:
        child.kill()
    _idle.clear()
    _busy.clear()


def start_spare(hull: dict[str, Any] | None = None) -> None:
    """Unless an engine is idle, have one ready for the next request, with this hull read."""
    if not _idle:
        child = _take_engine(_idle)
        child.send(json.dumps({"operation": "warm_up", "arguments": {"hull": hull}, "stop_file": None}))
        _idle.append(child)


def _take_engine(idle: list[Child]) -> Child:
    command = [engine_python(), "-m", "hullwright.app.workbench"]
    while idle:
        child = idle.pop()
        if child.command == command and child.status is None:
            return child
        child.kill()
    try:
        return Child(command, is_outside_the_sandbox(command[0]))
    except OSError as error:
        raise EngineMissing(
            f"The engine {command[0]} cannot be started: {error.strerror}. {remedy()}"
        ) from None


class Job:
    """Starts at once and runs on its own. Call `poll` until `done`, then `answer`."""

    idle = _idle
    """Where its engine comes from, and waits afterwards."""

    def __init__(self, operation: str, **arguments: Any) -> None:
        self.done = False
        self._answer: Any = None
        self._error: WorkbenchError | None = None
        self._log: deque[str] = deque(maxlen=6)
        self._stop_file = scratch_file(".stop")
        self.news: dict[str, dict[str, Any]] = {}
        """The latest event of each kind that `poll` does not return."""
        self._ask(operation, arguments)

    def _ask(self, operation: str, arguments: dict[str, Any]) -> None:
        known = list(self.idle)
        self._child = _take_engine(self.idle)
        self._greeted = self._child in known
        _busy.add(self._child)
        request = {"operation": operation, "arguments": arguments, "stop_file": self._stop_file}
        self._child.send(json.dumps(request, default=str))

    def poll(self, seconds: float = 0.0) -> list[dict[str, Any]]:
        """The "progress" and "log" events since the last call. Waits up to `seconds` for one."""
        if self.done:
            return []
        died = self._child.status is not None
        events = [self._event(stream, line) for stream, line in self._child.read(seconds) if line]
        for event in events:
            self._handle(event)
        if died:
            self._end(self._death())
        return [event for event in events if event["event"] in ("progress", "log")]

    def stop(self) -> None:
        """Ask the engine to end early and answer with what it has."""
        self._stop_file.touch()

    def kill(self) -> None:
        self._end(Cancelled("The work was cancelled."))

    def _ask_instead(self, operation: str, **arguments: Any) -> None:
        """End the engine at once. The answer is now that of another one, to this request."""
        self._child.kill()
        _busy.discard(self._child)
        try:
            self._ask(operation, arguments)
        except WorkbenchError as error:
            self._end(error)

    def answer(self) -> Any:
        """Wait for the answer, or raise the engine's error."""
        try:
            while not self.done:
                self.poll(0.1)
        finally:
            self.kill()
        if self._error:
            raise self._error
        return self._answer

    @staticmethod
    def _event(stream: str, line: str) -> dict[str, Any]:
        if stream == "out" and line.startswith('{"event":'):
            return json.loads(line)
        return {"event": "log", "message": line}

    def _handle(self, event: dict[str, Any]) -> None:
        kind = event["event"]
        if kind == "log":
            self._log.append(event["message"])
        elif kind == "hello":
            self._greeted = True
            if event["protocol"] != PROTOCOL:
                self._end(self._mismatch(event))
        elif kind in ("answer", "error") and not self.done:
            self._answer = event.get("value")
            self._end(WorkbenchError(event["message"]) if kind == "error" else None, keep_engine=True)
        else:
            self.news[kind] = event

    def _end(self, error: WorkbenchError | None, keep_engine: bool = False) -> None:
        if self.done:
            return
        self.done, self._error = True, error
        _busy.discard(self._child)
        if keep_engine and len(self.idle) < _MOST_IDLE:
            self.idle.append(self._child)
        else:
            self._child.kill()

    def _mismatch(self, hello: dict[str, Any]) -> EngineMissing:
        age = "older" if hello["protocol"] < PROTOCOL else "newer"
        return EngineMissing(
            f"The engine {self._child.command[0]} is Hullwright {hello['version']}, which is {age} than this "
            "workbench. Bring both to one version and run `hullwright freecad install` again."
        )

    def _death(self) -> WorkbenchError:
        last_words = "\n".join(self._log)
        if not self._greeted:
            return EngineMissing(
                f"{self._child.command[0]} is not Hullwright's engine. {remedy()}\n\n{last_words}"
            )
        return WorkbenchError(
            f"The engine ended without an answer (status {self._child.status}). If memory ran out, choose a "
            f"coarser quality or fewer workers.\n\n{last_words}"
        )


waiters: list[Callable[[Job], None]] = []
"""The GUI adds a function here that keeps the window alive while `call` waits."""


def call(operation: str, **arguments: Any) -> Any:
    """Ask the engine and wait for its answer."""
    job = Job(operation, **arguments)
    for waiter in waiters:
        waiter(job)
    return job.answer()
