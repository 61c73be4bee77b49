"""A file that is being read, and the messages that say what is wrong with it."""

import os
import stat
import zipfile
import zlib
from functools import cached_property
from pathlib import Path

from ...errors import InputError
from ...messages import Message, joined
from . import limits
from .decoding import decode, is_binary

HEAD_BYTES = 2**16
EXPORT_AGAIN = "Correct it, or export the file again."


class Source:
    """A regular, non-empty file within the size limit. `head` is enough of it to detect its format.

    Messages name `path`. The bytes are in `file`, which differs from it only for an unpacked copy.
    """

    def __init__(self, path: Path, file: Path | None = None) -> None:
        self.path, self.file = path, file or path
        try:
            status = self.file.stat()
        except (FileNotFoundError, NotADirectoryError):
            raise InputError.about(path, "does not exist.", "Check the name and the folder.") from None
        except (OSError, ValueError) as error:
            raise self._unreadable(error) from error
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError.about(path, f"is {kind}, not a file.", "Give the name of a file.")
        self.size = status.st_size
        if self.size == 0:
            raise InputError.about(path, "is empty.", "Export or copy it again.")
        self.require_within(self.size, limits.FILE_BYTES, "bytes")
        self.head = self._read(HEAD_BYTES)

    @cached_property
    def head_text(self) -> str:
        """The decoded head, or nothing for a binary file."""
        text = decode(self.head)
        return "" if is_binary(text[:2000]) else text

    def beside(self, name: str) -> "Source":
        """The file `name`, counted from this one's folder."""
        return Source(self.path.parent / name, self.file.parent / name)

    def data(self) -> bytes:
        return self._read(self.size)

    def text(self) -> str:
        return decode(self.data())

    @cached_property
    def members(self) -> frozenset[str]:
        """The names inside a zip archive, and none for any other file."""
        if not self.head.startswith(b"PK\x03\x04"):
            return frozenset()
        try:
            with zipfile.ZipFile(self.file) as archive:
                entries = archive.infolist()
        except (zipfile.BadZipFile, zlib.error, OSError, ValueError, NotImplementedError) as error:
            raise self.error("it is a zip archive that is cut short or damaged", "Copy it again.") from error
        self.require_within(
            sum(entry.file_size for entry in entries), limits.UNPACKED_BYTES, "bytes unzipped"
        )
        return frozenset(entry.filename for entry in entries)

    def error(self, cause: str, remedy: str = EXPORT_AGAIN, *, line: int | None = None) -> InputError:
        return self.error_at(f"line {line}" if line else "", cause, remedy)

    def error_at(self, place: str, cause: str, remedy: str) -> InputError:
        where = joined([self.path, place], ", ")
        return InputError(Message.of(Message("{where}: {cause}.", where=where, cause=cause), remedy))

    def require_within(self, count: float, limit: int, what: str, *, line: int | None = None) -> None:
        if count > limit:
            raise self.error(
                f"{count:,.0f} {what} are more than the limit of {limit:,}",
                "Export the hull alone, or more coarsely.",
                line=line,
            )

    def _read(self, count: int) -> bytes:
        try:
            with self.file.open("rb") as file:
                return file.read(count)
        except OSError as error:
            raise self._unreadable(error) from error

    def _unreadable(self, error: Exception) -> InputError:
        code = getattr(error, "errno", None)
        cause = os.strerror(code) if code else str(error)
        return InputError.about(self.path, f"cannot be read: {cause}.", "Check its name and its permissions.")
