"""Only what must be blocked is blocked, and every decision is applied or named as unused."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tep_index
from tep_index import InputError, Settings, assess, compute_biology, load_settings, write_results
from tep_index.assessment.inputs import load_inputs
from tep_index.records.unused import unused_decisions
from tep_index.report.openings import opening
from tep_index.settings.decisions import Decisions
from tep_index.year.influence import stock_of

CASES = Path(__file__).parent / "cases"
BLOCKED = CASES / "blocked"
write_ices_stock = runpy.run_path(str(Path(__file__).parents[1] / "assessment/ices_stock.py"))[
    "write_ices_stock"
]
EP = Settings().changed({"assessment": {"method": "ep", "search_starts": 0}})
QUICK = Settings().changed({"uncertainty": {"draws": 100}, "biology": {"l50_replicates": 20}})


@pytest.mark.slow
def test_a_gap_outside_the_years_assessed_stops_nothing():
    with pytest.raises(InputError, match="row 6, column age6: the value is missing"):
        assess(BLOCKED / "gap_in_2000")
    assert assess(
        BLOCKED / "gap_in_2000", settings=EP.changed({"assessment": {"years": [2001, 2019]}})
    ).converged


@pytest.mark.slow
def test_large_fish_are_assessed_and_grams_are_not(tmp_path):
    assert assess(BLOCKED / "large_fish", settings=EP).doubts.empty
    folder = shutil.copytree(BLOCKED / "one_odd_weight", tmp_path / "grams")
    for name in ("cw.dat", "sw.dat"):
        lines = (folder / name).read_text(encoding="utf-8").splitlines()
        (folder / name).write_text("\n".join(lines[:5] + ["150 240 330 420 510 600"] * 20), encoding="utf-8")
    with pytest.raises(InputError, match="what the numbers and weights at age imply"):
        assess(folder)


@pytest.mark.slow
def test_a_reason_turns_a_fault_of_plausibility_into_a_doubt(survey):
    with pytest.raises(InputError, match="decisions.keep_values"):
        assess(BLOCKED / "one_odd_weight")
    kept = {"keep_values": [{"table": "stock", "year": 2005, "reason": "Larvae were landed."}]}
    doubts = assess(BLOCKED / "one_odd_weight", settings=EP.changed({"decisions": kept})).doubts
    assert doubts[["year", "kept_because"]].to_numpy().tolist() == [[2005, "Larvae were landed."]]

    tows = survey.tows.assign(
        volume_m3=survey.tows.volume_m3.mask(survey.tows.year == 2019, 25 * survey.tows.volume_m3)
    )
    settings = QUICK.changed(
        {"decisions": {"keep_values": [{"table": "tows", "year": 2019, "reason": "A large net."}]}}
    )
    assert not tep_index.check_cruise(tows).ok and tep_index.check_cruise(tows, settings=settings).ok
    assert "A large net." in set(
        tep_index.compute_index(tows, curves=survey.truth, settings=settings).doubts.kept_because
    )


def test_a_fault_in_a_row_that_is_never_used_stops_nothing(survey):
    tows, fish = survey.tows.astype({"volume_m3": object}), survey.fish.copy()
    tows.loc[0, "volume_m3"], fish.loc[0, ["nafo", "weight_g"]] = "torn", ["3K", -1]
    dropped = {"drop_tows": [{"year": 2017, "station": tows.station[0], "reason": "Torn net."}]}
    assert tep_index.compute_index(tows, fish, settings=QUICK.changed({"decisions": dropped})).converged


@pytest.mark.slow
def test_an_index_without_a_status_still_obeys_the_settings():
    inputs = load_inputs(None, BLOCKED / "index_without_status.csv", load_settings("gulf"))
    stock = inputs.stock(inputs.settings.assessment)
    assert np.isnan(stock.tep_trillions[np.isin(stock.years, [1979, 1991, 1999])]).all()
    assert any("no value for 1979" in note for note in inputs.log.notes)
    series = pd.DataFrame({"year": range(1988, 2002), "tep": 1e14}).assign(
        tep=lambda t: t.tep.mask(t.year == 1991, 1e12)
    )
    assert tep_index.limit_points(series, settings=load_settings("gulf")).limits.value[0] == 1e14
    of_a_model = tep_index.limit_points(
        series.rename(columns={"tep": "ssb_june_t"}), settings=load_settings("gulf")
    )
    assert of_a_model.limits.value[0] == 1e12 and any("exclude_years" in note for note in of_a_model.notes)


# For each kind of decision: one that finds nothing in any records.
IDLE = {
    **{kind: {"year": 1901} for kind in ("drop_years", "exclude_years", "drop_second_passes")},
    **{kind: {"year": 1901, "station": "1.1"} for kind in ("drop_tows", "keep_tows")},
    "keep_values": {"table": "tows", "year": 1901},
    "median_days": {"year": 1901, "day": 166},
    "late_gsi": {"years": [1901], "day": 200, "gsi": 10},
    "drop_missions": {"name": "none"},
    "drop_events": {"year": 1901, "event": "1"},
    "event_passes": {"year": 1901, "event": "1", "pass": 1},
    "drop_cohorts": {"cohort": 1901},
    "spread_landings": {"years": [1901], "like": [1902]},
}
COMMANDS = ["check", "index", "diagnose", "plan", "biology", "assess", "advise", "mse", "limits", "compare"]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_names_each_kind_of_decision_that_it_did_not_use(index, command):
    assert set(IDLE) == set(Decisions.model_fields)
    settings = Settings().changed(
        {"decisions": {kind: [what | {"reason": "?"}] for kind, what in IDLE.items()}}
    )
    result = type("Stage", (tep_index.result.Result,), {"command": command})(settings, index.log, True)
    notes = " ".join(result.notes)
    assert [kind for kind in IDLE if f"decisions.{kind}" not in notes] == []


@pytest.mark.slow
def test_each_kind_of_decision_is_recorded_when_it_is_applied(survey, tmp_path):
    tows = survey.tows.assign(event=range(len(survey.tows)))
    second = tows[tows.year == 2021].assign(**{"pass": 2}, event=-1, eggs_stage1=lambda t: t.eggs_stage1 + 7)
    tows = pd.concat([tows, second], ignore_index=True)
    deep, other = tows[tows.year == 2022].index[:2]
    tows.loc[deep, "bottom_depth_m"] = 1
    tows.loc[tows.year == 2019, "tow_depth_m"] /= 1.829
    decisions = {
        "drop_years": {"year": 2017},
        "exclude_years": {"year": 2018},
        "drop_tows": {"year": 2022, "station": tows.station[other]},
        "keep_tows": {"year": 2022, "station": tows.station[deep]},
        "keep_values": {"table": "tows", "year": 2019},
        "median_days": {"year": 2020, "day": 166},
        "drop_second_passes": {"year": 2021},
        "late_gsi": {"years": [2020], "day": 200, "gsi": 10},
        "drop_events": {"year": 2017, "event": "0"},
        "event_passes": {"year": 2017, "event": "1", "pass": 2},
        "drop_cohorts": {"cohort": 2015},
        "spread_landings": {"years": [2022], "like": [2021]},
    }
    changes = {kind: [what | {"reason": "?"}] for kind, what in decisions.items()}
    settings, fishery = (
        QUICK.changed({"decisions": changes, "index": {"second_pass_coverage": 0.5}}),
        survey.fishery,
    )
    index = tep_index.compute_index(tows, survey.fish, settings=settings)
    biology = compute_biology(
        fishery.aged_fish, lengths=fishery.lengths, landings=fishery.landings, settings=settings
    )
    assert set(unused_decisions(settings, index.log)) == {"drop_cohorts", "spread_landings"}
    assert set(unused_decisions(settings, biology.log)) == set(decisions) - {
        "drop_cohorts",
        "spread_landings",
    }
    record = json.loads((write_results(biology, tmp_path) / "run.json").read_bytes())
    assert record["unused_decisions"]["exclude_years"][0]["year"] == 2018


def test_settings_of_another_kind_of_survey_are_named():
    settings = QUICK.changed({"index": {"station_dates": True}})
    found = tep_index.compute_index(
        CASES / "cells/tows.csv", cells=CASES / "cells/cells.csv", settings=settings
    )
    assert any("index.station_dates is for another kind" in note for note in found.notes)


def test_the_practice_files_follow_the_seed(tep):
    for seed in (1, 2):
        assert tep(f"demo --practice --ices --seed {seed} --out {seed}").exit_code == 0
    assert Path("1/tows.csv").read_bytes() != Path("2/tows.csv").read_bytes()
    assert "only the seed" in tep("demo --practice --ices --config ices --out 3").output
    assert tep("init project --gulf --config ices").exit_code == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "lacking"),
    [
        (lambda fish: fish.drop(columns="gonad_weight_g"), ["fecundity"]),
        (lambda fish: fish.assign(gonad_weight_g=fish.gonad_weight_g.mask(fish.age == 4)), ["fecundity"]),
        (lambda fish: fish.drop(columns=["nafo", "gear"]), ["stock_weight_kg"]),
        (lambda fish: fish[fish.age < 8].assign(nafo="27.4"), ["stock_weight_kg", "fecundity"]),
    ],
)
def test_biology_writes_every_table_that_it_can_with_remedies_that_work(change, lacking, tmp_path):
    fish = change(pd.read_csv(CASES / "biology/fish.csv.gz"))
    result = compute_biology(fish, settings=QUICK)
    made = {"maturity", "stock_weight_kg", "fecundity"} & set(result.tables)
    assert made == {"maturity", "stock_weight_kg", "fecundity"} - set(lacking)
    for table in lacking:
        remedy = result.missing.set_index("table").remedy[table]
        lines = [line for line in remedy.split("`") if line.startswith("biology.")]
        assert lines or "Give " in remedy
        if lines:
            (tmp_path / "remedy.toml").write_text(
                "\n".join([*lines, "biology.l50_replicates = 20"]), encoding="utf-8"
            )
            assert table in compute_biology(fish, settings=load_settings(tmp_path / "remedy.toml")).tables
    if len(lacking) > 1:
        assert (write_results(result, tmp_path / "out") / "ices/mo.dat").exists()


@pytest.mark.slow
def test_an_ices_folder_is_assessed_as_it_is_and_reads_back(tmp_path):
    truth_t = write_ices_stock(tmp_path / "stock", seed=1)
    result = assess(tmp_path / "stock", settings=EP)
    is_held = (result.summary.ssb_june_t_lower < truth_t) & (truth_t < result.summary.ssb_june_t_upper)
    assert result.converged and is_held.mean() > 0.5  # one stock's years err together; a benchmark has fifty
    notes = " ".join(result.notes)
    for words in (
        "index of spawning biomass",
        "numbers × weights",
        "age 0 and its catch",
        "35% of the natural mortality and 20%",
    ):
        assert words in notes
    again = load_inputs(write_results(result, tmp_path / "out") / "ices", None, EP).stock(EP.assessment)
    for name in ("lower_t", "upper_t", "tep_trillions"):
        np.testing.assert_allclose(getattr(again, name), getattr(result.fit.stock, name), rtol=1e-8)
    np.testing.assert_allclose(again.biology.f_before_spawning, 0.2)

    failed = replace(
        result, converged=False, summary=result.summary.assign(ssb_june_t_lower=np.nan, p_above_lrp=np.nan)
    )
    assert "nan" not in " ".join(opening(failed)) and "no interval could be computed" in opening(failed)[1]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [103, 108], ids=["no process error", "a selectivity near 1"])
def test_a_fit_does_not_end_on_a_plateau(seed, tmp_path):
    write_ices_stock(tmp_path, seed)
    assert assess(tmp_path, settings=EP).converged


@pytest.mark.slow
def test_the_diagnostics_refit_the_model_that_was_assessed(index, tmp_path):
    result = assess(
        index=index.tep, settings=EP.changed({"assessment": {"use_index_cv": True, "years": [2000, 2024]}})
    )
    inputs = stock_of(write_results(result, tmp_path), None, None, {})
    assert inputs.fit(inputs.settings.assessment, print).mode.nll == pytest.approx(
        result.fit.mode.nll, abs=1e-3
    )


def test_workers_do_not_import_from_the_current_folder(tmp_path):
    (tmp_path / "random.py").write_text("open('ran', 'w')", encoding="utf-8")
    program = "from tep_index.parallel import _workers; print(_workers(2)[0].submit(abs, -3).result())"
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONSAFEPATH"}
    done = subprocess.run(
        [sys.executable, "-P", "-c", program], cwd=tmp_path, capture_output=True, env=environment
    )
    assert done.stdout.strip() == b"3" and not (tmp_path / "ran").exists()


def test_the_french_help_suits_code_page_850():
    line = [sys.executable, "-m", "tep_index", "--lang", "fr", "--help"]
    done = subprocess.run(line, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp850"})
    assert done.returncode == 0 and "oeufs" in done.stdout.decode("cp850")
