"""Settings of the inputs, and of how their files are read."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from tep_index.settings.base import Count, NotNegative, Section, Words


def _listed(value: object) -> object:
    return [value] if isinstance(value, str | Path) else value


Paths = Annotated[list[Path], BeforeValidator(_listed)]
TableName = Literal[
    "tows",
    "fish",
    "casts",
    "curves",
    "stations",
    "series",
    "cells",
    "fecundity",
    "lengths",
    "strata",
    "periods",
    "predator",
]


class Inputs(Section):
    """Input paths, relative to the settings file. A flag on the command line takes their place."""

    tows: Paths = []
    """Tow tables, BioChem exports or laboratory workbooks."""
    fish: Paths = []
    """Fish tables."""
    ctd: Paths = []
    """Tables of casts, .cnv or .ODF profiles, or folders of them."""
    curves: Path | None = None
    """Known spawning curves: year, asym, xmid, scal."""
    stations: Path | None = None
    """The station grid; unset, the 66 Gulf stations."""
    cells: Path | None = None
    """Cells, rectangles or a survey polygon, for tows at their own positions."""
    periods: Path | None = None
    """The dates of each cruise and of the whole season, for a survey of several cruises a year."""
    data: Path | None = None
    """Folder of assessment tables or ICES files; unset, the 2024 inputs."""
    index: Path | None = None
    """A tep.csv that replaces the assessment's index in the years it covers."""
    series: Path | None = None
    """The yearly series for `tep limits`."""
    fecundity: Path | None = None
    """Females whose eggs were counted, to refit fecundity."""
    lengths: Paths = []
    """Length samples of the landings."""
    landings: Path | None = None
    """Landings by year, quarter, region and gear, for `tep biology`."""
    region_groups: Path | None = None
    """The region of each division (nafo, region); unset, DFO's for mackerel."""
    gear_groups: Path | None = None
    """The group of each gear (gear, gear_group); unset, DFO's for mackerel."""
    catches: Path | None = None
    """Yearly landings for `tep limits`, where the series has no catches."""
    predator: Path | None = None
    """A predator's yearly index and catch, for `tep limits`."""
    truth: Path | None = None
    """For simulated data: the true tep and ssb_june_t of each year, which the front page draws."""
    mse: Path | None = None
    """The folder of the rule tests, for `tep update` and for the document."""


class Long(Section):
    names_from: Annotated[list[Words], BeforeValidator(_listed), Field(min_length=1)]
    values_from: Words
    values_fill: NotNegative | None = None


class Read(Section):
    """How files are read. Only what a file leaves ambiguous needs setting."""

    decimal: Literal[".", ","] | None = None
    """Decimal mark, "." or ","."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """Order within dates such as 06/07/2019: "dmy", "mdy" or "ymd"."""
    encoding: str | None = None
    """Encoding of text that is neither UTF-8 nor UTF-16; unset, Windows-1252."""
    timezone: str | None = None
    """Time zone of R date-times saved without one, such as "America/Toronto"."""
    columns: dict[TableName, dict[str, str]] = {}
    """Your names for columns, such as { tows = { volume_m3 = "Vol" } }."""
    units: dict[TableName, dict[str, str]] = {}
    """Your units, such as { fish = { weight_g = "kg" } }."""
    long: dict[Literal["tows"], Long] = {}
    """For a table with a row for each taxon or stage: { tows = { names_from, values_from, values_fill } }."""
    objects: dict[TableName, Annotated[list[str], BeforeValidator(_listed)]] = {}
    """The R objects or sheets to read where a file has several, such as { tows = ["tows_2025"] }."""
    fleet: str | None = None
    """The fleet of a tep.dat that holds several; unset, the one that is an egg index."""
    counts_are_raised: bool = False
    """The egg counts are those of the whole sample, so that no sorted fraction is needed."""
    taxon: Words = "Scomber scombrus"
    """The species taken from a BioChem export."""
    passes: dict[str, Count] = {"T1": 1, "RT": 1, "T2": 2, "T3": 2}
    """The pass that each code stands for: in a column of passes, or at the end of a BioChem deployment."""
    off_grid: Literal["refuse", "set_aside"] = "refuse"
    """Tows at stations off the grid: "refuse" or "set_aside". A BioChem export's are always set aside."""
    repeats: Literal["refuse", "first", "mean"] = "refuse"
    """A station towed twice in one pass: "refuse", or take the "first" tow, or their "mean"."""
    newer_files: Annotated[list[Words], BeforeValidator(_listed)] = []
    """Names of files of tows whose cruises take the place of the same cruises in the other files."""
