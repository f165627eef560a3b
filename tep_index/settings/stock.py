"""Settings of the stock side: the assessment, projections, rule tests and limit reference points."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from tep_index.settings import wording
from tep_index.settings.base import Count, NotNegative, Positive, Probability, Section, Share, Words


def _rising(values: tuple) -> tuple:
    if list(values) != sorted(values):
        raise ValueError(wording.NOT_RISING)
    return values


def _check_size(runs: int, years: int) -> None:
    if runs * years > 5_000_000:
        raise ValueError(wording.TOO_MANY_RUNS)


ShareRange = Annotated[tuple[Share, Share], AfterValidator(_rising)]
Years = Annotated[tuple[int, int], AfterValidator(_rising)]
Mortality = Annotated[float, Field(gt=0, le=3)]
Percent = Annotated[float, Field(ge=0, le=100)]
Runs = Annotated[int, Field(ge=10, le=200_000)]
Horizon = Annotated[int, Field(ge=1, le=200)]


class Assessment(Section):
    """The stock model. The defaults are those of the 2025 assessment."""

    method: Literal["laplace", "ep"] = "laplace"
    """How the states are integrated out: "laplace", as published, or the more exact "ep"."""
    optimum: Annotated[int, Field(ge=0)] = 0
    """The optimum of the Laplace fit that results come from, as numbered in optima.csv; 0 is the best."""
    years: Years | None = None
    """First and last year; unset, those of the data."""
    ages: Years | None = None
    """First age and plus group; unset, those of the data."""
    natural_mortality: Mortality | Path | None = None
    """M, as a value or a table of years by ages; unset, the data folder's table, else 0.28."""
    flat_from_age: Count = 5
    """Selectivity is 1 from this age."""
    selectivity_blocks: list[list[Years]] = []
    """Blocks with a selectivity of their own, each a list of [first, last] years, such as [[[2022, 2024]]]."""
    catch_sd_groups: list[list[int]] | None = None
    """Ages that share an sd of catch proportions; unset, [[1], [2, 7, 8, 9], [3, 4, 5, 6]]."""
    process_sd_groups: list[list[int]] | None = None
    """Ages that share an sd of process error; unset, recruits and all older ages."""
    recruitment: Literal["beverton_holt", "ricker", "mean"] = "beverton_holt"
    """Recruitment curve: "beverton_holt", "ricker" or "mean"."""
    spawning_time: Share = 0.47
    """Share of the year that has passed at spawning."""
    spawning_survival: Literal["natural", "total"] = "natural"
    """Survival to spawning: "natural" is exp(-t M), as in the published numbers; "total" is exp(-t Z)."""
    ssb_time: Literal["june", "january"] = "june"
    """The SSB that gives recruits and is compared with the reference points: "june" or "january"."""
    female_share: Probability = 0.5
    """Share of females, where the data has no table of it."""
    smooth_maturity: bool = False
    """Smooth each age's maturity over years with a cubic spline (generalised cross-validation)."""
    canada_lower_factor: Positive = 1.1
    """The lower catch bound holds Canadian landings times this."""
    unaccounted_factor: NotNegative = 1.0
    """The upper catch bound holds Canadian landings plus the unaccounted catch times this."""
    us_share: ShareRange = (0.2, 0.8)
    """Share of US landings in the lower and in the upper bound."""
    bound_sd: Annotated[float, Field(ge=0.001, le=1)] = 0.01
    """Softness of the catch bounds, on the log scale."""
    zero_catch: Positive = 0.5
    """What a zero in the catch at age becomes, in thousands of fish."""
    drop_index_years: list[int] = []
    """Index years to leave out."""
    flagged_index_years: list[int] = []
    """Doubtful index years, besides those that tep.csv flags. They are used, and the diagnostics refit without them."""
    use_index_cv: bool = False
    """Add each year's own CV from tep.csv to the estimated index error."""
    search_starts: Annotated[int, Field(ge=0, le=500)] = 16
    """The search for the best optimum ends when this many starts in a row find none better; 0 makes no search."""
    rival_gap: Positive = 2.0
    """Another optimum is reported if its -log L is within this of the best."""
    peels: Annotated[int, Field(ge=1, le=30)] = 7
    """Retrospective peels."""
    jitters: Annotated[int, Field(ge=2, le=200)] = 10
    """Starts in the jitter test."""
    profile_m: list[Mortality] = Field(default=[0.15, 0.2, 0.25, 0.3, 0.35, 0.4], min_length=1)
    """Values of M in the profile."""


