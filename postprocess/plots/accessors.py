"""`result.plot` and `sweep.plot`. Each call returns a new matplotlib figure, but for `view`.

`step` picks the pass that holds that Step; the default is the last.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from postprocess.plots.attached import plot_areas, plot_directions
from postprocess.plots.convergence import plot_convergence
from postprocess.plots.figures import Picture
from postprocess.plots.flow import plot_flow
from postprocess.plots.maps import plot_change, plot_pressure
from postprocess.plots.model import plot_model
from postprocess.plots.sections import plot_sections
from postprocess.plots.shape import plot_shape
from postprocess.plots.trends import plot_changes, plot_coefficients
from postprocess.plots.view import view_spec
from postprocess.results.result import Result
from postprocess.results.sweep_store import SweepResult


@dataclass(frozen=True, repr=False)
class RunPlots:
    _result: Result

    def model(self) -> Picture:
        """The reference shape with its mesh, supports, members and warp direction."""
        return plot_model(self._result)

    def pressure(self, step: int | None = None) -> Picture:
        """Cp on the upper and the lower side, and the net Cf."""
        return plot_pressure(self._result, step)

    def change(self) -> Picture:
        """Cf on the rigid and the deformed roof, and the change."""
        return plot_change(self._result)

    def shape(self, step: int | None = None, magnify: float = 1.0) -> Picture:
        """The deformed shape, with the warp and fill stress and the wrinkled zones."""
        return plot_shape(self._result, step, magnify)

    def convergence(self) -> Picture:
        """Lift, moment, displacement and the criterion, by Step."""
        return plot_convergence(self._result)

    def sections(self, step: int | None = None) -> Picture:
        """Shape and Cf along the centre lines, with and across the wind."""
        return plot_sections(self._result, step)

    def flow(self, step: int | None = None) -> Picture:
        """Speed and pressure on the centre plane. The default sets Step 1 beside the last."""
        return plot_flow(self._result, step)

    def areas(self) -> Picture:
        """An attached canopy's mean Cp against tributary area, beside the design peaks."""
        return plot_areas(self._result)

    def view(self, step: int | None = None, magnify: float = 1.0) -> Any:
        """A plotly figure that can be turned."""
        from plotly.graph_objects import Figure

        return Figure(view_spec(self._result, step, magnify)).update_layout(height=520)

    def __repr__(self) -> str:
        return _listed(RunPlots)


@dataclass(frozen=True, repr=False)
class SweepPlots:
    _sweep: SweepResult

    def coefficients(
        self, key: str | None = None, figures: Sequence[str] | str | None = None
    ) -> Picture:
        """Columns of the table, by default CL, CD and CM, against a varied key.

        The default key is the one with the most values. Each line holds the other keys fixed.
        """
        return plot_coefficients(self._sweep, key, figures)

    def change(self, ids: Sequence[str] | str | None = None) -> Picture:
        """Runs' changes in Cf on one scale: by default, up to 12 whose lift changes most."""
        return plot_changes(self._sweep, ids)

    def directions(self, canopy: str | None = None) -> Picture:
        """An attached canopy's mean Cp against wind direction. The default is the most loaded."""
        return plot_directions(self._sweep, canopy)

    def __repr__(self) -> str:
        return _listed(SweepPlots)


def _listed(plots: type) -> str:
    return f"<plots: {', '.join(f'{name}()' for name in vars(plots) if name[0] != '_')}>"
