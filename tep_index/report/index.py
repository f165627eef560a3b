"""The report of `tep index`."""

import numpy as np
import pandas as pd

from tep_index.index import IndexResult
from tep_index.report import maps, season
from tep_index.report.drawing import BLUE, GREEN, GREY, ORANGE, PINK, by_year, legend_below
from tep_index.report.page import YEAR, Columns, Page
from tep_index.spawning import FISH_RULES
from tep_index.text import Text, join

_PER_FIGURE = 48  # years
STATUS = {
    "ok": Text("ok", "correcte"),
    "uncertain": Text("uncertain", "incertaine"),
    "provisional": Text("provisional", "provisoire"),
    "excluded": Text("excluded", "exclue"),
}
FLAGS = {
    "timing_early": Text("survey early in the season", "relevé tôt dans la saison"),
    "timing_late": Text("survey late in the season", "relevé tard dans la saison"),
    "stage6": Text("stage 6 fish disagree with the curve", "stade 6 en désaccord avec la courbe"),
    "larvae": Text("larvae disagree with the curve", "larves en désaccord avec la courbe"),
    "coverage_few_fish": Text("few fish", "peu de poissons"),
    "coverage_no_early_fish": Text("no early fish", "aucun poisson en début de saison"),
    "coverage_few_stations": Text("few stations", "peu de stations"),
    "no_fish": Text("no fish yet: population curve", "pas encore de poissons : courbe de la population"),
    "no_eggs": Text("no egg caught", "aucun œuf récolté"),
    "implausible_curve": Text("implausible curve", "courbe invraisemblable"),
    "not_converged": Text("a model did not converge", "un modèle n'a pas convergé"),
    "area_assumed": Text("area assumed", "aire présumée"),
    "": Text("no flag", "aucun signalement"),
}
# The two model packages word their checks in English; these are the French for a pass and for a failure.
_CHECKS_FR = {
    ("spatial", "converged"): (
        "Le modèle spatial a convergé.",
        "Le modèle spatial n'a pas convergé : ne vous fiez pas aux stations complétées.",
    ),
    ("spatial", "positive_tows"): (
        "{value:.0f} traits avec œufs informent le modèle spatial.",
        "Seuls {value:.0f} traits ont des œufs : les valeurs reposent surtout sur les a priori.",
    ),
    ("spatial", "range"): (
        "La portée spatiale ({value:.0f} km) dépasse l'espacement des stations.",
        "La portée spatiale ({value:.0f} km) est sous l'espacement des stations.",
    ),
    ("gsi", "converged"): (
        "Le modèle de l'IGS a convergé.",
        "Le modèle de l'IGS n'a pas convergé : ne vous fiez pas aux courbes de ponte.",
    ),
    ("gsi", "curves"): (
        "La courbe d'IGS de chaque année diminue au fil de la saison.",
        "La courbe d'IGS de {value:.0f} année(s) ne décrit pas une saison de ponte.",
    ),
    ("gsi", "years"): (
        "{value:.0f} années de poissons informent la variation entre années.",
        "Des poissons de {value:.0f} année(s) seulement : la variation entre années est mal connue.",
    ),
}


def build(page: Page, result: IndexResult) -> None:
    page.title = page("Total egg production", "Production totale d'œufs")
    lead(page, result)
    page.notes(result)
    body(page, result)


def _flags(flags: str) -> Text:
    return join([FLAGS[flag] for flag in flags.split(";")], "; ")


def _digits(result: IndexResult) -> str:
    """A format for trillions that suits small stocks too."""
    return ",.1f" if result.tep.tep.min() >= 1e12 else ".3g"


def lead(page: Page, result: IndexResult) -> None:
    last, form = result.tep.iloc[-1], _digits(result)
    cards = [
        (
            page("TEP in {year} (trillion eggs)", "PTO en {year} (billions d'œufs)", year=last.year),
            page.cell(last.tep / 1e12, form),
            page.between(last.tep_lower / 1e12, last.tep_upper / 1e12, form),
        ),
        (
            page("Status", "Statut"),
            page.say(STATUS[last.status]),
            last.exclusion_reason or page.say(_flags(last["flags"])),
        ),
    ]
    if len(result.tep) > 1 and (before := result.tep.iloc[-2]).tep > 0 and last.tep > 0:
        reach = 1.96 * np.sqrt(np.log1p(last.tep_cv**2) + np.log1p(before.tep_cv**2))
        change, lower, upper = last.tep / before.tep * np.exp([0, -reach, reach]) - 1
        label = page("Change from {year}", "Variation depuis {year}", year=before.year)
        label += "" if before.status == "ok" else f" ({page.say(STATUS[before.status])})"
        cards.append((label, page.cell(change, "+.0%"), page.between(lower, upper, "+,.0%")))
    day = page(
        "median day {day}; {s:.1%} of the eggs spawned that day",
        "jour médian {day}; {s:.1%} des œufs pondus ce jour-là",
        day=last.median_day,
        s=last.spawned_proportion,
    )
    cards.append(
        (
            page("Stations observed", "Stations observées"),
            f"{last.n_observed} / {last.n_observed + last.n_filled}",
            day,
        )
    )
    page.cards(*cards)
    page.points(_checks(result.sanity[~result.sanity.ok]))


def _checks(sanity: pd.DataFrame) -> list[tuple[Text, bool]]:
    return [
        (Text(row.message, _CHECKS_FR[row.model, row.check][not row.ok].format(value=row.value)), row.ok)
        for row in sanity.itertuples()
    ]


