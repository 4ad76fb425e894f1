"""Stone or soil–cement columns."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from ...inputs.measures import Length, Measure
from ...inputs.model import AnyCase, Rule
from ...inputs.notices import Notice
from .installation import Installation, hansbo_mu


class Columns(Installation):
    """Columns that strain as the soil does, and are in place from the start. Without `depth` they reach the base.

    The stress that they gain is `stress_ratio` times the soil's effective one, or `modulus` times the strain. With
    `draining` they are also ideal drains.

    >>> round(Columns(pattern="square", spacing="2 m", diameter="0.8 m", stress_ratio=4).area_ratio, 4)
    0.1257
    """

    _instead_of = {  # noqa: RUF012
        **dict.fromkeys(
            ("smear_ratio", "kh_over_ks"), "columns are ideal drains, so lower the layers' kh_over_kv for smear"
        ),
        "start": "columns are in place from day 0",
    }

    pattern: Annotated[Literal["triangular", "square"], AnyCase] = Field(description="Pattern")
    diameter: Length = Field(description="Diameter")
    stress_ratio: Annotated[float, Measure(at_least=1, at_most=1e4)] | None = Field(
        None, description="Stress in the columns over that in the soil"
    )
    modulus: Annotated[float, Measure("kPa", above=0, at_most=1e8)] | None = Field(
        None, description="Modulus of the columns"
    )
    draining: bool = Field(False, description="Act as drains")

    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        fix = 'give either stress_ratio, like 4 for stone, or modulus, like "30 MPa" for soil–cement'
        yield Rule(len(self.given("stress_ratio", "modulus")) == 1, "stress_ratio", fix)
        yield Rule(self.spacing >= self.diameter, "spacing", "the columns overlap; widen it, or lessen the diameter")

    def _note(self) -> Notice:
        return Notice(
            "columns_are_not_checked",
            "the columns take up {percent:.3g} % of the area, and strain as the soil does; their strength, their "
            "bulging and the punching of their tips are not checked",
            percent=100 * self.area_ratio,
        )

    @property
    def area_ratio(self) -> float:
        """Their share of the area."""
        return (self.diameter / (2 * self.cell_radius)) ** 2

    @property
    def mu(self) -> float:
        """Barron's factor for an ideal drain of their size."""
        return hansbo_mu(2 * self.cell_radius / self.diameter)
