"""What tows at their own positions, and their cells, must satisfy."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from spatial.geometry import project_km
from spatial.rectangles import Rectangles
from tep_index.errors import Fault
from tep_index.locale import join, years_of
from tep_index.records.doubts import Doubt
from tep_index.records.layouts.columns import SIDES
from tep_index.records.log import Log
from tep_index.records.validation import wording
from tep_index.records.validation.rules import Rules
from tep_index.records.validation.survey import dates_in_their_year, file_has, validate_counts

_FEW_REPEATS = 0.02  # of the cells: as many as rounded positions can explain
_OTHER_UNIT = 1.6  # the nearest of the usual factors is 1.83, from fathoms to metres
_MOST = 0.8  # of the tows
_TURNED_OVER = -0.7  # a correlation


def validate_hauls(hauls: pd.DataFrame, covariates: list[str], log: Log, has_periods: bool) -> None:
    """Tows at their own positions. One that gives its DEP needs no counts."""
    rules = Rules(hauls, log)
    rules.filled("year", "pass", "latitude", "longitude", *covariates)
    rules.within("year", 1800, 2200, "date_implausible")
    if not has_periods:  # whose season may run into the next year
        dates_in_their_year(hauls, rules)
    if hauls.period.notna().any():
        rules.filled("period")
        rules.positive("period")
    rules.position()
    rules.not_negative("dep")
    has_counts = (
        hauls.egg_fraction.notna()
        | file_has(hauls, "egg_fraction", log)
        | file_has(hauls, "eggs_stage1_per_m2", log)
        | file_has(hauls, "eggs_stage1_5_per_m2", log)
    )
    rules.forbid(hauls.dep.isna() & ~has_counts, "dep", "missing_value", wording.DEP_MISSING)
    counted = hauls[hauls.dep.isna() & has_counts]
    Rules(counted, log).temperature()
    validate_counts(counted, log)
    _refuse_repeated_hauls(hauls, log)


def _refuse_repeated_hauls(hauls: pd.DataFrame, log: Log) -> None:
    """Two tows at one place can both be empty, but cannot have the same catch."""
    catches = ["dep", "eggs_stage1", "eggs_stage1_5", "eggs_stage1_per_m2", "eggs_stage1_5_per_m2"]
    with_eggs = hauls[hauls[catches].sum(axis=1) > 0]
    same = ["year", "pass", "period", "date", "time", "latitude", "longitude", "volume_m3", *catches]
    Rules(with_eggs, log, "tows").no_copies(same, "latitude", wording.SAME_TOW)


def validate_cells(cells: pd.DataFrame, covariates: list[str], log: Log) -> pd.DataFrame:
    """The cells. A very few that repeat share their area, so that it counts once; more are a fault."""
    if are_rectangles(cells):
        cells = _valid_rectangles(cells, log)
    rules = Rules(cells, log)
    given = [name for name in ("year", "period", "sea_ratio") if cells[name].notna().any()]
    rules.filled("latitude", "longitude", "area_m2", *covariates, *given)
    rules.position()
    rules.positive("area_m2")
    Rules(cells.round({"sea_ratio": 2}), log).within("sea_ratio", 0, 1)  # a GIS can give 1.0001
    if are_rectangles(cells):
        if "sea_ratio" not in given:
            log.notes.append(wording.ALL_SEA)
        return cells
    same = ["year", "period", "latitude", "longitude"]
    repeats = cells.duplicated(same)
    if repeats.mean() > _FEW_REPEATS:
        rules.no_copies(same, "latitude", wording.SAME_CELL)
    elif repeats.any():
        log.notes.append(
            wording.CELLS_REPEATED.format(file=cells.file.iloc[0], rows=join(cells.row[repeats][:20]))
        )
    copies = cells.groupby([*same, "area_m2"], dropna=False).row.transform("size")
    return cells.assign(area_m2=cells.area_m2 / copies)


def are_rectangles(cells: pd.DataFrame) -> bool:
    return bool(cells[SIDES].notna().any().all())


def cells_of(cells: pd.DataFrame, year: float, period: float | None) -> pd.DataFrame:
    """Those of one cruise. Cells without a year serve every year, and likewise for periods."""
    return cells[
        (cells.year.isna() | (cells.year == year)) & (cells.period.isna() | (cells.period == period))
    ]


def _valid_rectangles(cells: pd.DataFrame, log: Log) -> pd.DataFrame:
    """With their middles, and their areas where none is given."""
    rules, width = Rules(cells, log), (cells.east - cells.west) % 360
    rules.filled(*SIDES)
    in_order = (
        width.between(0, 180, "neither")
        & (cells.south < cells.north)
        & (cells[["south", "north"]].abs() <= 90).all(axis=1)
    )
    rules.forbid(~in_order, "west", "bad_value", wording.NOT_A_RECTANGLE)
    cells = cells[in_order]
    if cells.empty:
        return cells
    for _, own in cells.groupby(["year", "period"], dropna=False):
        pairs = Rectangles(own[SIDES]).pairs
        later = pairs.overlap & (pairs.one > pairs.other)
        other = pd.Series(own.row.to_numpy()[pairs.other[later]]).groupby(own.index[pairs.one[later]]).min()
        overlapping = own.loc[other.index].assign(other=other)
        Rules(overlapping, log).forbid(overlapping.other > 0, "west", "overlap", wording.RECTANGLES_OVERLAP)
    rectangles = Rectangles(cells[SIDES])
    longitude, latitude = rectangles.middles
    whole_m2 = pd.Series(rectangles.area_m2, cells.index)
    return cells.assign(longitude=longitude, latitude=latitude, area_m2=cells.area_m2.fillna(whole_m2))


def inside_rectangles(hauls: pd.DataFrame, cells: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The tows without those that no rectangle of their cruise holds."""
    outside = pd.Series(False, hauls.index)
    for (year, period), towed in hauls.dropna(subset=["latitude", "longitude"]).groupby(
        ["year", "period"], dropna=False
    ):
        if len(own := cells_of(cells, year, period)):
            outside[towed.index] = Rectangles(own[SIDES]).holding(towed.longitude, towed.latitude) < 0
    if outside.any():
        years = years_of(hauls.year[outside])
        log.notes.append(wording.TOWS_OUTSIDE_RECTANGLES.format(n=outside.sum(), years=years))
        log.notice(hauls[outside], "outside_rectangles", wording.OUTSIDE_RECTANGLES)
    return log.drop(hauls, outside, "outside_rectangles", wording.OUTSIDE_RECTANGLES)


