"""Panel, offset and mesh files, and the OpenFOAM case."""

from .common.spreadsheet import write_csv
from .loading import load_hull, load_model, with_spacing
from .registry import FORMATS
from .results.paraview import save_flow
from .results.wave_cuts import read_wave_cuts
from .saving import Saved, save_hull

__all__ = [
    "FORMATS",
    "Saved",
    "load_hull",
    "load_model",
    "read_wave_cuts",
    "save_flow",
    "save_hull",
    "with_spacing",
    "write_csv",
]
