"""The kinds of law. A subclass with a `name` is registered by being defined."""

import math
import numbers
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, get_args

import numpy as np
from numba.core.errors import NumbaError
from numpy.typing import ArrayLike
from pydantic import Field

from ..inputs.arrays import Array, PerRun
from ..inputs.errors import InputError, RangeWarning
from ..inputs.measures import Measure, Positive
from ..inputs.model import Model, keyword
from ..inputs.notices import Notice
from ..inputs.plain_strings import keeping_notices, returns_plain_strings
from ..inputs.units import SECONDS_PER_DAY, WATER_UNIT_WEIGHT
from . import contract, loops, registry

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DERIVATIVE_TOLERANCE = 0.01  # far above a numerical derivative's error, and far below a slip such as ln 10

SolverFields = dict[str, PerRun | None]
"""Some fields of the solver's record of a layer."""


class _KernelError(InputError):
    """A user's kernel has raised."""


def _is_numeric(annotation: object) -> bool:
    """Whether a field of this type holds numbers, however it is wrapped: optional, annotated, a literal or a list."""
    if isinstance(annotation, type) and not get_args(annotation):
        return issubclass(annotation, numbers.Real)
    return isinstance(annotation, numbers.Real | Measure) or any(map(_is_numeric, get_args(annotation)))


