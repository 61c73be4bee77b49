"""What the two cases say of the gain, and how far that can be trusted."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import hypot
from typing import Any, Literal

from ...formats.openfoam.case import Case
from ...messages import Message, Setting
from .cases import HULLS, Cases, Prediction
from .force_history import ForceHistory, Mean, read_history

Status = Literal["written", "unfinished", "settled", "drifting", "diverged"]

SETTLED_FORCE, SETTLED_CHANGE = 0.02, 0.01
"""The largest uncertainties at which a run ends, as fractions of the resistance."""
_SHORTEST_RUN = 1 / 3  # of a case's iterations; a slow swing can look settled before that
_OUT_OF_BALANCE = 0.03  # of the weight
_FAR_FROM_PANELS = 0.1  # of the total resistance
_WALL_FUNCTION_RANGE = (30, 500)


@dataclass(frozen=True, eq=False)
class Comparison:
    """`limit` is the iteration at which the run is given up. `others` are settled ones on other meshes."""

    cases: Cases
    histories: tuple[ForceHistory, ...]
    limit: int
    others: tuple["Comparison", ...] = ()

    @classmethod
    def read(cls, cases: Cases, limit: int | None = None) -> "Comparison":
        return cls(cases, tuple(map(read_history, cases.cases)), limit or cases.cases[0].iterations)

    @property
    def reached(self) -> int:
        return min(history.last for history in self.histories)

    @cached_property
    def shared(self) -> tuple[ForceHistory, ForceHistory]:
        """Both hulls swing alike after the start, so they are compared over the same iterations."""
        parent, result = self.histories
        return parent.shared_with(result), result.shared_with(parent)

    @cached_property
    def blow_up(self) -> str | None:
        for words, history in zip(HULLS.values(), self.histories, strict=True):
            if history.blow_up:
                return f"The flow of the {words} blew up: {history.blow_up}."
        return None

    @cached_property
    def forces(self) -> tuple[Mean, Mean] | None:
        if self.blow_up:
            return None
        parent, result = (history.mean(history.resistance) for history in self.shared)
        return (parent, result) if parent and result and parent.value > 0 and result.value > 0 else None

    @cached_property
    def mean_change(self) -> Mean | None:
        """Settled or not, with the uncertainty of the iteration alone."""
        if not self.forces:
            return None
        (parent, result), (before, after) = self.shared, (mean.value for mean in self.forces)
        scatter = parent.mean((result.resistance - after / before * parent.resistance) / before)
        return Mean(after / before - 1, scatter.uncertainty) if scatter else None

    @property
    def status(self) -> Status:
        if self.blow_up:
            return "diverged"
        is_long_enough = self.reached >= _SHORTEST_RUN * self.cases.cases[0].iterations
        if (
            is_long_enough
            and self.forces
            and self.mean_change
            and self.mean_change.uncertainty <= SETTLED_CHANGE
            and all(mean.uncertainty <= SETTLED_FORCE * mean.value for mean in self.forces)
        ):
            return "settled"
        if is_long_enough and self.reached >= self.limit:
            return "drifting"
        return "unfinished" if any(history.last for history in self.histories) else "written"

    @property
    def change(self) -> float | None:
        return self.mean_change.value if self.mean_change and self.status == "settled" else None

    @property
    def mesh_uncertainty(self) -> float | None:
        """The largest difference from the change on another mesh."""
        changes = [other.change for other in self.others if other.change is not None]
        own = self.change
        return max(abs(own - change) for change in changes) if changes and own is not None else None

    @property
    def uncertainty(self) -> float | None:
        if self.change is None or not self.mean_change:
            return None
        return hypot(self.mean_change.uncertainty, self.mesh_uncertainty or 0.0)

    @property
    def predicted_change(self) -> float:
        parent, result = self.cases.predictions
        return result.resistance / parent.resistance - 1

    @property
    def message(self) -> str:
        predicted = f"The panel method predicts {100 * self.predicted_change:+z.1f} %."
        if self.change is not None and self.uncertainty is not None:
            verdict = "" if self.change < -self.uncertainty else " RANS finds no gain."
            return (
                f"By RANS the total resistance changes by {100 * self.change:+z.1f} % "
                f"+/- {100 * self.uncertainty:.1f} points. {predicted}{verdict}"
            )
        if self.blow_up:
            return Message.of(
                self.blow_up,
                Message("Look at its log.checkMesh and log.interFoam, or try another {option.quality}."),
            )
        if self.status == "drifting":
            return Message(
                "The mean force still drifts after {reached:,} iterations, so RANS confirms nothing yet.",
                "To go on, give {more}.",
                reached=self.reached,
                more=Setting("iterations", self.reached * 3 // 2),
            )
        if self.status == "unfinished":
            return f"The cases have reached iteration {self.reached:,}, and have not settled yet. {predicted}"
        return f"The cases are written, and not solved yet. {predicted}"

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.cases.warnings, *(self._doubts() if self.status == "settled" else ()))

    def _doubts(self) -> Iterator[str]:
        if self.mesh_uncertainty is None:
            yield Message(
                "The uncertainty leaves out the error of the mesh.",
                "To measure it, confirm at another {option.quality}.",
            )
        parent = self.records[0]
        if abs(excess := parent["rt_n"] / parent["predicted_rt_n"] - 1) > _FAR_FROM_PANELS:
            yield Message(
                "The parent's resistance by RANS is {excess:+.0f} % from the panel method's. A coarse mesh adds "
                "false pressure drag, which distorts the change too.",
                "Confirm at a finer {option.quality}.",
                excess=100 * excess,
            )
        for words, record in zip(HULLS.values(), self.records, strict=True):
            if abs(record["lift_over_weight"] - 1) > _OUT_OF_BALANCE:
                yield (
                    f"The water carries {100 * record['lift_over_weight']:.0f} % of the weight of the {words}, "
                    "so the panel method's sinkage does not suit the RANS flow."
                )
            if not _WALL_FUNCTION_RANGE[0] <= record["y_plus"] <= _WALL_FUNCTION_RANGE[1]:
                yield f"The mean y+ on the {words} is {record['y_plus']:.0f}, so its friction is less certain."

    @property
    def records(self) -> list[dict[str, Any]]:
        """Each hull's figures under their JSON keys. Those of RANS are None until the run has settled."""
        hulls = zip(self.cases.cases, self.cases.predictions, self.shared, strict=True)
        return [hull_record(*each, self.status == "settled") for each in hulls]

    def as_json(self) -> dict[str, Any]:
        case = self.cases.cases[0]
        return {
            "status": self.status,
            "message": self.message,
            **dict(zip(HULLS, self.records, strict=True)),
            "change": self.change,
            "uncertainty": self.uncertainty,
            "mesh_uncertainty": self.mesh_uncertainty,
            "predicted_change": self.predicted_change,
            "quality": self.cases.quality,
            "condition": self.cases.condition,
            "fn": case.fn,
            "reynolds": self.cases.reynolds,
            "scale": self.cases.scale,
            "lpp_m": case.lpp,
            "speed_m_s": case.speed,
            "warnings": list(self.warnings),
        }


def hull_record(
    case: Case, prediction: Prediction, history: ForceHistory, is_settled: bool
) -> dict[str, Any]:
    def mean(column: str, unit: float = 1.0) -> float | None:
        found = history.mean(history[column]) if is_settled else None
        return found.value / unit if found else None

    total = history.mean(history.resistance) if is_settled else None
    return {
        "folder": str(case.folder),
        "iterations": history.last,
        "rt_n": total and total.value,
        "rt_uncertainty_n": total and total.uncertainty,
        "ct": total and total.value / (case.density / 2 * case.speed**2 * prediction.wetted_area),
        "pressure_n": mean("pressure"),
        "friction_n": mean("friction"),
        "lift_over_weight": mean("lift", prediction.weight),
        "y_plus": mean("y_plus"),
        "predicted_rt_n": prediction.resistance,
        "sinkage_m": prediction.sinkage,
        "trim_deg": prediction.trim_deg,
    }
