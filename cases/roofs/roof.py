"""What a roof family provides."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field, model_validator

from cases.quantities import Length
from cases.table import KeyProblem, Table
from solvers.surface import Surface

Size = Annotated[Length, Field(ge=0.01, le=1000.0)]


@dataclass(frozen=True)
class References:
    """What a family's coefficients are taken on (Takeda et al. 2015, Eqs 1-16).

    `drag_area` is in m2. `moment_x` and `moment_y` are areas times arms, in m3, for moments about
    those axes. At `paper_directions`, CNW and CNL are -CL -/+ `halves_factor` x CM.
    """

    drag_area: float
    moment_x: float
    moment_y: float
    halves_factor: float
    paper_directions: tuple[float, ...]


class Roof(Table):
    """A family of roofs. `height` is that of the centre."""

    shape: str
    height: Size
    support: Literal["fixed"] = "fixed"
    element_size: Annotated[Length, Field(ge=1e-4)] | None = None

    @property
    @abstractmethod
    def reference_span(self) -> float:
        """The span a of the convergence criterion, in metres."""

    @property
    @abstractmethod
    def drop(self) -> float:
        """How far the lowest point lies below the centre, in metres."""

    @property
    @abstractmethod
    def references(self) -> References: ...

    @property
    @abstractmethod
    def tunnel_height(self) -> float:
        """The height in metres of the paper's simulated tunnel for this family."""

    @abstractmethod
    def surface(self) -> Surface:
        """The mesh before form-finding."""

    @property
    def mesh_size(self) -> float:
        return self.element_size or self.reference_span / 30.0

    @model_validator(mode="after")
    def _clear_the_ground(self) -> "Roof":
        if self.height - self.drop <= 1e-9 * self.height:
            raise KeyProblem(
                "height",
                f"the roof touches the ground: its lowest point is {self.drop:.3g} m below its "
                f"centre, and the centre is only {self.height:g} m up",
            )
        return self
