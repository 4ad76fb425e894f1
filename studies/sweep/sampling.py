"""Which runs a sweep has: grids, tables and samples of parameter values."""

import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Literal

import numpy as np

from ...cases.case import Case
from ...cases.parameters.links import Link, are_distinct, link, unlinked_values
from ...cases.parameters.paths import Steps
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...inputs.notices import Notice
from ...results.runs import Description
from ..distributions import Distribution
from .values import check_count, far_from_case, read_values


@dataclass(frozen=True)
class Sampling:
    """How the parameters that have distributions are sampled."""

    samples: int
    seed: int = 0
    method: Literal["sobol", "lhs"] = "sobol"
    correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """Between the normal scores of pairs of paths."""
    sensitivity: bool = False
    """Add the runs that Sobol's indices need: `samples × (parameters + 2)` in all."""

    def __post_init__(self) -> None:
        if not isinstance(self.samples, int | np.integer):
            raise InputError(f"must be a whole number, such as 256, not {str(self.samples)[:40]!r}", "samples")


class SweepDesign:
    """Every point of the grid, each with the same samples. The last axis changes fastest, and the samples faster."""

    def __init__(self, case: Case, vary: Mapping[str, object], sampling: Sampling | None, paired: bool) -> None:
        lists: dict[str, Array] = {}
        self.distributions: dict[str, Distribution] = {}
        links = {name: link(case, name) for name in vary}
        if not are_distinct(links.values()):
            raise InputError("name at least one parameter, and each only once (--vary PATH=SPEC)")
        for path, spec in vary.items():
            found = read_values(case, links[path], spec)
            if isinstance(found, np.ndarray):
                lists[path] = found
            else:
                self.distributions[path] = found
        if bool(self.distributions) != bool(sampling):
            raise InputError("distributions and a number of samples (--samples) go together; give both or neither")
        if paired and len({len(values) for values in lists.values()}) > 1:
            raise InputError("the lists of a table of runs must be of one length")
        self.axes = [lists] if paired and lists else [{path: values} for path, values in lists.items()]
        self.paths = [*lists, *self.distributions]
        self.links = [links[path] for path in self.paths]
        self.steps = [target.steps for each in self.links for target in each.targets.values()]
        self.units = [each.unit for each in self.links]
        self.case, self.sampling = case, sampling
        drawn = sampling.samples * (len(self.distributions) + 2 if sampling.sensitivity else 1) if sampling else 1
        self.shape = (*(len(next(iter(axis.values()))) for axis in self.axes), drawn)
        self.count = math.prod(self.shape)
        check_count(max(self.count, drawn * len(self.distributions)))
        self._samples = self._draw(sampling) if sampling else np.empty((1, 0))

    def values(self, start: int, stop: int) -> Array:
        """[run, parameter], for the runs from `start` to before `stop`, or to the last."""
        *places, sample = np.unravel_index(np.arange(start, min(stop, self.count)), self.shape)
        columns = [values[place] for axis, place in zip(self.axes, places, strict=True) for values in axis.values()]
        return np.column_stack([*columns, self._samples[sample]])

    def by_steps(self, values: Array) -> dict[Steps, Array]:
        """What `values[run, parameter]` change in the case."""
        columns = zip(self.links, values.T, strict=True)
        return {steps: value for each, column in columns for steps, value in each.by_steps(column).items()}

    def extremes(self) -> list[dict[str, float]]:
        """Every parameter at its lowest, and then every one at its highest."""
        return [
            {path: value for each, values in self._ranges() for path, value in each.by_path(float(end(values))).items()}
            for end in (np.min, np.max)
        ]

    def warnings(self) -> Iterator[Notice]:
        for each, values in self._ranges():
            yield from far_from_case(self.case, each, values)
        yield from unlinked_values(self.case, self.links)

    def describe(self) -> Description:
        sampling = None
        if self.sampling:
            sampling = {key: getattr(self.sampling, key) for key in ("samples", "seed", "method", "sensitivity")}
            sampling["correlations"] = [[*pair, value] for pair, value in self.sampling.correlations.items()]
        return {
            "shape": self.shape,
            "axes": [list(axis) for axis in self.axes],
            "distributions": {
                path: {"kind": type(each).__name__.lower(), **asdict(each)} for path, each in self.distributions.items()
            },
            "sampling": sampling,
        }

    def _ranges(self) -> Iterator[tuple[Link, Array]]:
        """Each parameter with the values that it takes."""
        lists = [values for axis in self.axes for values in axis.values()]
        return zip(self.links, [*lists, *self._samples.T], strict=True)

    def _draw(self, sampling: Sampling) -> Array:
        from scipy.special import ndtri
        from scipy.stats import qmc

        engines, size = {"sobol": qmc.Sobol, "lhs": qmc.LatinHypercube}, len(self.distributions)
        if sampling.method not in engines or sampling.seed < 0:
            raise InputError("the sampler is 'sobol' or 'lhs', and the seed is 0 or more")
        if sampling.sensitivity and (sampling.correlations or self.axes):
            raise InputError("Sobol's indices need independent distributions only; drop the lists and correlations")
        engine = engines[sampling.method](2 * size if sampling.sensitivity else size, rng=sampling.seed)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The balance properties")  # any number will do; a power of 2 is best
            cube = engine.random(sampling.samples)
        scores = ndtri(np.clip(cube, 1e-12, 1 - 1e-12))
        if sampling.sensitivity:
            a, b = np.hsplit(scores, 2)
            scores = np.vstack([a, b, *(np.where(np.arange(size) == index, b, a) for index in range(size))])
        elif sampling.correlations:
            scores = scores @ self._correlation_root(sampling.correlations).T
        return np.column_stack(
            [each.from_score(x) for each, x in zip(self.distributions.values(), scores.T, strict=True)]
        )

    def _correlation_root(self, correlations: Mapping[tuple[str, str], float]) -> Array:
        names = list(self.distributions)
        matrix = np.eye(len(names))
        for pair, value in correlations.items():
            if len(set(pair) & set(names)) != 2 or not -1 < value < 1:
                raise InputError("a correlation is between -1 and 1, and joins two sampled paths", ",".join(pair))
            one, other = map(names.index, pair)
            matrix[one, other] = matrix[other, one] = value
        try:
            return np.asarray(np.linalg.cholesky(matrix), float)
        except np.linalg.LinAlgError:
            raise InputError("these correlations contradict each other; weaken them") from None
