"""The report of `tep diagnose`: its own findings, then the index."""

import numpy as np

from tep_index.index.diagnostics.diagnose import Diagnosis
from tep_index.index.diagnostics.season import trusted_seasons
from tep_index.locale import ESTIMATE, Text
from tep_index.report import plots
from tep_index.report.drawing import BLUE, GREY, ORANGE, by_year, legend_below, panels, signed_bars
from tep_index.report.labels import STATUS, scenario_names
from tep_index.report.page import YEAR, YES_NO, Column, Columns, Page
from tep_index.report.pages import evidence, index
from tep_index.report.pages.years import years_page

_YEARS_SHOWN = 8
_METHODS = {
    "model": Text("Spatial model"),
    "hurdle_gamma": Text("Hurdle gamma, as published"),
    "calibrated": Text("Calibrated"),
    "neighbours": Text("Four nearest stations"),
    "station_share": Text("Station's usual share"),
    "year_mean": Text("Mean of the year"),
}
_MEASURES = {
    "duration_days": Text("Length"),
    "day_2_5": Text("Start"),
    "xmid": Text("Peak"),
    "day_97_5": Text("End"),
}


def build(page: Page, result: Diagnosis) -> None:
    page.title = page("Diagnostics of the egg index")
    page.link("years.html", page("One year at a time"))
    page.notes(result)
    _years(page, result)
    page.heading("Other evidence on the season")
    evidence.season_checks(page, result)
    _sensitivity(page, result)
    _validation(page, result)
    _season(page, result)
    evidence.truncated_shares(page, result)
    evidence.fish_used(page, result)
    _residuals(page, result)
    evidence.fitted_and_observed(page, result)
    page.heading("The fields of the spatial model")
    evidence.spatial_fields(page, result)
    page.heading("Stations that weigh most")
    top = result.influence
    columns: Columns = {
        "year": YEAR,
        "station": Column("Station"),
        "source": Column(
            "Source",
            {"observed": Text("observed"), "filled": Text("filled")},
        ),
        "dep": Column("DEP (eggs/m²/day)", ESTIMATE),
        "share_pct": Column("Share of the index (%)", ".0f"),
        "change_without_pct": Column("TEP without it (%)", "+.0f"),
    }
    page.table(
        top[top.year == top.year.max()],
        columns,
        page("The stations that hold the most eggs in the latest year."),
    )
    page.table(top, columns, page("The same for every year."), folded=True)
    index.body(page, result.index, result.curve_bands)


def other_pages(result: Diagnosis) -> dict[str, bytes]:
    return {"years.html": years_page(result)}


def _years(page: Page, result: Diagnosis) -> None:
    page.heading("The years in order of doubt")
    first_remark = {year: page.say(own[0].words) if own else "" for year, own in result.remarks.items()}
    years = result.years.assign(remark=result.years.year.map(first_remark))
    columns = {"year": YEAR, "status": Column("Status", STATUS), "remark": Column("What weighs most")}
    if "ssb_over_lrp_without" in years:
        columns["ssb_over_lrp_without"] = Column("Biomass over its limit, without this year", ".2f")
    page.table(years.head(_YEARS_SHOWN), columns, page("The most doubtful years."))
    page.table(years[_YEARS_SHOWN:], columns, page("The other years."), folded=True)


