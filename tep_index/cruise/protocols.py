"""What the checks of a tow can rely on: the protocol of fixed stations, or only the tow's own position."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.cruise import wording
from tep_index.cruise.checks import counts, dates, depth, position, temperature, volume
from tep_index.cruise.checks.rule import Regularity, TowRule
from tep_index.cruise.dep import with_dep
from tep_index.cruise.findings import Finding
from tep_index.cruise.temperature import with_positions
from tep_index.locale import Text, years_of
from tep_index.records.layouts.tows import KEY
from tep_index.records.plausible import wording as basis
from tep_index.records.plausible.judge import Limits
from tep_index.records.survey import Records


@dataclass(frozen=True)
class Protocol(ABC):
    """The steps that differ between the two. The check and the index ask for them without knowing which it is."""

    regularity: ClassVar[Regularity]
    records: Records

    @abstractmethod
    def placed(self, tows: pd.DataFrame) -> pd.DataFrame:
        """The tows, each with its position and the ``stratum`` whose mean temperature it can borrow."""

    @abstractmethod
    def identified(self, tows: pd.DataFrame) -> pd.DataFrame:
        """The tows that say which cruise they are of, and so can be held against the others."""

    @abstractmethod
    def rules(self, tows: pd.DataFrame) -> tuple[pd.DataFrame, list[TowRule]]:
        """The tows with the measures that the rules judge and their messages quote; and those rules."""

    @abstractmethod
    def cruise_findings(self, tows: pd.DataFrame) -> list[Finding]:
        """What is wrong with each cruise as a whole."""

    def index_rules(self, tows: pd.DataFrame) -> tuple[pd.DataFrame, list[TowRule]]:
        """Like :meth:`rules`, with those whose errors also cast doubt on the index."""
        return tows, []

    def to_compare(self, used: pd.DataFrame, archive: pd.DataFrame) -> pd.DataFrame:
        """The tows against which those that the index has ``used`` are held, each with its DEP."""
        return used

    def with_periods(self, tows: pd.DataFrame) -> pd.DataFrame:
        """The tows, with a ``period`` if their year has several cruises."""
        return tows

    def aimed_depth_m(self, tows: pd.DataFrame) -> pd.Series:
        """The depth that the protocol sets for each tow, if it sets any."""
        return pd.Series(np.nan, tows.index)

    def odd_efforts(self, tows: pd.DataFrame) -> tuple[pd.Series | bool, pd.Series | bool]:
        """Whether each tow's volume is outside the limits of the protocol, and whether its depth is."""
        return False, False

    def blockers(self, tows: pd.DataFrame) -> list[Text]:
        """What these tows lack for an index, besides valid values."""
        return []


