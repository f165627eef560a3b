"""Names, compared without regard to how they were typed."""

import re
import unicodedata


def plain(text: object) -> str:
    """Text without case, accents, spaces or punctuation.

    >>> plain("SOUS-ÉCHAN.  Œufs (m³)")
    'sousechanoeufsm3'
    """
    return re.sub(
        "[^a-z0-9]", "", unicodedata.normalize("NFKD", str(text).lower().replace("œ", "oe")).lower()
    )


def header_key(header: object) -> str:
    """A header as ``plain`` has it, but for the marks that change its meaning.

    >>> [header_key(header) for header in ("Eggs stage 1+5", "eggs stage 1-5", "egg fraction (%)", "1.0", "10+")]
    ['eggsstage15', 'eggsstage1to5', 'eggfractionpercent', '1', '10']
    """
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", str(header).strip())
    text = re.sub(r"(?<!\d)1 ?[-–:à] ?5(?!\d)", "1to5", text)
    return plain(text.replace("%", "percent"))
