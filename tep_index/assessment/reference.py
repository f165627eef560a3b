"""Reference points from spawning biomass per recruit."""

import torch
from scipy.optimize import brentq
from torch import Tensor

from tep_index.assessment import wording
from tep_index.assessment.model import Model
from tep_index.assessment.parameters import Values
from tep_index.errors import SETTINGS, refusal
from tep_index.settings.stock import Reference

_MAX_F = 50.0


def ssb_per_recruit_kg(f: Tensor, m: Tensor, spawner_kg: Tensor) -> Tensor:
    """From start-of-year numbers per recruit, with the plus group summed to infinity."""
    z = f + m
    numbers = (z - z.cumsum(-1)).exp()
    return (numbers[:-1] * spawner_kg[:-1]).sum() + numbers[-1] * spawner_kg[-1] / (1 - (-z[-1]).exp())


def reference_points(model: Model, states: Tensor, p: Values, options: Reference) -> dict[str, Tensor]:
    """F that leaves the share ``spr`` of unfished SSB per recruit, the SSB there at mean recruitment, and the limits.

    Biology is the mean of the last years; selectivity is the last year's.
    """
    recent, biology = slice(-options.biology_years, None), model.biology
    weights = biology.ssb_kg(model.options.ssb_time)
    m, spawner_kg = torch.as_tensor(biology.m[recent]).mean(0), torch.as_tensor(weights[recent]).mean(0)
    target = options.spr * ssb_per_recruit_kg(0 * m, m, spawner_kg)

    def excess(f: float) -> Tensor:
        return ssb_per_recruit_kg(f * p.selectivity[-1], m, spawner_kg) - target

    if not excess(_MAX_F) < 0:
        raise refusal(SETTINGS, wording.SPR_UNREACHABLE.format(spr=options.spr))
    root = brentq(lambda f: excess(f).item(), 0, _MAX_F, xtol=1e-12)
    slope = (excess(root + 1e-6) - excess(root - 1e-6)).item() / 2e-6
    ssb = target * states[:, 0].exp().mean()
    return {
        "f40": root - excess(root) / slope,  # a Newton step of length 0, which gives the root its gradient
        "ssb_f40_t": ssb,
        "lrp_t": options.lrp_fraction * ssb,
        "usr_t": options.upper_fraction * ssb,
    }
