"""A folder of results, in the format of another program."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import ClassVar

import pandas as pd

from tep_index.errors import refusal
from tep_index.export import formats, sources, wording
from tep_index.export.sources import StoredIndex
from tep_index.locale import Text, join, say, years_of
from tep_index.records.log import Log
from tep_index.result import WORKINGS, Result, in_language_of
from tep_index.settings import Settings

_USUAL_AGES = 10


@dataclass(frozen=True, repr=False)
class Export(Result):
    """``rows`` is the table in the format ``to``. ``about`` says its units, and the years that were left out."""

    command: ClassVar[str] = "export"
    to: str
    rows: pd.DataFrame = field(metadata=WORKINGS)
    about: list[Text] = field(metadata=WORKINGS)
    stock: pd.DataFrame | None = field(metadata=WORKINGS)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """A CSV file has no room for a comment, so it gets a column."""
        return {self.to: self.rows.assign(about=say(join(self.about, " "), self.settings.language))}


def export_results(folder: str | Path, to: str, *, settings: Settings | None = None) -> Export:
    """The results of the index, the assessment or a whole run, for "ss3", "asap", "spict" or "fsar"."""
    settings, log = settings or Settings(), Log()
    options, stock = settings.export, None
    with in_language_of(settings):
        if to not in wording.PROGRAMS:
            raise refusal("--to", wording.NO_SUCH_FORMAT.format(name=to, names=join(wording.PROGRAMS)))
        stages = sources.stages_in(Path(folder), log)
        if to == "fsar" and "assess" not in stages:
            raise refusal(folder, wording.NO_ASSESSMENT)
        stage = sources.trusted(
            stages["assess"] if to == "fsar" or "index" not in stages else stages["index"]
        )
        if stage.run["command"] == "index":
            index = sources.index_of_survey(stage, log)
            log.notes += (
                [wording.OF_THE_TOWS.format(folder=stages["assess"].folder)] if "assess" in stages else []
            )
        else:
            index = sources.index_of_assessment(stage, log if to != "fsar" else log.branch())
        years = range(options.years[0], options.years[1] + 1) if options.years else index.years
        index = _within(index, years, log)
        if index.table.empty:
            raise refusal(folder, wording.NO_YEAR)
        if to == "fsar":
            stock = sources.stock_by_year(stage, log).loc[years[0] : years[-1]]
            stock["tac_t"] = pd.Series(options.tacs_t, dtype=float)
            log.notes += [wording.NO_TACS] * (not options.tacs_t) + [wording.NO_M] * bool(
                stock.m.isna().all()
            )

    if stock is not None:
        rows = formats.fsar(stock)
    elif to == "asap":
        rows = formats.asap(index, years, options.ages or index.n_ages or _USUAL_AGES)
    else:
        rows = formats.ss3(index, options.fleet) if to == "ss3" else formats.spict(index)
    units = (
        wording.PANEL_UNITS
        if to == "fsar"
        else wording.OWN_UNIT
        if index.is_biomass
        else wording.TRILLION_EGGS
    )
    left_out = (
        wording.LEFT_OUT.format(years=years_of(index.excluded)) if index.excluded else wording.NONE_LEFT_OUT
    )
    if unsurveyed := sorted(set(years) - set(index.table.index) - set(index.excluded)):
        left_out = join([left_out, wording.NO_SURVEY.format(years=years_of(unsurveyed))], " ")
    settings = settings.changed({"simulated": settings.simulated or stage.run["simulated"]})
    return Export(settings, log, True, to, rows, [units, left_out], stock)


def _within(index: StoredIndex, years: range, log: Log) -> StoredIndex:
    if len(outside := index.table.index.difference(years)):
        log.notes.append(wording.OUTSIDE_YEARS.format(years=years_of(outside)))
    return replace(index, table=index.table.drop(outside), excluded=sorted([*index.excluded, *outside]))
