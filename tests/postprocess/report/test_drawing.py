"""A report's pictures: small, true to their colours, and the same from a copy of the process."""

import base64
import io
import os

import numpy as np
from PIL import Image

from postprocess.plots.figures import DIVERGING, Picture
from postprocess.report import drawing


def ramp(title="Cf"):
    picture = Picture(2.0)
    axes = picture.subplots()
    axes.imshow([np.linspace(-1.0, 1.0, 500)], DIVERGING, aspect="auto")
    axes.set_title(title)
    return picture


def colours(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), int)


def test_the_palette_keeps_every_colour_and_a_white_ground():
    whole, small = ramp().png(), base64.b64decode(drawing.source_of(ramp()).partition(",")[2])
    assert len(small) < len(whole)
    assert np.abs(colours(small) - colours(whole)).max() < 0.03 * 255
    assert colours(small)[0, 0].tolist() == [255, 255, 255]


def test_a_picture_with_too_many_colours_gets_no_palette():
    def noise():
        picture = Picture(1.0)
        picture.figimage(np.random.default_rng(0).random((100, 100, 3)))
        return picture

    kept = base64.b64decode(drawing.source_of(noise()).partition(",")[2])
    assert np.array_equal(colours(kept), colours(noise().png()))


def test_copies_of_the_process_draw_the_same_pictures_at_once(monkeypatch):
    titles = ["Warp", "Fill 12", "Speed [-]"]
    expected = [drawing.source_of(ramp(title)) for title in titles]
    monkeypatch.setattr(drawing, "_may_fork", True)
    sources = [drawing.source_of(ramp(title)) for title in titles]
    monkeypatch.delattr(drawing, "_address")  # so that none can be drawn here
    assert [str(source) for source in sources * 2] == expected * 2


def test_a_picture_whose_copy_dies_is_drawn_here(monkeypatch):
    expected, own, here = drawing.source_of(ramp()), drawing._address, os.getpid()
    monkeypatch.setattr(drawing, "_may_fork", True)
    monkeypatch.setattr(drawing, "_address", lambda x: own(x) if os.getpid() == here else 1 / 0)
    assert str(drawing.source_of(ramp())) == expected


def test_a_machine_that_refuses_another_process_still_gets_its_picture(monkeypatch):
    def refuse():
        raise BlockingIOError

    expected = drawing.source_of(ramp())
    monkeypatch.setattr(drawing, "_may_fork", True)
    monkeypatch.setattr(os, "fork", refuse)
    assert drawing.source_of(ramp()) == expected
