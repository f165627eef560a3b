"""The report of `tep diagnose`: that of the index, then its tests."""

import numpy as np

from tep_index.diagnostics import Diagnosis
from tep_index.diagnostics.season import trusted_seasons
from tep_index.report import index
from tep_index.report.drawing import BLUE, GREY, ORANGE, by_year, panels, signed_bars
from tep_index.report.page import YEAR, YES_NO, Columns, Page
from tep_index.text import Text

_SCENARIOS = {
    "volume": Text("Low volumes filled", "Faibles volumes remplacés"),
    "depth": Text("Unusual depths filled", "Profondeurs inhabituelles remplacées"),
    "incubation": Text("The other incubation equation", "L'autre équation d'incubation"),
    "predicted_grid": Text("Model values at every station", "Valeurs du modèle à chaque station"),
    "second_pass": Text("Second pass", "Second passage"),
    "station_dates": Text("Each tow's own date", "Date propre à chaque trait"),
    "females": Text("Females only", "Femelles seulement"),
    "egg_mortality": Text("Egg mortality of {rate:g} per day", "Mortalité des œufs de {rate:g} par jour"),
}
_METHODS = {
    "model": Text("Spatial model", "Modèle spatial"),
    "neighbours": Text("Four nearest stations", "Quatre stations voisines"),
    "station_share": Text("Station's usual share", "Part habituelle de la station"),
    "year_mean": Text("Mean of the year", "Moyenne de l'année"),
}
_MEASURES = {
    "duration_days": Text("Length", "Durée"),
    "day_2_5": Text("Start", "Début"),
    "xmid": Text("Peak", "Pic"),
    "day_97_5": Text("End", "Fin"),
}


def build(page: Page, result: Diagnosis) -> None:
    page.title = page("Total egg production and its diagnostics", "Production totale d'œufs et diagnostics")
    index.lead(page, result.index)
    page.notes(result)
    index.body(page, result.index)
    _residuals(page, result)
    _sensitivity(page, result)
    _validation(page, result)
    _season(page, result)
    page.heading("Stations that weigh most", "Stations les plus influentes")
    top = result.influence
    columns: Columns = {
        "year": YEAR,
        "station": ("Station", "Station", ""),
        "source": (
            "Source",
            "Source",
            {"observed": Text("observed", "observée"), "filled": Text("filled", "complétée")},
        ),
        "dep": ("DEP (eggs/m²/day)", "PQO (œufs/m²/jour)", ",.1f"),
        "share_pct": ("Share of the index (%)", "Part de l'indice (%)", ".0f"),
        "change_without_pct": ("TEP without it (%)", "PTO sans elle (%)", "+.0f"),
    }
    page.table(top[top.year == top.year.max()], columns, page("The latest year.", "La dernière année."))
    page.table(top, columns, page("All years.", "Toutes les années."), folded=True)


