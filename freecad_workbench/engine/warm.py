"""Engines that are kept apart from the shared one, so that no other request takes their solver away."""

from __future__ import annotations

import atexit
from typing import Any

from .child import Child
from .jobs import Job, waiters


class WarmEngine:
    """It starts with its first request."""

    def __init__(self) -> None:
        self.idle: list[Child] = []

    def start(self, operation: str, **arguments: Any) -> Job:
        return _WarmJob(self.idle, operation, **arguments)

    def end(self) -> None:
        while self.idle:
            self.idle.pop().kill()


class _WarmJob(Job):
    def __init__(self, idle: list[Child], operation: str, **arguments: Any) -> None:
        self.idle = idle
        super().__init__(operation, **arguments)


def awaited(job: Job) -> Any:
    """Its answer. Meanwhile the window stays alive and offers Cancel."""
    for waiter in waiters:
        waiter(job)
    return job.answer()


FLOWS = WarmEngine()
"""Holds the flow of the hull that was last changed by hand."""
atexit.register(FLOWS.end)
