"""The two promises: programs written against a release keep working, and what it stored still opens."""

import inspect
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
import typer

import gsi_model
import spatial
import tep_index
from tep_index import Settings, compute_index, limit_points, load_settings
from tep_index.assessment.inputs import load_inputs
from tep_index.cli import app
from tep_index.records.results import earlier_runs
from tep_index.shipped import shipped

RELEASE = Path(__file__).parent / "release-0.1.0"
INTERFACE = json.loads((RELEASE / "interface.json").read_text())
PACKAGES = {"tep_index": tep_index, "spatial": spatial, "gsi_model": gsi_model}


@pytest.fixture
def project(tmp_path):
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    shutil.copytree(shipped("assessment-2024"), tmp_path / "stock")
    return tmp_path


@pytest.mark.parametrize(("name", "released"), INTERFACE["names"].items())
def test_every_name_takes_its_released_arguments(name, released):
    package, *path = name.split(".")
    assert path[0] in PACKAGES[package].__all__
    thing = PACKAGES[package]
    for attribute in path:
        thing = getattr(thing, attribute)
    if released is None:
        return
    now = inspect.signature(thing).parameters
    names = [argument.rstrip("*=") for argument in released]
    by_position = [argument.rstrip("=") for argument in released if "*" not in argument]
    assert list(now)[: len(by_position)] == by_position
    assert set(names) <= set(now)
    needed = {argument.rstrip("*") for argument in released if not argument.endswith("=")}
    assert {name for name, argument in now.items() if argument.default is argument.empty} <= needed


@pytest.mark.parametrize(("command", "flags"), INTERFACE["flags"].items())
def test_every_flag_is_still_there(command, flags):
    options = typer.main.get_command(app).commands[command].params
    assert set(flags) <= {flag for option in options for flag in option.opts}


@pytest.mark.parametrize("command", INTERFACE["commands"])
def test_every_file_and_column_is_still_written(command, project, tep):
    """Where the release's own folder is there, the new run replaces it and gives the same estimates."""
    released = INTERFACE["commands"][command]
    run = tep(f"{released['line']} --out {command}")
    # As in the release: the simulated tows have three very dense ones, and one truncated season cannot be fitted.
    assert run.exit_code == (command in ("check", "diagnose")), run.output
    for name, columns in released["files"].items():
        assert (project / command / name).is_file()
        if columns is not None:
            columns = [column for column in columns if column != "simulated"]
            assert pd.read_csv(project / command / name).columns[: len(columns)].tolist() == columns
    assert not list((project / command).glob("*.kept*"))
    estimates = {
        "index": ("tep.csv", ["tep", "mean_dep"]),
        "assess": ("summary.csv", ["ssb_june_t", "lrp_t"]),
    }
    if command in estimates:
        name, columns = estimates[command]
        old, new = (pd.read_csv(folder / command / name)[columns] for folder in (RELEASE, project))
        pd.testing.assert_frame_equal(new, old, rtol=2e-3)


def test_released_settings_open_with_every_value():
    stored_decisions = load_settings(RELEASE / "init/settings.toml").decisions
    assert len(stored_decisions.model_fields_set) >= 9
    added_since = {"keep_tows": [], "drop_cohorts": [], "spread_landings": []}
    assert dict(stored_decisions) == dict(load_settings("gulf").decisions) | added_since
    assert [tow.year for tow in stored_decisions.drop_tows] == [1987, 1988, 2022]
    for command in ("index", "assess", "limits"):
        stored = earlier_runs(RELEASE / command)[command][1]["settings"]
        opened = Settings.model_validate(stored).model_dump(mode="json", by_alias=True)
        for section, values in stored.items():
            kept = (
                {name: opened[section][name] for name in values}
                if isinstance(values, dict)
                else opened[section]
            )
            assert kept == values


def test_every_setting_of_the_released_template_can_be_switched_on(tmp_path):
    lines = (RELEASE / "init/settings.toml").read_text(encoding="utf-8").splitlines()
    text = "\n".join(line.removeprefix("# ") for line in lines if not line.endswith("="))
    (tmp_path / "all.toml").write_text(text, encoding="utf-8")
    assert load_settings(tmp_path / "all.toml").limits.recovery_quantile == 0.75


def test_released_results_are_still_inputs():
    written = pd.read_csv(RELEASE / "index/tep.csv", index_col="year").query("status != 'excluded'").tep
    for name in ("tep.csv", "tep.dat"):
        index = load_inputs(None, RELEASE / "index" / name, None).tables.index
        assert index.tep_trillions[written.index].tolist() == pytest.approx(
            (written / 1e12).tolist(), rel=1e-5
        )
    lowest = pd.read_csv(RELEASE / "limits/limits.csv").value[0]
    assert limit_points(RELEASE / "assess/summary.csv").limits.value[0] == pytest.approx(lowest)


def test_faults_and_steps_are_still_plain_text(cruise):
    steps = []
    with pytest.raises(ValueError) as caught:
        compute_index(cruise, progress=steps.append)
    assert steps == ["Fitting the spawning curves"]
    assert "needs fish" in caught.value.faults[0].message
    assert "exige des poissons" in caught.value.faults[0].message.fr
