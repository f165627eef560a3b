import pandas as pd
import pytest

from tep_index import InputError, Settings, check_cruise

PLANTED = [
    ("position_far", {"latitude": 44.0}),
    ("position_far", {"longitude": 62.0}),
    ("position_on_land", {"latitude": 46.5, "longitude": -66.0}),
    ("volume_low", {"volume_m3": 60, "duration_s": 200}),
    ("volume_duration", {"volume_m3": 900}),
    ("depth_below_bottom", {"bottom_depth_m": 20, "tow_depth_m": 30}),
    ("depth_unusual", {"bottom_depth_m": 100, "tow_depth_m": 12}),
    ("temperature_implausible", {"temperature_0_10m": 28}),
    ("fraction_implausible", {"egg_fraction": 0.0001}),
    ("date_implausible", {"date": pd.Timestamp("2000-01-15")}),
    ("density_implausible", {"eggs_stage1": 900_000}),
    ("no_cast", {"temperature_0_10m": None}),
]


def test_a_clean_cruise_has_no_finding(cruise):
    assert check_cruise(cruise).findings.empty


def test_finds_one_planted_fault_of_every_kind(cruise):
    tows = cruise.assign(year=2000, date=cruise.date.map(lambda date: date.replace(year=2000)))
    for row, (_, changes) in enumerate(PLANTED):
        for column, value in changes.items():
            tows.loc[row, column] = value
    result = check_cruise(pd.concat([tows.drop(20), tows.loc[[21]]]))
    found = set(zip(result.findings.rule, result.findings.station, strict=True))
    planted = {(rule, tows.station[row]) for row, (rule, _) in enumerate(PLANTED)}
    planted |= {("station_missing", tows.station[20]), ("station_repeated", tows.station[21])}
    assert planted <= found
    assert {station for _, station in found} == {station for _, station in planted}
    assert not result.ok


def test_a_lost_minus_sign_is_named_in_french(cruise):
    tows = cruise.assign(longitude=cruise.longitude.where(cruise.index != 4, -cruise.longitude))
    findings = check_cruise(tows, settings=Settings(language="fr")).findings
    assert "signe moins" in findings.message[0]
    assert findings.row[0] == 5


def test_densities_can_stand_for_counts(cruise):
    per_m2 = cruise.tow_depth_m / cruise.volume_m3 / cruise.egg_fraction
    tows = cruise[["station", "date", "time", "temperature_0_10m"]].assign(
        eggs_stage1_per_m2=cruise.eggs_stage1 * per_m2, eggs_stage5_per_m2=cruise.eggs_stage5 * per_m2
    )
    assert check_cruise(tows).checked_tows.dep.tolist() == pytest.approx(
        check_cruise(cruise).checked_tows.dep.tolist()
    )


def test_biochem_nets_repeats_passes_and_other_taxa():
    samples = [
        ("4.1_T", "T1", 1),
        ("4.1_B", "T1", 2),
        ("4.2", "RT", 3),
        ("4.2b", "T1", 4),
        ("4.2", "T2", 5),
        ("3.20", "T1", 6),
    ]
    taxa = ["Scomber scombrus oeuf stade 1", "Scomber scombrus oeuf stade 5", "Mallotus villosus larve"]
    export = pd.DataFrame(
        {
            "plank_sample_key_value": f"k{n}",
            "event_collector_event_id": max(n, 2),
            "event_collector_stn_name": station,
            "event_sdate": f"2015-06-1{max(n, 2)}",
            "taxons": taxon,
            "pl_gen_counts": n,
            "pl_gen_split_fraction": 1,
            "pl_headr_start_depth": 25,
            "pl_headr_volume": 250,
            "pl_headr_collector_deplmt_id": f"X_{code}",
        }
        for station, code, n in samples
        for taxon in taxa
    )
    result = check_cruise(export)
    tows = result.checked_tows[["pass", "station", "density_per_m2"]].round(6)
    assert tows.to_numpy().tolist() == [[1, "4.1", 0.4], [1, "4.2", 0.6], [2, "4.2", 1.0]]
    assert result.set_aside.rule.value_counts().to_dict() == {
        "other_taxon": 6,
        "other_net": 2,
        "repeat": 2,
        "off_grid": 2,
    }


def test_a_workbook_tow_without_counts_is_an_error_and_not_a_zero(cruise, tmp_path):
    counts = ["egg_fraction", "eggs_stage1", "eggs_stage5"]
    with pd.ExcelWriter(tmp_path / "lab.xlsx") as book:
        cruise.drop(columns=[*counts, "latitude", "longitude"]).to_excel(book, sheet_name="Data", index=False)
        cruise[["station", *counts]][1:].to_excel(book, sheet_name="Plancton", index=False)
    result = check_cruise(tmp_path / "lab.xlsx")
    assert set(result.findings.station) == {cruise.station[0]}
    assert not result.ok
    assert result.checked_tows.dep.isna().sum() == 1
    assert result.checked_tows.latitude.notna().all()


def test_a_year_that_is_not_there(cruise):
    with pytest.raises(InputError, match="no tow is of 1950"):
        check_cruise(cruise, year=1950)
