import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tep_index import InputError, check_cruise
from tep_index.records.formats.profiles import read_profile

SCANS = st.lists(
    st.tuples(
        st.integers(0, 1500), st.integers(-150, 2500), st.sampled_from(["good", "good", "null", "flagged"])
    ),
    max_size=25,
)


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


@pytest.mark.parametrize("write", [cnv, odf])
@given(scans=SCANS)
def test_the_mean_is_of_the_good_scans_in_bins(write, scans):
    bins = {}
    for cm, heat, kind in scans:
        if kind == "good" and cm <= 1000:
            bins.setdefault(min(cm // 100, 9), []).append(heat / 100)
    expected = np.mean([np.mean(values) for values in bins.values()]) if bins else np.nan
    assert read_profile(write(scans), "cast").layer_mean(10) == pytest.approx(
        (expected, len(bins)), nan_ok=True
    )


@pytest.mark.parametrize("write", [cnv, odf])
@given(at=st.integers(0, 700), cut=st.integers(0, 40), junk=st.text(max_size=6))
def test_a_damaged_file_gives_a_profile_or_an_input_error(write, at, cut, junk):
    text = write([(100 * metre + 50, 900, "good") for metre in range(10)])
    try:
        profile = read_profile(text[:at] + junk + text[at + cut :], "cast")
    except InputError as error:
        assert error.faults[0].file == "cast"
    else:
        assert np.isfinite(profile.temperature_c).all()
        assert (profile.temperature_c != 9).sum() <= 2  # only a scan that was itself changed


def test_casts_without_a_position_are_matched_and_reported(cruise, tmp_path):
    scans, timed = [(100 * metre, 850, "good") for metre in range(10)], cruise.iloc[30]
    (tmp_path / "a.cnv").write_text(cnv(scans, f"** Station: {cruise.station[0]}\n"))
    (tmp_path / "b.cnv").write_text(cnv(scans, f"# start_time = {timed.date:%b %d %Y} {timed.time}:00\n"))
    (tmp_path / "c.cnv").write_text(cnv(scans))
    (tmp_path / "notes.docx").write_text("notes")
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
