"""A project's soils as layers' laws."""

import math

import numpy as np

from ...inputs.arrays import Array
from .blocks import Block
from .draft import Draft, Table, unit_weights, written
from .geometry import CLOSE

_LEAST_SLOPE = 1e-9  # stands for none
_NEARLY = 0.9999  # of the virgin slope, for a soil with one slope
_RUNAWAY = 0.5  # creep over the gap between the slopes: σp then grows as the root of time, and k from cv falls to 0
_LEAST_STRESS = 1.0  # kPa
_SAME_STRESS = 0.05  # kPa
_UNSET_HISTORY = {"OCR": 1.0, "Pc": 0.0, "POP": 0.0}  # in the order of their codes
_UNSET_PERMEABILITY, _UNSET_CV = 1e-8, 1e-12  # as GEOLib writes them
_NORMALLY_CONSOLIDATED = ({"ocr": 1}, {"pop": written(0, "kPa")})


def layer_table(draft: Draft, index: int, initial_stress: Array, is_exact: bool) -> Table:
    """`initial_stress` is at the layer's middle, at each vertical that has it.

    It leaves out loads at rest that spread, and `is_exact` is whether there are none.
    """
    soil = draft.soils[index]
    layer = _weights(draft, index)
    if soil.keyed("SoilDrained").choice():
        layer["free_draining"] = True
    swelling, virgin, creep = _slopes(draft, soil)
    creep_share = creep / (virgin - swelling)
    history = _history(draft, soil, creep_share, initial_stress if is_exact else None)
    layer |= history
    if draft.is_abc:
        layer["compression"] = {"law": "natural_strain", "a": swelling, "b": virgin}
    else:
        layer["compression"] = {"law": "e_log_p", "compression_ratio": virgin, "recompression_ratio": swelling}
    if "free_draining" not in layer:
        start = virgin if history in _NORMALLY_CONSOLIDATED else swelling
        storage = start / (1 if draft.is_abc else math.log(10)) / max(initial_stress.mean(), _LEAST_STRESS)
        layer["flow"] = _flow(draft, soil, creep_share, storage)
        if (ratio := soil.keyed("SoilPermeabilityHorFactor").value) != 1:
            layer["kh_over_kv"] = ratio
    if creep:
        law, reference = {"law": "isotache", "c" if draft.is_abc else "creep_ratio": creep}, draft.reference_time
        layer["creep"] = law if reference == 1 else law | {"reference": written(reference, "day")}
    return layer


def _weights(draft: Draft, index: int) -> Table:
    soil = draft.soils[index]
    dry, wet = unit_weights(soil)
    has_dry, has_wet = _sides_of_table(draft, index)
    if dry == wet or not (has_dry or draft.has_water_loads):
        return {"unit_weight": written(wet, "kN/m3")}
    if dry < wet:
        return {"unit_weight": written(wet, "kN/m3"), "moist_unit_weight": written(dry, "kN/m3")}
    if has_wet or draft.has_water_loads:
        raise soil.keyed("SoilGamDry").refusal("a soil that is heavier dry than wet", "are the two weights swapped?")
    draft.warn(
        "soil_heavier_dry",
        "'{soil}' is heavier dry than wet; are the two weights swapped? What lies above the water table is a layer of "
        "its own, which keeps its dry weight if it sinks",
        soil=soil.lines[0].text,
    )
    return {"unit_weight": written(dry, "kN/m3")}


def _sides_of_table(draft: Draft, index: int) -> tuple[bool, bool]:
    """Whether the layer has soil above the water table, and whether below."""
    geometry, x = draft.geometry, draft.stations
    top, base = geometry.faces(x)[index : index + 2]
    water = np.clip(geometry.water_table(x), base, top)
    return bool((top - water > CLOSE).any()), bool((water - base > CLOSE).any())


def split_heavier_dry(draft: Draft) -> None:
    """No layer of a case is heavier dry than wet, so such a soil becomes one layer on each side of the water table.

    That cannot follow a table that moves, nor a preconsolidation pressure that belongs to the layer's middle.
    """
    for index, soil in reversed(list(enumerate(draft.soils))):
        dry, wet = unit_weights(soil)
        is_whole = draft.has_water_loads or soil.keyed("SoilPreconIsotacheType").value == 1
        if dry > wet and not is_whole and all(_sides_of_table(draft, index)):
            draft.geometry.split_at_table(index, draft.stations)


