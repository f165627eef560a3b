"""What holds a year's surface to its own tows.

The link makes predictions add up to tows that the model has not seen. At a tow that it has seen, the same link counts a
rich catch twice: in the belief about that place, and in the allowance for rich catches that nothing foretells. So at
the tows the surface is multiplied by the factor that makes it add up to them, and the factor fades with the tow's own
information::

    surface  = link × factor ^ nearness × factor away ^ (1 − nearness)
    nearness = (v without − v) / (v without − v with), from 0 to 1

v is the variance of the belief at a place. The other two are that at the nearest tow, with and without that tow.

The link counts every tow alike. Where tows crowd on the rich ground, that is too much for the ground between them, and
the *factor away* makes its predictions add up to the tows with each weighted by its area.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from spatial.calibrated.posterior import Belief

_LEAST_GAIN = 1e-12  # of variance, for a tow that tells nothing


@dataclass(frozen=True)
class Anchor:
    tows: KDTree
    variance_with: np.ndarray
    variance_without: np.ndarray
    factor: float
    factor_away: float = 1.0

    def at(self, points: np.ndarray, belief: Belief) -> np.ndarray:
        """The factor at each point, by the equation above."""
        nearest = self.tows.query(points[:, :2])[1]
        without = self.variance_without[nearest]
        gain = np.maximum(without - self.variance_with[nearest], _LEAST_GAIN)
        nearness = np.clip((without - belief.variance) / gain, 0, 1)
        return self.factor**nearness * self.factor_away ** (1 - nearness)
