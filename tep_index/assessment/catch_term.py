"""The likelihood of a year's total catch, as a function of x = ln catch."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import log_ndtr

_LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)


@dataclass(frozen=True)
class Bounds:
    """The censored catch: Φ((upper − x) / sd) − Φ((lower − x) / sd), with the bounds as ``middle`` ± ``half_width``."""

    middle: np.ndarray
    half_width: np.ndarray
    sd: np.ndarray | float

    @classmethod
    def between(cls, lower_t: np.ndarray, upper_t: np.ndarray, sd: float) -> Self:
        """From each year's lowest and highest catch (t). ``sd`` is how soft the bounds are, on the log scale."""
        # So that an exact catch still has a likelihood.
        half_width = np.maximum(np.log(upper_t / lower_t) / 2, 1e-3 * sd)
        return cls(np.log(lower_t * upper_t) / 2, half_width, sd)

    def _edges(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How many sd inside the nearer bound x is, and minus how many from the farther one."""
        distance = np.abs(x - self.middle)
        return (self.half_width - distance) / self.sd, (-self.half_width - distance) / self.sd

    def nll(self, x: np.ndarray) -> np.ndarray:
        """Minus the log likelihood, in a form that keeps its digits far outside the bounds."""
        near, far = map(log_ndtr, self._edges(x))
        return -near - np.log1p(-np.exp(far - near))

    def derivatives(self, x: np.ndarray) -> tuple[np.ndarray, ...]:
        """``nll`` and its first three derivatives in x."""
        nll, (near, far) = self.nll(x), self._edges(x)
        at_near, at_far = (np.exp(nll - edge**2 / 2 - _LOG_ROOT_2PI) for edge in (near, far))
        first = at_near - at_far
        bend = near * at_near - far * at_far
        second = first**2 + bend
        third = 2 * first**3 + 3 * first * bend + (near**2 - 1) * at_near - (far**2 - 1) * at_far
        outwards = np.where(x < self.middle, -1.0, 1.0) / self.sd
        return nll, first * outwards, second * outwards**2, third * outwards**3

    def updating(self, mean: np.ndarray, variance: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For a normal belief about x: minus the log chance of the bounds, and the mean and variance given them."""
        blurred = replace(self, sd=np.sqrt(variance + self.sd**2))
        nll, slope, curvature, _ = blurred.derivatives(mean)
        return nll, mean - variance * slope, variance - variance**2 * curvature


@dataclass(frozen=True)
class Parabolas:
    """In the place of the bounds, for expectation propagation: offset − pull d + precision d² / 2, d = x − middle."""

    middle: np.ndarray
    precision: np.ndarray
    pull: np.ndarray
    offset: np.ndarray

    def nll(self, x: np.ndarray) -> np.ndarray:
        distance = x - self.middle
        return self.offset - self.pull * distance + self.precision * distance**2 / 2

    def derivatives(self, x: np.ndarray) -> tuple[np.ndarray, ...]:
        return self.nll(x), self.precision * (x - self.middle) - self.pull, self.precision, np.zeros_like(x)
