"""A page as HTML. All its text is escaped, and names files without their folders."""

import base64
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from importlib.resources import files
from pathlib import PurePath

import jinja2
from markupsafe import Markup

from tep_index import __version__
from tep_index.report.page import Page
from tep_index.report.prose import marked_up
from tep_index.report.terms import Terms
from tep_index.settings import Settings


def without_folders(paths: Iterable[str]) -> Callable[[str], str]:
    """A function that shortens these paths, and their folders, wherever a text has them.

    >>> without_folders(["/home/me/2025/tows.csv"])("/home/me/2025/tows.csv [Data], in /home/me/2025")
    'tows.csv [Data], in 2025'
    """
    known = {PurePath(path) for path in paths}
    names = Counter(path.name for path in known)
    short = {str(path.parent): path.parent.name for path in known if len(path.parent.parts) > 1}
    for path in known:  # two files of one name keep the last of their folders
        short[str(path)] = path.name if names[path.name] == 1 else f"{path.parent.name}/{path.name}"
    any_path = re.compile("|".join(map(re.escape, sorted(short, key=len, reverse=True))))
    return lambda text: any_path.sub(lambda found: short[found[0]], text) if short else text


def html(
    page: Page, settings: Settings, converged: bool, drawn: Mapping[str, bytes], paths: Iterable[str]
) -> bytes:
    """``drawn`` has the SVG of each figure, and ``paths`` the inputs."""
    shorten, terms = without_folders(paths), Terms(page.language)
    opening = " ".join(page.opening)

    def plain(text: str) -> str:
        return shorten(text) if "/" in text or "\\" in text else text

    def prose(text: str) -> Markup:
        return marked_up(terms.without_definitions(plain(text)))

    footer = page(
        "tep-index {version} · seed {n}. run.json holds every setting and the inputs' checksums.",
        version=__version__,
        n=settings.seed,
    )
    images = {name: Markup(base64.b64encode(svg).decode()) for name, svg in drawn.items()}
    return from_template(
        "page.html",
        page=page,
        opening=marked_up(plain(opening)),
        terms=terms.to_define(page.words(), opening),
        plain=plain,
        prose=prose,
        subtitle=settings.title,
        banners=page.warnings(converged),
        footer=footer,
        table=page("Table"),
        images=images,
    )


def from_template(name: str, **values: object) -> bytes:
    """One of the pages beside this module. Every value is escaped."""
    source = files("tep_index.report").joinpath(name).read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.from_string(source).render(**values).encode(errors="replace")
