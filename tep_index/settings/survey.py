"""Settings of the survey side: reading, checks, the index and its diagnostics."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from tep_index.settings.base import Count, NotNegative, Positive, Probability, Section, Share, Words


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | Path) else value


Paths = Annotated[list[Path], BeforeValidator(_listed)]
TableName = Literal[
    "tows", "fish", "casts", "curves", "stations", "series", "cells", "fecundity", "lengths", "strata"
]


class Inputs(Section):
    """Input paths, relative to the settings file. A flag on the command line takes their place."""

    tows: Paths = []
    """Tow tables, BioChem exports or laboratory workbooks."""
    fish: Paths = []
    """Fish tables."""
    ctd: Paths = []
    """Tables of casts, .cnv or .ODF profiles, or folders of them."""
    curves: Path | None = None
    """Known spawning curves (year, asym, xmid, scal)."""
    stations: Path | None = None
    """The station grid; unset, the 66 Gulf stations."""
    cells: Path | None = None
    """Cells or a survey polygon, for tows at their own positions."""
    data: Path | None = None
    """Folder of assessment tables or ICES files; unset, the 2024 inputs."""
    index: Path | None = None
    """A tep.csv that replaces the assessment's index in the years it covers."""
    series: Path | None = None
    """The yearly series for `tep limits`."""
    fecundity: Path | None = None
    """Females whose eggs were counted, to refit fecundity."""
    lengths: Paths = []
    """Length samples of the landings."""
    landings: Path | None = None
    """Landings by year, quarter, region and gear, for `tep biology`."""
    region_groups: Path | None = None
    """The region of each division (nafo, region); unset, DFO's for mackerel."""
    gear_groups: Path | None = None
    """The group of each gear (gear, gear_group); unset, DFO's for mackerel."""
    catches: Path | None = None
    """Yearly landings for `tep limits`, where the series has no catches."""


class Read(Section):
    """How files are read. Only what a file leaves ambiguous needs setting."""

    decimal: Literal[".", ","] | None = None
    """Decimal mark, "." or ","."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """Order within dates such as 06/07/2019: "dmy", "mdy" or "ymd"."""
    encoding: str | None = None
    """Encoding of text that is neither UTF-8 nor UTF-16; unset, Windows-1252."""
    timezone: str | None = None
    """Time zone of R date-times saved without one, such as "America/Toronto"."""
    columns: dict[TableName, dict[str, str]] = {}
    """Your names for columns, such as { tows = { volume_m3 = "Vol" } }."""
    units: dict[TableName, dict[str, str]] = {}
    """Your units, such as { fish = { weight_g = "kg" } }."""
    objects: dict[TableName, Annotated[list[str], BeforeValidator(_listed)]] = {}
    """The R objects or sheets to read where a file has several, such as { tows = ["tows_2025"] }."""
    fleet: str | None = None
    """The fleet of a tep.dat that holds several; unset, the one that is an egg index."""
    taxon: Words = "Scomber scombrus"
    """The species taken from a BioChem export."""
    passes: dict[str, Count] = {"T1": 1, "RT": 1, "T2": 2, "T3": 2}
    """Pass of each ending of a BioChem deployment code."""
    off_grid: Literal["refuse", "set_aside"] = "refuse"
    """Tows at stations off the grid: "refuse" or "set_aside". A BioChem export's are always set aside."""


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


class Eggs(Section):
    """From counts to daily egg production."""

    incubation: Literal["lockwood", "mendiola"] = "lockwood"
    """Which of the two equations below gives the hours spent in stage 1."""
    lockwood: tuple[float, float] = (7.759, -1.614)
    """a and b of hours = exp(a + b ln T), Lockwood et al. 1977."""
    mendiola: tuple[float, float] = (6.902, -1.313)
    """The same, Mendiola et al. 2006."""
    mortality_per_day: Annotated[float, Field(ge=0, le=10)] = 0.0
    """Instantaneous mortality of eggs before they are sampled."""


class Temperature(Section):
    """The temperature of a tow that has none of its own."""

    max_km: Positive = 40.0
    """Farthest cast that a tow may use."""
    max_hours: Positive = 24.0
    """Longest time between a tow and its cast."""
    match_minutes: Positive = 60.0
    """A cast with no position or station belongs to the tow nearest in time, within this."""
    layer_m: Count = 10
    """Depth to which a profile is averaged."""
    min_bins: Count = 3
    """Fewest 1 m bins with a good value for a profile to be used."""


class Spatial(Section):
    """The spatial model. The smoothness and the penalised-complexity priors are those of hurdle_gamma."""

    model: Literal["hurdle_gamma", "calibrated"] = "hurdle_gamma"
    """How missed stations are filled: "hurdle_gamma", as published, or "calibrated", whose fills add up rightly."""
    covariates: list[Words] = []
    """With --cells: columns of both the tows and the cells that help to predict, such as ["bottom_depth_m"]."""
    far_km: Positive | None = None
    """A cell farther from any tow is flagged; unset, twice the spacing that evenly spread tows would have."""
    smoothness: Literal[0.5, 1, 1.5, 2.5] = 1  # type: ignore[valid-type]
    """Matérn smoothness: 0.5, 1, 1.5 or 2.5."""
    range_km: Positive = 150.0
    """P(range < this) = tail."""
    field_sd: Positive = 1.0
    """P(sd of the yearly field > this) = tail."""
    station_sd: Positive = 3.0
    """P(sd of the station effects > this) = tail."""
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
    """Fish must be longer."""
    min_weight_g: NotNegative = 30.0
    """Fish must be heavier."""
    max_gsi: Positive = 40.0
    """GSI must be lower."""
    late_day: Count = 250
    """After this day of the year..."""
    late_gsi: Positive = 5.0
    """...GSI must not be higher than this."""
    weight_quantile: Annotated[float, Field(ge=0, lt=0.5)] = 0.001
    """Share of each age's weights cut from each tail."""
    autocorrelated: bool = True
    """AR(1) residuals between consecutive fish."""


