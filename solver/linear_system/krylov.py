"""The iterative solution of a linear system that is known only by its products."""

from collections.abc import Callable

import numpy as np

from ...geometry.arrays import Floats

Operator = Callable[[Floats], tuple[Floats, Floats]]

_HOPELESS = 1e4  # times the right-hand side: single precision cannot find its way back from such a residual


def conjugate_residuals(
    operator: Operator,
    precondition: Callable[[Floats], Floats],
    right: Floats,
    guess: Floats | None,
    tolerance: float,
    most_steps: int,
) -> tuple[Floats, Floats, float, int]:
    """Generalised conjugate residuals: the iterates of GMRES, carrying the operator's second result along.

    That result, such as the velocities, then needs no costly product of its own. Returns the solution, that result,
    the relative residual and the number of steps.
    """
    solution = precondition(right).astype(float) if guess is None else guess
    image, carried = operator(solution)
    residual, goal = right - image, tolerance * np.linalg.norm(right)
    history: list[tuple[Floats, Floats, Floats]] = []
    while goal < np.linalg.norm(residual) < _HOPELESS * np.linalg.norm(right) and len(history) < most_steps:
        step = precondition(residual).astype(float)
        image, extra = operator(step)
        for old_step, old_image, old_extra in history:
            overlap = np.einsum("i,i", image, old_image)
            step, image, extra = (
                step - overlap * old_step,
                image - overlap * old_image,
                extra - overlap * old_extra,
            )
        size = np.linalg.norm(image)
        history.append((step / size, image / size, extra / size))
        length = np.einsum("i,i", residual, image) / size**2
        solution, residual, carried = (
            solution + length * step,
            residual - length * image,
            carried + length * extra,
        )
    return solution, carried, float(np.linalg.norm(residual) / np.linalg.norm(right)), len(history)
