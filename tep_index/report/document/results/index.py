"""The results of the egg index (2024/037, section 3)."""

import pandas as pd

from tep_index.flags import flag_name, flag_words, with_reasons
from tep_index.index.wording import SCENARIOS, cruise_name
from tep_index.locale import Plural, Text, join, years_of
from tep_index.records.not_made import CHECKS
from tep_index.report.document.draft import Draft
from tep_index.report.document.stored import Stored
from tep_index.report.sentences import (
    SSB,
    TEP,
    Quantity,
    Values,
    a_range,
    comparison,
    extremes,
    latest,
    trend,
)

_DAYS = Text("{value} days")
_DEP_UNIT = Text("{value} eggs/m²/day")
_INCUBATION = Quantity(Text("The incubation time of the tows"), Text("{value} h"), form=".0f")
_DEP = Quantity(Text("The DEP of the tows"), _DEP_UNIT)
_MEAN_DEP = Quantity(Text("The mean DEP of a cruise"), _DEP_UNIT)
_DAILY = Quantity(Text("The daily production"), Text("{value} trillion eggs"), 1e12)
_SHARE = Quantity(Text("The share S on the median day of the survey"), form=".2%")
_SEASON = {
    "day_2_5": Quantity(Text("The first day of the season"), form=".0f"),
    "xmid": Quantity(Text("The peak day of the season"), form=".0f"),
    "day_97_5": Quantity(Text("The last day of the season"), form=".0f"),
    "duration_days": Quantity(Text("The length of the season"), _DAYS, form=".0f"),
}
_ABOUT_THE_SEASON = [
    "timing_early",
    "timing_late",
    "stage6",
    "larvae",
    "coverage_few_fish",
    "coverage_no_early_fish",
    "coverage_part_of_season",
    "implausible_curve",
]


def write(draft: Draft, stored: Stored) -> None:
    if "check" in stored.runs and "index" not in stored.runs:
        draft.heading(Text("The tows"))
        if stored.has("check/checked_tows", "dep"):
            draft.say(a_range(_DEP, stored.values("check/checked_tows", "dep")))
        _efforts(draft)
    if "index" not in stored.runs:
        return
    draft.heading(Text("Daily egg production"))
    if stored.has("index/stations"):
        _at_stations(draft, stored)
    else:
        _of_cruises(draft, stored)
    if stored.has("index/spawning"):
        draft.heading(Text("The spawning season"))
        _season(draft, stored)
    if stored.has("index/tep"):
        draft.heading(Text("Total egg production"))
        _tep(draft, stored)
    _not_checked(draft, stored)
    if stored.has("diagnose/sensitivity"):
        draft.heading(Text("Sensitivity of the index"))
        _sensitivity(draft, stored)


def _efforts(draft: Draft) -> None:
    draft.show(Text("The volume of each tow is shown against its duration."), "check tow_volumes")
    draft.show(Text("The depths of the tows are shown for each year."), "check tow_depths")


def _at_stations(draft: Draft, stored: Stored) -> None:
    towed = stored.values("index/stations", "dep", "source == 'observed'")
    _efforts(draft)
    draft.say(a_range(_INCUBATION, towed.beside("incubation_h")), "diagnose incubation")
    draft.say(a_range(_DEP, towed), "index maps_*")
    means = stored.values("index/tep", "mean_dep")
    draft.say(extremes(_MEAN_DEP, means))
    draft.say(latest(_MEAN_DEP, means), "index map_latest")

    draft.new_paragraph()
    filled = stored.values("index/tep", "n_filled")
    if n_filled := filled.of("sum"):
        most = filled.where(f"n_filled == {filled.of('max')}")
        words = Text(
            "In all, {n:,} stations were filled by the model, and the most in one year was {most}, in {year}."
        )
        if n_filled == filled.of("max"):
            words = Plural(
                "The model filled {n:,} station, in {year}.", "The model filled {n:,} stations, in {year}."
            )
        draft.say(words.format(n=n_filled, most=filled.of("max"), year=most.years()))
    else:
        draft.say(Text("No station was missed."))
    if stored.has("diagnose/validation"):
        _hidden_stations(draft, stored)
    draft.show(
        Text("The fields of the published spatial model are mapped for each year."), "diagnose field_p*"
    )
    if stored.has("diagnose/field_correlation"):
        ranges = stored.values("diagnose/field_correlation", "presence_range_km")
        words = Text(
            "The range of the fields was {presence:~} km for the presence of eggs, and {positive:~} km for their "
            "number."
        )
        presence, positive = ranges.of("max"), ranges.beside("positive_range_km").of("max")
        draft.say(words.format(presence=presence, positive=positive), "diagnose field_correlation")
    draft.show(
        Text("The fit is also shown by its residuals, and against what was observed."),
        "diagnose residuals",
        "diagnose fitted",
    )


