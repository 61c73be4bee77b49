"""Run a compiled kernel on several cores.

The kernels release Python's lock, so plain threads serve. Numba's own parallel loops take several times as long to
compile, and their threads spin on the cores that BLAS needs next.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

from numba import config, get_num_threads
from threadpoolctl import ThreadpoolController

T = TypeVar("T")

_LEAST_WORK = 4e5  # pairs of a point and a point source that take as long as waking a thread


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(config.NUMBA_NUM_THREADS, "hullwright")  # type: ignore[attr-defined]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def in_lanes(job: Callable[[int, int], T], work: float = float("inf")) -> list[T]:
    """`job(lane, lanes)` for each lane, side by side. `work` is its whole cost, in pairs of the far field."""
    lanes = int(max(1, min(get_num_threads(), work / _LEAST_WORK)))
    others = [_pool().submit(job, lane, lanes) for lane in range(1, lanes)]
    return [job(0, lanes), *(each.result() for each in others)]


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def blas_threads(many: bool = False) -> AbstractContextManager[Any]:
    """BLAS gets one thread, unless its matrices are large enough for `many`. Its threads spin for a while after their
    work, and would take the cores from the kernels."""
    return _blas().limit(limits=get_num_threads() if many else 1)