_PUBLISHED_RUNS: dict[str, dict[str, Any]] = {
    "us_25_50": {"us_share": [0.25, 0.5]},
    "us_50_75": {"us_share": [0.5, 0.75]},
    "catch_sd_1_2and9": {"catch_sd_groups": [[1], [2, 9], [3, 4, 5, 6, 7, 8]]},
    "catch_sd_1_2to3_7to9": {"catch_sd_groups": [[1], [2, 3, 7, 8, 9], [4, 5, 6]]},
    "catch_sd_1_2_5to9": {"catch_sd_groups": [[1], [2, 5, 6, 7, 8, 9], [3, 4]]},
    "selectivity_2022_2023": {"selectivity_blocks": [[[2022, 2023]]]},
    "selectivity_2022_2024": {"selectivity_blocks": [[[2022, 2024]]]},
    "m_0.15": {"natural_mortality": 0.15},
    "m_0.3": {"natural_mortality": 0.3},
    "without_2022": {"drop_index_years": [2022]},
    "without_2023": {"drop_index_years": [2023]},
    "without_uncertain_years": {"drop_index_years": [2006, 2017, 2019, 2024]},
}


class Sensitivity(Section):
    """Sensitivity runs of the stock model: `tep assess --sensitivity`."""

    published: dict[Words, dict[str, Any]] = _PUBLISHED_RUNS
    """The runs of the 2025 assessment, as changes to [assessment]. Those that do not suit your data are skipped."""
    scenarios: dict[Words, dict[str, Any]] = {}
    """Runs of your own, such as { ricker = { recruitment = "ricker" } }."""
    missed_runs: Annotated[int, Field(ge=2, le=5000)] = 200
    """Refits in the test of eggs missed outside the survey (--missed-eggs)."""
    missed_start: tuple[Share, NotNegative] = (0.01, 0.03)
    """Mean and sd of the eggs missed in the first year, as a share of those in the survey area."""
    missed_rise: tuple[float, NotNegative] = (0.2, 0.1)
    """Mean and sd of the yearly rise in the logit of that share."""


