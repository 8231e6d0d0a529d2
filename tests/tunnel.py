"""The roofs of Takeda, Yoshino and Uematsu (2015) in their wind tunnel."""

from postprocess.design.paper import tunnel_means

# The ranges of error in CL and in CM that the manual tells engineers to expect.
STATED = {
    ("mono-slope", 0): ((0.0, 0.3), (-0.15, 0.15)),
    ("mono-slope", 180): ((0.0, 0.3), (-0.15, 0.15)),
    ("hypar", 0): ((0.0, 0.3), (0.5, 1.0)),
    ("hypar", 90): ((0.25, 0.6), (-0.4, 0.0)),
}


def in_tunnel(shape, direction):
    keys = {"fabric": None, "flow.domain": "tunnel", "wind.direction": direction}
    return f"{shape.removesuffix('-slope')}-fixed", keys


def assert_within_the_stated_error(row, lift, moment):
    for ours, measured, (least, most) in zip(
        (lift, moment), tunnel_means(*row), STATED[row], strict=True
    ):
        assert least < ours / measured - 1.0 < most
