"""A long table, with a row for each tow and taxon or stage, as a row for each tow. It is tidyr's ``pivot_wider``.

Two things differ. A tow is told by the columns that are used, so that a density beside each count does not split
it. And the sorted fraction belongs to each row, not to the tow.
"""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tep_index.errors import InputError, refusal
from tep_index.locale import join, years_of
from tep_index.records.formats.names import header_key
from tep_index.records.formats.sheet import Sheet
from tep_index.records.layouts import wording
from tep_index.records.layouts.catches import has_no_tow, has_part_of_an_egg
from tep_index.records.layouts.cells import TEXT_PARSERS, distinct_cells
from tep_index.records.layouts.columns import CATCHES, EGGS, Layout
from tep_index.records.layouts.table import TableReader
from tep_index.records.wording import NO_TOWS
from tep_index.settings.reading import Long

_OF_A_ROW = ["file", "row", "egg_fraction", "larvae_fraction"]
_NAMES_A_TOW = ["year", "pass", "period", "station", "date", "time", "event", "net", "gear"]
_NAMES_SHOWN = 20


@dataclass(frozen=True)
class Spread:
    """``sheet`` has the same rows as the long one, and a column for each name. ``name`` is that of each row."""

    sheet: Sheet
    name: pd.Series
    names_header: str
    unnamed: np.ndarray  # the rows that have a value and no name


