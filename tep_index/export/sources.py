"""The index and the stock, read back from a folder of results of any release."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from tep_index.errors import refusal
from tep_index.export import wording
from tep_index.locale import years_of
from tep_index.records.formats import ices
from tep_index.records.log import Log
from tep_index.records.results import (
    RunRecord,
    earlier_runs,
    has_table,
    is_stale,
    stored_columns,
    stored_doubts,
    stored_table,
)
from tep_index.settings import Settings, validated

_DAYS_OF_A_YEAR = 365


@dataclass(frozen=True)
class Stage:
    folder: Path
    run: RunRecord

    @property
    def settings(self) -> Settings:
        return validated(self.run["settings"], str(self.folder))


@dataclass(frozen=True)
class StoredIndex:
    """``table`` has ``value``, ``cv`` and ``fraction`` of the year, by year. ``years`` are those of a model."""

    table: pd.DataFrame
    excluded: list[int]
    years: range
    doubted: dict[int, str]  # the flags of each year that is in doubt
    is_biomass: bool = False
    n_ages: int | None = None


def stages_in(folder: Path, log: Log) -> dict[str, Stage]:
    """The index and the assessment: the folder's own, or those of its run."""
    stages = {}
    for command in ("index", "assess"):
        for place in (folder / command, folder):
            if found := earlier_runs(place).get(command):
                stages[command] = Stage(place, found[1])
                log.record(place / found[0])
    if not stages:
        raise refusal(folder, wording.NO_RESULTS)
    return stages


def trusted(stage: Stage) -> Stage:
    if is_stale(stage.folder, stage.run):
        raise refusal(stage.folder, wording.STALE)
    if not stage.run["converged"]:
        raise refusal(stage.folder, wording.NOT_CONVERGED)
    return stage


def index_of_survey(stage: Stage, log: Log) -> StoredIndex:
    if not has_table(stage.run, "tep"):
        raise refusal(stage.folder, wording.NO_TEP)
    tep = stored_table(stage.folder, stage.run, "tep", ["tep", "tep_cv", "median_day"], log)
    is_left_out = (tep.status == "excluded") | ~(tep.tep > 0)
    if len(provisional := tep.index[(tep.status == "provisional") & ~is_left_out]):
        log.notes.append(wording.PROVISIONAL.format(years=years_of(provisional)))
    fraction = ((tep.median_day - 0.5) / _DAYS_OF_A_YEAR).fillna(_middle_of_the_season(stage, log))
    table = pd.DataFrame({"value": tep.tep / 1e12, "cv": tep.tep_cv, "fraction": fraction})
    return StoredIndex(
        table=table[~is_left_out],
        excluded=tep.index[is_left_out].tolist(),
        years=range(tep.index[0], tep.index[-1] + 1),
        doubted=stored_doubts(stage.folder, stage.run),
    )


def _middle_of_the_season(stage: Stage, log: Log) -> pd.Series | float:
    """Where several cruises trace the season: the share of each year that has passed when its mean egg is spawned."""
    if not has_table(stage.run, "season"):
        return stage.settings.assessment.spawning_time
    parts = stored_columns(
        stage.folder, stage.run, "season", ["year", "days", "production"], [], log, ["start"]
    )
    middle = (parts.start.dt.day_of_year - 1 + parts.days / 2) / _DAYS_OF_A_YEAR
    years = parts.year.astype(int)
    return (middle * parts.production).groupby(years).sum() / parts.production.groupby(years).sum()


def _spawning_time(stage: Stage, log: Log) -> pd.Series | float:
    """The share of each year that the fit took to have passed at spawning."""
    if "ices/pm.dat" not in stage.run["outputs"]:
        return stage.settings.assessment.spawning_time
    return _mean_of_the_ages(stage, "pm.dat", log)


def _mean_of_the_ages(stage: Stage, file: str, log: Log) -> pd.Series:
    table = ices.read_by_age(stage.folder / "ices" / file, log)
    return table.set_index("year").filter(regex="^age").mean(axis=1)


def index_of_assessment(stage: Stage, log: Log) -> StoredIndex:
    """As it was fitted. Its error is the model's own, which every year has."""
    options = stage.settings.assessment
    fitted = stored_columns(
        stage.folder, stage.run, "residuals", ["year", "observed", "expected", "residual"], ["series"], log
    )
    index = fitted[fitted.series == "index"].dropna(subset="observed").astype({"year": int}).set_index("year")
    log_sd = ((index.observed - index.expected) / index.residual).abs()
    table = pd.DataFrame(
        {
            "value": np.exp(index.observed),
            "cv": np.sqrt(np.expm1(log_sd**2)),
        }
    )
    table["fraction"] = _spawning_time(stage, log)
    log.notes.append(wording.ERROR_OF_THE_MODEL)
    at_age = stored_columns(stage.folder, stage.run, "at_age", ["year", "age"], [], log)
    years = range(int(at_age.year.min()), int(at_age.year.max()) + 1)
    decisions = stage.settings.decisions
    named = {each.year for each in [*decisions.exclude_years, *decisions.drop_years]} | set(
        options.drop_index_years
    )
    outputs = stage.run["outputs"]
    is_biomass = "ices/cn.dat" in outputs and "ices/fec.dat" not in outputs
    excluded, doubted = (
        sorted(named.intersection(years) - set(table.index)),
        stored_doubts(stage.folder, stage.run),
    )
    return StoredIndex(table, excluded, years, doubted, is_biomass, at_age.age.nunique())


def stock_by_year(stage: Stage, log: Log) -> pd.DataFrame:
    """The yearly series with their intervals, the reference points, and the mean natural mortality of the ages."""
    options = stage.settings.assessment
    names = {"catch_t": "catch_t"} | {
        f"{stored}{end}": f"{name}{end}"
        for stored, name in (
            (f"ssb_{options.ssb_time}_t", "ssb_t"),
            ("f", "f"),
            ("recruits_thousands", "recruits"),
        )
        for end in ("", "_lower", "_upper")
    }
    table = (
        stored_table(stage.folder, stage.run, "summary", list(names), log)
        .rename(columns=names)
        .drop(columns="status")
    )
    table[["recruits", "recruits_lower", "recruits_upper"]] /= 1000
    points = (
        stored_columns(stage.folder, stage.run, "reference_points", ["value"], ["name"], log)
        .set_index("name")
        .value
    )
    if "ices/nm.dat" in stage.run["outputs"]:
        m = _mean_of_the_ages(stage, "nm.dat", log)
    else:
        m = options.natural_mortality if isinstance(options.natural_mortality, float) else np.nan
    return table.assign(lrp_t=points.lrp_t, usr_t=points.usr_t, f40=points.f40, m=m)
