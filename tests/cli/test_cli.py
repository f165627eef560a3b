import hashlib
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import spatial.estimation


def test_help_needs_no_heavy_library():
    code = "import sys, tep_index.cli; print(sorted({'torch', 'pandas', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.slow
@pytest.mark.draws("truth")
def test_demo_goes_on_to_the_assessment_and_limits_take_its_files(tep):
    Path("quick.toml").write_text("[assessment]\nsearch_starts = 0\n", encoding="utf-8")
    run = tep("demo --config quick.toml")
    assert run.exit_code == 0
    lines = run.output.splitlines()
    assert (
        "SIMULATED" in run.output
        and len(lines) <= 10
        and lines[-1].endswith(str(Path("tep-demo/report.html")))
    )
    assert "beside the truth" in Path("tep-demo/report.html").read_text(encoding="utf-8")
    beside = pd.read_csv("tep-demo/figures/truth.csv")
    assert (beside.estimate / beside.truth).groupby(beside.quantity).median().between(0.85, 1.15).all()
    assert beside.truth.between(beside.estimate_lower, beside.estimate_upper).mean() > 0.8
    for released in (
        "stations.csv",
        "tep.dat",
        "figures/tep.png",
        "biology/l50.csv",
        "simulated-inputs/true_ages.csv",
    ):
        assert Path("tep-demo", released).exists()
    assert set(pd.read_csv("tep-demo/assessment/summary.csv").simulated) == {"yes"}
    summary = pd.read_csv("tep-demo/assessment/summary.csv")
    summary.filter(regex="^(?!catch)").to_csv(
        "tep-demo/summary.csv"
    )  # surplus production is slow, and tested apart
    for series, n_found in (("tep.csv", 4), ("summary.csv", 6)):
        assert tep(f"limits --series tep-demo/{series} --out limits --lang fr").exit_code == 0
        limits = pd.read_csv("limits/limits.csv")
        assert limits.query("method != 'b_recover'").value.count() == n_found  # it has not recovered yet
        assert set(limits.simulated) == {"yes"}


@pytest.mark.slow
def test_init_then_index_from_the_settings_alone(tep, survey, index, monkeypatch):
    assert tep("init project").exit_code == 0
    assert "never overwritten" in tep("init project").output
    assert "no tow" in tep("index --config project/settings.toml --out out").output
    for name in ("tows", "fish"):
        getattr(survey, name).reindex(columns=pd.read_csv(f"project/{name}.csv").columns).to_csv(
            f"project/{name}.csv", index=False
        )
    assert tep("index --config project/settings.toml --out out").exit_code == 0
    first = Path("out/tep.csv").read_bytes()
    assert pd.read_csv("out/tep.csv").tep.tolist() == pytest.approx(index.tep.tep.tolist())
    checksums = {
        Path(i["file"]).name: i["sha256"]
        for i in json.loads(Path("out/run.json").read_text(encoding="utf-8"))["inputs"]
    }
    assert checksums["tows.csv"] == hashlib.sha256(Path("project/tows.csv").read_bytes()).hexdigest()
    assert "settings.toml" in checksums

    monkeypatch.setattr(spatial.estimation, "_GRADIENT_TOLERANCE", 0)

    failed = tep("index --config project/settings.toml --out out")
    assert failed.exit_code == 1
    assert "did not converge" in failed.output
    assert Path("out/tep.csv").read_bytes() == first
    assert pd.read_csv("out/not-converged/tep.csv")["flags"].str.contains("not_converged").all()
    for name in ("tep.csv", "tep.dat"):
        assert "did not converge" in tep(f"assess --index out/not-converged/{name} --out stock").output


@pytest.mark.slow
def test_the_tables_alone_are_the_same_and_need_no_drawing(survey, index, tmp_path):
    for name in ("tows", "fish"):
        getattr(survey, name).to_csv(tmp_path / f"{name}.csv", index=False)
    code = (
        "import sys; from tep_index.cli import main\ntry: main()\nfinally: print('matplotlib' in sys.modules)"
    )
    line = ["index", "--tows", "tows.csv", "--fish", "fish.csv", "--no-report", "--out", "out"]
    done = subprocess.run([sys.executable, "-c", code, *line], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stdout.split()[-1]) == (0, b"False")
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {".csv", ".dat", ".json"}
    assert pd.read_csv(tmp_path / "out/tep.csv").tep.tolist() == pytest.approx(index.tep.tep.tolist())


@pytest.mark.slow
def test_check_exits_with_1_on_errors(tep, cruise):
    cruise.to_csv("good.csv", index=False)
    cruise.assign(volume_m3=cruise.volume_m3.mask(cruise.index == 3, -1)).to_csv("bad.csv", index=False)
    assert tep("check --tows good.csv --out out").exit_code == 0
    assert tep("check --tows bad.csv --out out --lang fr").exit_code == 1
    findings = pd.read_csv("out/findings.csv")
    assert findings.columns[:7].tolist() == ["file", "row", "year", "station", "severity", "rule", "message"]
    assert findings.row.tolist() == [5]
    assert "Vérification de la mission" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("index --out out", "--tows"),
        ("index --tows none.csv --out out", "none.csv: cannot be read"),
        ("index --tows tows.csv --out out", "--fish"),
        ("index --tows tows.csv --config none.toml --out out", "none.toml"),
        ("diagnose --tows tows.csv --egg-mortality -1 --out out", "egg_mortality_per_day"),
        ("check --tows tows.csv --out tows.csv", "cannot be written"),
        ("check --tows tows.csv --lang de --out out", "de"),
        ("assess --data . --out out", "this file is missing"),
        ("assess --index-cv --out out", "tep_cv"),
        ("advise --index tows.csv --out out", "column tep"),
        ("mse --data none --out out", "not a folder"),
        ("limits --series tows.csv --out out", "limits.column"),
    ],
)
def test_unusable_input_exits_with_2_and_writes_nothing(tep, cruise, line, words):
    cruise.to_csv("tows.csv", index=False)
    run = tep(line)
    assert run.exit_code == 2
    assert words in run.output
    assert not Path("out").exists()


@pytest.mark.slow
def test_advise_and_mse_with_models_and_rules_from_the_settings(tep, assessment, monkeypatch):
    monkeypatch.setattr("tep_index.assessment.inputs.fit_stock", lambda *_, **__: assessment.fit)
    Path("s.toml").write_text(
        """
        [advice]
        runs = 200
        tacs_t = [0, 500]
        operating_models = [{ name = "<b>" }]
        [mse]
        runs = 100
        operating_models = [{ name = "base" }, { name = "harsh", future_m_factor = 2 }]
        rules = [{ name = "fixed", kind = "constant", tac_t = 1000 }]
    """,
        encoding="utf-8",
    )
    assert tep("advise --config s.toml --out out --lang fr").exit_code == 0
    assert "<b>," not in Path("out/report.html").read_text(encoding="utf-8")
    assert tep("mse --config s.toml --out out").exit_code == 0
    assert pd.read_csv("out/decision_table.csv").tac_t.tolist() == [0, 500]
    scores = pd.read_csv("out/performance.csv")
    assert scores.columns[:6].tolist() == [
        "operating_model",
        "rule",
        "years",
        "pct_above_lrp",
        "pct_decline",
        "catch_kt",
    ]
    assert scores.pct_above_lrp[2] > scores.pct_above_lrp[5]
