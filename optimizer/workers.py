"""What all workers have in common, in local processes or on a cluster: how a job and its answer travel."""

import pickle
import traceback
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from ..errors import InputError, NoSolutionError, plain_interrupts

Subject = TypeVar("Subject")
Answer = TypeVar("Answer")
Answer_co = TypeVar("Answer_co", covariant=True)


class WorkersError(Exception):
    """The workers cannot be used. That says nothing about the design or the flow that they were given."""


class WorkerInputError(WorkersError, InputError):
    """They are set up wrongly."""


class ClusterLostError(WorkersError, NoSolutionError):
    """The scheduler no longer answers."""


class WorkerDiedError(NoSolutionError):
    """The answer to a job that has ended its worker's process more than once."""

    def __init__(self, message: str = "The worker process died while solving this flow.") -> None:
        super().__init__(message)


@dataclass(frozen=True, eq=False)
class Job(Generic[Subject, Answer_co]):
    """`work` must be picklable. Jobs with the same `seat` go to the same worker, to use what it has kept."""

    work: Callable[[Subject], Answer_co]
    seat: int | None = None

    def attempt(self, subject: Subject) -> Answer_co | Exception:
        try:
            with plain_interrupts():
                return self.work(subject)
        except Exception as error:
            return error


class Parcel(NamedTuple):
    """A pickled subject. A worker keeps one subject of each `kind`, and tells it from the next by its `key`."""

    kind: str
    key: str
    pickled: bytes


class Workers(Protocol):
    def run(self, parcel: Parcel, jobs: Sequence[Job[Any, Any]]) -> Generator[tuple[int, Any], None, None]:
        """Yields each job's index and its answer or its error, as it ends."""

    def start_ahead(self, count: int) -> None:
        """Get ready for so many flows, without waiting."""

    def close(self) -> None: ...


_subjects: dict[str, tuple[str, Any]] = {}


def answer_to(parcel: Parcel, job: bytes) -> bytes:
    """In a worker. An error is returned, not raised, to tell it from a failure of the workers."""
    try:
        if parcel.kind not in _subjects or _subjects[parcel.kind][0] != parcel.key:
            _subjects[parcel.kind] = parcel.key, _unpacked(parcel.pickled)
        return pickle.dumps(pickle.loads(job).work(_subjects[parcel.kind][1]))
    except Exception as error:
        where = f"On a worker:\n{traceback.format_exc()}"
        error.add_note(where)
        try:
            pickle.loads(pickled := pickle.dumps(error))
        except Exception:
            return pickle.dumps(RuntimeError(where))
        return pickled


def _unpacked(pickled: bytes) -> Any:
    try:
        return pickle.loads(pickled)
    except InputError as error:
        raise WorkerInputError(error.message) from error
    except (AttributeError, ImportError) as error:
        raise WorkerInputError(
            f"A worker cannot find a function of the study: {error}. Define it at the top level of a module that "
            "the workers can import, not in a notebook or under `if __name__ == '__main__':`. Or use one worker."
        ) from error
