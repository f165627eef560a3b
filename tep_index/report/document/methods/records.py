"""The records behind the index: what there was, what was set aside, and what was decided."""

from tep_index.locale import Plural, Text, join, listed, years_of
from tep_index.report.document.draft import Draft
from tep_index.report.document.stored import Stored
from tep_index.settings.decisions import Decision
from tep_index.settings.index import Fish

_SET_ASIDE = {
    "other_pass": Text("of another pass ({n:,})"),
    "other_net": Text("of the other net of a tow ({n:,})"),
    "other_taxon": Text("of other taxa or stages ({n:,})"),
    "repeat": Text("of a second tow at a station ({n:,})"),
    "off_grid": Text("of stations off the grid ({n:,})"),
    "no_tow": Text("of stations that were not towed ({n:,})"),
    "older_file": Text("since corrected ({n:,})"),
    "outside_periods": Text("outside every period ({n:,})"),
    "outside_rectangles": Text("outside every rectangle ({n:,})"),
    "low_volume": Text("of tows with a low volume ({n:,})"),
    "odd_depth": Text("of tows with an unusual depth ({n:,})"),
}
_DECIDED = {
    "drop_years": Text("The tows of {year} were not used."),
    "exclude_years": Text("The index of {year} was computed, but excluded."),
    "drop_tows": Text("The tow at station {station} in pass {survey_pass} of {year} was not used."),
    "keep_tows": Text(
        "The tow at station {station} in pass {survey_pass} of {year} looked wrong, but was kept."
    ),
    "keep_values": Text("Some doubtful values of {years} were kept."),
    "median_days": Text("The median survey day of {year} was taken to be day {day}."),
    "drop_second_passes": Text("The second pass of {year} was not used in the place of the first."),
    "late_gsi": Text("In {years}, fish with a GSI over {gsi:g}% after day {day} were left out."),
    "drop_missions": Text("The mission “{name}” was not used."),
    "drop_events": Text("The tow {event} of {year} was not used."),
    "event_passes": Text("The tow {event} of {year} was counted in pass {survey_pass}."),
    "drop_cohorts": Text("No L50 was estimated for the cohort of {cohort}."),
    "spread_landings": Text("The landings of {years} were spread over the strata as in {like}."),
}
_SEXES = {"F": Text("females"), "M": Text("males"), "I": Text("fish of unknown sex")}


def write(draft: Draft, stored: Stored) -> None:
    draft.heading(Text("The records"))
    if "index" in stored.runs:
        _tows(draft, stored)
        _fish(draft, stored)
    elif "check" in stored.runs:
        tows = stored.values("check/checked_tows", "year")
        words: Text = Plural("{n:,} tow of {years} was checked.", "{n:,} tows of {years} were checked.")
        draft.say(words.format(n=tows.of("count"), years=tows.years()))
    if "assess" in stored.runs:
        draft.new_paragraph()
        ages = stored.values("assess/at_age", "age")
        words = Text(
            "The assessment covers {years} and ages {first} to {last}, the last of which is a plus group."
        )
        draft.say(words.format(years=ages.years(), first=ages.of("min"), last=ages.of("max")))
        _index_used(draft, stored)
    _decisions(draft, stored)


def _tows(draft: Draft, stored: Stored) -> None:
    if stored.has("index/stations"):
        tows, stations = stored.values("index/tep", "n_observed"), stored.values("index/stations", "station")
        words = Text(
            "The index rests on {n:,} tows, on a grid of {stations} fixed stations, made in {years}."
        )
        draft.say(words.format(n=tows.of("sum"), years=tows.years(), stations=stations.of("nunique")))
        if len(later := stored.values("index/surveys", "year", "`pass` > 1")):
            draft.say(Text("Tows of a later pass were also made in {years}.").format(years=later.years()))
    else:
        tows = stored.values("index/daily_production", "n_tows")
        words = Plural(
            "The index rests on {tows:,} tows, made during {n} cruise in {years}.",
            "The index rests on {tows:,} tows, made during {n} cruises in {years}.",
        )
        draft.say(words.format(tows=tows.of("sum"), n=tows.of("count"), years=tows.years()))
    counts = {rule: stored.values("index/set_aside", "row", f"rule == '{rule}'") for rule in _SET_ASIDE}
    if kinds := [_SET_ASIDE[rule].format(n=rows.of("count")) for rule, rows in counts.items() if len(rows)]:
        draft.say(
            Text("These records of tows were set aside: those {kinds}.").format(kinds=join(kinds, "; "))
        )


