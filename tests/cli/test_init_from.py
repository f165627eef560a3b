"""`tep init --from`: a proposal is shown, and what only the user knows is left to the user."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tep_index import load_settings

CASES = Path(__file__).parents[1] / "records/cases"
OWN_NAMES = {
    "station": "Stn ID",
    "tow_depth_m": "Max net depth (m)",
    "volume_m3": "VolFilt",
    "egg_fraction": "Split\nsorted",
    "eggs_stage1": "Egg stage 1",
    "eggs_stage5": "Egg stage 5",
}


def answer(path, *names):
    text = Path(path).read_text(encoding="utf-8")
    Path(path).write_text(re.sub(rf"(?m)^# (?=({'|'.join(names)}) =)", "", text), encoding="utf-8")


@pytest.mark.parametrize("language", ["en", "fr"])
def test_from_a_refusal_to_a_checked_cruise(tep, cruise, language):
    cruise.rename(columns=OWN_NAMES).to_csv("own.csv", index=False)
    refused = tep("check --tows own.csv --out check")
    assert refused.exit_code == 2 and "tep init DIR --from FILE" in refused.output

    run = tep(f"init project --from own.csv --lang {language}")
    assert run.exit_code == 0 and "VolFilt" in run.output
    proposed = load_settings("project/settings.toml")
    assert proposed.read.columns["tows"] == {name: OWN_NAMES[name] for name in list(OWN_NAMES)[:4]}
    assert proposed.inputs.tows[0].resolve() == Path("own.csv").resolve() and proposed.extends is None
    answer("project/settings.toml", "eggs_stage1", "eggs_stage5")
    assert load_settings("project/settings.toml").read.columns["tows"] == OWN_NAMES
    assert tep("init project --from own.csv").exit_code == 2  # the answers are not written over


@pytest.mark.slow
def test_a_long_table_and_its_cells(tep):
    for name in ("first-survey/long_without_zeros.csv", "units/cells.csv"):
        shutil.copy(CASES / name, ".")
    tep("init . --from long_without_zeros.csv --from cells.csv")
    assert load_settings("settings.toml").read.long["tows"].values_fill is None
    answer("settings.toml", "eggs_stage1_5", "values_fill")
    assert tep("index --config settings.toml --out results").exit_code == 0
    assert pd.read_csv("results/daily_production.csv").daily_production[0] == pytest.approx(
        0.755e12, rel=0.005
    )
    assert "mackerel_I" in set(pd.read_csv("results/columns_read.csv").header)
    report = Path("results/report.html").read_text(encoding="utf-8")
    assert "What each header was taken for" in report and "None of them counts as passed" in report


def test_each_kind_of_file_is_told_and_shipped_settings_are_kept(tep, cruise, survey):
    cruise.to_csv("a.csv", index=False)
    survey.fish[:50].rename(columns={"gonad_weight_g": "Gonads"}).to_csv("b.csv", index=False)
    cruise[["date", "latitude", "longitude"]].assign(SST=11).to_csv("c.csv", index=False)
    assert tep("init p --ices --from a.csv --from b.csv --from c.csv").exit_code == 0
    found = load_settings("p/settings.toml")
    assert [each[0].name for each in (found.inputs.tows, found.inputs.fish, found.inputs.ctd)] == [
        "a.csv",
        "b.csv",
        "c.csv",
    ]
    proposed = {"fish": {"gonad_weight_g": "Gonads"}, "casts": {"temperature_0_10m": "SST"}}
    assert found.read.columns == load_settings("ices").read.columns | proposed
