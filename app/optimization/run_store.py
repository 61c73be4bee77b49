"""Every evaluated design of a run, in one SQLite file that survives a kill."""

import hashlib
import io
import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from ...errors import InputError
from ...files import keep_aside
from ...geometry.arrays import Floats
from ...messages import Message
from ...optimizer.evaluation import Evaluation

VERSION = 1
_APPLICATION_ID = int.from_bytes(b"HWRN")
_COLUMNS = "status, variables, objectives, margins, strain, message, seconds"
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)

_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {VERSION};
CREATE TABLE run (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE designs (
    number INTEGER PRIMARY KEY,
    digest TEXT NOT NULL UNIQUE,
    status TEXT NOT NULL,
    variables TEXT NOT NULL,
    objectives TEXT NOT NULL,
    margins TEXT NOT NULL,
    strain REAL NOT NULL,
    message TEXT NOT NULL,
    seconds REAL NOT NULL,
    derivatives BLOB
);
COMMIT;
"""


class DamagedRunError(InputError):
    """The file's content is at fault, not its folder or the disk."""


class RunStore:
    """Lists of numbers, and the values of the table `run`, are JSON. Derivatives are a NumPy archive.

    The column `strain` holds the fairness penalty.
    """

    def __init__(self, path: Path) -> None:
        """Opens the file, or starts it if there is none."""
        self.path = path
        with self._reporting():
            self._connection = sqlite3.connect(path, timeout=60)
            try:
                self._check_or_start()
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._connection.close()

    @property
    def facts(self) -> dict[str, Any]:
        """What the run was started with."""
        with self._reporting():
            return {
                key: json.loads(value)
                for key, value in self._connection.execute("SELECT key, value FROM run")
            }

    def note(self, facts: Mapping[str, Any]) -> None:
        with self._reporting(), self._connection:
            rows = [(key, json.dumps(value)) for key, value in facts.items()]
            self._connection.executemany("INSERT OR REPLACE INTO run VALUES (?, ?)", rows)

    def add(self, number: int, evaluation: Evaluation) -> None:
        lists = (evaluation.values, evaluation.objectives, evaluation.margins)
        row = (
            number,
            _digest(evaluation.values),
            evaluation.status,
            *(json.dumps(a.tolist()) for a in lists),
            evaluation.fairness_penalty,
            str(evaluation.message),
            evaluation.seconds,
            _packed_derivatives(evaluation),
        )
        with self._reporting(), self._connection:
            self._connection.execute(
                "INSERT OR REPLACE INTO designs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row
            )

    def find(self, values: Floats) -> Evaluation | None:
        with self._reporting():
            query = f"SELECT {_COLUMNS}, derivatives FROM designs WHERE digest = ?"
            row = self._connection.execute(query, (_digest(values),)).fetchone()
            return None if row is None else replace(_evaluation(*row[:-1]), **_derivatives(row[-1]))

    def __iter__(self) -> Iterator[tuple[int, Evaluation]]:
        with self._reporting():
            rows = self._connection.execute(
                f"SELECT number, {_COLUMNS} FROM designs ORDER BY number"
            ).fetchall()
            return iter([(number, _evaluation(*rest)) for number, *rest in rows])

    def require_sound(self) -> None:
        """Read everything, so that damage shows before a run builds on it."""
        with self._reporting():
            if self._connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
                raise sqlite3.DatabaseError("its pages do not agree")
            for (value,) in self._connection.execute("SELECT value FROM run"):
                json.loads(value)
            for *row, packed in self._connection.execute(f"SELECT {_COLUMNS}, derivatives FROM designs"):
                _evaluation(*row)
                _derivatives(packed)

    def _check_or_start(self) -> None:
        def ask(query: str) -> int:
            return int(self._connection.execute(query).fetchone()[0])

        if not ask("SELECT count(*) FROM sqlite_master"):
            self._connection.executescript(_SCHEMA)
        if ask("PRAGMA application_id") != _APPLICATION_ID:
            raise InputError(f"{self.path} is not a Hullwright run. Choose another folder.")
        if (version := ask("PRAGMA user_version")) > VERSION:
            raise InputError(
                f"{self.path} is a run of version {version}, and this Hullwright reads up to {VERSION}. "
                "Upgrade Hullwright."
            )

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, ValueError, BadZipFile) as error:
            # An error that is not SQLite's own comes from decoding what was read.
            if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in _DAMAGE:
                raise DamagedRunError(
                    Message(
                        "{path} is damaged: {cause}.",
                        "Restore it from a copy, or start a new run without {option.resume}, which sets it aside.",
                        path=self.path,
                        cause=error,
                    )
                ) from error
            raise InputError(
                f"{self.path} cannot be used: {error}. Check the folder and its free space, or start a new run."
            ) from error


def set_aside(path: Path) -> Message:
    """Make room for a new run. Returns the warning that says where the earlier one is."""
    try:
        # Opening it rolls back what a kill left half written, before the journal loses its file.
        with closing(RunStore(path)) as store:
            store.require_sound()
    except DamagedRunError:
        kept = keep_aside(path)
        with suppress(FileNotFoundError):
            Path(f"{path}-journal").rename(f"{kept}-journal")
        return Message(
            "The earlier run in {out} is damaged, and is kept as {kept}.", out=path.parent, kept=kept.name
        )
    return Message(
        "The earlier run in {out} is kept as {kept}.",
        "To go on with a run, give {option.resume}.",
        out=path.parent,
        kept=keep_aside(path).name,
    )


def _derivatives(packed: bytes | None) -> dict[str, Any]:
    return dict(np.load(io.BytesIO(packed))) if packed else {}


def _digest(values: Floats) -> str:
    return hashlib.sha256(values.astype("<f8").tobytes()).hexdigest()


def _packed_derivatives(evaluation: Evaluation) -> bytes | None:
    named = {"gradient": evaluation.gradient, "wave_jacobian": evaluation.wave_jacobian}
    arrays: dict[str, Any] = {name: array for name, array in named.items() if array is not None}
    if not arrays:
        return None
    packed = io.BytesIO()
    np.savez(packed, **arrays)
    return packed.getvalue()


def _evaluation(
    status: Any, values: str, objectives: str, margins: str, penalty: float, message: str, seconds: float
) -> Evaluation:
    first, *others = (np.array(json.loads(text), dtype=float) for text in (values, objectives, margins))
    return Evaluation(first, status, others[0], others[1], penalty, message, seconds)
