"""The turbulence models on offer."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Turbulence:
    """OpenFOAM's `name` for a model, the field of its second equation, and its Cmu in shear."""

    name: str
    label: str
    scale: Literal["epsilon", "omega"]
    c_mu: float

    @property
    def fields(self) -> dict[str, int]:
        """What a solution holds, with the components of each."""
        return {"U": 3, "p": 1, "k": 1, self.scale: 1, "nut": 1}


# OpenFOAM's wall functions assume a Cmu of 0.09 unless they are told RNG's.
RNG = Turbulence("RNGkEpsilon", "RNG k-epsilon", "epsilon", 0.0845)
MODELS = {
    "rng-k-epsilon": RNG,
    "realizable-k-epsilon": Turbulence("realizableKE", "realizable k-epsilon", "epsilon", 0.09),
    "k-omega-sst": Turbulence("kOmegaSST", "k-omega SST", "omega", 0.09),
}
