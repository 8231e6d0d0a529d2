"""The axes, the signs of the loads, and the wind's direction."""

import numpy as np

from cases.reading import read_case
from scripts.manual.drawings.canvas import BLUE, FABRIC, GREY, GROUND, INK, RED, Canvas, arc
from scripts.manual.drawings.view import View, X, Y, Z
from solvers.geometry.arrays import heading, unit


def axes() -> Canvas:
    canvas, corners = Canvas(640), read_case("mono-fixed").roof.corner_points
    canvas.text((350, 14), "Every arrow shows the positive direction.", colour=GREY)

    canvas.title((175, 620), "Axes")
    view = View(canvas, (165, 430), 12.5, 52, 14)
    view.footprint(corners)
    canvas.fill(view(corners), FABRIC, INK)
    centre = corners.mean(axis=0)
    for name, end in ("x", 15 * X), ("y", 15 * Y), ("z", 12 * Z):
        canvas.arrow(view([0 * Z, end]), INK, 1.4)
        canvas.beside(view(end), view.step(end), name)
    for point in view([0 * Z, centre]):
        canvas.dot(point)
    canvas.label(view((0, -5, 0)), (0, -42), "The ground is at z = 0.")

    def section(x: float, y: float, title: str) -> View:
        side = View(canvas, (x, y), 14)
        canvas.title((x - 15, y + 225), title)
        canvas.ground(x - 165, x + 140, y)
        canvas.arrow([(x - 165, y + 85), (x - 118, y + 85)], BLUE, 2.5)
        canvas.text((x - 145, y + 100), "wind", colour=BLUE)
        canvas.line(side(corners[:2]), INK, 2.5)
        return side

    side = section(540, 395, "Pressure at a point")
    high, low = side(corners[:2])
    along = low - high
    up = unit(np.array([-along[1], along[0]]))
    for share, way, name in (0.25, up, "`Cp_upper`"), (0.25, -up, "`Cp_lower`"), (0.8, up, "`Cf`"):
        at = high + share * along
        canvas.arrow([at + 48 * way, at + 3 * way], RED, 2)
        canvas.beside(at + 48 * way, (0, way[1]), name, RED)
    canvas.text((525, 370), "`Cf = Cp_upper - Cp_lower`", colour=RED)

    side = section(190, 90, "Net pressure on each half")
    high, middle = side([corners[0], centre])
    for start, name, half in (high, "`CNW`", "windward"), (middle, "`CNL`", "leeward"):
        tips = start + np.outer(np.linspace(0.04, 0.46, 5), along)
        for tip in tips:
            canvas.arrow([tip + 34 * up, tip + 3 * up], RED, 1.3)
        canvas.line(tips[[0, -1]] + 34 * up, RED, 1.3)
        canvas.text(tips[2] + 52 * up, name, colour=RED)
        canvas.text(tips[2] - 34 * up, f"{half}\nhalf")
    canvas.line([middle - 50 * up, middle + 55 * up], GREY, dashed=True)
    side.triad((30, 25), 28)

    side = section(540, 90, "Forces, moment and reactions")
    middle = side(centre)
    for top in side(corners[:2]):
        canvas.line([top, (top[0], 90)], GREY, 2)
    for way, name in (side.step(5.7 * Z), "lift\n`CL`"), (side.step(6 * X), "drag\n`CD`"):
        canvas.arrow([middle, middle + way], RED, 2)
        canvas.beside(middle + way, way, name, RED)
    canvas.arrow(arc(middle, 40, 235, 105), RED, 2)
    canvas.text(middle + np.array([-46, 62]), "moment\n`CM`", colour=RED)
    canvas.dot(middle)
    foot = side(corners[0, 0] * X)
    for way in 38.0 * np.eye(2):
        canvas.arrow([foot - way, foot], RED, 2)
    words = "A reaction acts on the structure.\nThe signs follow x, y and z."
    canvas.text(foot + np.array([12, -30]), words, "left", RED)
    return canvas


def wind_directions() -> Canvas:
    canvas = Canvas(325)
    for x, title in (118, "Mono-slope"), (350, "Hypar"), (582, "Attached canopy"):
        canvas.title((x, 305), title)
        for direction in 0, 90, 180, 270:
            way, centre = heading(direction)[:2], np.array([x, 170])
            canvas.arrow([centre - 102 * way, centre - 68 * way], BLUE, 2.2)
            shift = (0, 14) if way[0] else (20, 0)
            canvas.text(centre - 87 * way + shift, f"`{direction}`", colour=BLUE)

    plan = View(canvas, (118, 170), 7, tilt=90)
    corners = plan(read_case("mono-fixed").roof.corner_points)
    canvas.fill(corners, FABRIC, INK)
    canvas.line(corners[[0, 3]], INK, 3.5)
    canvas.beside(corners[[0, 3]].mean(axis=0), (1, 0), "high\nedge")

    plan = View(canvas, (350, 170), 5.8, tilt=90)
    corners = read_case("hypar-fixed").roof.corner_points
    canvas.fill(plan(corners), FABRIC, INK)
    for corner in corners:
        is_high = corner[2] > corners[:, 2].mean()
        canvas.text(plan(0.54 * corner), "high" if is_high else "low")

    case, plan = read_case("attached"), View(canvas, (557, 170), 7.6, tilt=90)
    assert case.building
    house = case.building.solid.corners
    canvas.fill(plan(house[[0, 4, 9, 5]]), GROUND, GREY)
    canvas.text(plan(house.mean(axis=0)), "building")
    canvas.fill(plan(case.roof.corner_points), FABRIC, INK)
    middle = plan(case.roof.corner_points.mean(axis=0))
    canvas.text(middle + np.array([4, 4.5]), "canopy", rotation=90, rotation_mode="anchor")

    plan.triad((22, 20))
    canvas.text((350, 28), "`wind.direction`\nin degrees", colour=BLUE)
    return canvas