class Law(Model):
    """A law is its parameters (fields), its `constants` and its `kernel`, which numba compiles.

    A kernel works on one cell, in m, day and kPa. Its last argument `c` holds the constants.
    """

    kind: ClassVar[str]
    name: ClassVar[str]
    source: ClassVar[str] = ""
    """Who published the law, for the report."""
    scale_keys: ClassVar[tuple[str, ...]]
    """The fields that one factor multiplies to make the soil softer, more permeable or more prone to creep.

    A forecast fits that factor. Each kind's default lists the usual names, of which a law need have none.
    """
    _stiffness_keys: ClassVar[tuple[str, ...]] = ()
    """Those of them that are moduli, which the factor divides."""
    _in_words: ClassVar[str]
    """What one of the package's own laws is, for the report."""
    if TYPE_CHECKING:  # pyright does not let a method override a class variable

        @staticmethod
        def kernel(*arguments: Any, **named: Any) -> Any: ...
    else:
        kernel: ClassVar[Any]
    _loop: ClassVar[Any]
    _slot: ClassVar[str]
    """The field of the solver's record that takes its kernel."""

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        if "name" in vars(cls):
            registry.register(cls.kind, cls.name, cls)
        if "cautions" in vars(cls) and loops.is_own(cls):
            cls.cautions = returns_plain_strings(cls.cautions)  # type: ignore[method-assign]

    @classmethod
    def read(cls, value: object) -> Self:
        """A law of this kind, from itself or from its table in a case file."""
        if isinstance(value, cls):
            return value
        table = dict(value) if isinstance(value, Mapping) else {}
        if (key := next((key for key in table if keyword(str(key)) == "law"), None)) is None:
            known = ", ".join(sorted(registry.every(cls.kind)))
            raise InputError(f'must be a table like {{ law = "NAME", ... }}, with NAME one of: {known}')
        law: Self = registry.find(cls.kind, table.pop(key))(**table)
        return law

    def as_table(self) -> dict[str, Any]:
        return {"law": self.name, **super().as_table()}

    def constants(self) -> Sequence[PerRun]:
        """What the kernel gets as `c`: unless overridden, the numeric fields that the law declares, in order.

        None is NaN, a bool is 0 or 1, and a list gives each of its numbers. In a sweep the fields are arrays, so use
        numpy's functions here.
        """
        inherited = CompressionLaw.model_fields if isinstance(self, CompressionLaw) else {}
        fields = {key: field for key, field in type(self).model_fields.items() if key not in inherited}
        values = [getattr(self, key) for key, field in fields.items() if _is_numeric(field.rebuild_annotation())]
        flat = [each for value in values for each in (value if isinstance(value, tuple | list) else [value])]
        return [math.nan if number is None else number for number in flat]

    def _numbers(self) -> list[float]:
        """The constants, where they are not an ensemble's."""
        return [float(each) for each in self.constants()]

    def cautions(self) -> Iterator[str]:
        """Warnings about the parameters, such as a correlation used outside its range."""
        return iter(())

    def _fault(self) -> str:
        """How the kernel's two results contradict each other, if they do. An ensemble is not checked."""
        if any(isinstance(value, np.ndarray) for value in self.__dict__.values()):
            return ""
        with warnings.catch_warnings(action="ignore"), suppress(_KernelError):  # the points may be outside its range
            ratios, what = self._derivatives()
            ratio = float(np.median(ratios[np.isfinite(ratios)])) if np.isfinite(ratios).any() else 1.0
            if abs(ratio - 1) > _DERIVATIVE_TOLERANCE:
                return f"returns {what} that is {ratio:.3g} times what its other result implies"
        return ""

    def _raised(self) -> str:
        """What the kernel has raised since this was last asked, in words; empty if nothing."""
        what = loops.raised(self._loop, type(self).kernel, self._numbers())
        return what and f"the kernel of the {self.kind} law '{self.name}' {what}; fix it"

    def _derivatives(self) -> tuple[Array, str]:
        """The derivative that the kernel gives over a numerical one, at some points, and its name."""
        return np.empty(0), ""

    def with_specific_gravity(self, specific_gravity: float | None) -> Self:
        """The law with its layer's specific gravity, if it has that field and no value of its own."""
        if specific_gravity is None or "specific_gravity" not in type(self).model_fields.keys() - self.model_fields_set:
            return self
        return self.model_copy(update={"specific_gravity": specific_gravity})

    def _in_water(self, unit_weight: PerRun) -> Self:
        """The law as it is in a case whose water has this unit weight, in kN/m³."""
        return self

    @classmethod
    def address(cls) -> int:
        """Where the compiled kernel is."""
        try:
            return loops.address(cls._loop, cls.kernel)
        except (NumbaError, AttributeError, TypeError) as error:
            lines = [line for line in str(error).splitlines() if line.strip() and "Failed in" not in line]
            fix = "it needs a static `kernel`, and any function that this calls needs @numba.njit"
            raise InputError(f"the law '{cls.name}' cannot be compiled ({' '.join(lines[:2])}); {fix}") from None

    def _evaluate(self, outputs: Sequence[str], **inputs: ArrayLike) -> list[Array]:
        for caution in cautions_of(self):
            warnings.warn(caution, RangeWarning, stacklevel=3)
        results = loops.evaluate(self.address(), self._numbers(), inputs, outputs)
        if np.isnan(results).any() and (raised := self._raised()):
            raise _KernelError(raised)
        return results

    def _solver_fields(self) -> SolverFields:
        """What the solver's record of a layer holds of this law, other than its kernel and its constants."""
        return {}

    def _draw(self, axes: "Axes | None", x: ArrayLike, y: ArrayLike, **settings: str) -> "Axes":
        if axes is None:
            from matplotlib import pyplot

            axes = pyplot.subplots(layout="constrained")[1]
        axes.plot(x, y, label=self.name)
        axes.set(**settings)
        axes.legend()
        return axes


