"""Settings of what is written for Word and for other programs."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from tep_index.settings.base import Count, NotNegative, Section
from tep_index.settings.stock import Years


class Document(Section):
    """Reports for Word."""

    write: bool = False
    """Write for Word too, as --document does: a command's own report, or the two documents of `tep run`."""
    template: Path | None = None
    """Your own Word file (.docx or .dotx), whose styles, margins and headers are used."""


class Export(Section):
    """`tep export`."""

    fleet: Count = 2
    """Stock Synthesis: the number of the survey's fleet."""
    ages: Annotated[int, Field(ge=1, le=200)] | None = None
    """ASAP: the number of ages in your model; unset, that of the assessment, or else 10."""
    years: Years | None = None
    """First and last year of your model; unset, those of the results."""
    tacs_t: dict[int, NotNegative] = {}
    """Past TACs, for the panel of catches, such as { 2021 = 4000 }."""
