"""The best hull of a search so far, in the 3D view. It is no part of the document."""

from __future__ import annotations

from typing import Any

from pivy import coin

from .base import depth_bias
from .colour_map import group
from .legends import legend
from .surfaces import Surface

_BIAS = 0.02  # The original must not show through where the shell has moved in.


class BestShape:
    """It hangs from the study's own node, and so leaves every view with the study."""

    def __init__(self, study: Any) -> None:
        self._root, self._surface, self._legend = study.ViewObject.RootNode, Surface(), coin.SoGroup()
        hull = group(coin.SoSeparator(), depth_bias(_BIAS), self._surface.node)
        self.node = group(coin.SoSwitch(), hull, self._legend)
        self._root.ref()  # It may be asked to let go of the shape after the study is gone.
        self._root.addChild(self.node)

    def draw(self, event: dict[str, Any]) -> None:
        skin, shift = event["skin"], event["shift"]
        self._surface.shape(skin).colour_by(shift["values"], shift["limit"]).place(skin["placements"])
        self._legend.removeAllChildren()
        self._legend.addChild(legend(shift))

    def set_shown(self, shown: bool) -> None:
        self.node.whichChild = coin.SO_SWITCH_ALL if shown else coin.SO_SWITCH_NONE

    def remove(self) -> None:
        self._root.removeChild(self.node)
        self._root.unref()
