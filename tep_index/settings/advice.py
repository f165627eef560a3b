"""Settings of the advice: projections, rule tests and limit reference points."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from tep_index.settings import wording
from tep_index.settings.base import Count, NotNegative, Positive, Probability, Section, Values, Words, rising
from tep_index.settings.stock import ShareRange, Years

Percent = Annotated[float, Field(ge=0, le=100)]
Runs = Annotated[int, Field(ge=10, le=200_000)]
Horizon = Annotated[int, Field(ge=1, le=200)]
LogNormal = tuple[Positive, Annotated[float, Field(ge=0.01, le=3)]]


MeanAndSd = tuple[NotNegative, NotNegative]
Pert = Annotated[tuple[NotNegative, NotNegative, NotNegative], AfterValidator(rising)]


def _rows_given(value: object) -> str:
    is_nested = isinstance(value, list | tuple) and any(isinstance(row, list | tuple) for row in value)
    return "[by year]" if is_nested else "[one]"


# One set of values for all the years ahead, or a list with a set for each.
CanadaCatch = Annotated[
    Annotated[MeanAndSd, Tag("[one]")] | Annotated[list[MeanAndSd], Tag("[by year]")],
    Discriminator(_rows_given),
]
UsCatch = Annotated[
    Annotated[Pert, Tag("[one]")] | Annotated[list[Pert], Tag("[by year]")], Discriminator(_rows_given)
]


class Projection(Section):
    """What all projections share."""

    biology: Literal["last_year", "recent_years"] = "last_year"
    """Future weights, maturity, fecundity and M: around the "last_year", or those of whole "recent_years"."""
    max_f: Annotated[float, Field(gt=0, le=20)] = 2.5
    """Highest fishing mortality."""
    min_ssb_t: NotNegative | None = None
    """Below this SSB there are no recruits; unset, 1,000 t for the Gulf's stock and 2.5% of the LRP for another."""
    recent_since: int = 2011
    """First year of the recent mean recruitment."""


class OperatingModel(Section):
    """A state of nature. `assessment` holds the changed settings of its fit; the rest concerns the future."""

    name: Words
    assessment: Values = {}
    recruitment: Literal["curve", "mean", "recent_mean"] = "curve"
    rho: Annotated[float, Field(gt=-1, lt=1)] | None = None
    future_m_factor: Positive = 1.0
    us_follows_tac: bool = False
    model_class: Literal["base", "core", "stress"] | None = Field(default=None, alias="class")
    weight: Positive = 1.0


def _named_once(items: list) -> list:
    names = [item.name for item in items]
    if not names or len(set(names)) < len(names):
        raise ValueError(wording.NAMES_REPEAT)
    return items


OperatingModels = Annotated[list[OperatingModel], AfterValidator(_named_once)]


class Advice(Section):
    """`tep advise`. The defaults are those of the 2025 advice."""

    runs: Runs = 5000
    """The number of futures that are simulated."""
    tacs_t: list[NotNegative] = Field(
        default=[0, 250, 500, 750, 1000, 2000, 3000, 4000, 6000, 8000], min_length=1
    )
    """TACs of the decision table. Left as they are, they give way to others if the stock is of another size."""
    biology_years: Count = 20
    """Last years that give the spread of future biology, or from which it is drawn; see projection.biology."""
    recent_rho: Annotated[float, Field(gt=-1, lt=1)] = 0.9
    """Autocorrelation of the recent mean recruitment in the decision table."""
    canada_missing_t: CanadaCatch = (433.5, 123.25)
    """Mean and sd of the missing Canadian catch; or a list of such pairs, one for each year ahead."""
    us_catch_t: UsCatch = (257, 1240, 3200)
    """Lowest, likeliest and highest US catch (PERT); or a list of those, one for each year ahead. The last goes on."""
    data_year: int | None = None
    """The last year of the data for which you set these catches. With any other data, the results are marked."""
    probability: Probability = 0.75
    """Chance of being above the LRP at which the stock counts as rebuilt."""
    rebuilding_years: Horizon = 25
    """The number of years for which the rebuilding is projected."""
    operating_models: OperatingModels = [
        OperatingModel(name="base"),
        OperatingModel(name="recent_mean", recruitment="recent_mean", rho=0.9),
        OperatingModel(name="recent_mean_fitted_rho", recruitment="recent_mean"),
        OperatingModel(name="m_0.25", assessment={"natural_mortality": 0.25}),
        OperatingModel(name="us_25_50", assessment={"us_share": [0.25, 0.5]}),
        OperatingModel(name="us_50_75", assessment={"us_share": [0.5, 0.75]}),
    ]
    """The sets of assumptions under which the rebuilding time is estimated."""

    @model_validator(mode="after")
    def _fits_in_memory(self) -> Self:
        _check_size(self.runs, self.rebuilding_years)
        return self


