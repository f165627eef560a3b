"""A value with draws of its error, which is what every step of the index gives."""

from dataclasses import dataclass, replace

import numpy as np

_MOST_LOG_VARIANCE = 50.0  # beyond which the CV would overflow


@dataclass(frozen=True)
class Estimated:
    """``errors`` holds draws of ln(truth / value) by source, which add up.

    Where no egg was caught, an error relative to the value means nothing, and ``possible`` holds draws of the truth.

    >>> eggs = Estimated(10.0, {"tow": np.log([0.5, 1, 2])})
    >>> eggs.times(3).draws.tolist()
    [15.0, 30.0, 60.0]
    """

    value: float
    errors: dict[str, np.ndarray]
    possible: np.ndarray | None = None

    @property
    def error(self) -> np.ndarray:
        """Draws of ln(truth / value), from all the sources together."""
        return np.sum(list(self.errors.values()), axis=0)

    @property
    def draws(self) -> np.ndarray:
        """Draws of the truth."""
        return self.value * np.exp(self.error) if self.possible is None else self.possible

    def times(self, factor: float) -> "Estimated":
        """The value times an exact ``factor``."""
        possible = None if self.possible is None else self.possible * factor
        return replace(self, value=self.value * factor, possible=possible)

    def divided_by(self, other: "Estimated") -> "Estimated":
        """The ratio of the two, which must have different sources of error."""
        return self.with_errors_of_ratio(self.value / other.value, other)

    def with_errors_of_ratio(self, value: float, other: "Estimated") -> "Estimated":
        """A ``value`` that errs as this one divided by the ``other`` does."""
        return Estimated(
            value=value,
            errors=self.errors | {source: -draws for source, draws in other.errors.items()},
            possible=None if self.possible is None else self.possible / other.draws,
        )

    @property
    def cv(self) -> float:
        """√(exp(s²) − 1), with s² the variance of the error, as for a lognormal value."""
        return np.sqrt(np.expm1(min(self.error.var(), _MOST_LOG_VARIANCE)))

    def columns(self, name: str) -> dict[str, float]:
        """The value, its CV and its 95% interval, under the names that tables give them."""
        lower, upper = self.value * np.exp(np.quantile(self.error, [0.025, 0.975]))
        if self.possible is not None:
            lower, upper = 0.0, np.quantile(self.possible, 0.975)
        return {name: self.value, f"{name}_cv": self.cv, f"{name}_lower": lower, f"{name}_upper": upper}

    def variance_shares(self) -> dict[str, float]:
        """Each source's share of the variance of the logarithm."""
        variances = {source: draws.var() for source, draws in self.errors.items()}
        total = sum(variances.values()) or np.nan
        return {f"variance_share_{source}": variance / total for source, variance in variances.items()}


def summed(parts: list[Estimated]) -> Estimated:
    """The sum of the parts. Their errors are added draw by draw, so they are as independent as their random numbers."""
    if len(parts) == 1:
        return parts[0]
    value = sum(part.value for part in parts)
    sources = dict.fromkeys(source for part in parts for source in part.errors)
    if all(part.possible is not None for part in parts):
        return Estimated(value, parts[0].errors, np.sum([part.draws for part in parts], axis=0))
    errors = {}
    for source in sources:
        truth = np.sum(
            [part.value * np.exp(part.errors.get(source, 0 * part.error)) for part in parts], axis=0
        )
        errors[source] = np.log(truth / value)
    return Estimated(value, errors)


def mean_of(parts: list[Estimated]) -> Estimated:
    """The mean of the parts, with its errors as in :func:`summed`."""
    return summed(parts).times(1 / len(parts))
