"""The case file's tables. Values are held in SI units, and angles in degrees."""

from typing import Annotated, Any, Literal

from pydantic import (
    Field,
    SerializeAsAny,
    StrictInt,
    ValidationInfo,
    field_validator,
    model_validator,
)

from cases.members.defaults import read_members
from cases.members.ropes import EdgeCables, Guys
from cases.members.sections import Section
from cases.quantities import Angle, Density, Length, Pressure, Ratio, Speed, Stress, Tension
from cases.roofs import FAMILIES
from cases.roofs.roof import Canopy
from cases.supports import MEMBER_TABLES, SUPPORTS
from cases.table import KeyProblem, Table, read_kind
from solvers.structure.fabric import Fabric

_PositiveTension = Annotated[Tension, Field(gt=0.0)]
_AS_NEEDED: Any = Field(default=None, validate_default=True)


class FabricTable(Table):
    warp_stiffness: _PositiveTension
    fill_stiffness: _PositiveTension
    shear_stiffness: _PositiveTension
    poisson: Ratio
    warp_prestress: _PositiveTension = 4000.0
    fill_prestress: _PositiveTension = 4000.0
    weight: Annotated[Pressure, Field(ge=0.0)] = 0.0
    warp_angle: Angle = 0.0

    def material(self) -> Fabric:
        return Fabric(self.warp_stiffness, self.fill_stiffness, self.shear_stiffness, self.poisson)

    @model_validator(mode="after")
    def _be_possible(self) -> "FabricTable":
        try:
            self.material()
        except ValueError as error:
            raise KeyProblem("poisson", str(error)) from None
        for yarn in ("warp", "fill"):
            if getattr(self, f"{yarn}_prestress") >= getattr(self, f"{yarn}_stiffness"):
                raise KeyProblem(
                    f"{yarn}_prestress",
                    f"is no less than {yarn}_stiffness, which no fabric could bear. "
                    "Is one in N/m and the other meant as kN/m?",
                )
        return self


class WindTable(Table):
    # The flow is incompressible, which holds up to about a third of the speed of sound.
    speed: Annotated[Speed, Field(ge=0.1, le=120.0)]
    direction: Angle = 0.0
    air_density: Annotated[Density, Field(ge=0.1, le=10.0)] = 1.22
    exponent: Annotated[Ratio, Field(ge=0.0, le=0.5)] = 0.18
    turbulence_intensity: Annotated[Ratio, Field(ge=0.001, le=0.6)] = 0.2

    @property
    def velocity_pressure(self) -> float:
        return 0.5 * self.air_density * self.speed**2


class FlowTable(Table):
    resolution: Literal["draft", "standard", "fine"] = "draft"
    domain: Literal["open", "tunnel"] = "open"
    turbulence: Literal["rng-k-epsilon", "realizable-k-epsilon", "k-omega-sst"] = "rng-k-epsilon"
    ranks: Annotated[StrictInt, Field(ge=1, le=1024)] = 1
    max_iterations: Annotated[StrictInt, Field(ge=1, le=1_000_000)] = 1500


class CouplingTable(Table):
    tolerance: Annotated[Ratio, Field(gt=0.0, lt=1.0)] = 1.0 / 300.0
    max_passes: Annotated[StrictInt, Field(ge=1, le=1000)] = 12
    criterion: Literal["peak", "any-node"] = "peak"
    span: Annotated[Length, Field(gt=0.0)] | None = None


class LoadTable(Table):
    windward: Ratio | None = None
    leeward: Ratio | None = None
    pressure: Pressure | None = None

    @model_validator(mode="after")
    def _be_of_one_kind(self) -> "LoadTable":
        missing = [key for key in ("windward", "leeward") if getattr(self, key) is None]
        if self.pressure is not None and len(missing) < 2:
            raise KeyProblem("pressure", "give either this, or windward and leeward, not both")
        if self.pressure is None and missing:
            raise KeyProblem(missing[0], "is missing: give windward and leeward, or a pressure")
        return self


class AllowableTable(Table):
    """`cable` is a share of the breaking load. Fabrics vary too much to have a default."""

    steel: Annotated[Stress, Field(ge=1e6, le=3e9)] = 235e6
    cable: Annotated[Ratio, Field(gt=0.0, le=1.0)] = 0.5
    warp: _PositiveTension | None = None
    fill: _PositiveTension | None = None


class Case(Table):
    """One analysis. With no `fabric` the roof is rigid; with a `load` there is no flow run."""

    title: str = ""
    roof: SerializeAsAny[Canopy]
    fabric: FabricTable | None = None
    girders: SerializeAsAny[Section] | None = _AS_NEEDED
    binding_beams: SerializeAsAny[Section] | None = _AS_NEEDED
    columns: SerializeAsAny[Section] | None = _AS_NEEDED
    cables: EdgeCables | None = _AS_NEEDED
    posts: SerializeAsAny[Section] | None = _AS_NEEDED
    guys: Guys | None = _AS_NEEDED
    allowable: AllowableTable = AllowableTable()
    wind: WindTable | None = None
    load: LoadTable | None = None
    flow: FlowTable = FlowTable()
    coupling: CouplingTable = CouplingTable()

    @property
    def span(self) -> float:
        """The span a of the convergence criterion. A sail's needs its form: see `Model.span`."""
        return self.coupling.span or self.roof.reference_span

    @property
    def is_coupled(self) -> bool:
        return self.fabric is not None and self.load is None

    def resolved(self) -> dict[str, Any]:
        """The case with every default filled in, as plain data that reads back as itself."""
        tables = self.model_dump(exclude_none=True)
        tables["roof"]["element_size"] = self.roof.mesh_size
        return tables

    @field_validator("roof", mode="before")
    @classmethod
    def _pick_family(cls, given: Any) -> Any:
        return read_kind(given, "shape", FAMILIES) if isinstance(given, dict) else given

    @field_validator(*MEMBER_TABLES, mode="before")
    @classmethod
    def _size_members(cls, given: Any, info: ValidationInfo) -> Any:
        """A table that the support needs has its default sizes, even if it is left out."""
        name, roof = str(info.field_name), info.data.get("roof")
        if given is None and roof and name in SUPPORTS[roof.system].tables:
            given = {}
        return read_members(name, given, roof) if isinstance(given, dict) else given

    @model_validator(mode="after")
    def _have_a_load(self) -> "Case":
        if self.wind is None and (self.load is None or self.load.pressure is None):
            raise KeyProblem("wind.speed", "is missing. Only a uniform load.pressure needs no wind")
        return self
