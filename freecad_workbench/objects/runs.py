"""A long piece of the engine's work, whose answer goes into the document as one step of Undo."""

from __future__ import annotations

from typing import Any, Callable

from ..engine.jobs import Job
from ..errors import WorkbenchError
from ..transactions import transaction


class Run(Job):
    """The document is free while it runs. `poll` gives progress, `stop` ends it early and `finish` stores it."""

    can_finish_early = False
    """Whether `stop` gives more than `cancel` does."""

    def __init__(
        self, owner: Any, step: str, store: Callable[[Any], Any], operation: str, **arguments: Any
    ) -> None:
        super().__init__(operation, **arguments)
        self.owner, self.step, self._store = owner, step, store

    def cancel(self) -> None:
        """End it at once, unless that would lose what the engine has made."""
        if self.news.get("progress", {"keeps": False}).get("keeps", True):
            self.stop()
        else:
            self.kill()

    def finish(self) -> Any:
        """Wait for the engine, and return what its answer made."""
        answer = self.answer()
        if not is_alive(self.owner):
            raise WorkbenchError("The object was deleted or its document closed while the engine ran.")
        with transaction(self.owner.Document, self.step):
            return self._store(answer)


def is_alive(obj: Any) -> bool:
    try:
        return obj.Document.getObject(obj.Name) is obj
    except (ReferenceError, RuntimeError, TypeError):
        return False