def _hidden_stations(draft: Draft, stored: Stored) -> None:
    scores = stored.values("diagnose/validation", "r2_log", "method == 'model'")
    words = Text(
        "For {n:,} hidden tows, the squared correlation of predicted and observed ln(1 + DEP) was {r2:.2f}, and "
        "{coverage:.0f}% lay within their 95% intervals."
    )
    n, coverage = scores.beside("n").of("only"), scores.beside("coverage_pct").of("only")
    draft.say(words.format(n=n, r2=scores.of("only"), coverage=coverage), "diagnose hidden_stations")
    model = stored.settings("diagnose").spatial.model
    if len(
        bias := stored.values(
            "diagnose/gap_scores", "bias_pct", f"gap == 'scattered' and method == '{model}'"
        )
    ):
        words = Text(
            "Filling them gave the year's mean DEP a bias of {bias:+.0f}%, and a root mean square error of {rmse:.0f}%."
        )
        draft.say(words.format(bias=bias.of("only"), rmse=bias.beside("rmse_pct").of("only")))


def _row_of(values: Values, position: int) -> tuple[Values, Text]:
    """One cruise, and its name."""
    row = values.table.iloc[position]
    own = values.at(position)
    if "period" in row and pd.notna(row.period):
        own = own.where(f"period == {row.period:.0f}")
        own.beside("period").of("only")
    return own, cruise_name(row)


def _of_cruises(draft: Draft, stored: Stored) -> None:
    daily = stored.values("index/daily_production", "daily_production")
    _efforts(draft)
    draft.say(a_range(_MEAN_DEP, daily.beside("mean_dep")), "index periods_*", "index field_[0-9]*")
    highest, name = _row_of(daily, daily.table.daily_production.argmax())
    value, ends = _DAILY.of_one(highest)
    words = Text("The daily production was {value} in {cruise} ({interval}).")
    if len(daily) > 1:
        words = Text("The daily production was highest in {cruise}, at {value} ({interval}).")
    draft.say(words.format(cruise=name, value=value, interval=ends), "index daily_production")
    if len(daily) > 1:
        lowest, name = _row_of(daily, daily.table.daily_production.argmin())
        draft.say(
            Text("It was lowest in {cruise}, at {value}.").format(cruise=name, value=_DAILY.of_one(lowest)[0])
        )
    if stored.has("index/daily_production", "filled_share"):
        filled = Quantity(Text("The share of a cruise's eggs in the places that were filled"), form=".0%")
        draft.say(a_range(filled, daily.beside("filled_share")))
    if not stored.has("index/tep") and len(doubted := daily.where("status == 'uncertain'")):
        flags = ";".join(dict.fromkeys(";".join(doubted.table["flags"]).split(";")))
        words = Text("The production of {years} is uncertain: {flags}.")
        draft.say(words.format(years=doubted.years(), flags=flag_words(flags)))


def _season(draft: Draft, stored: Stored) -> None:
    excluded = [decision.year for decision in stored.settings("index").decisions.exclude_years]
    curves = stored.values("index/spawning", "xmid", "source != 'population'").where(
        f"year not in {excluded}"
    )
    if len(curves):
        draft.say(
            Text(
                "The season is the time in which the middle 95% of the eggs are spawned, and its days are counted "
                "from the start of the year."
            ),
            "diagnose curves_*",
        )
        if set(excluded) & set(stored.table("index/spawning").year):
            draft.say(Text("The values of this paragraph leave out the excluded years."))
        for column, quantity in _SEASON.items():
            draft.say(a_range(quantity, curves.beside(column)))
    shares = stored.values("index/tep", "spawned_proportion", "status != 'excluded'")
    if len(shares):
        draft.say(a_range(_SHARE, shares), "index surveys")
    draft.new_paragraph()
    for column, quantity in _SEASON.items() if stored.has("diagnose/season_trend") else ():
        if len(slope := stored.values("diagnose/season_trend", "days_per_year", f"measure == '{column}'")):
            cited = ["diagnose season_trend", "diagnose season"] if column == "duration_days" else []
            draft.say(trend(quantity.subject, slope), *cited)

    draft.new_paragraph()
    years = {flag: stored.values("index/concerns", "year", f"flag == '{flag}'") for flag in _ABOUT_THE_SEASON}
    of_a_flag = Text("{flag} ({years})")
    found = [
        of_a_flag.format(flag=flag_name(flag), years=own.years()) for flag, own in years.items() if len(own)
    ]
    words = Text("The checks of the timing and of the fish flagged these years: {flags}.")
    if not found:
        words = Text("No year was flagged by those checks of the timing and of the fish that could be made.")
    draft.say(words.format(flags=join(found, "; ")), "diagnose timing", "diagnose stage6", "diagnose larvae")
    if stored.has("diagnose/truncation", "change_pct"):
        subject = Text("Without the fish of the early season")
        draft.say(_effects(subject, stored.values("diagnose/truncation", "change_pct")), "diagnose truncated")


