"""The clock and the yardstick of the benchmarks that measure time."""

import time
from collections.abc import Callable

import numpy as np
from scipy.linalg import lu_factor


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The least of several runs."""

    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def lu_seconds() -> float:
    """Of SciPy's float64 factorisation of 3,800 unknowns."""
    matrix = np.random.default_rng(0).random((3800, 3800))
    return seconds(lambda: lu_factor(matrix, check_finite=False))
