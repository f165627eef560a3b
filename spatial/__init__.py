"""Station geometry and the hurdle gamma Gaussian process that fills missed stations."""

from typing import TYPE_CHECKING, Any

from spatial.geometry import project_km

if TYPE_CHECKING:
    from spatial.hurdle import HurdleDraws, HurdleFit, HurdleGP

__all__ = ["HurdleDraws", "HurdleFit", "HurdleGP", "project_km"]


def __getattr__(name: str) -> Any:
    # The model needs torch, which takes seconds to import; the geometry does not.
    if name in __all__:
        from spatial import hurdle

        return getattr(hurdle, name)
    raise AttributeError(f"module 'spatial' has no attribute {name!r}")
