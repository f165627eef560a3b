"""Every column of the index's tables: its name in the file, its unit and its meaning.

A table has those of its columns that its survey gives, in this order. ``make columns`` copies them to
docs/outputs.md, and the tests hold both that page and the tables against this file. Intervals are 95%.
"""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd


class Column(NamedTuple):
    name: str
    unit: str
    meaning: str


DEP, EGGS, EGGS_A_DAY, PER_DAY, DAY = "eggs/m²/day", "eggs", "eggs/day", "per day", "day of the year"
YEAR = Column("year", "", "The year of the survey")
PERIOD = Column("period", "", "The cruise, where a year has several")
PASS = Column("pass", "", "The pass over the stations")
STATION = Column("station", "", "The name of the station")
LATITUDE = Column("latitude", "degrees north", "The position")
LONGITUDE = Column("longitude", "degrees east", "The position")
MEAN_DEP = Column("mean_dep", DEP, "Mean daily egg production (DEP) over the area")
MEDIAN_DAY = Column("median_day", DAY, "The median day of the tows")
SPAWNED = Column("spawned_proportion", PER_DAY, "S, the share of the year's eggs spawned on the median day")
SPAWNED_LOWER = Column("spawned_proportion_lower", PER_DAY, "Lower end of the interval of S")
SPAWNED_UPPER = Column("spawned_proportion_upper", PER_DAY, "Upper end of the interval of S")
STATUS = Column("status", "", "`ok`, `uncertain`, `provisional` or `excluded`")
FLAGS = Column("flags", "", "What the checks saw, separated by `;`")
RICHEST_SHARE = Column("richest_share", "share", "The part of the plain total in the five richest tows")
ASYM = Column("asym", "% of body weight", "The GSI before spawning")
XMID = Column("xmid", DAY, "The peak of spawning")
SCAL = Column("scal", "days", "The scale of the curve, which is negative as the GSI falls")
DURATION = Column("duration_days", "days", "The time in which the middle 95% of the eggs are spawned")
START = Column("start", "date", "The first day")
END = Column("end", "date", "The last day")
DAYS = Column("days", "days", "The length, counting both ends")
TEMPERATURE = Column("temperature_c", "°C", "The temperature that sets the incubation time")

