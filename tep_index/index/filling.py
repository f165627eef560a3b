"""The fits of the two models that fill missed stations.

The first fit waits for a worker to load this module, so it imports neither the settings nor the readers.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

import spatial
from tep_index.errors import refusal
from tep_index.index import wording

if TYPE_CHECKING:
    from spatial import CalibratedFit, HurdleFit
    from tep_index.settings.survey import Spatial

SpatialFit: TypeAlias = "HurdleFit | CalibratedFit"
MODELS = ("hurdle_gamma", "calibrated")


@dataclass(frozen=True)
class SpatialModel:
    """One of ``MODELS``. ``priors`` are the hurdle's, and ``start`` is that of an earlier fit of the same model."""

    name: str
    priors: dict[str, float]
    start: Any = None

    def fit(self, observed: pd.DataFrame, xy_km: np.ndarray) -> SpatialFit:
        try:
            if self.name == "calibrated":
                return spatial.CalibratedGP().fit(xy_km, observed, self.start)
            return spatial.HurdleGP(**self.priors).fit(xy_km, observed, self.start)
        except ValueError as error:
            raise refusal("--tows", wording.NO_SPATIAL_FIT) from error


def spatial_model(options: "Spatial", name: str | None = None, start: Any = None) -> SpatialModel:
    """The model of the settings, unless another is named."""
    priors = options.model_dump(exclude={"model", "covariates", "far_km"})
    return SpatialModel(name or options.model, priors, start)


@dataclass(frozen=True)
class OtherModel:
    """``predicted`` is ``None`` if it did not converge. ``field`` is always the calibrated model's."""

    name: str
    predicted: pd.DataFrame | None
    field: pd.DataFrame | None
    start: Any  # for refits


def fit_other(
    model: SpatialModel, observed: pd.DataFrame, xy_km: np.ndarray, calibrated: Any, points: pd.DataFrame
) -> OtherModel:
    """Fit the model that was not chosen. ``calibrated`` is the chosen fit, if it is of that model."""
    fit, field = model.fit(observed, xy_km), None
    if model.name == "calibrated" and fit.converged:
        calibrated = fit
    if calibrated is not None:
        found = calibrated.surface.predict(observed.index[-1], points[["x_km", "y_km"]].to_numpy())
        field = points[["longitude", "latitude"]].assign(
            dep=found["mean"].to_numpy(), dep_cv=found.cv.to_numpy()
        )
    return OtherModel(model.name, fit.predict() if fit.converged else None, field, fit.start)
