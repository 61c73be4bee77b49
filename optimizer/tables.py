"""What a study can name. To add a kind, write its file and list its settings class here."""

from ..geometry.shape_changes.bulb import BulbSettings
from ..geometry.shape_changes.control_net import ControlNetSettings
from ..geometry.shape_changes.existing_bulb import ExistingBulbSettings
from ..geometry.shape_changes.frozen import FlatOfBottom, FlatOfSide, FrozenRegion
from ..geometry.shape_changes.global_shift import GlobalShiftSettings
from ..geometry.shape_changes.kept_features import DeckEdge, Knuckles, PropellerAperture
from ..geometry.shape_changes.lackenby import LackenbySettings
from ..geometry.shape_changes.lattice import LatticeSettings
from ..geometry.shape_changes.main_dimensions import ScalingSettings
from ..geometry.shape_changes.normal_shifts import NormalShiftsSettings
from ..geometry.shape_changes.regional_shift import RegionalShiftSettings
from ..geometry.shape_changes.shape_change import FamilySettings, FrozenSettings, ShapeSettings
from ..geometry.shape_changes.spacing import SpacingSettings
from ..geometry.shape_changes.stern_wedge import SternWedgeSettings
from ..occ_io.combatant_family import CombatantSettings
from .algorithms.algorithm import Algorithm
from .algorithms.bfgs import Bfgs
from .algorithms.heimann import Heimann
from .algorithms.kriging import Kriging
from .algorithms.nsga2 import Nsga2
from .algorithms.sqp import Sqp
from .algorithms.steepest_descent import SteepestDescent
from .constraints.breadth import BreadthSettings
from .constraints.constraint import ConstraintSettings
from .constraints.fairness import FairnessSettings
from .constraints.figures import FigureSettings
from .constraints.normals import NormalsSettings
from .constraints.particulars import ParticularSettings
from .constraints.quality import QualitySettings
from .constraints.separation import SeparationSettings
from .constraints.surroundings import KeelClearanceSettings, WaveHeightSettings

SHAPE_CHANGES: list[type[ShapeSettings]] = [
    ControlNetSettings,
    GlobalShiftSettings,
    RegionalShiftSettings,
    BulbSettings,
    ExistingBulbSettings,
    SternWedgeSettings,
    LackenbySettings,
    ScalingSettings,
    LatticeSettings,
    NormalShiftsSettings,
    SpacingSettings,
]

FROZEN: list[type[FrozenSettings]] = [
    FrozenRegion,
    FlatOfBottom,
    FlatOfSide,
    PropellerAperture,
    DeckEdge,
    Knuckles,
]

FAMILIES: list[type[FamilySettings]] = [CombatantSettings]

CONSTRAINTS: list[type[ConstraintSettings]] = [
    ParticularSettings,
    BreadthSettings,
    FairnessSettings,
    NormalsSettings,
    QualitySettings,
    FigureSettings,
    SeparationSettings,
    WaveHeightSettings,
    KeelClearanceSettings,
]

ALGORITHMS: list[type[Algorithm]] = [
    Sqp,
    Bfgs,
    SteepestDescent,
    Kriging,
    Nsga2,
    Heimann,
]
