"""The model in the form that is quick to differentiate.

Everything that a year predicts is made of logarithms of sums over ages, Σ weight × N × share(F), where the share
is that of the fish which is caught, survives the year, or lives to spawn.
"""

import numpy as np

from tep_index.assessment.stock import Stock

_CAUGHT, _SURVIVING, _SPAWNING = range(3)


class Sums:
    """The sums of a stock, in the order: SSB; survivors; catch weight; eggs; catch at each age; catch of older ages.

    The predictions are in the order: next year's state; total catch; the index; the logits of the catch at age.
    """

    def __init__(self, stock: Stock) -> None:
        self.stock, biology, ages = stock, stock.biology, len(stock.ages)
        same_age, older = np.eye(ages)[:-1], np.tri(ages, ages - 1, -1).T
        next_age = same_age.copy()
        next_age[-1, -1] = 1  # the plus group
        spawner_kg = biology.ssb_kg(stock.options.ssb_time)
        parts = [
            (_SPAWNING, spawner_kg[:, None]),
            (_SURVIVING, next_age),
            (_CAUGHT, biology.catch_kg[:, None]),
            (_SPAWNING, biology.eggs[:, None] / 1e9),
            (_CAUGHT, same_age),
            (_CAUGHT, older),
        ]
        shape = len(stock.years), 1, ages
        self.weight = np.concatenate([weight * np.ones(shape) for _, weight in parts], 1)  # (year, sum, age)
        self.share_of = np.concatenate([np.full(weight.shape[-2], share) for share, weight in parts])
        if stock.options.ssb_time == "january":
            self.share_of[0] = _SPAWNING + 1  # all the fish
        self.uses_share = (self.share_of == np.arange(4)[:, None]).astype(float)

        # Positions among the predictions, and which logarithms each adds or subtracts. Next log F has none.
        self.n_states = ages + 1
        self.catch, self.index, self.logits = ages + 1, ages + 2, slice(ages + 3, None)
        self.combination = np.delete(
            np.insert(np.eye(3 * ages), ages, 0, axis=0), np.s_[2 * ages + 2 :], axis=0
        )
        self.combination[self.logits, 2 * ages + 1 :] = -np.eye(ages - 1)

    def shares(self, f: np.ndarray) -> np.ndarray:
        """Each share and its first three derivatives in ln F, as (derivative, year, share, age)."""
        biology, m = self.stock.biology, self.stock.biology.m
        shares = np.zeros((4, len(f), 4, f.shape[1]))
        shares[:, :, _SURVIVING] = alive = _decay(np.exp(-m), f)
        shares[:, :, _SPAWNING] = _decay(
            np.exp(-biology.m_before_spawning * m), biology.f_before_spawning * f
        )
        shares[0, :, _SPAWNING + 1] = 1

        # Baranov: the share of deaths due to fishing, F / Z, times the share that dies, by Leibniz's rule.
        fished = f / (f + m)
        slope = fished * (1 - fished)
        bend, twist = slope * (1 - 2 * fished), slope * (1 - 6 * slope)
        dead = 1 - alive[0]
        shares[0, :, _CAUGHT] = fished * dead
        shares[1, :, _CAUGHT] = slope * dead - fished * alive[1]
        shares[2, :, _CAUGHT] = bend * dead - 2 * slope * alive[1] - fished * alive[2]
        shares[3, :, _CAUGHT] = twist * dead - 3 * (bend * alive[1] + slope * alive[2]) - fished * alive[3]
        return shares


def _decay(level: np.ndarray, f: np.ndarray) -> tuple[np.ndarray, ...]:
    """level × exp(−F), and its first three derivatives in ln F."""
    left = level * np.exp(-f)
    first = -f * left
    return left, first, first * (1 - f), first * (1 - f * (3 - f))
