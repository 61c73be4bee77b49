"""Workers on a Dask cluster. The hull travels with the tasks, so they need no shared disk."""

import logging
import pickle
import threading
from collections import deque
from collections.abc import Generator, Sequence
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from ..errors import InputError
from ..messages import Message
from .workers import ClusterLostError, Job, Parcel, WorkerDiedError, answer_to

_PATIENCE_SECONDS = 30
_one_at_a_time = threading.Lock()


class Cluster:
    """Dask gives a dead worker's jobs to the others, so none is lost."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError(
                Message(
                    "{option.scheduler} needs Dask.", "Install it with: pip install 'hullwright[cluster]'"
                )
            ) from error
        # Dask logs a lost scheduler with tracebacks, and `run` reports it in one sentence.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        try:
            self._client = Client(address, timeout=_PATIENCE_SECONDS / 3, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give its address."
            ) from error
        try:
            self._check_workers(address)
        except InputError:
            self.close()
            raise
        self._sent: dict[str, Any] = {}

    def start_ahead(self, count: int) -> None:
        """They run already."""

    def run(self, parcel: Parcel, jobs: Sequence[Job[Any, Any]]) -> Generator[tuple[int, Any], None, None]:
        try:
            yield from self._run(parcel, jobs)
        except Exception as error:
            cause = str(error).partition("\n")[0].rstrip(".")
            raise ClusterLostError(Message("The Dask cluster failed: {cause}.", cause=cause)) from error

    def close(self) -> None:
        self._client.close()

    def _run(self, parcel: Parcel, jobs: Sequence[Job[Any, Any]]) -> Generator[tuple[int, Any], None, None]:
        from distributed import KilledWorker, as_completed

        key = f"hull-{parcel.key}"
        if parcel.kind not in self._sent or self._sent[parcel.kind].key != key:
            # Scattered data would die with its worker. The result of a task can be made again.
            self._sent[parcel.kind] = self._client.submit(bytes, parcel.pickled, key=key)
        arguments = parcel.kind, parcel.key, self._sent[parcel.kind]
        queues, running, ended = self._queues(jobs), {}, as_completed(loop=self._client.loop)

        def submit(worker: str | None) -> None:
            index = queues[worker].popleft()
            where = {"workers": [worker], "allow_other_workers": True} if worker else {}
            future = self._client.submit(_answer, *arguments, pickle.dumps(jobs[index]), pure=False, **where)
            running[future] = index, worker
            ended.add(future)

        # A worker's own jobs go one by one, since Dask would hand a waiting one to an idle worker.
        for worker, queue in queues.items():
            for _ in range(1 if worker else len(queue)):
                submit(worker)
        for future in ended:
            index, worker = running.pop(future)
            if queues[worker]:
                submit(worker)
            try:
                answer = pickle.loads(future.result())
            except KilledWorker:
                answer = WorkerDiedError()
            yield index, answer

    def _queues(self, jobs: Sequence[Job[Any, Any]]) -> dict[str | None, deque[int]]:
        """The jobs for each worker's address, and under None those for any worker."""
        workers = sorted(self._client.nthreads()) if any(job.seat is not None for job in jobs) else []
        queues: dict[str | None, deque[int]] = {}
        for index, job in enumerate(jobs):
            worker = workers[job.seat % len(workers)] if workers and job.seat is not None else None
            queues.setdefault(worker, deque()).append(index)
        return queues

    def _check_workers(self, address: str) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        except TimeoutError as error:
            raise InputError(
                f"The scheduler at {address} has no workers. Run `dask worker {address}`."
            ) from error
        wanted = version("hullwright")
        for worker, found in self._client.run(version, "hullwright", on_error="return").items():
            if found != wanted:
                has = "no Hullwright" if isinstance(found, PackageNotFoundError) else f"Hullwright {found}"
                raise InputError(f"The Dask worker {worker} has {has}. Install version {wanted} there.")


def _answer(kind: str, key: str, pickled: bytes, job: bytes) -> bytes:
    # A solver has its own threads and keeps state between designs, so a worker process solves one at a time.
    with _one_at_a_time:
        return answer_to(Parcel(kind, key, pickled), job)