def _key(name: str) -> str:
    """Names that differ only by case, accents, spaces or punctuation are one name, in any alphabet."""
    return header_key(name) + re.sub(r"[\W\x00-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))


def _position(sheet: Sheet, header: str) -> int | None:
    alike = [at for at, own in enumerate(sheet.header) if _key(own) == _key(header)]
    return next((at for at in alike if sheet.header[at] == header), next(iter(alike), None))


def is_long(sheet: Sheet, long: Long) -> bool:
    """A wide table may be given beside a long one. One with only some of the long table's columns is refused."""
    lacking = [header for header in [*long.names_from, long.values_from] if _position(sheet, header) is None]
    if lacking and len(lacking) <= len(long.names_from) and long.values_from not in lacking:
        raise refusal(sheet.name, wording.LONG_COLUMN_MISSING, column=lacking[0])
    return not lacking


def names_of_rows(sheet: Sheet, positions: list[int]) -> pd.Series:
    """The cells of these columns, joined by _, with NA for an empty one. Each name has its commonest spelling."""
    parts = {}
    for position in positions:
        codes, cells = distinct_cells(sheet, position)
        texts = ["NA" if cell is None else TEXT_PARSERS["text"](cell) for cell in [*cells, None]]
        parts[position] = np.array(texts, object)[codes]
    codes, combinations = pd.MultiIndex.from_arrays(list(parts.values())).factorize()
    spellings = pd.Series(["_".join(combination) for combination in combinations], dtype=object)
    commonest_first = spellings[np.argsort(-np.bincount(codes), kind="stable")]
    usual = commonest_first.groupby(commonest_first.map(_key)).transform("first").sort_index()
    return pd.Series(usual.to_numpy()[codes], dtype=object)


def spread(sheet: Sheet, long: Long, reader: TableReader, layout: Layout) -> Spread:
    """The sheet with a column for each name that the layout or the settings know."""
    *name_positions, value_position = (
        _position(sheet, each) or 0 for each in [*long.names_from, long.values_from]
    )
    name, values = names_of_rows(sheet, name_positions), sheet.column(value_position)
    known = {_key(header) for header in reader.users_names(layout).values()}
    for column in layout.columns:
        if column.name in CATCHES:
            known |= set(map(_key, (column.name, *column.aliases)))
    every_name = name.value_counts().index
    names = [each for each in every_name if _key(each) in known]
    if not len(name):
        raise refusal(sheet.name, NO_TOWS)
    if not names:
        message = wording.NO_NAME_USED.format(first=every_name[0], names=join(every_name[:_NAMES_SHOWN]))
        raise refusal(sheet.name, message, column=sheet.header[name_positions[0]])

    width, taken = len(sheet.header), [*name_positions, value_position]
    new_positions = range(width, width + len(names))

    def column_at(position: int) -> np.ndarray:
        return (
            sheet.column(position)
            if position < width
            else np.where(name == names[position - width], values, np.nan)
        )

    value_unit = {at: sheet.units[value_position] for at in new_positions if value_position in sheet.units}
    wide = replace(
        sheet,
        header=["" if at in taken else header for at, header in enumerate(sheet.header)] + names,
        column=column_at,
        units=sheet.units | value_unit,
        spread_from=dict.fromkeys(new_positions, sheet.header[value_position]),
    )
    value_codes, value_cells = distinct_cells(sheet, value_position)
    has_a_value = np.array([cell is not None for cell in [*value_cells, None]])[value_codes]
    has_no_name = name.to_numpy() == "_".join(["NA"] * len(name_positions))
    return Spread(wide, name, sheet.header[name_positions[0]], sheet.rows[has_a_value & has_no_name])


def long_tows(long: Spread, fill: float | None, reader: TableReader, layout: Layout) -> pd.DataFrame:
    """A row for each tow, even if it caught only other taxa. A name that it does not list takes the ``fill``."""
    sheet, log = long.sheet, reader.log
    rows, found = reader.columns_found(sheet, layout), reader.match(sheet, layout)
    for row in long.unnamed:
        log.fault(
            {"file": sheet.name, "row": row}, long.names_header, "missing_value", wording.VALUE_WITHOUT_NAME
        )
    name_of = {column: sheet.header[at] for column, at in found.items() if at in sheet.spread_from}
    of_a_tow = [column for column in rows if column not in [*_OF_A_ROW, *name_of]]
    tow = _tow_of_each_row(rows[of_a_tow], long, set(found.values()), reader)
    rows = rows.reindex(columns=list(dict.fromkeys([*rows, *_OF_A_ROW]))).assign(tow=tow)

    # A tow stands in the first of its rows that is used, or else in its first.
    is_used = long.name.isin(name_of.values())
    first = rows.iloc[np.argsort(~is_used, kind="stable")].drop_duplicates("tow").sort_values("tow")
    others = rows.loc[~is_used & ~rows.index.isin(first.index), ["file", "row"]]
    log.drop(others, pd.Series(True, others.index), "other_taxon", wording.OTHER_NAME)
    if len(unused := long.name[~is_used].value_counts()):
        log.notes.append(wording.OTHER_NAMES.format(file=sheet.name, names=join(unused.index[:_NAMES_SHOWN])))

    listed = {column: _rows_named(name, rows, long, reader) for column, name in name_of.items()}
    tows = first.set_index("tow").assign(**{column: own[column] for column, own in listed.items()})
    tows["has_part_of_an_egg"] = has_part_of_an_egg(tows)
    tows = _with_one_fraction(tows, listed)
    tows = _with_what_is_not_listed(tows, listed, name_of, fill, reader)
    if "egg_fraction" not in found:
        tows = tows.drop(columns="egg_fraction")

    places: dict[int, dict[str, tuple[str, int]]] = {number: {} for number in tows.index}
    for column, own in listed.items():
        for number, row in own.row.items():
            places[number][column] = (sheet.name, row)
    whole = reader.with_every_column(tows.reset_index(drop=True), layout)
    return whole.assign(places=list(places.values()), has_part_of_an_egg=tows.has_part_of_an_egg.to_numpy())


def _numbered(table: pd.DataFrame) -> pd.Series:
    """The same number for rows that are the same, in the order in which they first come."""
    return table.groupby(list(table), dropna=False, sort=False).ngroup()


def _tow_of_each_row(described: pd.DataFrame, long: Spread, used: set[int], reader: TableReader) -> pd.Series:
    """Rows are of one tow if they describe it alike, and if no unused column that numbers the tows parts them."""
    sheet, tow = long.sheet, _numbered(described)
    labels = pd.DataFrame(index=described.index)
    for position, header in enumerate(sheet.header):
        if header and position not in used and position not in sheet.spread_from:
            try:
                label = pd.Series(distinct_cells(sheet, position)[0])
            except InputError:  # what is not used stops nothing
                continue
            if _numbers_the_tows(label, tow):
                labels[f"label {position}"] = label
    tow = _numbered(labels.assign(tow=tow))

    named_by = [column for column in _NAMES_A_TOW if column in described]
    if not {"station", "event"} & set(named_by):
        named_by += [column for column in ("latitude", "longitude") if column in described]
    _refuse_split_tows(described, tow, _numbered(labels.join(described[named_by])), long, reader)
    return tow


def _numbers_the_tows(label: pd.Series, tow: pd.Series) -> bool:
    """No two tows share one of its values, and most tows of several rows have only one."""
    pairs = pd.DataFrame({"label": label, "tow": tow}).drop_duplicates()
    n_labels, n_rows = pairs.tow.value_counts(), tow.value_counts()
    is_steady = n_labels[n_rows.index[n_rows > 1]] == 1
    return bool(pairs.label.is_unique and (label >= 0).all() and is_steady.mean() >= 0.5)


def _refuse_split_tows(
    described: pd.DataFrame, tow: pd.Series, place: pd.Series, long: Spread, reader: TableReader
) -> None:
    """A slip in one row would make a second tow at the same place and time, which lists only what the first lacks."""
    is_shared = tow.groupby(place).transform("nunique") > 1
    named = pd.DataFrame({"place": place, "tow": tow, "name": long.name})[is_shared].drop_duplicates()
    with_a_name_twice = named.place[named.duplicated(["place", "name"])]
    for _, parts in named[~named.place.isin(with_a_name_twice)].drop_duplicates("tow").groupby("place"):
        one, other = described.loc[parts.index[0]], described.loc[parts.index[1]]
        column = one.index[(one != other) & (one.notna() | other.notna())][0]
        first_row, row = long.sheet.rows[parts.index[:2]]
        message = wording.TOW_DIFFERS.format(row=first_row)
        reader.log.fault({"file": long.sheet.name, "row": row}, column, "conflict", message)


def _rows_named(name: str, rows: pd.DataFrame, long: Spread, reader: TableReader) -> pd.DataFrame:
    """By tow. A second row of one tow is a fault, and is never added to the first."""
    own = rows[long.name == name]
    is_second = own.duplicated("tow")
    earlier = own.groupby("tow").row.transform("first")
    for record, row in zip(own[is_second].to_dict("records"), earlier[is_second], strict=True):
        reader.log.fault(record, long.names_header, "conflict", wording.NAME_TWICE.format(name=name, row=row))
    return own[~is_second].set_index("tow")


def _with_one_fraction(tows: pd.DataFrame, listed: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The eggs take the fraction of the youngest that were counted; a count of another fraction is scaled to it."""
    fraction_of = {name: listed[name].egg_fraction.reindex(tows.index) for name in EGGS if name in listed}
    common = pd.Series(np.nan, tows.index)
    for name, fraction in fraction_of.items():
        common = common.fillna(fraction.where(tows[name] > 0))
    for name, fraction in fraction_of.items():
        is_scaled = (tows[name] > 0) & common.notna() & (fraction != common)
        tows[name] = tows[name].mask(
            is_scaled, tows[name] * common / fraction.where(fraction.between(0, 1, "right"))
        )
    has_no_eggs = ~(tows[list(fraction_of)] > 0).any(axis=1)  # which is so of any fraction
    tows["egg_fraction"] = common.mask(has_no_eggs, tows.egg_fraction.fillna(1))
    if "larvae" in listed:
        own = listed["larvae"].larvae_fraction.fillna(listed["larvae"].egg_fraction).reindex(tows.index)
        tows["larvae_fraction"] = own.where(tows.larvae > 0, own.fillna(1))
    return tows


def _with_what_is_not_listed(
    tows: pd.DataFrame,
    listed: dict[str, pd.DataFrame],
    name_of: dict[str, str],
    fill: float | None,
    reader: TableReader,
) -> pd.DataFrame:
    """Without a ``fill``, a tow that lists none of the names is a fault. A station that was missed gets neither."""
    log, file = reader.log, tows.file.iloc[0]
    was_towed = ~has_no_tow(tows, log.headers.get(file, {}))
    lacks = {column: was_towed & ~tows.index.isin(own.index) for column, own in listed.items()}
    lacks_all = pd.DataFrame(lacks).all(axis=1)
    year = tows.date.dt.year if "date" in tows else pd.Series(np.nan, tows.index)
    year = tows.get("year", year)
    has_none = lacks_all[was_towed].groupby(year).all()
    if has_none.any():
        log.notes.append(
            wording.YEARS_WITHOUT_NAMES.format(file=file, years=years_of(has_none.index[has_none]))
        )
    if fill is None:
        first = next(column for column in [*CATCHES, *listed] if column in listed)
        for record in tows[lacks_all].to_dict("records"):
            log.fault(record, first, "missing_value", wording.NAME_NOT_LISTED.format(name=name_of[first]))
        return tows
    for column, is_lacking in lacks.items():
        if column in CATCHES and is_lacking.any():
            tows[column] = tows[column].mask(is_lacking, fill)
            counts = {"n": is_lacking.sum(), "total": was_towed.sum()}
            log.notes.append(
                wording.ZEROS_FILLED.format(file=file, name=name_of[column], fill=fill, **counts)
            )
    return tows