def match_cells_to_hauls(hauls: pd.DataFrame, cells: pd.DataFrame, covariates: list[str], log: Log) -> None:
    """Every year needs cells, and a covariate must mean the same in both tables. Both are valid on their own."""
    file = cells.file.iloc[0]
    if cells.year.notna().any() and (lacking := sorted(set(hauls.year) - set(cells.year))):
        log.faults.append(
            Fault(file, wording.YEARS_WITHOUT_CELLS.format(years=years_of(lacking)), None, "year")
        )
    elif cells.period.notna().any() and hauls.period.isna().all():
        log.faults.append(Fault(file, wording.CELLS_BY_PERIOD_ALONE, None, "period"))
    elif cells.period.notna().any():
        cruises = hauls[["year", "period"]].drop_duplicates().astype(int).to_numpy()
        if lacking := sorted({period for year, period in cruises if cells_of(cells, year, period).empty}):
            log.faults.append(
                Fault(file, wording.PERIODS_WITHOUT_CELLS.format(periods=join(lacking)), None, "period")
            )
    if not covariates:
        return
    both = pd.concat([hauls, cells])
    tows_km, cells_km = np.split(project_km(both.longitude, both.latitude), [len(hauls)])
    distance_km, nearest = KDTree(cells_km).query(tows_km)
    near = distance_km <= np.median(distance_km)
    for name in covariates:
        at_tows, in_cells = hauls[name].to_numpy()[near], cells[name].to_numpy()[nearest[near]]
        if _disagree(at_tows, in_cells):
            message = wording.COVARIATE_DIFFERS.format(cells=np.median(in_cells), tows=np.median(at_tows))
            header = log.headers[file].get(name, name)
            doubt = Doubt("cells", None, file, tuple(cells.row), header, "unit", message)
            log.refuse_unless_kept(doubt, [Fault(file, message, None, header, "unit")])


def _disagree(at_tows: np.ndarray, in_cells: np.ndarray) -> bool:
    """At the same places, the two differ in sign, by a factor, or by more than they vary."""
    if len(at_tows) < 5:  # too few to tell a unit from chance
        return bool(np.all(at_tows * in_cells < 0))
    varies = at_tows.std() > 0 and in_cells.std() > 0
    if np.mean(at_tows * in_cells < 0) >= _MOST or (
        varies and np.corrcoef(at_tows, in_cells)[0, 1] < _TURNED_OVER
    ):
        return True
    for larger, smaller in ((at_tows, in_cells), (in_cells, at_tows)):
        if np.mean(np.abs(larger) > _OTHER_UNIT * np.abs(smaller)) >= _MOST or larger.min() > smaller.max():
            return True
    return False
