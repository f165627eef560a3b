"""The rectangles that the working group's rules count as empty, and the eggs that their neighbours imply for them.

A *hole* has sampled rectangles close by on all sides, and takes the plane between them. The rest lies *beyond the
edge*, where the eggs of the nearest sampled rectangles are taken to fade with distance.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import Delaunay, KDTree, QhullError

from tep_index import streams
from tep_index.index.production.cruises import MappedCruise, xy_km
from tep_index.index.production.rectangles import Tally
from tep_index.records.coastline import on_land
from tep_index.settings import Settings

# In sides of a rectangle.
_WIDEST_HOLE = 4.0  # transects on every second row are two apart, or a little more where rectangles are tall
_FADING = 3.0
_NEAREST = 3  # sampled rectangles, which speak for one beyond the edge


def with_unsampled(
    by_model: dict[str, MappedCruise], tally: Tally, settings: Settings
) -> dict[str, MappedCruise]:
    """One cruise by each model, with the eggs of its holes in its interval. Its estimate stays as it is.

    All the models cover the same rectangles, and so miss the same ground.
    """
    coverage, area_m2 = by_model["rectangles"].coverage, tally.cruise.cells.area_m2.to_numpy()
    side_km = np.sqrt(np.median(tally.rectangles.area_m2[tally.is_sampled])) / 1000
    between = _dep_between_tows(tally, _WIDEST_HOLE * side_km)
    is_hole = ~coverage.is_seen & np.isfinite(between)
    is_seen = coverage.is_seen | is_hole
    coverage = replace(
        coverage,
        is_seen=is_seen,
        implied_in_holes=float(between[is_hole] @ area_m2[is_hole]),
        implied_beyond=float(_fading_dep(tally, _FADING * side_km)[~is_seen] @ area_m2[~is_seen]),
    )
    # The holes may hold anything from nothing to twice what is implied.
    rng = np.random.default_rng([settings.seed, tally.cruise.year, streams.HOLES, tally.cruise.period or 0])
    in_holes = coverage.implied_in_holes * rng.uniform(0, 2, settings.uncertainty.draws)
    on_edge, changed = _edge_share(tally, is_seen), {}
    for model, mapped in by_model.items():
        eggs = mapped.production.eggs
        if eggs.value > 0:
            eggs = replace(eggs, errors={"tow": eggs.errors["tow"] + np.log1p(in_holes / eggs.value)})
        production, details = replace(mapped.production, eggs=eggs), mapped.details | {"edge_share": on_edge}
        changed[model] = replace(mapped, production=production, coverage=coverage, details=details)
    return changed


def _dep_between_tows(tally: Tally, widest_km: float) -> np.ndarray:
    """In each rectangle that lies in a small triangle of sampled ones; NaN in the others."""
    places, sampled = xy_km(tally.cruise.cells), tally.is_sampled
    try:
        triangles = Delaunay(places[sampled])
    except QhullError:  # they are too few, or in one line
        return np.full(len(places), np.nan)
    triangle = triangles.find_simplex(places)
    corners = triangles.simplices[triangle]
    sides_km = np.linalg.norm(places[sampled][corners] - places[sampled][np.roll(corners, 1, axis=1)], axis=2)
    # The weight of each corner is the place's barycentric coordinate.
    to_weights, origin = triangles.transform[triangle, :2], triangles.transform[triangle, 2]
    first_two = np.einsum("pij,pj->pi", to_weights, places - origin)
    weights = np.column_stack([first_two, 1 - first_two.sum(axis=1)]).clip(0, 1)
    dep = (weights * tally.dep[sampled][corners]).sum(axis=1)
    return np.where((triangle >= 0) & (sides_km.max(axis=1) <= widest_km), dep, np.nan)


def _fading_dep(tally: Tally, length_km: float) -> np.ndarray:
    """In each rectangle: the mean DEP of the nearest sampled ones × exp(−distance / ``length_km``)."""
    places, sampled = xy_km(tally.cruise.cells), tally.is_sampled
    distance_km, nearest = KDTree(places[sampled]).query(places, range(1, min(_NEAREST, sampled.sum()) + 1))
    return tally.dep[sampled][nearest].mean(axis=1) * np.exp(-distance_km[:, 0] / length_km)


def _edge_share(tally: Tally, is_seen: np.ndarray) -> float:
    """The share of the eggs in sampled rectangles that have unseen sea beyond one of their sides."""
    is_closed = np.append(is_seen | (tally.cruise.cells.area_m2 == 0), False)  # the last is for no rectangle
    on_edge = np.zeros(len(is_seen), bool)
    for longitude, latitude in tally.rectangles.beyond_sides():
        on_edge |= ~is_closed[tally.rectangles.holding(longitude, latitude)] & ~on_land(longitude, latitude)
    eggs = tally.dep * tally.stands_for_m2
    return float(eggs[on_edge].sum() / eggs.sum()) if eggs.any() else 0.0