TABLES: dict[str, list[Column]] = {
    "tep": [
        YEAR,
        Column("n_observed", "", "Tows used"),
        Column("n_filled", "", "Stations or rectangles that were filled"),
        MEAN_DEP,
        MEDIAN_DAY,
        SPAWNED,
        Column("tep", EGGS, "Total egg production (TEP)"),
        Column("tep_cv", "", "Its CV"),
        Column("tep_lower", EGGS, "Lower end of its interval"),
        Column("tep_upper", EGGS, "Upper end of its interval"),
        STATUS,
        FLAGS,
        Column("curve_source", "", "`fitted` to the year's fish, `supplied`, or that of the `population`"),
        Column("exclusion_reason", "", "The reason that the settings give, if they exclude the year"),
        Column("tep_plain", EGGS, "TEP if each tow stands for the area nearest to it"),
        Column("mean_dep_cv", "", "The CV of mean DEP"),
        Column("mean_dep_lower", DEP, "Lower end of its interval"),
        Column("mean_dep_upper", DEP, "Upper end of its interval"),
        Column("spawned_proportion_cv", "", "The CV of S"),
        SPAWNED_LOWER,
        SPAWNED_UPPER,
        RICHEST_SHARE,
        Column("n_periods", "", "Periods with tows"),
        Column("share_tows", "share", "The part of TEP from sampled places"),
        Column("share_fills", "share", "The part from filled places"),
        Column("share_gaps", "share", "The part from the gaps between periods"),
        Column("tep_cv_group", "", "The CV by the rules of the ICES working group"),
        Column("tep_hurdle_gamma", EGGS, "TEP by the published spatial model"),
        Column("tep_rectangles", EGGS, "TEP by rectangles"),
        Column("tep_calibrated", EGGS, "TEP by the calibrated spatial model"),
        Column("variance_share_filled", "share", "The part of the variance of ln TEP from filled stations"),
        Column("variance_share_tow", "share", "The part from the noise of tows"),
        Column("variance_share_curve", "share", "The part from the spawning curve"),
        Column("variance_share_season", "share", "The part from the season's departure from its curve"),
        Column("variance_share_survival", "share", "The part from the survival of older eggs and larvae"),
        Column("variance_share_gaps", "share", "The part from the gaps between periods"),
        Column("ssb_t", "t", "Spawning biomass, if a fecundity is set"),
        Column("ssb_t_cv", "", "Its CV"),
        Column("ssb_t_lower", "t", "Lower end of its interval"),
        Column("ssb_t_upper", "t", "Upper end of its interval"),
        Column("ssb_t_cv_group", "", "Its CV by the rules of the ICES working group"),
        Column("tep_young", EGGS, "TEP from the young eggs alone, as published"),
        Column("tep_young_cv", "", "Its CV"),
        Column("tep_young_lower", EGGS, "Lower end of its interval"),
        Column("tep_young_upper", EGGS, "Upper end of its interval"),
        Column("tep_all_stages", EGGS, "TEP from all egg stages and the larvae; empty for other surveys"),
        Column("tep_all_stages_cv", "", "Its CV"),
        Column("tep_all_stages_lower", EGGS, "Lower end of its interval"),
        Column("tep_all_stages_upper", EGGS, "Upper end of its interval"),
        Column("stages_counted", "", "Those of `young`, `older` and `larvae` that it rests on"),
        Column("decisive_flags", "", "The flags that would make the year uncertain, whatever its status"),
    ],
    "concerns": [
        YEAR,
        PERIOD,
        Column("flag", "", "The kind of concern"),
        Column("effect_pct", "%", "How far it could move the result; empty if nothing bounds that"),
        Column("decisive", "", "Whether it decides the status"),
        Column("message", "", "What was seen"),
    ],
    "checks_not_made": [
        YEAR,
        Column("check", "", "The name of a check that the records did not allow"),
        Column("what", "", "The same in words"),
        Column("needs", "", "What it needs"),
    ],
    "stations": [
        YEAR,
        STATION,
        Column("dep", DEP, "The DEP that enters the index"),
        Column("source", "", "`observed` or `filled`"),
        Column("date", "date", "The day of the tow"),
        Column("density_per_m2", "eggs/m²", "Eggs of stages 1 and 5"),
        TEMPERATURE,
        Column("temperature_source", "", "The `tow`, a `cast`, or the mean of the `stratum`"),
        Column("incubation_h", "hours", "The duration of stage 1"),
        Column("larvae_per_m2", "larvae/m²", "Larvae"),
        Column("model_dep", DEP, "The spatial model's value"),
        LATITUDE,
        LONGITUDE,
        Column("stratum", "", "The stratum of the station"),
        Column("area_share", "share", "The station's part of the area"),
    ],
    "spawning": [
        YEAR,
        ASYM,
        XMID,
        SCAL,
        Column("source", "", "`fitted`, `supplied` or `population`"),
        Column("day_2_5", DAY, "The day by the end of which 2.5% of the eggs are spawned"),
        Column("day_15", DAY, "The same for 15%"),
        Column("day_85", DAY, "The same for 85%"),
        Column("day_97_5", DAY, "The same for 97.5%"),
        DURATION,
        Column("n_fish", "", "Fish selected"),
    ],
    "surveys": [
        YEAR,
        PASS,
        Column("first_day", DAY, "The day of the first tow"),
        MEDIAN_DAY,
        Column("last_day", DAY, "The day of the last tow"),
        Column("n_stations", "", "Stations towed"),
        SPAWNED,
        SPAWNED_LOWER,
        SPAWNED_UPPER,
        ASYM,
        XMID,
        SCAL,
        DURATION,
    ],
    "egg_mortality": [
        Column("year", "", "The year; empty in the last row, which is their mean"),
        Column("n_years", "", "Years behind the row"),
        Column("mortality_per_day", PER_DAY, "The instantaneous rate"),
        Column("lower", PER_DAY, "Lower end of its interval"),
        Column("upper", PER_DAY, "Upper end of its interval"),
    ],
    "indicators": [
        YEAR,
        Column("indicator", "", "The bias indicator"),
        Column("value", "its own", "Its value; empty if it lacks its data"),
        Column("lower", "its own", "The limit under which it raises a flag"),
        Column("upper", "its own", "The limit over which it raises a flag"),
        Column("flag", "", "The flag that it raised, if any"),
    ],
    "fish_selection": [
        Column("rule", "", "A rule of selection, or `kept`"),
        Column("n_fish", "", "The fish that it removed, or that were kept"),
    ],
    "sanity": [
        Column("model", "", "`spatial`, `gsi`, or `tows` for a total beside its tows"),
        Column("check", "", "The name of the check"),
        Column("ok", "", "Whether it passed"),
        Column("value", "its own", "The number that was checked"),
        Column("message", "", "The same in words"),
    ],
    "casts": [
        YEAR,
        PASS,
        STATION,
        TEMPERATURE,
        Column("cast_km", "km", "The distance from the tow to its cast"),
        Column("cast_hours", "hours", "The time between them"),
        Column("cast_file", "", "The file of the cast"),
        Column("cast_row", "", "Its row"),
        Column("located_by", "", "How the cast was placed: by `position`, `station`, `place` or `time`"),
        Column("n_bins", "", "Bins of 1 m behind its mean"),
        Column("n_warnings", "", "Warnings about its profile"),
    ],
    "daily_production": [
        YEAR,
        PERIOD,
        Column("n_tows", "", "Tows used"),
        MEAN_DEP,
        Column("daily_production", EGGS_A_DAY, "The eggs spawned in a day over the whole area"),
        Column("daily_production_cv", "", "Its CV"),
        Column("daily_production_lower", EGGS_A_DAY, "Lower end of its interval"),
        Column("daily_production_upper", EGGS_A_DAY, "Upper end of its interval"),
        Column("n_sampled_cells", "", "Rectangles or stations with a tow"),
        Column("n_filled_cells", "", "Those that were filled"),
        Column("filled_share", "share", "The part of the eggs in those"),
        Column("daily_production_cv_group", "", "The CV by the rules of the ICES working group"),
        Column("n_far_cells", "", "Cells far from any tow"),
        Column("far_share", "share", "The part of the eggs in those"),
        Column("fitted_over_observed", "ratio", "The surface at the tows, over what they caught"),
        Column("edge_share", "share", "The part of the eggs in rectangles on the edge of the coverage"),
        Column(
            "daily_production_plain", EGGS_A_DAY, "The total if each tow stands for the area nearest to it"
        ),
        RICHEST_SHARE,
        STATUS,
        FLAGS,
        Column("daily_production_rectangles", EGGS_A_DAY, "The total by rectangles"),
        Column("daily_production_calibrated", EGGS_A_DAY, "The total by the surface"),
        START,
        END,
        DAYS,
        Column("days_with_gaps", "days", "The length, with the period's part of the gaps beside it"),
    ],
    "cells": [
        YEAR,
        PERIOD,
        LATITUDE,
        LONGITUDE,
        Column("dep", DEP, "The DEP of the cell"),
        Column("dep_cv", "", "Its CV, from the surface"),
        Column("dep_lower", DEP, "Lower end of its interval"),
        Column("dep_upper", DEP, "Upper end of its interval"),
        Column("area_m2", "m²", "The area of sea"),
        Column("nearest_tow_km", "km", "The distance to the nearest tow"),
        Column("far", "", "Whether that is far"),
        Column("source", "", "`sampled`, `filled` or `empty`, for a rectangle or a station"),
        STATION,
        Column("n_tows", "", "Tows in the rectangle"),
        Column("west", "degrees east", "A side of the rectangle"),
        Column("east", "degrees east", "A side of the rectangle"),
        Column("south", "degrees north", "A side of the rectangle"),
        Column("north", "degrees north", "A side of the rectangle"),
    ],
    "season": [
        YEAR,
        Column("period", "", "The period; empty for a gap"),
        START,
        END,
        DAYS,
        Column("daily_production", EGGS_A_DAY, "The eggs spawned in a day"),
        Column("production", EGGS, "The eggs spawned in all its days"),
    ],
}

