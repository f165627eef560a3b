"""The table reader: an ordinary file gives what a clean one gives, or a clear error."""

import datetime as dt
import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
import rdata
from hypothesis import given
from hypothesis import strategies as st

from tep_index import InputError
from tep_index.records import files
from tep_index.records.files import decode
from tep_index.records.layouts.columns import CASTS, TOWS
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.records.survey import load_records
from tep_index.settings.reading import Read

MONTHS = "janv. févr. mars avril mai juin juil. août sept. oct. nov. déc.".split()  # noqa: SIM905


def read(source, layout=CASTS, **options):
    log = Log()
    table = TableReader(Read(**options), log, ["10.1", "3.2"]).read(source, layout)
    log.raise_faults()
    return table


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        (tmp_path / "table").write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return tmp_path / "table"

    return save


@given(
    rows=st.lists(
        st.tuples(st.dates(dt.date(1975, 1, 1), dt.date(2060, 1, 1)), st.integers(-(10**8), 10**8)),
        min_size=1,
        max_size=5,
    ),
    digits=st.integers(0, 4),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    separator=st.sampled_from(",;\t"),
    decimal=st.sampled_from(".,"),
    thousands=st.sampled_from(["", " ", "\u00a0"]),
    date_form=st.sampled_from(
        ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y%m%d", "fr"]
    ),
    title=st.sampled_from(["", "Relevé d'œufs, juin\n\n"]),
    newline=st.sampled_from(["\n", "\r\n", "\n\n"]),
)
def test_any_spelling_gives_the_value_or_names_the_setting(
    saved, rows, digits, encoding, separator, decimal, thousands, date_form, title, newline
):
    lines = [separator.join([" Date", "STATION ", "Temperature 0 10m"])]
    for date, whole in rows:
        day = (
            f"{date.day} {MONTHS[date.month - 1]} {date.year}"
            if date_form == "fr"
            else date.strftime(date_form)
        )
        value = f"{whole / 10**digits:_.{digits}f}".replace(".", decimal).replace("_", thousands)
        lines.append(separator.join(f'"{c}"' if separator in c else c for c in (day, f"10{decimal}1", value)))
    path, options = saved(title + newline.join(lines), encoding), {}
    try:
        read(path)
    except InputError as error:
        assert all("read.decimal" in str(f) or "read.date_order" in str(f) for f in error.faults)
        options = {"decimal": decimal, "date_order": "mdy" if date_form.startswith("%m") else "dmy"}
    table = read(path, **options)
    assert table.date.dt.date.tolist() == [date for date, _ in rows]
    assert table.temperature_0_10m.tolist() == [whole / 10**digits for _, whole in rows]
    assert set(table.station) == {"10.1"}


@given(
    st.one_of(st.binary(), st.text('date,station;temp\t"\n\r 0123456789-./:eé')),
    st.sampled_from([b"", b"date,station,temp\n", b"PK\x03\x04", b"\x1f\x8b", b"RDX3\n", b"X\n\0\0\0\3"]),
)
def test_any_bytes_give_a_table_or_an_input_error(saved, content, start):
    path = saved(start + (content.encode() if isinstance(content, str) else content))
    try:
        assert "temperature_0_10m" in read(path)
    except InputError as error:
        assert all(fault.file.startswith(str(path)) for fault in error.faults)


@given(st.text("0123456789.,-+e _x%<", min_size=1, max_size=8))
def test_a_cell_keeps_its_digits_or_is_refused(saved, cell):
    try:
        value = read(saved(f'date;station;temp\n2019-06-15;3.2;"{cell}"\n')).temperature_0_10m[0]
    except InputError as error:
        assert (error.faults[0].row, error.faults[0].column) == (2, "temp")
        return
    plain = cell.replace(" ", "") or "nan"
    readings = [plain.replace(",", "."), plain.replace(",", ""), plain.replace(".", "").replace(",", ".")]
    assert any(
        pd.to_numeric(reading, errors="coerce") == pytest.approx(value, nan_ok=True) for reading in readings
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("06/07/2019;3.2;9", "read.date_order"),
        ("2019-06-15;3.2;1,234", "read.decimal"),
        ("2019-02-30;3.2;9", "row 2, column date"),
        ("2019-06-15;3.2;9;5", "4 cells"),
        ('2019-06-15;"3.2;9', "quotation"),
    ],
)
def test_what_could_be_misread_is_refused(saved, row, words):
    with pytest.raises(InputError, match=words):
        read(saved(f"date;station;temp\n{row}\n"))


def test_station_names_are_text(saved):
    assert read(saved("date,station,temp\n2019-06-15,3.20,9\n")).station[0] == "3.20"
    assert read(pd.DataFrame({"date": ["2019-06-15"], "station": [10.1], "temp": [9]})).station[0] == "10.1"


def test_workbooks_and_r_files_match_the_csv(cruise, tmp_path):
    table = cruise.assign(date=cruise.date.dt.strftime("%Y-%m-%d")).astype(
        {"station": object, "date": object}
    )
    table = table.drop(columns=["time", "simulated"])
    table.to_csv(tmp_path / "csv", index=False)
    cruise[table.columns].to_excel(tmp_path / "t.xlsx", index=False, startrow=2)
    rdata.write_rds(tmp_path / "rds", table)
    rdata.write_rda(tmp_path / "rda", {"tows": table})
    clean = read(tmp_path / "csv", TOWS).drop(columns=["file", "row"])
    for name in ("t.xlsx", "rds", "rda"):
        pd.testing.assert_frame_equal(read(tmp_path / name, TOWS)[clean.columns], clean)


def test_other_names_and_units(cruise):
    theirs = cruise.rename(columns={"volume_m3": "Vol"}).assign(Vol=cruise.volume_m3 * 1000)
    table = read(theirs, TOWS, columns={"tows": {"volume_m3": "vol"}}, units={"tows": {"volume_m3": "l"}})
    assert table.volume_m3.tolist() == cruise.volume_m3.tolist()


def test_limits_are_refused_at_once(saved, monkeypatch, tmp_path, cruise):
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 100_000)
    with pytest.raises(InputError, match="once decompressed"):
        read(saved(gzip.compress(b"0" * 200_000)))
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("sheet.xml", "0" * 200_000)
    with pytest.raises(InputError, match="once decompressed"):
        read(tmp_path / "big.xlsx")
    grid = pd.DataFrame({"station": np.arange(501).astype(str), "latitude": 47, "longitude": -62})
    with pytest.raises(InputError, match="500 stations"):
        load_records(cruise, stations=grid)
    monkeypatch.setattr(files, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="100 rows"):
        read(saved("date,station,temp\n" + "2019-06-15,3.2,9\n" * 200))
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10)
    with pytest.raises(InputError, match="10 bytes"):
        read(saved("date,station,temp\n"))


def test_a_stray_byte_does_not_spoil_the_accents_of_a_file():
    assert decode("Température,été\n".encode() + "Gaspé".encode("cp1252"), "f") == "Température,été\nGaspé"
    assert decode("Température,été".encode("cp1252"), "f") == "Température,été"
