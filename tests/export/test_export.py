"""Each export is read back by the description of its format, with none of the toolkit's code."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tep_index import InputError, Settings, export_results, write_results

RELEASE = Path(__file__).parents[1] / "promises" / "release-0.1.0"


@pytest.fixture
def stored(tep):
    """The released index, with one year excluded and one not surveyed."""
    shutil.copytree(RELEASE / "index", "index")
    table = pd.read_csv("index/tep.csv", index_col="year")
    table = pd.concat([table, table.iloc[-1:].set_axis([table.index[-1] + 2])]).rename_axis("year")
    table.loc[table.index[1], "status"] = "excluded"
    table.to_csv("index/tep.csv")
    return table


def numbers_and_comments(path):
    lines = Path(path).read_text(encoding="ascii").splitlines()
    rows = [[float(word) for word in line.split()] for line in lines if not line.startswith("#")]
    return np.array(rows), " ".join(line for line in lines if line.startswith("#"))


def test_stock_synthesis(tep, stored):
    run = tep("export index --to ss3 --out out")
    rows, comments = numbers_and_comments("out/ss3.dat")
    kept = stored[stored.status != "excluded"]
    year, month, fleet, value, se = rows.T  # and no closing row: a second one breaks the user's file
    for words in (
        "the survey is fleet 2",
        "above the closing row",
        "a catchability line and the selectivity pattern 0",
    ):
        assert words in comments and words in run.output
    assert year.tolist() == kept.index.tolist() and set(fleet) == {2} and set(month // 1) == {6}
    assert value == pytest.approx(kept.tep.to_numpy() / 1e12)
    assert se == pytest.approx(np.sqrt(np.log(1 + kept.tep_cv.to_numpy() ** 2)))
    assert (
        "trillions" in comments and f"{stored.index[1]} is left out" in comments and "SIMULATED" in comments
    )


def test_asap_in_french(tep, stored):
    Path("s.toml").write_text(f"[export]\nages = 4\nyears = [2000, {stored.index[-1]}]", encoding="utf-8")
    assert tep("export index --to asap --out out --config s.toml --lang fr").exit_code == 0
    rows, comments = numbers_and_comments("out/asap.dat")
    kept = stored[stored.status != "excluded"]
    assert rows[:, 0].tolist() == list(range(2000, stored.index[-1] + 1)) and rows.shape[1] == 3 + 4 + 1
    is_there = np.isin(rows[:, 0], kept.index)
    assert (rows[~is_there, 1:3] == [-999, 1]).all() and not rows[:, 3:].any()
    assert rows[is_there, 1:3] == pytest.approx((kept[["tep", "tep_cv"]] / [1e12, 1]).to_numpy())
    assert "billions (10^12) d'oeufs" in comments
    assert f"2000-{stored.index[-1]} (export.years) a 4 ages" in comments and "son mois a 6" in comments


def test_spict(tep, stored):
    assert tep("export index --to spict --out out").exit_code == 0
    rows, kept = pd.read_csv("out/spict.csv"), stored[stored.status != "excluded"]
    assert rows.timeI.to_numpy() == pytest.approx(kept.index + kept.median_day.to_numpy() / 365, abs=0.005)
    se = np.sqrt(np.log(1 + kept.tep_cv.to_numpy() ** 2))
    assert rows.obsI.to_numpy() == pytest.approx(kept.tep.to_numpy() / 1e12)
    assert rows.stdevfacI.to_numpy() == pytest.approx(se / se.mean()) and "trillions" in rows.about[0]


@pytest.mark.slow
@pytest.mark.draws("four_panels")
def test_the_four_panels_and_the_index_of_an_assessment(assessment, tmp_path):
    folder = write_results(assessment, tmp_path / "assess")
    settings = Settings().changed({"export": {"tacs_t": {"2021": 4000}}})
    out = write_results(export_results(folder, "fsar", settings=settings), tmp_path / "out")
    rows = pd.read_csv(out / "fsar.csv")
    assert rows.columns[:4].tolist() == ["panel.category", "year", "ts.name", "ts.value"]
    assert rows.groupby("panel.category", sort=False)["ts.name"].unique().map(" ".join).to_dict() == {
        "Catch": "Catch-MT TAC-MT",
        "SSB": "SSB-MT SSBlow-MT SSBhigh-MT SSBlrp-MT SSBusr-MT",
        "Fishing": "F-1/yr Flow-1/yr Fhigh-1/yr Flim-1/yr M-1/yr",
        "Recruitment": "R-E06 Rlow-E06 Rhigh-E06",
    }
    assert rows["ts.value"].notna().all()
    series, last = rows.pivot(index="year", columns="ts.name", values="ts.value"), assessment.summary.iloc[-1]
    wanted = [last.ssb_june_t, 2 * last.lrp_t, last.f_upper, 0.28, last.recruits_thousands / 1000]
    assert series.loc[
        2024, ["SSB-MT", "SSBusr-MT", "Fhigh-1/yr", "M-1/yr", "R-E06"]
    ].tolist() == pytest.approx(wanted)
    assert series["TAC-MT"].dropna().to_dict() == {2021: 4000} and (out / "figures/four_panels.png").exists()

    fitted = export_results(folder, "ss3")
    assert fitted.rows.value.tolist() == pytest.approx(assessment.index_used.tep_trillions.tolist())
    assert fitted.rows.se.to_numpy() == pytest.approx(assessment.fit.values.index_sd, rel=1e-5)
    assert "1991 and 1999" in fitted.about[1]
    assert set(pd.read_csv(folder / "ices/pf.dat", skiprows=5, sep="\t", header=None).stack()) == {0}
    with pytest.raises(InputError, match="did not converge"):
        export_results(write_results(replace(assessment, converged=False), tmp_path / "failed"), "ss3")


def test_a_released_assessment_is_exported_and_other_folders_are_refused(tmp_path):
    assert export_results(RELEASE / "assess", "fsar").rows["ts.name"].nunique() >= 13
    for folder, to, words in (
        (RELEASE / "index", "fsar", "need an assessment"),
        (tmp_path, "ss3", "no results"),
        (tmp_path, "sam", "no format"),
    ):
        with pytest.raises(InputError, match=words):
            export_results(folder, to)
