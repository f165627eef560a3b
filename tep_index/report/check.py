"""The cruise report of `tep check`."""

import pandas as pd

from tep_index.cruise import CruiseCheck
from tep_index.report import maps
from tep_index.report.drawing import GREY, RED
from tep_index.report.page import YEAR, Page
from tep_index.text import Text

_LISTED = 500
_SEVERITY = {
    "error": Text("error", "erreur"),
    "warning": Text("warning", "avertissement"),
    "info": Text("note", "note"),
}


def build(page: Page, result: CruiseCheck) -> None:
    page.title = page("Cruise check", "Vérification de la mission")
    tows, findings, grid = result.checked_tows, result.findings, result._grid
    counts = findings.severity.value_counts()
    passes = tows.assign(on_grid=tows.station.where(tows.station.isin(grid.index))).groupby(["year", "pass"])
    coverage = passes.agg(
        tows=("row", "size"),
        stations=("on_grid", "nunique"),
        first=("date", "min"),
        last=("date", "max"),
        dep=("dep", "mean"),
    ).reset_index()

    cards = [
        (page("Errors", "Erreurs"), str(counts.get("error", 0)), page("to correct", "à corriger")),
        (page("Warnings", "Avertissements"), str(counts.get("warning", 0)), page("to look at", "à examiner")),
    ]
    latest = coverage[coverage.year == coverage.year.max()]
    for row in latest.head(1).to_dict("records"):
        when = page("{year}, pass {n}", "{year}, passage {n}", year=row["year"], n=row["pass"])
        cards.append(
            (page("Stations towed", "Stations échantillonnées"), f"{row['stations']} / {len(grid)}", when)
        )
        cards.append(
            (
                page("Mean observed DEP", "PQO moyenne observée"),
                page.cell(row["dep"], ",.1f"),
                page("eggs/m²/day", "œufs/m²/jour"),
            )
        )
    page.cards(*cards)
    page.notes(result)

    page.heading("Findings", "Constats")
    if findings.empty:
        page.paragraph(page("Nothing was found.", "Rien n'a été relevé."))
    page.table(
        findings.head(_LISTED),
        {
            "severity": ("Severity", "Gravité", _SEVERITY),
            "year": YEAR,
            "station": ("Station", "Station", ""),
            "message": ("Finding", "Constat", ""),
            "file": (
                "File",
                "Fichier",
                {
                    file: Text(*[file.replace("\\", "/").rpartition("/")[2]] * 2)
                    for file in findings.file.unique()
                },
            ),
            "row": ("Row", "Ligne", "d"),
        },
        page(
            "Findings, the gravest first ({n} of {total}); findings.csv has all.",
            "Constats, les plus graves d'abord ({n} sur {total}); findings.csv les contient tous.",
            n=min(len(findings), _LISTED),
            total=len(findings),
        ),
        folded=len(findings) > 60,
    )
    page.heading("Track and coverage", "Trajet et couverture")
    for year, number in latest[["year", "pass"]].head(3).itertuples(index=False):
        _track(page, passes.get_group((year, number)), grid, year, number)
    page.table(
        coverage.assign(**{end: coverage[end].dt.strftime("%Y-%m-%d") for end in ("first", "last")}),
        {
            "year": YEAR,
            "pass": ("Pass", "Passage", "d"),
            "tows": ("Tows", "Traits", "d"),
            "stations": ("Stations", "Stations", "d"),
            "first": ("From", "Du", ""),
            "last": ("To", "Au", ""),
            "dep": ("Mean observed DEP (eggs/m²/day)", "PQO moyenne observée (œufs/m²/jour)", ",.1f"),
        },
        page(
            "Coverage. The mean is of all tows that have a DEP; the index also fills the missed stations.",
            "Couverture. La moyenne porte sur tous les traits ayant une PQO; "
            "l'indice complète aussi les stations manquées.",
        ),
    )


def _track(page: Page, tows: pd.DataFrame, grid: pd.DataFrame, year: int, number: int) -> None:
    frame = maps.Frame(grid)
    caption = page(
        "Track and observed daily egg production (DEP), {year}, pass {n}. "
        "A tow placed off the map is in the findings.",
        "Trajet et production quotidienne d'œufs (PQO) observée, {year}, passage {n}. "
        "Un trait hors carte figure aux constats.",
        year=year,
        n=number,
    )
    with page.figure(f"track_{year}_{number}", 5, caption) as axes:
        frame.draw_whole(page, axes)
        axes.plot(*frame.xy(tows.dropna(subset="date")).T, color=GREY, lw=0.7, label=page("track", "trajet"))
        if len(missed := grid[~grid.index.isin(tows.station)]):
            axes.plot(*frame.xy(missed).T, "s", mfc="none", color=RED, ms=7, label=page("missed", "manquée"))
        if len(unknown := tows[tows.dep.isna()]):
            axes.plot(*frame.xy(unknown).T, "o", mfc="w", color="k", ms=6, label=page("no DEP", "sans PQO"))
        known = tows.dropna(subset="dep")
        maps.draw_dep(page, axes, frame.xy(known), known.dep, pd.Series(False, known.index), 55)
        maps.name_stations(axes, frame, grid)
