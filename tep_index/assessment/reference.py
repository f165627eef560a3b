"""Reference points from spawning biomass per recruit."""

import numpy as np
from scipy.optimize import brentq

from tep_index.assessment import wording
from tep_index.assessment.model import Model
from tep_index.assessment.parameters import Values
from tep_index.errors import SETTINGS, refusal
from tep_index.settings.stock import Reference

_MAX_F = 50.0


def ssb_per_recruit_kg(f: np.ndarray, m: np.ndarray, spawner_kg: np.ndarray) -> float:
    """The SSB that one recruit gives in its life, from its numbers at the start of each age::

    Σ exp(−Z of all younger ages) × maturity × weight (kg),    with the plus group divided by 1 − exp(−Z)
    """
    z = f + m
    numbers = np.exp(z - z.cumsum())
    numbers[-1] /= 1 - np.exp(-z[-1])
    return float(numbers @ spawner_kg)


def reference_points(
    model: Model, states: np.ndarray, values: Values, options: Reference
) -> dict[str, np.ndarray]:
    """F40%, the SSB (t) there, and the two reference points (2025/054, section 2.9.4)::

        F40%          leaves the share ``spr`` of the unfished SSB per recruit
        SSB at F40% = SSB per recruit at F40% × mean recruitment of all years
        LRP, USR    = their fractions of that

    Biology is the mean of the last years; selectivity is the last year's.
    """
    recent = model.biology.rows(slice(-options.biology_years, None))
    m, spawner_kg = recent.m.mean(0), recent.ssb_kg(model.options.ssb_time).mean(0)
    target_kg = options.spr * ssb_per_recruit_kg(0 * m, m, spawner_kg)

    def excess_kg(f: float) -> float:
        return ssb_per_recruit_kg(f * values.selectivity[-1], m, spawner_kg) - target_kg

    if not excess_kg(_MAX_F) < 0:
        raise refusal(SETTINGS, wording.SPR_UNREACHABLE.format(spr=options.spr))
    ssb_t = target_kg * np.exp(states[..., 0]).mean(-1)
    return {
        "f40": np.full_like(ssb_t, brentq(excess_kg, 0, _MAX_F, xtol=1e-13)),
        "ssb_f40_t": ssb_t,
        "lrp_t": options.lrp_fraction * ssb_t,
        "usr_t": options.upper_fraction * ssb_t,
    }
