"""Settings of the index and of its diagnostics."""

from typing import Annotated, Literal

from pydantic import Field

from tep_index.settings.base import Count, NotNegative, Positive, Probability, Section, Share, Values, Words


class Survey(Section):
    """The survey area."""

    area_m2: Positive | None = None
    """Area that the stations stand for; unset, the sum of their own areas, or else the Gulf's 6.945e10."""
    crs: str | None = None
    """Projection of the spatial model; unset, EPSG:32198 in the Gulf and a local one elsewhere."""
    cell_km: Positive | None = None
    """Side of the cells made from a polygon; unset, one that gives about 2,000 cells."""
    remove_land: bool = True
    """Cut the land out of a polygon. Lakes count as land."""


class Spatial(Section):
    """The spatial model. The smoothness and the penalised-complexity priors are those of hurdle_gamma."""

    model: Literal["hurdle_gamma", "calibrated", "rectangles"] = "hurdle_gamma"
    """How gaps are filled: "hurdle_gamma", "calibrated" or "rectangles". The default is the survey's accepted way."""
    covariates: list[Words] = []
    """With --cells: columns of both the tows and the cells that help to predict, such as ["bottom_depth_m"]."""
    far_km: Positive | None = None
    """A cell farther from any tow is flagged; unset, twice the spacing that evenly spread tows would have."""
    smoothness: Literal[0.5, 1, 1.5, 2.5] = 1  # type: ignore[valid-type]
    """Matérn smoothness: 0.5, 1, 1.5 or 2.5."""
    range_km: Positive = 150.0
    """The prior gives the chance `tail` to a spatial range under this distance."""
    field_sd: Positive = 1.0
    """The prior gives the chance `tail` to an sd of the yearly field above this."""
    station_sd: Positive = 3.0
    """The prior gives the chance `tail` to an sd of the station effects above this."""
    tail: Probability = 0.05
    """Tail probability of the three priors."""


class Fish(Section):
    """Fish selection and the GSI model."""

    first_year: int | None = None
    """First year of fish used."""
    stages: dict[str, list[int]] = {"4T": [5, 6, 7, 8], "4V": [5, 6], "4W": [5, 6]}
    """Maturity stages kept in each division; {} keeps every fish."""
    sexes: list[Literal["F", "M", "I"]] = []
    """Sexes kept; [] keeps all, as the published index does."""
    min_length_mm: NotNegative = 200.0
    """Only fish that are longer than this are used."""
    min_weight_g: NotNegative = 30.0
    """Only fish that are heavier than this are used."""
    max_gsi: Positive = 40.0
    """Only fish with a lower GSI than this are used."""
    late_day: Count = 250
    """After this day of the year, a fish with a GSI above late_gsi is left out."""
    late_gsi: Positive = 5.0
    """The highest GSI that is believed after late_day."""
    weight_quantile: Annotated[float, Field(ge=0, lt=0.5)] = 0.001
    """Share of each age's weights cut from each tail."""
    autocorrelated: bool = True
    """AR(1) residuals between consecutive fish."""


class Index(Section):
    """Variants of the index. The defaults give the published one; `tep diagnose` tries each of the others."""

    stages: Literal["young", "all"] = "young"
    """Which eggs make the index: "young", as published, or "all" egg stages and the larvae, which is more precise."""
    refill_low_volume: bool = False
    """Fill tows of low volume, or long and of low flow, from the model."""
    refill_odd_depth: bool = False
    """Fill tows with eggs and an unusual depth from the model."""
    predicted_grid: bool = False
    """Use model values at every station."""
    second_pass: bool = False
    """Use pass 2 in the years in which it is nearly complete."""
    second_pass_coverage: Share = 0.9
    """Share of the stations that makes a second pass nearly complete."""
    station_dates: bool = False
    """Take the spawned proportion on each tow's own day."""


class Uncertainty(Section):
    """The 95% intervals."""

    draws: Annotated[int, Field(ge=100, le=100_000)] = 2000
    """Monte Carlo draws per year."""
    spawning: Literal["samples", "residual_bootstrap"] = "samples"
    """Error of the spawning curve: "samples", or the published "residual_bootstrap" for comparison."""
    replicates: Annotated[int, Field(ge=20, le=10_000)] = 100
    """Refits of the residual bootstrap."""
    year_sd: tuple[Positive, Positive, Positive] = (2.6, 6.3, 3.4)
    """Spread of asym, xmid and scal between years, used when under five years have curves (the Gulf's)."""
    season_sd: Annotated[float, Field(ge=0, le=3)] | None = None
    """Log sd of a season's departure from its curve; unset, from the years with two passes, or else the Gulf's."""


class Indicators(Section):
    """Thresholds of the bias indicators."""

    spawning_stage: int = 6
    """Maturity stage of fish that are spawning."""
    min_stage_share: Share = 0.05
    """Days count towards the stage 6 date when their share of such fish is higher."""
    max_sd: Positive = 1.96
    """Standard deviations beyond which the stage 6 and larval rules flag a year."""
    min_years: Annotated[int, Field(ge=4)] = 8
    """Fewest years for those two rules to be applied."""
    min_fish: Annotated[int, Field(ge=0)] = 325
    """Fewest selected fish in a year."""
    max_unsampled_share: Share = 0.5
    """Highest share of the usual season's spawning that may fall in one stretch without a sample of fish."""
    max_broken_share: Share = 0.5
    """Highest share of the young eggs that are broken or dead (stage 5)."""
    max_stages_ratio: Annotated[float, Field(gt=1)] = 2.0
    """Most times that the index of all stages may be above or below that of the young eggs."""
    min_station_share: Share = 0.5
    """Smallest share of the stations observed."""


class Spawners(Section):
    """From annual egg production to spawning biomass."""

    eggs_per_g: Positive | dict[int, Positive] | None = None
    """Realised fecundity in eggs per gram of female: one value, or one for each year, such as { 2019 = 1147 }."""
    eggs_per_g_cv: NotNegative | dict[int, NotNegative] | None = None
    """The CV of that fecundity: one value, or one for each year."""
    female_share: Probability = 0.5
    """Share of females in the spawning biomass."""
    weight_factor: Positive = 1.08
    """The weight of spawning fish over that of the fish in which fecundity was measured."""


class Diagnose(Section):
    """`tep diagnose`."""

    egg_mortality_per_day: Annotated[float, Field(ge=0, le=10)] | Literal["estimated"] = 0.2
    """Rate of the egg mortality run. The default is an illustration; "estimated" takes it from the egg stages."""
    in_run: bool = False
    """Make it a stage of `tep run`, with the stock's status without each year."""
    hidden_stations: Count = 10
    """Stations hidden in each year that lacks at most one."""
    repeats: Annotated[int, Field(ge=1, le=1000)] = 10
    """Random draws of hidden stations, for each kind of gap."""
    truncation_day: Count = 179
    """The truncated-season test leaves out fish from before this day."""
    scenarios: dict[Words, Values] = {}
    """More runs, each a set of changed settings, such as { males = { fish.sexes = ["M"] } }."""


class Plan(Section):
    """`tep plan`."""

    station_years: Annotated[int, Field(ge=1)] = 10
    """Latest surveys from which the stations are ranked."""
    season_years: Annotated[int, Field(ge=5)] = 15
    """Latest spawning seasons from which the survey day is judged."""
    dropped: list[Count] = [5, 10, 20]
    """Numbers of stations, from the end of the list, whose loss is estimated."""
    more_samples: Count = 5
    """Fish samples added to each part of the season, to estimate their worth."""
