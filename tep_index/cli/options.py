"""The options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class LanguageFlag(StrEnum):
    en = "en"
    fr = "fr"


Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")]
Config = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="Settings (TOML), or the shipped ones: gulf, gulf-public, ices, rebuilding-2018."
    ),
]
Lang = Annotated[
    LanguageFlag | None, typer.Option(metavar="en|fr", help="Language of the messages and the report.")
]
Document = Annotated[bool, typer.Option("--document", help="Also write the report for Word.")]
Seed = Annotated[int | None, typer.Option(min=0, metavar="N", help="Seed of the random draws.")]
Tows = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Tows: a table, BioChem export or workbook. Can be repeated."),
]
Fish = Annotated[
    list[Path] | None, typer.Option(metavar="FILE", help="Fish with gonad weights. Can be repeated.")
]
Ctd = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE|DIR", help="Casts: a table, or .cnv and .ODF files. Can be repeated."),
]
Curves = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Known spawning curves: year, asym, xmid, scal.")
]
Stations = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The station grid, if it is not the Gulf's.")
]
Cells = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="Cells, rectangles or a survey polygon, for tows at their own positions."
    ),
]
Periods = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="Dates of the cruises of a year: period, start, end. Period 0 is the season."
    ),
]
Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Folder of CSV tables or ICES files; without it, the 2024 inputs."),
]
Index = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A tep.csv that replaces the index in its years.")
]


class MethodFlag(StrEnum):
    laplace = "laplace"
    ep = "ep"


Method = Annotated[
    MethodFlag | None,
    typer.Option(metavar="laplace|ep", help="How the stock model is solved: as published, or more exactly."),
]