class Rule(Section):
    """A harvest rule; docs/advice.md describes the kinds."""

    name: Words
    kind: Literal["no_fishing", "constant", "index_ratio", "index_target"]
    tac_t: NotNegative = 0.0
    ratio_limits: Annotated[tuple[NotNegative, Positive], AfterValidator(rising)] = (0.5, 2.0)
    floor_t: NotNegative = 0.0
    low_t: NotNegative = 0.0
    high_t: NotNegative = 25_000.0
    cubic: bool = False
    every_years: Count = 1

    @property
    def allows_fishing(self) -> bool:
        return self.kind != "no_fishing" and not (self.kind == "constant" and self.tac_t == 0)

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
    """The number of years in each simulated future."""
    horizons: list[Horizon] = Field(default=[3, 5, 10], min_length=1)
    """Years at which the objectives are scored."""
    objective_pct: tuple[Percent, Percent] = (75, 25)
    """Objectives: the least chance of being above the LRP, and the most chance of a decline."""
    milestone_pct: tuple[Percent, Percent] = (65, 25)
    """Milestones: the least chance of being above the LRP, and the most chance of a decline, in the first years."""
    milestone_years: Annotated[int, Field(ge=0)] = 3
    """Horizons of up to this many years are judged by the milestones instead of the objectives."""
    long_term_pct: tuple[Percent, Percent] = (75, 95)
    """Long-term objectives: the least chances of being above the upper stock reference, and above the LRP."""
    stable_tac_change: Positive = 0.25
    """A TAC is stable if it changes by less than this share from one year to the next."""
    index_range: Probability = 0.9
    """The central share of the simulated indices that `tep update` takes as expected."""
    data_year: int | None = None
    """The last year of the data for which you set these catches. With any other data, the results are marked."""
    biology_years: Count = 25
    """Last years that give the spread of future biology, or from which it is drawn; see projection.biology."""
    last_tac_t: NotNegative = 10_000.0
    """TAC of the last year of data."""
    low_index_years: list[int] = [*range(1996, 2001), *range(2004, 2009)]
    """The low index level is the geometric mean of these years."""
    high_index_years: list[int] = [1979, 1983, 1984, *range(1987, 1991), *range(1992, 1996)]
    """The high index level is the geometric mean of these years."""
    canada_missing_t: list[NotNegative] = Field(default=[4565, 3789, 3145, 3000], min_length=1)
    """Mean missing Canadian catch by year; the last value goes on."""
    canada_missing_cv: NotNegative = 0.125
    """The sd of the missing Canadian catch, as a share of its mean."""
    us_ssb_share: ShareRange = (0.05, 0.3)
    """US landings stay within these shares of the SSB."""
    us_max_t: NotNegative = 20_000.0
    """US landings stay under this many tonnes."""
    us_max_rise: Positive = 2.0
    """US landings are at most this many times those of the year before."""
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
    """The sets of assumptions under which the rules are tested, each with its class and its weight."""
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

    @property
    def classes(self) -> dict[str, str]:
        """Unless it says otherwise, a model is a stress test if its name begins so, and the first other is the base."""
        classes: dict[str, str] = {}
        has_base = any(model.model_class == "base" for model in self.operating_models)
        for model in self.operating_models:
            usual = "stress" if model.name.startswith("stress") else "core" if has_base else "base"
            classes[model.name] = model.model_class or usual
            has_base = has_base or classes[model.name] == "base"
        return classes if has_base else classes | {self.operating_models[0].name: "base"}

    @property
    def base_name(self) -> str:
        return next(name for name, model_class in self.classes.items() if model_class == "base")

    @model_validator(mode="after")
    def _within(self) -> Self:
        if max(self.horizons) > self.years:
            raise ValueError(wording.HORIZON_TOO_FAR)
        _check_size(self.runs, self.years)
        return self


