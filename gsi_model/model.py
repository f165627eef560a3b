"""The nonlinear mixed logistic model of GSI through the season."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from gsi_model.estimation import FittedValues, estimate
from gsi_model.moments import Days
from gsi_model.season import PARAMETERS, gsi_curve
from gsi_model.uncertainty import curve_covariances

MIN_YEARS = 5  # with fewer, the six variances and covariances between years cannot be told
_MIN_SCAL = 1.9  # any steeper, and 95% of the eggs would be spawned within two weeks


@dataclass(frozen=True)
class GsiFit:
    """A fitted :class:`GsiModel`. ``fish`` holds the fish in model order, with ``fitted`` and ``residual``."""

    fish: pd.DataFrame
    _state: FittedValues
    _autocorrelated: bool

    @property
    def converged(self) -> bool:
        """Whether the estimates settled."""
        return self._state.converged

    @cached_property
    def curves(self) -> pd.DataFrame:
        """asym, xmid and scal of each year."""
        return pd.DataFrame(self._state.curves, pd.Index(self.fish.year.unique(), name="year"), PARAMETERS)

    @property
    def population(self) -> pd.Series:
        """The fixed effects: the curve of a year about which nothing is known."""
        return pd.Series(self._state.population, PARAMETERS)

    @property
    def covariance(self) -> pd.DataFrame:
        """Covariance of the curve parameters between years."""
        state = self._state
        return pd.DataFrame(state.variance * state.factor @ state.factor.T, PARAMETERS, PARAMETERS)

    @property
    def rho(self) -> float:
        """The correlation between the residuals of consecutive fish."""
        return float(self._state.rho)

    @property
    def residual_sd(self) -> float:
        """The sd of a fish's GSI around its curve, in % of body weight."""
        return float(np.sqrt(self._state.variance / (1 - self.rho**2)))

    @property
    def log_likelihood(self) -> float:
        """That of the linearised model, as R's nlme gives it."""
        return float(self._state.log_likelihood)

    def predict(self, year: int, day: np.ndarray) -> np.ndarray:
        """The GSI, in % of body weight.

        Args:
            year: One without fish gets the population's curve.
            day: Days of the year.
        """
        return gsi_curve(day, *(self.curves.loc[year] if year in self.curves.index else self.population))

    @cached_property
    def _errors(self) -> tuple[np.ndarray, np.ndarray]:
        year, day, gsi = _arrays(self.fish)
        return curve_covariances(year, day, pd.factorize(self.fish["sample"])[0], gsi, self._state)

    def error_covariance(self, year: int | None) -> np.ndarray:
        """Covariance of the error in a year's (asym, xmid, scal), allowing for samples and changing scatter.

        Args:
            year: For ``None`` or a year without fish, the whole spread between years is part of the error.
        """
        years, population = self._errors
        if year in self.curves.index:
            return years[self.curves.index.get_loc(year)]
        return population + self.covariance.to_numpy()

    def residual_bootstrap(self, n: int, seed: int = 0) -> pd.DataFrame:
        """Curves refitted to fitted values plus single residuals drawn from all fish, as DFO publishes.

        For comparison only: it ignores samples and the changing scatter. A row per replicate and year;
        ``converged`` marks the refits that did.

        Args:
            n: Replicates.
            seed: That of the random numbers.
        """
        rng, (year, day, _) = np.random.default_rng(seed), _arrays(self.fish)
        fitted, residual = self.fish.fitted.to_numpy(), self.fish.residual.to_numpy()
        replicates = []
        with threadpool_limits(1):
            for replicate in range(n):
                days = Days(year, day, fitted + rng.choice(residual, len(residual)))
                state = estimate(days, self._autocorrelated, self._state)
                curves = pd.DataFrame(state.curves, self.curves.index, PARAMETERS).reset_index()
                replicates.append(curves.assign(replicate=replicate, converged=state.converged))
        return pd.concat(replicates, ignore_index=True)

    def implausible_years(self) -> list[int]:
        """Years whose curve does not fall from a positive plateau, falls outside the year, or is a mere step."""
        c = self.curves
        return c.index[~((c.asym > 0) & (c.scal < -_MIN_SCAL) & c.xmid.between(1, 365))].tolist()

    def sanity(self) -> pd.DataFrame:
        """Whether the fit can be trusted: a row per check, with ``ok``, its ``value`` and plain words."""
        n_years, odd = len(self.curves), self.implausible_years()
        rows = [
            (
                "converged",
                self.converged,
                self.log_likelihood,
                "The GSI model converged.",
                "The GSI model did not converge: do not trust the spawning curves.",
            ),
            (
                "curves",
                not odd,
                len(odd),
                "Every year's GSI curve falls through the season.",
                f"The GSI curve does not describe a spawning season in {', '.join(map(str, odd))}.",
            ),
            (
                "years",
                n_years >= MIN_YEARS,
                n_years,
                f"{n_years} years of fish inform the spread between years.",
                f"Fish from only {n_years} year(s): the spread between years is poorly known.",
            ),
        ]
        table = [(name, bool(ok), value, good if ok else bad) for name, ok, value, good, bad in rows]
        return pd.DataFrame(table, columns=["check", "ok", "value", "message"])


