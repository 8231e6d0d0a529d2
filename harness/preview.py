"""What a run of a case would do, in words."""

from cases.model import Model
from cases.schema import FabricTable, WindTable
from solvers.flow.settings import FlowSettings
from solvers.surface import Surface


def describe(model: Model) -> dict[str, str]:
    """Headings and their lines, with every value as it was understood."""
    case = model.case
    lines = {"Roof": _roof(model)}
    if case.fabric:
        lines |= _fabric(case.fabric)
    if case.wind:
        lines["Wind"] = _wind(case.wind, case.roof.height)
    if model.flow:
        lines["Flow"] = _flow(model.flow, model.surface)
    else:
        pressure = model.given_pressure()
        ends = dict.fromkeys(f"{value:.5g}" for value in (pressure.min(), pressure.max()))
        lines["Load"] = f"{' to '.join(ends)} Pa, positive downward"
    return lines | {"A run": _plan(model)}


def _roof(model: Model) -> str:
    case, surface = model.case, model.surface
    heights = surface.points[:, 2]
    return (
        f"{case.roof.shape}, {case.roof.support} edges, {surface.area:.1f} m2, span "
        f"{case.span:.4g} m, {heights.min():.2f} to {heights.max():.2f} m above the ground, "
        f"{len(surface.triangles):,} triangles"
    )


def _fabric(fabric: FabricTable) -> dict[str, str]:
    def warp_and_fill(warp: float, fill: float) -> str:
        return f"warp {warp / 1e3:g} kN/m, fill {fill / 1e3:g} kN/m"

    return {
        "Fabric": f"{warp_and_fill(fabric.warp_stiffness, fabric.fill_stiffness)}, shear "
        f"{fabric.shear_stiffness / 1e3:g} kN/m, Poisson {fabric.poisson:g}, weight "
        f"{fabric.weight:g} N/m2, warp at {fabric.warp_angle:g} degrees",
        "Prestress": warp_and_fill(fabric.warp_prestress, fabric.fill_prestress),
    }


def _wind(wind: WindTable, height: float) -> str:
    return (
        f"{wind.speed:.4g} m/s at {height:.4g} m, direction {wind.direction:g} degrees, "
        f"velocity pressure {wind.velocity_pressure:.4g} Pa, exponent {wind.exponent:g}, "
        f"turbulence intensity {wind.turbulence_intensity:g}"
    )


def _flow(settings: FlowSettings, surface: Surface) -> str:
    domain = settings.domain(surface)
    size = " x ".join(f"{side:.3g}" for side in domain.high - domain.low)
    return (
        f"{settings.resolution}, {'1:100 tunnel' if settings.tunnel else 'full-scale domain'} of "
        f"{size} m, about {domain.estimated_cells:,} cells, blockage {domain.blockage:.1%}, "
        f"MPI ranks {settings.ranks}"
    )


def _plan(model: Model) -> str:
    coupling = model.case.coupling
    if model.case.is_coupled:
        where = "the peak displacement" if coupling.criterion == "peak" else "every node"
        return (
            f"would alternate flow and fabric until {where} changes by no more than "
            f"{coupling.tolerance * model.case.span:.3g} m, in at most {coupling.max_passes} passes"
        )
    roof = "fabric" if model.membrane else "rigid roof"
    if model.flow:
        return f"would solve the flow once round the {roof} (Step 1)"
    return f"would apply this load once to the {roof}, with no OpenFOAM"
