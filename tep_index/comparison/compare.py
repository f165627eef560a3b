"""Each year's revision between two runs of the index or the assessment, and what differed between the runs."""

import json
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import ClassVar

import pandas as pd

from tep_index.comparison import wording
from tep_index.errors import refusal
from tep_index.flags import in_doubt
from tep_index.locale import Language, join, translated, urgent
from tep_index.records.log import Log
from tep_index.records.results import (
    RunRecord,
    earlier_runs,
    has_table,
    is_stale,
    stored_doubts,
    stored_table,
)
from tep_index.result import Result, in_language_of
from tep_index.settings import Settings
from tep_index.settings.commands import settings_used

_TABLES = {
    "index": {
        "tep": ["tep", "mean_dep", "spawned_proportion", "ssb_t"],
        "daily_production": ["daily_production", "mean_dep"],
    },
    "assess": {
        "summary": ["ssb_june_t", "ssb_january_t", "recruits_thousands", "f", "lrp_t", "ssb_over_lrp"]
    },
}
_ROUNDING_PCT = 1e-4

Stored = tuple[Path, RunRecord]


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The tables of `tep compare`; see docs/outputs.md. ``tep_split`` is ``None`` for an assessment."""

    command: ClassVar[str] = "compare"
    changes: pd.DataFrame
    tep_split: pd.DataFrame | None
    differences: pd.DataFrame


def compare_results(old: str | Path, new: str | Path, *, settings: Settings | None = None) -> Comparison:
    """What changed between two results of the index, of the assessment or of `tep run`.

    Args:
        old: The earlier folder, from this or any earlier version.
        new: The later folder.
        settings: Without them, the defaults.
    """
    settings, log = settings or Settings(), Log()
    with in_language_of(settings):
        before, after = _runs_in(Path(old), log), _runs_in(Path(new), log)
        commands = [command for command in before if command in after]
        if not commands:
            raise refusal(new, wording.KINDS_DIFFER.format(new=join(after), old=join(before)))
        changes, differences, split = [], [], None
        for command in commands:
            tables = _compared(command, before[command], after[command], log)
            quantities = tables[0].columns.drop("status")
            changes += [_revisions(quantity, *tables) for quantity in quantities]
            differences += _differences(command, before[command][1], after[command][1], settings.language)
            differences += _status_changes(*tables)
            if "spawned_proportion" in quantities:
                split = _split(*tables)
        doubted = {
            year: flags for command in commands for year, flags in stored_doubts(*after[command]).items()
        }
    if doubted:
        note = in_doubt(dict(sorted(doubted.items())))
        log.notes.append(urgent(note) if changes[0].year.max() in doubted else note)
    runs = [stored[command][1] for stored in (before, after) for command in commands]
    if not all(run.get("converged", True) for run in runs):
        log.notes.append(wording.ONE_NOT_CONVERGED)
    return Comparison(
        settings=settings.changed(
            {"simulated": settings.simulated or any(run.get("simulated") for run in runs)}
        ),
        log=log,
        converged=True,
        changes=pd.concat(changes, ignore_index=True),
        tep_split=split,
        differences=pd.DataFrame(list(dict.fromkeys(differences)), columns=["kind", "name", "old", "new"]),
    )


def _runs_in(folder: Path, log: Log) -> dict[str, Stored]:
    """The results in a folder, but for the stages that its last `tep run` did not reach."""
    found, stale = {}, []
    for command in _TABLES:
        for place in (folder / command, folder):
            if command in (runs := earlier_runs(place)):
                if is_stale(place, runs[command][1]):
                    stale.append(command)
                else:
                    found[command] = place, runs[command][1]
    if stale and not found:
        raise refusal(folder, wording.STALE.format(stages=join(stale)))
    if stale:
        log.notes.append(wording.STALE_LEFT_OUT.format(folder=folder, stages=join(stale)))
    if not found:
        raise refusal(folder, wording.NO_RESULTS)
    return found


def _compared(command: str, old: Stored, new: Stored, log: Log) -> list[pd.DataFrame]:
    """Of each run, the quantities that both have, and the status. Daily production is among them."""
    names = [name for name in _TABLES[command] if all(has_table(run, name) for _, run in (old, new))]
    if not names:
        raise refusal(new[0], wording.ONLY_ONE_HAS_TEP)
    tables = []
    for folder, run in (old, new):
        table = pd.concat(
            [stored_table(folder, run, name, _TABLES[command][name], log) for name in names], axis=1
        )
        tables.append(table.loc[:, ~table.columns.duplicated()])
    shared = [
        name
        for name in tables[0]
        if name == "status" or all(name in each and each[name].notna().any() for each in tables)
    ]
    if shared == ["status"]:
        raise refusal(new[0], wording.ONLY_ONE_HAS_TEP)
    return [table[shared] for table in tables]


def _change_pct(old: pd.Series, new: pd.Series) -> pd.Series:
    """Empty where a year is in only one run, or the old value was 0 and the new one is not."""
    old, new = old.align(new)
    return (100 * (new / old.where(old != 0) - 1)).mask(old == new, 0.0)


def _revisions(quantity: str, before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    old, new = before[quantity], after[quantity]
    table = pd.DataFrame({"quantity": quantity, "old": old, "new": new, "change_pct": _change_pct(old, new)})
    return table.sort_index().rename_axis("year").reset_index()


def _split(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """TEP = mean DEP × area / S, so the three effects multiply. The last is mostly that of the area."""
    tep = _change_pct(old.tep, new.tep)
    by_dep, by_share = (
        _change_pct(old.mean_dep, new.mean_dep),
        _change_pct(1 / old.spawned_proportion, 1 / new.spawned_proportion),
    )
    rest = 100 * ((100 + tep) * 100 / ((100 + by_dep) * (100 + by_share)) - 1)
    columns = {
        "change_pct": tep,
        "by_mean_dep_pct": by_dep,
        "by_spawned_proportion_pct": by_share,
        "by_other_pct": rest.mask(rest.abs() < _ROUNDING_PCT, 0.0),
    }
    return pd.DataFrame(columns).dropna(subset="change_pct").rename_axis("year").reset_index()


def _status_changes(old: pd.DataFrame, new: pd.DataFrame) -> list[tuple]:
    both = pd.DataFrame({"old": old.status, "new": new.status}).dropna()
    return [("status", str(year), *statuses) for year, *statuses in both[both.old != both.new].itertuples()]


def _differences(command: str, old: RunRecord, new: RunRecord, language: Language) -> list[tuple]:
    rows: list[tuple] = [("version", "tep-index", old.get("version"), new.get("version"))]
    # A file is known by its content, wherever it was and whatever its name. Windows paths take both separators.
    digests = [
        {entry["sha256"]: PureWindowsPath(entry["file"]).name for entry in run.get("inputs", [])}
        for run in (old, new)
    ]
    gone, added = (
        {name: digest[:12] for digest, name in own.items() if digest not in other}
        for own, other in (digests, digests[::-1])
    )
    rows += [("input", name, gone.get(name), added.get(name)) for name in sorted(gone | added)]

    # A setting that a run's version did not have counts as its default.
    defaults = settings_used(command, Settings().model_dump(mode="json", by_alias=True))
    before, after = (defaults | settings_used(command, run.get("settings", {})) for run in (old, new))
    for name in defaults:
        values = [before[name], after[name]]
        if name.startswith("decisions."):  # only those that the other run lacks
            values = [
                [each | {"reason": translated(each["reason"], language)} for each in own] for own in values
            ]
            values = [[each for each in own if each not in other] for own, other in (values, values[::-1])]
        rows.append(("setting", name, *(json.dumps(value, ensure_ascii=False) for value in values)))
    return [row for row in rows if row[2] != row[3]]
