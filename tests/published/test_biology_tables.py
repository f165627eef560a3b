"""The tables from the real fish against those of the published assessment."""

import shutil

import numpy as np
import pandas as pd
import pytest

from tep_index import Settings, assess, compute_biology
from tep_index.shipped import shipped


@pytest.fixture(scope="module")
def result(reference):
    sampling = reference / "sampling"
    return compute_biology(
        reference / "gulf/fish.csv.gz",
        fecundity=sampling / "pelletier_fecundity.csv",
        lengths=sampling / "length_frequencies.csv.gz",
        landings=sampling / "landings_by_stratum_synthesised.csv",
    )


def pair(result, name, first, last):
    tables = getattr(result, name), pd.read_csv(shipped(f"assessment-2024/{name}.csv"))
    return [table.set_index("year").loc[first:last] for table in tables]


def test_the_real_fish_give_the_published_tables(result, comparison):
    def sizes(gaps):
        return np.quantile(np.abs(gaps), [0.5, 0.9])

    def sizes_pct(*which):
        return 100 * sizes(np.divide(*pair(result, *which)) - 1)

    maturity = np.subtract(*pair(result, "maturity", 1969, 2021)).iloc[:, :4]
    comparison("| Maturity at ages 1–4 | 1969–2021 | # | # |", *sizes(maturity))
    comparison("| Stock weight | 1969–2021 | #% | #% |", *sizes_pct("stock_weight_kg", 1969, 2021))
    comparison("| Fecundity | 1969–2021 | #% | #% |", *sizes_pct("fecundity", 1969, 2021))
    comparison("| Catch weight | 1976–2020 | #% | #% |", *sizes_pct("catch_weight_kg", 1976, 2020))
    landed = pair(result, "landings_at_age_thousands", 1976, 2020)
    ours, theirs = (table.div(table.sum(axis=1), axis=0) for table in landed)
    comparison("wrong age | 1976–2020 | #% | #% |", *sizes(100 * (ours - theirs).abs().sum(axis=1) / 2))
    comparison("L50 runs from # to # mm", result.l50.l50_mm.min(), result.l50.l50_mm.max())
    assert result.fecundity_regression.iloc[0, :3].tolist() == pytest.approx(
        Settings().biology.fecundity, abs=0.005
    )


def test_they_hardly_move_the_lrp(result, comparison, tmp_path):
    data = shutil.copytree(shipped("assessment-2024"), tmp_path / "data")
    for name in ("maturity", "stock_weight_kg", "fecundity"):
        ours, theirs = pair(result, name, 1969, 2020)[0], pair(result, name, 2021, 2024)[1]
        pd.concat([ours, theirs]).to_csv(data / f"{name}.csv")
    by_ep = Settings().changed({"assessment": {"method": "ep", "search_starts": 0}})
    rebuilt, usual = (assess(folder, settings=by_ep).summary.lrp_t[0] for folder in (data, None))
    comparison("the LRP by `ep` moves by #%", 100 * (rebuilt / usual - 1))