def _sensitivity(page: Page, result: Diagnosis) -> None:
    page.heading("Sensitivity")
    names = scenario_names(result)
    runs = result.sensitivity.groupby("scenario", sort=False)
    caption = page(
        "The change in TEP under each sensitivity run. The scales differ.",
    )
    rows = max((runs.ngroups + 1) // 2, 1)
    with page.figure("sensitivity", 0.4 + 1.45 * rows, caption, rows, 2, sharex=True) as grid:
        for axes, (name, run) in zip(panels(grid, runs.ngroups), runs, strict=True):
            signed_bars(axes, run.year, run.change_pct)
            axes.tick_params(labelbottom=True)
            by_year(axes, page("Change (%)"), page.cell(name, names)[:50])
    with page.figure(
        "sensitivity_tep", 3.5, page("TEP under each run. The thick black line is the index itself.")
    ) as axes:
        tep = result.index.tep
        axes.semilogy(tep.year, tep.tep / 1e12, color="k", lw=2.2)
        words = {name: page.cell(name, names) for name, _ in runs}
        in_trillions = result.sensitivity.assign(tep=result.sensitivity.tep / 1e12)
        is_rare = in_trillions.scenario == "second_pass"  # only some years have one
        plots.lines(axes, in_trillions[~is_rare], "year", "tep", "scenario", words, lw=0.8)
        plots.lines(axes, in_trillions[is_rare], "year", "tep", "scenario", words, ls="", marker="o")
        by_year(axes, page("TEP (trillion eggs)"))
        legend_below(axes, 2)
    evidence.station_dates(page, result)
    evidence.incubation(page, result)
    summary = runs.change_pct.agg(mean="mean", size=lambda change: change.abs().mean(), low="min", high="max")
    page.table(
        summary.reset_index(),
        {
            "scenario": Column("Run", names),
            "mean": Column("Mean", "+.1f"),
            "size": Column("Mean size", ".1f"),
            "low": Column("Lowest", "+.1f"),
            "high": Column("Highest", "+.1f"),
        },
        page("The change in TEP under each run, in percent, summed up over the years."),
    )
    page.table(
        result.two_passes,
        {
            "year": YEAR,
            "change_pct": Column("Pass 2 against pass 1 (%)", "+.0f"),
            "lower_pct": Column("Joint range: from", "+.0f"),
            "upper_pct": Column("to", "+.0f"),
            "agree": Column("Agree", YES_NO),
            "strict_lower_pct": Column("Strict range: from", "+.0f"),
            "strict_upper_pct": Column("to", "+.0f"),
            "strict_agree": Column("Agree", YES_NO),
            "season_sd": Column("Departure, from the other years (sd)", ".2f"),
        },
        page(
            "Years with two passes, against the 95% range of differences that their errors allow. "
            "The joint range takes the two intervals as independent; the strict one lets the "
            "error of their shared curve cancel.",
        ),
    )


def _validation(page: Page, result: Diagnosis) -> None:
    hidden = result.hidden_stations
    if hidden.empty:
        return
    page.heading("Hidden stations")
    page.table(
        result.gap_scores,
        {
            "gap": Column("Gap", {"scattered": Text("scattered"), "block": Text("one block")}),
            "method": Column("Prediction", _METHODS),
            "bias_pct": Column("Bias of mean DEP (%)", "+.1f"),
            "rmse_pct": Column("Its RMSE (%)", ".1f"),
            "deviance": Column("Deviance", ".2f"),
            "sum_coverage_pct": Column("Sums in the 95% interval (%)", ".0f"),
            "coverage_pct": Column("Tows in it (%)", ".0f"),
        },
        page(
            "The error in a year's mean DEP when {n} of its stations are hidden and then filled. That "
            "error is what reaches the index. The deviance scores the single tows, and less is better. "
            "Every model is fitted again without the hidden tows.",
            n=result.settings.diagnose.hidden_stations,
        ),
    )
    caption = page(
        "Hidden tows against their predictions, and their quantiles in the model's predictive "
        "distribution, which are flat if its intervals are right.",
    )
    with page.figure("hidden_stations", 2.9, caption, 1, 2) as (left, right):
        left.loglog(1 + hidden.model, 1 + hidden.observed, ".", color=BLUE, alpha=0.35, ms=3)
        left.axline((1, 1), (10, 10), color="k", lw=0.7)
        left.set(xlabel=page("1 + predicted DEP (eggs/m²/day)"))
        left.set(ylabel=page("1 + observed DEP"))
        right.hist(hidden["quantile"], bins=10, range=(0, 1), color=BLUE, rwidth=0.9)
        right.axhline(len(hidden) / 10, color="k", lw=0.7)
        right.set(xlabel="Quantile", ylabel=page("Tows"))
    page.table(
        result.validation,
        {
            "method": Column("Prediction", _METHODS),
            "r2_log": Column("R²", ".2f"),
            "skill_log": Column("Skill", ".2f"),
            "bias_pct": Column("Bias of the sum (%)", "+.1f"),
            "coverage_pct": Column("In the 95% interval (%)", ".1f"),
        },
        page(
            "How well the {n:,} hidden tows are predicted, on the scale of log(1 + DEP). R² is the squared "
            "correlation, and the skill is 1 − squared error / variance.",
            n=len(hidden),
        ),
    )


def _residuals(page: Page, result: Diagnosis) -> None:
    page.heading("Residuals")
    point = result.index.estimate
    quantile = point.filled.spatial.quantile_residuals(result.settings.seed).to_numpy().ravel()
    seen, fit = np.isfinite(quantile), point.spawning.fit
    caption = page(
        "Each tow's quantile in the spatial model, which should spread from 0 to 1 at every fitted value. The ends are "
        "thinner, because the model was fitted to these very tows."
    )
    if fit is not None:
        caption = page(
            "Top: {top} Bottom: The mean residual of each sample in the model of the gonads.", top=caption
        )
    rows = 1 + (fit is not None)
    with page.figure("residuals", 2.3 * rows, caption, rows, 2, squeeze=False) as grid:
        grid[0, 0].semilogx(
            point.filled.predicted.to_numpy().ravel()[seen],
            quantile[seen],
            ".",
            color=BLUE,
            alpha=0.3,
            ms=2.5,
        )
        grid[0, 0].set(xlabel=page("Fitted DEP (eggs/m²/day)"), ylabel="Quantile")
        grid[0, 1].hist(quantile[seen], bins=10, range=(0, 1), color=BLUE, rwidth=0.9)
        grid[0, 1].set(xlabel="Quantile", ylabel=page("Tows"))
        if fit is not None:
            samples = fit.fish.groupby(["year", "day", "sample"])[["fitted", "residual"]].mean().reset_index()
            labels = {
                "day": page("Day of the year"),
                "fitted": page("Fitted GSI (%)"),
            }
            for axes, (name, label) in zip(grid[1], labels.items(), strict=True):
                axes.plot(samples[name], samples.residual, ".", color=BLUE, alpha=0.35, ms=2.5)
                axes.axhline(0, color="k", lw=0.7)
                axes.set(xlabel=label, ylabel=page("Residual GSI (%)"))


def _season(page: Page, result: Diagnosis) -> None:
    page.heading("The season")
    cut, trend, seasons = result.truncation, result.season_trend, trusted_seasons(result.index.estimate)
    caption = page(
        "Left: the change in each year's TEP when its fish from before day {day} are left "
        "out. Right: the days in which 95% of the eggs are spawned, with the trend; excluded "
        "years are left out.",
        day=result.settings.diagnose.truncation_day,
    )
    with page.figure("season", 2.6, caption, 1, 2) as (left, right):
        signed_bars(left, cut.year, cut.change_pct, ORANGE)
        by_year(left, page("Change (%)"), page("Truncated season"))
        right.plot(seasons.index, seasons.duration_days, "o", color=BLUE)
        for line in trend.head(1).itertuples():
            right.plot(seasons.index, line.intercept + line.days_per_year * seasons.index, color=GREY)
        by_year(right, page("Days"), page("Length of the season"))
    page.table(
        trend,
        {
            "measure": Column("Season", _MEASURES),
            "days_per_year": Column("Days per year", "+.2f"),
            "lower": Column("Lower", "+.2f"),
            "upper": Column("Upper", "+.2f"),
        },
        page("Linear trends in the season, with 95% intervals."),
        name="season_trend",
    )
