"""A first case for a borehole, with the origin of every value written beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...cases.case import Case
from ...cases.case_file import parse_case, to_toml
from ...inputs.errors import InputError, located
from ...inputs.files import PathLike
from ...inputs.measures import Given
from ...inputs.notices import Notice
from ...inputs.outputs import write_text
from ...inputs.presentation.summarised import Summarised
from ...inputs.units import WATER_UNIT_WEIGHT, quantity
from ..case_text import commented_table
from .ags_file import AgsFile
from .descriptions import INCOMPRESSIBLE
from .draft_warnings import creep_warnings, soil_warnings
from .soils import Soil, Value, compressibility, is_peat, is_usable
from .specimens import Specimen
from .strata import Stratum, above_rock, open_water, read_strata, split, water_levels

_PREAMBLE = """\
# A first case from an AGS file. Check it before you rely on it. Beside each value:
#   measured   from the log, or from a test in that stratum
#   estimated  worked out from such values, or taken from a like stratum
#   assumed    not from the file at all
# Every run repeats the warnings below. Delete each one when you have dealt with it.
"""
_LOAD, _WATER_DEPTH = "50 kPa", 1.0
_GROUPS = ("CONG", "CONS", "GEOL", "LOCA", "WSTG", "WSTD")


@dataclass(frozen=True)
class BoreholeCase(Summarised):
    """`text` is the case file with its comments, `layers` the part of it that holds the layers."""

    case: Case
    text: str
    layers: str
    warnings: tuple[str, ...]

    def save(self, path: PathLike) -> None:
        write_text(path, self.text)

    def _figures(self) -> dict[str, object]:
        return {"case": self.case}


def draft_case(
    file: AgsFile, site: Sequence[Specimen], borehole: str, load: Given | None, water_depth: Given | None
) -> BoreholeCase:
    """`site` is every specimen in the file, since a stratum without one takes that of a similar stratum."""
    with located(place="--load"):
        pressure = Value(quantity(load, "kPa").text, "given") if load else Value(_LOAD, "assumed; put the real load")
    layers = [replace(layer, number=number) for number, layer in enumerate(_layers(file, site, borehole), 1)]
    water = _water_depth(file, borehole, layers, water_depth)
    sealed = layers[-1].kind != "coarse soil"
    warnings = [*soil_warnings(layers, site, borehole), *creep_warnings(layers)]
    if not load:
        text = "the load of {load} is an assumption"
        warnings.insert(0, Notice("load_assumed", text, load=_LOAD, option="give the real one with --load"))
    if not water_depth and (flooded := open_water(file, borehole)):
        text = "the ground is under {depth:g m} of water (LOCA_WDEP)"
        warnings.append(Notice("open_water", text, depth=flooded, option="if it is not, give --water-depth"))
    faults = file.warnings(_GROUPS, borehole)
    top: dict[str, object] = {
        "title": f"Borehole {borehole}",
        "warnings": [warning.without_option() for warning in warnings],
    }
    layer_text = "\n".join(_layer_block(layer, layers, water.value) for layer in layers)
    strain = "finite" if any(layer.kind == "peat" for layer in layers) else "small"
    blocks = [
        _PREAMBLE + to_toml(top | ({"notes": "\n".join(faults)} if faults else {})),
        _block(
            "[analysis]", strain=Value(strain, "assumed; finite where there is peat"), end=Value("30 year", "assumed")
        ),
        _block(
            "[drainage]",
            top=Value("drained", "assumed"),
            bottom=Value("sealed" if sealed else "drained", "assumed, from the lowest stratum"),
        ),
        _block("[ground]", water_depth=Value(f"{water.value:g} m", water.origin)),
        layer_text,
        _block("[[load]]", pressure=pressure, duration=Value("30 day", "assumed")),
    ]
    text = "\n".join(blocks)
    return BoreholeCase(parse_case(text), text, layer_text, (*warnings, *faults))


def _layers(file: AgsFile, site: Sequence[Specimen], borehole: str) -> Iterator[Soil]:
    usable = [specimen for specimen in site if is_usable(specimen)]
    logs = {hole: _log(file, hole, usable) for hole in {borehole, *(specimen.borehole for specimen in usable)}}
    strata = {specimen: _stratum_of(specimen, logs[specimen.borehole]) for specimen in usable}
    for stratum in above_rock(logs[borehole]):
        own = {each.depth: each for each in usable if each.borehole == borehole and strata[each] is stratum}
        if own:
            for part, specimen in zip(split(stratum, list(own)), own.values(), strict=True):
                yield Soil(part, "peat" if is_peat(specimen) else stratum.kind, specimen, own=True)
        else:
            alike = [each for each, its in strata.items() if its and its.kind == stratum.kind]
            alike = [each for each in alike if is_peat(each) == (stratum.kind == "peat")]
            yield Soil(stratum, stratum.kind, _substitute(stratum, borehole, alike))


def _log(file: AgsFile, borehole: str, specimens: list[Specimen]) -> list[Stratum]:
    if strata := read_strata(file, borehole):
        return strata
    if not (depths := [specimen.depth for specimen in specimens if specimen.borehole == borehole]):
        raise InputError("has neither a log nor a usable specimen; export the file with the GEOL group")
    return [Stratum(0.0, max(depths) + 1, "soft clay", "not logged; taken to 1 m below the last specimen", False)]


def _stratum_of(specimen: Specimen, strata: list[Stratum]) -> Stratum | None:
    """The compressible stratum that a specimen stands for. Logged depths are rough, so similar soil nearby wins."""
    near = [each for each in strata if each.kind not in INCOMPRESSIBLE and each.distance(specimen.depth) <= 0.5]

    def misfit(stratum: Stratum) -> tuple[bool, float, float]:
        return (stratum.kind == "peat") != is_peat(specimen), stratum.distance(specimen.depth), -stratum.top

    return min(near, key=misfit, default=None)


def _substitute(stratum: Stratum, borehole: str, alike: list[Specimen]) -> Specimen | None:
    """The nearest in this borehole, or else the site's median by compressibility."""
    if here := [specimen for specimen in alike if specimen.borehole == borehole]:
        return min(here, key=lambda specimen: stratum.distance(specimen.depth))
    return sorted(alike, key=compressibility)[len(alike) // 2] if alike else None


def _water_depth(file: AgsFile, borehole: str, layers: list[Soil], given: Given | None) -> Value[float]:
    """A boring passes through wet clay before it strikes water, so a strike is only the deepest the table can be."""
    if given:
        with located(place="--water-depth"):
            return Value(float(quantity(given, "m")), "given")
    if flooded := open_water(file, borehole):
        return Value(-flooded, "measured, the depth of open water (LOCA_WDEP)")
    if not (levels := water_levels(file, borehole)):
        return Value(_WATER_DEPTH, "assumed; the file records no water")
    soft = [layer.stratum.top for layer in layers if layer.kind in ("peat", "soft clay")]
    if min(levels) <= (limit := max(min(soft, default=min(levels)), _WATER_DEPTH)):
        return Value(min(levels), "estimated, the highest water met in boring")
    return Value(limit, f"assumed, since soft ground lies above the water met in boring at {min(levels):g} m")


def _layer_block(soil: Soil, layers: list[Soil], water_depth: float) -> str:
    stratum, weight = soil.stratum, soil.unit_weight()
    origin = "measured" if stratum.recognised else "estimated"
    values: dict[str, Value[object]] = {
        "name": Value(soil.name, stratum.description.split(". ")[0][:100]),
        "thickness": Value(f"{stratum.base - stratum.top:.6g} m", f"{origin}, {stratum.top:g} to {stratum.base:g} m"),
        "unit_weight": Value(f"{weight.value:.1f} kN/m3", weight.origin),
    }
    if not soil.compressible:
        return _block("[[layer]]", **values, free_draining=Value(True, "assumed, and incompressible"))
    pop = soil.pop(_effective_stress(layers, water_depth, soil.specimen.depth if soil.specimen else stratum.top))
    values["pop"] = Value(f"{pop.value:.0f} kPa", pop.origin)
    values |= {"compression": soil.compression(), "flow": soil.flow()}
    if creep := soil.creep():
        values["creep"] = creep
    return _block("[[layer]]", **values)


def _effective_stress(layers: list[Soil], water_depth: float, depth: float) -> float:
    total = sum(each.unit_weight().value * max(min(each.stratum.base, depth) - each.stratum.top, 0) for each in layers)
    return float(total - WATER_UNIT_WEIGHT * max(depth - max(water_depth, 0), 0))


def _block(header: str, /, **values: Value[object]) -> str:
    comments = {key: "".join(filter(str.isprintable, each.origin)) for key, each in values.items()}
    return commented_table(header, {key: each.value for key, each in values.items()}, comments, width=32)
