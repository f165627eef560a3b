"""Survey geometry, and the two Gaussian processes that predict where no tow was made."""

import warnings
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from spatial.calibrated.model import CalibratedFit, CalibratedGP
    from spatial.geometry import project_km
    from spatial.hurdle import HurdleDraws, HurdleFit, HurdleGP

# gpytorch compiles a few functions in a way that the newest torch deprecates. No user can act on that.
warnings.filterwarnings("ignore", message=r".*torch\.jit\.script")

__all__ = ["CalibratedFit", "CalibratedGP", "HurdleDraws", "HurdleFit", "HurdleGP", "project_km"]
_MODULES = {
    "CalibratedFit": "calibrated.model",
    "CalibratedGP": "calibrated.model",
    "HurdleDraws": "hurdle",
    "HurdleFit": "hurdle",
    "HurdleGP": "hurdle",
    "project_km": "geometry",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use: the models need torch, which takes seconds to import, and the geometry needs pyproj.
    if name in _MODULES:
        return getattr(import_module(f"spatial.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'spatial' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
