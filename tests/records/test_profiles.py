import datetime as dt
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tep_index import InputError, check_cruise, compute_index, write_results
from tep_index.records.formats.ctd.cast_file import read_cast_file
from tep_index.records.survey import load_records


def cnv(scans, extra=""):
    head = f"""* Sea-Bird SBE19 Data File:
{extra}# nvalues = {len(scans)}
# name 0 = depSM: Depth [salt water, m]
# name 1 = t090C: Temperature [ITS-90, deg C]
# name 2 = flag: 0.000e+00
# bad_flag = -9.990e-29
*END*
"""
    bad = " -9.990e-29"
    rows = []
    for cm, heat, kind in scans:
        temperature = bad if kind == "null" else f"{heat / 100:11.4f}"
        rows.append(f"{cm / 100:11.3f}{temperature}{bad if kind == 'flagged' else '  0.000e+00'}\n")
    return head + "".join(rows)


def odf(scans):
    head = """ODF_HEADER,
EVENT_HEADER,
  START_DATE_TIME = '15-JUN-2019 10:30:00.00',
  INITIAL_LATITUDE = 47.5,
  INITIAL_LONGITUDE = -62.25,
"""
    for code in ("DEPH_01", "TE90_01", "QQQQ_01"):
        head += f"PARAMETER_HEADER,\n  CODE = '{code}',\n  NULL_VALUE = -9.900000D+01,\n"
    rows = [
        f" {cm / 100} {-99 if kind == 'null' else heat / 100} {4 if kind == 'flagged' else 1}\n"
        for cm, heat, kind in scans
    ]
    return f"{head}RECORD_HEADER,\n  NUM_CYCLE = {len(scans)},\n-- DATA --\n" + "".join(rows)


CASES = Path(__file__).parent / "cases" / "ctd"
TOW = pd.read_csv(CASES / "tow.csv", dtype={"station": str})
DESCENTS = st.lists(
    st.tuples(st.integers(800, 1200), st.sampled_from(["good", "good", "null", "flagged"])),
    min_size=12,
    max_size=40,
).map(lambda scans: [(60 + 40 * n, heat, kind) for n, (heat, kind) in enumerate(scans)])


def layer_mean(text):
    return read_cast_file(text, "cast").profile.bin_means(10).mean()


def casts_of(path):
    return load_records(TOW, ctd=path).casts


