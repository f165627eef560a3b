"""The older eggs and the larvae in the index report: both indices, and egg mortality."""

from tep_index.index.results import IndexResult
from tep_index.report.drawing import BLUE, GREY, ORANGE, by_year, legend_below
from tep_index.report.page import Page

_APART = 0.18  # years, so that the two intervals can both be seen


def build(page: Page, result: IndexResult) -> None:
    tep = result.tep
    if (tep.stages_counted == "young").all():
        return
    page.heading("Older eggs and larvae")
    caption = page(
        "The published index, from about two days of young eggs, beside that of all stages, which spans "
        "about twelve days of spawning. Lines are 95% intervals."
    )
    indices = {
        "tep_young": (-_APART, BLUE, page("young eggs")),
        "tep_all_stages": (_APART, ORANGE, page("all stages")),
    }
    with page.figure("stages", 2.7, caption) as axes:
        for name, (shift, colour, label) in indices.items():
            axes.vlines(
                tep.year + shift, tep[f"{name}_lower"] / 1e12, tep[f"{name}_upper"] / 1e12, colour, lw=0.7
            )
            axes.plot(tep.year + shift, tep[name] / 1e12, "o", color=colour, ms=3, label=label)
        axes.set_yscale("log")
        by_year(axes, page("TEP (trillion eggs)"))
        legend_below(axes)

    yearly, overall = result.egg_mortality.dropna(subset="year"), result.egg_mortality.query("year.isna()")
    if yearly.empty:
        return
    caption = page("Egg mortality, from the number of older eggs for each young one, with 95% intervals.")
    for mean in overall.to_dict("records"):
        caption += " " + page(
            "The mean of {n_years} years is {mortality_per_day:.2f} a day ({lower:.2f} to {upper:.2f}).",
            **mean,
        )
    with page.figure("egg_mortality", 2.1, caption) as axes:
        years = yearly.year.to_numpy(float)
        axes.vlines(years, yearly.lower, yearly.upper, BLUE, lw=0.8)
        axes.plot(years, yearly.mortality_per_day, "o", color=BLUE)
        for mean in overall.itertuples():
            axes.axhspan(mean.lower, mean.upper, color=GREY, alpha=0.25, lw=0)
        by_year(axes, page("Mortality (per day)"))
