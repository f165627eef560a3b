"""How the egg index was computed, and how it was tested."""

from tep_index.locale import Text, join
from tep_index.records.stations import GULF_AREA_M2
from tep_index.report.document.draft import Draft
from tep_index.report.document.stored import Stored
from tep_index.settings import Settings


def write(draft: Draft, stored: Stored) -> None:
    if "index" not in stored.runs:
        return
    settings = stored.settings("index")
    draft.heading(Text("Daily egg production"))
    _density(draft, stored, settings)
    draft.new_paragraph()
    if not settings.inputs.cells:
        _at_stations(draft, settings)
    elif "source" in stored.table("index/cells") and settings.spatial.model != "calibrated":
        _by_rectangles(draft)
        if stored.has("index/tep", "tep_calibrated"):
            draft.say(
                Text(
                    "For comparison, the total was also computed from a surface fitted by a Gaussian process."
                )
            )
    else:
        _by_a_surface(draft, settings)

    if stored.has("index/season"):
        draft.heading(Text("Total egg production"))
        _by_several_cruises(draft)
    elif stored.has("index/spawning"):
        draft.heading(Text("Total egg production"))
        _by_gonads(draft, stored, settings)
    if stored.has("index/tep", "ssb_t"):
        draft.say(Text("The spawning biomass followed from the fecundity, in eggs per gram of female:"))
        equation = Text("SSB = {weight_factor:g} × TEP / fecundity / {female_share:g}")
        draft.equation(equation.format(**dict(settings.spawners)))
    draft.heading(Text("Intervals, checks and status"))
    _intervals(draft, stored, settings)
    _status(draft, stored)
    if "diagnose" in stored.runs:
        _diagnostics(draft, stored)


def _density(draft: Draft, stored: Stored, settings: Settings) -> None:
    read, eggs = set(stored.table("index/columns_read").column), settings.eggs
    if "dep" in read and not read & {"volume_m3", "eggs_stage1_per_m2", "eggs_stage1_5_per_m2"}:
        draft.say(Text("The daily egg production (DEP) of each tow was taken as it was given."))
        return
    if eggs.stage_1_alone:
        draft.say(Text("The young eggs were those of stage 1."))
    else:
        draft.say(
            Text("The young eggs were those of stage 1, with the broken or dead ones of stage 5."), "2024/037"
        )
    if "volume_m3" in read:
        draft.say(
            Text(
                "Their density, in eggs/m², came from each tow's count, its volume in m³ and its depth in m:"
            )
        )
        if read & {"egg_fraction", "fraction"}:  # the second is BioChem's
            draft.equation(Text("density = count / sorted fraction / volume × depth"))
        else:
            draft.equation(Text("density = count / volume × depth"))
    if settings.read.repeats == "mean":
        draft.say(Text("A station that was towed more than once in a pass took the mean of its densities."))
    words = Text(
        "The density gave the daily egg production (DEP, in eggs/m²/day) through the duration I of stage 1, in hours:"
    )
    draft.say(words, "wgmegs" if eggs.incubation == "pipe_walker" else eggs.incubation)
    a, b = getattr(eggs, eggs.incubation)
    draft.equation(
        Text("DEP = 24 × density / I,   with I = exp({a:g} {sign} {b:g} ln T)").format(
            a=a, sign="−" if b < 0 else "+", b=abs(b)
        )
    )
    _temperature(draft, stored, settings)
    if eggs.mortality_per_day:
        words = Text(
            "DEP was raised for a mortality of {rate:g} per day, with the ages of the eggs spread evenly."
        )
        draft.say(words.format(rate=eggs.mortality_per_day))


