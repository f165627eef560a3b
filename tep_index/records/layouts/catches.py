"""What a row of tows says of its catch, whatever its layout."""

from collections.abc import Collection

import pandas as pd

from tep_index.records.layouts.columns import CATCHES

_EFFORT = ["volume_m3", "tow_depth_m"]
_ROUNDING = 1e-3  # of an egg


def has_no_tow(rows: pd.DataFrame, given: Collection[str]) -> pd.Series:
    """Whether each row only stands for a missed station: it has no catch, and no sign that a net was in the water.

    ``given`` are the columns of its file. Where that records no effort, the sign is a date; and with neither, an empty
    catch could be a zero that was left blank.
    """
    signs = [name for name in _EFFORT if name in given] or [name for name in ["date"] if name in given]
    if not signs:
        return pd.Series(False, rows.index)
    return rows.reindex(columns=[*CATCHES, "duration_s", *signs]).isna().all(axis=1)


def has_part_of_an_egg(tows: pd.DataFrame) -> pd.Series:
    """Whether a count of the young eggs is not a whole number."""
    young = tows.reindex(columns=["eggs_stage1", "eggs_stage5", "eggs_stage1_5"])
    return ((young - young.round()).abs() > _ROUNDING).any(axis=1)
