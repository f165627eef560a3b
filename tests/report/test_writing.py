import csv
import io
import json
import os
import stat
from pathlib import Path

import geopandas
import pandas as pd
import pytest

from tep_index import InputError, Settings, check_cruise, compute_index, write_results
from tep_index.records.formats.ices import read_survey
from tep_index.records.log import Log
from tep_index.report import folder, swap
from tep_index.report.formats import csv_bytes
from tep_index.report.html import html
from tep_index.report.page import Page

HOSTILE = '=<script>alert("x")</script> {{7*7}} $\\frac$'


def contents(out):
    return {str(path.relative_to(out)): path.read_bytes() for path in out.rglob("*") if path.is_file()}


def publish(out, command, inputs=(), **files):
    files = {name.replace("_", "."): text.encode() for name, text in files.items()}
    record = {"format_version": 1, "command": command, "outputs": list(files)}
    folder.publish(files | {"run.json": json.dumps(record).encode()}, out, command, list(inputs))


@pytest.fixture(scope="module")
def written(survey, tmp_path_factory):
    changes = {
        "title": HOSTILE,
        "language": "fr",
        "decisions": {"exclude_years": [{"year": 2019, "reason": HOSTILE}]},
    }
    result = compute_index(
        survey.tows[survey.tows.year != 2020], survey.fish, settings=Settings().changed(changes)
    )
    return result, write_results(result, tmp_path_factory.mktemp("out"))


@pytest.mark.slow
@pytest.mark.draws
def test_the_files_of_the_index(written):
    result, out = written
    tep = pd.read_csv(out / "tep.csv")
    first = (
        "year n_observed n_filled mean_dep median_day spawned_proportion tep tep_cv tep_lower "
        "tep_upper status flags"
    )
    assert tep.columns[:12].tolist() == first.split()
    assert tep.tep.tolist() == pytest.approx(result.tep.tep.tolist(), rel=1e-9)
    assert (out / "tep.dat").read_text(encoding="utf-8").splitlines()[1:6] == [
        "101",
        "TEP",
        "2017\t2022",
        "1\t1\t0.47\t0.47",
        "-1\t-1",
    ]
    ices = read_survey(out / "tep.dat", Log()).set_index("year").tep_trillions
    assert ices.index[ices.isna()].tolist() == [2019, 2020]
    assert ices[2022] == pytest.approx(tep.tep.iloc[-1] / 1e12, rel=1e-5)
    layer = geopandas.read_file(out / "stations.gpkg")
    assert (len(layer), layer.crs.to_epsg()) == (5 * 66, 4326)
    run = json.loads((out / "run.json").read_text(encoding="utf-8"))
    assert Settings.model_validate(run["settings"]) == result.settings
    assert {*run["outputs"], "run.json"} == {Path(name).as_posix() for name in contents(out)}


@pytest.mark.slow
@pytest.mark.draws
def test_simulated_data_is_labelled_everywhere(written):
    _, out = written
    assert all("simulated" in pd.read_csv(path) for path in out.glob("*.csv"))
    assert "SIMULATED" in (out / "tep.dat").read_text(encoding="utf-8")
    assert all(
        "DONNÉES SIMULÉES" in path.read_text(encoding="utf-8")
        for path in [out / "report.html", *out.glob("*/*.svg")]
    )


@pytest.mark.slow
@pytest.mark.draws
def test_users_text_stays_text(written):
    _, out = written
    page = (out / "report.html").read_text(encoding="utf-8")
    assert '<html lang="fr">' in page
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert "{{7*7}}" in page
    assert "http" not in page.replace("http-equiv", "").split("base64")[0]
    assert pd.read_csv(out / "tep.csv").exclusion_reason.dropna().tolist() == ["'" + HOSTILE]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_cell_can_run_however_a_spreadsheet_splits_it(delimiter):
    texts = ["=1", "+1", "-x", "@A1", "\t=1", " =1", "a;=1", "a,=1", "a\n=1", 'a;"=1']
    text = csv_bytes(pd.DataFrame({"n": 1, "text": texts})).decode()
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


def test_nothing_in_the_folder_is_lost(tmp_path):
    (tmp_path / "b.csv").write_text("mine", encoding="utf-8")
    publish(tmp_path, "index", a_csv="1", b_csv="1", stale_csv="1", report_html="index")
    publish(tmp_path, "assess", report_html="assess")
    publish(tmp_path, "index", a_csv="2", b_csv="2", report_html="index again")
    found = {name: text.decode() for name, text in contents(tmp_path).items() if not name.endswith("json")}
    assert found == {
        "a.csv": "2",
        "b.csv": "2",
        "b.kept.csv": "mine",
        "report.html": "index again",
        "report.assess.html": "assess",
    }
    assert sorted(folder.earlier_runs(tmp_path)) == ["assess", "index"]


