"""The look that all plots share."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any, TypeVar

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from .fonts import legible

SEA, SLATE, ORANGE, RULE = "#0b6bb0", "#6f7b87", "#d9701a", "#c9d1d9"
HALF, WIDE = 5.6, 11.5  # inches
OUTBOARD = "Outboard (m)"
ALONG = "x / Lpp, aft of the fore perpendicular"

Item = TypeVar("Item")

_SETTINGS: dict[Any, Any] = {
    "axes.edgecolor": RULE,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": f"cycler(color={[SEA, ORANGE, '#2e8b57', '#8e44ad', '#c0392b', SLATE]})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "font.size": 9.5,
    "grid.color": "#edf0f3",
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "text.parse_math": False,  # a dollar sign in a user's name is no formula
    "xtick.color": "#5b6977",
    "ytick.color": "#5b6977",
}


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_SETTINGS):
        yield


class NotebookFigure(Figure):
    """A notebook shows it without pyplot, which would keep every figure alive. Its text may be in any script."""

    _is_legible = False

    def savefig(self, fname: Any, **options: Any) -> None:
        kind = options.get("format") or (
            PurePath(fname).suffix[1:] if isinstance(fname, str | PurePath) else ""
        )
        with self._legible(is_svg=kind.lower() in ("svg", "svgz")):
            super().savefig(fname, **options)

    def draw(self, renderer: RendererBase) -> None:
        with self._legible(is_svg=False):
            super().draw(renderer)

    @contextmanager
    def _legible(self, is_svg: bool) -> Iterator[None]:
        """`savefig` draws too, and measures the text before and after that."""
        if self._is_legible:
            yield
            return
        self._is_legible = True
        try:
            with legible(self, is_svg=is_svg):
                yield
        finally:
            self._is_legible = False

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=96)
        return content.getvalue()


def plot(x_label: str, y_label: str, width: float = HALF, height: float = 3.5) -> tuple[Figure, Axes]:
    figure = NotebookFigure(figsize=(width, height), layout="constrained")
    return figure, figure.add_subplot(xlabel=x_label, ylabel=y_label)


def versions(items: Sequence[Item]) -> list[tuple[Item, dict[str, Any]]]:
    """Pair one hull's item, or the parent's and the optimised hull's, with the style of its line."""
    if len(items) == 1:
        return [(items[0], {"color": SEA})]
    parent = {"color": ORANGE, "linestyle": (0, (4, 2)), "linewidth": 1.0, "label": "Parent", "zorder": 3}
    return list(zip(items, (parent, {"color": SEA, "label": "Optimised"}), strict=True))


def legend(axes: Axes, **placing: Any) -> None:
    """One entry for each label, and no legend if there are none."""
    handles, labels = axes.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):
        axes.legend(entries.values(), entries.keys(), **placing)
