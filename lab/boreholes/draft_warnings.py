"""What a draft case rests on other than its borehole's own tests, and which of those it leaves out."""

from collections.abc import Iterator, Sequence
from itertools import chain

from ...inputs.notices import Notice
from .soils import Soil, is_peat, is_usable
from .specimens import Specimen


def soil_warnings(layers: list[Soil], site: Sequence[Specimen], borehole: str) -> Iterator[Notice]:
    soils = [layer for layer in layers if layer.compressible]
    used = [soil.specimen for soil in soils]
    yield from _untested(soils)
    for specimen in site:
        if specimen.borehole == borehole and specimen not in used:
            text = "the test on {specimen} is left out, since {why}"
            yield Notice("specimen_unused", text, specimen=str(specimen), why=_why_unused(specimen, used))
    for layer in layers:
        if not layer.stratum.recognised:
            text = "the soil of the layer '{layer}' is a guess; the log says {description!r}"
            yield Notice("soil_guessed", text, layer=layer.name, description=layer.stratum.description[:60])
    for soil in soils:
        if soil.own and soil.specimen and is_peat(soil.specimen) != (soil.stratum.kind == "peat"):
            text = "the specimen {specimen} is unlike the {kind} in the log, but stands for it"
            yield Notice("specimen_unlike_log", text, specimen=str(soil.specimen), kind=soil.stratum.kind)
    faults = {specimen: (*specimen.flags[:1], *specimen.warnings[:2]) for specimen in site if specimen in used}
    for fault in dict.fromkeys(chain(*faults.values())):
        names = ", ".join(str(specimen) for specimen, own in faults.items() if fault in own)
        yield Notice.of(fault).about(f"the case uses {names}")


def _untested(soils: list[Soil]) -> Iterator[Notice]:
    if untested := [soil for soil in soils if not soil.own]:
        text = "{untested:.3g [m]} of the {whole:.3g m} of clay, silt and peat has no test of its own"
        yield Notice("untested_soil", text, untested=_thickness(untested), whole=_thickness(soils))
    for kind in dict.fromkeys(soil.kind for soil in soils):
        if names := [soil.name for soil in soils if soil.kind == kind and not soil.specimen]:
            text = (
                "the constants of {layers} are defaults, since the file has no usable test on {kind}; the settlement "
                "may be several times too large or too small"
            )
            yield Notice("default_constants", text, layers=names, kind=kind)
    if borrowed := [f"{soil.name} from {soil.specimen}" for soil in untested if soil.specimen]:
        yield Notice("borrowed_constants", "the constants are taken from similar strata: {layers}", layers=borrowed)
    if names := [soil.name for soil in soils if soil.specimen and not soil.specimen.cc]:
        text = (
            "the cc of {layers} is only the steepest slope of a test with too few loads, and may be many times too low"
        )
        yield Notice("cc_from_increment", text, layers=names)
    if names := [soil.name for soil in soils if soil.specimen and not soil.specimen.cv]:
        yield Notice("default_cv", "the cv of {layers} is a default, since the test gives none", layers=names)
    if names := [soil.name for soil in soils if soil.specimen and not soil.measured_yield]:
        text = "no test shows the preconsolidation stress of {layers}, so `pop` is a default"
        yield Notice("default_pop", text, layers=names)


def _thickness(soils: list[Soil]) -> float:
    return sum(soil.stratum.base - soil.stratum.top for soil in soils)


def _why_unused(specimen: Specimen, used: list[Specimen | None]) -> str:
    if is_usable(specimen):
        is_repeat = any(each and (each.borehole, each.depth) == (specimen.borehole, specimen.depth) for each in used)
        return "another is from the same depth" if is_repeat else "the log has no clay, silt or peat at that depth"
    if failures := [warning for warning in map(Notice.of, specimen.warnings) if warning.subject]:
        return Notice("no_constants", "it gives {reason}", reason=failures[0])
    if specimen.e0 is None:
        return "it has no initial void ratio, and no densities or water content to give one"
    return Notice("impossible_e0", "its void ratios, which start at {e0:g}, give no compression index", e0=specimen.e0)


def creep_warnings(layers: list[Soil]) -> Iterator[Notice]:
    origins = [creep.origin for layer in layers if (creep := layer.creep())]
    for origin in dict.fromkeys(origins):
        text = "creep is {origin}; the file does not define it, so ask the laboratory"
        yield Notice("creep_interpreted", text, origin=origin)
    without = [layer for layer in layers if layer.compressible and not layer.creep()]
    for layer in without:
        if layer.specimen and (value := layer.specimen.secondary_compression):
            text = "CONS_INSC {value:g} of {specimen} is impossible, and not used in '{layer}'"
            yield Notice("impossible_creep", text, value=value, specimen=str(layer.specimen), layer=layer.name)
    if without:
        text = "the case has no creep in {layers}" if origins else "the case has no creep"
        text += ", which can exceed the primary settlement in peat; add a creep law"
        yield Notice("no_creep", text, layers=[layer.name for layer in without])