def _temperature(draft: Draft, stored: Stored, settings: Settings) -> None:
    options = settings.temperature
    if options.depth_m:
        draft.say(Text("T is the temperature at {depth:g} m, in °C.").format(depth=options.depth_m))
    else:
        draft.say(
            Text("T is the mean temperature of the upper {depth} m, in °C.").format(depth=options.layer_m)
        )
    if (
        "temperature_fallback_c" in set(stored.table("index/columns_read").column)
        and options.fallback_depth_m
    ):
        words = Text("Where that was not measured, the temperature at {depth:g} m was used.")
        draft.say(words.format(depth=options.fallback_depth_m))
    if stored.has("index/casts"):
        words = Text(
            "A tow with no temperature of its own took that of the nearest cast within {km:g} km and {hours:g} h."
        )
        draft.say(words.format(km=options.max_km, hours=options.max_hours))
    if "stratum" in set(stored.table("index/stations").get("temperature_source", [])):
        draft.say(Text("A tow that still had none took the mean of its stratum in that year and pass."))


def _at_stations(draft: Draft, settings: Settings) -> None:
    if settings.spatial.model == "calibrated":
        draft.say(Text("Missed stations were filled by a Gaussian process on a scale with a short tail:"))
        _calibrated(draft)
    else:
        draft.say(
            Text("Missed stations were filled by a hurdle gamma model, fitted to all the cruises at once:"),
            "2024/037",
        )
        draft.equation(Text("logit P(DEP > 0) = intercept + station effect + field of the cruise"))
        draft.equation(Text("ln E(DEP | DEP > 0) = intercept + station effect + field of the cruise"))
        words = Text(
            "The fields were Matérn, of smoothness {smoothness:g}. Their penalised-complexity priors gave a chance of "
            "{tail:g} to a range under {range_km:g} km, and to a standard deviation over {field_sd:g}. They were "
            "integrated out by Laplace's method, at the stations themselves and not on a mesh. A missed station "
            "took the posterior mean of its DEP."
        )
        draft.say(words.format(**dict(settings.spatial)))
    if settings.index.predicted_grid:
        draft.say(Text("The stations that were towed took the model's values too."))
    else:
        draft.say(Text("The stations that were towed kept their observed values."))
    area_m2 = settings.survey.area_m2 or (None if settings.inputs.stations else GULF_AREA_M2)
    if area_m2:
        words = Text(
            "A cruise's daily production was the mean DEP of the stations, times an area of {km2:,.0f} km²."
        )
        draft.say(words.format(km2=area_m2 / 1e6))
    else:
        draft.say(
            Text(
                "A cruise's daily production was the mean DEP of the stations, times the area of the survey."
            )
        )


def _calibrated(draft: Draft) -> None:
    draft.equation(
        Text("(DEP / mean DEP of the cruise)^(2/3) = lasting field + drifting field + own field + noise")
    )
    draft.say(Text("The way back to DEP was learnt from how each tow is predicted by all the others."))


def _by_rectangles(draft: Draft) -> None:
    draft.say(
        Text("The survey area was divided into rectangles, each of which took the mean DEP of its tows."),
        "wgmegs",
    )
    draft.say(
        Text(
            "One without tows was filled if two or more that share an edge with it were sampled, and then took "
            "the mean "
            "of all its sampled neighbours. The rest counted as zero. A cruise's daily production was the sum of DEP "
            "times the area of sea."
        )
    )


def _by_a_surface(draft: Draft, settings: Settings) -> None:
    draft.say(Text("DEP was predicted in every cell of the survey area by a Gaussian process:"))
    _calibrated(draft)
    if settings.spatial.covariates:
        draft.say(
            Text("These covariates entered by their ranks: {names}.").format(
                names=join(settings.spatial.covariates)
            )
        )
    draft.say(
        Text(
            "The surface was scaled to add up to its tows. A cruise's daily production was the sum of DEP times area."
        )
    )


def _by_several_cruises(draft: Draft) -> None:
    draft.say(
        Text(
            "The total egg production (TEP) of a year was summed over its periods and the gaps between them:"
        ),
        "wgmegs",
    )
    draft.equation(Text("TEP = Σ daily production × days"))
    draft.say(
        Text(
            "A gap took the value, at its middle, of the line that joins the middles of the periods, with zero at both "
            "ends of the season."
        )
    )