def test_an_input_is_never_overwritten_or_removed(tmp_path):
    publish(tmp_path, "index", a_csv="1", b_csv="1")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="would be overwritten"):
        publish(tmp_path, "index", [tmp_path / "a.csv"], a_csv="2")
    assert contents(tmp_path) == before
    publish(tmp_path, "index", [tmp_path / "b.csv"], a_csv="2")
    assert (tmp_path / "b.csv").read_text(encoding="utf-8") == "1"


@pytest.mark.parametrize("step", range(1, 9))
@pytest.mark.parametrize("failure", [KeyboardInterrupt, PermissionError])
def test_an_interrupted_write_leaves_earlier_results_whole(tmp_path, monkeypatch, step, failure):
    publish(tmp_path, "index", a_csv="1", b_csv="1", old_csv="1")
    before, calls, replace = contents(tmp_path), iter(range(1, 99)), Path.replace

    def failing(path, target):
        if next(calls) == step:
            raise failure
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", failing)
    monkeypatch.setattr(swap, "_WAITS_S", ())  # as when the file stays blocked through every try
    with pytest.raises((KeyboardInterrupt, InputError)):
        publish(tmp_path, "index", a_csv="2", b_csv="2", new_csv="2")
    assert contents(tmp_path) == before


def test_a_killed_write_is_undone_by_the_next_run(tmp_path, monkeypatch):
    publish(tmp_path, "index", a_csv="1")
    with monkeypatch.context() as killed:
        killed.setattr(Path, "unlink", lambda path: None)  # the journal stays, as if the power had failed
        swap.swap_files({"a.csv": b"2", "new.csv": b"2"}, tmp_path)
    publish(tmp_path, "check", findings_csv="")
    assert (tmp_path / "a.csv").read_text(encoding="utf-8") == "1"
    assert not (tmp_path / "new.csv").exists()


@pytest.mark.parametrize("can_unlock", [True, False])
def test_a_read_only_result_blocks_nothing(tmp_path, monkeypatch, can_unlock):
    """As on Windows, where such a file can be renamed but not deleted."""
    unlink = os.unlink

    def windows_unlink(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWRITE:
            raise PermissionError(13, "denied")
        unlink(path, dir_fd=dir_fd)

    publish(tmp_path, "index", tep_csv="first")
    (tmp_path / "tep.csv").chmod(stat.S_IREAD)
    monkeypatch.setattr(os, "unlink", windows_unlink)
    if not can_unlock:
        monkeypatch.setattr(Path, "chmod", lambda *_: None)
    for content in ("second", "third"):
        publish(tmp_path, "index", tep_csv=content)
        assert (tmp_path / "tep.csv").read_text(encoding="utf-8") == content
    assert bool(list(tmp_path.glob(".tep-writing*"))) != can_unlock


@pytest.mark.slow
def test_a_folder_that_cannot_be_renamed_is_changed_file_by_file(tmp_path, monkeypatch):
    """As on Windows, while the folder is open in another program."""
    out, move = tmp_path / "stage", Path.replace

    def refuse_folders(path, target):
        if path.is_dir():
            raise PermissionError(13, "in use")
        return move(path, target)

    folder.publish({"a.csv": b"1"}, out, "index", [], as_one=True)
    monkeypatch.setattr(Path, "replace", refuse_folders)
    folder.publish({"b.csv": b"2"}, out, "index", [], as_one=True)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.csv", "b.csv", "stage"]


def test_a_command_is_shown_as_code_and_the_rest_stays_text():
    page = Page("en", simulated=False)
    page.paragraph("Run `tep check` on <b>.")
    assert b"Run <code>tep check</code> on &lt;b&gt;." in html(page, Settings(), True, {}, [])


@pytest.mark.slow
@pytest.mark.parametrize("refusals", [3, 10**6])
def test_a_blocked_rename_is_tried_again_and_no_result_is_lost(cruise, tmp_path, monkeypatch, refusals):
    result, move, blocked = check_cruise(cruise), Path.replace, iter(range(refusals))

    def held_by_an_antivirus(source, target):
        if next(blocked, None) is not None:
            raise PermissionError(13, "in use", str(source))
        return move(source, target)

    monkeypatch.setattr(Path, "replace", held_by_an_antivirus)
    monkeypatch.setattr("tep_index.report.swap._WAITS_S", (0,) * 7)
    if refusals == 3:
        folder = write_results(result, tmp_path / "out")
    else:
        with pytest.raises(InputError, match="were saved in .*out-unsaved"):
            write_results(result, tmp_path / "out")
        (folder,) = tmp_path.glob("out-unsaved-*")
    assert len(pd.read_csv(folder / "checked_tows.csv")) == 66
