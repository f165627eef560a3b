"""The years in order of doubt: what is unusual in each, and by how much it could move TEP."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from gsi_model import daily_proportion
from tep_index.index.diagnostics import wording
from tep_index.index.results import IndexResult
from tep_index.locale import Text, day_of_year, join

SHIFTS_DAYS = np.arange(-10, 11)
_USUAL_SHIFT_DAYS = 3  # about the error of a fitted peak
_AMONG_THE_MOST, _MANY_YEARS = 3, 15  # a year is unusual if it is among these few of so many
_LARGE_PCT = 20.0
_HEAVY_STATION_PCT = 25.0
# The flags that have remarks of their own, which also speak of years that are just short of them.
_TOLD_AT_LENGTH = [*wording.SEASON_FLAGS, "stage6", "larvae", "broken_eggs", "stages_differ"]
_OF_ALL_YEARS = ["incubation", "egg_mortality"]  # runs that move every year alike


class Remark(NamedTuple):
    """``change_pct`` is how much TEP could move for this reason, where that can be said."""

    words: Text
    change_pct: float = np.nan


def tep_if_peak_moved(index: IndexResult, year: int, shifts_days: np.ndarray) -> np.ndarray:
    """The change in TEP (%), had the whole season been so many days later."""
    station_index = index.estimate
    curve, cruise = station_index.spawning.curves.loc[year], station_index.egg_stages.cruises.get(year)
    peaks = curve.xmid + np.append(shifts_days, 0)
    if index.settings.index.stages == "all" and cruise is not None and cruise.counted.sum() > 1:
        share = cruise.shares(peaks, curve.scal) @ (cruise.counted * station_index.egg_stages.survival(year))
    else:
        share = np.maximum(daily_proportion(station_index.table.median_day[year], peaks, curve.scal), 1e-100)
    return 100 * (share[-1] / share[:-1] - 1)


def peak_shifts(index: IndexResult) -> pd.DataFrame:
    tables = [
        pd.DataFrame(
            {
                "year": year,
                "shift_days": SHIFTS_DAYS,
                "change_pct": tep_if_peak_moved(index, year, SHIFTS_DAYS),
            }
        )
        for year in index.tep.year
    ]
    return pd.concat(tables, ignore_index=True)


@dataclass(frozen=True)
class Remarks:
    """The remarks on any year, from the index and its diagnostics."""

    index: IndexResult
    sensitivity: pd.DataFrame
    influence: pd.DataFrame

    def on(self, year: int) -> list[Remark]:
        """Those that could move TEP the most come first."""
        row = self.index.tep.set_index("year").loc[year]
        flags = set(row["flags"].split(";"))
        found = [
            *self._on_the_season(year, row, flags),
            *self._on_the_stages(year, row, flags),
            *self._on_the_tows(year),
            *self._on_the_runs(year),
        ]
        (verdict,) = [each for each in self.index.verdicts if each.year == year]
        found += [
            Remark(each.sentences, each.effect_pct)
            for each in verdict.weighed
            if each.concern.flag not in _TOLD_AT_LENGTH
        ]
        return sorted(found, key=lambda remark: -np.nan_to_num(abs(remark.change_pct)))

    def _indicator(self, name: str) -> pd.DataFrame:
        return self.index.indicators[self.index.indicators.indicator == name].set_index("year")

    def _on_the_season(self, year: int, row: pd.Series, flags: set[str]) -> Iterator[Remark]:
        curves = self.index.spawning.set_index("year").query("source != 'population'")
        earlier, later = tep_if_peak_moved(self.index, year, _USUAL_SHIFT_DAYS * np.array([-1, 1]))
        largest = max(earlier, later, key=abs)
        moved = wording.PEAK_MOVED.format(days=_USUAL_SHIFT_DAYS, earlier=earlier, later=later)
        for flag in sorted(flags & set(wording.SEASON_FLAGS)):
            words = wording.SEASON_FLAGS[flag].format(date=day_of_year(year, row.median_day))
            yield Remark(join([words, moved], " "), largest)

        off_days = self._indicator("stage6").value
        if "stage6" in flags or _rank(off_days.abs(), year):
            (change,) = tep_if_peak_moved(self.index, year, np.array([off_days[year]]))
            words = wording.STAGE_6_LATER if off_days[year] > 0 else wording.STAGE_6_EARLIER
            yield Remark(words.format(days=abs(off_days[year]), change=change), change)
        extremes = [
            words.format(most=_AMONG_THE_MOST, count=len(curves))
            for values, words in (
                (-curves.xmid, wording.EARLIEST),
                (curves.xmid, wording.LATEST),
                (curves.duration_days, wording.LONGEST),
            )
            if _rank(values, year)
        ]
        if extremes:
            usual = daily_proportion(row.median_day, curves.xmid.median(), curves.scal.median())
            change = 100 * (row.spawned_proportion / usual - 1)
            yield Remark(wording.ODD_SEASON.format(how=join(extremes, "; "), change=change), change)

    def _on_the_stages(self, year: int, row: pd.Series, flags: set[str]) -> Iterator[Remark]:
        change = 100 * (row.tep_all_stages / (row.tep_young or np.nan) - 1)
        larvae, said = self._indicator("larvae"), []
        expected = np.sin((np.arcsin(np.sqrt(larvae.lower)) + np.arcsin(np.sqrt(larvae.upper))) / 2) ** 2
        if "larvae" in flags or _rank(expected - larvae.value, year):
            words = wording.FEW_LARVAE if larvae.value[year] < expected[year] else wording.MANY_LARVAE
            said.append(words.format(found=larvae.value[year], expected=expected[year]))
        if "broken_eggs" in flags:
            said.append(wording.BROKEN.format(share=self._indicator("broken_eggs").value[year]))
        if row.stages_counted != "young" and (said or abs(change) > _LARGE_PCT):
            yield Remark(join([*said, wording.ALL_STAGES_GIVE.format(change=change)], " "), change)
        elif said:
            yield Remark(join(said, " "))

    def _on_the_tows(self, year: int) -> Iterator[Remark]:
        top = self.influence[self.influence.year == year].iloc[0]
        if top.share_pct > _HEAVY_STATION_PCT:
            words = wording.HEAVY_STATION.format(
                station=top.station, share=top.share_pct, change=top.change_without_pct
            )
            yield Remark(words, top.change_without_pct)

    def _on_the_runs(self, year: int) -> Iterator[Remark]:
        runs = self.sensitivity[
            (self.sensitivity.year == year) & ~self.sensitivity.scenario.isin(_OF_ALL_YEARS)
        ]
        for run in runs[runs.change_pct.abs() > _LARGE_PCT].itertuples():
            if run.scenario in wording.RUNS and run.scenario not in self.index.settings.diagnose.scenarios:
                yield Remark(wording.RUNS[run.scenario].format(change=run.change_pct), run.change_pct)


def _rank(values: pd.Series, year: int) -> bool:
    """Whether the year is among the highest few, of enough years for that to be unusual."""
    return values.count() >= _MANY_YEARS and bool(
        values.rank(ascending=False).get(year, np.nan) <= _AMONG_THE_MOST
    )


def years_table(
    index: IndexResult, remarks: dict[int, list[Remark]], stock: pd.DataFrame | None
) -> pd.DataFrame:
    """Flagged and excluded years come first. Then the variance of ln(TEP) decides, with each remark as an error."""
    table = index.tep[["year", "tep", "tep_lower", "tep_upper", "tep_cv", "status", "flags"]].set_index(
        "year"
    )
    changes = {
        year: pd.Series([remark.change_pct for remark in own], dtype=float).dropna()
        for year, own in remarks.items()
    }
    table["largest_change_pct"] = pd.Series(
        {year: max(own, key=abs, default=np.nan) for year, own in changes.items()}
    )
    size = pd.Series(
        {year: np.sum(np.log1p(own.clip(lower=-99) / 100) ** 2) for year, own in changes.items()}
    )
    order = pd.DataFrame(
        {"flagged": table.status != "ok", "size": size + np.log1p(table.tep_cv.fillna(0) ** 2)}
    )
    table = table.loc[order.sort_values(list(order), ascending=False).index]
    table.insert(0, "doubt_rank", range(1, len(table) + 1))
    return (table if stock is None else table.join(stock)).rename_axis("year").reset_index()
