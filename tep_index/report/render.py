"""A result as one self-contained page, in English or French, and its figures as files."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from types import ModuleType

import matplotlib
import pandas as pd

from tep_index.parallel import freed_afterwards, spread
from tep_index.report.drawing import STYLE, finished
from tep_index.report.formats import csv_bytes
from tep_index.report.html import html, without_folders
from tep_index.report.openings import opening
from tep_index.report.page import Page
from tep_index.report.pages.about import about
from tep_index.result import Result


def _builder(result: Result) -> ModuleType:
    """The module named after the command."""
    return import_module(f"tep_index.report.pages.{result.page or result.command}")


def page_of(result: Result) -> Page:
    page = Page(result.settings.language, result.settings.simulated)
    page.opening = opening(result)
    with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
        _builder(result).build(page, result)
    return page


@contextmanager
def page_to_draw(result: Result) -> Iterator[Page]:
    """The page, whose figures are released at the end: once drawn, they are large."""
    with freed_afterwards(result.settings.cores):
        page = page_of(result)
        yield page
        page.figures.clear()


def figure_files(page: Page, names: list[str], folder: str, cores: int | None) -> dict[str, bytes]:
    names = names[::-1]  # the first are the quickest, and even out the cores at the end
    pictures = spread(
        partial(finished, language=page.language), [page.figures[name] for name in names], cores
    )
    files = {}
    for name, (svg, png) in zip(names, pictures, strict=True):
        files[f"{folder}/{name}.svg"], files[f"{folder}/{name}.png"] = svg, png
    return files


def render(result: Result, set_aside: pd.DataFrame, is_a_stage: bool) -> dict[str, bytes]:
    """The report and its figures, by file name.

    For Word, a stage of `tep run` leaves only its parts of the document.
    """
    settings, module = result.settings, _builder(result)
    with page_to_draw(result) as page:
        names = list(page.figures)
        files = figure_files(page, names, "figures", settings.cores)
    about(page, result, set_aside)
    svgs = {name: files[f"figures/{name}.svg"] for name in names}
    pngs = {name: files[f"figures/{name}.png"] for name in names}
    for name, numbers in page.numbers.items():
        files[f"figures/{name}.csv"] = csv_bytes(
            numbers.assign(simulated="yes") if page.simulated else numbers
        )
    paths = [*result.log.checksums, *result.log.rows_read]
    if hasattr(module, "other_pages"):
        files |= module.other_pages(result)
    if settings.document.write and is_a_stage:
        from tep_index.report.document.parts import document_parts

        files |= document_parts(result, page)
    elif settings.document.write:
        from tep_index.report.document.word import as_word

        files["report.docx"] = as_word(page, settings, result.converged, pngs, without_folders(paths))
    return {"report.html": html(page, settings, result.converged, svgs, paths), **files}
