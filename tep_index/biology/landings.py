"""Landings at age and catch weight, from the landed weight C of each stratum::

    published:  N(a) = Σ C p(l) q(a | l) / w(l)
    usual:      N(a) = C Σ p(l) q(a | l) / Σ p(l) w(l)

p is the share of the fish at each length, q the age–length key and w the weight at length. The published estimator
takes shares by number as shares by weight, so it gives more young fish. With C in t and w in kg, N is in thousands.
Source: 2025/054, section 2.3.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tep_index.biology import wording
from tep_index.biology.keys import AgeLengthKeys, LengthFrequencies, WeightsAtLength
from tep_index.biology.pools import LEVELS_IN_THE_YEAR
from tep_index.biology.selection import Sieve
from tep_index.biology.table import AgeTable
from tep_index.errors import refusal
from tep_index.locale import Text, join, years_of
from tep_index.records.log import Log, Record
from tep_index.records.samples import STRATUM, Samples
from tep_index.settings import Settings
from tep_index.settings.biology import Biology

ESTIMATORS = ("published", "usual")


@dataclass(frozen=True)
class Landed:
    """``by_age`` has both estimators, from age 0; ``borrowing`` has a row per stratum; ``sieves``, the fish used."""

    by_age: pd.DataFrame
    borrowing: pd.DataFrame
    sieves: dict[str, Sieve]
    last_year: int  # of the landings, even if they are 0

    def numbers_thousands(self, estimator: str) -> pd.DataFrame:
        """Without age 0. A year that has no samples is empty."""
        years = pd.RangeIndex(self.borrowing.year.min(), self.last_year + 1)
        return (
            self.by_age.pivot(index="year", columns="age", values=f"{estimator}_thousands")
            .drop(columns=0)
            .reindex(years)
        )

    def weight_kg(self, estimator: str, first_year: int) -> AgeTable:
        """Unsmoothed. Gaps are interpolated over the years, and the first values are carried back."""
        raw = self.by_age.pivot(index="year", columns="age", values=f"{estimator}_kg").drop(columns=0)
        if len(never := raw.columns[raw.isna().all()]):
            why = wording.AGES_NEVER_SAMPLED.format(table=wording.CATCH_WEIGHT, ages=join(never))
            raise refusal("--fish", join([why, wording.GIVE_LANDED_AGES], " "))
        years = pd.RangeIndex(min(first_year, raw.index[0]), self.last_year + 1)
        n_fish = self.sieves["age_length_keys"].fish.groupby(["year", "age_group"]).size().unstack()
        return AgeTable(
            raw.reindex(years).interpolate(limit_direction="both"),
            raw,
            n_fish.reindex_like(raw).where(raw.notna()),
        )


def landings_at_age(samples: Samples, screened: Sieve, log: Log) -> Landed:
    """The landings of every stratum by the equations above, summed by year. ``screened`` are the aged fish."""
    assert samples.lengths is not None and samples.landings is not None
    options, strata = samples.settings.biology, _strata(samples.landings, samples.settings, log)
    measured = samples.lengths.groupby([*STRATUM, "date", "sample"], dropna=False)["count"].transform("sum")
    lengths = log.drop(samples.lengths, measured < options.min_measured, "small_sample", wording.SMALL_SAMPLE)
    lengths = log.drop(lengths, ~_near(lengths.year, strata), "year", wording.NO_LANDINGS_NEAR)
    sieves = {
        "age_length_keys": screened,
        "weight_at_length": screened.keep("light", screened.fish.weight_g > 0),
    }
    if lengths.empty or strata.empty:
        raise refusal("--lengths", wording.NO_STRATUM_SAMPLED)

    frequencies, keys, weights = _length_models(
        lengths, screened.fish, sieves["weight_at_length"].fish, options
    )
    rows: list[Record] = []
    parts, pooled = [], np.zeros(len(frequencies.pools.strata), bool)
    for stratum in strata.itertuples():
        shares, kg = frequencies.of(stratum), weights.of(stratum)
        key = None if shares is None else keys.of(stratum, shares.values)
        if shares is None or key is None or kg is None:
            rows.append({})
            continue
        parts.append(
            _at_age(stratum.landings_t, shares.values, key.values, kg.values).assign(year=stratum.year)
        )
        pooled |= shares.pool
        rows.append(
            {
                "length_level": shares.level,
                "key_level": key.level,
                "weight_level": kg.level,
                "n_length_samples": frequencies.pools.n_samples[shares.pool].sum(),
                "n_age_samples": keys.pools.n_samples[key.pool].sum(),
                "length_samples": frequencies.pools.names(shares.pool),
                "age_samples": keys.pools.names(key.pool),
            }
        )
    if not parts:
        raise refusal("--lengths", wording.NO_STRATUM_SAMPLED)
    log.drop(lengths, ~pooled[frequencies.pools.of_row], "not_needed", wording.SAMPLE_NOT_NEEDED)
    borrowing = strata.join(pd.DataFrame(rows).convert_dtypes())
    log.notes += _notes(borrowing)
    return Landed(_totals(pd.concat(parts)), borrowing, sieves, int(samples.landings.year.max()))


def _length_models(
    lengths: pd.DataFrame, aged: pd.DataFrame, weighed: pd.DataFrame, options: Biology
) -> tuple[LengthFrequencies, AgeLengthKeys, WeightsAtLength]:
    """p, q and w, over the length classes that hold any measured or aged fish."""

    def bin_of(fish: pd.DataFrame) -> pd.Series:
        return np.floor(fish.length_mm / options.length_bin_mm + 0.5).clip(lower=1)

    bins = np.unique(np.concatenate([bin_of(lengths), bin_of(aged)]))
    lengths_mm = bins * options.length_bin_mm
    lengths = lengths.assign(length_class=np.searchsorted(bins, bin_of(lengths)))
    aged = aged.assign(length_class=np.searchsorted(bins, bin_of(aged)))
    return (
        LengthFrequencies(lengths, len(bins), options),
        AgeLengthKeys(aged, lengths_mm, options),
        WeightsAtLength(weighed, lengths_mm, options),
    )


def _near(years: pd.Series, strata: pd.DataFrame) -> pd.Series:
    """Whether each year has landings, or is next to one that has."""
    return years.isin([year + step for year in strata.year.unique() for step in (-1, 0, 1)])


def _strata(landings: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
    """The landings of each stratum, after any decision to spread a year's as those of other years are."""
    strata = landings.groupby(STRATUM, dropna=False).landings_t.sum().reset_index().query("landings_t > 0")
    for decision in settings.decisions.spread_landings:
        usual = (
            strata[strata.year.isin(decision.like)]
            .groupby(STRATUM[1:], dropna=False)
            .landings_t.sum()
            .reset_index()
        )
        for year in sorted(set(decision.years) & set(strata.year)):
            if usual.empty:
                raise refusal(
                    "decisions.spread_landings",
                    wording.NOTHING_TO_SPREAD_LIKE.format(years=years_of(decision.like)),
                )
            log.applies(decision)
            total_t = strata.landings_t[strata.year == year].sum()
            spread_t = total_t * usual.landings_t / usual.landings_t.sum()
            strata = pd.concat([strata[strata.year != year], usual.assign(year=year, landings_t=spread_t)])
            log.notes.append(wording.LANDINGS_SPREAD.format(year=year, years=years_of(decision.like)))
    return strata.astype({"year": int}).sort_values(STRATUM, ignore_index=True)


