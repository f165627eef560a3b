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
