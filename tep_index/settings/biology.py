"""Settings of the tables by age that come from the fish."""

from typing import Annotated, Literal

from pydantic import Field

from tep_index.settings.base import Count, NotNegative, Positive, Section

Month = Annotated[int, Field(ge=1, le=12)]
Year = Annotated[int, Field(ge=1800, le=2200)]


class Biology(Section):
    """`tep biology`. The defaults are those of the 2025 assessment."""

    first_year: Year | None = None
    """First year of the tables; unset, that of the fish."""
    last_year: Year | None = None
    """Last year of the tables; unset, that of the fish."""
    update: Literal["new_years", "all_years"] = "new_years"
    """With --data: add only "new_years", as DFO does, or replace "all_years" that have new values."""
    plus_age: Annotated[int, Field(ge=3, le=40)] = 10
    """Age of the plus group."""
    max_age: Count = 17
    """An age above this is taken as a slip, and its fish is left out."""
    length_iqr: Positive = 3.0
    """A length this many interquartile ranges outside the quartiles of its age is taken as a slip."""
    months: list[Month] = Field(default=[6, 7], min_length=1)
    """Months of the fish that give maturity and stock weight."""

    mature_from_stage: Count = 3
    """First stage that counts as mature."""
    all_mature_from_age: Count = 5
    """Maturity is 1 from this age."""
    maturity_first_year: Year | None = None
    """First year of the fish that give maturity and L50."""
    early_maturity_years: Count = 6
    """Earlier years take the mean of this many first years."""
    min_young_fish: Annotated[int, Field(ge=0)] = 30
    """A year with fewer fish of ages 1 and 2 takes its maturity from its neighbours."""
    maturity_penalty: Positive = 3.47
    """Penalty on the curvature of maturity over years."""
    l50_months: list[Month] = Field(default=[5, 6, 7], min_length=1)
    """Months of the fish that give L50."""
    l50_min_immature: Count = 10
    """Fewest immature fish, and mature ones, of a cohort."""
    l50_min_ages: Count = 3
    """Fewest ages at which a cohort was sampled."""
    l50_replicates: Annotated[int, Field(ge=20, le=10_000)] = 999
    """Bootstrap replicates of L50."""

    weight_divisions: list[str] = ["4T", "4V", "4W", "4X"]
    """Divisions that give stock weight; [] takes all."""
    weight_gear_groups: list[str] = ["Gillnets"]
    """Gear groups that give stock weight; [] takes all."""
    min_weight_g: NotNegative = 30.0
    """Lightest fish for stock weight."""
    weight_quantile: Annotated[float, Field(ge=0, lt=0.5)] = 0.0001
    """Share of each age's weights cut from each tail."""
    weight_min_fish: Annotated[int, Field(ge=2)] = 10
    """Fewest fish of a year and age for its weight to be used."""

    fecundity: tuple[float, float, float] = (10.80225, 0.71380, 0.41388)
    """a, b and c of ln eggs = a + b ln GSI + c ln age, from the counts of Pelletier (1986)."""
    fecundity_age_power: float = 0.46
    """Age 1 has the fecundity of age 2, divided by 2 to this power."""
    ripe_stage: Count = 5
    """The maturity stage of the females that give fecundity."""
    ripe_last_month: Month = 7
    """The last month in which the females that give fecundity are caught."""
    ripe_gsi: tuple[Positive, Positive] = (3.4, 33.0)
    """The range of GSI of the females that give fecundity."""
    ripe_weight_sd: Positive = 3.0
    """A female gives fecundity only if her weight is within this many sd of the usual one for her length."""
    fecundity_min_fish: Annotated[int, Field(ge=2)] = 5
    """Fewest such females of a year and age."""
    counts_max_age: Count = 14
    """With --fecundity: the age of the oldest female that is used."""
    counts_gonad_under_g: Positive = 200.0
    """With --fecundity: a female is used only if her gonads weigh less than this."""

    estimator: Literal["published", "usual"] = "published"
    """Landings at age: "published" takes shares by number as shares by weight; "usual" divides by the mean weight."""
    length_bin_mm: Count = 5
    """Width of a length class."""
    min_measured: Count = 70
    """Fewest fish in a length sample."""
    min_length_samples: Count = 2
    """Fewest length samples of a stratum."""
    min_age_samples: Count = 3
    """The fewest samples in an age–length key."""
    min_aged_fish: Count = 13
    """The fewest fish in an age–length key."""
    lacking_age_chance: Annotated[float, Field(gt=0, le=1)] = 0.75
    """A key also widens if a length that it lacks is this likely to be of an age that it lacks."""
    min_weighed_fish: Count = 51
    """Fewest fish in a length–weight fit."""
