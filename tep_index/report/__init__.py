"""Reports: one self-contained page for each command, in English or French, and its figures as files."""

from importlib import import_module
from importlib.resources import files

import jinja2
import matplotlib

from tep_index import __version__
from tep_index.provenance import Result
from tep_index.report.about import about
from tep_index.report.drawing import STYLE
from tep_index.report.page import Page


def render(result: Result) -> dict[str, bytes]:
    """report.html and the figures, by file name. The module named after the command builds the page."""
    page = Page(result.settings.language, result.settings.simulated)
    with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
        import_module(f"{__name__}.{result._command}").build(page, result)
    about(page, result)
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        files(__name__).joinpath("page.html").read_text(encoding="utf-8")
    )
    html = template.render(page=page, result=result, version=__version__)
    return {"report.html": html.encode(errors="replace"), **page.files}
