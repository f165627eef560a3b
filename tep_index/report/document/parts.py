"""What a stage of `tep run` leaves for the document: its page in both languages, from its one result."""

import json
from dataclasses import replace

from tep_index.locale import LANGUAGES
from tep_index.parallel import free_memory
from tep_index.report.document.contents import taken_from
from tep_index.report.html import without_folders
from tep_index.report.page import Page
from tep_index.report.render import figure_files, page_of
from tep_index.result import Result

FOLDER = "for-document"


def document_parts(result: Result, own: Page) -> dict[str, bytes]:
    """``own`` is the page in the language of the run, whose figures are already in ``figures``."""
    files: dict[str, bytes] = {}
    paths = [*result.log.checksums, *result.log.rows_read]
    shorten = without_folders(paths)
    for language in LANGUAGES:
        page, figures = own, "figures"
        if language != own.language:
            free_memory(result.settings.cores)
            page = page_of(replace(result, settings=result.settings.changed({"language": language})))
            figures = f"{FOLDER}/{language}"
        blocks = taken_from(result.command, page.blocks)
        if page is not own:
            names = [block["name"] for block in blocks if block["kind"] == "figure"]
            files |= figure_files(page, names, figures, result.settings.cores)
        for block in blocks:
            if block["kind"] == "points":
                block["points"] = [(shorten(text), mark) for text, mark in block["points"]]
        part = {"opening": page.opening, "words": page.words(), "figures": figures, "blocks": blocks}
        files[f"{FOLDER}/{language}.json"] = json.dumps(part).encode()
    return files
