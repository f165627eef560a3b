"""The fits of the two models that fill missed stations.

The first fit waits for a worker to load this module, so it imports neither the settings nor the readers.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pandas as pd

import spatial
from spatial.restart import Minimum
from tep_index.errors import SETTINGS, refusal
from tep_index.index import wording

if TYPE_CHECKING:
    from spatial import CalibratedFit, HurdleFit
    from tep_index.settings.index import Spatial

SpatialFit: TypeAlias = "HurdleFit | CalibratedFit"
Start: TypeAlias = Minimum | tuple[Minimum, Minimum]  # the hurdle has one for each of its parts
MODELS = ("hurdle_gamma", "calibrated")


@dataclass(frozen=True)
class SpatialModel:
    """One of ``MODELS``. ``priors`` are the hurdle's, and ``start`` is that of an earlier fit of the same model."""

    name: str
    priors: dict[str, float]
    start: Start | None = None

    def fit(self, observed: pd.DataFrame, xy_km: np.ndarray) -> SpatialFit:
        """The fit to ``observed`` DEP, a table of cruises × stations with NaN where one was missed."""
        try:
            if self.name == "calibrated":
                assert not isinstance(self.start, tuple)
                return spatial.CalibratedGP().fit(xy_km, observed, self.start)
            assert not isinstance(self.start, Minimum)
            return spatial.HurdleGP(**self.priors).fit(xy_km, observed, self.start)
        except ValueError as error:
            raise refusal("--tows", wording.NO_SPATIAL_FIT) from error


def spatial_model(options: "Spatial", name: str | None = None, start: Start | None = None) -> SpatialModel:
    """The model of the settings, unless another is named."""
    if options.model == "rectangles":
        raise refusal(SETTINGS, wording.NO_RECTANGLES)
    priors = options.model_dump(exclude={"model", "covariates", "far_km"})
    return SpatialModel(name or options.model, priors, start)


@dataclass(frozen=True)
class OtherFit:
    """``predicted`` is ``None`` if it did not converge. ``field`` is always the calibrated model's.

    It holds no model, so a process that only reads it need not import torch.
    """

    name: str
    predicted: pd.DataFrame | None
    field: pd.DataFrame | None
    start: Start  # for refits


@dataclass(frozen=True)
class OtherModel:
    """The model that was not chosen, with its data. ``calibrated`` is the chosen fit, if it is of that model."""

    model: SpatialModel
    observed: pd.DataFrame
    xy_km: np.ndarray
    map_points: pd.DataFrame
    calibrated: "CalibratedFit | None"

    def fit(self) -> OtherFit:
        """The model's values at the stations, and the calibrated field of the last year at the ``map_points``."""
        fit, calibrated, field = self.model.fit(self.observed, self.xy_km), self.calibrated, None
        if isinstance(fit, spatial.CalibratedFit) and fit.converged:
            calibrated = fit
        if calibrated is not None:
            last_year, points = self.observed.index[-1], self.map_points
            found = calibrated.surface.predict(last_year, points[["x_km", "y_km"]].to_numpy())
            field = points[["longitude", "latitude"]].assign(
                dep=found["mean"].to_numpy(), dep_cv=found.cv.to_numpy()
            )
        return OtherFit(self.model.name, fit.predict() if fit.converged else None, field, fit.start)
