"""The gettext catalogue of a language."""

import gettext
import io
from functools import cache
from importlib.resources import files
from typing import Literal

Language = Literal["en", "fr"]
LANGUAGES: tuple[Language, ...] = ("en", "fr")


@cache
def catalogue(language: Language) -> gettext.NullTranslations:
    """The translations from English. An entry that is empty, or marked as fuzzy, stays in English."""
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    source = files("tep_index.locale").joinpath(f"{language}.po").read_text(encoding="utf-8-sig")
    compiled = io.BytesIO()
    write_mo(compiled, read_po(io.StringIO(source), locale=language))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
