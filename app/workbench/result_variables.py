"""The variables that a result's table lists: those with a name of their own, and not the points of a net."""

from dataclasses import replace

from ...geometry.combatant.variables import CombatantVariables
from ..optimization.outcome import Outcome
from .variable_words import change_words, combatant_words


def variable_rows(outcome: Outcome) -> list[tuple[str, ...]]:
    """The caption, the parent's value and the result's."""
    kinds = {change.name or change.kind: change.kind for change in outcome.study.shape_changes}
    rows: list[tuple[str, ...]] = []
    for variable, value in outcome.variables:
        prefix, _, name = variable.name.rpartition(".")
        if outcome.study.parametric and variable.name in CombatantVariables.model_fields:
            words = combatant_words(name, variable.unit)
        elif variable.position and name[-1].isdigit():
            continue
        else:
            (words,) = change_words(
                kinds.get(prefix, ""), [replace(variable, name=name)], outcome.baseline.hull
            )
        caption = f"{words.caption}, {words.unit}" if words.unit else words.caption
        rows.append((caption, *(f"{each * words.scale:z.5g}" for each in (variable.start, value)), ""))
    return rows
