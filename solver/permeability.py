"""The soil's resistance to flow at its trial strain: vertically, and toward the drains."""

from ..compiling.kernels import compiled
from .recompression import has_two_cv, mix_permeabilities
from .soil import LEAST_VOLUME, add_films, find_strains
from .work import Work, call_law

FREE = 1e60  # a sink that holds a free-draining cell at its aquifer's pressure


@compiled
def respond(work: Work) -> None:
    """Each cell's strain and resistance to flow at `work.stress`, with their slopes."""
    has_films = find_strains(work)
    if work.needs_storage:
        _store(work)
    for index in range(work.top_layer, work.layer_count):
        layer, span = work.layers[index], work.spans[index]
        if not layer.free:
            call_law(work, layer.flow, layer.flow_at, span.present, span.last)
    for index in range(work.top_layer, work.layer_count if work.two_cv else 0):
        if has_two_cv(work.layers[index]):
            mix_permeabilities(work, work.layers[index], work.spans[index].present, work.spans[index].last)
    _conduct(work)
    for index in range(work.top_layer, work.layer_count):
        if work.layers[index].free:
            for i in range(work.spans[index].present, work.spans[index].last):
                work.resistivity[i] = work.resistivity_slope[i] = work.sink_slope[i] = 0.0
                work.sink[i] = FREE
    if has_films:
        add_films(work)


@compiled
def _store(work: Work) -> None:
    """γw mv, from the virgin slope at the preconsolidation stress."""
    water, finite = work.site.water_weight, 1.0 if work.site.finite else 0.0
    for i in range(work.first, work.last):
        per_volume = 1.0 / max(1.0 - finite * work.strain[i], LEAST_VOLUME)
        work.storage[i] = water * work.yield_mv[i] * per_volume
        work.storage_slope[i] = work.storage[i] * (finite * work.slope[i] * per_volume - work.peak_slope[i])


@compiled
def _conduct(work: Work) -> None:
    """`volume` is J: the present volume over the initial one in finite strain, and 1 in small strain."""
    water, finite, mu = work.site.water_weight, 1.0 if work.site.finite else 0.0, work.site.drain_mu
    draining = work.draining
    for i in range(work.first, work.last):
        volume, k = max(1.0 - finite * work.strain[i], LEAST_VOLUME), work.permeability[i]
        per_both = 1.0 / (volume * k)
        growth, shrinking = work.permeability_slope[i] * volume * per_both, finite * work.slope[i] * k * per_both
        work.resistivity[i], work.resistivity_slope[i] = water * volume * volume * per_both, -shrinking - growth
        if draining:
            per_mu = 1.0 / (mu + work.well[i] * k)
            work.sink[i], work.sink_slope[i] = work.drain[i] * volume * k * per_mu, growth * mu * per_mu - shrinking
        else:
            work.sink[i] = work.sink_slope[i] = 0.0
