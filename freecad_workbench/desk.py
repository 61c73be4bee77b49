"""A design that is being changed by hand, and the engines that follow it. Nothing here waits for an engine.

An engine is asked only when it is free, and only about the design as it is then. So requests never queue up.
"""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Callable

from .engine.jobs import Job
from .engine.warm import FLOWS, WarmEngine, awaited
from .errors import WorkbenchError
from .variants import Freedom

_REST = 0.4  # seconds without a move, before an engine begins what would delay the next one
_NEW_STEP = 0.8  # seconds without a move, after which the next is another step to take back
_OPERATIONS = {"parent": "desk_shape", "fine": "desk_flow"}


@dataclass(frozen=True)
class Answer:
    request: dict[str, Any]
    value: Any = None
    error: str = ""


@dataclass
class _Lane:
    """One engine, and the topics that it answers, the most urgent first."""

    start: Callable[..., Job]
    topics: tuple[str, ...]
    job: Job | None = None
    topic: str = ""
    request: Any = None


class Desk:
    """Call `poll` often. `answers` holds the last answer on each topic, which may be for an earlier design."""

    def __init__(self, freedom: Freedom, values: dict[str, float]) -> None:
        self.freedom, self.values, self.model = freedom, dict(values), "search"
        self.answers: dict[str, Answer] = {}
        self.history: list[dict[str, float]] = []
        self._table = freedom.table()
        self._moved_at, self._moved = 0.0, ""
        self._to_check: Any = None
        self._fine_engine = WarmEngine()
        self._lanes = (
            _Lane(Job, ("variables", "parent", "shape")),
            _Lane(FLOWS.start, ("flow", "guide", "slopes")),
            _Lane(self._fine_engine.start, ("fine",)),
        )

    def move(self, name: str, value: float) -> None:
        if value == self.values.get(name):
            return
        if name != self._moved or time.monotonic() - self._moved_at > _NEW_STEP:
            self.history.append(self.values)
        self.values = {**self.values, name: value}
        self._moved_at, self._moved = time.monotonic(), name

    def reset(self) -> None:
        if self.values:
            self.history.append(self.values)
        self.values, self._moved = {}, ""

    def step_back(self) -> None:
        if self.history:
            self.values, self._moved = self.history.pop(), ""

    def set_freedom(self, freedom: Freedom) -> None:
        self._table, self.freedom = freedom.table(), freedom

    def check(self) -> None:
        """Solve this design on the fine grid. The next move cancels that."""
        self._to_check = self._request("fine")
        self.answers.pop("fine", None)

    @property
    def is_checking(self) -> bool:
        return self._is_wanted("fine")

    def current(self, topic: str) -> Answer | None:
        """The answer for the design as it is now, if that has come."""
        answer = self.answers.get(topic)
        return answer if answer and answer.request == self._request(topic) else None

    def poll(self) -> list[str]:
        """The topics that have a new answer."""
        news = []
        for lane in self._lanes:
            if lane.job and lane.topic == "fine" and not self.is_checking:
                lane.job.kill()
                lane.job = None
            if lane.job:
                lane.job.poll()
            if lane.job and lane.job.done:
                try:
                    self.answers[lane.topic] = Answer(lane.request, lane.job.answer())
                except WorkbenchError as error:
                    self.answers[lane.topic] = Answer(lane.request, error=str(error))
                news.append(lane.topic)
                lane.job = None
            if lane.job is None:
                news += self._start_next(lane)
        if self._to_check != self._request("fine"):
            self._to_check = None
        return news

    def let_finish(self) -> None:
        """Wait until the warm engines are free, so that a call of `api` finds them. Their topics are asked again."""
        for lane in self._lanes[:2]:
            if lane.job:
                with suppress(WorkbenchError):
                    awaited(lane.job)
                lane.job = None

    def close(self) -> None:
        for lane in self._lanes:
            if lane.job:
                lane.job.poll()
                lane.job.kill()
        self._fine_engine.end()

    def _start_next(self, lane: _Lane) -> list[str]:
        topic = next(filter(self._is_wanted, lane.topics), None)
        if topic is None:
            return []
        lane.topic, lane.request = topic, self._request(topic)
        try:
            lane.job = lane.start(_OPERATIONS.get(topic, f"desk_{topic}"), **lane.request)
        except WorkbenchError as error:
            self.answers[topic] = Answer(lane.request, error=str(error))
            return [topic]
        return []

    def _is_wanted(self, topic: str) -> bool:
        if self.current(topic):
            return False
        if topic == "fine":
            return self._to_check == self._request(topic)
        if topic in ("guide", "slopes"):
            flow = self.current("flow")
            is_sound = flow is not None and not flow.error and flow.value["changes"]["rt_n"] is not None
            return is_sound and time.monotonic() - self._moved_at > _REST
        return True

    def _request(self, topic: str) -> dict[str, Any]:
        at_rest = {key: table for key, table in self._table.items() if key != "conditions"}
        solved = {"study": self._table, "model": "fine" if topic == "fine" else self.model}
        requests: dict[str, dict[str, Any]] = {
            "variables": {"study": at_rest},
            "parent": {"study": at_rest, "values": {}},
            "shape": {"study": at_rest, "values": self.values},
            "guide": solved,
        }
        return requests.get(topic, {**solved, "values": self.values})
