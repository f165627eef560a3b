"""The stock with other data: doubtful values put right, or the tables of a better estimator."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tep_index.records.doubts import Doubt
from tep_index.records.stock import StockTables, age_columns

_CATCH = "landings_at_age_thousands"
_SHARES = ("maturity", "female_share")


def can_be_put_right(doubt: Doubt) -> bool:
    """Whether the check that raised it knows what a usual value would be."""
    return doubt.rule == "copied" or bool(doubt.cells and np.isfinite(doubt.to_usual))


def with_usual_values(tables: StockTables, doubts: list[Doubt]) -> StockTables:
    """Each doubted value becomes what its check expected. A copied year of catch at age counts as not sampled."""
    parts = {name: table.copy() for name, table in (tables.by_age | {"landings": tables.landings}).items()}
    for doubt in doubts:
        table = parts[doubt.part]
        years, cells = list(doubt.records), list(doubt.cells) or age_columns(table)
        table[cells] = table[cells].astype(float)
        table.loc[years, cells] *= doubt.to_usual
        if doubt.part in _SHARES:
            table[cells] = table[cells].clip(upper=1)
    return replace(tables, landings=parts.pop("landings"), by_age=parts)


def with_index_by(estimator: str, tables: StockTables) -> StockTables | None:
    """The index by "all_stages" or "calibrated", in the years that have it. None if that changes nothing."""
    times = tables.index[f"times_by_{estimator}"].astype(float)
    times = times.where(np.isfinite(times) & (times > 0), 1.0)
    if np.allclose(times, 1):
        return None
    return replace(tables, index=tables.index.assign(tep_trillions=tables.index.tep_trillions * times))


def with_usual_landings(tables: StockTables, estimators: pd.DataFrame | None) -> StockTables | None:
    """The landings at age and their weights, times what the usual estimator gives over the published one.

    Years that are already by the usual estimator stay as they are. None if that leaves no year to change.
    """
    if estimators is None:
        return None
    numbers = tables.by_age[_CATCH]
    ages = age_columns(numbers)

    def by_age(column: str) -> pd.DataFrame:
        table = estimators.pivot_table(index="year", columns="age", values=column).add_prefix("age")
        return table.reindex(index=numbers.index, columns=ages)

    is_usual = np.isclose(numbers[ages], by_age("usual_thousands"), rtol=1e-4).all(axis=1)
    years = numbers.index[by_age("published_thousands").notna().any(axis=1) & ~is_usual]
    if years.empty:
        return None
    changed = {}
    for name, unit in ((_CATCH, "thousands"), ("catch_weight_kg", "kg")):
        table, times = tables.by_age[name], (by_age(f"usual_{unit}") / by_age(f"published_{unit}")).loc[years]
        times = times.where(np.isfinite(times)).reindex(table.index).fillna(1.0)
        changed[name] = table.assign(**(table[ages] * times))
    return replace(tables, by_age=tables.by_age | changed)
