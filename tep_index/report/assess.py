"""The report of `tep assess`."""

import numpy as np
import pandas as pd

from tep_index.assessment.status import StockAssessment
from tep_index.report.drawing import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
    RED,
    band,
    by_year,
    legend_below,
    signed_bars,
)
from tep_index.report.page import YEAR, YES_NO, Columns, Page
from tep_index.text import Text

_ZONES = {
    "critical": Text("critical", "critique"),
    "cautious": Text("cautious", "prudence"),
    "healthy": Text("healthy", "saine"),
}
_POINTS = {
    "f40": Text("F at {spr:.0%} of unfished SSB per recruit", "F à {spr:.0%} de la BSR vierge par recrue"),
    "ssb_f40_t": Text("SSB at that F (t)", "BSR à ce F (t)"),
    "lrp_t": Text("Limit reference point, LRP (t)", "Point de référence limite, PRL (t)"),
    "usr_t": Text("Upper reference (t)", "Point de référence supérieur (t)"),
}


def _ssb(result: StockAssessment) -> tuple[str, Text]:
    if result.settings.assessment.ssb_time == "june":
        return "ssb_june_t", Text("June SSB", "BSR de juin")
    return "ssb_january_t", Text("January SSB", "BSR de janvier")


def _last_year(result: StockAssessment) -> Columns:
    column, name = _ssb(result)
    return {
        "nll": ("−ln L", "−ln L", ".2f"),
        column: (f"{name.en} (t)", f"{name.fr} (t)", ",.0f"),
        "lrp_t": ("LRP (t)", "PRL (t)", ",.0f"),
        "ssb_over_lrp": ("SSB / LRP", "BSR / PRL", ".2f"),
        "f": ("F", "F", ".2f"),
    }


def build(page: Page, result: StockAssessment) -> None:
    page.title = page("Stock assessment", "Évaluation du stock")
    (column, name), last = _ssb(result), result.summary.iloc[-1]

    def card(label: str, quantity: str, form: str) -> tuple[str, str, str]:
        return (
            label,
            page.cell(last[quantity], form),
            page.between(last[f"{quantity}_lower"], last[f"{quantity}_upper"], form),
        )

    chance = page(
        "chance of being above the LRP: {p}",
        "probabilité de dépasser le PRL : {p}",
        p=page.cell(last.p_above_lrp, ".0%"),
    )
    page.cards(
        (page("Zone in {year}", "Zone en {year}", year=last.year), page.cell(last.zone, _ZONES), chance),
        card(f"{page.say(name)} (t)", column, ",.0f"),
        card(page("SSB / LRP", "BSR / PRL"), "ssb_over_lrp", ".2f"),
        card(page("Fishing mortality, F", "Mortalité par pêche, F"), "f", ".2f"),
    )
    page.points(zip(result.fit_checks.message, result.fit_checks.ok, strict=True))
    page.notes(result)
    _state(page, result)
    _fit(page, result)
    if result.retrospective is None:
        page.paragraph(
            page(
                "`tep assess --diagnostics` adds retrospective peels, a jitter test, "
                "a profile over M and runs without the flagged index years.",
                "`tep assess --diagnostics` ajoute l'analyse rétrospective, des départs perturbés, "
                "un profil de M et des essais sans les années signalées.",
            )
        )
    else:
        _refits(page, result)


