"""The derivatives of the stock model at one point, written out because automatic ones are ten times slower here.

The chain is: states → sums over ages (``sums.py``) → their logarithms → errors → −ln density. An error is a prediction
minus its observation, or minus next year's state. A name that starts with ``by_`` is a derivative in that quantity.
"""

from copy import copy
from typing import NamedTuple

import numpy as np

from tep_index.assessment import dynamics
from tep_index.assessment.fitting.banded import BlockBanded
from tep_index.assessment.model import Model
from tep_index.assessment.parameters import Values


class Expansion:
    """−ln density as ``nll``, its ``slope`` in the states, and its Hessian H as ``within`` and ``between``."""

    def __init__(self, model: Model, states: np.ndarray, theta: np.ndarray) -> None:
        self.model, self.sums, self.states = model, model.sums, states
        self.values = model.parameters.unpack(theta)
        self._add_sums()
        self._add_logarithms()
        self._add_errors()
        self._add_slope()
        self._add_hessian()

    def slope_at(self, theta: np.ndarray) -> np.ndarray:
        """At the same states and other parameters."""
        return Expansion._moved_slope(copy(self), self.model.parameters.unpack(theta))

    def _moved_slope(self, values: Values) -> np.ndarray:
        earlier, self.values = self.values, values
        if not np.array_equal(values.selectivity, earlier.selectivity):  # no other parameter changes the sums
            self._add_sums()
        self._add_logarithms()
        self._add_errors()
        self._add_slope()
        return self.slope

    def _add_sums(self) -> None:
        sums = self.sums
        n, f = self.model.numbers_and_f(self.states, self.values)
        self.fish = sums.shares(f) * n[:, None]  # (derivative in ln F, year, share, age)
        parts = sums.weight * self.fish[:3].take(sums.share_of, 2)  # (derivative in ln F, year, sum, age)
        # Each age's part of a sum is also the sum's slope in its ln N.
        self.by_age, self.by_age_and_f = parts[:2]
        self.total, by_f, self.total_bend = (parts.reshape(-1, n.shape[1]) @ np.ones(n.shape[1])).reshape(
            parts.shape[:3]
        )
        self.total_slopes = np.concatenate([self.by_age, by_f[..., None]], -1)

    def _add_logarithms(self) -> None:
        """``link`` is the logarithm of each sum and its three derivatives; for SSB, it is the recruitment curve."""
        inverse, values, curve = 1 / self.total, self.values, self.model.options.recruitment
        squared = inverse * inverse
        link = np.array([np.log(self.total), inverse, -squared, 2 * squared * inverse])
        ssb, beta = self.total[:, 0], np.exp(values.log_beta)
        link[0, :, 0] = dynamics.log_recruits(ssb, values.log_alpha, values.log_beta, curve)
        if curve == "beverton_holt":
            crowding = beta / (1 + beta * ssb)
            link[1:, :, 0] -= [crowding, -(crowding**2), 2 * crowding**3]
        elif curve == "ricker":
            link[1, :, 0] -= beta
        else:
            link[1:, :, 0] = 0
        self.link = link

    def _add_errors(self) -> None:
        """Each error with the derivatives of its −ln density: ``score``, ``precision`` and, for the catch, ``skew``."""
        model, sums, values, size = self.model, self.sums, self.values, self.sums.n_states
        error = self.link[0] @ sums.combination.T
        error[:, size - 1] = self.states[:, -1]
        error[:-1, :size] -= self.states[1:]
        error[-1, :size] = np.nan
        error[:, sums.index] += values.log_q - model.log_tep
        error[:, sums.logits] -= model.logits
        sd = np.ones_like(error)
        sd[:, :size], sd[:, sums.index], sd[:, sums.logits] = (
            values.state_sd,
            model.index_sd(values),
            values.catch_sd,
        )
        self.is_normal = ~np.isnan(error)
        self.is_normal[:, sums.catch] = False
        self.log_catch = error[:, sums.catch]
        self.error, self.precision = np.where(self.is_normal, error, 0), self.is_normal / sd**2
        self.score = self.error * self.precision
        normal = np.vdot(self.score, self.error) / 2 + np.vdot(
            self.is_normal, np.log(sd * np.sqrt(2 * np.pi))
        )
        catch, self.score[:, sums.catch], self.precision[:, sums.catch], self.skew = (
            model.catch_term.derivatives(self.log_catch)
        )
        self.nll = float(normal + catch.sum())

    def _add_slope(self) -> None:
        sums, size = self.sums, self.sums.n_states
        self.error_slopes = slopes = sums.combination @ (self.link[1][..., None] * self.total_slopes)
        slopes[:, size - 1, -1] = 1
        self.slope = (self.score[:, None] @ slopes)[:, 0]
        self.slope[1:] -= self.score[:-1, :size]

    def _add_hessian(self) -> None:
        sums, size, slopes = self.sums, self.sums.n_states, self.error_slopes
        self.by_logarithm = self.score @ sums.combination
        weighted = self.precision[..., None] * slopes
        bent = (self.by_logarithm * self.link[2])[..., None] * self.total_slopes
        within = slopes.mT @ weighted + self.total_slopes.mT @ bent
        # A sum's own second derivatives join each ln N with itself and with ln F.
        by_total = (self.by_logarithm * self.link[1])[:, None]
        diagonal = np.einsum("tss->ts", within)
        diagonal[:, :-1] += (by_total @ self.by_age)[:, 0]
        diagonal[:, -1] += np.vecdot(by_total[:, 0], self.total_bend)
        diagonal[1:] += self.precision[:-1, :size]
        with_f = (by_total @ self.by_age_and_f)[:, 0]
        within[:, :-1, -1] += with_f
        within[:, -1, :-1] += with_f
        self.within, self.between = within, -weighted[:, :size]

    def laplace_gradient(self, hessian: BlockBanded) -> np.ndarray:
        """At the mode of the states: d/dθ of nll + ½ ln|H|, which also moves the mode.

        With Σ = H⁻¹ held fixed, ½ ln|H| changes as φ = ½ tr(Σ H) = ½ Σ (precision × variance + score × bias), where
        each error has that variance and bias when the states have the covariance Σ. The moving mode adds −λ · slope,
        with λ = Σ ∂φ/∂states. Both parts are carried back along the chain.
        """
        sums, size, link = self.sums, self.sums.n_states, self.link
        within, between = hessian.inverse_blocks()
        moved = self.error_slopes @ within  # the covariance of each error with the year's states
        moved[:, :size] -= between
        variance = np.vecdot(moved, self.error_slopes)
        variance[:, :size] -= np.vecdot(between, self.error_slopes[:, :size])
        variance[:-1, :size] += np.einsum("tss->ts", within[1:])

        total_moved = self.total_slopes @ within
        total_variance = np.vecdot(total_moved, self.total_slopes)
        of_n, of_n_and_f, of_f = (
            np.einsum("tss->ts", within)[:, None, :-1],
            2 * within[:, None, -1, :-1],
            within[:, -1:, -1],
        )
        total_bias = (
            np.vecdot(self.by_age, of_n) + np.vecdot(self.by_age_and_f, of_n_and_f) + self.total_bend * of_f
        )
        bias = (link[2] * total_variance + link[1] * total_bias) @ sums.combination.T

        half = self.by_logarithm / 2
        spread = _Spread(
            by_first=half * total_bias,
            by_second=half * total_variance,
            by_total_slopes=(self.by_logarithm * link[2])[..., None] * total_moved,
            by_fish=np.array([of_n, of_n_and_f, of_f[..., None] * np.ones_like(of_n)])
            * self._to_shares((half * link[1])[..., None]),
        )
        by_error = self.precision * bias / 2
        by_error[:, sums.catch] += self.skew * variance[:, sums.catch] / 2
        by_error_slopes = self.precision[..., None] * moved
        by_n, by_f, _ = self._carried_back(by_error, by_error_slopes, spread)
        by_states = np.column_stack([by_n, by_f.sum(1) + by_error[:, size - 1]])
        by_states[1:] -= by_error[:-1, :size]

        shift = hessian.solve(by_states)
        error_shift = (self.error_slopes @ shift[..., None])[..., 0]
        error_shift[:-1, :size] -= shift[1:]
        by_error += self.score - self.precision * error_shift
        _, by_f, by_log_beta = self._carried_back(
            by_error, by_error_slopes - self.score[..., None] * shift[:, None], spread
        )
        by_log_sd = self.is_normal * (
            1 - self.score * (self.error + bias - 2 * error_shift) - self.precision * variance
        )
        estimated_share = (self.values.index_sd / self.model.index_sd(self.values)) ** 2
        by_values = Values(
            log_q=by_error[:, sums.index].sum(),
            log_alpha=by_error[:, 0].sum(),
            log_beta=by_log_beta,
            index_sd=by_log_sd[:, sums.index] @ estimated_share,
            state_sd=by_log_sd[:, :size].sum(0),
            catch_sd=by_log_sd[:, sums.logits].sum(0),
            selectivity=by_f * (1 - self.values.selectivity),
        )
        return self.model.parameters.gathered(by_values)

    def _to_shares(self, by_sum: np.ndarray) -> np.ndarray:
        """From (year, sum, age) to (year, share, age)."""
        return self.sums.uses_share @ (self.sums.weight * by_sum)

    def _carried_back(
        self, by_error: np.ndarray, by_error_slopes: np.ndarray, spread: "_Spread"
    ) -> tuple[np.ndarray, np.ndarray, float]:
        """The derivatives in ln N and ln F by year and age, and in ln β."""
        link, combination = self.link, self.sums.combination
        by_link_slopes = combination.T @ by_error_slopes
        by_link = by_error @ combination
        by_first = np.vecdot(by_link_slopes, self.total_slopes) + spread.by_first
        by_total = by_link * link[1] + by_first * link[2] + spread.by_second * link[3]
        by_slopes = link[1][..., None] * by_link_slopes + spread.by_total_slopes
        by_fish = spread.by_fish.copy()
        by_fish[0] += self._to_shares(by_total[..., None] + by_slopes[..., :-1])
        by_fish[1] += self._to_shares(by_slopes[..., -1:])
        by_n, by_f = (np.einsum("dtsa,dtsa->ta", by_fish, fish) for fish in (self.fish[:3], self.fish[1:]))
        # The curve depends on β through β × SSB, but for its term ln SSB.
        by_log_beta = (
            self.total[:, 0] * by_total[:, 0]
            - by_link[:, 0]
            + by_first[:, 0] * link[1, :, 0]
            + 2 * spread.by_second[:, 0] * link[2, :, 0]
        )
        return by_n, by_f, by_log_beta.sum()


class _Spread(NamedTuple):
    """The derivatives of φ that come from the bias of the errors: in the links' derivatives, and in the sums'."""

    by_first: np.ndarray
    by_second: np.ndarray
    by_total_slopes: np.ndarray
    by_fish: np.ndarray