def _tep(draft: Draft, stored: Stored) -> None:
    every = stored.values("index/tep", "tep")
    used = every.where("status != 'excluded'")
    if len(used) < len(every):
        draft.say(Text("The values of this paragraph leave out the excluded years."))
    draft.say(extremes(TEP, used), "index index_by_year", "index tep")
    if len(used):
        draft.say(latest(TEP, used), *(["index index_by_year", "index tep"] if len(used) == 1 else []))
        draft.say(comparison(TEP, used))
    if stored.has("index/season") and len(used) and len((last := used.at(-1)).beside("share_tows")):
        parts = {name: last.beside(f"share_{name}").of("only") for name in ("tows", "fills", "gaps")}
        words = Text(
            "In {year}, the places that were sampled gave {tows:.0%} of TEP, those that were filled {fills:.0%}, "
            "and the gaps between periods {gaps:.0%}."
        )
        draft.say(words.format(year=last.year(), **parts), "index season_parts", "index season_[0-9]*")
    if stored.has("index/tep", "ssb_t") and len(biomass := used.beside("ssb_t")):
        draft.say(latest(SSB, biomass))
    draft.new_paragraph()
    _statuses(draft, stored, every)


def _statuses(draft: Draft, stored: Stored, tep: Values) -> None:
    table = tep.table
    doubted = table[(table.decisive_flags != "") & (table.status != "excluded")]
    flags_of = dict(zip(doubted.year, doubted.decisive_flags, strict=True))
    if doubted.decisive_flags.nunique() == 1:
        words = Text("The index of {years} is uncertain: {flags}.")
        flags = flag_words(doubted.decisive_flags.iloc[0])
        draft.say(words.format(years=years_of(flags_of), flags=flags), "index years_to_look_at")
    elif len(doubted):
        words = Text("These years are uncertain: {years}.")
        draft.say(words.format(years=with_reasons(flags_of)), "index years_to_look_at")
    else:
        draft.say(Text("No year is uncertain by the checks that could be made."))
    if len(provisional := tep.where("status == 'provisional'")):
        words = Text("The index of {years} is provisional, for want of that year's fish.")
        draft.say(words.format(years=provisional.years()), "index years_to_look_at")
    reasons = {
        decision.year: decision.reason for decision in stored.settings("index").decisions.exclude_years
    }
    for year in table.year[table.status == "excluded"]:
        words = Text("The index of {year}, at {value}, is excluded.")
        own = tep.where(f"year == {year}")
        draft.say(words.format(year=own.year(), value=TEP.of_one(own)[0]), "index years_to_look_at")
        draft.say(Text(reasons[year]))


def _not_checked(draft: Draft, stored: Stored) -> None:
    year = stored.table("index/tep" if stored.has("index/tep") else "index/daily_production").year.max()
    if len(not_made := stored.values("index/checks_not_made", "check", f"year == {year}")):
        words = Text("The records of {year} did not allow these checks: {checks}.")
        draft.say(
            words.format(
                year=not_made.year(), checks=join((CHECKS[name][0] for name in not_made.table.check), "; ")
            )
        )


def _effects(supposing: Text, change: Values) -> Text:
    """Its typical effect and its largest."""
    largest = change.at(change.table.change_pct.abs().argmax())
    words = Text(
        "{supposing}, TEP changed by a median of {median:+.1f}%, and most in {year}, by {largest:+,.0f}%."
    )
    if len(change) == 1:
        words = Text("{supposing}, TEP changed by {largest:+,.0f}% in {year}.")
    elif round(largest.of("only")) == 0:
        words = Text("{supposing}, no TEP changed by as much as 1%.")
    return words.format(
        supposing=supposing, median=change.of("median"), year=largest.year(), largest=largest.of("only")
    )


def _sensitivity(draft: Draft, stored: Stored) -> None:
    settings = stored.settings("diagnose")
    draft.show(Text("The whole series was computed again under each run."), "diagnose sensitivity*")
    rate = settings.diagnose.egg_mortality_per_day
    for scenario in stored.table("diagnose/sensitivity").scenario.unique():
        name: str = scenario
        if scenario == "egg_mortality" and rate == "estimated":
            name = Text("Egg mortality as estimated")
        elif scenario in SCENARIOS and scenario not in settings.diagnose.scenarios:
            name = SCENARIOS[scenario].format(rate=0 if isinstance(rate, str) else rate)
        if len(
            change := stored.values(
                "diagnose/sensitivity", "change_pct", f"scenario == {scenario!r} and converged"
            )
        ):
            cited = ["diagnose station_dates"] if scenario == "station_dates" else []
            draft.say(_effects(Text("In the run “{name}”").format(name=name), change), *cited)
