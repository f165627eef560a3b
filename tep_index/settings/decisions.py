"""Choices about particular years, tows and values, each with its reason."""

from typing import Annotated, Literal

from pydantic import Field

from tep_index.settings.base import Count, Positive, Section, Words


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
    """Years whose tows are not used at all: { year, reason }."""
    exclude_years: list[YearDecision] = []
    """Years whose index is computed, but left out of the assessment: { year, reason }."""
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
    """The right pass of a tow whose pass is miscoded: { year, event, pass, reason }."""
    drop_cohorts: list[CohortDecision] = []
    """Cohorts that get no L50: { cohort, reason }."""
    spread_landings: list[SpreadDecision] = []
    """Years whose landings are spread over the strata as in other years: { years, like, reason }."""
