"""The report of `tep advise`."""

from itertools import cycle

import pandas as pd

from tep_index.assessment.advice import CatchAdvice
from tep_index.report.drawing import BLUE, COLOURS, GREY, ORANGE, by_year, legend_below
from tep_index.report.futures import MODEL, RECRUITMENT, operating_models, with_error
from tep_index.report.page import YEAR, Columns, Page


def build(page: Page, result: CatchAdvice) -> None:
    page.title = page("Catch advice", "Avis sur les prises")
    options, last, safe = result.settings.advice, result._history.iloc[-1], result.safe_ssb.set_index("name")
    cards = [
        (
            page("SSB / LRP in {year}", "BSR / PRL en {year}", year=last.year),
            page.cell(last.ssb_over_lrp, ".2f"),
            page.between(last.ssb_over_lrp_lower, last.ssb_over_lrp_upper, ".2f"),
        )
    ]
    for row in result.rebuilding.head(2).itertuples():
        never = pd.isna(row.years)
        cards.append(
            (
                page(
                    "Years to rebuild at {scenario}",
                    "Années de rétablissement à {scenario}",
                    scenario=row.scenario.replace("=", " = "),
                ),
                f"> {options.rebuilding_years}" if never else str(row.years),
                row.operating_model + ("" if never else f", {row.year}"),
            )
        )
    cards.append(
        (
            page(
                "SSB for a {p:.0%} chance above the LRP (t)",
                "BSR pour {p:.0%} de chances de dépasser le PRL (t)",
                p=options.probability,
            ),
            page.cell(safe.value.ssb_t, ",.0f"),
            page(
                "{value:.2f} × LRP ({lower:.2f} to {upper:.2f})",
                "{value:.2f} × PRL ({lower:.2f} à {upper:.2f})",
                **safe.loc["ssb_over_lrp"],
            ),
        )
    )
    page.cards(*cards)
    page.notes(result)
    _decisions(page, result, last.year + 1)
    _rebuilding(page, result)


def _decisions(page: Page, result: CatchAdvice, first: int) -> None:
    page.heading("Decision table", "Tableau de décision")
    second, third, growth = first + 1, first + 2, f"pct_growth_{first}_{first + 2}"
    columns: Columns = {"tac_t": ("TAC (t)", "TAC (t)", ",.0f")}
    columns |= {
        f"pct_above_lrp_{y}": (f"Above the LRP in {y} (%)", f"Au-dessus du PRL en {y} (%)", "")
        for y in (second, third)
    }
    columns[growth] = (f"Growth, {first} to {third} (%)", f"Croissance de {first} à {third} (%)", "")
    columns |= {
        f"ssb_over_lrp_{y}": (f"SSB / LRP in {y}", f"BSR / PRL en {y}", ".2f") for y in (second, third)
    }
    caption = page(
        "Chances ± Monte Carlo standard error ({n:,} runs) and median SSB, "
        "when the TAC is taken each year from {first} "
        "and the missing Canadian and US catches are added. Means of the two recruitment assumptions.",
        "Probabilités ± erreur type de Monte-Carlo ({n:,} simulations) et BSR médiane, "
        "si le TAC est pris chaque année dès "
        "{first} et que s'y ajoutent les prises manquantes canadiennes et américaines. "
        "Moyennes des deux hypothèses de recrutement.",
        n=result.settings.advice.runs,
        first=first,
    )
    page.table(with_error(page, result.decision_table), columns, caption)
    caption = page(
        "The same chances under each recruitment assumption.",
        "Les mêmes probabilités selon chaque hypothèse de recrutement.",
    )
    with page.figure("decision", 2.7, caption, 1, 2, sharey=True) as grid:
        for axes, name in zip(grid, (f"pct_above_lrp_{third}", growth), strict=True):
            for (kind, part), colour in zip(
                result.decision_by_recruitment.groupby("recruitment"), (BLUE, ORANGE), strict=True
            ):
                part = part.sort_values("tac_t")
                axes.plot(part.tac_t, part[name], "-o", color=colour, label=page.say(RECRUITMENT[kind]))
            axes.set(xlabel="TAC (t)", ylim=(0, 100), title=page(*columns[name][:2]))
        grid[0].set_ylabel(page("Chance (%)", "Probabilité (%)"))
        legend_below(grid[0])
    both: Columns = {"recruitment": ("Recruitment", "Recrutement", RECRUITMENT), **columns}
    page.table(with_error(page, result.decision_by_recruitment), both, caption, folded=True)


def _rebuilding(page: Page, result: CatchAdvice) -> None:
    page.heading("Rebuilding time", "Temps de rétablissement")
    paths, probability = result.rebuilding_paths, result.settings.advice.probability
    caption = page(
        "The chance of being above the LRP with no catch at all (F = 0) and with the US catch alone (TAC = "
        "0). Shading is "
        "± 2 Monte Carlo standard errors.",
        "Probabilité de dépasser le PRL sans aucune prise (F = 0) et avec les seules prises américaines "
        "(TAC = 0). L'ombre "
        "couvre ± 2 erreurs types de Monte-Carlo.",
    )
    with page.figure("rebuilding", 3.3, caption, 1, 2, sharey=True) as grid:
        for axes, (scenario, part) in zip(grid, paths.groupby("scenario"), strict=True):
            for (name, path), colour in zip(part.groupby("operating_model", sort=False), cycle(COLOURS)):
                pct, reach = path.pct_above_lrp, 2 * path.pct_above_lrp_se
                axes.fill_between(path.year, pct - reach, pct + reach, color=colour, alpha=0.2, lw=0)
                axes.plot(path.year, pct, color=colour, label=name[:30])
            axes.axhline(100 * probability, color=GREY, ls="--", lw=0.8)
            by_year(axes, title=scenario.replace("=", " = "))
        grid[0].set(ylim=(0, 100), ylabel=page("Above the LRP (%)", "Au-dessus du PRL (%)"))
        legend_below(grid[0], 3)
    page.table(
        result.rebuilding,
        {
            "operating_model": MODEL,
            "scenario": ("Catch", "Prises", ""),
            "year": YEAR,
            "years": ("Years", "Années", "d"),
            "years_lower": ("At least", "Au moins", "d"),
            "years_upper": ("At most", "Au plus", "d"),
        },
        page(
            "When the chance first reaches {p:.0%}, and the range that Monte Carlo error allows. "
            "A dash means not within the projection.",
            "Moment où la probabilité atteint {p:.0%}, et plage permise par l'erreur de Monte-Carlo. "
            "Un tiret : pas pendant la projection.",
            p=probability,
        ),
    )
    operating_models(page, result.operating_models)