def _by_gonads(draft: Draft, stored: Stored, settings: Settings) -> None:
    sources = set(stored.table("index/spawning").source)
    draft.say(
        Text("The season was traced by the fall in the GSI, which is 100 × gonad weight / body weight:"),
        "2024/037",
    )
    draft.equation(Text("GSI = top / (1 + exp((peak − day) / scale))"))
    if "fitted" in sources:
        draft.say(Text("The three parameters were random by year, with a full covariance."))
        if settings.fish.autocorrelated:
            draft.say(Text("The residuals of consecutive fish were autocorrelated, with a lag of one."))
    if len(borrowed := stored.values("index/spawning", "year", "source == 'population'")):
        draft.say(
            Text("For want of fish, the average curve served in {years}.").format(years=borrowed.years())
        )
    draft.say(
        Text(
            "The share S of the year's eggs that is spawned on a day is the fall in GSI on that day, over its fall in "
            "the whole year. The total egg production (TEP) was:"
        )
    )
    if settings.index.stages == "all" and stored.has("index/stations"):
        draft.equation(Text("TEP = area × Σ N / Σ c S"))
        words = Text(
            "The sums are over the young eggs, the older ones of stages 2 to 4, and the larvae, where these were "
            "counted. N is a class's mean of 24 × density / I, and S the mean share over the days on which it was "
            "spawned. Eggs hatch after {hatching:g} I, and larvae are caught for {larval_days:g} days more. The "
            "factor c allows for mortality, and puts each class on the scale of the young eggs."
        )
        draft.say(words.format(**dict(settings.eggs)))
    elif settings.index.station_dates and stored.has("index/stations"):
        draft.equation(Text("TEP = area × mean of (DEP / S on the day of the tow)"))
    else:
        draft.equation(Text("TEP = daily production / S on the median day of the cruise"))


def _intervals(draft: Draft, stored: Stored, settings: Settings) -> None:
    words = Text("Each 95% interval came from {draws:,} random draws of the errors.")
    draft.say(words.format(draws=settings.uncertainty.draws))
    if settings.inputs.cells:
        draft.say(
            Text(
                "The error of a cruise came from how badly each tow or rectangle is predicted by the others."
            )
        )
    else:
        draft.say(Text("Those of a cruise were the error of the filled stations, and the noise of the tows."))
    if stored.has("index/season"):
        draft.say(Text("The error of each gap between periods was added."))
    elif stored.has("index/spawning"):
        if "fitted" in set(stored.table("index/spawning").source):
            by_samples = Text("The error of each curve allowed for the fish coming in samples.")
            by_residuals = Text("The error of each curve came from a bootstrap of its residuals.")
            draft.say(by_samples if settings.uncertainty.spawning == "samples" else by_residuals)
        if settings.uncertainty.season_sd != 0:
            draft.say(
                Text("A lognormal error in S allowed for the departure of a real season from its curve.")
            )
    draft.say(
        Text(
            "The intervals leave out the errors of the incubation time and of the area, and eggs spawned elsewhere."
        )
    )


def _status(draft: Draft, stored: Stored) -> None:
    draft.new_paragraph()
    draft.say(
        Text(
            "Each total was checked against the plain sum of its tows, and for ground that was not covered. Volumes, "
            "depths, temperatures and counts were checked against each other, as far as the records allowed."
        )
    )
    if stored.has("index/spawning"):
        draft.say(
            Text("A survey was early or late if its median day fell outside the middle 70% of the spawning.")
        )
    draft.say(
        Text(
            "A year is called uncertain if what the checks found could move it by over half of its standard error, or "
            "by an amount that is not known."
        )
    )


def _diagnostics(draft: Draft, stored: Stored) -> None:
    options = stored.settings("diagnose").diagnose
    draft.new_paragraph()
    if stored.has("diagnose/hidden_stations"):
        words = Text(
            "To test the filling, {n} stations were hidden at random in each year that lacked at most one, and the "
            "model was fitted again without them."
        )
        draft.say(words.format(n=options.hidden_stations))
    if stored.has("diagnose/truncation"):
        words = Text(
            "To test the curves, each year's was fitted again without its fish from before day {day}."
        )
        draft.say(words.format(day=options.truncation_day))
    if stored.has("diagnose/sensitivity"):
        draft.say(Text("The index was also computed under other choices of the method."))
