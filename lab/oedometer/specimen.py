"""An oedometer specimen at the start of a load stage."""

from collections.abc import Iterator
from typing import Annotated

from ...inputs.measures import Measure, Positive, Stress
from ...inputs.model import Model, Rule


class Specimen(Model):
    """The `height` and `void_ratio` at the start of a stage, and the `load` that the stage adds."""

    height: Annotated[float, Measure("m", at_least=1e-3, at_most=2)]
    drained_faces: Annotated[float, Measure(at_least=1, at_most=2)] = 2
    load: Stress | None = None
    k0: Annotated[float, Measure(above=0, below=1)] | None = None
    void_ratio: Positive | None = None

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.drained_faces in (1, 2), "drained_faces", "must be 1 or 2")

    @property
    def drainage_path(self) -> float:
        return self.height / self.drained_faces
