"""The columns that headers are like, by their words and their values."""

import re

import numpy as np
import pandas as pd

from tep_index.errors import InputError
from tep_index.records.formats.headers import without_brackets, words_of
from tep_index.records.formats.names import plain
from tep_index.records.formats.numbers import CellError, parse_number
from tep_index.records.formats.sheet import Sheet
from tep_index.records.layouts.cells import distinct_cells
from tep_index.records.layouts.columns import Layout

_DEPTH = r"\b(depth|prof|profondeur)\b"
_OF_THE_BOTTOM = r"(?=.*(bottom|station|water|fond|sounding|sonde))"
_OF_THE_TOW = r"(?=.*\b(sampl\w+|tow|net|gear|max|haul|trait|filet))"
_WEIGHT = r"(weight|wt|mass|poids|masse)"
# For each column: what its header is like, once it is in plain words with spaces; and a range for its median.
# A column takes the first of its patterns that just one header fits.
_LIKE: dict[str, tuple[list[str], tuple[float, float] | None]] = {
    "year": ([r"^(yr|yy+|survey year|cruise year)$"], (1800, 2200)),
    "pass": ([r"^(trajet|leg|passe|pass (no|number|id))$"], None),
    "period": ([r"^(per|period (no|number|id))$"], (0, 100)),
    "station": ([r"^(sta|st|site)$", r"^(station|stn|sta|site) (id|name|no|number|nom|code)$"], None),
    "start": ([r"^(start|begin|from|debut)\b", r"^date ?s(tart)?$"], None),
    "end": ([r"^(end|to|fin)\b", r"^date ?e(nd)?$"], None),
    "date": ([r"^(date ?time|timestamp)", r"\bdate\b"], None),
    "latitude": ([r"^dec\w* ?lat", r"\blat(itude)?\b(?! (deg|min))"], (-90, 90)),
    "longitude": ([r"^dec\w* ?lon", r"\blon(g|gitude)?\b(?! (deg|min))"], (-180, 360)),
    "bottom_depth_m": ([f"^{_OF_THE_BOTTOM}.*{_DEPTH}", r"^(b ?depth|sounding|bottom)$"], (1, 12_000)),
    "tow_depth_m": ([f"^{_OF_THE_TOW}.*{_DEPTH}", r"^s ?depth$", _DEPTH], (1, 12_000)),
    "duration_s": ([r"\b(duration|duree)\b"], (0.01, 20_000)),
    "volume_m3": ([r"^vol(ume)?$", r"\bvol"], (0.01, 1e7)),
    "larvae_fraction": ([r"^(?=.*larv).*\b(fraction|frac|split|sorted)\b"], (1e-6, 100)),
    "egg_fraction": ([r"\b(fraction|frac|split|sorted|subsample|aliquot)\b"], (1e-6, 100)),
    "temperature_0_10m": ([r"^(sst|t)$", r"\btemp"], (-2, 105)),
    "area_m2": ([r"^(area|aire|superficie|surface)\b"], (1e-3, 1e13)),
    "stratum": ([r"^strat"], None),
    "gonad_weight_g": ([r"(gonade?s?|ovary)"], (1e-6, 1e6)),
    "weight_g": ([f"^{_WEIGHT}$", rf"\b{_WEIGHT}\b"], (1e-4, 1e7)),
    "length_mm": ([r"^(length|longueur|fl|tl)$", r"\b(length|len|longueur)\b"], (0.01, 1e4)),
    "maturity_stage": ([r"^mat", r"^sta[gd]e$"], (0, 20)),
    "nafo": ([r"^div"], None),
}
_LIKE_A_NAME = re.compile(r"\b(taxon|taxa|taxons|species|espece|sp|scientific|common name|stage|stade)\b")
_LIKE_A_CATCH = re.compile(
    r"^(n|nb|no|num|value|valeur)\b|count|number|nombre|abund|dens|egg|oeuf|sta[gd]e| m2\b"
)
_MOSTLY = 0.9


def in_words(header: str) -> str:
    """
    >>> in_words("Prof.Échantillon (m)"), in_words("VolFilt")
    ('prof echantillon', 'vol filt')
    """
    return " ".join(map(plain, words_of(without_brackets(header))))


def cells_of(sheet: Sheet, position: int) -> pd.Series:
    """The filled cells of a column, by row; none if it cannot be read."""
    try:
        codes, cells = distinct_cells(sheet, position)
    except InputError:
        return pd.Series(dtype=object)
    return pd.Series([*cells, None], dtype=object).take(codes).reset_index(drop=True).dropna()


def numbers_of(sheet: Sheet, position: int) -> pd.Series:
    """Its numbers, with either decimal mark; none unless most of its cells are numbers."""

    def as_a_number(cell: object) -> float:
        try:
            return parse_number(cell, {".": True, ",": True})
        except CellError:
            return np.nan

    cells = cells_of(sheet, position)
    numbers = cells.map({cell: as_a_number(cell) for cell in cells.unique()}).astype(float).dropna()
    return numbers if len(numbers) > _MOSTLY * len(cells) else numbers[:0]


def proposed_columns(sheet: Sheet, layout: Layout, found: dict[str, int]) -> dict[str, int]:
    """The position of a likely header for each column that was not ``found``. The catches are left to the user."""
    words = [in_words(header) for header in sheet.header]
    proposed: dict[str, int] = {}
    for name, (patterns, usual) in _LIKE.items():
        if name in found or name not in [column.name for column in layout.columns]:
            continue
        free = [
            at for at, header in enumerate(sheet.header) if header and at not in (found | proposed).values()
        ]
        for pattern in patterns:
            alike = [at for at in free if re.search(pattern, words[at]) and len(cells_of(sheet, at))]
            if usual:
                alike = [at for at in alike if usual[0] <= numbers_of(sheet, at).median() <= usual[1]]
            if len(alike) == 1:
                proposed[name] = alike[0]
                break
    return proposed


def like_catches(sheet: Sheet, taken: set[int]) -> list[int]:
    """The other columns of numbers that are not negative; only those whose header suggests a catch, if any does."""
    free = [at for at, header in enumerate(sheet.header) if header and at not in taken]
    numeric = [at for at in free if numbers_of(sheet, at).min() >= 0]
    return [at for at in numeric if _LIKE_A_CATCH.search(in_words(sheet.header[at]))] or numeric


def like_names(sheet: Sheet, taken: set[int]) -> list[int]:
    """The columns that seem to name a taxon or a stage in each row, as those of a long table do."""
    found = []
    for at, header in enumerate(sheet.header):
        if at not in taken and _LIKE_A_NAME.search(in_words(header)) and len(cells_of(sheet, at)):
            is_a_stage = in_words(header) in ("stage", "stade")  # whose names can be numbers
            if is_a_stage or numbers_of(sheet, at).empty:
                found.append(at)
    return found
