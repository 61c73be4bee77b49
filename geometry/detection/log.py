"""What placing a file has assumed and noticed."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...messages import Message
from ..arrays import Floats
from ..frame import Frame


@dataclass
class Log:
    """What placing one file has assumed and noticed so far."""

    source: Path | str
    assumed: dict[str, str | float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    unit_hint: str = ""

    def refusal(self, cause: str, remedy: str) -> InputError:
        return InputError.about(self.source, cause, remedy)

    def warn(self, cause: str, remedy: str = "") -> None:
        self.warnings.append(Message.of(cause, remedy))


def place_in_file(points: Floats, frame: Frame) -> str:
    """The box around (..., 3) points of the hull's `frame`, in metres on the axes of the file."""
    points = np.round(frame.to_file_metres(points.reshape(-1, 3)), 3) + 0.0
    ranges = zip("xyz", points.min(axis=0), points.max(axis=0), strict=True)
    return ", ".join(f"{axis} = {low:g} to {high:g}" for axis, low, high in ranges) + " m"
