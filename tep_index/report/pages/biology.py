"""The report of `tep biology`."""

import pandas as pd
from matplotlib.colors import LogNorm

from tep_index.biology.compute import BiologyTables
from tep_index.biology.landings import borrowed_shares
from tep_index.biology.selection import REASONS
from tep_index.locale import Text
from tep_index.report import plots
from tep_index.report.drawing import BLUE, GREY, ORANGE, RED, SKY, by_year, legend_below
from tep_index.report.labels import TABLE_NAMES
from tep_index.report.page import YEAR, Column, Page

_TABLES = {
    "maturity": Text("Maturity"),
    "stock_weight_kg": Text("Stock weight (kg)"),
    "fecundity": Text("Fecundity (eggs)"),
    "catch_weight_kg": Text("Catch weight (kg)"),
}
_FEWEST_FISH = 30
_USES = _TABLES | {
    "l50": Text("L50"),
    "age_length_keys": Text("Age–length keys"),
    "weight_at_length": Text("Weight at length"),
}


def build(page: Page, result: BiologyTables) -> None:
    page.title = page("Biology and landings at age")
    cells = result.age_cells
    own = cells[cells.basis == "fish"]
    cards = [
        (
            page("Last year with aged fish"),
            str(own.year.max()),
            page("tables from {first} to {last}", first=cells.year.min(), last=cells.year.max()),
        ),
        (
            page("Cells that rest on no fish"),
            page.cell(1 - len(own) / len(cells), ".0%"),
            page("filled from other years and ages"),
        ),
    ]
    for last in result.l50.tail(1).itertuples():
        label = page("L50 of the {cohort} cohort (mm)", cohort=last.cohort)
        cards.append(
            (label, page.cell(last.l50_mm, ".0f"), page.between(last.l50_mm_lower, last.l50_mm_upper, ".0f"))
        )
    page.cards(*cards)
    page.notes(result)
    page.table(
        result.missing,
        {
            "table": Column("Table", TABLE_NAMES),
            "first_year": Column("From", "d"),
            "last_year": Column("To", "d"),
            "remedy": Column("What to do"),
        },
        page("What `tep assess` still needs besides this folder."),
    )

    page.heading("Tables by age")
    for name, table in cells.groupby("table", sort=False):
        _raw_and_smoothed(page, name, table)
    _sample_sizes(page, cells)
    _l50(page, result.l50)
    _gillnets(page, result.gillnets)
    if result.estimators is not None and result.borrowing is not None:
        page.heading("Landings at age")
        _estimators(page, result.estimators, result.settings.biology.estimator)
        _borrowing(page, result.borrowing)
    page.table(
        result.fish_use,
        {
            "table": Column("Table", _USES),
            "rule": Column("Rule", REASONS | {"kept": Text("The fish was kept.")}),
            "n_fish": Column("Fish", ",d"),
        },
        page("The number of fish that each rule removed in turn, and the number that was kept."),
        folded=True,
    )


def _raw_and_smoothed(page: Page, name: str, cells: pd.DataFrame) -> None:
    caption = page(
        "{table} at each age. The lines are the smoothed values, and the dots those of each year's own "
        "fish. The shaded years have no aged fish, and are extrapolated.",
        table=_TABLES[name],
    )
    with page.figure(name, 3.4, caption) as axes:
        varying = cells.age[(cells.value < 0.9999) | (name != "maturity")].unique()
        names = {age: page("age {age}", age=age) for age in varying}
        plots.lines(axes, cells, "year", "value", "age", names, ordered=True)
        plots.lines(
            axes, cells, "year", "raw", "age", dict.fromkeys(names, ""), ordered=True, ls="", marker="."
        )
        legend_below(axes, 5)
        for year in cells.year[cells.basis == "extrapolated"].unique():
            axes.axvspan(year - 0.5, year + 0.5, color="#eee", lw=0, zorder=0)
        by_year(axes, page.say(_TABLES[name]))


def _sample_sizes(page: Page, cells: pd.DataFrame) -> None:
    tables = cells.groupby("table", sort=False)
    caption = page(
        "The fish behind each year and age. White cells rest on no fish, or on too few to be used."
    )
    scale = LogNorm(1, max(cells.n_fish.max(), 2))
    with page.figure(
        "sample_sizes", 0.3 + 1.3 * tables.ngroups, caption, tables.ngroups, sharex=True, squeeze=False
    ) as column:
        grid = column[:, 0]
        for axes, (name, table) in zip(grid, tables, strict=True):
            counts = table.pivot(index="age", columns="year", values="n_fish")
            edges = counts.columns[0] - 0.5, counts.columns[-1] + 0.5, 0.5, counts.index[-1] + 0.5
            image = axes.imshow(
                counts.where(counts > 0),
                "viridis_r",
                scale,
                aspect="auto",
                origin="lower",
                extent=edges,
                interpolation="none",
            )
            by_year(axes, page("Age"), page.say(_TABLES[name]))
        axes.figure.colorbar(image, ax=list(grid), label=page("Fish"), shrink=0.5)