class Index(Section):
    """Variants of the index. The defaults give the published one; `tep diagnose` tries each of the others."""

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
    min_station_share: Share = 0.5
    """Smallest share of the stations observed."""


class Check(Section):
    """Thresholds of `tep check`, and of the volume and depth sensitivity runs."""

    warn_km: Positive = 10.0
    """A tow farther from its station gets a warning."""
    error_km: Positive = 40.0
    """A tow farther from its station is an error."""
    inland_km: Positive = 2.0
    """A tow farther inland is on land; this allows for the coastline's resolution."""
    min_volume_m3: Positive = 80.0
    """Smallest sound volume."""
    flow_m3_s: tuple[Positive, Positive] = (0.2, 0.8)
    """Sound range of volume / duration: half to twice that of a standard 250 m³, 10-minute tow."""
    long_tow_s: Positive = 900.0
    """A longer tow with a flow under that range is taken as clogged."""
    bottom_margin_m: NotNegative = 2.0
    """How far a tow may seem to pass below the bottom before it is an error."""
    target_depth_m: Positive = 50.0
    """Depth aimed at..."""
    off_bottom_m: NotNegative = 5.0
    """...or this far off the bottom."""
    depth_gap_m: Positive = 10.0
    """An unusual depth is at least this far from the target..."""
    depth_sd: Positive = 3.291
    """...and this many sd from the station's mean, where five tows or more give one."""
    depth_first_year: int | None = None
    """First year of the tows that give a station's usual depth."""
    temperature_c: tuple[float, float] = (2.0, 20.0)
    """Plausible 0-10 m temperatures."""
    min_fraction: Probability = 0.001
    """Smallest plausible sorted fraction."""
    max_dep: Positive = 1500.0
    """Highest plausible daily egg production, eggs/m²/day."""
    months: list[Annotated[int, Field(ge=1, le=12)]] = []
    """Months in which the survey can take place; [] allows any."""
    max_days: Positive = 20.0
    """Most days between a tow and the median date of its pass."""


class Decision(Section):
    reason: Words


class YearDecision(Decision):
    year: int


class MedianDay(YearDecision):
    day: Annotated[int, Field(ge=1, le=365)]


class TowDecision(YearDecision):
    station: Words
    survey_pass: Count = Field(1, alias="pass")


class KeptValues(Decision):
    table: Literal["tows", "fish", "curves", "cells", "lengths", "landings", "stock"]
    year: int | None = None


class EventDecision(YearDecision):
    event: Words


class EventPass(EventDecision):
    survey_pass: Count = Field(alias="pass")


class MissionDecision(Decision):
    name: Words


class LateGsiDecision(Decision):
    years: list[int] = Field(min_length=1)
    day: Count
    gsi: Positive


class CohortDecision(Decision):
    cohort: int


class SpreadDecision(Decision):
    years: list[int] = Field(min_length=1)
    like: list[int] = Field(min_length=1)


class Decisions(Section):
    """Choices about particular years and tows. Each has a reason, which the report shows."""

    drop_years: list[YearDecision] = []
    """Tows not used at all: { year, reason }."""
    exclude_years: list[YearDecision] = []
    """Computed, but left out of the assessment: { year, reason }."""
    drop_tows: list[TowDecision] = []
    """Tows replaced by the model's value: { year, pass, station, reason }."""
    keep_tows: list[TowDecision] = []
    """Tows that look wrong but are kept, so that their errors become warnings: { year, pass, station, reason }."""
    keep_values: list[KeptValues] = []
    """Doubtful values that were checked and are right, so that they flag nothing: { table, year, reason }."""
    median_days: list[MedianDay] = []
    """Median survey day of pass 1, where tows have no dates: { year, day, reason }."""
    drop_second_passes: list[YearDecision] = []
    """Second passes never put in the place of the first: { year, reason }."""
    late_gsi: list[LateGsiDecision] = []
    """Fish over a GSI after a day, in some years: { years, day, gsi, reason }."""
    drop_missions: list[MissionDecision] = []
    """BioChem missions whose name holds this text: { name, reason }."""
    drop_events: list[EventDecision] = []
    """Tows of an export or workbook, by consecutive number: { year, event, reason }."""
    event_passes: list[EventPass] = []
    """Their pass, where it is miscoded: { year, event, pass, reason }."""
    drop_cohorts: list[CohortDecision] = []
    """Cohorts that get no L50: { cohort, reason }."""
    spread_landings: list[SpreadDecision] = []
    """Years whose landings are spread over the strata as in other years: { years, like, reason }."""


class Diagnose(Section):
    """`tep diagnose`."""

    egg_mortality_per_day: Annotated[float, Field(ge=0, le=10)] = 0.2
    """Rate of the egg mortality run. The default is an illustration, not an estimate."""
    hidden_stations: Count = 10
    """Stations hidden in each year that lacks at most one."""
    repeats: Annotated[int, Field(ge=1, le=1000)] = 10
    """Random draws of hidden stations, for each kind of gap."""
    truncation_day: Count = 179
    """The truncated-season test leaves out fish from before this day."""
    scenarios: dict[Words, dict[str, Any]] = {}
    """More runs, each a set of changed settings, such as { males = { fish.sexes = ["M"] } }."""
