"""A folder of results, in the format of another program."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import ClassVar

import pandas as pd

from tep_index.errors import refusal
from tep_index.export import formats, sources, wording
from tep_index.export.sources import StoredIndex
from tep_index.flags import in_doubt
from tep_index.locale import Text, join, say, urgent, years_of
from tep_index.records.log import Log
from tep_index.result import WORKINGS, Result, in_language_of
from tep_index.settings import Settings

_USUAL_AGES = 10


@dataclass(frozen=True, repr=False)
class Export(Result):
    """``rows`` is the table in the format ``to``.

    ``about`` says its units, the years left out or in doubt, what it assumes, and what the user must still set.
    """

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
    """The index or the state of the stock, in the format of another program.

    Args:
        folder: The results of the index, of the assessment or of a whole run.
        to: "ss3", "asap", "spict" or "fsar".
        settings: Without them, the defaults.
    """
    settings, log = settings or Settings(), Log()
    options, stock = settings.export, None
    with in_language_of(settings):
        if to not in wording.PROGRAMS:
            raise refusal("--to", wording.NO_SUCH_FORMAT.format(name=to, names=join(wording.PROGRAMS)))
        stage, index = _stage_and_index(Path(folder), to, log)
        years = range(options.years[0], options.years[1] + 1) if options.years else index.years
        index = _within(index, years, log)
        if index.table.empty:
            raise refusal(folder, wording.NO_YEAR)
        if to == "fsar":
            stock = _stock_with_tacs(stage, years, options.tacs_t, log)

    units = wording.OWN_UNIT if index.is_biomass else wording.TRILLION_EGGS
    n_ages = options.ages or index.n_ages or _USUAL_AGES
    if stock is not None:
        rows, units = formats.fsar(stock), wording.PANEL_UNITS
    elif to == "asap":
        rows = formats.asap(index, years, n_ages)
    elif to == "ss3":
        rows = formats.ss3(index, options.fleet)
    else:
        rows = formats.spict(index)
    about = [units, _years_left_out(index, years)]
    if doubted := {year: flags for year, flags in index.doubted.items() if year in index.table.index}:
        about.append(in_doubt(doubted))
        log.notes.append(urgent(join([in_doubt(doubted), wording.TO_LEAVE_OUT], " ")))
    month = 1 + int(12 * (index.table.fraction.median() % 1))
    about.append(wording.ASSUMED[to].format(fleet=options.fleet, years=years_of(years), ages=n_ages))
    about.append(wording.HOW_TO_USE[to].format(month=month))
    return Export(
        settings=settings.changed({"simulated": settings.simulated or stage.run["simulated"]}),
        log=log,
        converged=True,
        to=to,
        rows=rows,
        about=about,
        stock=stock,
    )


def _stage_and_index(folder: Path, to: str, log: Log) -> tuple[sources.Stage, StoredIndex]:
    """The four panels are of the assessment. The other formats take the survey's own index, if the folder has it."""
    stages = sources.stages_in(folder, log)
    if to == "fsar":
        if "assess" not in stages:
            raise refusal(folder, wording.NO_ASSESSMENT)
        stage = sources.trusted(stages["assess"])
        return stage, sources.index_of_assessment(stage, log.branch())  # whose notes are not about the panels
    if "index" not in stages:
        stage = sources.trusted(stages["assess"])
        return stage, sources.index_of_assessment(stage, log)
    stage = sources.trusted(stages["index"])
    index = sources.index_of_survey(stage, log)
    if "assess" in stages:
        log.notes.append(wording.OF_THE_TOWS.format(folder=stages["assess"].folder))
    return stage, index


def _stock_with_tacs(stage: sources.Stage, years: range, tacs_t: dict[int, float], log: Log) -> pd.DataFrame:
    stock = sources.stock_by_year(stage, log).loc[years[0] : years[-1]]
    stock["tac_t"] = pd.Series(tacs_t, dtype=float)
    if not tacs_t:
        log.notes.append(wording.NO_TACS)
    if stock.m.isna().all():
        log.notes.append(wording.NO_M)
    return stock


def _years_left_out(index: StoredIndex, years: range) -> Text:
    words = (
        wording.LEFT_OUT.format(years=years_of(index.excluded)) if index.excluded else wording.NONE_LEFT_OUT
    )
    if unsurveyed := sorted(set(years) - set(index.table.index) - set(index.excluded)):
        return join([words, wording.NO_SURVEY.format(years=years_of(unsurveyed))], " ")
    return words


def _within(index: StoredIndex, years: range, log: Log) -> StoredIndex:
    if len(outside := index.table.index.difference(years)):
        log.notes.append(wording.OUTSIDE_YEARS.format(years=years_of(outside)))
    return replace(index, table=index.table.drop(outside), excluded=sorted([*index.excluded, *outside]))