@dataclass(frozen=True)
class GsiModel:
    """GSI = asym / (1 + exp((xmid − day) / scal)) + residual, in % of body weight.

    (asym, xmid, scal) vary by year, normally, with a full covariance. With ``autocorrelated``, the
    residuals of consecutive fish within a year are AR(1). That depends on their order, so fish are
    sorted by day, sample, length and GSI whatever order they come in.

    >>> rng = np.random.default_rng(0)
    >>> fish = pd.DataFrame({"year": np.repeat(np.arange(2011, 2019), 200), "day": rng.integers(130, 230, 1600)})
    >>> fish["gsi"] = gsi_curve(fish.day, 15, 160 + fish.year % 10 * 2, -9) + rng.normal(0, 1, 1600)
    >>> bool(abs(GsiModel().fit(fish).curves.loc[2015, "xmid"] - 170) < 1)
    True
    """

    autocorrelated: bool = True

    def fit(self, fish: pd.DataFrame) -> GsiFit:
        """The curve of each year, and of the population (2024/037, section 2.6).

        Args:
            fish: A table with year, day and gsi, and if known sample and length_mm.
        """
        if not np.isfinite(fish[["year", "day", "gsi"]].to_numpy(float)).all():
            raise ValueError("year, day and gsi must have a value for every fish")
        if fish.day.nunique() < 4:
            raise ValueError("fish from at least four different days are needed to fit a curve")
        fish = _in_model_order(fish)
        year, day, gsi = _arrays(fish)
        try:
            with threadpool_limits(1):
                state = estimate(Days(year, day, gsi), self.autocorrelated)
        except np.linalg.LinAlgError as error:
            raise ValueError("the fish do not show a fall in GSI from which a curve can be fitted") from error
        fitted = gsi_curve(day, *state.curves[year].T)
        return GsiFit(fish.assign(fitted=fitted, residual=gsi - fitted), state, self.autocorrelated)


def _arrays(fish: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return pd.factorize(fish.year)[0], fish.day.to_numpy(float), fish.gsi.to_numpy(float)


def _in_model_order(fish: pd.DataFrame) -> pd.DataFrame:
    """Sort on values alone. The fish of one day that have no sample count as one sample."""
    sample = fish["sample"].astype("string").fillna("") if "sample" in fish else pd.Series("", fish.index)
    codes, names = pd.factorize(sample, sort=True)
    number = pd.to_numeric(pd.Series(names), errors="coerce").to_numpy(float, na_value=np.nan)[codes]
    length = fish["length_mm"] if "length_mm" in fish else np.zeros(len(fish))
    order = np.lexsort((fish.gsi, length, codes, number, fish.day, fish.year))
    return fish.assign(sample=sample).iloc[order]
