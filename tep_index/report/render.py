"""A result as one self-contained page, in English or French, and its figures as files."""

from functools import partial
from importlib import import_module
from types import ModuleType

import matplotlib
import pandas as pd

from tep_index.parallel import spread
from tep_index.report.drawing import STYLE, finished
from tep_index.report.formats import csv_bytes
from tep_index.report.html import html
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


def render(result: Result, set_aside: pd.DataFrame) -> dict[str, bytes]:
    """report.html and the figures, by file name."""
    settings, module, page = result.settings, _builder(result), page_of(result)
    about(page, result, set_aside)
    # The first are the quickest, and even out the cores at the end.
    figures = dict(reversed(page.figures.items()))
    pictures = spread(partial(finished, language=page.language), figures.values(), settings.cores)
    files, drawn = {}, {}
    for name, (svg, png) in zip(figures, pictures, strict=True):
        files[f"figures/{name}.svg"], files[f"figures/{name}.png"], drawn[name] = svg, png, svg
    for name, numbers in page.numbers.items():
        files[f"figures/{name}.csv"] = csv_bytes(
            numbers.assign(simulated="yes") if page.simulated else numbers
        )
    paths = [*result.log.checksums, *result.log.rows_read]
    if hasattr(module, "other_pages"):
        files |= module.other_pages(result)
    return {"report.html": html(page, settings, result.converged, drawn, paths), **files}
