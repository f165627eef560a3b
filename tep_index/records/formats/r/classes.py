"""A column of an R data frame as plain cells, by the meaning of its class."""

from collections import Counter

import numpy as np
import pandas as pd

from tep_index.records.formats import wording
from tep_index.records.formats.r.objects import INTEGER, LIST, LOGICAL, REAL, TEXT, Node

_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
# These change only how a column prints.
_DECORATIONS = {
    "AsIs",
    "labelled",
    "glue",
    "noquote",
    "numeric",
    "integer",
    "double",
    "character",
    "pillar_num",
    "pillar_vctr",
    "vctrs_vctr",
}
_FURTHEST_S = 9e9  # from 1970: about the years 1685 to 2255


class UnusableColumn(ValueError):
    """Its one argument is the message."""


def cells(column: Node, timezone: str | None) -> np.ndarray:
    classes = [name for name in column.words("class") if name not in _DECORATIONS]
    if "POSIXlt" in classes:
        return _calendar_times(column)
    shape = column.attributes["dim"].values() if "dim" in column.attributes else np.ones(1)
    if (
        column.kind not in (LOGICAL, INTEGER, REAL, TEXT)
        or np.prod(shape[1:]) != 1
        or "scaled:center" in column.attributes
    ):
        raise _unknown(classes or ["list" if column.kind == LIST else "matrix"])
    values = column.values()
    if column.kind == REAL and "integer64" not in classes:
        values = np.where(np.isnan(values), np.nan, values)  # R's NA is a NaN that makes arithmetic warn
    return _as_its_class(values, column, classes, timezone)


def _as_its_class(values: np.ndarray, column: Node, classes: list[str], timezone: str | None) -> np.ndarray:
    """What the stored numbers or texts of a column stand for."""
    if "factor" in classes:
        levels = np.append(column.attributes["levels"].values(), np.array([None]))
        return levels[np.nan_to_num(values).astype(int) - 1]
    if "Date" in classes:
        return _since_1970(values * 86_400).to_numpy(object)
    if "POSIXct" in classes:
        return _clock_times(values, "".join(column.words("tzone")[:1]) or timezone)
    if {"difftime", "hms", "ITime", "Duration"} & set(classes):
        seconds = values * _SECONDS["".join(column.words("units")) or "secs"]
        return pd.to_timedelta(seconds, unit="s").to_numpy(object)
    if "integer64" in classes:  # whole numbers, stored in the bits of a double
        whole = values.view(np.int64)
        return np.where(whole == np.iinfo(np.int64).min, np.array(None), whole.astype(object))
    if classes not in ([], ["units"]):
        raise _unknown(classes)
    if column.kind == LOGICAL:
        return pd.Series(values).map({0: "FALSE", 1: "TRUE"}).to_numpy(object)
    return values


def unit_of(column: Node) -> str | None:
    """Of a column of the package units, written as "m3" or "1/m2"."""
    if "units" not in column.words("class"):
        return None

    def product(part: Node) -> str:
        powers = Counter(part.values())
        return " ".join(name if power == 1 else f"{name}{power}" for name, power in powers.items())

    parts = column.attributes["units"].members()
    above, below = product(parts["numerator"]) or "1", product(parts["denominator"])
    return f"{above}/{below}" if below else above


def _unknown(classes: list[str]) -> UnusableColumn:
    return UnusableColumn(wording.R_CLASS_UNKNOWN.format(name=classes[0][:40]))


def _since_1970(seconds: np.ndarray) -> pd.DatetimeIndex:
    """An infinite date, which R shows as NA, is missing. Any other absurd one stays so, to be refused by its row."""
    finite = np.where(np.isfinite(seconds), seconds, np.nan)
    return pd.to_datetime(np.clip(finite, -_FURTHEST_S, _FURTHEST_S).round(), unit="s")


def _clock_times(seconds: np.ndarray, zone: str | None) -> np.ndarray:
    """POSIXct, as the clock of its time zone shows it."""
    moments = _since_1970(seconds)
    if not zone and (moments.dropna() != moments.dropna().normalize()).any():
        raise UnusableColumn(wording.R_NO_TIME_ZONE)
    try:
        return moments.tz_localize("UTC").tz_convert(zone or "UTC").tz_localize(None).to_numpy(object)
    except (KeyError, ValueError, OSError) as error:
        raise UnusableColumn(wording.R_TIME_ZONE_UNKNOWN.format(zone=zone)) from error


def _calendar_times(column: Node) -> np.ndarray:
    """POSIXlt: a list of the parts of the local time, with years from 1900 and months from 0."""
    part = {name: node.values() for name, node in column.items()[:6]}
    days = pd.DataFrame({"year": part["year"] + 1900, "month": part["mon"] + 1, "day": part["mday"]})
    seconds = 3600 * part["hour"] + 60 * part["min"] + part["sec"]
    return (pd.to_datetime(days, errors="coerce") + pd.to_timedelta(seconds, unit="s")).to_numpy(object)
