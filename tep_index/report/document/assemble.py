"""The document in both languages. It is made from the stages' files, whether they were redone or kept."""

import json
from functools import partial
from pathlib import Path

from tep_index.locale import LANGUAGES, Language
from tep_index.parallel import spread
from tep_index.records.log import Log
from tep_index.records.results import RunRecord, earlier_runs
from tep_index.report.document.contents import CHAPTERS, is_entry
from tep_index.report.document.parts import FOLDER
from tep_index.report.document.word import as_word
from tep_index.report.folder import publish, run_record
from tep_index.report.page import Page
from tep_index.settings import Settings


def write_document(out: Path, stages: list[str], settings: Settings, more: RunRecord) -> None:
    is_simulated = any(earlier_runs(out / stage)[stage][1]["simulated"] for stage in stages)
    settings = settings.changed({"simulated": settings.simulated or is_simulated})
    english, french = spread(partial(_files, out, stages, settings), LANGUAGES, settings.cores)
    record = run_record("document", settings, True, Log(), [], english | french) | more
    files = english | french | {"run.json": json.dumps(record, indent=2).encode()}
    publish(files, out / "document", "document", [], as_one=True)


def _files(out: Path, stages: list[str], settings: Settings, language: Language) -> dict[str, bytes]:
    """The document, and each figure beside it under its number."""
    parts = {stage: json.loads((out / stage / FOLDER / f"{language}.json").read_bytes()) for stage in stages}
    page, pngs, files = Page(language, settings.simulated), {}, {}
    page.title = page("Results")
    for chapter in CHAPTERS:
        taken = [
            (stage, block)
            for entry in chapter.entries
            for stage, part in parts.items()
            for block in part["blocks"]
            if is_entry(entry, stage, block)
        ]
        if taken:
            page.heading(chapter.title.template)
        if taken and chapter.opens in parts:
            page.paragraph(page.say(" ".join(parts[chapter.opens]["opening"])))
        for stage, block in taken:
            page.say(" ".join([block.get("caption", ""), *block.get("heads", [])]))  # for its abbreviations
            if block["kind"] != "figure":
                page.add(block)
                continue
            name = block["name"]
            number = page.add(block | {"name": f"{stage} {name}"})
            drawn = out / stage / parts[stage]["figures"]
            for source in (
                drawn / f"{name}.png",
                drawn / f"{name}.svg",
                out / stage / "figures" / f"{name}.csv",
            ):
                if source.exists():
                    files[f"figures-{language}/{number:02d}_{source.name}"] = source.read_bytes()
            pngs[f"{stage} {name}"] = files[f"figures-{language}/{number:02d}_{name}.png"]
    return files | {f"{language}.docx": as_word(page, settings, True, pngs, str)}
