"""Rectangles of longitude and latitude, of any sizes: their areas, their neighbours, and which holds a point."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

_EARTH_RADIUS_M = 6_371_007.0  # of the sphere with the Earth's area
_TOUCHING = 2e-3  # degrees: sides that were rounded to three decimals still meet
_NUDGE = 1e-9


@dataclass(frozen=True)
class Pairs:
    """Each pair of rectangles that meet, both ways round."""

    one: np.ndarray
    other: np.ndarray
    share_an_edge: np.ndarray
    overlap: np.ndarray


class Rectangles:
    """``sides`` has a row for each: west, east, south and north. They may cross 180°.

    >>> two = Rectangles([[179.5, -180, 0, 1], [-180, -179.5, 0, 1]])
    >>> two.holding([179.7, 180.0, 170.0], [0.5, 0.5, 0.5]).tolist(), two.pairs.share_an_edge.tolist()
    ([0, 1, -1], [True, True])
    """

    def __init__(self, sides: ArrayLike) -> None:
        west, east, self.south, self.north = np.asarray(sides, float).T
        self._meridian = west[0]
        self.west = self._unwrapped(west)
        self.east = self.west + (east - west) % 360
        self._tree = shapely.STRtree(shapely.box(self.west, self.south, self.east, self.north))

    def _unwrapped(self, longitude: np.ndarray) -> np.ndarray:
        return longitude - 360 * np.round((longitude - self._meridian) / 360)

    @property
    def middles(self) -> tuple[np.ndarray, np.ndarray]:
        """Longitudes and latitudes."""
        return ((self.west + self.east) / 2 + 180) % 360 - 180, (self.south + self.north) / 2

    @property
    def area_m2(self) -> np.ndarray:
        """On a sphere: R² × width in radians × (sin north − sin south)."""
        height = np.sin(np.radians(self.north)) - np.sin(np.radians(self.south))
        return _EARTH_RADIUS_M**2 * np.radians(self.east - self.west) * height

    def holding(self, longitude: ArrayLike, latitude: ArrayLike) -> np.ndarray:
        """The position of the rectangle of each point, or −1. On a shared side, it is the eastern or northern one."""
        x, y = self._unwrapped(np.asarray(longitude, float)), np.asarray(latitude, float)
        found = np.full(len(x), -1)
        for nudge in (0, _NUDGE):
            point, rectangle = self._tree.query(shapely.points(x + nudge, y + nudge))
            found[point] = rectangle
        return found

    @cached_property
    def pairs(self) -> Pairs:
        """Every two rectangles that meet, at an edge or a corner."""
        wider = shapely.box(
            self.west - _TOUCHING, self.south - _TOUCHING, self.east + _TOUCHING, self.north + _TOUCHING
        )
        one, other = self._tree.query(wider)
        one, other = one[one != other], other[one != other]
        across = np.minimum(self.east[one], self.east[other]) - np.maximum(self.west[one], self.west[other])
        up = np.minimum(self.north[one], self.north[other]) - np.maximum(self.south[one], self.south[other])
        return Pairs(one, other, np.maximum(across, up) > _TOUCHING, np.minimum(across, up) > _TOUCHING)

    def beyond_sides(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each of the four sides, the longitudes and latitudes of the middles of like rectangles beyond it."""
        (x, y), width, height = self.middles, self.east - self.west, self.north - self.south
        return [(x - width, y), (x + width, y), (x, y - height), (x, y + height)]
