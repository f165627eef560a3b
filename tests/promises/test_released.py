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
from tep_index import Settings, compare_results, compute_biology, compute_index, limit_points, load_settings
from tep_index.advice import production
from tep_index.assessment.inputs import load_inputs
from tep_index.cli import app
from tep_index.records.results import earlier_runs
from tep_index.shipped import shipped

RELEASE = Path(__file__).parent / "release-0.1.0"
SECOND = Path(__file__).parent / "release-0.2.0"
THIRD = Path(__file__).parent / "release-0.3.0"
FOURTH = Path(__file__).parent / "release-0.4.0"
RELEASES = RELEASE, SECOND, THIRD, FOURTH
INTERFACES = [json.loads((folder / "interface.json").read_text(encoding="utf-8")) for folder in RELEASES]
PACKAGES = {"tep_index": tep_index, "spatial": spatial, "gsi_model": gsi_model}


@pytest.fixture
def project(tmp_path):
    for folder in RELEASES:
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    shutil.copytree(shipped("assessment-2024"), tmp_path / "stock")
    return tmp_path


@pytest.mark.parametrize(
    ("name", "released"), [item for each in INTERFACES for item in each["names"].items()]
)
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


@pytest.mark.parametrize(
    ("command", "flags"), [item for each in INTERFACES for item in each["flags"].items()]
)
def test_every_flag_is_still_there(command, flags):
    options = typer.main.get_command(app).commands[command].params
    assert set(flags) <= {flag for option in options for flag in option.opts}


ESTIMATES = {
    "update": [
        (FOURTH, "tac.csv", ["rule", "year", "tac_t"]),
        (FOURTH, "index_check.csv", ["tep", "inside"]),
    ],
    "export": [(FOURTH, "ss3.csv", ["year", "month", "value"])],
    "document": [(FOURTH, "check/checked_tows.csv", ["station", "dep"])],
    "plan": [(THIRD, "station_priority.csv", ["station", "rank"])],
    "index-periods": [(THIRD, "tep.csv", ["tep"]), (THIRD, "daily_production.csv", ["daily_production"])],
    "index": [(RELEASE, "tep.csv", ["tep", "mean_dep"])],
    "run": [(SECOND, "index/tep.csv", ["tep"]), (SECOND, "assess/summary.csv", ["ssb_june_t", "lrp_t"])],
    "biology": [
        (SECOND, name, ["age2", "age5"]) for name in ("maturity.csv", "landings_at_age_thousands.csv")
    ],
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",  # here each command's page is really drawn; those of a whole run are the same pages
    [
        pytest.param(command, marks=() if command in ("run", "document") else pytest.mark.draws)
        for command in INTERFACES[-1]["commands"]
    ],
)
def test_every_file_and_column_is_still_written(command, project, tep):
    """Where a release's own folder is there, the new run replaces it and gives the same estimates."""
    releases = [each["commands"][command] for each in INTERFACES if command in each["commands"]]
    (line,) = {released["line"] for released in releases}
    run = tep(f"{line} --out {command}")
    # As in the releases: the simulated tows have three very dense ones, and one truncated season cannot be fitted.
    assert run.exit_code == (command in ("check", "diagnose")), run.output
    for name, columns in (item for released in releases for item in released["files"].items()):
        assert (project / command / name).is_file()
        if columns is not None:
            columns = [column for column in columns if column != "simulated"]
            assert pd.read_csv(project / command / name).columns[: len(columns)].tolist() == columns, name
    assert not list((project / command).rglob("*.kept*"))
    for release, name, columns in ESTIMATES.get(command, ()):
        old, new = (pd.read_csv(folder / command / name)[columns] for folder in (release, project))
        if (
            name == "tac.csv"
        ):  # the low level of rule 6 took in years that the rule tests lacked, which was wrong
            old, new = old[old.rule != 6], new[new.rule != 6]
        pd.testing.assert_frame_equal(new, old, rtol=2e-3)


