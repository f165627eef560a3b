"""The demo: a simulated stock, taken through the year's work."""

import json
from pathlib import Path

from tep_index.assessment.stock import DEFAULT_M
from tep_index.locale import Text
from tep_index.records.results import earlier_runs
from tep_index.report.folder import publish
from tep_index.report.settings_template import settings_file
from tep_index.report.starter import write_simulated
from tep_index.result import Progress
from tep_index.settings import Settings, own_methods
from tep_index.settings.base import merged
from tep_index.simulate.stock import simulate_stock
from tep_index.year.run import YearRun, year_of

_OF_THE_FRONT_PAGE = ("report.html", "results.xlsx")


def run_demo(own: Settings, out: Path, progress: Progress) -> YearRun:
    """``own`` are the user's settings, which win over the demo's but for the inputs."""
    progress(Text("Simulating a stock, and working through its year"))
    stock, folder = simulate_stock(own.seed), out / "simulated-inputs"
    last = stock.tables["landings"].iloc[-1]
    of_the_demo = {
        "methods": "recommended",
        "biology": {"update": "all_years"},  # so that every table by age comes from the samples
        "assessment": {"natural_mortality": DEFAULT_M},
        "advice": {
            "data_year": int(last.year),
            "canada_missing_t": [round(share * last.canada_max_unaccounted_t, -1) for share in (0.67, 0.15)],
            "us_catch_t": [round(share * last.us_t, -1) for share in (0.5, 1, 1.5)],
            "operating_models": [{"name": "base"}],
        },
    }
    inputs = {
        "tows": "tows.csv",
        "fish": ["fish.csv.gz", "aged_fish.csv.gz"],
        "lengths": "lengths.csv",
        "landings": "landings.csv",
        "data": "stock",
        "truth": "truth.csv",
    }
    chosen = own.model_dump(by_alias=True, exclude_defaults=True, exclude={"inputs", "extends"})
    chosen = merged(chosen, own_methods(own))
    settings = Settings().changed(merged(of_the_demo, chosen) | {"inputs": inputs, "simulated": True})
    write_simulated(
        stock.records | {"truth": stock.truth},
        folder,
        {"settings.toml": settings_file(settings, False).encode()},
    )
    write_simulated(stock.tables, folder / "stock")
    in_the_folder = settings.with_paths(lambda path: folder / path).inputs
    year = year_of(settings.model_copy(update={"inputs": in_the_folder}), out, progress)
    if "index" in year.stages:
        _copy(out / "index", out, "index", "run.index.json", _OF_THE_FRONT_PAGE)
    if "assess" in year.stages:
        _copy(out / "assess", out / "assessment", "assess", "run.json", ())
    return year


def _copy(source: Path, target: Path, command: str, record_name: str, without: tuple[str, ...]) -> None:
    """Programs that were written for earlier demos look for the index and the assessment in these places."""
    record = earlier_runs(source)[command][1]
    del record["fingerprint"]
    record["outputs"] = [name for name in record["outputs"] if name not in without]
    files = {name: (source / name).read_bytes() for name in record["outputs"]}
    publish(files | {record_name: json.dumps(record, indent=2).encode()}, target, command, [])
