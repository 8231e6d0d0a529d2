"""Aims that a study is known to miss."""

import pytest


def expect_a_miss(request, reason):
    """Only from here on, so that a run with no answer cannot pass for the known miss."""
    request.applymarker(pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True))
