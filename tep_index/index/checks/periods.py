"""The days of a season that no cruise covers."""

from collections.abc import Iterator

import numpy as np

from tep_index.index.checks import wording
from tep_index.index.judge import Concern
from tep_index.index.season.calendar import Calendar
from tep_index.locale import join

# Shares of the season, above which a gap is spoken of.
_LONG_AT_PEAK, _LONG = 1 / 12, 1 / 4


def about_the_gaps(year: int, daily: np.ndarray, calendar: Calendar) -> Iterator[Concern]:
    """A peak at the edge of the cruises, and each gap that is long or holds a lost period.

    ``daily`` is the production (eggs/day) of each of the calendar's periods.
    """
    if not daily.any():
        return
    peak, heights = int(daily.argmax()), calendar.gap_heights(daily)
    if peak in (0, len(daily) - 1):
        yield Concern("peak_at_edge", wording.PEAK_AT_EDGE.format(year=year))
    gap_of_lost = calendar.periods.start.searchsorted(calendar.lost.start)
    for gap, days in enumerate(calendar.gap_days):
        is_at_peak, lost = gap in (peak, peak + 1), calendar.lost.period[gap_of_lost == gap]
        # The true peak may be in a gap beside the highest period. Elsewhere, the line may be wrong by two sd.
        if is_at_peak:
            top = daily[peak] * np.exp(calendar.gap_log_sds[gap])
        else:
            top = heights[gap] * np.exp(2 * calendar.gap_log_sds[gap])
        change = days * (top - heights[gap])
        if len(lost):
            yield Concern(
                "lost_period", wording.LOST_PERIOD.format(n=len(lost), periods=join(lost), year=year), change
            )
        elif days > calendar.season_days * (_LONG_AT_PEAK if is_at_peak else _LONG):
            words = wording.GAP_AT_PEAK if is_at_peak else wording.LONG_GAP
            yield Concern("long_gap", words.format(year=year, days=days), change)
