"""The report of `tep export`, and the files of the programs that do not read CSV."""

import unicodedata

import pandas as pd

from tep_index.export import wording
from tep_index.export.compute import Export
from tep_index.locale import SIMULATED, say
from tep_index.report import plots
from tep_index.report.drawing import BLUE, GREEN, GREY, RED, band, bars, by_year
from tep_index.report.page import Column, Page

_SHOWN = {
    "year": Column("Year", ".0f"),
    "timeI": Column("Year", ".2f"),
    "value": Column("Index", ".4g"),
    "obsI": Column("Index", ".4g"),
    "se": Column("Standard error", ".3f"),
    "cv": Column("CV", ".3f"),
    "stdevfacI": Column("Error, over its mean", ".3f"),
}


def build(page: Page, result: Export) -> None:
    page.title = page("Export for {program}", program=wording.PROGRAMS[result.to])
    page.notes(result)
    if result.stock is None:
        columns = {name: column for name, column in _SHOWN.items() if name in result.rows}
        page.table(result.rows, columns, page("The index as it was exported."))
    else:
        _four_panels(page, result.stock.reset_index())


def _four_panels(page: Page, stock: pd.DataFrame) -> None:
    caption = page("The catch, the SSB, the fishing mortality and the recruits, with 95% intervals.")
    with page.figure("four_panels", 4.8, caption, 2, 2, sharex=True) as ((catch, ssb), (fishing, recruits)):
        bars(catch, stock.year, 0 * stock.catch_t, stock.catch_t / 1000, 0.8, color=BLUE)
        if stock.tac_t.notna().any():
            catch.plot(stock.year, stock.tac_t / 1000, "_", color=RED, ms=5, label=page("TAC"))
            catch.legend()
        band(ssb, stock, "ssb_t", 1000)
        plots.level(ssb, stock.usr_t[0] / 1000, GREEN, page("upper stock reference"))
        plots.level(ssb, stock.lrp_t[0] / 1000, RED, page("LRP"))
        band(fishing, stock, "f")
        plots.level(fishing, stock.f40[0], RED, page("Reference F"))
        fishing.plot(stock.year, stock.m, ":", color=GREY, label=page("natural mortality"))
        band(recruits, stock, "recruits")
        labels = [page("Catch (kt)"), page("SSB (kt)"), page("F (per year)"), page("Recruits (millions)")]
        for axes, letter, label in zip((catch, ssb, fishing, recruits), "ABCD", labels, strict=True):
            by_year(axes, label, f"({letter})")
            axes.set_ylim(0)
        ssb.legend()
        fishing.legend()


def other_pages(result: Export) -> dict[str, bytes]:
    """These programs skip the lines that start with #, and are safest with plain ASCII."""
    if result.to not in ("ss3", "asap"):
        return {}
    about = list(result.about)
    if result.settings.simulated:
        about.insert(0, SIMULATED)
    comments = [say(words, result.settings.language) for words in about] + [" ".join(result.rows.columns)]
    rows = result.rows.to_csv(sep=" ", header=False, index=False, float_format="%.8g", lineterminator="\n")
    text = "".join(f"# {line}\n" for line in comments) + rows
    text = unicodedata.normalize("NFKD", text.replace("–", "-").replace("œ", "oe"))
    return {f"{result.to}.dat": text.encode("ascii", "ignore")}