class Update(Section):
    """`tep update`."""

    rule: str | None = None
    """The rule that has been followed, whose simulated index is the one to compare with; unset, all the rules."""


class Limits(Section):
    """`tep limits`."""

    column: str | None = None
    """Column of the series; unset, ssb_june_t, tep, biomass, ssb, index or value."""
    zeros_are_real: bool = False
    """A 0 in the series is a real value. Otherwise it is refused, since it often stands for a missed survey."""
    recruits_column: str | None = None
    """Column of recruits; unset, recruits_thousands or recruits if there is one."""
    recruit_age: Annotated[int, Field(ge=0)] = 1
    """Years between spawning and recruitment."""
    years: Years | None = None
    """First and last year used; unset, all."""
    catch_column: str | None = None
    """Column of catches; unset, the one named catch, perhaps with its unit."""
    recovery_quantile: Probability | None = None
    """B-recover: recovery is to this quantile of the series; unset, to the level of the productive period."""
    recovery_years: Count | None = None
    """The most years that a recovery may take; unset, any number."""
    depleted_fraction: Annotated[float, Field(gt=0, le=1)] = 0.5
    """A rise is a recovery only if it starts under this share of the productive level."""
    collapse_fraction: Annotated[float, Field(ge=0, lt=1)] = 0.2
    """A value under this share of a period's level is a collapse, which no productive period can hold."""
    good_recruitment_quantile: Probability = 0.8
    """B-min: recruitment is good from this quantile."""
    productive_years: Years | None = None
    """Period that stands for B0 or Bmsy; unset, the run of years with the highest median."""
    productive_length: Count = 6
    """The number of years in the productive period, if productive_years is not set."""
    productive_statistic: Literal["median", "mean"] = "median"
    """Level of the period: "median" or "mean"."""
    b0_fraction: Probability = 0.2
    """Limit as a share of the B0 proxy."""
    bmsy_fraction: Probability = 0.4
    """Limit as a share of the Bmsy proxy."""
    rmax_fraction: Probability = 0.5
    """Share of maximum recruitment for the two curves."""
    prior_r: LogNormal = (0.3, 0.7)
    """Surplus production: the median and the log sd of the prior on r."""
    prior_k: LogNormal = (8.0, 0.8)
    """The median and the log sd of the prior on K, in multiples of the largest catch."""
    prior_first_depletion: LogNormal = (0.8, 0.4)
    """The median and the log sd of the prior on B / K in the first year."""
    prior_process_sd: LogNormal = (0.1, 0.8)
    """The median and the log sd of the prior on the sd of the process error."""
    prior_index_sd: LogNormal = (0.2, 0.8)
    """The median and the log sd of the prior on the sd of the index."""
    predator_years: Years = (1983, 1989)
    """With --predator: the years whose mean biomass is the predator's own limit."""


def _check_size(runs: int, years: int) -> None:
    if runs * years > 5_000_000:
        raise ValueError(wording.TOO_MANY_RUNS)
