"""The default freedom of a version 2 study. Each setting adapts to the hull when it is built."""

from collections.abc import Sequence

from ...geometry.shape_changes.control_net import ControlNetSettings
from ...geometry.shape_changes.existing_bulb import ExistingBulbSettings
from ...geometry.shape_changes.frozen import FlatOfBottom, FlatOfSide
from ...geometry.shape_changes.kept_features import DeckEdge, Knuckles, PropellerAperture
from ...geometry.shape_changes.region import Region
from ...geometry.shape_changes.shape_change import FrozenSettings, ShapeSettings
from ...geometry.shape_changes.spacing import SpacingSettings
from ...geometry.shape_changes.stern_wedge import SternWedgeSettings
from ...optimizer.algorithms.algorithm import Algorithm
from ...optimizer.algorithms.heimann import Heimann
from ...optimizer.constraints.breadth import BreadthSettings
from ...optimizer.constraints.constraint import ConstraintSettings
from ...optimizer.constraints.fairness import FairnessSettings
from ...optimizer.constraints.particulars import ParticularSettings
from ...optimizer.constraints.separation import SeparationSettings
from .defaults import default_constraints

SHAPE_CHANGES: tuple[ShapeSettings, ...] = (
    ControlNetSettings(
        region=Region(along=(0.0, 1.0)),
        columns=10,
        move_y=(-0.15, 0.15),
        # Just inside the perpendiculars: this holds the stem and the stern, and leaves the bulb to its own variables.
        x_region=Region(along=(0.001, 0.999)),
        x_columns=6,
        x_rows=3,
        move_x=(-0.03, 0.03),
    ),
    ExistingBulbSettings(required=False),
    # Where only the stern wave wets the transom, RANS has found a loss from a wedge that the solver finds a gain.
    SternWedgeSettings(required=False, immersed_only=True),
)

FROZEN: tuple[FrozenSettings, ...] = (
    FlatOfBottom(required=False, transition="tangent"),
    FlatOfSide(required=False, transition="tangent"),
    PropellerAperture(required=False, blend=1.5),
    DeckEdge(required=False),
    Knuckles(required=False),
)

# The spectrum costs as much as ten steps, and the parent's serves the whole search.
ALGORITHM: Algorithm = Heimann(iterations=20, radius=0.15, spectrum_every=20)

# The default net is too coarse to ripple, so a tight limit holds it. Stiffer lines lose small gains.
_FAIR_NET = FairnessSettings(along=2.5, around=1.0, stiffness=0.08)
# Waves fall as volume sinks and the waterplane shrinks, so a search would give stability away.
_STABILITY = ParticularSettings(kind="km", min_change=-0.01)


def constraints(changes: Sequence[ShapeSettings], parametric: bool) -> tuple[ConstraintSettings, ...]:
    """The parent's displacement, LCB, main dimensions and stability, except what the study sets out to change.

    The lines stay fair, no part gets thin, and the flow does not separate anywhere new.
    """
    limits = [each for each in default_constraints(changes, parametric) if each.kind != "fairness"]
    if {"beam", "lcb"} <= {each.kind for each in limits}:
        moves_hulls = any(isinstance(each, SpacingSettings) for each in changes)
        limits += [*([] if moves_hulls else [_STABILITY]), BreadthSettings(min_ratio=0.5)]
    is_coarse = all(each in SHAPE_CHANGES or isinstance(each, SpacingSettings) for each in changes)
    return (*limits, _FAIR_NET if is_coarse else FairnessSettings(), SeparationSettings())
