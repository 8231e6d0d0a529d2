"""Form-finding a case's fabric, and what to change when it has no shape."""

import contextlib

import numpy as np

from cases.errors import CaseError
from cases.model.mesh_roof.form_finding import find_mesh_form
from cases.model.reference_shape import SAME_SHAPE as SAME_SHAPE
from cases.model.reference_shape import FoundForm as FoundForm
from cases.model.reference_shape import Rigging as Rigging
from cases.roofs.mesh import MeshRoof
from cases.roofs.roof import Sheet
from cases.roofs.scalloped import Target, scalloped
from cases.schema import Case
from cases.steelwork.presets import SUPPORTS
from cases.steelwork.ropes import EdgeCables, refuse_overload
from solvers.geometry.arrays import Floats, length
from solvers.geometry.polygon import chords, side_names
from solvers.geometry.surface import Surface
from solvers.structure.analyses.newton import NoEquilibrium
from solvers.structure.form_finding.cables import Collapse, Edge, find_cabled_shape, release_cabled
from solvers.structure.form_finding.shape import find_shape, release

_TIGHTENINGS = (1.2, 1.5, 2.0, 3.0, 5.0, 10.0, 30.0)


def find_form(case: Case) -> FoundForm:
    """A rigid roof takes the shape of an evenly stressed fabric, and is that fabric's Step 1."""
    if isinstance(case.roof, MeshRoof):
        return find_mesh_form(case, case.roof)
    if case.cables and "cables" in SUPPORTS[case.roof.system].tables:
        return _between_cables(case, case.cables)
    if not isinstance(case.roof, Sheet):
        raise TypeError(f"a {case.roof.shape} needs edge cables")
    guess = case.roof.surface()
    held = np.isin(np.arange(len(guess.points)), guess.rim_nodes)
    try:
        ideal = find_shape(guess, held, *case.prestress)
        if case.fabric is None:
            return FoundForm(ideal, guess.rim_nodes)
        membrane = release(ideal, held, case.fabric.material(), *case.prestress)
    except NoEquilibrium as error:
        raise _no_shape(error) from None
    return FoundForm(membrane.surface, guess.rim_nodes, membrane, ideal=ideal)


def _even_warp(case: Case) -> tuple[Floats, float]:
    """The prestress, and the angle of a warp that is the same all over."""
    return case.prestress[0], case.fabric.warp_angle if case.fabric else 0.0


def _no_shape(error: NoEquilibrium, change: str = "shallower") -> CaseError:
    return CaseError(
        f"roof: form-finding found no shape ({error}). Make the roof {change}, or "
        "fabric.warp_prestress and fabric.fill_prestress more alike"
    )


def _between_cables(case: Case, cables: EdgeCables) -> FoundForm:
    if case.fabric is None and cables.prestress:
        raise CaseError(
            "cables.prestress: a rigid roof has no fabric to pull against this force. "
            "Give cables.sag in its place"
        )
    corners, prestress = case.roof.corner_points, _even_warp(case)
    targets = cables.targets(len(corners))
    try:
        guess, edges = scalloped(corners, targets, *prestress, case.roof.mesh_size)
    except NoEquilibrium as error:
        raise CaseError(f"roof: {error}. Widen its sharpest corner or its waist") from None
    held = np.array([edge.nodes[0] for edge in edges])
    try:
        ideal, forces = find_cabled_shape(guess, edges, *prestress)
        if case.fabric is None:
            return FoundForm(ideal, held)
        fabric = case.fabric.material()
        membrane, bars = release_cabled(ideal, forces, edges, fabric, cables.stiffness, *prestress)
    except NoEquilibrium as error:
        raise _refusal(case, guess, edges, error) from None
    refuse_overload("cables", bars.prestress, cables.stiffness)
    rigging = Rigging(bars, [edge.nodes for edge in edges])
    return FoundForm(membrane.surface, held, membrane, rigging, ideal)


def _refusal(case: Case, guess: Surface, edges: list[Edge], error: NoEquilibrium) -> CaseError:
    """Blame the cables only if tighter ones are seen to give a shape."""
    if (remedy := _tighter(case, edges)) is None:
        return _no_shape(error, "shallower or less pointed")
    cause = f"form-finding found no shape ({error})"
    if isinstance(error, Collapse):
        gaps = [length(guess.points[edge.nodes[1:-1]] - error.point).min() for edge in edges]
        first, second = (side_names(len(edges))[n] for n in sorted(np.argsort(gaps)[:2]))
        cause = (
            f"no shape exists. Cables {first} and {second} are too slack for their spans, and "
            "curve in until they meet"
        )
    values = [f'"{force / 1e3:g} kN"' if force else f"{sag:g}" for force, sag in remedy]
    value = values[0] if len(set(values)) == 1 else f"[{', '.join(values)}]"
    if edges[0].force is None:
        return CaseError(f"cables.sag: {cause}. Lower it: {value} gives a shape")
    return CaseError(
        f"cables.prestress: {cause}. Raise it, or lower the fabric's: {value} gives a shape"
    )


def _tighter(case: Case, edges: list[Edge]) -> list[Target] | None:
    """Targets that have a shape, with the slackest cables brought up to a round figure."""
    corners, prestress = case.roof.corner_points, _even_warp(case)
    size = max(case.roof.mesh_size, case.roof.reference_span / 30.0)
    # No cable can hang in more than a half circle.
    least = 0.5 * prestress[0][:2].min() * length(chords(corners)).max()
    force = max(least, min(edge.force or 0.0 for edge in edges))
    sag = max(edge.sag or 0.0 for edge in edges)
    for factor in _TIGHTENINGS:
        floor, ceiling = (float(f"{value:.2g}") for value in (force * factor, sag / factor))
        tried = [(e.force and max(e.force, floor), e.sag and min(e.sag, ceiling)) for e in edges]
        with contextlib.suppress(NoEquilibrium):
            find_cabled_shape(*scalloped(corners, tried, *prestress, size), *prestress)
            return tried
    return None
