"""The opening sentences about a survey."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from tep_index.flags import flag_words, with_reasons
from tep_index.index.wording import cruise_name
from tep_index.locale import Plural, Text, day_of_year, join, urgent, years_of
from tep_index.records.not_made import not_made_in
from tep_index.report.digits import interval_in
from tep_index.report.headlines import change_since, doubts_about_the_change, in_trillions
from tep_index.report.labels import OPTIONS, quantity_name, scenario_names

if TYPE_CHECKING:
    from tep_index.comparison.compare import Comparison
    from tep_index.cruise.check import CruiseCheck
    from tep_index.index.diagnostics.diagnose import Diagnosis
    from tep_index.index.results import CellIndex, IndexResult
    from tep_index.plan.compute import CruisePlan

_YEARS_NAMED, _STATIONS_NAMED = 3, 5


def of_check(result: "CruiseCheck") -> Iterator[Text]:
    tows, counts = result.checked_tows, result.findings.severity.value_counts()
    yield Text("The check of {tows} found {errors} and {warnings}.").format(
        tows=Plural("{n:,} tow", "{n:,} tows").format(n=len(tows)),
        errors=Plural("{n:,} error", "{n:,} errors").format(n=counts.get("error", 0)),
        warnings=Plural("{n:,} warning", "{n:,} warnings").format(n=counts.get("warning", 0)),
    )
    if blockers := result.blockers:
        yield Text("The index cannot be computed yet.")
        yield blockers[0]
    elif "error" in counts:
        yield Text("Correct the errors before the index is used.")
    else:
        yield Text("The tows are ready for the index.")
    years, stations = tows.year.dropna(), result.records.places.stations
    if years.empty:
        yield Text("No tow has a year.")
    elif len(stations):
        towed = stations.index.isin(tows.station[tows.year == years.max()]).sum()
        words = Text("In {year:.0f}, {towed} of the {total} stations were towed.")
        yield words.format(year=years.max(), towed=towed, total=len(stations))
    else:
        yield Text("The tows are from {years}.").format(years=years_of(years))


def _latest_tep(tep: pd.DataFrame) -> Text:
    last = tep.iloc[-1]
    trillions = dict(zip(("tep", "tep_lower", "tep_upper"), interval_in(last, "tep", 1e12), strict=True))
    words = Text(
        "Total egg production (TEP) in {year} is {tep} trillion eggs (95% interval {tep_lower} to {tep_upper})."
    )
    return words.format(year=last.year, **trillions)


def _change_words(change: float) -> Text:
    more, less = Text("{size:.0%} more"), Text("{size:.0%} less")
    return (more if change >= 0 else less).format(size=abs(change))


def _trend(tep: pd.DataFrame) -> Iterator[Text]:
    """From the year before. If either year is in doubt, so is the change."""
    if (found := change_since(tep)) is None:
        return
    before, by = tep.iloc[-2], _change_words(found.change)
    if doubted := doubts_about_the_change(tep):
        words = Text("That is {by} than in {year}, but this change rests on a doubtful figure: {years}.")
        sentences = [words.format(by=by, year=before.year, years=with_reasons(doubted))]
        is_sound = (tep.decisive_flags == "") & (tep.status != "excluded")
        sound = tep[is_sound].tail(2)
        if is_sound.iloc[-1] and (other := change_since(sound)):
            words = Text("It is {by} than in {year}, the last year that is not in doubt.")
            sentences.append(words.format(by=_change_words(other.change), year=sound.year.iloc[0]))
        yield join(sentences, " ")
    elif found.lower < 0 < found.upper:
        words = Text("That is {by} than in {year}, a change that the errors of the two years could explain.")
        yield words.format(by=by, year=before.year)
    else:
        words = Text("That is {by} than in {year}, a change too large for the errors of the two years.")
        yield words.format(by=by, year=before.year)


def _standing(result: "IndexResult | CellIndex") -> Text:
    """Of the last figure."""
    verdict = result.verdicts[-1]
    n_not_made = len(not_made_in(verdict.year, result.log))
    if verdict.status == "excluded":
        return Text("The settings exclude this year: {reason}").format(reason=verdict.exclusion_reason)
    if verdict.status == "provisional" and verdict.decisive_flags:
        words = Text(
            "The figure is provisional until the year's fish are in, and it is also uncertain: {flags}."
        )
        return words.format(flags=flag_words(verdict.decisive_flags))
    if verdict.status == "provisional":
        return Text("The figure is provisional until the year's fish are in.")
    if verdict.status == "uncertain":
        return Text("The figure is uncertain: {flags}.").format(flags=flag_words(verdict.decisive_flags))
    if verdict.weighed:
        words = Text("The doubts about this figure are small beside its error: {flags}.")
        small = words.format(flags=flag_words(verdict.flags))
        words = Plural("{n} other check could not be made.", "{n} other checks could not be made.")
        return join([small, words.format(n=n_not_made)], " ") if n_not_made else small
    if n_not_made:
        words = Plural(
            "No check casts doubt on it, but {n} check could not be made with these records.",
            "No check casts doubt on it, but {n} checks could not be made with these records.",
        )
        return words.format(n=n_not_made)
    return Text("No check casts doubt on this figure.")


def of_index(result: "IndexResult | CellIndex") -> Iterator[Text]:
    if result.tep is None:
        yield from _of_daily_production(result.tables["daily_production"])
        yield _standing(result)
        return
    last = result.tep.iloc[-1]
    yield urgent(_latest_tep(result.tep))
    yield from _trend(result.tep)
    if last.get("ssb_t", 0) > 0:
        words = Text(
            "Those eggs come from a spawning biomass of {value} t (95% interval {lower} to {upper})."
        )
        yield words.format(**interval_in(last, "ssb_t")._asdict())
    standing = _standing(result)
    yield standing if last.status == "ok" else urgent(standing)
    yield result.rests_on


def _of_daily_production(daily: pd.DataFrame) -> Iterator[Text]:
    last = in_trillions(daily).iloc[-1]
    words = Text(
        "In {cruise}, the stock spawned {value} trillion eggs a day (95% interval {lower} to {upper})."
    )
    yield urgent(words).format(cruise=cruise_name(last), **interval_in(last, "daily_production")._asdict())
    words = Text("A plain sum of its {n:,} tows, with no model, gives {daily_production_plain:~} trillion.")
    yield words.format(n=last.n_tows, **last)


def of_diagnosis(result: "Diagnosis") -> Iterator[Text]:
    years = result.years
    words: Text = Plural(
        "Of the {total} years in the egg index, {n} is uncertain, provisional or excluded.",
        "Of the {total} years in the egg index, {n} are uncertain, provisional or excluded.",
    )
    yield words.format(n=(years.status != "ok").sum(), total=len(years))
    if len(years) > _YEARS_NAMED:
        yield Text("The most doubtful years, in order, are {first}.").format(
            first=join(years.year[:_YEARS_NAMED])
        )
    sizes = result.sensitivity.change_pct.abs().groupby(result.sensitivity.scenario).mean().dropna()
    if len(sizes):
        words = Text("The test that moves the index most is “{name}”, by {size:.0f}% on average.")
        yield words.format(name=scenario_names(result).get(sizes.idxmax(), sizes.idxmax()), size=sizes.max())
    else:
        yield Text("The records allow no test of sensitivity.")
    if "ssb_over_lrp_without" in years and years.ssb_over_lrp_without.notna().any():
        most = years.loc[(years.ssb_over_lrp_without - years.ssb_over_lrp).abs().idxmax()]
        words = Text(
            "The year that matters most to the stock is {year}: without it, the spawning biomass would be "
            "{ssb_over_lrp_without:.0%} of its limit instead of {ssb_over_lrp:.0%}."
        )
        yield words.format(**most)
    latest = [_latest_tep(result.index.tep)]
    if result.index.verdicts[-1].status != "ok":
        latest.append(_standing(result.index))
    yield join(latest, " ")


def of_plan(result: "CruisePlan") -> Iterator[Text]:
    from tep_index.plan.days import best_days

    stations = result.station_priority.station
    words = Text("For the cruise of {year}, the stations that matter most are {stations}.")
    yield words.format(year=result.year, stations=join(stations[:_STATIONS_NAMED]))
    yield Text("If time runs short, drop stations from the end of the list of {n}.").format(n=len(stations))
    costs = result.dropped_stations.dropna(subset="rmse_pct")
    if costs.empty:
        yield Text("What that would cost is not known.")
    else:
        words = Text(
            "In past years, dropping the last {n_dropped:.0f} stations of the list moved the index by "
            "about {rmse_pct:.1f}%, and by {largest_pct:.1f}% at most."
        )
        yield words.format(**costs.iloc[len(costs) // 2])
    if result.survey_days is not None:
        days = best_days(result.survey_days).day
        yield Text("The middle of the cruise is best placed between {first} and {last}.").format(
            first=day_of_year(result.year, days.min()), last=day_of_year(result.year, days.max())
        )
    if result.gains is not None:
        best = result.gains.loc[result.gains.change_pct.idxmin()]
        words = Text(
            "The best use of more effort would be {option}, which would cut the error by {size:.0f}%."
        )
        yield words.format(option=OPTIONS[best.option].format(n=best.added), size=-best.change_pct)


def of_comparison(result: "Comparison") -> Iterator[Text]:
    changes = result.changes
    shared = changes.dropna(subset="change_pct")
    main = [name for name in ("tep", "daily_production", "ssb_june_t") if name in set(shared.quantity)]
    for name in main[:2] or shared.quantity.unique()[:1]:
        own, label = shared[shared.quantity == name], quantity_name(name)
        last, largest = own.iloc[-1], own.loc[own.change_pct.abs().idxmax()]
        if abs(largest.change_pct) < 0.05:
            yield Text("{name} has not been revised.").format(name=label)
        else:
            words = Text(
                "{name} is revised by {last:+.1f}% in {last_year}, and its largest revision is "
                "{largest:+.1f}%, in {year}."
            )
            yield words.format(
                name=label,
                last=last.change_pct,
                last_year=last.year,
                largest=largest.change_pct,
                year=largest.year,
            )
    if shared.empty:
        yield Text("The two results share no year.")
    new, lost = changes.year[changes.old.isna()], changes.year[changes.new.isna()]
    if len(new):
        yield Text("The new result adds {years}.").format(years=years_of(new))
    if len(lost):
        yield Text("The new result lacks {years}.").format(years=years_of(lost))
    if new.empty and lost.empty:
        yield Text("Both results cover {years}.").format(years=years_of(changes.year))
    kinds = result.differences.kind.value_counts()
    if "input" not in kinds and "setting" not in kinds:
        yield Text("Their inputs and settings are the same.")
        return
    yield Text("The two runs differ in {inputs} and {settings}.").format(
        inputs=Plural("{n} input", "{n} inputs").format(n=kinds.get("input", 0)),
        settings=Plural("{n} setting", "{n} settings").format(n=kinds.get("setting", 0)),
    )
