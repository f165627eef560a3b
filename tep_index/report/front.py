"""The front page of `tep run`. It is made from the stages' files, whether they were redone or kept."""

import json
from pathlib import Path

import pandas as pd

from tep_index.assessment.wording import ZONES
from tep_index.locale import Text, years_of
from tep_index.records.log import Log
from tep_index.records.results import RunRecord, earlier_runs
from tep_index.report.folder import publish, run_record
from tep_index.report.headlines import sources_of_index, tep_cards
from tep_index.report.html import html
from tep_index.report.openings import FEWEST
from tep_index.report.page import Page
from tep_index.report.pages.futures import decision_columns
from tep_index.report.workbook import workbook
from tep_index.settings import Settings

TITLES = {
    "check": Text("Cruise check"),
    "index": Text("Total egg production"),
    "diagnose": Text("Each year of the index"),
    "biology": Text("Biology and landings at age"),
    "assess": Text("Stock assessment"),
    "advise": Text("Catch advice"),
}
_MAIN_TABLES = {
    "check": ["findings"],
    "index": ["tep", "daily_production"],
    "diagnose": ["years"],
    "biology": ["missing"],
    "assess": ["summary", "reference_points", "fit_checks", "index_used"],
    "advise": ["decision_table", "rebuilding"],
}
_WITH_DOUBTS = ("biology", "assess")  # the index words its own, and the other stages only repeat them
_FIGURES = {
    "index": ("tep", Text("Total egg production, with 95% intervals.")),
    "assess": ("methods", Text("SSB (in kt) and F by both methods, with 95% intervals.")),
}


def write_front_page(
    out: Path,
    stages: list[str],
    notes: list[Text],
    stop: Text | None,
    settings: Settings,
    more: RunRecord,
) -> list[str]:
    """Returns its opening. ``stages`` are those that are up to date; ``stop`` says why the run went no further."""
    has_document, stages = "document" in stages, [stage for stage in stages if stage != "document"]
    runs = {stage: earlier_runs(out / stage)[stage][1] for stage in stages}
    tables = {
        name: pd.read_csv(
            out / stage / f"{name}.csv",
            encoding="utf-8-sig",
            dtype=dict.fromkeys(["station", "flags", "exclusion_reason"], str),
        )
        for stage in stages
        for name in _MAIN_TABLES[stage]
        if f"{name}.csv" in runs[stage]["outputs"]
    }
    settings = settings.changed(
        {"simulated": settings.simulated or any(run["simulated"] for run in runs.values())}
    )
    page, drawn = Page(settings.language, settings.simulated), {}
    page.title = page("From the survey to the advice")
    page.opening = _opening(page, runs, tables, is_stopped=stop is not None)
    page.points([(stop, False)] if stop else [])
    page.cards(*_cards(page, tables))
    if "fit_checks" in tables:
        page.points((message, False) for message in tables["fit_checks"].query("not ok").message)
    page.points((doubt, False) for doubt in runs.get("index", {}).get("doubt_notes", []) + _doubts(out, runs))
    page.points((note, None) for note in notes)

    if has_document:
        page.link("document/en.docx", page("The document in English, for Word"))
        page.link("document/fr.docx", page("The document in French, for Word"))
    routine = [note for run in runs.values() for note in run["routine_notes"]]
    said = routine + [note for run in runs.values() for note in run["doubt_notes"]]
    for stage in sorted(stages, key=list(TITLES).index, reverse=True):
        page.heading(TITLES[stage].template)
        if stage == "advise":
            page.table(
                tables["decision_table"],
                decision_columns(tables["decision_table"], ".0f"),
                page("Decision table"),
            )
        name, caption = _FIGURES.get(stage, ("", ""))
        if f"figures/{name}.svg" in runs[stage]["outputs"]:
            drawn[name] = (out / stage / "figures" / f"{name}.svg").read_bytes()
            page.picture(name, page.say(caption))
        page.points((note, None) for note in runs[stage]["notes"] if note not in said)
        said += runs[stage]["notes"]
        if stage == "diagnose":
            page.link("diagnose/years.html", page("One year at a time"))
        page.link(f"{stage}/report.html", page("The whole report"))

    if routine:
        page.heading("Inputs and settings")
        page.points((note, None) for note in dict.fromkeys(routine))

    converged = all(run["converged"] for run in runs.values())
    paths = [entry["file"] for run in runs.values() for entry in run["inputs"] + run["rows"]]
    paths += map(str, settings.paths())
    files = {"report.html": html(page, settings, converged, drawn, paths), "results.xlsx": workbook(tables)}
    record = run_record(
        "run", settings, converged, Log(), [page.say(note) for note in [*notes, stop] if note], files
    )
    publish(
        files | {"run.json": json.dumps(record | {"stages": stages} | more, indent=2).encode()},
        out,
        "run",
        [],
    )
    return page.opening


def _opening(
    page: Page, runs: dict[str, RunRecord], tables: dict[str, pd.DataFrame], is_stopped: bool
) -> list[str]:
    """The chief sentences of the stages, and as many of their others as are needed."""
    sentences = [page("The run stopped before its end.")] if is_stopped else []
    for stage in ("index", "assess", "advise"):
        sentences += runs[stage]["headlines"] if stage in runs else []
        if stage == "assess" and "index_used" in tables:
            sentences.append(page.say(sources_of_index(tables["index_used"], has_tows="index" in runs)))
    for run in reversed(runs.values()):
        if len(sentences) < FEWEST:
            sentences += [sentence for sentence in run["opening"] if sentence not in sentences]
    return sentences


def _doubts(out: Path, runs: dict[str, RunRecord]) -> list[Text]:
    """For each stage, the years with a doubt that no decision keeps."""
    sentences = []
    for stage, run in runs.items():
        if "doubts.csv" in run["outputs"] and stage in _WITH_DOUBTS:
            doubts = pd.read_csv(out / stage / "doubts.csv", encoding="utf-8-sig").query(
                "kept_because.isna()"
            )
            years = years_of(doubts.year.dropna()) or Text("all years")
            if len(doubts):
                words = Text("{stage}: some values of {years} are doubtful.")
                sentences.append(words.format(stage=TITLES[stage], years=years))
    return sentences


def _cards(page: Page, tables: dict[str, pd.DataFrame]) -> list[tuple[str, str, str]]:
    cards = []
    if "tep" in tables:
        cards += tep_cards(page, tables["tep"].fillna({"flags": "", "exclusion_reason": ""}))[:2]
    elif "findings" in tables:
        cards.append(
            (page("Errors"), str((tables["findings"].severity == "error").sum()), page("to correct"))
        )
    if "summary" in tables:
        last = tables["summary"].iloc[-1]
        interval = page.between(last.ssb_over_lrp_lower, last.ssb_over_lrp_upper, ".2f")
        cards.append(
            (page("SSB / LRP in {year}", year=last.year), page.cell(last.ssb_over_lrp, ".2f"), interval)
        )
        chance = page("chance of being above the LRP: {p}", p=page.cell(last.p_above_lrp, ".0%"))
        cards.append((page("Zone in {year}", year=last.year), page.cell(last.zone, ZONES), chance))
    return cards
