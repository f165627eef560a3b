"""Data frames saved by R, in .RData and .rds files."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tep_index.errors import InputError, refusal

_WORKSPACE = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
_OBJECT = (b"X\n\x00\x00\x00", b"A\n2\n", b"A\n3\n")


def is_r_file(content: bytes) -> bool:
    return content.startswith(_WORKSPACE + _OBJECT)


def r_frames(content: bytes, file: str, timezone: str | None) -> dict[str, pd.DataFrame]:
    """The data frames of a decompressed R file, by name. No R code is run."""
    import rdata

    def since_1970(values: Any, unit: str) -> pd.DatetimeIndex:
        return pd.to_datetime(np.ma.filled(np.ma.asarray(values, float), np.nan), unit=unit)

    def date_times(values: Any, attributes: Mapping[str, Any]) -> np.ndarray:
        moments, zone = since_1970(values, "s"), str(attributes.get("tzone", [""])[0]) or timezone
        if not zone and (moments.dropna() != moments.dropna().normalize()).any():
            raise refusal(
                file, "its date-times have no time zone, so their day is uncertain. Set read.timezone."
            )
        return moments.tz_localize("UTC").tz_convert(zone or "UTC").tz_localize(None).to_numpy()

    constructors = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "Date": lambda values, _: since_1970(values, "D").to_numpy(),
        "POSIXct": date_times,
        "hms": lambda values, _: since_1970(values, "s").strftime("%H:%M:%S").to_numpy(),
    }
    workspace = content.startswith(_WORKSPACE)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about classes, such as tibbles, that are read as their parent
            parsed = rdata.parser.parse_data(content, extension=".rda" if workspace else ".rds")
            found = rdata.conversion.convert(parsed, constructors, default_encoding="cp1252")
    except InputError:
        raise
    except Exception as error:  # rdata has no error type of its own
        raise refusal(
            file, f"this R file cannot be read ({error!r}). Save the data frame alone, with saveRDS."
        ) from error
    objects = found if isinstance(found, dict) else {"data": found}
    frames = {str(name): value for name, value in objects.items() if isinstance(value, pd.DataFrame)}
    if not frames:
        raise refusal(file, "this R file holds no data frame. Save one with saveRDS.")
    return frames