def _at_age(landed_t: float, shares: np.ndarray, key: np.ndarray, weight_kg: np.ndarray) -> pd.DataFrame:
    """Thousands of fish and their tonnes, by each estimator."""
    at_length = {
        "published": landed_t * shares / weight_kg,
        "usual": landed_t * shares / (shares @ weight_kg),
    }
    columns = {"age": np.arange(key.shape[1])}
    for estimator, thousands in at_length.items():
        columns |= {
            f"{estimator}_thousands": thousands @ key,
            f"{estimator}_t": (thousands * weight_kg) @ key,
        }
    return pd.DataFrame(columns)


def _totals(parts: pd.DataFrame) -> pd.DataFrame:
    """The strata summed by year and age, with the mean weight (kg) of a landed fish."""
    table = parts.groupby(["year", "age"]).sum().reset_index()
    for estimator in ESTIMATORS:
        thousands = table[f"{estimator}_thousands"]
        table[f"{estimator}_kg"] = table[f"{estimator}_t"] / thousands.where(thousands > 0)
    return table


def _notes(borrowing: pd.DataFrame) -> list[Text]:
    notes = []
    if len(years := borrowing.year[borrowing.key_level.isna()].unique()):
        notes.append(wording.YEARS_NOT_SAMPLED.format(years=years_of(years)))
    nearest = borrowing.groupby("year")[["length_level", "key_level"]].min().max(axis=1).dropna()
    if len(years := nearest.index[nearest > LEVELS_IN_THE_YEAR]):
        notes.append(wording.YEARS_ALL_BORROWED.format(years=years_of(years)))
    return notes


def borrowed_shares(borrowing: pd.DataFrame) -> pd.DataFrame:
    """For each year, the share of the landings whose lengths or key are borrowed: at all, and from other years."""
    level = borrowing[["length_level", "key_level"]].astype(float).max(axis=1)
    tonnes = borrowing[["year"]].assign(
        landings_t=borrowing.landings_t,
        borrowed=borrowing.landings_t * (level > 1),
        from_other_years=borrowing.landings_t * (level > LEVELS_IN_THE_YEAR),
    )
    totals = tonnes[level.notna()].groupby("year").sum()
    return totals.assign(
        **totals[["borrowed", "from_other_years"]].div(totals.landings_t, axis=0)
    ).reset_index()