def _state(page: Page, result: StockAssessment) -> None:
    page.heading("State of the stock", "État du stock")
    (column, name), summary, points = _ssb(result), result.summary, result.reference_points.set_index("name")
    caption = page(
        "Spawning stock biomass (SSB), fishing mortality of the fully selected ages, and recruits, "
        "with 95% intervals.",
        "Biomasse du stock reproducteur (BSR), mortalité par pêche des âges pleinement recrutés et "
        "recrues, avec intervalles à 95 %.",
    )
    with page.figure("stock", 6, caption, 3, sharex=True, height_ratios=[1.5, 1, 1]) as (
        ssb,
        fishing,
        recruits,
    ):
        band(ssb, summary, column, 1000)
        ssb.axhline(points.value.lrp_t / 1000, color=RED, label=page("LRP", "PRL"))
        ssb.axhline(
            points.value.usr_t / 1000,
            color=GREEN,
            ls="--",
            label=page("upper reference", "référence supérieure"),
        )
        ssb.set(yscale="log", ylabel=f"{page.say(name)} (kt, log)")
        ssb.legend()
        band(fishing, summary, "f")
        fishing.axhline(points.value.f40, color=GREY, ls="--", label=f"F{result.settings.reference.spr:.0%}")
        fishing.set(ylim=0, ylabel=page("F (per year)", "F (par année)"))
        fishing.legend()
        band(recruits, summary, "recruits_thousands", 1000)
        recruits.set_yscale("log")
        by_year(recruits, page("Recruits (millions, log)", "Recrues (millions, log)"))
    shown = (
        points.loc[list(_POINTS)]
        .map(lambda value: page.cell(value, ".2f" if value < 100 else ",.0f"))
        .reset_index()
    )
    page.table(
        shown,
        {
            "name": (
                "Point",
                "Point",
                {k: v.format(spr=result.settings.reference.spr) for k, v in _POINTS.items()},
            ),
            "value": ("Value", "Valeur", ""),
            "lower": ("Lower", "Inf.", ""),
            "upper": ("Upper", "Sup.", ""),
        },
        page("Reference points, with 95% intervals.", "Points de référence et intervalles à 95 %."),
    )
    yearly = {k: v for k, v in _last_year(result).items() if k not in ("nll", "lrp_t")}
    yearly |= {
        "recruits_thousands": ("Recruits (thousands)", "Recrues (milliers)", ",.0f"),
        "catch_t": ("Catch (t)", "Prises (t)", ",.0f"),
    }
    page.table(
        summary,
        {"year": YEAR, **yearly, "zone": ("Zone", "Zone", _ZONES)},
        page("All years.", "Toutes les années."),
        folded=True,
    )


def _fit(page: Page, result: StockAssessment) -> None:
    page.heading("Fit", "Ajustement")
    stock, residuals = result._fit.stock, result.residuals
    index = residuals[residuals.series == "index"]
    caption = page(
        "The model (lines) against the egg index and the catch bounds, "
        "and the standardised residuals of the index and of log F.",
        "Le modèle (lignes), l'indice d'œufs et les bornes des prises, "
        "et les résidus normalisés de l'indice et de log F.",
    )
    with page.figure("fit", 4.2, caption, 2, 2, sharex=True) as grid:
        grid[0, 0].semilogy(index.year, np.exp(index.observed), "ko", ms=3)
        grid[0, 0].plot(index.year, np.exp(index.expected), color=BLUE)
        by_year(grid[0, 0], page("Trillion eggs", "Billions d'œufs"), page("Egg index", "Indice d'œufs"))
        grid[0, 1].fill_between(stock.years, stock.lower_t / 1000, stock.upper_t / 1000, color="#ccc", lw=0)
        grid[0, 1].plot(stock.years, result.summary.catch_t / 1000, color=BLUE)
        by_year(grid[0, 1], "kt", page("Catch and its bounds", "Prises et leurs bornes"))
        for axes, part, title in (
            (grid[1, 0], index, page("Index", "Indice")),
            (grid[1, 1], residuals[residuals.series == "f"], "log F"),
        ):
            signed_bars(axes, part.year, part.residual)
            by_year(axes, page("Residual (sd)", "Résidu (é.-t.)"), title)
    caption = page(
        "Standardised residuals by age: blue is above the model and orange below, and area shows size. "
        "They are taken at "
        "the estimated states, so they are smaller than forecast errors and not independent.",
        "Résidus normalisés par âge : en bleu au-dessus du modèle, en orange au-dessous; "
        "l'aire montre la taille. Pris aux "
        "états estimés, ils sont plus petits que des erreurs de prévision et non indépendants.",
    )
    titles = {
        "catch_at_age": page("Catch at age", "Prises à l'âge"),
        "numbers": page("Process error in numbers", "Erreur de processus des effectifs"),
    }
    with page.figure("residuals_at_age", 4, caption, 2, sharex=True) as grid:
        for axes, (series, title) in zip(grid, titles.items(), strict=True):
            part = residuals[residuals.series == series]
            colours = np.where(part.residual > 0, BLUE, ORANGE)
            axes.scatter(
                part.year, part.age.astype(int), 18 * part.residual.abs(), colours, alpha=0.8, linewidths=0
            )
            axes.yaxis.get_major_locator().set_params(integer=True)
            by_year(axes, page("Age", "Âge"), title)
        for size in (1, 2, 3):
            grid[0].scatter([], [], 18 * size, GREY, linewidths=0, label=page("{n} sd", "{n} é.-t.", n=size))
        legend_below(grid[0])
    page.table(
        result.optima,
        _last_year(result),
        page(
            "The optima found, with their last year. The first is the one reported.",
            "Les optimums trouvés et leur dernière année. Le premier est celui retenu.",
        ),
    )
    page.table(
        result.parameters,
        {
            "parameter": ("Parameter", "Paramètre", ""),
            "estimate": ("Estimate", "Estimation", ".2f"),
            "sd": ("Standard error", "Erreur type", ".2f"),
        },
        page("Parameters.", "Paramètres."),
        folded=True,
    )


