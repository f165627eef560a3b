"""The manual's walk-throughs run as they are written, and its pages cover the product."""

import runpy
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import tep_index
from tep_index.cli import app
from tep_index.flags import FLAGS

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("fits_made_once")]

ROOT = Path(__file__).parents[1]
TOOL = runpy.run_path(str(ROOT / ".ci/walkthroughs.py"))
MANUAL = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs").rglob("*.md"))


@pytest.fixture
def follow(tmp_path, monkeypatch):
    def run(words, _):
        done = CliRunner().invoke(app, words[1:], catch_exceptions=False)
        return done.exit_code, done.output

    monkeypatch.chdir(tmp_path)
    return lambda name: TOOL["follow"](ROOT / f"docs/walkthroughs/{name}.md", tmp_path, run)


@pytest.mark.parametrize(
    ("name", "check", "results"),
    [("technician", "check", "results"), ("technician.fr", "verification", "resultats")],
)
def test_the_technician_finds_three_slips_then_a_provisional_year(follow, name, check, results):
    follow(name)
    assert {5, 12, 22} <= set(pd.read_csv(f"{check}/findings.csv").row)
    assert pd.read_csv(f"{results}/tep.csv").status.iloc[-1] == "provisional"


def test_the_biologist_excludes_an_early_year(follow):
    follow("biologist")
    assert "timing_early" in pd.read_csv("diagnosis/years.csv", index_col="year")["flags"][2019]
    decided = pd.read_csv("decided/tep.csv", index_col="year")
    assert decided.status[2019] == "excluded"
    assert decided.tep.tolist() == decided.tep_all_stages.tolist()


def test_the_assessor_sees_what_the_index_changes(follow):
    follow("assessor")
    assert pd.read_csv("changes/changes.csv").query("quantity == 'ssb_june_t'").change_pct.abs().max() > 1


def test_several_cruises_give_a_biomass(follow):
    follow("several-cruises")
    found, truth = pd.read_csv("results/tep.csv").iloc[0], pd.read_csv("practice/truth.csv").tep[0]
    assert found.tep_lower < truth < found.tep_upper
    assert found.ssb_t == pytest.approx(found.tep / 1100 / 0.5 * 1.08 / 1e6)


def test_every_flag_and_public_name_is_in_the_manual():
    assert [flag for flag in FLAGS if flag and f"`{flag}`" not in MANUAL] == []
    assert [name for name in tep_index.__all__ if f"`{name}" not in MANUAL] == []


def test_the_api_reference_can_list_the_names_that_load_on_first_use():
    assert set(tep_index.__all__) <= set(dir(tep_index))