def _sensitivity(page: Page, result: Diagnosis) -> None:
    page.heading("Sensitivity", "Sensibilité")
    options = result.settings.diagnose
    names = {
        k: v.format(rate=options.egg_mortality_per_day)
        for k, v in _SCENARIOS.items()
        if k not in options.scenarios
    }
    runs = result.sensitivity.groupby("scenario", sort=False)
    caption = page(
        "Change in TEP in each run. The scales differ.",
        "Variation de la PTO dans chaque essai. Les échelles diffèrent.",
    )
    rows = max((runs.ngroups + 1) // 2, 1)
    with page.figure("sensitivity", 0.4 + 1.45 * rows, caption, rows, 2, sharex=True) as grid:
        for axes, (name, run) in zip(panels(grid, runs.ngroups), runs, strict=True):
            signed_bars(axes, run.year, run.change_pct)
            axes.tick_params(labelbottom=True)
            by_year(axes, page("Change (%)", "Variation (%)"), page.cell(name, names)[:50])
    summary = runs.change_pct.agg(mean="mean", size=lambda change: change.abs().mean(), low="min", high="max")
    page.table(
        summary.reset_index(),
        {
            "scenario": ("Run", "Essai", names),
            "mean": ("Mean", "Moyenne", "+.1f"),
            "size": ("Mean size", "Ampleur moyenne", ".1f"),
            "low": ("Lowest", "Minimum", "+.1f"),
            "high": ("Highest", "Maximum", "+.1f"),
        },
        page("Change in TEP over the years (%).", "Variation de la PTO au fil des années (%)."),
    )
    page.table(
        result.two_passes,
        {
            "year": YEAR,
            "change_pct": ("Pass 2 against pass 1 (%)", "Passage 2 par rapport au 1 (%)", "+.0f"),
            "lower_pct": ("Joint range: from", "Plage conjointe : de", "+.0f"),
            "upper_pct": ("to", "à", "+.0f"),
            "agree": ("Agree", "Accord", YES_NO),
            "strict_lower_pct": ("Strict range: from", "Plage stricte : de", "+.0f"),
            "strict_upper_pct": ("to", "à", "+.0f"),
            "strict_agree": ("Agree", "Accord", YES_NO),
        },
        page(
            "Years with two passes, against the 95% range of differences that their errors allow. "
            "The joint range takes "
            "the two intervals as independent; the strict one lets the error of their shared curve cancel.",
            "Années à deux passages, et plage à 95 % des écarts que permettent leurs erreurs. "
            "La plage conjointe tient les "
            "deux intervalles pour indépendants; "
            "la stricte laisse s'annuler l'erreur de leur courbe commune.",
        ),
    )


def _validation(page: Page, result: Diagnosis) -> None:
    hidden = result.hidden_stations
    if hidden.empty:
        return
    page.heading("Hidden stations", "Stations masquées")
    caption = page(
        "Hidden tows against their predictions, "
        "and their quantiles in the model's predictive distribution, which are "
        "flat if its intervals are right.",
        "Traits masqués et leurs prédictions, et leurs quantiles dans la distribution prédictive du "
        "modèle, uniformes "
        "si ses intervalles sont justes.",
    )
    with page.figure("hidden_stations", 2.9, caption, 1, 2) as (left, right):
        left.loglog(1 + hidden.model, 1 + hidden.observed, ".", color=BLUE, alpha=0.35, ms=3)
        left.axline((1, 1), (10, 10), color="k", lw=0.7)
        left.set(xlabel=page("1 + predicted DEP (eggs/m²/day)", "1 + PQO prédite (œufs/m²/jour)"))
        left.set(ylabel=page("1 + observed DEP", "1 + PQO observée"))
        right.hist(hidden["quantile"], bins=10, range=(0, 1), color=BLUE, rwidth=0.9)
        right.axhline(len(hidden) / 10, color="k", lw=0.7)
        right.set(xlabel="Quantile", ylabel=page("Tows", "Traits"))
    page.table(
        result.validation,
        {
            "method": ("Prediction", "Prédiction", _METHODS),
            "r2_log": ("R²", "R²", ".2f"),
            "skill_log": ("Skill", "Efficacité", ".2f"),
            "bias_pct": ("Bias of the sum (%)", "Biais de la somme (%)", "+.1f"),
            "coverage_pct": ("In the 95% interval (%)", "Dans l'intervalle à 95 % (%)", ".1f"),
        },
        page(
            "{n:,} hidden tows. On log(1 + DEP), R² is the squared correlation and skill is 1 − squared "
            "error / variance.",
            "{n:,} traits masqués. Sur log(1 + PQO), "
            "R² est le carré de la corrélation et l'efficacité vaut 1 − erreur "
            "quadratique / variance.",
            n=len(hidden),
        ),
    )


def _residuals(page: Page, result: Diagnosis) -> None:
    point = result.index._estimate
    quantile = point.spatial.quantile_residuals(result.settings.seed).to_numpy().ravel()
    seen, fit = np.isfinite(quantile), point.season.fit
    caption = page(
        "Residuals. Top: the spatial model's quantile residuals, "
        "which should spread from 0 to 1 at every fitted value; "
        "being fitted to these tows, it has fewer at the ends. Bottom, if fish were fitted: "
        "the GSI model's, as sample means.",
        "Résidus. En haut : résidus quantiles du modèle spatial, "
        "qui devraient aller de 0 à 1 à toute valeur ajustée; "
        "ajusté à ces traits, il en a moins aux extrémités. En bas, s'il y a des poissons : "
        "moyennes par échantillon du modèle de l'IGS.",
    )
    rows = 1 + (fit is not None)
    with page.figure("residuals", 2.3 * rows, caption, rows, 2, squeeze=False) as grid:
        grid[0, 0].semilogx(
            point.spatial.predict().to_numpy().ravel()[seen],
            quantile[seen],
            ".",
            color=BLUE,
            alpha=0.3,
            ms=2.5,
        )
        grid[0, 0].set(
            xlabel=page("Fitted DEP (eggs/m²/day)", "PQO ajustée (œufs/m²/jour)"), ylabel="Quantile"
        )
        grid[0, 1].hist(quantile[seen], bins=10, range=(0, 1), color=BLUE, rwidth=0.9)
        grid[0, 1].set(xlabel="Quantile", ylabel=page("Tows", "Traits"))
        if fit is not None:
            samples = fit.fish.groupby(["year", "day", "sample"])[["fitted", "residual"]].mean().reset_index()
            labels = {
                "day": page("Day of the year", "Jour de l'année"),
                "fitted": page("Fitted GSI (%)", "IGS ajusté (%)"),
            }
            for axes, (name, label) in zip(grid[1], labels.items(), strict=True):
                axes.plot(samples[name], samples.residual, ".", color=BLUE, alpha=0.35, ms=2.5)
                axes.axhline(0, color="k", lw=0.7)
                axes.set(xlabel=label, ylabel=page("Residual GSI (%)", "Résidu de l'IGS (%)"))


def _season(page: Page, result: Diagnosis) -> None:
    page.heading("The season", "La saison")
    cut, trend, seasons = result.truncation, result.season_trend, trusted_seasons(result.index._estimate)
    caption = page(
        "Left: the change in each year's TEP when its fish from before day {day} are left out. Right: "
        "the days in which "
        "95% of the eggs are spawned, with the trend; excluded years are left out.",
        "À gauche : variation de la PTO de chaque année sans ses poissons d'avant le jour {day}. "
        "À droite : jours où "
        "95 % des œufs sont pondus, et tendance; les années exclues sont omises.",
        day=result.settings.diagnose.truncation_day,
    )
    with page.figure("season", 2.6, caption, 1, 2) as (left, right):
        signed_bars(left, cut.year, cut.change_pct, ORANGE)
        by_year(left, page("Change (%)", "Variation (%)"), page("Truncated season", "Saison tronquée"))
        right.plot(seasons.index, seasons.duration_days, "o", color=BLUE)
        for line in trend.head(1).itertuples():
            right.plot(seasons.index, line.intercept + line.days_per_year * seasons.index, color=GREY)
        by_year(right, page("Days", "Jours"), page("Length of the season", "Durée de la saison"))
    page.table(
        trend,
        {
            "measure": ("Season", "Saison", _MEASURES),
            "days_per_year": ("Days per year", "Jours par année", "+.2f"),
            "lower": ("Lower", "Inf.", "+.2f"),
            "upper": ("Upper", "Sup.", "+.2f"),
        },
        page("Linear trends, with 95% intervals.", "Tendances linéaires et intervalles à 95 %."),
    )
