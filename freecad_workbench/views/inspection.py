"""The objects that draw hulls in their own way: a comparison, and the curvature and zebra stripes."""

from __future__ import annotations

import json
import math
from typing import Any, ClassVar

from ..objects.subjects import surfaces_of
from .base import View

_INK, _PAPER = (0.05, 0.05, 0.05), (1.0, 1.0, 1.0)


class DrawnView(View):
    """Only the display mode that is shown is built, since each holds a large mesh."""

    MODES: ClassVar[tuple[str, ...]]
    NUMBERS: ClassVar[dict[str, tuple[str, int]]]
    """The view's own properties, each with its tooltip and its default."""
    DATA: ClassVar[tuple[str, ...]]

    def attach(self, view: Any) -> None:
        from pivy import coin

        super().attach(view)
        for name, (tip, default) in self.NUMBERS.items():
            if name not in view.PropertiesList:
                view.addProperty("App::PropertyInteger", name, "Display", tip)
                setattr(view, name, default)
        self.scene = coin.SoSeparator()
        for mode in self.MODES:
            holder = coin.SoGroup()
            holder.addChild(self.scene)
            view.addDisplayMode(holder, mode)
        self.redraw()

    def getDisplayModes(self, view: Any) -> list[str]:
        return list(self.MODES)

    def getDefaultDisplayMode(self) -> str:
        return self.MODES[0]

    def updateData(self, obj: Any, name: str) -> None:
        super().updateData(obj, name)
        if name in self.DATA:
            self.redraw()

    def onChanged(self, view: Any, name: str) -> None:
        if name == "DisplayMode" or name in self.NUMBERS:
            self.redraw()

    def onDelete(self, view: Any, elements: Any) -> bool:
        """It was shown in the place of its subjects."""
        for subject in self.subjects()[:1] if view.Visibility else ():
            for obj in surfaces_of(subject):
                obj.Visibility = True
        return True

    def redraw(self) -> None:
        if hasattr(self, "scene"):
            self.scene.removeAllChildren()
            mode = self.view.DisplayMode if self.view.DisplayMode in self.MODES else self.MODES[0]
            for node in self.nodes(mode):
                self.scene.addChild(node)

    def stored(self, name: str) -> Any:
        return json.loads(getattr(self.view.Object, name, "") or "null")

    def subjects(self) -> list[Any]:
        raise NotImplementedError

    def nodes(self, mode: str) -> list[Any]:
        raise NotImplementedError


class ComparisonView(DrawnView):
    ICON, PANEL = "compare", "comparison.ComparisonPanel"
    MODES = ("Shift of the shell", "Waves")
    NUMBERS: ClassVar[dict[str, tuple[str, int]]] = {
        "ShownSubject": ("Which subject is drawn against the first, from 2", 2),
        "ShownCase": ("Which speed's waves are drawn, from 1", 1),
    }
    DATA = ("Shapes", "Flows", "OutOfDate")

    def subjects(self) -> list[Any]:
        return self.view.Object.Subjects

    def nodes(self, mode: str) -> list[Any]:
        from .legends import legend
        from .surfaces import PORT, STARBOARD, Surface, lines_on

        shapes = self.stored("Shapes")
        if not shapes:
            return []
        number = min(max(self.view.ShownSubject, 2), len(shapes)) - 1
        if mode == "Waves":
            halves = [
                Surface().shape(skin).paint([(0.75, 0.75, 0.75)]).place(skin["placements"][side]).node
                for skin, side in ((shapes[0]["skin"], PORT), (shapes[number]["skin"], STARBOARD))
            ]
            return [*halves, *self._waves(number)]
        skin, shift = shapes[number]["skin"], shapes[number]["shift"]
        surface = Surface().shape(skin).colour_by(shift["values"], shift["limit"]).place(skin["placements"])
        return [surface.node, lines_on(shapes[number]), legend(shift)]

    def _waves(self, number: int) -> list[Any]:
        from .legends import caption, legend
        from .surfaces import PORT, STARBOARD, water

        flows = self.stored("Flows")
        if not flows or getattr(self.view.Object, "OutOfDate", False):
            return [caption(["The waves are out of date." if flows else "The waves are not solved yet."])]
        speed = flows["speeds"][min(max(self.view.ShownCase, 1), len(flows["speeds"])) - 1]
        number = min(number, len(flows["labels"]) - 1)
        sides = [("Port", 0, PORT), ("Starboard", number, STARBOARD)]
        solved = [(speed["hulls"][at]["waves"], side) for _, at, side in sides if speed["hulls"][at]]
        limit = max((waves["limit"] for waves, _ in solved), default=1.0)
        names = [
            f"{name}: {flows['labels'][at]}{'' if speed['hulls'][at] else ', not solved'}"
            for name, at, _ in sides
        ]
        field = {"title": ("Wave height, m", f"Fn {speed['fn']:.3f}"), "limit": limit, "ends": ("", "")}
        return [*(water(waves, limit, side).node for waves, side in solved), legend(field), caption(names)]


class FairnessView(DrawnView):
    ICON, PANEL = "zebra", "fairness.FairnessPanel"
    CURVATURES: ClassVar[dict[str, str]] = {
        "Lengthwise curvature": "lengthwise",
        "Mean curvature": "mean",
        "Gaussian curvature": "gaussian",
    }
    # The axis of the hull's frame, its name, and how much closer than `Stripes` these lie: a hull is slender.
    ZEBRAS: ClassVar[dict[str, tuple[int, str, int]]] = {
        "Zebra along": (2, "up or down", 1),
        "Zebra across": (0, "fore or aft", 4),
    }
    MODES = (*ZEBRAS, *CURVATURES)
    NUMBERS: ClassVar[dict[str, tuple[str, int]]] = {
        "Stripes": ("Black stripes in a turn of the normal by 90 degrees; four times as many across", 10),
        "Contrast": ("Per cent by which the colours of a curvature are stronger than at first", 100),
    }
    DATA = ("Curvature",)

    def subjects(self) -> list[Any]:
        return list(filter(None, [self.view.Object.Subject]))

    def nodes(self, mode: str) -> list[Any]:
        from .legends import caption, legend
        from .surfaces import Surface, unpacked

        found = self.stored("Curvature")
        if not found:
            return []
        surface = Surface().shape(found["surface"]).place(found["surface"]["placements"])
        if mode in self.CURVATURES:
            field = found[self.CURVATURES[mode]]
            field["limit"] *= 100 / max(self.view.Contrast, 1)
            return [surface.colour_by(field["values"], field["limit"]).node, legend(field)]
        axis, way, closer = self.ZEBRAS[mode]
        period = 90 / (closer * max(self.view.Stripes, 1))
        angles = [
            math.asin(min(max(normal[axis], -1), 1)) for normal in unpacked(found["surface"]["normals"])
        ]
        # An angle of zero lies in the middle of a white stripe, so that a flat side or bottom stays plain.
        places = [math.degrees(angle) / period + 0.25 for angle in angles]
        surface.paint([_PAPER] * 32 + [_INK] * 32, places, repeat=True)
        text = [
            f"From one black stripe to the next, the normal turns {period:.3g} degrees {way}",
            f"Normals {found['source']}",
        ]
        return [surface.node, caption(text)]
