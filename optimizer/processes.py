"""Workers on the local cores."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Generator, Sequence
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection, wait
from typing import Any

from .workers import Job, Parcel, WorkerDiedError, WorkerInputError, answer_to

_SECONDS_TO_END = 5


class Processes:
    """Each has one job at a time. The cores are shared out among those that a batch keeps busy."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._started: dict[int, _Process] = {}

    def start_ahead(self, count: int) -> None:
        for place in range(min(count, self._count)):
            if place not in self._started:
                self._started[place] = _Process(imports_solver=True)

    def run(self, parcel: Parcel, jobs: Sequence[Job[Any, Any]]) -> Generator[tuple[int, Any], None, None]:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        threads = max(1, cores // min(self._count, len(jobs)))
        waiting, fatal = list(range(len(jobs))), set[int]()
        busy: dict[int, int] = {}
        ended: list[tuple[int, Any]] = []
        try:
            while waiting or busy or ended:
                for place, index in self._assigned(jobs, waiting, busy):
                    self._started[place].give(parcel, jobs[index], threads)
                yield from ended
                ended = []
                ready = wait([self._started[place].pipe for place in busy]) if busy else []
                for place in [place for place in busy if self._started[place].pipe in ready]:
                    try:
                        ended.append((busy[place], self._started[place].answer()))
                    except (EOFError, OSError):
                        self._started.pop(place).kill()
                        # The job may not be at fault, so a new process tries it once more.
                        if busy[place] in fatal:
                            ended.append((busy[place], WorkerDiedError()))
                        else:
                            fatal.add(busy[place])
                            waiting.insert(0, busy[place])
                    del busy[place]
        finally:
            for place in busy.keys() & self._started.keys():
                self._started.pop(place).kill()

    def close(self) -> None:
        started, self._started = self._started.values(), {}
        for process in started:
            process.pipe.close()
        for process in started:
            process.kill(after=_SECONDS_TO_END if process.has_worked else 0)

    def _assigned(
        self, jobs: Sequence[Job[Any, Any]], waiting: list[int], busy: dict[int, int]
    ) -> list[tuple[int, int]]:
        """Moves a job from `waiting` to `busy` for each idle place. New processes all start before any is used."""
        assigned = []
        for place in (place for place in range(self._count) if place not in busy):
            suited = (i for i in waiting if (seat := jobs[i].seat) is None or seat % self._count == place)
            if (index := next(suited, None)) is not None:
                if place not in self._started:
                    self._started[place] = _Process()
                waiting.remove(index)
                busy[place] = index
                assigned.append((place, index))
        return assigned


class _Process:
    def __init__(self, imports_solver: bool = False) -> None:
        # A fork would copy the locks of numba's and BLAS's threads without the threads.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, imports_solver))
        self._process.start()
        far_end.close()
        self._keys: dict[str, str] = {}

    @property
    def has_worked(self) -> bool:
        return bool(self._keys)

    def give(self, parcel: Parcel, job: Job[Any, Any], threads: int) -> None:
        if not self.has_worked:
            try:
                self.pipe.recv_bytes()
            except (EOFError, OSError) as error:
                raise WorkerInputError(
                    "The worker processes did not start. In a script, put the call under "
                    "`if __name__ == '__main__':`, or use one worker."
                ) from error
        is_known = self._keys.get(parcel.kind) == parcel.key
        self._keys[parcel.kind] = parcel.key
        message = parcel._replace(pickled=b"") if is_known else parcel, pickle.dumps(job), threads
        with suppress(OSError):  # `answer` finds that it has died
            self.pipe.send(message)

    def answer(self) -> Any:
        return pickle.loads(self.pipe.recv_bytes())

    def kill(self, after: float = 0) -> None:
        """One that ends by itself in time writes out what a user's function has printed."""
        self._process.join(after)
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection, imports_solver: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    import numba
    import scipy.linalg  # noqa: F401  its BLAS must be loaded to be limited
    from threadpoolctl import ThreadpoolController

    if imports_solver:
        import_module("..solver.rankine.flow_solver", __package__)
    most, libraries = numba.get_num_threads(), ThreadpoolController().lib_controllers
    limits = [library.num_threads for library in libraries]
    with suppress(EOFError, OSError):
        pipe.send_bytes(b"started")
        while True:
            parcel, job, threads = pipe.recv()
            numba.set_num_threads(min(threads, most))
            for library, limit in zip(libraries, limits, strict=True):
                library.set_num_threads(min(threads, limit))
            pipe.send_bytes(answer_to(parcel, job))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
