"""Lets a kernel use 512-bit vectors, which LLVM otherwise leaves idle on Intel processors."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import intrinsic


def _mark_function(_: Any) -> tuple[Any, Callable[..., Any]]:
    def generate(context: Any, builder: Any, *_: Any) -> Any:
        # llvmlite's own `add` takes only the attributes that have no value.
        if isinstance(builder.function.attributes, set):
            set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        return context.get_dummy_value()

    return types.none(), generate


use_wide_vectors: Callable[..., None] = intrinsic(_mark_function)
"""Call it anywhere in the kernel. Other processors ignore it."""
