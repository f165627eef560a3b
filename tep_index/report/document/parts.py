"""What a stage of `tep run` leaves for the document: its page in both languages, from its one result."""

import json
from dataclasses import replace

import matplotlib

from tep_index.locale import LANGUAGES, Language
from tep_index.report.document.contents import taken_from
from tep_index.report.document.stored import Stored
from tep_index.report.drawing import STYLE
from tep_index.report.html import without_folders
from tep_index.report.page import Block, Page
from tep_index.report.render import figure_files, page_to_draw
from tep_index.result import Result

FOLDER = "for-document"


def document_parts(result: Result, own: Page) -> dict[str, bytes]:
    """``own`` is the page in the language of the run, whose figures are already in ``figures``."""
    files: dict[str, bytes] = {}
    shorten = without_folders([*result.log.checksums, *result.log.rows_read])
    for language in LANGUAGES:
        if language == own.language:
            page, figures = own, "figures"
            blocks = taken_from(result.command, page.blocks)
        else:
            figures = f"{FOLDER}/{language}"
            translated = replace(result, settings=result.settings.changed({"language": language}))
            with page_to_draw(translated) as page:
                blocks = taken_from(result.command, page.blocks)
                names = [block["name"] for block in blocks if block["kind"] == "figure"]
                files |= figure_files(page, names, figures, result.settings.cores)
        for block in blocks:
            if block["kind"] == "table":
                block["rows"] = [list(map(shorten, row)) for row in block["rows"]]
        part = {"figures": figures, "blocks": blocks}
        files[f"{FOLDER}/{language}.json"] = json.dumps(part).encode()
    return files


def rule_test_parts(stored: Stored, language: Language) -> tuple[list[Block], dict[str, bytes]]:
    """The blocks of the rule tests, and the files of their figures. They are drawn from the folder of `tep mse`."""
    from tep_index.advice.scores import SCORES  # which load the stock model
    from tep_index.report.pages import futures, mse, objectives

    settings, scores = stored.settings("mse"), stored.table("mse/performance")
    page = Page(language, stored.runs["mse"]["simulated"])
    mse.rules_table(page, settings)
    futures.operating_models(page, stored.table("mse/operating_models"), settings)
    objectives.worst_and_ranks(
        page, stored.table("mse/rule_scores").astype({f"rank_{name}": "Int64" for name in SCORES})
    )
    with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
        mse.scorecard(page, scores, futures.model_names(scores, settings))
    return taken_from("mse", page.blocks), figure_files(page, list(page.figures), "figures", cores=1)
