"""Settings of a cruise: from counts to DEP, and the limits of its check."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from tep_index.settings import wording
from tep_index.settings.base import Count, NotNegative, Positive, Probability, Section, rising


class Eggs(Section):
    """From counts to daily egg production."""

    incubation: Literal["lockwood", "mendiola", "pipe_walker", "own"] = "lockwood"
    """Which of the equations below gives the hours spent in stage 1."""
    lockwood: tuple[float, float] = (7.759, -1.614)
    """a and b of hours = exp(a + b ln T), Lockwood et al. 1977."""
    mendiola: tuple[float, float] = (6.902, -1.313)
    """a and b of hours = exp(a + b ln T), Mendiola et al. 2006."""
    pipe_walker: tuple[float, float] = (7.713, -1.608)
    """a and b of hours = exp(a + b ln T) for horse mackerel, Pipe and Walker 1987."""
    own: tuple[float, float] | None = None
    """a and b of hours = exp(a + b ln T) for your own species."""
    reared_c: Annotated[tuple[Positive, Positive], AfterValidator(rising)] | None = None
    """Lowest and highest temperatures behind the equation; unset, 7 and 18 °C for those of mackerel."""
    hatching: Annotated[float, Field(gt=1)] = 3.5
    """Time to hatching, in durations of stage 1 (from Mendiola et al. 2007)."""
    larval_days: Positive = 5.0
    """Days after hatching during which larvae are caught."""
    stage_1_alone: bool = False
    """Count stage 1 alone. Otherwise stage 5, which DFO uses for broken or dead eggs, is added to it."""
    mortality_per_day: Annotated[float, Field(ge=0, le=10)] = 0.0
    """Instantaneous mortality of eggs before they are sampled."""

    @model_validator(mode="after")
    def _has_its_equation(self) -> Self:
        if getattr(self, self.incubation) is None:
            raise ValueError(wording.NO_OWN_EQUATION)
        return self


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
    depth_m: Positive | None = None
    """Take a profile's temperature at this depth, instead of the mean of that layer."""
    fallback_depth_m: Positive | None = None
    """The depth that serves where a profile does not reach depth_m."""
    min_bins: Count = 3
    """Fewest 1 m bins with a good value for a profile to be used."""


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
    """The depth that a tow aims at, where the water is deep enough."""
    off_bottom_m: NotNegative = 5.0
    """In shallower water, a tow aims at this distance above the bottom."""
    depth_gap_m: Positive = 10.0
    """A depth is unusual only if it is at least this far from the one aimed at."""
    depth_sd: Positive = 3.291
    """A depth is unusual only if it is also this many sd from the mean of a station with five tows or more."""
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
    period_days: NotNegative = 7.0
    """Most days between a tow and the dates of its period."""
    max_days: Positive = 20.0
    """Most days between a tow and the median date of its pass."""
