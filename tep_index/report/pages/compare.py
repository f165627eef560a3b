"""The report of `tep compare`."""

import pandas as pd

from tep_index.comparison.compare import Comparison
from tep_index.locale import ESTIMATE, Text, years_of
from tep_index.report.drawing import BLUE, GREY, ORANGE, by_year, legend_below, signed_bars
from tep_index.report.labels import quantity_name
from tep_index.report.page import YEAR, Column, Page

_QUANTITIES = {
    "tep": (Text("TEP (trillion eggs)"), 1e12),
    "daily_production": (Text("Daily production (trillion eggs)"), 1e12),
    "ssb_june_t": (Text("June SSB (kt)"), 1e3),
    "ssb_over_lrp": (Text("SSB / LRP"), 1),
    "recruits_thousands": (Text("Recruits (millions)"), 1e3),
    "f": (Text("F (per year)"), 1),
}
_KINDS = {
    "version": Text("Version"),
    "input": Text("Input (start of its checksum)"),
    "setting": Text("Setting"),
    "status": Text("Status"),
}
_OLD, _NEW = Column("Old"), Column("New")


def build(page: Page, result: Comparison) -> None:
    page.title = page("What changed")
    shown = {
        name: table for name, table in result.changes.groupby("quantity", sort=False) if name in _QUANTITIES
    }
    if not shown:  # periods with no season
        shown = dict(list(result.changes.groupby("quantity", sort=False)))
    for name in [name for name in ("tep", "daily_production", "ssb_june_t") if name in shown]:
        _headline(page, name, shown[name])
    page.notes(result)

    page.heading("What differs between the runs")
    if result.differences.empty:
        page.paragraph(page("The inputs, the settings and the version are the same."))
    columns = {"kind": Column("Kind", _KINDS), "name": Column("Name"), "old": _OLD, "new": _NEW}
    page.table(result.differences, columns, page("A dash means that the run did not have it."))

    page.heading("Revisions")
    caption = page("The old and the new series, on log scales, and each year's revision.")
    with page.figure("changes", 0.5 + 1.7 * len(shown), caption, len(shown), 2, squeeze=False) as grid:
        for (left, right), (name, table) in zip(grid, shown.items(), strict=True):
            label, unit = _QUANTITIES.get(name, _QUANTITIES["daily_production"])
            left.semilogy(
                table.year, table.old / unit, "-o", color=GREY, ms=3, label=_OLD.title(page.language)
            )
            left.semilogy(
                table.year, table.new / unit, "-", color=BLUE, marker=".", label=_NEW.title(page.language)
            )
            by_year(left, page.say(label))
            signed_bars(right, table.year, table.change_pct)
            by_year(right, page("Change (%)"))
        legend_below(grid[0, 0])
    if result.tep_split is not None:
        _split(page, result.tep_split)
    columns = {
        "year": YEAR,
        "quantity": Column("Name", {name: quantity_name(name) for name in result.changes.quantity.unique()}),
        "old": _OLD._replace(form=ESTIMATE),
        "new": _NEW._replace(form=ESTIMATE),
        "change_pct": Column("Change (%)", "+.1f"),
    }
    page.table(result.changes, columns, page("The same for every year."), folded=True)


def _headline(page: Page, name: str, table: pd.DataFrame) -> None:
    both, label = table.dropna(subset="change_pct"), page.say(_QUANTITIES[name][0]).partition(" (")[0]
    cards = []
    if len(both):
        largest, last = both.loc[both.change_pct.abs().idxmax()], both.iloc[-1]
        cards.append(
            (
                page("{name}: last shared year", name=label),
                page.cell(last.change_pct / 100, "+.1%"),
                str(last.year),
            )
        )
        cards.append(
            (page("Largest revision"), page.cell(largest.change_pct / 100, "+.1%"), str(largest.year))
        )
    for heading, years in (
        (page("New years"), table.year[table.old.isna()]),
        (page("Years lost"), table.year[table.new.isna()]),
    ):
        if len(years):
            cards.append((heading, str(len(years)), page.say(years_of(years))))
    page.cards(*cards)


def _split(page: Page, split: pd.DataFrame) -> None:
    parts = {
        "by_mean_dep_pct": (BLUE, page("from mean DEP")),
        "by_spawned_proportion_pct": (ORANGE, page("from the share spawned that day (S)")),
    }
    caption = page("The revision of TEP (dots), and its two parts. The parts multiply.")
    with page.figure("tep_split", 2.7, caption) as axes:
        for shift, (name, (colour, label)) in zip((-0.2, 0.2), parts.items(), strict=True):
            axes.bar(split.year + shift, split[name], 0.4, color=colour, label=label)
        axes.plot(split.year, split.change_pct, "ko", ms=3)
        axes.axhline(0, color="k", lw=0.5)
        by_year(axes, page("Change (%)"))
        legend_below(axes)
    columns = {"year": YEAR, "change_pct": Column("Change (%)", "+.1f")} | {
        name: Column(label, "+.1f") for name, (_, label) in parts.items()
    }
    columns["by_other_pct"] = Column("from the area or the dates", "+.1f")
    page.table(split[split.change_pct.abs() >= 1], columns, page("Years revised by 1% or more."))
