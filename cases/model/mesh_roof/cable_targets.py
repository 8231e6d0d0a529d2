"""The force or the sag that each cable of a roof from a file is to have."""

from cases.errors import CaseError
from cases.meshes.cloth import Cloth, Run
from cases.parsing.table import KeyProblem
from cases.roofs.mesh import MeshRoof
from cases.roofs.scalloped import Target
from cases.schema import Case
from solvers.geometry.arrays import cross
from solvers.structure.form_finding.cables import Edge, sag_of

_STRAIGHT = 0.005  # a sag


def cable_edges(case: Case, roof: MeshRoof, cloth: Cloth) -> list[Edge]:
    """One for each of the cloth's cables. On a given shape, an edge may have neither."""
    if any(len(run.nodes) < 3 for run in cloth.cables):
        raise CaseError("roof.remesh: a cable on one element's side cannot curve. Remove this key")
    edges = [run for run in cloth.cables if run.is_edge]
    targets = dict(zip(edges, _edge_targets(case, roof, cloth, edges), strict=True))
    for run in cloth.cables:
        if not run.is_edge:
            targets[run] = getattr(case, run.role).prestress, None
        if targets[run][0] and case.fabric is None:
            raise CaseError(
                f"{run.role}.prestress: a rigid roof has no fabric to pull against this force. "
                f"{'Give cables.sag in its place, or set' if run.is_edge else 'Set'} "
                'roof.form = "given"'
            )
    return [Edge(run.nodes, *targets[run]) for run in cloth.cables]


def _edge_targets(case: Case, roof: MeshRoof, cloth: Cloth, edges: list[Run]) -> list[Target]:
    cables, sags = case.cables, [_drawn_sag(cloth, run) for run in edges]
    if not (edges and cables):
        return []
    if cables.sag and roof.form == "given":
        raise CaseError('cables.sag: with roof.form = "given", the file sets it. Remove this key')
    if cables.sag is not None or cables.prestress is not None:
        try:
            return cables.targets(len(edges))
        except KeyProblem as problem:
            names = ", ".join(run.name.removeprefix("edge cable ") for run in edges)
            raise CaseError(f"cables.{problem.key}: {problem}: {names}") from None
    if roof.form == "found":
        return [(None, sag or roof.default_sag) for sag in sags]
    if None in sags:
        raise CaseError(
            f"cables.prestress: is missing, and {edges[sags.index(None)].name} does not curve "
            'in, so no force in it balances the fabric. Give one, or set roof.form = "found"'
        )
    return [(None, None)] * len(edges)


def _drawn_sag(cloth: Cloth, edge: Run) -> float | None:
    """None unless the edge curves into the fabric."""
    line = cloth.surface.points[edge.nodes]
    sag, inward = sag_of(line), cross(line[-1] - line[0], line - line[0])[:, 2].mean()
    return (
        sag if sag > _STRAIGHT and inward > 0.1 * sag * ((line[-1] - line[0]) ** 2).sum() else None
    )
