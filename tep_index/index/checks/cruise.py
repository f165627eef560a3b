"""A cruise's total, against its own tows."""

from collections.abc import Iterator

import numpy as np

from tep_index.cruise.checks.dates import is_long
from tep_index.index.checks import wording
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise
from tep_index.index.wording import cruise_name

MOST_PLAIN_RATIO = (
    1.25  # a model that is this many times above or below the plain sum says more than the tows do
)
_Z95 = 1.96
MOST_FITTED_GAP = 0.1  # between the surface at the tows and the tows


def about_the_total(mapped: MappedCruise) -> Iterator[Concern]:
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
        # At stations the plain total only copies a tow to each missed one, and the interval allows for that much error.
        allowed = _Z95 * eggs * production.eggs.error.std() if "station" in mapped.cells else 0
        yield Concern("unlike_tows", seen, np.sign(plain - eggs) * max(abs(plain - eggs) - allowed, 0))
    elif abs(fitted - 1) > MOST_FITTED_GAP:
        yield Concern(
            "unlike_tows", wording.UNLIKE_AT_TOWS.format(cruise=name, ratio=fitted), eggs / fitted - eggs
        )
