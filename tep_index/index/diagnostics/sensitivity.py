"""Sensitivity runs. A scenario is nothing but a set of changed settings."""

import pandas as pd

from tep_index.errors import InputError, refusal, summarised
from tep_index.index import wording
from tep_index.index.season.second_pass import second_pass_years
from tep_index.index.station_index import StationIndex
from tep_index.records.log import Log
from tep_index.result import Progress
from tep_index.settings import Settings
from tep_index.settings.base import Values

_CHANGEABLE = {"survey", "decisions", "check", "eggs", "temperature", "spatial", "fish", "index"}
_USED_IN_READING = {
    "depth_m",
    "fallback_depth_m",
    "stage_1_alone",
    "layer_m",
    "min_bins",
    "drop_missions",
    "drop_events",
    "event_passes",
}


def scenario_settings(settings: Settings, mortality_per_day: float = 0) -> dict[str, Settings]:
    """The published runs, two more, and the user's, which replace any of the same name."""
    other = "mendiola" if settings.eggs.incubation == "lockwood" else "lockwood"
    scenarios: dict[str, Values] = {
        "volume": {"index": {"refill_low_volume": True}},
        "depth": {"index": {"refill_odd_depth": True}},
        "incubation": {"eggs": {"incubation": other}},
        "predicted_grid": {"index": {"predicted_grid": True}},
        "second_pass": {"index": {"second_pass": True}},
        "station_dates": {"index": {"station_dates": True}},
        "females": {"fish": {"sexes": ["F"]}},
        "egg_mortality": {"eggs": {"mortality_per_day": mortality_per_day}},
    }
    if settings.eggs.incubation not in ("lockwood", "mendiola"):  # the two equations of mackerel
        del scenarios["incubation"]
    changed = {name: settings.changed(changes) for name, changes in scenarios.items()}
    for name, changes in settings.diagnose.scenarios.items():
        source = f"diagnose.scenarios.{name}"
        changed[name] = settings.changed(changes, source)
        if idle := _without_effect(changes):
            raise refusal(
                source,
                wording.SCENARIO_IDLE.format(settings=", ".join(idle)),
            )
    return changed


def _without_effect(changes: Values) -> list[str]:
    """The changed settings that play no part in TEP once the files are read."""
    idle = []
    for section in sorted(changes):
        if section in _CHANGEABLE:
            idle += [f"{section}.{name}" for name in changes[section] if name in _USED_IN_READING]
        else:
            idle.append(section)
    return idle


def run_scenarios(
    station_index: StationIndex, scenarios: dict[str, Settings], log: Log, progress: Progress
) -> dict[str, StationIndex]:
    """A built-in run that the records do not allow is noted and left out; a user's is an error."""
    runs = {}
    for name, settings in scenarios.items():
        own = name in station_index.settings.diagnose.scenarios
        words = name if own else wording.SCENARIOS[name].format(rate=settings.eggs.mortality_per_day)
        progress(wording.STEP_SCENARIO.format(name=words))
        try:
            run = station_index.under(settings)
        except InputError as error:
            if own:
                raise refusal(f"diagnose.scenarios.{name}", error.message) from error
            log.notes.append(wording.SCENARIO_SKIPPED.format(name=words, why=summarised(error.faults)[0]))
            continue
        if not own and name == "second_pass" and second_pass_years(run).empty:
            log.notes.append(wording.SCENARIO_SKIPPED.format(name=words, why=wording.NO_SECOND_PASS))
        elif not own and name == "females" and run.spawning.fit is None:
            log.notes.append(wording.SCENARIO_SKIPPED.format(name=words, why=wording.NO_FITTED_CURVE))
        else:
            runs[name] = run
            if not run.converged:
                log.notes.append(wording.SCENARIO_NOT_CONVERGED.format(name=words))
    return runs


def sensitivity(station_index: StationIndex, runs: dict[str, StationIndex]) -> pd.DataFrame:
    """Each run's TEP by year, and its change (%) from the index."""
    rows = []
    for name, run in runs.items():
        tep = run.tep[second_pass_years(run)] if name == "second_pass" else run.tep
        rows += [(year, name, value, run.converged) for year, value in tep.items()]
    table = pd.DataFrame(rows, columns=["year", "scenario", "tep", "converged"])
    table.insert(3, "change_pct", 100 * (table.tep / table.year.map(station_index.tep) - 1))
    return table
