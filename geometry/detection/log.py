"""What placing a file has assumed and noticed."""

from dataclasses import dataclass, field
from pathlib import Path

from ...errors import InputError
from ...messages import Message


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