def _slopes(draft: Draft, soil: Block) -> tuple[float, float, float]:
    """Of swelling, virgin compression and creep."""
    if draft.is_abc:
        keys, volume = ("PriCompIndex", "SecCompIndex", "SecCompRate"), 1.0
    elif soil.keyed("SoilCompRatio").choice():
        keys, volume = ("RRatio", "CRatio", "Ca"), 1.0
    else:
        keys, volume = ("CrIndex", "CcIndex", "Ca"), 1 + abs(soil.keyed("SoilInitialVoidRatio").value)
    lines = [soil.keyed(f"Soil{key}") for key in keys]
    for line in lines:
        if line.value < 0:
            raise line.damaged("a compression constant is negative")
    swelling, virgin = (float(f"{line.value / volume:.8g}") for line in lines[:2])
    if swelling > virgin:
        raise lines[0].refusal("a soil that is softer below yield than above it", "are the two slopes swapped?")
    swelling, virgin = max(swelling, _LEAST_SLOPE), max(virgin, 2 * _LEAST_SLOPE)
    if draft.model.find("Secondary swelling") and draft.model.is_on("Secondary swelling"):
        raise draft.model.labelled("Secondary swelling").refusal("secondary swelling", "switch it off")
    return (swelling if swelling < virgin else _NEARLY * virgin), virgin, lines[2].value


def _history(draft: Draft, soil: Block, creep_share: float, initial_stress: Array | None) -> Table:
    if soil.keyed("SoilUseEquivalentAge").choice():
        line = soil.keyed("SoilEquivalentAge")
        power = creep_share * math.log(max(line.value / draft.reference_time, 1e-300))
        ocr = float(f"{math.exp(min(power, 100)):.7g}")
    elif (kind := _kind_of_history(draft, soil)) == "OCR":
        line = soil.keyed("SoilOCR")
        ocr = line.value
    elif kind == "POP":
        return {"pop": written(soil.keyed("SoilPOP").value, "kPa")}
    else:
        return _from_pressure(draft, soil, initial_stress)
    if ocr < 1:
        raise line.refusal("an OCR below 1, or an age below the reference time,", "raise it")
    return {"ocr": ocr}


def _kind_of_history(draft: Draft, soil: Block) -> str:
    """GEOLib leaves it undefined unless it is told, and then the one value that was given shows which is meant."""
    if (line := soil.keyed("SoilPreconIsotacheType")).value != -1:
        return list(_UNSET_HISTORY)[line.choice(3)]
    given = [key for key, unset in _UNSET_HISTORY.items() if soil.keyed(f"Soil{key}").value not in (0, unset)]
    if len(given) > 1:
        raise line.error(f"this soil gives both {given[0]} and {given[1]}, and chooses neither; choose one of them")
    template = "'{soil}' chooses no kind of preconsolidation, so {taken}"
    taken = f"its {given[0]} is used" if given else "it is taken as normally consolidated"
    draft.warn("preconsolidation_undefined", template, soil=soil.lines[0].text, taken=taken)
    return given[0] if given else "POP"


def _from_pressure(draft: Draft, soil: Block, initial_stress: Array | None) -> Table:
    """The pressure is that at the layer's middle, and runs parallel to the initial stress."""
    line = soil.keyed("SoilPc")
    if initial_stress is None or np.ptp(np.maximum(line.value - initial_stress, 0)) > _SAME_STRESS:
        raise line.refusal("a preconsolidation pressure in a layer whose initial stress varies", "give a POP or OCR")
    if (pop := round(line.value - float(initial_stress.mean()), 4)) < 0:
        draft.warn(
            "low_preconsolidation",
            "the preconsolidation pressure of '{soil}' is below its initial stress, so it is taken as normally "
            "consolidated",
            soil=soil.lines[0].text,
        )
    return {"pop": written(max(pop, 0), "kPa")}


def _flow(draft: Draft, soil: Block, creep_share: float, storage: float) -> Table:
    """`storage` is mv at the layer's middle, at the start."""
    if not draft.is_terzaghi and (kind := soil.keyed("SoilStorageType").choice(3)):
        k = written(soil.keyed("SoilPermeabilityVer").value / draft.reference_time, "m/day")
        if soil.keyed("SoilPermeabilityVer").value == _UNSET_PERMEABILITY and soil.keyed("SoilCv").value != _UNSET_CV:
            draft.warn(
                "default_permeability",
                "'{soil}' has a cv, but its storage type uses the permeability, which is GEOLib's default of "
                "1e-8 m/day; it will hardly consolidate, so check the storage type",
                soil=soil.lines[0].text,
            )
        if kind == 1:
            return {"law": "constant_k", "k": k}
        return {"law": "strain_k", "k0": k, "modulus": soil.keyed("SoilPermeabilityStrainModulus").value}
    cv = soil.keyed("SoilCv").value / draft.reference_time
    if creep_share > _RUNAWAY or draft.has_drawdowns:
        why = "its creep would close its pores" if creep_share > _RUNAWAY else "the head would not be straight in it"
        draft.warn(
            "cv_as_permeability",
            "'{soil}' has the one permeability that its cv gives at the start, since with a constant cv {reason}; the "
            "rate of its consolidation is only a rough one",
            soil=soil.lines[0].text,
            reason=why,
        )
        return {"law": "constant_k", "k": f"{cv * draft.water_weight * storage:.4g} m/s"}
    flow: Table = {"law": "constant_cv", "cv": written(cv, "m2/s")}
    # Terzaghi's one cv holds on both sides of yield, but soil that creeps has no sharp yield.
    return flow | ({"cv_recompression": flow["cv"]} if draft.is_terzaghi and not creep_share else {})
