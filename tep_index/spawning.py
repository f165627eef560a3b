"""Each year's spawning curve: supplied, fitted to its fish, or the population's; and draws of its error."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gsi_model import FishRules, GsiFit, GsiModel, LateGsi, Selection, season_limits, select_fish
from gsi_model.model import MIN_YEARS
from gsi_model.season import PARAMETERS
from tep_index.errors import refusal
from tep_index.read.log import Log
from tep_index.records import Records
from tep_index.settings import Settings
from tep_index.text import Text, join

FISH_RULES = {
    "first_year": Text("Before the first year used.", "Avant la première année utilisée."),
    "division": Text("From a division not used.", "D'une division non utilisée."),
    "maturity_stage": Text(
        "Maturity stage not used, or unknown.", "Stade de maturité non utilisé ou inconnu."
    ),
    "sex": Text("Sex not used, or unknown.", "Sexe non utilisé ou inconnu."),
    "not_measured": Text(
        "No length, weight or gonad weight.", "Longueur, poids ou poids des gonades manquant."
    ),
    "length": Text("Too short.", "Trop court."),
    "weight": Text("Too light, or lighter than its gonads.", "Trop léger, ou plus léger que ses gonades."),
    "gsi": Text("GSI too high.", "IGS trop élevé."),
    "late_gsi": Text("GSI too high for late in the year.", "IGS trop élevé pour la fin de l'année."),
    "weight_for_age": Text("Extreme weight for its age.", "Poids extrême pour son âge."),
}
_FEW_YEARS = Text(
    "Fewer than {n} years have curves, so a provisional year's interval uses the setting "
    "uncertainty.year_sd.",
    "Moins de {n} années ont une courbe : l'intervalle d'une année provisoire utilise le réglage "
    "uncertainty.year_sd.",
)
_SUPPLIED = Text(
    "The curves of {years} were supplied and are taken as exact: "
    "those intervals leave out the curve's error.",
    "Les courbes de {years} sont fournies et tenues pour exactes : "
    "ces intervalles omettent l'erreur de la courbe.",
)
_NO_SAMPLES = Text(
    "The fish have no sample numbers, so those of one day count as one sample.",
    "Les poissons n'ont pas de numéro d'échantillon : ceux d'un même jour forment un échantillon.",
)


@dataclass(frozen=True)
class Season:
    """``curves`` has a row per year with fish or tows: the parameters, their ``source`` and the season's limits."""

    curves: pd.DataFrame
    population: pd.Series
    population_error: np.ndarray
    selection: Selection | None
    fit: GsiFit | None
    settings: Settings

    @cached_property
    def bootstrap(self) -> pd.DataFrame:
        assert self.fit is not None
        return self.fit.residual_bootstrap(self.settings.uncertainty.replicates, self.settings.seed)

    def draw(self, year: int, n: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Plausible true values of (xmid, scal). scal is drawn on the log scale, so it keeps its sign."""
        xmid, scal, source = self.curves.loc[year, ["xmid", "scal", "source"]]
        if source == "supplied":
            return np.full(n, xmid), np.full(n, scal)
        error = self.population_error
        if source == "fitted" and self.fit is not None:
            if self.settings.uncertainty.spawning == "residual_bootstrap":
                refits = self.bootstrap[self.bootstrap.year == year]
                return tuple(np.resize(refits[name].to_numpy(), n) for name in ("xmid", "scal"))  # type: ignore[return-value]
            error = self.fit.error_covariance(year)
        to_log = np.diag([1, 1 / scal])
        noise = rng.multivariate_normal([0, 0], to_log @ error[1:, 1:] @ to_log, n, check_valid="ignore")
        n_years = len(self.fit.curves) if self.fit else (self.curves.source == "supplied").sum()
        if source == "population" and n_years >= MIN_YEARS:  # Student's t: the spread is itself an estimate
            noise *= np.sqrt(n_years / rng.chisquare(n_years - 1, (n, 1)))
        return np.clip(xmid + noise[:, 0], 1, 365), scal * np.exp(np.clip(noise[:, 1], -3, 3))


def fish_rules(settings: Settings) -> FishRules:
    fish = settings.fish
    late = [LateGsi(decision.gsi, decision.day, decision.years) for decision in settings.decisions.late_gsi]
    shared = fish.model_dump(exclude={"late_day", "late_gsi", "autocorrelated", "stages"})
    stages = {division.upper(): kept for division, kept in fish.stages.items()}
    return FishRules(**shared, stages=stages, late_gsi=[LateGsi(fish.late_gsi, fish.late_day), *late])


def fit_season(records: Records, settings: Settings, survey_years: pd.Index, log: Log) -> Season:
    supplied = pd.DataFrame(columns=PARAMETERS, dtype=float)
    if records.curves is not None:
        supplied = records.curves.astype({"year": int}).set_index("year")[PARAMETERS].sort_index()
        if len(listed := survey_years.intersection(supplied.index)):
            log.notes.append(_SUPPLIED.format(years=join(listed)))
    selection = fit = None
    if records.fish is not None:
        selection = _select(records.fish, settings, log)
    if selection is not None and not survey_years.isin(supplied.index).all():
        fit = _fit(selection, records, settings, log)
    if fit is not None:
        fitted, population, error = fit.curves, fit.population, fit.error_covariance(None)
    elif len(supplied):
        fitted, population = supplied[:0], supplied.mean()
        error = (
            np.cov(supplied.to_numpy().T) * (1 + 1 / len(supplied)) if len(supplied) > 1 else np.zeros((3, 3))
        )
    else:
        raise refusal(
            "fish", "the spawning season needs fish (--fish) or known curves (--curves). Give either."
        )

    unknown = survey_years.difference(supplied.index).difference(fitted.index)
    if len(unknown) and len(fitted if fit else supplied) < MIN_YEARS:
        error = error + np.diag(np.square(settings.uncertainty.year_sd))
        log.notes.append(_FEW_YEARS.format(n=MIN_YEARS))
    parts = {
        "supplied": supplied,
        "fitted": fitted.drop(supplied.index, errors="ignore"),
        "population": pd.DataFrame(dict(population), unknown),
    }
    curves = pd.concat([part.assign(source=source) for source, part in parts.items() if len(part)])
    curves = curves.sort_index().rename_axis("year")
    return Season(curves.join(season_limits(curves)), population, error, selection, fit, settings)


def _select(fish: pd.DataFrame, settings: Settings, log: Log) -> Selection:
    selection = select_fish(fish, fish_rules(settings))
    for rule, reason in FISH_RULES.items():
        log.drop(fish, fish.index.isin(selection.removed.index[selection.removed == rule]), rule, reason)
    return selection


def _fit(selection: Selection, records: Records, settings: Settings, log: Log) -> GsiFit | None:
    assert records.fish is not None
    files = ", ".join(records.fish.file.unique()) or "fish"
    if selection.fish.empty:
        if records.curves is not None and records.fish.empty:
            return None
        removed = (
            ", ".join(f"{rule}: {n}" for rule, n in selection.counts.items() if n) or "there are no rows"
        )
        raise refusal(
            files, f"no fish passes the selection ({removed}). Check the units and the [fish] settings."
        )
    if selection.fish["sample"].isna().all():
        log.notes.append(_NO_SAMPLES)
    try:
        return GsiModel(settings.fish.autocorrelated).fit(selection.fish)
    except ValueError as error:
        raise refusal(files, f"{error}. Give more fish, or known curves with --curves.") from error