@pytest.mark.parametrize("write", [cnv, odf])
@given(scans=DESCENTS)
def test_the_mean_is_of_the_good_scans_in_bins(write, scans):
    bins = {}
    for cm, heat, kind in scans:
        if kind == "good" and cm <= 1000:
            bins.setdefault(min(cm // 100, 9), []).append(heat / 100)
    expected = np.mean([np.mean(values) for values in bins.values()]) if bins else np.nan
    assert layer_mean(write(scans)) == pytest.approx(expected, nan_ok=True)


@pytest.mark.slow
@pytest.mark.parametrize("write", [cnv, odf])
@given(
    scans=DESCENTS,
    upcast_c=st.integers(0, 2000),
    n_deck=st.integers(0, 60),
    deck_cm=st.integers(-30, 30),
    soak_cm=st.sampled_from([0, 300, 1000]),
)
def test_an_upcast_deck_scans_and_a_soak_change_nothing(write, scans, upcast_c, n_deck, deck_cm, soak_cm):
    scans = [(cm, heat, "good") for cm, heat, _ in scans] + [(2000, 900, "good")]
    deck = [(deck_cm, 2200, "good")] * n_deck
    soak = [(soak_cm, 1400, "good")] * 30 if soak_cm else []
    upcast = [(cm - 7, upcast_c, "good") for cm, _, _ in scans[::-1]]
    assert layer_mean(write(deck + soak + scans + upcast + deck)) == pytest.approx(layer_mean(write(scans)))


@pytest.mark.parametrize("write", [cnv, odf])
@given(at=st.integers(0, 700), cut=st.integers(0, 40), junk=st.text(max_size=6))
def test_a_damaged_file_gives_a_profile_or_an_input_error(write, at, cut, junk):
    text = write([(100 * metre + 50, 900, "good") for metre in range(10)])
    read = read_cast_file(text[:at] + junk + text[at + cut :], "cast")
    if read.fault:
        assert read.fault.file == "cast"
    else:
        kept = read.profile.temperature_c[read.profile.fate == "kept"]
        assert np.isfinite(kept).all()
        assert (kept != 9).sum() <= 2  # only a scan that was itself changed


def test_casts_without_a_position_are_matched_and_reported(cruise, tmp_path):
    scans, timed = [(100 * metre, 850, "good") for metre in range(10)], cruise.iloc[30]
    (tmp_path / "a.cnv").write_text(cnv(scans, f"** Station: {cruise.station[0]}\n"), encoding="utf-8")
    (tmp_path / "b.cnv").write_text(
        cnv(scans, f"# start_time = {timed.date:%b %d %Y} {timed.time}:00\n"), encoding="utf-8"
    )
    (tmp_path / "c.cnv").write_text(cnv(scans), encoding="utf-8")
    (tmp_path / "notes.docx").write_text("notes", encoding="utf-8")
    tows = cruise.assign(temperature_0_10m=cruise.temperature_0_10m.mask(cruise.index.isin([0, 30])))
    result = check_cruise(tows, ctd=tmp_path)
    assert result.casts[["station", "located_by", "temperature_c"]].set_index("located_by").T.to_dict(
        "list"
    ) == {
        "station": [cruise.station[0], 8.5],
        "time": [timed.station, 8.5],
    }
    assert result.findings.rule.tolist() == ["cast_unmatched", "cast_matched", "cast_matched"]
    assert sorted(result.set_aside.rule) == ["not_a_cast", "unused_cast"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "ok.cnv",
        "upcast_mixed.cnv",
        "pair",
        "air_scans.cnv",
        "second_missing_code.cnv",
        "date_in_user_header.cnv",
        "position_with_template.cnv",
        "nmea_utc_vs_pc_clock.cnv",
        "clock_reset.cnv",
        "trimmed_stale_nvalues.pcnv",
        "old_lowercase_names.cnv",
        "year_107.cnv",
        "psi.cnv",
        "wrapped_rows.ODF",
        "towed.ODF",
    ],
)
def test_each_case_is_the_same_cast(name):
    cast = casts_of(CASES / name).iloc[0]
    assert (cast.date, cast.latitude, cast.longitude) == (pd.Timestamp("2019-06-15 14:00"), 47.5, -61.5)
    assert check_cruise(TOW, ctd=CASES / name).casts.temperature_c[0] == pytest.approx(10, abs=0.005)


@pytest.mark.parametrize(
    ("name", "station", "time", "position"),
    [
        ("station_in_brackets.ODF", "4.1", 14, (np.nan, np.nan)),
        ("event_station.ODF", "4.1", 14, (np.nan, np.nan)),
        ("typed_na.cnv", "4.7", 10.5, (np.nan, np.nan)),
        ("typed_no_hemisphere.cnv", "4.7", 10.5, (np.nan, np.nan)),
        ("typed_dms.cnv", None, 10.5, (47.5042, -62.25)),
    ],
)
def test_facts_of_the_header(name, station, time, position):
    cast = casts_of(CASES / name).iloc[0]
    assert (cast.station, cast.time) == (station, time)
    assert (cast.latitude, cast.longitude) == pytest.approx(position, abs=1e-4, nan_ok=True)


@pytest.mark.parametrize(
    "lines",
    [
        "** Date: 15/06/2019\n** Time (UTC): 1400\n** Lat: N 47 30.0 Lon: W 061 30.0",
        "** Date: 15 juin 2019 Heure: 14h00\n** Latitude = 47,5\n** Longitude = 61°30' Ouest",
        "** DATE/TIME (YYYY-MM-DD HH:MM): 2019-06-15 14:00\n** Latitude 47.5\n** Longitude -61.5",
        "** Date: 06/07/2019\n* NMEA UTC (Time) = Jun 15 2019 14:00:00\n** LATITUDE N: 47 30\n** "
        "LONGITUDE W: 61 30",
    ],
)
def test_other_ways_to_type_a_header(lines):
    facts = read_cast_file(cnv([], lines + "\n"), "cast").facts
    assert (facts.when, facts.positions[0][1:]) == (dt.datetime(2019, 6, 15, 14), (47.5, -61.5))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("half_layer.cnv", "only part of 0–10 m"),
        ("towed.ODF", "towed"),
        ("second_missing_code.cnv", "1 scan has an impossible value"),
        ("clock_reset.cnv", "disagrees with itself"),
        ("trimmed_stale_nvalues.pcnv", "header says 500"),
        ("typed_no_hemisphere.cnv", "neither W nor E"),
        ("pair/cast_UP.ODF", "only an upcast"),
    ],
)
def test_doubts_are_findings(name, words):
    assert check_cruise(TOW, ctd=CASES / name).findings.message.str.contains(words).any()