class CompressionLaw(Law):
    """The virgin curve: `kernel(stress, initial_stress, c)` returns its value and its slope against stress."""

    kind = _slot = "compression"
    scale_keys: ClassVar[tuple[str, ...]] = ("mv", "cc", "cr", "compression_ratio", "recompression_ratio")
    _recompression_keys: ClassVar[tuple[str, ...]] = ("cr", "recompression_ratio")
    """Those of them that are slopes of unloading."""
    _loop = staticmethod(contract.compression_loop)

    gives: ClassVar[Literal["void_ratio", "strain"]] = "void_ratio"
    """What the curve is. A strain may have any origin."""
    remembers: ClassVar[bool] = True
    """Whether the soil remembers its largest stress and swells on `cr`. If not, it goes back along the curve."""
    proportional: ClassVar[bool] = False
    """Whether strain is proportional to stress, so that a step needs no iteration."""
    stress_range: ClassVar[tuple[float, float]] = (0.0, math.inf)
    """The stresses (kPa) that the source vouches for."""

    cr: Positive | None = Field(None, description="Recompression index, Cr")
    """The recompression index; by default a tenth of the virgin slope at the preconsolidation stress."""

    @property
    def on_void_ratio(self) -> bool:
        return self.gives == "void_ratio"

    @property
    def initial_void_ratio(self) -> float | None:
        """A void ratio that the layer starts at throughout: the field `e0`, in a law that has one."""
        return self.__dict__.get("e0")

    @property
    def knows_void_ratio(self) -> bool:
        return self.on_void_ratio or self.initial_void_ratio is not None

    @property
    def recompression(self) -> float | None:
        """The slope of unloading per decade of stress, in what the curve gives; at 1 kPa, if it varies."""
        return self.cr

    @property
    def _unloading_exponent(self) -> PerRun:
        """That slope goes as this power of the stress: 0 for a constant `cr`, and 1 for a constant modulus."""
        return 0.0

    def _unloading_span(self, low: Array, high: Array, peak: Array) -> Array:
        """The strain from `low` to `high` on a line of unloading, over its slope against ln σ′ at the stress `peak`."""
        exponent, span = float(self._unloading_exponent), np.log(high / low)
        return np.asarray((low / peak) ** exponent * np.expm1(exponent * span) / exponent if exponent else span)

    @property
    def _recompression_mv(self) -> PerRun | None:
        """The slope of unloading in 1/kPa, for soil that unloads straight against the stress and not on `cr`."""
        return None

    @property
    def _recompression_share(self) -> PerRun:
        """About what the slope of unloading is, over the virgin one."""
        return 0.1

    @property
    def _has_history(self) -> bool:
        """Whether the soil is stiffer below the largest stress that it has had."""
        return self.remembers or self._recompression_mv is not None

    @property
    def floor(self) -> float:
        """The stress (kPa) at which weightless or placed soil starts: a logarithmic curve has no value at zero."""
        return 0.1 if self.remembers else 0.0

    @property
    def _fixes_void_ratio(self) -> bool:
        return self.on_void_ratio and self.initial_void_ratio is None

    def _solver_fields(self) -> SolverFields:
        return {
            "void_ratio": self.initial_void_ratio,
            "floor": self.floor,
            "starts_at_floor": starts_where_its_curve_does(self),
            "recompression": self.recompression,
            "unloading_exponent": self._unloading_exponent,
            "recompression_mv": self._recompression_mv,
            "on_void_ratio": self.on_void_ratio,
            "remembers": self.remembers,
            "proportional": self.proportional and self._recompression_mv is None,
        }

    @property
    def valid_stresses(self) -> tuple[float, float]:
        return self.stress_range

    def curve(self, stress: ArrayLike, initial_stress: ArrayLike = 0.0) -> tuple[Array, Array]:
        """The kernel's value and slope at `stress` (kPa)."""
        if self.remembers and not np.all(np.asarray(stress) > 0):
            raise InputError(f"the law '{self.name}' has no value at zero; give stresses above 0 kPa", "stress")
        value, slope = self._evaluate(["curve", "curve_slope"], curve_stress=stress, initial_stress=initial_stress)
        return value, slope

    def _derivatives(self) -> tuple[Array, str]:
        stress = np.geomspace(21.0, 210.0, 9)
        (below, _, above), (_, slope, _) = self.curve(np.outer([0.9999, 1, 1.0001], stress), 20.0)
        return slope * 2e-4 * stress / (above - below), "a slope"

    def void_ratio(self, stress: ArrayLike) -> Array:
        """The void ratio on the virgin curve at `stress` (kPa)."""
        if not self._fixes_void_ratio:
            raise InputError(f"this '{self.name}' law fixes no void ratio for a stress; use strain()")
        return self.curve(stress)[0]

    def strain(self, stress: ArrayLike, initial_stress: ArrayLike) -> Array:
        """The nominal strain on the virgin curve from `initial_stress` to `stress` (kPa); compression is positive."""
        start, end = self.curve(initial_stress, initial_stress)[0], self.curve(stress, initial_stress)[0]
        if not self.on_void_ratio:
            return end - start
        return (start - end) / (1 + (self.initial_void_ratio or start))

    def plot(self, stress: ArrayLike | None = None, axes: "Axes | None" = None) -> "Axes":
        """Draw the virgin curve, from 1 to 1000 kPa unless `stress` is given."""
        x = np.geomspace(max(self.floor, 1.0), 1000.0, 200) if stress is None else np.asarray(stress, float)
        labels = {"xscale": "log" if self.remembers else "linear", "xlabel": "Effective stress (kPa)"}
        if self._fixes_void_ratio:
            return self._draw(axes, x, self.void_ratio(x), ylabel="Void ratio", **labels)
        axes = self._draw(axes, x, self.strain(x, x[0]), ylabel="Strain", **labels)
        axes.yaxis.set_inverted(True)
        return axes


