"""Survey geometry, and the two Gaussian processes that predict where no tow was made."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spatial.geometry import project_km

if TYPE_CHECKING:
    from spatial.calibrated.model import CalibratedFit, CalibratedGP
    from spatial.hurdle import HurdleDraws, HurdleFit, HurdleGP

__all__ = ["CalibratedFit", "CalibratedGP", "HurdleDraws", "HurdleFit", "HurdleGP", "project_km"]


def __getattr__(name: str) -> Any:
    # The models need torch, which takes seconds to import; the geometry does not.
    if name in __all__:
        module = "spatial.calibrated.model" if name.startswith("Calibrated") else "spatial.hurdle"
        return getattr(import_module(module), name)
    raise AttributeError(f"module 'spatial' has no attribute {name!r}")