class Reference(Section):
    """Reference points."""

    spr: Probability = 0.4
    """Share of unfished SSB per recruit left at the reference F."""
    biology_years: Count = 15
    """Last years over which weights, maturity and M are averaged."""
    lrp_fraction: Probability = 0.4
    """The limit reference point, as a share of SSB at the reference F."""
    upper_fraction: Share = 0.8
    """The upper reference, likewise."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.upper_fraction <= self.lrp_fraction:
            raise ValueError(wording.UPPER_UNDER_LRP)
        return self


class Projection(Section):
    """What all projections share."""

    max_f: Annotated[float, Field(gt=0, le=20)] = 2.5
    """Highest fishing mortality."""
    min_ssb_t: NotNegative = 1000.0
    """Below this SSB there are no recruits."""
    recent_since: int = 2011
    """First year of the recent mean recruitment."""


class OperatingModel(Section):
    """A state of nature. `assessment` holds the changed settings of its fit; the rest concerns the future."""

    name: Words
    assessment: dict[str, Any] = {}
    recruitment: Literal["curve", "mean", "recent_mean"] = "curve"
    rho: Annotated[float, Field(gt=-1, lt=1)] | None = None
    future_m_factor: Positive = 1.0
    us_follows_tac: bool = False


def _named_once(items: list) -> list:
    names = [item.name for item in items]
    if not names or len(set(names)) < len(names):
        raise ValueError(wording.NAMES_REPEAT)
    return items


OperatingModels = Annotated[list[OperatingModel], AfterValidator(_named_once)]


class Advice(Section):
    """`tep advise`. The defaults are those of the 2025 advice."""

    runs: Runs = 5000
    """Simulated futures."""
    tacs_t: list[NotNegative] = Field(
        default=[0, 250, 500, 750, 1000, 2000, 3000, 4000, 6000, 8000], min_length=1
    )
    """TACs of the decision table."""
    biology_years: Count = 20
    """Last years from which future weights, maturity and fecundity are drawn."""
    recent_rho: Annotated[float, Field(gt=-1, lt=1)] = 0.9
    """Autocorrelation of the recent mean recruitment in the decision table."""
    canada_missing_t: tuple[NotNegative, NotNegative] = (433.5, 123.25)
    """Mean and sd of the missing Canadian catch."""
    us_catch_t: Annotated[tuple[NotNegative, NotNegative, NotNegative], AfterValidator(_rising)] = (
        257,
        1240,
        3200,
    )
    """Lowest, likeliest and highest US catch (PERT)."""
    probability: Probability = 0.75
    """Chance of being above the LRP at which the stock counts as rebuilt."""
    rebuilding_years: Horizon = 25
    """How far ahead to look for that."""
    operating_models: OperatingModels = [
        OperatingModel(name="base"),
        OperatingModel(name="recent_mean", recruitment="recent_mean", rho=0.9),
        OperatingModel(name="m_0.25", assessment={"natural_mortality": 0.25}),
        OperatingModel(name="us_25_50", assessment={"us_share": [0.25, 0.5]}),
        OperatingModel(name="us_50_75", assessment={"us_share": [0.5, 0.75]}),
    ]
    """States of nature for the rebuilding time."""

    @model_validator(mode="after")
    def _fits_in_memory(self) -> Self:
        _check_size(self.runs, self.rebuilding_years)
        return self


class Rule(Section):
    """A harvest rule; docs/advice.md describes the kinds."""

    name: Words
    kind: Literal["no_fishing", "constant", "index_ratio", "index_target"]
    tac_t: NotNegative = 0.0
    ratio_limits: Annotated[tuple[NotNegative, Positive], AfterValidator(_rising)] = (0.5, 2.0)
    floor_t: NotNegative = 0.0
    low_t: NotNegative = 0.0
    high_t: NotNegative = 25_000.0
    cubic: bool = False

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.high_t < max(self.floor_t, self.low_t):
            raise ValueError(wording.HIGH_UNDER_LOW)
        return self


class Mse(Section):
    """`tep mse`. The defaults are those of the 2019 rebuilding analysis."""

    runs: Runs = 2000
    """Simulated futures of each operating model and rule."""
    years: Horizon = 25
    """Length of each."""
    horizons: list[Horizon] = Field(default=[3, 5, 10], min_length=1)
    """Years at which the objectives are scored."""
    objective_pct: tuple[Percent, Percent] = (75, 5)
    """Objectives: the least chance of being above the LRP, and the most chance of a decline."""
    milestone_pct: tuple[Percent, Percent] = (65, 25)
    """The same, as milestones..."""
    milestone_years: Annotated[int, Field(ge=0)] = 3
    """...at horizons up to this."""
    biology_years: Count = 25
    """Last years from which future weights, maturity and fecundity are drawn."""
    last_tac_t: NotNegative = 10_000.0
    """TAC of the last year of data."""
    low_index_years: list[int] = [*range(1996, 2001), *range(2004, 2009)]
    """The low index level is the geometric mean of these years."""
    high_index_years: list[int] = [1979, 1983, 1984, *range(1987, 1991), *range(1992, 1996)]
    """The high level, likewise."""
    canada_missing_t: list[NotNegative] = Field(default=[4565, 3789, 3145, 3000], min_length=1)
    """Mean missing Canadian catch by year; the last value goes on."""
    canada_missing_cv: NotNegative = 0.125
    """Its sd as a share of the mean."""
    us_ssb_share: ShareRange = (0.05, 0.3)
    """US landings stay within these shares of the SSB..."""
    us_max_t: NotNegative = 20_000.0
    """...and under this..."""
    us_max_rise: Positive = 2.0
    """...and under last year's times this."""
    us_share_step: NotNegative = 0.08
    """Sd of the yearly step in the northern share of US landings."""
    operating_models: OperatingModels = [
        OperatingModel(name="base"),
        OperatingModel(name="core1", recruitment="mean", rho=0.9),
        OperatingModel(name="core2", assessment={"natural_mortality": 0.15}),
        OperatingModel(name="core3", future_m_factor=1.2),
        OperatingModel(name="core4", assessment={"us_share": [0.5, 0.75]}),
        OperatingModel(name="stress1", recruitment="mean"),
        OperatingModel(name="stress2", assessment={"us_share": [0.0, 0.25]}),
        OperatingModel(name="stress3", us_follows_tac=True),
    ]
    """States of nature."""
    rules: Annotated[list[Rule], AfterValidator(_named_once)] = [
        Rule(name="1", kind="no_fishing"),
        Rule(name="2", kind="constant"),
        Rule(name="3", kind="index_ratio"),
        Rule(name="4", kind="index_target"),
        Rule(name="5", kind="index_target", low_t=8000),
        Rule(name="6", kind="index_target", low_t=8000, cubic=True),
        *(Rule(name=str(6 + n), kind="index_target", floor_t=2000 * n, low_t=2000 * n) for n in range(1, 6)),
    ]
    """Harvest rules."""

    @model_validator(mode="after")
    def _within(self) -> Self:
        if max(self.horizons) > self.years:
            raise ValueError(wording.HORIZON_TOO_FAR)
        _check_size(self.runs, self.years)
        return self


class Limits(Section):
    """`tep limits`."""

    column: str | None = None
    """Column of the series; unset, ssb_june_t, tep, biomass, ssb, index or value."""
    recruits_column: str | None = None
    """Column of recruits; unset, recruits_thousands or recruits if there is one."""
    recruit_age: Annotated[int, Field(ge=0)] = 1
    """Years between spawning and recruitment."""
    years: Years | None = None
    """First and last year used; unset, all."""
    recovery_quantile: Probability = 0.75
    """B-recover: the stock has recovered once it reaches this quantile of the series..."""
    recovery_years: Count = 10
    """...within this many years."""
    good_recruitment_quantile: Probability = 0.8
    """B-min: recruitment is good from this quantile."""
    productive_years: Years | None = None
    """Period that stands for B0 or Bmsy; unset, the run of years with the highest median."""
    productive_length: Count = 6
    """Length of that run."""
    productive_statistic: Literal["median", "mean"] = "median"
    """Level of the period: "median" or "mean"."""
    b0_fraction: Probability = 0.2
    """Limit as a share of the B0 proxy."""
    bmsy_fraction: Probability = 0.4
    """Limit as a share of the Bmsy proxy."""
    rmax_fraction: Probability = 0.5
    """Share of maximum recruitment for the two curves."""
