"""The casts of a cruise, drawn with the scans that were kept and left out."""

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection

from tep_index.locale import Text
from tep_index.records.formats.ctd.profile import DECK, IMPOSSIBLE, KEPT, SOAK, UPCAST, Profile
from tep_index.report.drawing import BLUE, GREY, ORANGE, PINK, RED, legend_below, tiling
from tep_index.report.page import Page

_PER_FIGURE = 36
_MOST_DOTS = 150  # of each kind in a panel
FATES = {
    UPCAST: (GREY, Text("upcast")),
    SOAK: (ORANGE, Text("soak")),
    DECK: (PINK, Text("out of the water")),
    IMPOSSIBLE: (RED, Text("impossible")),
    KEPT: (BLUE, Text("kept")),
}


def draw_casts(page: Page, profiles: pd.DataFrame, layer_m: int) -> None:
    if profiles.empty:
        return
    page.heading("Casts")
    for part, start in enumerate(range(0, len(profiles), _PER_FIGURE), 1):
        casts_figure(page, profiles[start : start + _PER_FIGURE], layer_m, f"casts_{part}")


def _dots(profile: Profile, fate: str, low_c: float, span_c: float, depth_m: float) -> np.ndarray:
    """Places in a panel of side 1. A scan beyond the scale is drawn at its edge."""
    which = np.flatnonzero(profile.fate == fate)
    which = which[:: len(which) // _MOST_DOTS + 1]
    across = np.clip((profile.temperature_c[which] - low_c) / span_c, 0, 1)
    return np.column_stack([across, -np.clip(profile.depth_m[which] / depth_m, 0, 1)])


def casts_figure(page: Page, profiles: pd.DataFrame, layer_m: int, name: str) -> None:
    """A panel for each cast, all on one set of axes, which draws much faster than one each."""
    kept = np.concatenate([profile.temperature_c[profile.fate == KEPT] for profile in profiles.profile])
    low_c, high_c, depth_m = np.floor(kept.min()) - 1, np.ceil(kept.max()) + 1, 1.5 * layer_m
    across, row, column = tiling(len(profiles))
    corners = np.column_stack([1.12 * column, -1.3 * row])
    caption = page(
        "The cast of each tow, with the scans kept and left out. The black line is the mean of the "
        "kept scans' 1 m bins, from 0 to {depth} m.",
        depth=layer_m,
    )
    with page.figure(name, 0.9 + (row[-1] + 1) * min(6.2 / across, 2.6), caption) as axes:
        for fate, (colour, label) in FATES.items():
            dots = np.vstack(
                [
                    corner + _dots(profile, fate, low_c, high_c - low_c, depth_m)
                    for corner, profile in zip(corners, profiles.profile, strict=True)
                ]
            )
            if len(dots):
                axes.plot(
                    *dots.T,
                    "x" if fate == IMPOSSIBLE else ".",
                    color=colour,
                    ms=3.5,
                    mew=0.6,
                    label=page.say(label),
                )
        lines = []
        for corner, tow in zip(corners, profiles.itertuples(), strict=True):
            mean = (tow.temperature_c - low_c) / (high_c - low_c)
            lines += [corner + [[0, 0], [0, -1], [1, -1]], corner + [[mean, 0], [mean, -layer_m / depth_m]]]
            title = f"{str(tow.station)[:10]} ({page.cell(tow.year, '.0f')}), {page.cell(tow.temperature_c, '.1f')} °C"
            axes.text(*(corner + [0, 0.06]), title, fontsize=6.5, in_layout=False)
        axes.add_collection(LineCollection(lines, colors="k", linewidths=0.6))
        x_ticks, y_ticks = np.array([0, 0.5, 0.9]), np.array([0, layer_m / depth_m])
        degrees = np.round(low_c + x_ticks * (high_c - low_c))
        x_ticks = (degrees - low_c) / (high_c - low_c)
        axes.set_xticks(
            np.add.outer(corners[:across, 0], x_ticks).ravel(),
            np.tile(degrees.astype(int), across),
            fontsize=6.5,
        )
        axes.set_yticks(
            np.subtract.outer(corners[::across, 1], y_ticks).ravel(),
            np.tile([0, layer_m], row[-1] + 1),
            fontsize=6.5,
        )
        axes.set(
            xlim=(-0.02, 1.12 * across),
            ylim=(corners[-1, 1] - 1.02, 0.2),
            xlabel=page("Temperature (°C)"),
            ylabel=page("Depth (m)"),
        )
        axes.spines[:].set_visible(False)
        legend_below(axes, 5)
