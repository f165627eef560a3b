"""The front page of `tep run`. It is made from the stages' files, whether they were redone or kept."""

import json
from pathlib import Path

import pandas as pd

from tep_index.locale import Text
from tep_index.records.log import Log
from tep_index.records.results import RunRecord, earlier_runs
from tep_index.report.folder import publish, run_record
from tep_index.report.headlines import sources_of_index, tep_cards, zone_card
from tep_index.report.html import html
from tep_index.report.openings import FEWEST
from tep_index.report.page import Page
from tep_index.report.pages.decisions import decision_columns
from tep_index.report.workbook import workbook
from tep_index.settings import Settings

# In the order of the page: the results first, and then the stages behind them.
TITLES = {
    "index": Text("Total egg production"),
    "assess": Text("Stock assessment"),
    "advise": Text("Catch advice"),
    "diagnose": Text("Each year of the index"),
    "biology": Text("Biology and landings at age"),
    "check": Text("Cruise check"),
}
_MAIN_TABLES = {
    "check": ["findings"],
    "index": ["tep", "daily_production"],
    "diagnose": ["years"],
    "biology": ["missing"],
    "assess": ["summary", "stock_concerns", "reference_points", "fit_checks", "index_used"],
    "advise": ["decision_table", "rebuilding"],
}
_RESULTS = ("index", "assess", "advise")
_FIGURES = {
    "index": ("tep", Text("Total egg production in each year, with 95% intervals.")),
    "assess": ("methods", Text("SSB (in kt) and F by both methods, with 95% intervals.")),
}
Tables = dict[str, pd.DataFrame]


def write_front_page(
    out: Path, stages: list[str], notes: list[Text], stop: Text | None, settings: Settings, more: RunRecord
) -> list[str]:
    """Returns its opening. ``stages`` are those that are up to date; ``stop`` says why the run went no further."""
    runs = {stage: earlier_runs(out / stage)[stage][1] for stage in TITLES if stage in stages}
    tables = _tables(out, runs)
    settings = settings.changed(
        {"simulated": settings.simulated or any(run["simulated"] for run in runs.values())}
    )
    page, drawn, files = Page(settings.language, settings.simulated), {}, {}
    page.title = page("From the survey to the advice")
    page.opening = _opening(page, runs, tables, is_stopped=stop is not None)
    page.points([(stop, False)] if stop else [])
    page.cards(*_cards(page, tables))
    concerns = runs.get("assess", {}).get("concerns", [])
    page.points((message, False if is_decisive else None) for message, is_decisive in concerns)
    said = [*page.opening, *(message for message, _ in concerns)]
    page.points((note, None) for note in notes)
    if "document" in stages:
        page.link("document/en.docx", page("The document in English, for Word"))
        page.link("document/fr.docx", page("The document in French, for Word"))
    if settings.inputs.truth is not None:
        from tep_index.report.pages.truth import against_the_truth

        files = against_the_truth(page, tables, settings)
        drawn = {name: files[f"figures/{name}.svg"] for name in page.figures}
    for stage, run in runs.items():
        drawn |= _section(page, out, stage, run, tables, said)
        said += run["cautions"]

    converged = all(run["converged"] for run in runs.values())
    paths = [entry["file"] for run in runs.values() for entry in run["inputs"] + run["rows"]]
    paths += map(str, settings.paths())
    files |= {"report.html": html(page, settings, converged, drawn, paths), "results.xlsx": workbook(tables)}
    record = run_record(
        "run", settings, converged, Log(), [page.say(note) for note in [*notes, stop] if note], files
    )
    record |= {"stages": [stage for stage in stages if stage in runs]} | more
    publish(files | {"run.json": json.dumps(record, indent=2).encode()}, out, "run", [])
    return page.opening


def _tables(out: Path, runs: dict[str, RunRecord]) -> Tables:
    as_text = dict.fromkeys(["station", "flags", "decisive_flags", "exclusion_reason"], str)
    return {
        name: pd.read_csv(out / stage / f"{name}.csv", encoding="utf-8-sig", dtype=as_text)
        for stage, run in runs.items()
        for name in _MAIN_TABLES[stage]
        if f"{name}.csv" in run["outputs"]
    }


def _section(
    page: Page, out: Path, stage: str, run: RunRecord, tables: Tables, said: list[str]
) -> dict[str, bytes]:
    """A stage's chief figure or table, and what could change a decision, unless that has been ``said``."""
    page.heading(TITLES[stage].template)
    drawn, (name, caption) = {}, _FIGURES.get(stage, ("", ""))
    if f"figures/{name}.svg" in run["outputs"]:
        drawn[name] = (out / stage / "figures" / f"{name}.svg").read_bytes()
        page.picture(name, page.say(caption))
    if stage == "advise":
        caption = page("The chances for the stock if each TAC is taken for three years.")
        page.table(tables["decision_table"], decision_columns(tables["decision_table"], ".0f"), caption)
    if stage not in _RESULTS and run["opening"][0] not in page.opening:
        page.paragraph(page.say(run["opening"][0]))
    page.points((caution, False) for caution in run["cautions"] if caution not in said)
    if stage == "diagnose":
        page.link("diagnose/years.html", page("One year at a time"))
    page.link(f"{stage}/report.html", page("The whole report"))
    return drawn


def _opening(page: Page, runs: dict[str, RunRecord], tables: Tables, is_stopped: bool) -> list[str]:
    """The chief sentences of the stages, and as many of their others as are needed."""
    sentences = [page("The run stopped before its end.")] if is_stopped else []
    for stage, run in runs.items():
        sentences += run["headlines"]
        if stage == "assess":
            sentences.append(page.say(sources_of_index(tables["index_used"], has_tows="index" in runs)))
    for run in runs.values():
        if len(sentences) < FEWEST:
            sentences += [sentence for sentence in run["opening"] if sentence not in sentences]
    return sentences


def _cards(page: Page, tables: Tables) -> list[tuple[str, str, str]]:
    cards = []
    if "tep" in tables:
        cards += tep_cards(
            page, tables["tep"].fillna({"flags": "", "decisive_flags": "", "exclusion_reason": ""})
        )[:2]
    elif "findings" in tables:
        cards.append(
            (page("Errors"), str((tables["findings"].severity == "error").sum()), page("to correct"))
        )
    if "summary" in tables:
        last = tables["summary"].iloc[-1]
        cards.append(page.estimate_card(page("SSB / LRP in {year}", year=last.year), last, "ssb_over_lrp"))
        cards.append(zone_card(page, last))
    return cards