def _l50(page: Page, l50: pd.DataFrame) -> None:
    if l50.empty:
        return
    with page.figure(
        "l50", 2.5, page("The length at which half of a cohort is mature (L50), with 95% intervals.")
    ) as axes:
        axes.vlines(l50.cohort, l50.l50_mm_lower, l50.l50_mm_upper, BLUE, lw=1)
        axes.plot(l50.cohort, l50.l50_mm, "o", color=BLUE)
        by_year(axes, "L50 (mm)")
        axes.set_xlabel(page("Cohort"))


def _gillnets(page: Page, counts: pd.DataFrame) -> None:
    if counts.empty:
        return
    by_age = counts.pivot_table("n_fish", ["season", "year"], "age", "sum", fill_value=0)
    by_age = by_age[by_age.sum(axis=1) >= _FEWEST_FISH]
    shares = by_age.div(by_age.sum(axis=1), axis=0).stack().reset_index(name="share")
    sexed = (
        counts.groupby(["season", "year"])[["n_females", "n_sexed"]].sum().query(f"n_sexed >= {_FEWEST_FISH}")
    )
    females = (sexed.n_females / sexed.n_sexed).reset_index(name="female_share")
    caption = page(
        "The gillnet samples in and out of the spawning months. Left: each age's share, where boxes hold half of "
        "the years. Right: the share of females. A year needs {n} fish.",
        n=_FEWEST_FISH,
    )
    seasons = {
        "spawning": (BLUE, -0.2, page("spawning months")),
        "other": (ORANGE, 0.2, page("other months")),
    }
    with page.figure("gillnets", 2.8, caption, 1, 2, numbers=pd.concat([shares, females])) as (left, right):
        for season, (colour, shift, label) in seasons.items():
            if len(own := shares[shares.season == season]):
                plots.boxes(left, plots.box_table(own.share, own.age + shift), "age", colour, 0.35)
            plots.points(right, females[females.season == season], "year", "female_share", colour, label)
        left.set(xlabel=page("Age"), ylabel=page("Share of the fish"), xticks=by_age.columns)
        plots.level(right, 0.5)
        by_year(right, page("Share of females"))
        legend_below(right)


def _estimators(page: Page, by_age: pd.DataFrame, estimator: str) -> None:
    caption = page(
        "Left: each year's share of the fish landed at each age, by the {estimator} estimator. Right: "
        "how the usual estimator's numbers differ from the published one's (the median year, and the "
        "range of 80% of the years).",
        estimator=estimator,
    )
    numbers = by_age[f"{estimator}_thousands"]
    change_pct = 100 * (by_age.usual_thousands / by_age.published_thousands - 1)
    spread = change_pct.groupby(by_age.age).quantile([0.1, 0.5, 0.9]).unstack()
    with page.figure("landings_at_age", 3, caption, 1, 2, width_ratios=[3, 1], sharey=True) as (left, right):
        left.scatter(
            by_age.year,
            by_age.age,
            120 * numbers / numbers.groupby(by_age.year).transform("sum"),
            BLUE,
            alpha=0.7,
            linewidths=0,
        )
        by_year(left, page("Age"))
        right.hlines(spread.index, spread[0.1], spread[0.9], ORANGE)
        right.plot(spread[0.5], spread.index, "o", color=ORANGE)
        right.axvline(0, color=GREY, lw=0.6)
        right.set_xlabel(page("Change (%)"))


def _borrowing(page: Page, borrowing: pd.DataFrame) -> None:
    shares = borrowed_shares(borrowing)
    caption = page(
        "The share of each year's landings whose lengths or ages come from another stratum's samples. "
        "borrowing.csv names the samples of each stratum."
    )
    labels = {"borrowed": (SKY, page("borrowed")), "from_other_years": (RED, page("from other years"))}
    with page.figure("borrowing", 2.4, caption) as axes:
        for name, (colour, label) in labels.items():
            axes.bar(shares.year, 100 * shares[name], color=colour, label=label)
        axes.set_ylim(0, 100)
        by_year(axes, page("Share of the landings (%)"))
        legend_below(axes)
    columns = {"year": YEAR, "landings_t": Column("Landings (t)", ",.0f")}
    page.table(
        shares,
        columns | {name: Column(label, ".0%") for name, (_, label) in labels.items()},
        page("The same for every year."),
        folded=True,
    )
