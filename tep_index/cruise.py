"""The check of a cruise before it enters the series. It needs no fish and no model."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from tep_index.checks import FINDINGS, finding, suspicious_tows
from tep_index.dep import with_dep
from tep_index.errors import refusal
from tep_index.provenance import Result
from tep_index.read.log import Log, rows_of
from tep_index.read.sheets import Source
from tep_index.read.tows import KEY
from tep_index.records import Records, Sources, apply_decisions, load_records
from tep_index.settings import Settings
from tep_index.survey import cast_matches
from tep_index.temperature import UNUSED_CAST, hours, locate_casts, with_positions, with_temperatures
from tep_index.text import Text, say
from tep_index.validation import validate_tows

SEVERITIES = ["error", "warning", "info"]
_TOW_COLUMNS = [
    *KEY,
    "date",
    "latitude",
    "longitude",
    "tow_depth_m",
    "duration_s",
    "volume_m3",
    "density_per_m2",
]
_TOW_COLUMNS += ["temperature_c", "temperature_source", "dep", "file", "row"]
_OTHER_YEAR = Text("Not of the year checked.", "D'une autre année que celle vérifiée.")
_MISSING = Text(
    "No tow at this station in pass {number}; the index fills it from the model.",
    "Aucun trait à cette station au passage {number}; l'indice la complète par le modèle.",
)
_IN_COLUMN = Text("{column}: {message}", "{column} : {message}")
_DECIDED = Text("{message} (The settings drop this tow.)", "{message} (Les réglages retirent ce trait.)")
_MATCHED = {
    "station": Text(
        "The cast has no position; it was matched to this tow by station name.",
        "Le profil n'a pas de position; il a été apparié à ce trait par le nom de la station.",
    ),
    "time": Text(
        "The cast has no position; it was matched to this tow by time. "
        "Check that both clocks keep one time zone.",
        "Le profil n'a pas de position; il a été apparié à ce trait par l'heure. "
        "Vérifiez le fuseau des deux horloges.",
    ),
}
_UNMATCHED = Text(
    "The cast has no position, and neither its station nor its time matches a tow. It is not used.",
    "Le profil n'a pas de position, et ni sa station ni son heure ne correspond à un trait. "
    "Il n'est pas utilisé.",
)


@dataclass(frozen=True, repr=False)
class CruiseCheck(Result):
    """``findings`` has a row per thing found, ``checked_tows`` each tow's DEP, and ``casts`` each tow's cast."""

    _command: ClassVar[str] = "check"
    findings: pd.DataFrame
    checked_tows: pd.DataFrame
    casts: pd.DataFrame | None
    _grid: pd.DataFrame

    @property
    def ok(self) -> bool:
        """No finding is an error."""
        return not (self.findings.severity == "error").any()


def check_cruise(
    tows: Sources,
    *,
    ctd: Sources = None,
    year: int | None = None,
    stations: Source | None = None,
    settings: Settings | None = None,
) -> CruiseCheck:
    """Look for faults in the tows of one ``year``, or of all. Inputs are as for :func:`compute_index`.

    Faults in single rows become findings; only a file that cannot be read raises :class:`InputError`.
    """
    return check_records(load_records(tows, None, ctd, None, stations, settings, strict=False), year)


def check_records(records: Records, year: int | None) -> CruiseCheck:
    settings, grid, log, every = records.settings, records.grid, records.log.branch(), records.tows
    if year is not None and not (every.year == year).any():
        years = ", ".join(f"{y:.0f}" for y in sorted(every.year.dropna().unique()))
        raise refusal("--year", f"no tow is of {year}. The files hold: {years}.")
    placed = with_positions(every, grid)
    casts = None if records.casts is None else locate_casts(records.casts, placed, settings.temperature)
    tows = log.drop(
        placed, placed.year.notna() & (placed.year != (year or placed.year)), "other_year", _OTHER_YEAR
    )
    tows = with_dep(with_temperatures(tows.sort_values(KEY), casts, settings.temperature), settings.eggs)
    tows["dep"] = tows.dep.where(np.isfinite(tows.dep) & (tows.dep >= 0))

    # The door skips the tows that the settings drop, but a check reports on them too.
    dropped = tows.drop(apply_decisions(tows, settings, Log()).index)
    validate_tows(dropped, grid, log)
    rows = _faults([*records.log.faults, *log.faults], every, year)
    rows += list(suspicious_tows(tows, grid, settings, every).itertuples(index=False, name=None))
    decided = set(rows_of(dropped))
    rows = [
        (*row[:4], "warning", row[5], _DECIDED.format(message=row[6]), row[7]) if row[:2] in decided else row
        for row in rows
    ]
    rows += _missing_stations(tows, grid) + _set_aside(records.log, year)
    if casts is not None:
        rows += _cast_findings(casts, tows)
        log.drop(casts, ~casts.index.to_series().isin(tows.cast), "unused_cast", UNUSED_CAST)

    findings = pd.DataFrame(rows, columns=FINDINGS).astype(dict.fromkeys(["row", "year", "pass"], "Int64"))
    findings["message"] = [say(message, settings.language) for message in findings.message]
    findings = findings.sort_values(["year", "pass", "file", "row"])
    findings = findings.sort_values(
        "severity", key=lambda s: s.map(SEVERITIES.index), kind="stable", ignore_index=True
    )
    tows = tows.astype({"year": "Int64", "pass": "Int64"})
    in_time = tows.assign(date=pd.to_datetime(np.round(hours(tows) * 3600), unit="s")).sort_values(
        [*KEY[:2], "date"]
    )
    matches = None if casts is None else cast_matches(tows, casts)
    return CruiseCheck(
        settings, log, True, findings, in_time[_TOW_COLUMNS].reset_index(drop=True), matches, grid
    )


def _faults(faults: list, tows: pd.DataFrame, year: int | None) -> list[tuple]:
    """The door's faults as findings, the first of each cell, with the tow that each belongs to."""
    owner: dict[tuple, dict] = {}
    for tow in tows[["file", "row", "places", *KEY]].to_dict("records") if faults else ():
        places = tow["places"].values() if isinstance(tow["places"], dict) else ()
        owner |= dict.fromkeys([(tow["file"], tow["row"]), *places], tow)
    rows: dict[tuple, tuple] = {}
    for fault in faults:
        tow = owner.get((fault.file, fault.row), dict.fromkeys(KEY))
        if year is None or pd.isna(tow["year"]) or tow["year"] == year:
            message = (
                _IN_COLUMN.format(column=fault.column, message=fault.message)
                if fault.column
                else fault.message
            )
            row = (
                fault.file,
                fault.row,
                tow["year"],
                tow["station"],
                "error",
                fault.rule,
                message,
                tow["pass"],
            )
            rows.setdefault((fault.file, fault.row, fault.column), row)
    return list(rows.values())