def body(page: Page, result: IndexResult) -> None:
    page.heading("The series", "La série")
    _series(page, result)
    page.heading("Survey dates", "Dates du relevé")
    season.timing(page, result)

    page.heading("Maps", "Cartes")
    grid, stations, years = result._estimate.records.grid, result.stations, result.tep.year
    latest, frame = stations[stations.year == years.iloc[-1]], maps.Frame(grid)
    caption = page(
        "Daily egg production (DEP) in {year}.",
        "Production quotidienne d'œufs (PQO) en {year}.",
        year=years.iloc[-1],
    )
    with page.figure("map_latest", 5, caption) as axes:
        frame.draw_whole(page, axes)
        maps.draw_dep(page, axes, frame.xy(latest), latest.dep, latest.source == "filled", 55)
        maps.name_stations(axes, frame, grid)
    for part, start in enumerate(range(0, len(years), _PER_FIGURE) if len(years) > 1 else (), 1):
        maps.yearly_maps(
            page, stations[stations.year.isin(years[start : start + _PER_FIGURE])], grid, f"maps_{part}"
        )

    page.heading("Spawning curves", "Courbes de ponte")
    for part, start in enumerate(range(0, len(result.spawning), _PER_FIGURE), 1):
        season.curves(page, result, result.spawning[start : start + _PER_FIGURE], f"curves_{part}")
    page.table(
        result.fish_selection,
        {
            "rule": ("Rule", "Règle", FISH_RULES | {"kept": Text("Kept.", "Retenus.")}),
            "n_fish": ("Fish", "Poissons", ",d"),
        },
        page(
            "Fish removed by each rule in turn, and fish kept.",
            "Poissons retirés par chaque règle, et poissons retenus.",
        ),
        folded=True,
    )
    page.heading("Bias indicators", "Indicateurs de biais")
    season.indicators(page, result)
    page.heading("Model checks", "Contrôles des modèles")
    page.points(_checks(result.sanity))


def _series(page: Page, result: IndexResult) -> None:
    tep = result.tep.assign(**{name: result.tep[name] / 1e12 for name in ("tep", "tep_lower", "tep_upper")})
    caption = page(
        "Total egg production (TEP) with 95% intervals, on a linear and on a log scale. A trillion is 10¹².",
        "Production totale d'œufs (PTO) et intervalles à 95 %, en échelle linéaire et logarithmique. "
        "Un billion vaut 10¹².",
    )
    marks = {
        "ok": ("o", BLUE),
        "uncertain": ("D", ORANGE),
        "provisional": ("s", PINK),
        "excluded": ("X", GREY),
    }
    with page.figure("tep", 4.8, caption, 2, sharex=True) as (linear, log):
        for axes in (linear, log):
            for status, (marker, colour) in marks.items():
                if len(part := tep[tep.status == status]):
                    axes.vlines(part.year, part.tep_lower, part.tep_upper, colour, lw=1)
                    axes.plot(
                        part.year, part.tep, marker, color=colour, ms=4.5, label=page.say(STATUS[status])
                    )
            by_year(axes, page("TEP (trillion eggs)", "PTO (billions d'œufs)"))
        linear.set_ylim(0, 1.05 * min(tep.tep_upper.max(), 3 * tep.tep.max()))
        log.set_yscale("log")
        legend_below(linear)
    flagged = tep.assign(words=tep["flags"].map(_flags))
    form = _digits(result)
    values: Columns = {
        "year": YEAR,
        "tep": ("TEP (trillions)", "PTO (billions)", form),
        "tep_lower": ("Lower", "Inf.", form),
        "tep_upper": ("Upper", "Sup.", form),
        "tep_cv": ("CV", "CV", ".2f"),
    }
    labels: Columns = {"status": ("Status", "Statut", STATUS), "words": ("Flags", "Signalements", "")}
    page.table(
        flagged[flagged.status != "ok"],
        {**values, **labels, "exclusion_reason": ("Reason for exclusion", "Raison de l'exclusion", "")},
        page(
            "Years to look at. Only the settings exclude a year.",
            "Années à examiner. Seuls les réglages excluent une année.",
        ),
    )
    parts: Columns = {
        "n_filled": ("Filled stations", "Stations complétées", "d"),
        "mean_dep": ("Mean DEP (eggs/m²/day)", "PQO moyenne (œufs/m²/jour)", ".1f"),
        "median_day": ("Median day", "Jour médian", "d"),
        "spawned_proportion": ("Spawned that day", "Pondus ce jour-là", ".2%"),
    }
    page.table(
        flagged,
        {**values, **parts, "status": labels["status"]},
        page("All years.", "Toutes les années."),
        folded=True,
    )
    sources = {
        "curve": (BLUE, page("spawning curve", "courbe de ponte")),
        "filled": (ORANGE, page("filled stations", "stations complétées")),
        "tow": (GREEN, page("tow noise", "bruit des traits")),
    }
    caption = page(
        "Where the uncertainty of each year's TEP comes from.",
        "Origine de l'incertitude de la PTO de chaque année.",
    )
    with page.figure("variance", 2.2, caption) as axes:
        below = np.zeros(len(tep))
        for name, (colour, label) in sources.items():
            share = 100 * tep[f"variance_share_{name}"].to_numpy()
            axes.bar(tep.year, share, 0.8, below, color=colour, label=label)
            below = below + share
        by_year(axes, page("Share of the variance (%)", "Part de la variance (%)"))
        legend_below(axes)
