"""The way back to the workbench."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from ..cli.command import plain
from .wording import for_freecad


@dataclass(frozen=True)
class Channel:
    stream: TextIO
    stop_file: Path | None = None

    @property
    def stopping(self) -> bool:
        return self.stop_file is not None and self.stop_file.exists()

    def worded(self, data: Any) -> Any:
        """The stop file lies in the workbench's scratch folder."""
        return for_freecad(data, self.stop_file and self.stop_file.parent)

    def send(self, event: str, **details: Any) -> None:
        print(json.dumps({"event": event, **plain(self.worded(details))}), file=self.stream, flush=True)

    def progress(self, stage: str, done: int = 0, total: int | None = None, **values: Any) -> None:
        self.send("progress", stage=stage, done=done, total=total, **values)

    @staticmethod
    def log(line: str) -> None:
        print(line, file=sys.stderr, flush=True)
