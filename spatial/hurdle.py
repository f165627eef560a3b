"""The hurdle gamma Gaussian process."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist
from scipy.special import expit, gammainc
from threadpoolctl import threadpool_limits

from spatial import likelihoods
from spatial.part import Part
from spatial.restart import Minimum


@dataclass(frozen=True)
class HurdleDraws:
    """Posterior draws for one year, as (draw, station) arrays: the expected value and one new tow."""

    expected: np.ndarray
    tow: np.ndarray


@dataclass(frozen=True)
class HurdleFit:
    """A fitted :class:`HurdleGP`. ``observed`` is the table it was fitted to."""

    observed: pd.DataFrame
    _presence: Part
    _positive: Part
    _spacing_km: float

    @property
    def converged(self) -> bool:
        """Whether the fits of both parts did."""
        return self._presence.converged and self._positive.converged

    @property
    def parameters(self) -> pd.DataFrame:
        """Range, standard deviations and gamma shape, a row for each part."""
        names = ["range_km", "field_sd", "station_sd", "shape"]
        parts = {"presence": self._presence, "positive": self._positive}
        table = pd.DataFrame([[getattr(p, n) for n in names] for p in parts.values()], list(parts), names)
        table.loc["presence", "shape"] = np.nan
        return table

    @property
    def fields(self) -> dict[str, pd.DataFrame]:
        """For each part, the field of each year at each station, on the logit or log scale."""
        parts = {"presence": self._presence, "positive": self._positive}
        return {
            name: pd.DataFrame(part.field, self.observed.index, self.observed.columns)
            for name, part in parts.items()
        }

    @property
    def start(self) -> tuple[Minimum, Minimum]:
        """From which a fit to nearly the same table ends sooner."""
        return self._presence.start, self._positive.start

    def _probability(self) -> np.ndarray:
        """The posterior mean of P(y > 0), by Gauss–Hermite quadrature over the latent value."""
        nodes, weights = np.polynomial.hermite_e.hermegauss(31)
        latent = self._presence.mean[..., None] + np.sqrt(self._presence.variance)[..., None] * nodes
        return expit(latent) @ (weights / weights.sum())

    def predict(self) -> pd.DataFrame:
        """The posterior mean of P × E at every year and station, in the unit of the values::

            mean of P × exp(mean of log E + its variance / 2)

        The value at the mode would be biased low.
        """
        mean = self._probability() * np.exp(self._positive.mean + self._positive.variance / 2)
        return pd.DataFrame(mean, self.observed.index, self.observed.columns)

    def draw(
        self, year: int, n: int, seed: int | np.random.Generator = 0, *, columns: np.ndarray | None = None
    ) -> HurdleDraws:
        """Joint posterior draws over the stations of one year, at the estimated hyperparameters.

        Args:
            year: A row of the table that was fitted.
            n: Draws.
            seed: That of the random numbers, or their generator.
            columns: The positions of the stations to draw, if not all.
        """
        if columns is None:
            columns = np.arange(self.observed.shape[1])
        rng, row, shape = np.random.default_rng(seed), self.observed.index.get_loc(year), self._positive.shape
        chance = expit(self._presence.draw(row, columns, n, rng))
        mean = np.exp(self._positive.draw(row, columns, n, rng))
        tow = (rng.random(chance.shape) < chance) * mean * rng.gamma(shape, 1 / shape, mean.shape)
        return HurdleDraws(chance * mean, tow)

    def quantile_residuals(self, seed: int = 0) -> pd.DataFrame:
        """Randomised quantile residuals at the latent posterior mean: near uniform on 0–1 if the model holds.

        Args:
            seed: That of the random numbers.
        """
        values, shape = self.observed.to_numpy(), self._positive.shape
        empty = 1 - expit(self._presence.mean)
        above = empty + (1 - empty) * gammainc(shape, shape * values * np.exp(-self._positive.mean))
        residual = np.where(values == 0, np.random.default_rng(seed).random(values.shape) * empty, above)
        return pd.DataFrame(residual, self.observed.index, self.observed.columns)

    def sanity(self) -> pd.DataFrame:
        """Whether the fit can be trusted: a row per check, with ``ok``, its ``value`` and plain words."""
        gradient = max(self._presence.max_gradient, self._positive.max_gradient)
        with_eggs = int((self.observed > 0).sum().sum())
        range_km = min(self._presence.range_km, self._positive.range_km)
        rows = [
            ("converged", self.converged, gradient,
             "The spatial model converged.",
             "The spatial model did not converge: do not trust the filled stations."),
            ("positive_tows", with_eggs >= 20, with_eggs,
             f"{with_eggs} tows with eggs inform the spatial model.",
             f"Only {with_eggs} tows have eggs: filled values and intervals rest mostly on the priors."),
            ("range", range_km > self._spacing_km, range_km,
             f"The spatial range ({range_km:.0f} km) exceeds the spacing of the stations.",
             f"The spatial range ({range_km:.0f} km) is under the spacing of the stations: "
             "neighbours say little about a missed station."),
        ]  # fmt: skip
        table = [(name, bool(ok), value, good if ok else bad) for name, ok, value, good, bad in rows]
        return pd.DataFrame(table, columns=["check", "ok", "value", "message"])


@dataclass(frozen=True)
class HurdleGP:
    """A zero-altered gamma Gaussian process over fixed stations, for one year or many::

        logit P(y > 0)    = intercept + station effect + field_year(position)
        log E(y | y > 0)  = intercept + station effect + field_year(position),   gamma errors

    The two parts are separate. Fields are Matérn and independent between years; station effects are
    independent normals. The priors say P(range < ``range_km``) = P(field sd > ``field_sd``)
    = P(station sd > ``station_sd``) = ``tail``. ``smoothness`` is 0.5, 1, 1.5 or 2.5.

    >>> xy_km = np.column_stack([np.arange(6) * 30.0, np.zeros(6)])
    >>> dep = pd.DataFrame([[0.0, 2.0, np.nan, 30.0, 41.0, 9.0]], index=[2024])
    >>> fit = HurdleGP().fit(xy_km, dep)
    >>> fit.converged, bool(2 < fit.predict().loc[2024, 2] < 41)
    (True, True)
    """

    smoothness: float = 1.0
    range_km: float = 150.0
    field_sd: float = 1.0
    station_sd: float = 3.0
    tail: float = 0.05

    def fit(
        self, xy_km: np.ndarray, values: pd.DataFrame, start: tuple[Minimum, Minimum] | None = None
    ) -> HurdleFit:
        """The fit to all the years at once (2024/037, section 2.5).

        Args:
            xy_km: A row for each station, with its km east and north.
            values: A row for each year and a column for each station, with NaN where one was missed.
            start: The ``start`` of an earlier fit, which saves time. Everything is still estimated from ``values``
                alone.
        """
        from spatial.covariance import Covariance  # these need torch, which takes seconds to import
        from spatial.estimation import Objective, fit_part

        xy_km, table = np.asarray(xy_km, float), np.ascontiguousarray(values.to_numpy(float))
        if xy_km.shape != (table.shape[1], 2) or len(xy_km) < 2 or not np.isfinite(xy_km).all():
            raise ValueError("xy_km needs a finite (x, y) row for each column of values, and at least two")
        if (table < 0).any() or np.isinf(table).any():
            raise ValueError("values must be finite and not negative; mark a missed station with NaN")
        if not (table > 0).any():
            raise ValueError("no value is above zero, so there is nothing to fit")

        def part(gamma: bool, latent: np.ndarray, earlier: Minimum | None) -> Part:
            model = Covariance(
                self.smoothness, self.range_km, self.field_sd, self.station_sd, self.tail, gamma
            )
            likelihood = likelihoods.positive if gamma else likelihoods.presence
            return fit_part(Objective(model, likelihood, xy_km, table, latent), earlier)

        with threadpool_limits(1):  # the blocks are too small to gain from threads
            presence = part(False, np.zeros_like(table), start and start[0])
            positive = part(True, np.log(np.where(table > 0, table, 1.0)), start and start[1])
        spacing_km = float(np.sort(pdist(xy_km))[len(xy_km) // 2])  # about that of nearest neighbours
        return HurdleFit(values.astype(float), presence, positive, spacing_km)
