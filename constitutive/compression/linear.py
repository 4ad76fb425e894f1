"""A constant coefficient of volume compressibility."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field

from ...inputs.arrays import PerRun, or_else
from ...inputs.measures import Measure, Positive
from ...inputs.model import Rule
from ...inputs.units import WATER_UNIT_WEIGHT
from ..contract import Constants
from ..law import CompressionLaw

_Compressibility = Annotated[float, Measure("1/kPa", above=0)]
_Modulus = Annotated[float, Measure("kPa", above=0)]
_Storage = Annotated[float, Measure("1/m", above=0)]
_FORMS = ("mv", "modulus", "specific_storage")


class Linear(CompressionLaw):
    """`ε = mv Δσ′`. The constrained `modulus` or the `specific_storage`, γw mv, may be given in place of `mv`.

    With a recompression slope, in any of the three forms, the soil has that below the largest stress that it has had.
    Without one it unloads as it loads. `e0` is needed only by laws that use the void ratio.

    >>> Linear(mv="1 m2/MN").strain(150, initial_stress=50).round(6).item()
    0.1
    """

    name = "linear"
    _in_words = "linear, ε = mv Δσ′"
    gives = "strain"
    remembers = False
    proportional = True
    _recompression_keys = tuple(f"{form}_recompression" for form in _FORMS)
    scale_keys = (*_FORMS, *_recompression_keys)
    _stiffness_keys = ("modulus", "modulus_recompression")

    mv: _Compressibility | None = Field(None, description="Coefficient of volume compressibility, mv")
    e0: Positive | None = Field(None, description="Initial void ratio, e₀")
    modulus: _Modulus | None = Field(None, description="Constrained modulus, 1/mv")
    specific_storage: _Storage | None = Field(None, description="Specific storage, Ss")
    mv_recompression: _Compressibility | None = Field(None, description="Value of mv in recompression, mv,r")
    modulus_recompression: _Modulus | None = Field(None, description="Constrained modulus in recompression, Mr")
    specific_storage_recompression: _Storage | None = Field(None, description="Specific storage in recompression, Ss,r")

    def rules(self) -> Iterator[Rule]:
        fix = 'give either mv, like "1 m2/MN", or modulus, or specific_storage'
        yield Rule(len(self.given(*_FORMS)) == 1, "mv", fix)
        yield Rule(self.cr is None, "cr", "a linear soil has no cr; give mv_recompression, or use the law 'e_log_p'")
        if given := self.given(*self._recompression_keys):
            yield Rule(len(given) == 1, given[-1], f"is the same thing as {given[0]}; keep one")
            is_stiffer = or_else(self._recompression_mv) <= or_else(self._mv())
            yield Rule(is_stiffer, given[0], "makes the soil softer in recompression; are the two slopes swapped?")

    def _mv(self, ending: str = "", water: PerRun = WATER_UNIT_WEIGHT) -> PerRun | None:
        """From whichever form is given, of the keys with this ending."""
        mv, modulus, storage = (getattr(self, form + ending) for form in _FORMS)
        found: PerRun | None = 1 / modulus if modulus is not None else mv if storage is None else storage / water
        return found

    @property
    def _recompression_mv(self) -> PerRun | None:
        return self._mv("_recompression")

    @property
    def _recompression_share(self) -> PerRun:
        slope = self._recompression_mv
        return super()._recompression_share if slope is None else slope / or_else(self._mv())

    def _in_water(self, unit_weight: PerRun) -> Self:
        if self.specific_storage is None and self.specific_storage_recompression is None:
            return self
        others = dict.fromkeys(form + ending for form in _FORMS for ending in ("", "_recompression"))
        slopes = {f"mv{ending}": self._mv(ending, unit_weight) for ending in ("", "_recompression")}
        return self.model_copy(update=others | slopes)

    def constants(self) -> list[PerRun]:
        return [or_else(self._mv())]

    @staticmethod
    def kernel(stress: float, initial_stress: float, c: Constants) -> tuple[float, float]:
        return c[0] * (stress - initial_stress), c[0]
