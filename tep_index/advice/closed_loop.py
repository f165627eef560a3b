"""A harvest rule in a closed loop with one operating model."""

import numpy as np

from tep_index import streams
from tep_index.advice import wording
from tep_index.advice.harvest_rules import Known, RuleFunction
from tep_index.advice.operating import World, autocorrelation
from tep_index.advice.projection import Paths
from tep_index.errors import refusal


class OtherCatch:
    """The random parts of the catch that the TAC does not control, as (year, run)."""

    def __init__(self, world: World) -> None:
        options, stock = world.settings.mse, world.fit.stock
        shape = options.years + 1, options.runs
        given_t = options.canada_missing_t  # whose last value holds for all later years
        mean_t = np.array([given_t[min(year, len(given_t) - 1)] for year in range(shape[0])])
        scatter = world.rng(streams.CANADIAN_CATCH).normal(1, options.canada_missing_cv, shape)
        self.canada_t = mean_t[:, None] * np.maximum(scatter, 0)

        # US landings are AR(1), with the mean, variance and autocorrelation of their history.
        self.us_mean_t, self.us_rho = stock.us_t.mean(), autocorrelation(stock.us_t)
        self.us_shock_t = world.rng(streams.US_CATCH).normal(
            0, stock.us_t.std() * np.sqrt(1 - self.us_rho**2), shape
        )

        rng, bounds = world.rng(streams.US_SHARE), stock.options.us_share
        self.us_share = np.empty(shape)
        self.us_share[0] = rng.uniform(*bounds, options.runs)
        for year in range(1, shape[0]):
            self.us_share[year] = np.clip(rng.normal(self.us_share[year - 1], options.us_share_step), *bounds)


class ClosedLoop:
    """Each year: the rule sets a TAC from the index so far, and the missing catches add to it. No rule, no catch."""

    def __init__(
        self,
        world: World,
        others: OtherCatch,
        name: str,
        rule: RuleFunction | None,
        levels: tuple[float, float],
    ) -> None:
        self.world, self.others, self.name, self.rule, self.levels = world, others, name, rule, levels
        options, stock = world.settings.mse, world.fit.stock
        self.history = np.tile(stock.tep_trillions[np.isfinite(stock.tep_trillions)], (options.runs, 1))
        self.tac_t = np.zeros((len(others.canada_t) + 1, options.runs))
        self.tac_t[0] = options.last_tac_t
        self.us_t = np.full(options.runs, stock.us_t[-1])
        self.canada_share = np.zeros_like(others.canada_t)  # if F is capped, all fleets fall short alike

    def __call__(self, year: int, paths: Paths, ssb_t: np.ndarray) -> np.ndarray | float:
        """The year's whole catch (t) in each run: TAC + missing Canadian catch + the northern share of US landings."""
        if self.rule is None:
            return 0.0
        options, others = self.world.settings.mse, self.others
        index = np.hstack([self.history, paths.tep_trillions[1:year].T])
        calendar_year = int(self.world.fit.stock.years[-1]) + year
        known = Known(calendar_year, index, self.tac_t[year - 1].copy(), *self.levels, year - 1)
        self.tac_t[year] = self._checked(self.rule(known), known)
        if self.world.model.us_follows_tac:
            self.us_t = self.tac_t[year]
        else:
            free_t = (
                others.us_mean_t
                + others.us_rho * (self.us_t - others.us_mean_t)
                + others.us_shock_t[year - 1]
            )
            least_share, most_share = options.us_ssb_share
            for_the_stock_t = np.clip(free_t, least_share * ssb_t, most_share * ssb_t)
            ceiling_t = np.minimum(options.us_max_rise * self.us_t, options.us_max_t)
            self.us_t = np.minimum(for_the_stock_t, ceiling_t)
        canada_t = self.tac_t[year] + others.canada_t[year - 1]
        total_t = canada_t + others.us_share[year - 1] * self.us_t
        np.divide(canada_t, total_t, self.canada_share[year - 1], where=total_t > 0)
        return total_t

    def _checked(self, answer: object, known: Known) -> np.ndarray:
        try:
            tac = np.broadcast_to(np.asarray(answer, float), known.last_tac_t.shape)
        except (TypeError, ValueError):
            raise refusal(wording.RULE.format(name=self.name), wording.TAC_SHAPE) from None
        if not (np.isfinite(tac) & (tac >= 0)).all():
            raise refusal(
                wording.RULE.format(name=self.name),
                wording.TAC_IMPOSSIBLE.format(year=known.year),
            )
        return tac