@pytest.mark.slow
def test_a_bad_cast_stops_the_index_only_if_a_tow_needs_it(survey, tmp_path):
    tows, good = survey.tows.copy(), [(100 * metre + 50, 900, "good") for metre in range(10)]
    tows.loc[0, "temperature_0_10m"] = np.nan
    header = f"** Station: {tows.station[0]}\n** Date: {tows.date[0]:%Y-%m-%d} {tows.time[0]}\n"
    shutil.copy(CASES / "subzero.cnv", tmp_path)
    (tmp_path / "bottles.ODF").write_text(
        odf(good).replace("EVENT_HEADER,", "EVENT_HEADER,\n DATA_TYPE='BOTL',"), encoding="utf-8"
    )
    (tmp_path / "log.csv").write_text("who,what\nme,that\n", encoding="utf-8")
    (tmp_path / "empty.cnv").write_text("", encoding="utf-8")
    (tmp_path / "a.cnv").write_text(cnv(good, header), encoding="utf-8")
    result = compute_index(tows, survey.fish, ctd=tmp_path)
    assert result.casts.temperature_c.tolist() == [9]
    assert result.set_aside.rule.value_counts()[["bad_cast", "not_a_cast"]].tolist() == [2, 2]
    for bad, words in (
        (cnv(good, header)[:-6], "cut in the middle"),
        (cnv([(cm, -50, k) for cm, _, k in good], header), "-0.5 °C"),
    ):
        (tmp_path / "a.cnv").write_text(bad, encoding="utf-8")
        with pytest.raises(InputError, match=f"a.cnv.*{words}.*A tow needs"):
            compute_index(tows, survey.fish, ctd=tmp_path)


@pytest.mark.slow
@given(
    name=st.sampled_from(["a.txt", "a.csv", "a.cnv", "a.ODF", "a.xlsx", "a.rds", "a.gz"]),
    content=st.binary(max_size=40),
)
def test_an_unrelated_file_changes_nothing(tmp_path_factory, name, content):
    folder = tmp_path_factory.mktemp("casts")
    shutil.copy(CASES / "ok.cnv", folder)
    (folder / name).write_bytes(content)
    assert casts_of(folder).temperature_0_10m.tolist() == [10]


@pytest.mark.slow
@pytest.mark.draws
def test_the_report_draws_the_casts(tmp_path):
    write_results(check_cruise(TOW, ctd=CASES / "upcast_mixed.cnv"), tmp_path)
    assert "upcast" in (tmp_path / "figures/casts_1.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "mean_c", "has_position"),
    [
        ("iml_downcast.ODF", 2.88, True),
        ("sbe19_binned.cnv", 9.16, False),
        ("sbe19_raw_scans.cnv", 10.40, False),
        ("latin1_header.cnv", 19.72, True),
    ],
)
def test_real_instrument_files(reference, name, mean_c, has_position):
    cast = casts_of(reference / "ctd-files" / name).iloc[0]
    assert cast.temperature_0_10m == pytest.approx(mean_c, abs=0.02)
    assert (pd.notna(cast.latitude), cast.remarks) == (has_position, [])


def test_no_break_spaces_in_a_header_are_spaces():
    text = (CASES / "ok.cnv").read_text(encoding="utf-8")
    assert layer_mean(text.replace("name 0 = ", "name\u00a00\u00a0= ")) == layer_mean(text)
