"""A cruise's total, against its own tows."""

from collections.abc import Iterator

import numpy as np

from tep_index.cruise.checks.dates import is_long
from tep_index.index.checks import wording
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.wording import cruise_name

MOST_PLAIN_RATIO = 1.25  # a model this many times above or below the plain sum says more than the tows do
MOST_FITTED_GAP = 0.1  # between the surface at the tows and the tows


def about_the_total(mapped: MappedCruise, allowed_gap: float = 0.0) -> Iterator[Concern]:
    """A fit that failed, a cruise that is long or empty, and a total that is far from the plain sum of the tows.

    Of the gap between the two totals, the ``allowed_gap`` (eggs/day) is not counted.
    """
    cruise, production = mapped.cruise, mapped.production
    name, eggs, plain = cruise_name(cruise.key), production.eggs.value, production.plain
    fitted = mapped.details.get("fitted_over_observed", np.nan)
    if not mapped.converged:
        yield Concern("not_converged", wording.NOT_CONVERGED)
    if cruise.period is None and is_long(cruise.tows.date):
        yield Concern("long_cruise", wording.LONG_CRUISE.format(cruise=name))
    if not cruise.tows.dep.any():
        yield Concern("no_eggs", wording.NO_EGGS.format(cruise=name))
    elif not plain / MOST_PLAIN_RATIO <= eggs <= plain * MOST_PLAIN_RATIO:
        seen = wording.UNLIKE_TOWS.format(cruise=name, ratio=eggs / (plain or np.nan))
        beyond_allowed = max(abs(plain - eggs) - allowed_gap, 0)
        yield Concern("unlike_tows", seen, np.sign(plain - eggs) * beyond_allowed)
    elif abs(fitted - 1) > MOST_FITTED_GAP:
        yield Concern(
            "unlike_tows", wording.UNLIKE_AT_TOWS.format(cruise=name, ratio=fitted), eggs / fitted - eggs
        )
