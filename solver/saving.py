"""The state before a step, to go back to."""

from ..compiling.kernels import compiled
from .surface import grow
from .work import Work


@compiled
def save(work: Work) -> None:
    work.old_settlement, work.old_rate, work.old_outflow = work.settlement, work.rate, work.outflow
    for i in range(work.first, work.last):
        work.old_strain[i] = work.target[i] = work.strain[i]
        work.old_stress[i], work.old_pressure[i] = work.stress[i], work.pressure[i]
    if not work.linear:
        for i in range(work.first, work.last):
            work.old_trend[i], work.old_excess[i] = work.trend[i], work.excess_before[i]
            work.old_peak[i], work.old_peak_strain[i] = work.peak[i], work.peak_strain[i]
            work.old_swelling[i], work.old_peak_virgin[i] = work.swelling[i], work.peak_virgin[i]


@compiled
def restore(work: Work) -> None:
    grow(work, work.time)
    work.settlement, work.rate, work.outflow = work.old_settlement, work.old_rate, work.old_outflow
    for i in range(work.first, work.last):
        work.strain[i], work.stress[i] = work.old_strain[i], work.old_stress[i]
        work.pressure[i] = work.old_pressure[i]
    if not work.linear:
        for i in range(work.first, work.last):
            work.trend[i], work.excess_before[i] = work.old_trend[i], work.old_excess[i]
            work.peak[i], work.peak_strain[i] = work.old_peak[i], work.old_peak_strain[i]
            work.swelling[i], work.peak_virgin[i] = work.old_swelling[i], work.old_peak_virgin[i]
