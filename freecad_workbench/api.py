"""Every command of the workbench as a function. None needs a GUI, and each is one step of Undo.

Keywords with a capital are the object's properties: a length is in millimetres, or text such as "6.5 m".
A function that fails raises `WorkbenchError` and leaves the document as it was.
"""

from .engine.setup import set_up_engine
from .errors import Cancelled, EngineMissing, WorkbenchError
from .hull_files import add_sample, export_hull, export_lines, import_hull, start_cfd_export
from .objects.base import edit
from .objects.closed_solid import add_closed_solid
from .objects.combatant import add_combatant
from .objects.comparison import add_comparison, start_comparison
from .objects.confirmation import add_confirmation, start_confirmation
from .objects.fairness import add_fairness
from .objects.hull import add_hull
from .objects.hydrostatic_table import add_hydrostatic_table, save_table
from .objects.panels import add_panels
from .objects.resistance import add_resistance, start_resistance
from .objects.sensitivity import add_sensitivity, start_sensitivity
from .objects.shape_change import preview
from .optimizing import add_design, optimize, start_optimization
from .repair import repair
from .studies import add_box, add_equipment, add_shape_change, add_study, load_study, save_study
from .variants import add_study_from, add_variant, design_variables, try_design

__all__ = [
    "Cancelled",
    "EngineMissing",
    "WorkbenchError",
    "add_box",
    "add_closed_solid",
    "add_combatant",
    "add_comparison",
    "add_confirmation",
    "add_design",
    "add_equipment",
    "add_fairness",
    "add_hull",
    "add_hydrostatic_table",
    "add_panels",
    "add_resistance",
    "add_sample",
    "add_sensitivity",
    "add_shape_change",
    "add_study",
    "add_study_from",
    "add_variant",
    "design_variables",
    "edit",
    "export_hull",
    "export_lines",
    "import_hull",
    "load_study",
    "optimize",
    "preview",
    "repair",
    "save_study",
    "save_table",
    "set_up_engine",
    "start_cfd_export",
    "start_comparison",
    "start_confirmation",
    "start_optimization",
    "start_resistance",
    "start_sensitivity",
    "try_design",
]