def _refits(page: Page, result: StockAssessment) -> None:
    page.heading("Diagnostics", "Diagnostics")
    peels, rho, jitter, profile, without = (
        result.retrospective,
        result.mohn_rho,
        result.jitter,
        result.profile_m,
        result.without_flagged,
    )
    assert (
        peels is not None
        and rho is not None
        and jitter is not None
        and profile is not None
        and without is not None
    )
    (column, name), recent = _ssb(result), result.summary.year >= peels.year.max() - 20
    shown = {
        column: (1000, f"{page.say(name)} (kt)"),
        "f": (1, "F"),
        "recruits_thousands": (1000, page("Recruits (millions)", "Recrues (millions)")),
    }
    caption = page(
        "Retrospective peels against the full fit and its 95% interval; {n} of {total} converged. "
        "ρ is Mohn's.",
        "Retraits rétrospectifs, ajustement complet et son intervalle à 95 %; "
        "{n} sur {total} ont convergé. ρ est celui de Mohn.",
        n=rho.n_peels.iloc[0],
        total=peels.peel.nunique(),
    )
    with page.figure("retrospective", 5, caption, 3, sharex=True) as grid:
        for axes, (quantity, (unit, label)) in zip(grid, shown.items(), strict=True):
            band(axes, result.summary[recent], quantity, unit, "k")
            for n, peel in peels[peels.converged & (peels.year >= result.summary.year[recent].min())].groupby(
                "peel"
            ):
                axes.plot(
                    peel.year,
                    peel[quantity] / unit,
                    "-o",
                    markevery=[-1],
                    lw=0.9,
                    color=COLOURS[(n - 1) % 6],
                )
            by_year(axes, label, "ρ = " + page.cell(rho.set_index("quantity").rho[quantity], "+.2f"))
    outcome: Columns = {**_last_year(result), "converged": ("Converged", "Convergé", YES_NO)}
    page.table(
        without.groupby("left_out", sort=False).tail(1),
        {"left_out": ("Years left out", "Années omises", ""), **outcome},
        page(
            "The last year, without flagged index years. Their −ln L cannot be compared.",
            "La dernière année, sans les années signalées de l'indice. Leurs −ln L ne se comparent pas.",
        ),
    )
    if without.empty:
        page.paragraph(page("No index year is flagged.", "Aucune année de l'indice n'est signalée."))
    spread = jitter[column].max() / jitter[column].min() - 1
    page.table(
        jitter,
        {"start": ("Start", "Départ", "d"), **outcome},
        page(
            "Jittered starts, each with its own search. Their last SSB spans {spread}.",
            "Départs perturbés, chacun avec sa recherche. Leur dernière BSR varie de {spread}.",
            spread=page.cell(spread, ".2%"),
        ),
    )
    _profile(
        page, profile[profile.converged], page("SSB / LRP in the last year", "BSR / PRL la dernière année")
    )
    page.table(
        profile, {"m": ("M", "M", "g"), **outcome}, page("Profile over M.", "Profil de M."), folded=True
    )


def _profile(page: Page, profile: pd.DataFrame, label: str) -> None:
    caption = page(
        "Profile over natural mortality. Values within 1.92 of the lowest −ln L (dashed) fit about as well.",
        "Profil de la mortalité naturelle. Les valeurs à moins de 1,92 du plus bas −ln L (tirets) "
        "s'ajustent à peu près aussi bien.",
    )
    with page.figure("profile_m", 2.3, caption, 1, 2) as (left, right):
        left.plot(profile.m, profile.nll - profile.nll.min(), "-o", color=BLUE)
        left.axhline(1.92, color=GREY, ls="--")
        left.set(xlabel=page("M (per year)", "M (par année)"), ylabel="Δ(−ln L)")
        right.plot(profile.m, profile.ssb_over_lrp, "-o", color=BLUE)
        right.set(xlabel=left.get_xlabel(), ylabel=label, ylim=0)
