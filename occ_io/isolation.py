"""Run Open CASCADE on a stranger's file in a child process, so that a crash or a hang ends in a message.

The child takes a second to start, so it stays for a little while in case another file follows.
"""

import atexit
import faulthandler
import gc
import importlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError

_IDLE_SECONDS = 20.0


class ChildFailedError(Exception):
    """The child gave no answer. The message completes "Open CASCADE ..."."""


class _Child:
    def __init__(self) -> None:
        paths = os.pathsep.join(path for path in sys.path if Path(path).is_absolute())
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
        )

    def ask(
        self, request: tuple[Any, ...], meanwhile: Callable[[], object] | None
    ) -> tuple[bool, Any] | None:
        """Whether the call returned, and its result or error. None if the child has died."""
        assert self.process.stdin and self.process.stdout
        answer = None
        try:
            with suppress(OSError):  # a dead child shows in its answer
                pickle.dump(request, self.process.stdin)
                self.process.stdin.flush()
            if meanwhile:
                meanwhile()
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                answer = pickle.load(self.process.stdout)
        finally:
            if answer is None:
                self.stop()
        return answer

    def stop(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:
            pass


_waiting: dict[int, _Child] = {}  # by process id, since a fork must not share its parent's pipes
_lock = threading.Lock()


def start_ahead() -> None:
    """Let a child load Open CASCADE now, while this process is busy with its own imports."""
    with _lock, suppress(OSError):
        if os.getpid() not in _waiting:
            _waiting[os.getpid()] = _Child()


def isolated(
    module: str, function: str, *arguments: Any, seconds: float, meanwhile: Callable[[], object] | None = None
) -> Any:
    """Call `module.function(*arguments)` in the child. An `InputError` there is raised here.

    This process calls `meanwhile` before it waits for the answer, and again if it has to ask a new child.
    """
    request = (module, function, arguments, seconds)
    with _lock:
        child = _waiting.pop(os.getpid(), None)
    start = time.monotonic()
    answer = child.ask(request, meanwhile) if child else None
    if child is None or (answer is None and time.monotonic() - start < seconds):
        child, start = _Child(), time.monotonic()
        answer = child.ask(request, meanwhile)
    if answer is None:
        late = time.monotonic() - start >= seconds
        raise ChildFailedError(f"was stopped after {seconds:.0f} s" if late else "crashed")
    with _lock:
        if _waiting.setdefault(os.getpid(), child) is not child:
            child.stop()
    returned, result = answer
    if not returned:
        raise result
    return result


@atexit.register
def _stop_waiting() -> None:
    if child := _waiting.pop(os.getpid(), None):
        child.stop()


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever Open CASCADE prints must not reach the pipe
    gc.disable()  # the imports make very many objects, all of which stay
    with suppress(ImportError):  # the first request reports it
        importlib.import_module(f"{__package__}.importing")
    gc.freeze()
    gc.enable()
    while True:
        # This watchdog needs no interpreter lock, which Open CASCADE keeps, and works with the parent gone.
        faulthandler.dump_traceback_later(_IDLE_SECONDS, exit=True)
        module, function, arguments, seconds = pickle.load(sys.stdin.buffer)
        faulthandler.dump_traceback_later(seconds, exit=True)
        try:
            answer = True, getattr(importlib.import_module(module), function)(*arguments)
        except InputError as error:
            answer = False, error
        except ImportError as error:
            answer = False, InputError(f"Open CASCADE cannot be loaded: {error}. Install Hullwright again.")
        except Exception as error:
            answer = False, ChildFailedError(f"failed ({type(error).__name__}: {str(error)[:200]})")
        faulthandler.cancel_dump_traceback_later()  # the parent may still be busy; if it is gone, this fails
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    # Under its own name, so that the parent can unpickle `ChildFailedError`.
    importlib.import_module(__spec__.name)._serve()
