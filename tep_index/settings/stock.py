"""Settings of the stock model, its sensitivity runs and its reference points."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from tep_index.settings import wording
from tep_index.settings.base import (
    Count,
    NotNegative,
    Positive,
    Probability,
    Section,
    Share,
    Values,
    Words,
    rising,
)

ShareRange = Annotated[tuple[Share, Share], AfterValidator(rising)]
Years = Annotated[tuple[int, int], AfterValidator(rising)]
Mortality = Annotated[float, Field(gt=0, le=3)]


StockTable = Literal[
    "landings",
    "landings_at_age_thousands",
    "catch_weight_kg",
    "stock_weight_kg",
    "january_weight_kg",
    "maturity",
    "fecundity",
    "female_share",
    "natural_mortality",
    "tep",
]


class Assessment(Section):
    """The stock model. The defaults are those of the 2025 assessment."""

    method: Literal["laplace", "ep"] = "laplace"
    """How the states are integrated out: "laplace", as published, or the more exact "ep"."""
    index_of: Literal["eggs", "biomass"] | None = None
    """What the index measures: "eggs" or spawning "biomass"; unset, biomass for ICES files with no fecundities."""
    optimum: Annotated[int, Field(ge=0)] = 0
    """The optimum of the Laplace fit that results come from, as numbered in optima.csv; 0 is the best."""
    years: Years | None = None
    """First and last year; unset, those of the data."""
    ages: Years | None = None
    """First age and plus group; unset, those of the data."""
    natural_mortality: Mortality | Path | None = None
    """M, as a value or a table of years by ages; unset, the data folder's table, else 0.28."""
    tables: dict[StockTable, Path] = {}
    """Files that take the place of tables of the data folder, such as { landings = "other.csv" }."""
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
    search_starts: Annotated[int, Field(ge=0, le=500)] = 12
    """The search for the best optimum ends when this many starts in a row find none better; 0 makes no search."""
    rival_gap: Positive = 2.0
    """Another optimum is reported if its -log L is within this of the best."""
    peels: Annotated[int, Field(ge=1, le=30)] = 7
    """Retrospective peels."""
    jitters: Annotated[int, Field(ge=2, le=200)] = 10
    """Starts in the jitter test."""
    profile_m: list[Mortality] = Field(default=[0.15, 0.2, 0.25, 0.3, 0.35, 0.4], min_length=1)
    """Values of M in the profile."""


# The files are shipped, in data/assessment-2024-variants.
_UNMODIFIED = {"tables": {"landings_at_age_thousands": "landings_at_age_unmodified.csv"}}
_MODIFIED = {"tables": {"landings_at_age_thousands": "landings_at_age_modified_2022_2024.csv"}}
_PUBLISHED_RUNS: dict[str, Values] = {
    "all_us_recreational": {"tables": {"landings": "landings_all_us_recreational.csv"}},
    "no_us_recreational": {"tables": {"landings": "landings_no_us_recreational.csv"}},
    "us_25_50": {"us_share": [0.25, 0.5]},
    "us_50_75": {"us_share": [0.5, 0.75]},
    "catch_sd_1_2and9": {"catch_sd_groups": [[1], [2, 9], [3, 4, 5, 6, 7, 8]]},
    "catch_sd_1_2to3_7to9": {"catch_sd_groups": [[1], [2, 3, 7, 8, 9], [4, 5, 6]]},
    "catch_sd_1_2_5to9": {"catch_sd_groups": [[1], [2, 5, 6, 7, 8, 9], [3, 4]]},
    "selectivity_2022_2023": {"selectivity_blocks": [[[2022, 2023]]]},
    "selectivity_2022_2024": {"selectivity_blocks": [[[2022, 2024]]]},
    "ages_unmodified": _UNMODIFIED,
    "ages_modified_2022_2024": _MODIFIED,
    "ages_unmodified_selectivity_2022_2023": _UNMODIFIED | {"selectivity_blocks": [[[2022, 2023]]]},
    "ages_unmodified_selectivity_2022_2024": _UNMODIFIED | {"selectivity_blocks": [[[2022, 2024]]]},
    "ages_modified_selectivity_2022_2024": _MODIFIED | {"selectivity_blocks": [[[2022, 2024]]]},
    "m_0.15": {"natural_mortality": 0.15},
    "m_0.3": {"natural_mortality": 0.3},
    "without_2022": {"drop_index_years": [2022]},
    "without_2023": {"drop_index_years": [2023]},
    "without_uncertain_years": {"drop_index_years": [2006, 2017, 2019, 2024]},
}


class Sensitivity(Section):
    """Sensitivity runs of the stock model: `tep assess --sensitivity`."""

    published: dict[Words, Values] = _PUBLISHED_RUNS
    """The runs of the 2025 assessment, as changes to [assessment]. Those that do not suit your data are skipped."""
    scenarios: dict[Words, Values] = {}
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
    """The upper stock reference, as a share of SSB at the reference F."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.upper_fraction <= self.lrp_fraction:
            raise ValueError(wording.UPPER_UNDER_LRP)
        return self