def _fish(draft: Draft, stored: Stored) -> None:
    if not stored.has("index/spawning"):
        return
    draft.new_paragraph()
    if len(fitted := stored.values("index/spawning", "n_fish", "source == 'fitted'")):
        words = Text("The spawning curves rest on {n:,.0f} fish, sampled in {years}.")
        draft.say(words.format(n=fitted.of("sum"), years=fitted.years()), "diagnose fish_used")
        for sentence in _selection(stored.settings("index").fish):
            draft.say(sentence)
    if len(supplied := stored.values("index/spawning", "year", "source == 'supplied'")):
        draft.say(Text("The curves of {years} were taken from earlier work.").format(years=supplied.years()))


def _selection(options: Fish) -> list[Text]:
    words = Text(
        "Each was longer than {min_length_mm:g} mm and heavier than {min_weight_g:g} g, and had a gonadosomatic index "
        "(GSI) under {max_gsi:g}%, or of at most {late_gsi:g}% after day {late_day}."
    )
    sentences = [words.format(**dict(options))]
    if options.stages:
        in_division = Text("{stages} in division {division}")
        kept = [
            in_division.format(stages=listed(stages), division=name)
            for name, stages in options.stages.items()
        ]
        sentences.append(Text("The maturity stages were {stages}.").format(stages=join(kept, "; ")))
    if options.sexes:
        sentences.append(
            Text("Only these were used: {sexes}.").format(sexes=listed(map(_SEXES.get, options.sexes)))
        )
    else:
        sentences.append(Text("Both sexes were used."))
    if options.weight_quantile:
        words = Text("The lightest and the heaviest {percent:g}% of each age were left out.")
        sentences.append(words.format(percent=100 * options.weight_quantile))
    return sentences


def _index_used(draft: Draft, stored: Stored) -> None:
    new, old = (
        stored.values("assess/index_used", "year", f"source == '{each}'") for each in ("index", "data")
    )
    if len(new) and "index" in stored.runs:
        draft.say(Text("It takes the index of {years} from the results below.").format(years=new.years()))
        if len(old):
            draft.say(Text("That of {years} comes from earlier work.").format(years=old.years()))
    else:
        years = stored.values("assess/index_used", "year").years()
        draft.say(Text("Its index, of {years}, comes from earlier work.").format(years=years))


def _in_words(kind: str, decision: Decision) -> Text:
    fields = dict(decision)
    years = fields.get("years") or [year for year in [fields.get("year")] if year]
    fields |= {"years": years_of(years) or Text("all years"), "like": years_of(fields.get("like", []))}
    return join([_DECIDED[kind].format(**fields), Text(decision.reason)], " ")


def _decisions(draft: Draft, stored: Stored) -> None:
    """Those that any stage applied."""
    applied = []
    for stage in [each for each in ("index", "biology", "assess") if each in stored.runs]:
        unused = stored.runs[stage]["unused_decisions"]
        for kind, decisions in stored.settings(stage).decisions:
            for decision in decisions:
                if decision.model_dump(by_alias=True) not in unused.get(kind, []):
                    applied.append(_in_words(kind, decision))
    if applied:
        draft.new_paragraph()
        draft.say(Text("These decisions were made about particular years and records:"))
    for words in dict.fromkeys(applied):
        draft.point(words)
