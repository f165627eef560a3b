"""The casts of a cruise: what is doubtful in each, and how those without a position were matched."""

import pandas as pd

from spatial.geometry import distance_km
from tep_index.cruise import wording
from tep_index.cruise.findings import Finding, finding
from tep_index.errors import Fault
from tep_index.records.layouts.casts import unusable_because
from tep_index.records.layouts.tows import KEY


def cast_warnings(
    casts: pd.DataFrame, tows: pd.DataFrame, grid: pd.DataFrame, far_km: float
) -> list[Finding]:
    """The remarks on each cast, which matter less if no tow uses it."""
    first_user = tows.dropna(subset="cast").drop_duplicates("cast").set_index("cast")[KEY]
    named = grid.reindex(casts.station)
    km = distance_km(casts.longitude, casts.latitude, named.longitude, named.latitude)
    findings = []
    for index, cast in casts.assign(km=km)[~casts.is_second_file].to_dict("index").items():
        used = index in first_user.index
        record = cast | (dict(first_user.loc[index]) if used else dict.fromkeys(KEY))
        remarks = list(cast["remarks"] or ())
        if cast["km"] > far_km and cast["located_by"] == "position":
            remarks.append(wording.CAST_FAR_FROM_STATION.format(station=cast["station"], km=cast["km"]))
        findings += [
            finding(record, "", "warning" if used else "info", "cast_doubtful", remark) for remark in remarks
        ]
        if isinstance(cast["fault"], Fault) and not used:
            findings.append(finding(record, "", "warning", "cast_unusable", unusable_because(cast["fault"])))
    return findings


def matched_casts(casts: pd.DataFrame, tows: pd.DataFrame) -> list[Finding]:
    """How each cast without a position was matched, or that it was not."""
    findings = []
    for cast in casts[casts.located_by != "position"].to_dict("records"):
        if cast["located_by"] == "unmatched":
            findings.append(
                finding(cast | dict.fromkeys(KEY), "", "warning", "cast_unmatched", wording.CAST_UNMATCHED)
            )
        elif cast["tow"] in tows.index:
            tow = dict(tows.loc[cast["tow"], KEY])
            findings.append(
                finding(cast | tow, "", "info", "cast_matched", wording.CAST_MATCHED[cast["located_by"]])
            )
    return findings
