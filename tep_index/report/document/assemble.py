"""The document in both languages. It is made from the stages' files, whether they were redone or kept."""

import json
from functools import partial
from pathlib import Path

import pandas as pd

from tep_index.locale import LANGUAGES, Language, Text
from tep_index.parallel import spread
from tep_index.records.log import Log
from tep_index.records.results import RunRecord
from tep_index.report.document.draft import Draft, Part
from tep_index.report.document.methods import advice as advice_methods
from tep_index.report.document.methods import departures, records
from tep_index.report.document.methods import index as index_methods
from tep_index.report.document.methods import stock as stock_methods
from tep_index.report.document.parts import FOLDER, rule_test_parts
from tep_index.report.document.references import REFERENCES
from tep_index.report.document.results import advice, index, stock
from tep_index.report.document.stored import Stored
from tep_index.report.document.word import Writer
from tep_index.report.folder import publish, run_record
from tep_index.report.formats import csv_bytes
from tep_index.report.page import Block, Page
from tep_index.report.sentences import Taken
from tep_index.report.terms import Terms
from tep_index.settings import Settings

# By stage and name: a table or a figure, with its files by ending.
Shown = dict[str, tuple[Block, dict[str, bytes]]]


def write_document(out: Path, stages: list[str], settings: Settings, more: RunRecord) -> None:
    folders = {stage: out / stage for stage in stages} | (
        {"mse": settings.inputs.mse} if settings.inputs.mse else {}
    )
    is_simulated = any(run["simulated"] for run in Stored(folders).runs.values())
    settings = settings.changed({"simulated": settings.simulated or is_simulated})
    english, french = spread(partial(_files, folders, settings), LANGUAGES, settings.cores)
    record = run_record("document", settings, True, Log(), [], english | french) | more
    files = english | french | {"run.json": json.dumps(record, indent=2).encode()}
    publish(files, out / "document", "document", [], as_one=True)


def drafted(stored: Stored, available: list[str]) -> Draft:
    """The whole text, which cites every one of the ``available`` tables and figures."""
    draft = Draft(available)
    draft.heading(Text("Methods"), level=1)
    for subject in (records, index_methods, stock_methods, advice_methods, departures):
        subject.write(draft, stored)
    draft.heading(Text("Results"), level=1)
    for subject in (index, stock, advice):
        subject.write(draft, stored)
    draft.new_paragraph()
    draft.show(
        Text("Further results are shown below."), *(name for name in available if name not in draft.cited)
    )
    return draft


def _shown(stored: Stored, language: Language) -> Shown:
    shown = {}
    for stage, folder in stored.folders.items():
        drawn: dict[str, bytes] = {}
        if stage == "mse":
            blocks, drawn = rule_test_parts(stored, language)
            figures = "figures"
        else:
            part = json.loads((folder / FOLDER / f"{language}.json").read_bytes())
            blocks, figures = part["blocks"], part["figures"]
        for block in blocks:
            name, files = block["name"], {}
            for file in (f"{figures}/{name}.png", f"{figures}/{name}.svg", f"figures/{name}.csv"):
                if block["kind"] == "figure" and (file in drawn or (folder / file).exists()):
                    files[Path(file).suffix] = drawn.get(file) or (folder / file).read_bytes()
            shown[f"{stage} {name}"] = block, files
    return shown


def _files(folders: dict[str, Path], settings: Settings, language: Language) -> dict[str, bytes]:
    """The document; each figure beside it under its number; and where each number of the text came from."""
    stored, page = Stored(folders), Page(language, settings.simulated)
    shown = _shown(stored, language)
    draft, writer = drafted(stored, list(shown)), Writer(page, settings, str)
    blocks = {name: writer.numbered(_for_a_reader(shown[name][0], page)) for name in draft.cited}

    writer.margins(page.warnings(converged=True))
    writer.title(settings.title or page("Methods and results"))
    for part in draft.parts:
        _write_part(writer, page, part, blocks)
    if draft.sources:
        writer.heading(page("References cited"))
    for key, reference in REFERENCES.items():
        if key in draft.sources:
            writer.paragraph(page.say(reference.whole), "reference")
    tables = [block for block in blocks.values() if block["kind"] == "table"]
    figures = {name: block for name, block in blocks.items() if block["kind"] == "figure"}
    page.say(
        " ".join(words for block in blocks.values() for words in [block["caption"], *block.get("heads", [])])
    )
    writer.abbreviations(Terms(language).to_define(page.words(), ""))
    if tables:
        writer.heading(page("Tables"))
    for block in tables:
        writer.table(block)
    writer.pages_of_figures(
        page("Figures"), [(block, shown[name][1][".png"]) for name, block in figures.items()]
    )

    numbers = pd.DataFrame(stored.taken, columns=list(Taken._fields)).drop_duplicates()
    files = {f"{language}.docx": writer.content(), "numbers.csv": csv_bytes(numbers)}
    for name, block in figures.items():
        for ending, content in shown[name][1].items():
            files[f"figures-{language}/{block['number']:02d}_{block['name']}{ending}"] = content
    return files


def _for_a_reader(block: Block, page: Page) -> Block:
    """A table without its column of the codes that the files use."""
    if block["kind"] != "table":
        return block
    kept = [at for at, head in enumerate(block["heads"]) if head != page.say(Text("Name in the files"))]
    columns = {name: [block[name][at] for at in kept] for name in ("heads", "numeric")}
    return block | columns | {"rows": [[row[at] for at in kept] for row in block["rows"]]}


def _write_part(writer: Writer, page: Page, part: Part, blocks: dict[str, Block]) -> None:
    if part.kind == "heading":
        writer.heading(page.say(part.sentences[0].words), part.level)
        return
    paragraph = writer.paragraph("", {"text": "body"}.get(part.kind, part.kind))
    for words, sources, shown_in in part.sentences:
        authors = [page.say(REFERENCES[key].short) for key in sources]
        writer.sentence(paragraph, page.say(words), authors, [blocks[name] for name in shown_in])