class FlowLaw(Law):
    """Vertical permeability: `kernel(void_ratio, strain, storage, c)` returns k in m/day. `storage` is γw mv."""

    kind = _slot = "flow"
    scale_keys: ClassVar[tuple[str, ...]] = ("cv", "cv_recompression", "ch", "k", "k_ref", "k0")
    _loop = staticmethod(contract.flow_loop)

    uses: ClassVar[Literal["void_ratio", "strain", "storage", "nothing"]] = "void_ratio"
    """What k depends on. The void ratio and the storage are there only for a law that says it uses them."""

    def _solver_fields(self) -> SolverFields:
        return {"needs_storage": self.uses == "storage", "fixed_permeability": self.uses == "nothing"}

    def permeability(self, void_ratio: ArrayLike = 1.0, *, strain: ArrayLike = 0.0, mv: ArrayLike = 1e-3) -> Array:
        """k in m/day, from whichever the law uses of the void ratio, the strain and `mv` (1/kPa)."""
        volume = (1 + np.asarray(void_ratio, float)) / (1 - np.asarray(strain, float))
        storage = WATER_UNIT_WEIGHT * np.asarray(mv, float)
        return self._evaluate(["permeability"], initial_volume=volume, strain=strain, storage=storage, slope=1.0)[0]

    def plot(self, values: ArrayLike | None = None, axes: "Axes | None" = None) -> "Axes":
        """Draw k against what it depends on."""
        key, label, usual = {
            "storage": ("mv", "mv (1/kPa)", np.geomspace(1e-4, 1e-2, 100)),
            "strain": ("strain", "Strain", np.linspace(0, 0.5, 100)),
        }.get(self.uses, ("void_ratio", "Void ratio", np.linspace(0.5, 4, 100)))
        x = usual if values is None else values
        k = self.permeability(**{key: x}) / SECONDS_PER_DAY
        return self._draw(axes, x, k, xlabel=label, ylabel="Permeability (m/s)", yscale="log")


class CreepLaw(Law):
    """Creep of any type: `AgeingLaw`, `ViscousLaw` or `SecondaryLaw`."""

    kind = "creep"
    scale_keys: ClassVar[tuple[str, ...]] = ("a", "c_alpha", "creep_ratio", "c")

    def _cautions_on(self, compression: CompressionLaw) -> Iterator[Notice]:
        """Warnings about its use with this compression law."""
        return iter(())

    def without_creep(self) -> "CreepLaw | None":
        """What stands in this law's place when only primary consolidation is wanted."""
        return None