class StationProtocol(Protocol):
    """Tows of a set volume and depth, once at each station (2024/037, section 2.1)."""

    regularity = Regularity(
        place="station",
        same_depth="station",
        same_depth_words=basis.AT_THE_STATION,
        cruise_depth=Limits(1.4, sure=8),
        tow_depth=Limits(1.7, sure=50),
        can_be_shallow=False,
        cruise_temperature=Limits(1.5),
        split_counts=("eggs_stage1", "eggs_stage5"),
    )

    def placed(self, tows: pd.DataFrame) -> pd.DataFrame:
        return with_positions(tows, self.records.grid).sort_values(KEY)

    def identified(self, tows: pd.DataFrame) -> pd.DataFrame:
        return tows.dropna(subset=KEY)

    def rules(self, tows: pd.DataFrame) -> tuple[pd.DataFrame, list[TowRule]]:
        records = self.records
        settings, grid, limits = records.settings, records.grid, records.settings.check
        tows = tows.assign(
            **position.measures(tows, grid),
            flow=volume.flow_m3_s(tows),
            bottom=depth.bottom_m(tows, grid),
            target=depth.target_m(tows, grid, limits),
            day=tows.date.dt.strftime("%Y-%m-%d"),
            likely_dep=counts.likely_dep(tows),
        )
        return tows, [
            *position.rules(tows, limits),
            *volume.rules(tows, limits),
            *depth.rules(tows, limits, depth.is_odd(tows, grid, limits, records.tows)),
            *temperature.rules(tows, limits),
            *counts.rules(tows, limits),
            *dates.rules(tows, settings, records.has_periods),
        ]

    def cruise_findings(self, tows: pd.DataFrame) -> list[Finding]:
        """The stations that each pass missed."""
        findings = []
        for (year, number), towed in tows.groupby(["year", "pass"]):
            severity = "warning" if number == 1 else "info"
            file, message = towed.file.iloc[0], wording.STATION_MISSING.format(number=int(number))
            for station in self.records.grid.index.difference(towed.station.dropna(), sort=False):
                findings.append(
                    Finding(file, None, year, station, severity, "station_missing", message, number)
                )
        return findings

    def index_rules(self, tows: pd.DataFrame) -> tuple[pd.DataFrame, list[TowRule]]:
        return self.rules(tows)

    def to_compare(self, used: pd.DataFrame, archive: pd.DataFrame) -> pd.DataFrame:
        """Those of the other passes too, which were made at the same stations."""
        temperature_c = used.temperature_c.reindex(archive.index).fillna(archive.temperature_0_10m)
        return with_dep(archive.assign(temperature_c=temperature_c), self.records.settings.eggs)

    def with_periods(self, tows: pd.DataFrame) -> pd.DataFrame:
        return tows.assign(period=tows["pass"]) if self.records.has_periods else tows

    def aimed_depth_m(self, tows: pd.DataFrame) -> pd.Series:
        """By the grid's depth of water, since a tow's own sounding could be in the same wrong unit."""
        unsounded = tows.assign(bottom_depth_m=np.nan)
        return depth.target_m(unsounded, self.records.grid, self.records.settings.check)

    def odd_efforts(self, tows: pd.DataFrame) -> tuple[pd.Series | bool, pd.Series | bool]:
        limits, flow_m3_s = self.records.settings.check, volume.flow_m3_s(tows)
        has_odd_flow = flow_m3_s.notna() & ~flow_m3_s.between(*limits.flow_m3_s)
        return volume.is_low(tows, limits) | has_odd_flow, depth.is_odd(tows, self.records.grid, limits, tows)

    def blockers(self, tows: pd.DataFrame) -> list[Text]:
        """Each year needs a date, or a decision that gives its median day."""
        given = [decision.year for decision in self.records.settings.decisions.median_days]
        undated = set(tows.year.dropna()) - {*tows.year[tows.date.notna()], *given}
        return [wording.BLOCKED_BY_DATES.format(years=years_of(undated))] if undated else []


class HaulProtocol(Protocol):
    """Tows at their own positions, to which no limits on volume, depth or DEP apply."""

    regularity = Regularity(
        place="latitude",
        same_depth="gear",
        same_depth_words=basis.OTHER_CRUISES,
        cruise_depth=Limits(1.7, sure=20),
        tow_depth=Limits(2.5),
        can_be_shallow=True,
        cruise_temperature=Limits(1.8),
        split_counts=(),
    )

    def placed(self, tows: pd.DataFrame) -> pd.DataFrame:
        """The whole cruise is one stratum."""
        stratum = tows.period.map("{:.0f}".format) if tows.period.notna().any() else "all"
        return tows.assign(stratum=stratum)

    def identified(self, tows: pd.DataFrame) -> pd.DataFrame:
        return tows.dropna(subset="year")

    def rules(self, tows: pd.DataFrame) -> tuple[pd.DataFrame, list[TowRule]]:
        settings = self.records.settings
        tows = tows.assign(inland=position.hauls_inland_km(tows, settings), bottom=tows.bottom_depth_m)
        return tows, [
            *position.haul_rules(tows, settings.check),
            *depth.haul_rules(tows, settings.check),
            *temperature.haul_rules(tows, settings.check),
        ]

    def cruise_findings(self, tows: pd.DataFrame) -> list[Finding]:
        """The years whose one cruise is too long for one day to stand for it."""
        findings = []
        for year, towed in tows[tows.period.isna() & (tows["pass"] == 1)].groupby("year"):
            if dates.is_long(towed.date):
                file, message = towed.file.iloc[0], wording.LONG_CRUISE.format(year=year)
                findings.append(Finding(file, None, year, None, "warning", "long_cruise", message, 1))
        return findings


def protocol_of(records: Records) -> Protocol:
    """The one place in this folder that asks where the tows are."""
    return StationProtocol(records) if records.on_stations else HaulProtocol(records)
