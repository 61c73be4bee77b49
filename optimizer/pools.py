"""Where jobs run side by side: the designs of a batch, the conditions of a design, or the flows of a sweep."""

import pickle
from collections.abc import Generator, Sequence
from contextlib import closing
from typing import Any
from uuid import uuid4

from ..errors import InputError
from ..messages import Message, Setting
from .workers import Answer, Job, Parcel, Subject, Workers, WorkersError

MOST_WORKERS = 256


class Pool:
    """Runs jobs on a subject, such as a study's evaluator. Each worker gets a copy once, and keeps it.

    Without workers, and after Ctrl-C or `close`, jobs run in this process on the subject itself. If the pool
    `falls_back`, they do so too once the workers have failed, and `failure` says why.
    """

    def __init__(self, workers: Workers | None = None) -> None:
        self._workers = workers
        self._shared: dict[type, tuple[object, Parcel]] = {}
        self.falls_back = False
        self.failure: WorkersError | None = None

    @property
    def has_workers(self) -> bool:
        return self._workers is not None

    def share(self, subject: object) -> None:
        """The workers will get the subject as it is now. It takes the place of an earlier one of its class."""
        kind = type(subject)
        if self._workers and not (kind in self._shared and self._shared[kind][0] is subject):
            self._shared[kind] = subject, Parcel(kind.__name__, uuid4().hex, pickle.dumps(subject))

    def start_ahead(self, count: int) -> None:
        if self._workers:
            self._workers.start_ahead(count)

    def run(
        self, subject: Subject, jobs: Sequence[Job[Subject, Answer]]
    ) -> Generator[tuple[int, Answer | Exception], None, None]:
        """Yields each job's index and its answer or its error, as it ends. Closing it drops the other jobs."""
        left = dict(enumerate(jobs))
        if self._workers and jobs:
            self.share(subject)
            try:
                with closing(self._workers.run(self._shared[type(subject)][1], jobs)) as answers:
                    for index, answer in answers:
                        if isinstance(answer, WorkersError):
                            raise answer
                        del left[index]
                        yield index, answer
            except KeyboardInterrupt:
                self.close()
                raise
            except WorkersError as error:
                if not self.falls_back:
                    raise
                self.failure = error
                self.close()
        for index, job in left.items():
            yield index, job.attempt(subject)

    def in_order(
        self, subject: Subject, jobs: Sequence[Job[Subject, Answer]]
    ) -> Generator[Answer | Exception, None, None]:
        """The answers of `run` in the order of the jobs, so that nothing depends on which ended first."""
        ended: dict[int, Any] = {}
        with closing(self.run(subject, jobs)) as answers:
            for index in range(len(jobs)):
                while index not in ended:
                    ended.update([next(answers)])
                yield ended.pop(index)

    def close(self) -> None:
        workers, self._workers, self._shared = self._workers, None, {}
        if workers:
            workers.close()


def value_of(answer: Answer | Exception) -> Answer:
    if isinstance(answer, Exception):
        raise answer
    return answer


def open_pool(workers: int = 1, scheduler: str | None = None) -> Pool:
    """A `scheduler` is asked at once. Local processes start with their first jobs."""
    if not 1 <= workers <= MOST_WORKERS:
        raise InputError(
            Message(
                "{given} is out of range.",
                "Give 1 to {most}, at most one for each core.",
                given=Setting("workers", workers),
                most=MOST_WORKERS,
            )
        )
    if scheduler:
        from .cluster import Cluster

        return Pool(Cluster(scheduler))
    if workers > 1:
        from .processes import Processes

        return Pool(Processes(workers))
    return Pool()