class AgeingLaw(CreepLaw):
    """Creep as a load that grows with its age: `kernel(age, c)` returns the load's factor, and its integral from 0."""

    _loop = staticmethod(contract.ageing_loop)
    _slot = "ageing"

    @property
    def onset(self) -> float:
        """An age (days) at which the factor has a kink, for time steps to land on."""
        return 0.0

    def _solver_fields(self) -> SolverFields:
        return {"onset": self.onset}

    def _derivatives(self) -> tuple[Array, str]:
        age = np.geomspace(0.3, 3000.0, 9)
        return self.load_factor(age) / self.load_factor(1.0005 * age, 1e-3 * age), "a factor"

    def load_factor(self, age: ArrayLike, duration: ArrayLike = 0.0) -> Array:
        """The equivalent load over the applied one, `age` days after a ramp of `duration` days began."""
        return self._evaluate(["share"], age=age, duration=duration)[0]

    def plot(self, age: ArrayLike | None = None, axes: "Axes | None" = None) -> "Axes":
        """Draw the factor against the load's age in days."""
        x = np.geomspace(1e-4, 1e4, 200) if age is None else age
        labels = {"xlabel": "Age of the load (days)", "ylabel": "Equivalent load / applied load"}
        return self._draw(axes, x, self.load_factor(x), xscale="log", **labels)


class ViscousLaw(CreepLaw):
    """Creep as plastic strain that takes time: `kernel(excess, excess_before, elapsed, initial_volume, c)`.

    The excess is the virgin line's strain less the soil's, at the present stress. It is given for the start of a step
    of `elapsed` days, and for its end as if there were no creep in it. The kernel returns the step's creep strain,
    and the slope of that against `excess`.
    """

    _loop = staticmethod(contract.viscous_loop)
    _slot = "viscous"

    @property
    def needs_void_ratio(self) -> bool:
        return False

    def creep_strain(self, time: ArrayLike, void_ratio: float = 1.0) -> Array:
        """The creep of a drained element, `time` days after it stood on the virgin line at `void_ratio`."""
        strains = [self._evaluate(["creep"], elapsed=t, initial_volume=1 + void_ratio)[0] for t in np.ravel(time)]
        return np.reshape(strains, np.shape(time))

    def plot(self, time: ArrayLike | None = None, axes: "Axes | None" = None) -> "Axes":
        """Draw a drained element's creep against time in days."""
        x = np.geomspace(1e-2, 1e4, 60) if time is None else time
        axes = self._draw(axes, x, self.creep_strain(x), xscale="log", xlabel="Time (days)", ylabel="Creep strain")
        axes.yaxis.set_inverted(True)
        return axes


class SecondaryLaw(CreepLaw):
    """Creep that is added once primary consolidation has ended: `kernel(lateness, initial_volume, c)`.

    The lateness is the time since loading began, over that at which primary ended. The kernel returns the strain, and
    its slope against the lateness. The solver takes the strain to go as the logarithm, so it asks only for the slope at
    a lateness of 1. This strain drives out no water.
    """

    _loop = staticmethod(contract.secondary_loop)
    _slot = "secondary"

    def plot(self, lateness: ArrayLike | None = None, axes: "Axes | None" = None) -> "Axes":
        """Draw the strain against the lateness, for a void ratio of 1."""
        x = np.geomspace(1, 1e3, 30) if lateness is None else np.asarray(lateness, float)
        strain = [self._evaluate(["secondary"], lateness=each, initial_volume=2.0)[0] for each in x]
        axes = self._draw(axes, x, strain, xscale="log", xlabel="Time over the end of primary", ylabel="Creep strain")
        axes.yaxis.set_inverted(True)
        return axes


@keeping_notices()
def cautions_of(law: Law) -> list[Notice]:
    return [Notice.of(text, "law") for text in law.cautions()]


def law_fields(law: Law) -> SolverFields:
    """All that the solver's record of a layer holds of a law, but for the place of its constants."""
    return {**law._solver_fields(), law._slot: law.address()}


def starts_where_its_curve_does(law: CompressionLaw) -> bool:
    """Whether the curve has a lowest stress of its own, as SCe0 has."""
    return type(law).floor is not CompressionLaw.floor


def gives_key(law: Law | None, key: str) -> bool:
    """Whether it is one of the package's own laws, and has this key. A user's law may mean something else by it."""
    return law is not None and loops.is_own(law) and vars(law).get(key) is not None
