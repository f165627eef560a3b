"""A result as a notebook shows it: a short account, and the figures of its report."""

import io
from functools import partial

import matplotlib
from markupsafe import Markup
from matplotlib.figure import Figure

from tep_index.locale import SIMULATED, Importance, Text, join, say
from tep_index.report.drawing import STYLE, set_ticks
from tep_index.report.openings import opening
from tep_index.report.prose import marked_up
from tep_index.report.render import page_of
from tep_index.result import Result, notes_of

_SCREEN_DPI = 110


def as_html(result: Result) -> str:
    """The opening of its report, its urgent notes and the names of its tables."""
    language, parts = result.settings.language, []
    if result.settings.simulated:
        warning = say(SIMULATED, language)
        parts.append(Markup("<p><b>%s</b></p>") % warning)
    parts.append(Markup("<p>%s</p>") % marked_up(" ".join(opening(result))))
    if notes := notes_of(result, Importance.URGENT):
        items = Markup("").join(Markup("<li>%s</li>") % marked_up(note) for note in notes)
        parts.append(Markup("<ul>%s</ul>") % items)
    words = Text("Its tables: {names}. See also `notes` and `plot()`.")
    names = join(f"`{name}`" for name in result.tables)
    parts.append(Markup("<p><small>%s</small></p>") % marked_up(say(words.format(names=names), language)))
    return str(Markup("").join(parts))


@matplotlib.rc_context(STYLE)  # type: ignore[arg-type]
def _png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_SCREEN_DPI, metadata={"Software": None})
    return picture.getvalue()


def figure_of(result: Result, name: str | None) -> Figure:
    figures, language = page_of(result).figures, result.settings.language
    name = name or next(iter(figures), None)
    if name not in figures:
        words = Text("This result has no such figure. It has: {names}.").format(names=join(figures))
        raise ValueError(say(words, language))
    figure = figures[name]
    set_ticks(figure, language)
    # A notebook shows a figure by itself only once pyplot has been loaded.
    figure._repr_png_ = partial(_png, figure)  # type: ignore[attr-defined]
    return figure
