"""DFO's public tables, as they are saved."""

import re
import runpy
from pathlib import Path

import pandas as pd
import pytest

from tep_index import compute_index, load_settings
from tep_index.records.survey import load_records
from tep_index.shipped import shipped

ROOT = Path(__file__).parents[2]


def test_the_walk_through_gives_the_published_index(reference, tep, tmp_path, public_records):
    def run(words, _):
        done = tep(" ".join(words[1:]))
        return done.exit_code, done.output

    tool = runpy.run_path(str(ROOT / ".ci/walkthroughs.py"))
    tool["as_if_cloned"](reference, tmp_path)
    tool["follow"](ROOT / "docs/walkthroughs/public-records.md", tmp_path, run)
    found = pd.read_csv("results/tep.csv", index_col="year")
    gap_pct = (
        100 * (found.tep / pd.read_csv(shipped("published/tep_index.csv"), index_col="year").tep - 1)
    ).dropna()
    public_records("in # of the # years", (gap_pct.abs() < 5).sum(), len(gap_pct))
    public_records("1979 (#%), 1989 (#%) and 2021 (#%)", *gap_pct[[1979, 1989, 2021]])
    assert found.status[1979] == "excluded"


def test_the_decisions_on_biochem_s_numbers_leave_the_public_table_alone(reference):
    records = load_records(reference / "as-saved/analysis_frame.RData", settings=load_settings("gulf-public"))
    assert records.log.applied == []
    assert records.log.set_aside_table("en").rule.value_counts().to_dict() == {"no_tow": 84, "repeat": 9}


def test_the_long_table_gives_the_index_of_the_wide_one(reference, tep):
    """From the proposal, with its questions answered."""
    for name in ("as-saved/long_frame.RData", "gulf/ctd_casts.csv"):
        Path(Path(name).name).write_bytes((reference / name).read_bytes())
    tep("init . --from long_frame.RData --from ctd_casts.csv")
    text = re.sub(
        r"(?m)^# (?=extends|eggs_stage1_5)|^egg_fraction.*", "", Path("settings.toml").read_text("utf-8")
    )
    text += '[decisions]\ndrop_years = [{ year = 1979, reason = "It has no temperatures." }]\n'
    Path("settings.toml").write_text(text, "utf-8")
    curves = shipped("published/spawning_curves.csv")
    long = compute_index(
        "long_frame.RData", ctd="ctd_casts.csv", curves=curves, settings=load_settings("settings.toml")
    )
    wide = compute_index(reference / "gulf/tows.csv", curves=curves)
    long_tep, wide_tep = (each.tep.set_index("year").tep.loc[2010:2019].tolist() for each in (long, wide))
    assert len(long_tep) == 10 and long_tep == pytest.approx(wide_tep, rel=0.01)