# With one cruise a year at fixed stations, tep.csv begins with these, because programs may count on their places.
FIRST_AT_STATIONS = [
    "year",
    "n_observed",
    "n_filled",
    "mean_dep",
    "median_day",
    "spawned_proportion",
    "tep",
    "tep_cv",
    "tep_lower",
    "tep_upper",
    "status",
    "flags",
    "mean_dep_cv",
    "mean_dep_lower",
    "mean_dep_upper",
    "spawned_proportion_cv",
    "spawned_proportion_lower",
    "spawned_proportion_upper",
    "variance_share_curve",
    "variance_share_filled",
    "variance_share_tow",
    "curve_source",
    "exclusion_reason",
    "variance_share_season",
    "tep_hurdle_gamma",
    "tep_calibrated",
    "tep_plain",
    "richest_share",
    "tep_young",
    "tep_young_cv",
    "tep_young_lower",
    "tep_young_upper",
    "tep_all_stages",
    "tep_all_stages_cv",
    "tep_all_stages_lower",
    "tep_all_stages_upper",
    "stages_counted",
]


def names(table: str) -> list[str]:
    """The names of all the columns that a table can have."""
    return [column.name for column in TABLES[table]]


def in_order(rows: pd.DataFrame, table: str, first: Sequence[str] = ()) -> pd.DataFrame:
    """The ``rows`` of a table with the ``first`` columns, then the other declared ones, then those of a new way."""
    order = dict.fromkeys([*first, *names(table), *rows.columns])
    return rows[[name for name in order if name in rows]]
