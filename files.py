"""Output that appears whole or not at all, and never on top of an input."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from .errors import HullwrightError, InputError
from .messages import Message, replaced


def is_input(file: Path, inputs: Iterable[Path | None]) -> bool:
    """Whether `file` is one of `inputs`, under any name or link."""
    return any(
        source is not None and file.exists() and source.exists() and file.samefile(source)
        for source in inputs
    )


def refuse_overwriting(target: Path, inputs: Iterable[Path | None]) -> None:
    if is_input(target, inputs):
        raise InputError(f"{target} is an input of this run and is never overwritten. Choose another name.")


def remove_outdated(folder: Path, patterns: Iterable[str], inputs: Sequence[Path | None]) -> None:
    """Remove what an earlier run left in `folder` under these names, so that it is not taken for this run's."""
    for file in [file for pattern in patterns for file in folder.glob(pattern)]:
        if not is_input(file, inputs):
            with suppress(OSError):
                file.unlink()
                if file.parent != folder:
                    file.parent.rmdir()


def keep_aside(file: Path) -> Path:
    """Rename `file` to the first free one of name.1.ext, name.2.ext and so on."""
    names = (file.with_suffix(f".{number}{file.suffix}") for number in count(1))
    return file.rename(next(name for name in names if not name.exists()))


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """Yield a scratch path with the name of `target`, and move that file into place if the block succeeds."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        # Not mkdtemp: on Windows only the owner can read its folder, or a file that was moved out of it.
        scratch = target.parent / f".hullwright-{secrets.token_hex(4)}"
        scratch.mkdir()
        try:
            with _errors_naming(scratch, target.parent):
                yield scratch / target.name
            (scratch / target.name).replace(target)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise InputError(f"{target} cannot be written: {cause}. Choose another place or name.") from error


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder that is gone afterwards. So an error from inside names its files without it."""
    with tempfile.TemporaryDirectory(prefix="hullwright-") as name, _errors_naming(Path(name), None):
        yield Path(name)


def without_scratch(text: str, scratch: Path, instead: Path | None = None) -> Message:
    """The files of the folder `scratch` as those of the folder `instead`, or by their names alone."""
    before_a_file = f"{instead}{os.sep}" if instead and instead != Path() else ""
    alone = str(instead or "the system's temporary folder")
    return replaced(
        text, lambda part: part.replace(f"{scratch}{os.sep}", before_a_file).replace(str(scratch), alone)
    )


@contextmanager
def _errors_naming(scratch: Path, instead: Path | None) -> Iterator[None]:
    try:
        yield
    except HullwrightError as error:
        error.args = (without_scratch(error.message, scratch, instead),)
        raise


def write_text(target: Path, text: str) -> None:
    """Write UTF-8 text with Unix line ends, all or nothing."""
    with staged(target) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def require_folder(folder: Path) -> None:
    """Refuse, before any long work, a folder for output that cannot be made or written to."""
    nearest = next(place for place in (folder, *folder.absolute().parents) if os.path.lexists(place))
    if not nearest.is_dir():
        raise InputError(f"{folder} cannot hold the output: {nearest} is not a folder. Choose another name.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{folder} cannot be written: permission denied. Choose another folder.")
