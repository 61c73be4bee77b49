"""What a confirmation is asked to do."""

from dataclasses import dataclass

from ...errors import InputError
from ...formats.openfoam.domain import REFINEMENTS
from ...messages import Message, Setting

_RANGES = {"cores": (1, 100_000), "iterations": (1, 1_000_000), "reynolds": (1e6, 1e10)}


@dataclass(frozen=True)
class Request:
    """The options of `confirm`, in the command's order. What is left out is taken from cases that are there already."""

    quality: str | None = None
    cores: int = 1
    condition: str | None = None
    reynolds: float | None = None
    iterations: int | None = None
    write_only: bool = False
    read_only: bool = False

    def __post_init__(self) -> None:
        if self.quality is not None and self.quality not in REFINEMENTS:
            raise InputError(f"There is no quality {self.quality!r}. Give one of: {', '.join(REFINEMENTS)}.")
        if self.write_only and self.read_only:
            raise InputError(
                Message("{option.write_only} and {option.read_only} exclude each other.", "Give one.")
            )
        for option, (low, high) in _RANGES.items():
            value = getattr(self, option)
            if value is not None and not low <= value <= high:
                cause = Message("{given} is out of range.", given=Setting(option, value))
                raise InputError(Message.of(cause, f"Give a value from {low:g} to {high:g}."))
