"""What a stage of `tep run` leaves for the document: its page in both languages, from its one result."""

import json
from dataclasses import replace

from tep_index.locale import LANGUAGES
from tep_index.report.document.contents import taken_from
from tep_index.report.html import without_folders
from tep_index.report.page import Page
from tep_index.report.render import figure_files, page_to_draw
from tep_index.result import Result

FOLDER = "for-document"


def document_parts(result: Result, own: Page) -> dict[str, bytes]:
    """``own`` is the page in the language of the run, whose figures are already in ``figures``."""
    files: dict[str, bytes] = {}
    paths = [*result.log.checksums, *result.log.rows_read]
    shorten = without_folders(paths)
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
            if block["kind"] == "points":
                block["points"] = [(shorten(text), mark) for text, mark in block["points"]]
        part = {"opening": page.opening, "words": page.words(), "figures": figures, "blocks": blocks}
        files[f"{FOLDER}/{language}.json"] = json.dumps(part).encode()
    return files
