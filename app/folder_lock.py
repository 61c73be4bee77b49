"""One writer at a time in a folder of results."""

import errno
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..errors import InputError
from ..files import require_folder
from ..messages import Message

LOCK_FILE = ".hullwright.lock"
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


@contextmanager
def sole_use_of(folder: Path | None) -> Iterator[None]:
    """Refuse at once a folder that another run holds, in this process or in another.

    The lock is the operating system's. It ends with its process, and no child process inherits it. So the file
    that a killed run leaves means nothing. A folder that is made here and stays empty is removed again.
    """
    with ExitStack() as on_leaving:
        if folder is not None:
            require_folder(folder)
            _hold(folder, on_leaving)
        yield


def _hold(folder: Path, on_leaving: ExitStack) -> None:
    from filelock import FileLock, Timeout

    place = folder.absolute()
    made = [each for each in (place, *place.parents) if not each.exists()]
    lock = FileLock(place / LOCK_FILE, blocking=False, fallback_to_soft=False)
    try:
        place.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(
            Message(
                "The folder {folder} is in use: another run of Hullwright is writing into it.",
                "Wait for that run to end, stop it, or choose another folder.",
                folder=folder,
            )
        ) from None
    except OSError as error:
        # Some network disks have no locks. A run there goes unguarded rather than not at all.
        if error.errno not in _NO_LOCKS:
            raise InputError.about(
                folder,
                f"cannot be locked against a second run: {error.strerror}.",
                f"Choose another folder, or remove its {LOCK_FILE} if no run is using it.",
            ) from error

    @on_leaving.callback
    def release() -> None:
        # Removed while it is held, since afterwards the file may be the next run's.
        with suppress(OSError):
            (place / LOCK_FILE).unlink()
        lock.release()
        with suppress(OSError):
            for each in made:
                each.rmdir()
