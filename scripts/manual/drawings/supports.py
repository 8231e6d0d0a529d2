"""The mono-slope on each support, with the table that sizes each member."""

from scripts.manual.drawings.canvas import BLUE, GREY, INK, RED, Canvas
from scripts.manual.drawings.view import View, model_of

# For each table: the member to point at, how far along it, and where its label goes.
_LABELS = {
    "girders": ("girder 3-4", 0.3, (18, 18)),
    "columns": ("column 2", 0.5, (26, -26)),
    "binding_beams": ("binding beam y", 0.75, (22, 36)),
    "cables": ("edge cable 3-4", 0.5, (22, 30)),
    "posts": ("post 1", 0.3, (18, -52)),
    "guys": ("guy 3a", 0.5, (0, 42)),
}
_PANELS = {
    "fixed": ("mono-fixed", (165, 358), "immovable edges"),
    "F2": ("mono-f2", (515, 358), "girders on columns"),
    "F1": ("mono-f1", (165, 100), "F2 with two binding beams"),
    "S1": ("mono-s1", (515, 100), "edge cables on guyed posts"),
}


def supports() -> Canvas:
    canvas = Canvas(555)
    for support, (case, (x, y), words) in _PANELS.items():
        model = model_of(case, roof={"element_size": 1.9})
        assert model.structure
        layout, corners = model.structure.layout, model.case.roof.corner_points
        view = View(canvas, (x, y), 10.5, 28, 17)
        canvas.title((x, y + 178), f'`support = "{support}"`')
        canvas.text((x, y + 160), words)
        view.footprint(corners, plumb_lines=not layout.members)

        lines = {member.name: view(layout.points[member.nodes]) for member in layout.members}
        for on_the_roof in False, True:  # the fabric partly hides what is under it
            if on_the_roof:
                view.fabric(model.surface)
            for node in layout.supports:
                if (node < len(model.surface.points)) == on_the_roof:
                    canvas.dot(view(layout.points[node]), INK, 3.5)
            for member in layout.members:
                if (member.nodes.max() < len(model.surface.points)) == on_the_roof:
                    pen = (RED, 1.6) if member.kind == "cable" else (INK, 3.0)
                    canvas.line(lines[member.name], *pen)
        for table in dict.fromkeys(member.table for member in layout.members):
            name, share, reach = _LABELS[table]
            line = lines[name]
            at = line[int(share * len(line))] if len(line) > 2 else (1 - share, share) @ line
            canvas.label(at, reach, f"`[{table}]`", BLUE)
    canvas.text((350, 14), "A dot marks a point that cannot move.", colour=GREY)
    return canvas
