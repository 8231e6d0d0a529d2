"""Borrowing the mesh and the Step 1 of another run with the same reference shape and wind."""

import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from cases.form import SAME_SHAPE
from cases.model import Model
from cases.reading import read_case
from harness.folder import RunFolder
from postprocess.result import FlowRecord, Form
from postprocess.store import ResultError, read_result
from solvers.flow.algorithms import safe_algorithm
from solvers.flow.errors import FlowError
from solvers.flow.reuse import copy_solution
from solvers.flow.settings import FlowSettings


@dataclass(frozen=True)
class HeadStart:
    """The time of the fields to go on from, and Step 1 itself if it needs no more solving.

    `source` is the flow run that left those fields.
    """

    time: int | None = None
    rigid: FlowRecord | None = None
    source: FlowRecord | None = field(default=None, compare=False)

    def continuing(self, settings: FlowSettings) -> FlowSettings:
        """With the source's algorithm, or its difference would pass for the deformation's."""
        if self.source is None:
            return settings
        own = self.source.algorithm or safe_algorithm(settings.is_bluff)
        return replace(settings, algorithm=own)


def borrow(lender: Path, model: Model, case: Path, openfoam: str) -> HeadStart:
    """Copy the lender's flow into `case`. A lender that does not fit gives no head start.

    The caller vouches that its mesh and its flow settings are the model's, but for the speed.
    Cp varies a little with the Reynolds number, so at another speed Step 1 is solved on.
    """
    try:
        lent = read_result(lender)
    except ResultError:
        return HeadStart()
    flow, wind = lent.passes[0].flow if lent.passes else None, model.case.wind
    lent_wind = read_case(lent.case).wind
    if not (flow and wind and lent_wind and model.flow and _same_shape(lent.form, model)):
        return HeadStart()
    if lent.versions.get("OpenFOAM") != openfoam:
        return HeadStart()
    ratio = 1.0 if model.flow.tunnel else wind.speed / lent_wind.speed
    try:
        source = RunFolder(lender).flow_case
        time = copy_solution(source, flow.time, case, ratio, model.flow.turbulence)
    except (FileNotFoundError, FlowError):
        shutil.rmtree(case, ignore_errors=True)
        return HeadStart()
    return HeadStart(time, flow if ratio == 1.0 else None, flow)


def _same_shape(form: Form, model: Model) -> bool:
    surface = model.surface
    return np.array_equal(form.triangles, surface.triangles) and np.allclose(
        form.points, surface.points, rtol=0.0, atol=2.0 * SAME_SHAPE * surface.area**0.5
    )
