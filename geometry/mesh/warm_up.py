"""Work for a process that waits for a file to be read."""

import numpy as np

from .distance import build_tree
from .rays import extremes
from .tracing import first_hits


def load_kernels() -> None:
    """Start numba, and load or compile the kernels that look at every new hull."""
    corners, points = np.eye(3)[None], np.zeros((1, 3))
    extremes(corners, 1, points)
    first_hits(build_tree(corners), np.ones(1, dtype=np.int64), points, np.eye(3)[:1], 1.0)
