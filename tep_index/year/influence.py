"""For the diagnostics: what the state of the stock would be without each year of the index."""

from pathlib import Path

from tep_index.assessment.inputs import Inputs, load_inputs
from tep_index.assessment.refits import Refits, index_influence
from tep_index.assessment.tables import summary
from tep_index.errors import FitError, refusal
from tep_index.index.diagnostics.diagnose import Diagnosis
from tep_index.locale import Text
from tep_index.records.results import RunRecord, earlier_runs, has_table, is_stale
from tep_index.result import Progress
from tep_index.settings import Settings, validated
from tep_index.settings.base import Values


def stock_of(
    assessment: Path, index: Path | None, settings: Settings | None, changes: Values
) -> Path | Inputs:
    """The table of refits that an ``assessment`` is or holds; else the inputs from which to make them."""
    if assessment.name == "index_influence.csv":
        return assessment
    for place in (assessment / "assess", assessment):
        if (found := earlier_runs(place).get("assess")) is not None:
            return _stock_of_results(place, *found)
    return load_inputs(assessment, index, settings, changes)


def _stock_of_results(place: Path, record_name: str, record: RunRecord) -> Path | Inputs:
    """Its inputs are read under its own settings."""
    if is_stale(place, record) or "ices/cn.dat" not in record["outputs"]:
        raise refusal(
            place, Text("this assessment is out of date. Run it again, or give the folder of its inputs.")
        )
    if has_table(record, "index_influence"):
        return place / "index_influence.csv"
    # Its ICES files already hold its M, and its index without the years that were left out.
    settled: dict[str, object] = {
        "natural_mortality": None,
        "tables": {},
        "smooth_maturity": False,
        "drop_index_years": [],
    }
    stored = validated(record["settings"], str(place / record_name))
    index = place / "index_used.csv" if has_table(record, "index_used") else None
    if stored.assessment.use_index_cv and index is None:
        words = Text("this assessment used the yearly CVs of the index, but did not save them. Run it again.")
        raise refusal(place, words)
    changes = {"assessment": settled, "read": dict(type(stored.read)()), "index": {"stages": "young"}}
    return load_inputs(place / "ices", index, stored.changed(changes))


def with_influence(result: Diagnosis, stock: Path | Inputs, progress: Progress) -> Diagnosis:
    """The diagnosis, with the refits that ``stock`` holds or gives."""
    if isinstance(stock, Path):
        return result.with_stock(stock)
    fit, n_notes = stock.fit(stock.settings.assessment, progress), len(stock.log.notes)
    if not fit.converged:
        raise FitError(Text("The stock model did not converge. Run `tep assess` to see why."))
    table = index_influence(Refits(stock, fit, progress), summary(fit, stock.settings.reference))
    result.log.notes += stock.log.notes[n_notes:]
    result.log.checksums.update(stock.log.checksums)
    return result.with_stock(table)
