"""`result.plot` and `sweep.plot`: the plots that a user can ask a result for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from postprocess.plots.attached import plot_areas, plot_directions
from postprocess.plots.convergence import plot_convergence
from postprocess.plots.figures import Picture
from postprocess.plots.flow import plot_flow
from postprocess.plots.gusts.loads import plot_peak_loads, plot_peak_pressure, plot_peak_shape
from postprocess.plots.gusts.modes import plot_modes
from postprocess.plots.gusts.records import plot_hexagon, plot_histories, plot_spectra
from postprocess.plots.maps import plot_change, plot_pressure
from postprocess.plots.model import plot_model
from postprocess.plots.sections import plot_sections
from postprocess.plots.shape import plot_shape
from postprocess.plots.snow import plot_snow_and_water
from postprocess.plots.view import view_spec
from postprocess.results.result import Result
from postprocess.results.sweep_store import SweepResult


@dataclass(frozen=True, repr=False)
class RunPlots:
    """The plots of one run.

    Each method except `view` returns a new matplotlib figure. Jupyter displays it. In a script,
    call its `savefig("name.pdf")` or `show()`.

    A map shows each triangle's own value on the plan of the reference shape. This is the same load
    that the structure carries. The stripes that the flow's mesh causes are smoothed away, but faint
    bands can remain on a shallow slope. Colours for signed values are centred on zero, and the
    largest 1% of the values are beyond the colour scale. The title of each map gives its full
    range.
    """

    _result: Result

    def model(self) -> Picture:
        """Draw the reference shape with its mesh, supports, members and warp direction.

        Returns:
            A new matplotlib figure.

        Examples:
            >>> harness.load("results/roof").plot.model().savefig("model.png")
        """
        return plot_model(self._result)

    def pressure(self, step: int | None = None) -> Picture:
        """Map Cp on the upper and the lower side, and the net Cf, which is positive downward.

        A run with a given `[load]` has one map, which shows that load.

        Args:
            step: The number of a Step, from 1. The plot shows the pass that holds this Step. The
                default is the last pass.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has not finished this Step.

        Examples:
            >>> harness.load("results/roof").plot.pressure(step=1).savefig("pressure.png")
        """
        return plot_pressure(self._result, step)

    def snow_and_water(self) -> Picture:
        """Map the snow on each unit of plan area, and the depth of the water in the last pass.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has neither snow nor a pond.

        Examples:
            >>> snow = {"wind": None, "snow.load": "0.5 kN/m^2"}
            >>> result = harness.run("sail", "results/snow", overrides=snow, report=False)
            >>> result.plot.snow_and_water().savefig("snow.png")
        """
        return plot_snow_and_water(self._result)

    def change(self) -> Picture:
        """Map Cf on the rigid roof, Cf on the deformed roof, and the change between them.

        Returns:
            A new matplotlib figure. A negative change means more uplift.

        Raises:
            ResultError: The run has no Step 3. A rigid roof or a given `[load]` never has one.

        Examples:
            >>> harness.load("results/roof").plot.change().savefig("change.png")
        """
        return plot_change(self._result)

    def shape(self, step: int | None = None, magnify: float = 1.0) -> Picture:
        """Draw the deformed shape, the warp and fill stresses, and the wrinkled or slack zones.

        A rigid roof is drawn with its load.

        Args:
            step: The number of a Step, as for `pressure`. The default is the last pass.
            magnify: The factor on the displacements in the drawing. 1 is true to scale.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has not finished this Step.
            ValueError: `magnify` is negative or not finite.

        Examples:
            >>> harness.load("results/roof").plot.shape(magnify=3).savefig("shape.png")
        """
        return plot_shape(self._result, step, magnify)

    def convergence(self) -> Picture:
        """Plot CL, CM, the largest displacement and the change in displacement against the Step.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has fewer than two passes.

        Examples:
            >>> harness.load("results/roof").plot.convergence().savefig("convergence.png")
        """
        return plot_convergence(self._result)

    def sections(self, step: int | None = None) -> Picture:
        """Plot the shape and Cf on two cuts through the centroid, along and across the wind.

        Args:
            step: The number of a Step, as for `pressure`. The default is the last pass.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has not finished this Step.

        Examples:
            >>> harness.load("results/roof").plot.sections().savefig("sections.png")
        """
        return plot_sections(self._result, step)

    def flow(self, step: int | None = None) -> Picture:
        """Draw the wind speed, the streamlines and Cp on a vertical plane along the wind.

        The streamlines follow only the part of the velocity that lies in the plane.

        Args:
            step: The number of a Step, as for `pressure`. By default the figure shows both Step 1
                and the last pass.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has not finished this Step, or has a given `[load]`. It is also
                raised for a result of format 1 or 2, which holds no slice of the flow.

        Examples:
            >>> harness.load("results/roof").plot.flow(step=1).savefig("flow.png")
        """
        return plot_flow(self._result, step)

    def areas(self) -> Picture:
        """Plot an attached canopy's mean Cp against the tributary area, beside the design peaks.

        The peaks are converted from the 3 s gust pressure to the hourly mean pressure, so that both
        kinds of value have the same basis.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has not solved the flow round an attached canopy.

        Examples:
            >>> runs = harness.load("results/canopies")
            >>> runs.member(runs.table["id"][0]).plot.areas().savefig("areas.png")
        """
        return plot_areas(self._result)

    def peak_pressure(self) -> Picture:
        """Map the least and the greatest peak of each triangle's own Cf, beside the mean.

        These peaks do not happen at the same time, so neither map is a load case.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has no peaks.

        Examples:
            >>> harness.load("results/les").plot.peak_pressure().savefig("peak-pressure.png")
        """
        return plot_peak_pressure(self._result)

    def peak_loads(self) -> Picture:
        """Map the pattern of Cf in each peak load, on one colour scale.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has no peaks.

        Examples:
            >>> harness.load("results/les").plot.peak_loads().savefig("peak-loads.png")
        """
        return plot_peak_loads(self._result)

    def peak_shape(self, load: str | None = None, magnify: float = 1.0) -> Picture:
        """Draw the deformed shape, the stresses and the wrinkled zones under one peak load.

        Args:
            load: The name of a peak load, such as `"uplift"`. The default is the load that moves
                the fabric furthest.
            magnify: The factor on the displacements in the drawing. 1 is true to scale.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has no such peak load, the roof is rigid, or the structure has no
                equilibrium under that load.
            ValueError: `magnify` is negative or not finite.

        Examples:
            >>> harness.load("results/les").plot.peak_shape("uplift").savefig("peak-shape.png")
        """
        return plot_peak_shape(self._result, load, magnify)

    def histories(self) -> Picture:
        """Plot CL, CD, CM and CM_roll against time, with their peaks and standard errors.

        A peak is the extreme that is expected in `peaks.period`. So a longer record may pass it,
        and a shorter one may stay well inside it.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has no peaks by `les`.

        Examples:
            >>> harness.load("results/les").plot.histories().savefig("histories.png")
        """
        return plot_histories(self._result)

    def spectra(self) -> Picture:
        """Plot the spectra of the simulated wind against the site's, and those of the loads.

        The simulated wind falls below its target at the frequencies that the flow's mesh is too
        coarse to carry. The lowest frequencies scatter, because the record holds few of their
        cycles.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has no peaks by `les`.

        Examples:
            >>> harness.load("results/les").plot.spectra().savefig("spectra.png")
        """
        return plot_spectra(self._result)

    def hexagon(self) -> Picture:
        """Plot the record of CM against CL, with the hexagon of Takeda et al. (2015) round it.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has no peaks by `les`.

        Examples:
            >>> harness.load("results/les").plot.hexagon().savefig("hexagon.png")
        """
        return plot_hexagon(self._result)

    def modes(self, count: int = 6) -> Picture:
        """Draw the shapes of the lowest natural modes in air. Their size and sign are arbitrary.

        Args:
            count: The most modes to draw.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The run has no modes, or `count` is not a whole number from 1 up.

        Examples:
            >>> harness.load("results/les").plot.modes().savefig("modes.png")
        """
        return plot_modes(self._result, count)

    def view(self, step: int | None = None, magnify: float = 1.0) -> Any:
        """Make the report's 3D view of the roof, which you can rotate with the mouse.

        Args:
            step: The number of a Step, as for `pressure`. The default is the last pass.
            magnify: The factor on the displacements in the drawing. 1 is true to scale.

        Returns:
            A new plotly figure.

        Raises:
            ResultError: The run has not finished this Step.
            ValueError: `magnify` is negative or not finite.

        Examples:
            >>> harness.load("results/roof").plot.view(magnify=3).write_html("view.html")
        """
        from plotly.graph_objects import Figure

        return Figure(view_spec(self._result, step, magnify)).update_layout(height=520)

    def __repr__(self) -> str:
        return _listed(RunPlots)


@dataclass(frozen=True, repr=False)
class SweepPlots:
    """The plots of a sweep. Each method returns a new matplotlib figure."""

    _sweep: SweepResult

    def coefficients(
        self, key: str | None = None, figures: Sequence[str] | str | None = None
    ) -> Picture:
        """Plot columns of the sweep's table against a key that the sweep varies.

        Each line joins runs whose other keys are the same. If there would be more than ten lines,
        only the points are drawn. Runs without an answer are left out, and the title counts them.

        Args:
            key: A varied key, `"variant"` or `"id"`, for the horizontal axis. The default is the
                varied key with the most values.
            figures: The names of one or more numeric columns. The default is CL, CD and CM. For
                given pressures it is the vertical force and the largest displacement.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The sweep does not vary this key, has no values in such a column, or has no
                converged run.

        Examples:
            >>> runs = harness.load("results/study")
            >>> runs.plot.coefficients("wind.direction", ["CL", "mu_d"]).savefig("lift.png")
        """
        from postprocess.plots.trends import plot_coefficients  # which loads pandas

        return plot_coefficients(self._sweep, key, figures)

    def change(self, ids: Sequence[str] | str | None = None) -> Picture:
        """Map the change in Cf of several runs, on one colour scale.

        Args:
            ids: The ids of one or more runs. The default is the coupled runs whose CL changes most,
                up to 12 of them.

        Returns:
            A new matplotlib figure. A negative change means more uplift.

        Raises:
            ResultError: A run is unknown, has no answer or has no Step 3, or there is no run to
                show.

        Examples:
            >>> runs = harness.load("results/study")
            >>> ids = ["direction=0_speed=15", "direction=0_speed=31.5"]
            >>> runs.plot.change(ids).savefig("changes.png")
        """
        from postprocess.plots.trends import plot_changes

        return plot_changes(self._sweep, ids)

    def directions(self, canopy: str | None = None) -> Picture:
        """Plot an attached canopy's mean Cp against the wind direction.

        Args:
            canopy: A name from the column `canopy` of the sweep's `by_direction`. The default is
                the canopy with the largest net Cp, upward or downward, over its whole area.

        Returns:
            A new matplotlib figure.

        Raises:
            ResultError: The sweep has no such canopy, or has no converged run with the flow round
                an attached canopy.

        Examples:
            >>> harness.load("results/canopies").plot.directions().savefig("directions.png")
        """
        return plot_directions(self._sweep, canopy)

    def __repr__(self) -> str:
        return _listed(SweepPlots)


def _listed(plots: type) -> str:
    return f"<plots: {', '.join(f'{name}()' for name in vars(plots) if name[0] != '_')}>"
