"""The result of the index, from the tables and notes that its two ways bring."""

from dataclasses import fields

import pandas as pd

from tep_index.index import columns, wording
from tep_index.index.checks.models import sanity_table
from tep_index.index.checks.review import Review
from tep_index.index.judge import concerns_table
from tep_index.index.production.way import ProductionWay, Tables
from tep_index.index.results import CellIndex, IndexResult
from tep_index.index.season.way import SeasonWay
from tep_index.index.total import YearTotal, tep_table
from tep_index.index.tows import at_a_glance
from tep_index.records.not_made import notes_on_not_made


def assembled(
    production: ProductionWay, season: SeasonWay, totals: dict[int, YearTotal], review: Review
) -> IndexResult | CellIndex:
    """The result takes the tables for which its class has a field. Those of a new way are written beside them."""
    settings, log = production.settings, production.survey.log
    tables = production.tables(review.of_cruises)
    tables["tep"] = _tep_table(season, totals, review) if totals else None
    tables |= season.tables(tables)
    newest_year = int(production.survey.years.max())
    log.notes += [at_a_glance(production.survey, newest_year), *notes_on_not_made(newest_year, log)]
    log.notes += production.notes() + season.notes(tables)

    cruises = [mapped for of_year in season.cruises_by_year.values() for mapped in of_year]
    checks = production.model_checks() + season.model_checks() + production.tow_checks(cruises)
    tables |= {
        "settings": settings,
        "log": log,
        "converged": all(check.ok for check in checks if check.check == "converged"),
        "verdicts": review.verdicts,
        "concerns": concerns_table(review.verdicts, settings.language),
        "sanity": sanity_table(checks, settings.language),
        "rests_on": production.rests_on(cruises[-1].cruise.year),
    }
    for name in columns.TABLES.keys() - {"tep"}:
        if tables.get(name) is not None:
            tables[name] = columns.in_order(tables[name], name)
    tables["more_tables"] = _of_a_new_way(tables)
    taken: Tables = {field.name: tables.get(field.name) for field in fields(season.result_class)}
    return season.result_class(**taken)


def _tep_table(season: SeasonWay, totals: dict[int, YearTotal], review: Review) -> pd.DataFrame:
    settings = season.settings
    table = tep_table(totals.values(), review.of_years, settings)
    for model, tep in season.tep_by_each_model(totals).items():
        table[f"tep_{model}"] = table.year.map(tep)
    if "ssb_t" in table and settings.spawners.eggs_per_g_cv is None:
        season.survey.log.notes.append(wording.FECUNDITY_EXACT)
    return columns.in_order(table, "tep", first=season.result_class.first_columns)


def _of_a_new_way(tables: Tables) -> dict[str, pd.DataFrame]:
    known = {field.name for field in fields(IndexResult) + fields(CellIndex)}
    return {name: table for name, table in tables.items() if name not in known}
