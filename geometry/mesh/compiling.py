"""How the loops over triangles are compiled, so that the first command after installing does not wait long.

Each array that a kernel allocates and each NumPy function that it calls is compiled too, and so is each new layout
of its arguments. So the caller allocates, and passes `plain` arrays.
"""

from typing import Any

import numpy as np
from numba import njit

from ..arrays import Floats

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_INNER: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
kernel = njit(cache=True, **_OPTIONS)
# Only compiled code may call these two kinds.
inner = njit(**_INNER)
inline = njit(forceinline=True, **_INNER)


def plain(values: Floats) -> Floats:
    """The array in the one layout that the kernels are compiled for. It is copied only if need be."""
    return np.require(values, float, ["C", "W"])


@inline
def count_below(ascending: Floats, value: float) -> int:
    """As `np.searchsorted`."""
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) >> 1
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low
