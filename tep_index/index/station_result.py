"""The tables and notes of the index at fixed stations."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tep_index.cruise.casts import cast_matches
from tep_index.index import wording
from tep_index.index.checks.models import model_checks
from tep_index.index.checks.review import Review
from tep_index.index.fits import Fits
from tep_index.index.fixed_stations import Estimate
from tep_index.index.judge import concerns_table
from tep_index.index.production.filling import OtherFit
from tep_index.index.results import IndexResult
from tep_index.index.stages.all_stages import FEWEST_YEARS
from tep_index.index.stages.mortality import egg_mortality
from tep_index.index.surveys import surveys_table
from tep_index.index.total import YearTotal, tep_table
from tep_index.locale import Text, years_of

# The columns of tep.csv that follow the usual ones.
_THEN = [
    "mean_dep_cv",
    "mean_dep_lower",
    "mean_dep_upper",
    "spawned_proportion_cv",
    "spawned_proportion_lower",
    "spawned_proportion_upper",
    "variance_share_curve",
    "variance_share_filled",
    "variance_share_tow",
    "curve_source",
    "exclusion_reason",
    "variance_share_season",
    "tep_hurdle_gamma",
    "tep_calibrated",
]
_OF_THE_TOW = [
    "date",
    "density_per_m2",
    "temperature_c",
    "temperature_source",
    "incubation_h",
    "larvae_per_m2",
]


def station_result(fits: Fits, totals: dict[int, YearTotal], review: Review, other: OtherFit) -> IndexResult:
    assert fits.base is not None
    base, survey, settings = fits.base, fits.survey, fits.records.settings
    for year, by_model in _by_each_model(base, other).iterrows():
        totals[year].details.update(by_model)
    departure = fits.departures[settings.index.stages]
    base.log.notes += [*_notes(base), departure.note()]
    tep = tep_table(totals.values(), review.of_years, settings, base.log, _THEN)
    result = IndexResult(
        settings=settings,
        log=base.log,
        converged=base.converged,
        verdicts=review.verdicts,
        concerns=concerns_table(review.verdicts, settings.language),
        tep=tep,
        surveys=surveys_table(base, tep, fits.departures["young"].sd()),
        stations=_stations(base),
        spawning=base.season.table(),
        indicators=review.indicators,
        fish_selection=base.season.selection_table(),
        sanity=model_checks(fits.ways.checks, base.season, settings),
        casts=None if survey.casts is None else cast_matches(survey.tows, survey.casts),
        egg_mortality=egg_mortality(base.stages, fits.departures["young"].sd()),
        estimate=base,
        departure=departure,
        latest_field=other.field,
        spatial_starts={settings.spatial.model: base.spatial.start, other.name: other.start},
    )
    if len(years := result.tep.year[result.models_differ]):
        model = wording.MODEL_NAMES[settings.spatial.model]
        base.log.notes.append(wording.MODELS_DIFFER.format(years=years_of(years), model=model))
    return result


def _by_each_model(base: Estimate, other: OtherFit) -> pd.DataFrame:
    """Each year's TEP by both ways of filling missed stations."""
    table = pd.DataFrame({f"tep_{base.settings.spatial.model}": base.tep, f"tep_{other.name}": np.nan})
    if other.predicted is None:
        base.log.notes.append(wording.OTHER_MODEL_FAILED.format(model=wording.MODEL_NAMES[other.name]))
    else:
        table[f"tep_{other.name}"] = replace(base, predicted=other.predicted).tep
    return table


def _notes(base: Estimate) -> list[Text]:
    notes, tows = [], base.survey.tows
    most_larvae = tows.larvae_per_m2.fillna(tows.larvae).groupby(tows.year).max()
    if len(uncounted := most_larvae.index[most_larvae == 0]):
        notes.append(wording.NO_LARVAE.format(years=years_of(uncounted)))
    if base.settings.index.stages == "all":
        notes.append(wording.ALL_STAGES)
        counted = base.stages.table.stages_counted
        for name, words in wording.CLASS_LACKING.items():
            if len(years := counted.index[~counted.str.contains(name)]):
                notes.append(words.format(years=years_of(years)))
        if len(base.stages.learnt_from) <= FEWEST_YEARS:
            notes.append(wording.SURVIVAL_OF_GULF)
    if base.settings.uncertainty.spawning == "residual_bootstrap" and base.season.fit is not None:
        replicates = base.season.bootstrap.drop_duplicates("replicate")
        notes.append(wording.NARROW_BOOTSTRAP.format(n=(~replicates.converged).sum()))
    return notes


def _stations(base: Estimate) -> pd.DataFrame:
    table = base.dep.rename_axis(columns="station").stack().rename("dep").to_frame()
    tows = base.survey.tows.set_index(["year", "station"])
    observed = table.index.isin(tows.index) & (not base.settings.index.predicted_grid)
    table = table.assign(source=np.where(observed, "observed", "filled")).join(tows[_OF_THE_TOW])
    table = table.assign(model_dep=base.model_dep.to_numpy().ravel()).reset_index()
    return table.join(base.records.grid[["latitude", "longitude", "stratum"]], on="station").assign(
        area_share=np.tile(base.stations.weights, len(base.dep))
    )
