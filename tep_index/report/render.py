"""A result as one self-contained page, in English or French, and its figures as files."""

from importlib import import_module
from importlib.resources import files

import jinja2
import matplotlib

from tep_index import __version__
from tep_index.report.drawing import STYLE
from tep_index.report.page import Page
from tep_index.report.pages.about import about
from tep_index.result import Result
from tep_index.settings import Settings


def render(result: Result) -> dict[str, bytes]:
    """report.html and the figures, by file name. The module named after the command builds the page."""
    page = Page(result.settings.language, result.settings.simulated)
    with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
        import_module(f"tep_index.report.pages.{result.page or result.command}").build(page, result)
    about(page, result)
    return {"report.html": html(page, result.settings, result.converged), **page.files}


def html(page: Page, settings: Settings, converged: bool) -> bytes:
    banners = []
    if page.simulated:
        banners.append(page("SIMULATED DATA: these are not the results of a real survey."))
    if not converged:
        banners.append(
            page("A model did not converge: see the checks and notes below before using any number.")
        )
    footer = page(
        "tep-index {version} · seed {n}. run.json holds every setting and the inputs' checksums.",
        version=__version__,
        n=settings.seed,
    )
    source = files("tep_index.report").joinpath("page.html").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(source)
    text = template.render(
        page=page, subtitle=settings.title, banners=banners, footer=footer, table=page("Table")
    )
    return text.encode(errors="replace")