@pytest.mark.slow
def test_the_assessment_is_the_released_one_but_for_the_year_that_the_settings_exclude():
    """The releases used the index of 2019 although these settings exclude it."""
    settings = load_settings(RELEASE / "quick.toml")
    stock = load_inputs(None, None, settings).stock(settings.assessment)
    assert pd.isna(stock.tep_trillions[stock.years == 2019]).all()
    new = tep_index.assess(settings=with_every_year(settings)).summary
    old = pd.read_csv(RELEASE / "assess/summary.csv")
    pd.testing.assert_frame_equal(new[["ssb_june_t", "lrp_t"]], old[["ssb_june_t", "lrp_t"]], rtol=2e-3)


def with_every_year(settings):
    return settings.model_copy(update={"decisions": Settings().decisions})


def has_all_of(opened, stored):
    """An operating model or a rule may have gained fields since."""
    if isinstance(stored, dict):
        return all(has_all_of(opened[name], value) for name, value in stored.items())
    if isinstance(stored, list):
        return len(opened) == len(stored) and all(map(has_all_of, opened, stored))
    return opened == stored


def assert_opens_whole(stored):
    opened = Settings.model_validate(stored).model_dump(mode="json", by_alias=True)
    for section, values in stored.items():
        kept = (
            {name: opened[section][name] for name in values} if isinstance(values, dict) else opened[section]
        )
        assert has_all_of(kept, values), section


def test_the_second_releases_settings_open_with_every_value(tmp_path):
    for folder, command in [("run", "run"), ("biology", "biology"), ("index-cells", "index")]:
        stored = earlier_runs(SECOND / folder)[command][1]["settings"]
        assert_opens_whole(stored)
    assert load_settings(SECOND / "settings.toml").decisions == load_settings("gulf").decisions
    lines = (SECOND / "settings.toml").read_text(encoding="utf-8").splitlines()
    text = "\n".join(line.removeprefix("# ") for line in lines if not line.endswith("="))
    (tmp_path / "all.toml").write_text(text, encoding="utf-8")
    assert load_settings(tmp_path / "all.toml").eggs == Settings().eggs


def test_the_second_releases_folders_are_still_inputs(tmp_path):
    stored = pd.read_csv(SECOND / "index-cells/daily_production.csv").daily_production
    changes = compare_results(SECOND / "index-cells", SECOND / "index-cells").changes
    assert changes.query("quantity == 'daily_production'").old.tolist() == stored.tolist()
    assert {"tep", "ssb_june_t"} <= set(compare_results(SECOND / "run", SECOND / "run").changes.quantity)
    shutil.copytree(SECOND / "biology", tmp_path / "stock")
    for name in ("landings.csv", "tep.csv"):  # which its missing.csv asks for
        shutil.copy(shipped("assessment-2024") / name, tmp_path / "stock")
    updated = compute_biology(SECOND / "aged_fish.csv.gz", data=tmp_path / "stock")
    stored = pd.read_csv(SECOND / "biology/maturity.csv")
    assert updated.maturity.age2.tolist() == pytest.approx(stored.age2.tolist())


def test_released_settings_open_with_every_value():
    stored_decisions = load_settings(RELEASE / "init/settings.toml").decisions
    assert len(stored_decisions.model_fields_set) >= 9
    added_since = {"keep_tows": [], "drop_cohorts": [], "spread_landings": []}
    assert dict(stored_decisions) == dict(load_settings("gulf").decisions) | added_since
    assert [tow.year for tow in stored_decisions.drop_tows] == [1987, 1988, 2022]
    for command in ("index", "assess", "limits"):
        stored = earlier_runs(RELEASE / command)[command][1]["settings"]
        assert_opens_whole(stored)


def test_every_setting_of_the_released_template_can_be_switched_on(tmp_path):
    lines = (RELEASE / "init/settings.toml").read_text(encoding="utf-8").splitlines()
    text = "\n".join(line.removeprefix("# ") for line in lines if not line.endswith("="))
    (tmp_path / "all.toml").write_text(text, encoding="utf-8")
    assert load_settings(tmp_path / "all.toml").limits.recovery_quantile == 0.75


