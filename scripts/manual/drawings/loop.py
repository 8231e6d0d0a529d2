"""The loop between the flow and the structure, as a flow chart."""

import numpy as np

from scripts.manual.drawings.canvas import BLUE, GREY, GROUND, INK, PALE, RED, Canvas, box

# A box's title and words, the bulge in its sketch, what acts on the roof, and what it passes on.
_BOXES = [
    ("Form-finding", "Find the shape under prestress.", 0, "", "reference shape"),
    ("Step 1: flow", "Solve the flow round the rigid roof.", 0, "wind", "pressure"),
    ("Step 2: structure", "Solve the structure under that pressure.", 9, "load", "deformed shape"),
    ("Step 3: flow", "Solve the flow round the deformed roof.", 9, "wind", "new pressure"),
    ("Step 4: structure", "Solve the structure again.", 13, "load", "new shape"),
]
_LEFT, _MIDDLE, _RIGHT, _PITCH = 110, 330, 550, 94


def loop() -> Canvas:
    canvas = Canvas(650)
    levels = [608 - _PITCH * row for row in range(len(_BOXES))]
    for y, (title, words, bulge, action, passed) in zip(levels, _BOXES, strict=True):
        canvas.fill(box(_LEFT, y - 29, _RIGHT, y + 29), GROUND, GREY)
        canvas.text((_LEFT + 14, y + 10), title, "left", weight="bold")
        canvas.text((_LEFT + 14, y - 10), words, "left")
        _sketch(canvas, y, bulge, action)
        canvas.arrow([(_MIDDLE, y - 29), (_MIDDLE, y + 29 - _PITCH)], INK, 1.4)
        canvas.text(
            (_MIDDLE + 12, y - _PITCH / 2), passed, "left", RED if action == "wind" else INK
        )

    y, again = levels[-1] - _PITCH - 14, levels[3]
    diamond = [(_MIDDLE - 175, y), (_MIDDLE, y + 43), (_MIDDLE + 175, y), (_MIDDLE, y - 43)]
    canvas.fill(diamond, "white", GREY)
    canvas.text((_MIDDLE, y), "Have the shape and\nthe loads settled?")
    canvas.arrow([diamond[2], (_RIGHT + 40, y), (_RIGHT + 40, again), (_RIGHT, again)], INK, 1.4)
    canvas.text((_RIGHT - 15, y + 12), "no")
    canvas.text((_RIGHT + 50, (y + again) / 2), "next\nshape", "left")
    canvas.arrow([diamond[3], (_MIDDLE, 48)], INK, 1.4)
    canvas.text((_MIDDLE + 12, 66), "yes", "left")
    canvas.fill(box(_MIDDLE - 70, 12, _MIDDLE + 70, 48), GROUND, GREY)
    canvas.title((_MIDDLE, 30), "Result")
    return canvas


def _sketch(canvas: Canvas, y: float, bulge: float, action: str) -> None:
    """A section through the roof. It is only a symbol, and is not computed."""
    along = np.linspace(-1, 1, 13)
    flat = np.column_stack([_RIGHT - 58 + 42 * along, y - 5 - 10 * along])
    roof = flat + np.outer(bulge * (1 - along**2), (0.23, 0.97))
    canvas.line(flat[[0, -1]], PALE, dashed=True)
    canvas.line(roof, INK, 2)
    for end in roof[[0, -1]]:
        canvas.dot(end)
    if action == "wind":
        for shift in (-10, 12), (-10, -13):
            canvas.arrow(np.vstack([roof[0] - (22, 1), roof[:-1]]) + shift, BLUE)
    for point in roof[2:-1:2] if action == "load" else ():
        canvas.arrow([point, point + np.array([3.7, 15.5])], RED)