def _missing_stations(tows: pd.DataFrame, grid: pd.DataFrame) -> list[tuple]:
    return [
        (
            group.file.iloc[0],
            None,
            year,
            station,
            "warning" if number == 1 else "info",
            "station_missing",
            _MISSING.format(number=int(number)),
            number,
        )
        for (year, number), group in tows.groupby(["year", "pass"])
        for station in grid.index.difference(group.station.dropna(), sort=False)
    ]


def _set_aside(log: Log, year: int | None) -> list[tuple]:
    """Tows and casts that reading set aside, where a slip could be the cause."""
    return [
        finding(record, "", "warning", rule, reason)
        for record, rule, reason in log.noticed
        if year is None or record["year"] in (year, None)
    ]


def _cast_findings(casts: pd.DataFrame, tows: pd.DataFrame) -> list[tuple]:
    rows = []
    for cast in casts[casts.located_by != "position"].to_dict("records"):
        if cast["located_by"] == "unmatched":
            rows.append(finding(cast | dict.fromkeys(KEY), "", "warning", "cast_unmatched", _UNMATCHED))
        elif cast["tow"] in tows.index:
            tow = dict(tows.loc[cast["tow"], KEY])
            rows.append(finding(cast | tow, "", "info", "cast_matched", _MATCHED[cast["located_by"]]))
    return rows
