"""A pergola, with the keys that size it and the tables of its members."""

import numpy as np

from cases.pergola.schema import read_pergola
from scripts.manual.drawings.canvas import BLUE, FABRIC, GREY, INK, YARN, Canvas
from scripts.manual.drawings.view import View, X, Y, Z
from solvers.geometry.arrays import heading
from solvers.geometry.locating import PLAN


def pergola() -> Canvas:
    sizes = {"height": 3, "pitch": 14, "rafter_spacing": 2.25, "post_spacing": 4.5}
    frame = read_pergola("pergola", {f"pergola.{key}": sizes[key] for key in sizes}).pergola
    cosine, sine, _ = heading(frame.pitch)
    slope = frame.projection / 2 * (cosine * X - sine * Z)
    ends = frame.height * Z + np.array([-slope, slope])  # of a rafter: the back, then the front
    rafters, posts = (
        ends + np.linspace(-0.5, 0.5, count + 1)[:, None, None] * frame.width * Y
        for count in (frame.bays, frame.spans)
    )
    corners = np.vstack([rafters[0], rafters[-1, ::-1]])

    canvas = Canvas(365)
    view = View(canvas, (220, 110), 35, 62, 24)
    view.footprint(corners, plumb_lines=False)
    for top in posts.reshape(-1, 3):
        canvas.line(view([top * PLAN, top]), GREY, 3)
    canvas.fill(view(corners), FABRIC, YARN)
    for rafter in rafters:
        canvas.line(view(rafter), INK, 2)
    canvas.line(view(rafters[:, 0]), GREY, 3)
    canvas.line(view(rafters[:, 1]), INK, 4)
    canvas.dimension(view(rafters[[0, -1], 0]), (0, 52), "`width`")
    canvas.dimension(view(rafters[1:3, 0]), (0, 16), "`rafter_spacing`")
    canvas.dimension(view(posts[:2, 1] * PLAN), view.step(1.1 * X), "`post_spacing`")
    canvas.label(view(rafters[-1].mean(axis=0)), (16, 34), "`[rafter]`", BLUE)
    canvas.label(view(rafters[:2, 1].mean(axis=0) + 0.7 * Y), (0, -30), "`[front_beam]`", BLUE)
    canvas.label(view(posts[-1, 1] * (1, 1, 0.4)), (-26, -68), "`[posts]`", BLUE)

    side = View(canvas, (595, 95), 32)
    canvas.title((585, 310), "Side view")
    canvas.ground(470, 692, 95)
    for top in ends:
        canvas.line(side([top * PLAN, top]), GREY, 3)
    canvas.line(side(ends), INK, 2.5)
    canvas.dimension(side(ends), 20 * heading(90 - frame.pitch)[:2], "`projection`")
    canvas.dimension(side([0 * Z, frame.height * Z]), (-30, 0), "`height`")
    canvas.dimension(side([ends[0] * PLAN, ends[0]]), (-16, 0), "`post_length`")
    canvas.dot(side(frame.height * Z))
    side.pitch(ends[1], frame.pitch, 62)
    note = "The height is measured from\nthe ground, even if the pergola\nstands on an upper floor."
    canvas.text((580, 52), note, colour=GREY, size=12)
    return canvas
