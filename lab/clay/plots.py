"""The plots of a clay's correlations and of its profile."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from ...results.plots.figures import GREY, downward, legend_below, log_axis, new_figure, styled
from .correlations import Clay, virgin_curve

if TYPE_CHECKING:
    from .profile import ClayProfile

_LABELS = {"sce0": "SCe₀", "usc": "USC", "icl": "ICL (Burland)", "nagaraj": "Nagaraj", "ncl": "NCL (Nishihara)"}


@styled()
def draw_clay(clay: Clay) -> Figure:
    figure = new_figure(9, 4.5, f"Clay with a liquid limit of {clay.liquid_limit:g} %")
    curves, seabed = figure.subplots(1, 2, width_ratios=(3, 2))
    for name, law in clay.laws.items():
        stress = np.geomspace(max(law.valid_stresses[0], 1), min(law.valid_stresses[1], 2000), 200)
        curves.plot(stress, virgin_curve(law, stress), label=_LABELS[name])
    if clay.overburden and (voids := clay.state()["void_ratio"]):
        curves.plot(clay.overburden, voids, "o", color="black", label="In the ground")
    curves.set(title="Compression", xlabel="Effective stress (kPa)", ylabel="Void ratio")
    log_axis(curves)
    legend_below(curves)
    depth = 20 * np.linspace(0, 1, 200) ** 3
    seabed.plot(clay.seabed_water_content(depth), depth, label="SCe₀")
    seabed.axvline(clay.liquid_limit, color=GREY, linestyle="--", label="Liquid limit")
    seabed.set(title=f"Seabed laid down at {clay.water_ratio:g} × the limit", xlabel="Water content (%)")
    downward(seabed, "Depth (m)")
    legend_below(seabed)
    return figure


@styled()
def draw_profile(profile: "ClayProfile") -> Figure:
    panels = {
        "Water content (%)": {"water_content_percent": "Natural", "liquid_limit_percent": "Liquid limit"},
        "Specific volume index Isv": {"isv": "Natural", "isv_marine": "SC-marine"},
        "Natural strain held by structure": {"structure_strain": ""},
        "OCR from su/p": {"ocr": ""},
    }
    panels = {label: keys for label, keys in panels.items() if np.isfinite(profile.series(next(iter(keys)))).any()}
    figure = new_figure(2.6 * len(panels), 5, "The clay's state by depth")
    row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (label, keys) in zip(row, panels.items(), strict=True):
        for (key, name), style in zip(keys.items(), ("o-", ".--"), strict=False):
            axes.plot(profile.series(key), profile.depth, style, label=name)
        axes.set_xlabel(label)
        if len(keys) > 1:
            legend_below(axes)
        if "structure_strain" in keys:
            axes.axvline(0, color=GREY, linewidth=1)
    downward(row[0], "Depth (m)")
    return figure
