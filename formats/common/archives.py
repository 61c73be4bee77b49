"""Unpacks compressed files into a scratch folder, and never more than the limit."""

import bz2
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath, PureWindowsPath
from typing import IO, Any

from . import limits
from .source import Source

_STREAMS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".zip")
_ENCRYPTED = 0x1
_CHUNK = 2**20


def unpacked_name(path: PurePath) -> PurePath:
    """`hull.stl` for `hull.stl.gz`."""
    return PurePath(path.stem if path.suffix.lower() in _SUFFIXES else path.name)


def is_compressed(source: Source) -> bool:
    """Whether it is one compressed stream, as gzip, bzip2 and xz write."""
    return source.head.startswith(tuple(_STREAMS))


def unpack(source: Source, folder: Path) -> list[Source]:
    """The files inside, but for empty and hidden ones. Messages name each as if the archive were its folder."""
    with _damage_named(source):
        if is_compressed(source):
            opener = next(opener for start, opener in _STREAMS.items() if source.head.startswith(start))
            names = [unpacked_name(source.path)]
            with opener(source.file) as stream:
                _copy(source, stream, folder / names[0])
        else:
            names = _unzip(source, folder)
    return [Source(source.path / name, folder / name) for name in names if (folder / name).stat().st_size]


def _unzip(source: Source, folder: Path) -> list[PurePath]:
    # `members` has checked the sizes that the archive declares, and zipfile unpacks no more than those.
    source.require_within(len(source.members), limits.ARCHIVE_MEMBERS, "files in one archive")
    with zipfile.ZipFile(source.file) as archive:
        entries = {_inside(entry.filename): entry for entry in archive.infolist() if not entry.is_dir()}
        names = [name for name in entries if name.name and not name.name.startswith(".")]
        for name in names:
            if entries[name].flag_bits & _ENCRYPTED:
                raise source.error("it is a zip archive with a password", "Unpack it first.")
            with archive.open(entries[name]) as stream:
                _copy(source, stream, folder / name)
    return names


def _inside(name: str) -> PurePath:
    """A member's path, without the drive, root or `..` that would lead out of the folder."""
    path = PureWindowsPath(name)
    return PurePath(*(part for part in path.parts[bool(path.anchor) :] if part != ".."))


def _copy(source: Source, stream: IO[bytes], target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with target.open("wb") as file:
        while chunk := stream.read(_CHUNK):
            if file.tell() + len(chunk) > limits.UNPACKED_BYTES:
                raise source.error(
                    f"it unpacks to more than the limit of {limits.UNPACKED_BYTES:,} bytes",
                    "Export the hull alone, or more coarsely.",
                )
            file.write(chunk)


@contextmanager
def _damage_named(source: Source) -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:
        raise source.error("it is compressed by a method that is not read", "Unpack it first.") from error
    except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        if isinstance(error, OSError) and error.errno:
            raise source.error(f"it cannot be unpacked ({error.strerror})", "Unpack it first.") from error
        raise source.error(
            "it is a compressed file that is cut short or damaged", "Copy it again."
        ) from error