@pytest.mark.slow
def test_released_results_are_still_inputs(monkeypatch):
    written = pd.read_csv(RELEASE / "index/tep.csv", index_col="year").query("status != 'excluded'").tep
    for name in ("tep.csv", "tep.dat"):
        index = load_inputs(None, RELEASE / "index" / name, None).tables.index
        assert index.tep_trillions[written.index].tolist() == pytest.approx(
            (written / 1e12).tolist(), rel=1e-5
        )
    lowest = pd.read_csv(RELEASE / "limits/limits.csv").value[0]
    monkeypatch.setattr(
        production, "BMSY_OVER_K", {}
    )  # surplus production is slow, and the command's test has it
    assert limit_points(RELEASE / "assess/summary.csv").limits.value[0] == pytest.approx(lowest)


def test_faults_and_steps_are_still_plain_text(cruise):
    steps = []
    with pytest.raises(ValueError) as caught:
        compute_index(cruise, progress=steps.append)
    assert steps == ["Fitting the spawning curves"]
    assert "needs fish" in caught.value.faults[0].message
    assert "exige des poissons" in caught.value.faults[0].message.fr


def test_the_third_releases_settings_open_with_every_value(tmp_path):
    for folder, command in [
        ("plan", "plan"),
        ("index-periods", "index"),
        ("assessed", "assess"),
        ("rule-tests", "mse"),
    ]:
        assert_opens_whole(earlier_runs(THIRD / folder)[command][1]["settings"])
    lines = (THIRD / "all.toml").read_text(encoding="utf-8").splitlines()
    text = "\n".join(line.removeprefix("# ") for line in lines if not line.endswith("="))
    (tmp_path / "all.toml").write_text(text, encoding="utf-8")
    opened = load_settings(tmp_path / "all.toml")
    assert opened.advice == Settings().advice and opened.mse.objective_pct == (75, 5)
    assert opened.mse.classes == Settings().mse.classes


@pytest.mark.slow
def test_the_third_releases_folders_are_still_inputs():
    stored = pd.read_csv(THIRD / "index-periods/tep.csv").tep
    changes = compare_results(THIRD / "index-periods", THIRD / "index-periods").changes
    assert changes.query("quantity == 'tep'").old.tolist() == stored.tolist()
    assert tep_index.export_results(THIRD / "index-periods", "ss3").rows.value.tolist() == pytest.approx(
        (stored / 1e12).tolist()
    )
    # Its pf.dat repeats the spawning time, although no fishing came before spawning in the fit.
    settings = Settings.model_validate(earlier_runs(THIRD / "assessed")["assess"][1]["settings"])
    again = tep_index.assess(THIRD / "assessed/ices", settings=with_every_year(settings)).summary.ssb_june_t
    assert again.tolist() == pytest.approx(
        pd.read_csv(THIRD / "assessed/summary.csv").ssb_june_t.tolist(), rel=2e-3
    )
    with pytest.raises(tep_index.InputError, match="Run `tep mse` again"):
        tep_index.update_advice(RELEASE / "index/tep.csv", THIRD / "rule-tests")


def test_the_fourth_releases_settings_open_with_every_value(tmp_path):
    for folder, command in [
        ("tested-rules", "mse"),
        ("update", "update"),
        ("export", "export"),
        ("document", "run"),
        ("document/document", "document"),
    ]:
        assert_opens_whole(earlier_runs(FOURTH / folder)[command][1]["settings"])
    lines = (FOURTH / "everything.toml").read_text(encoding="utf-8").splitlines()
    text = "\n".join(line.removeprefix("# ") for line in lines if not line.endswith("="))
    (tmp_path / "all.toml").write_text(text, encoding="utf-8")
    opened = load_settings(tmp_path / "all.toml")
    assert opened.mse.objective_pct == (75, 25) and opened.export == Settings().export


def test_every_public_function_documents_its_arguments():
    functions = {}
    for package in PACKAGES.values():
        for name in package.__all__:
            thing = getattr(package, name)
            methods = vars(thing).items() if inspect.isclass(thing) else [("", thing)]
            functions |= {f"{name}.{own}": each for own, each in methods if not own.startswith("_")}
    undocumented = [
        f"{name}({argument})"
        for name, function in functions.items()
        if inspect.isfunction(function)
        for argument in inspect.signature(function).parameters
        if argument != "self" and f" {argument}: " not in (function.__doc__ or "")
    ]
    assert len(functions) > 50 and undocumented == []
