"""Time and memory against their goals, on the real records. Takes about 8 minutes; run it on an idle Linux machine."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from common import FISH, REFERENCE, TOWS

from tep_index.index.estimate import station_km

REPEATS = 3


def show(task: str, seconds: float, goal: str, megabytes: float | None = None) -> None:
    print(f"| {task} | {seconds:.2f} s{f', {megabytes:,.0f} MB' if megabytes else ''} | {goal} |", flush=True)


def command(*words: object, repeats: int = REPEATS) -> tuple[float, float]:
    """Median seconds and peak megabytes of the whole process."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as out:
            line = [
                sys.executable,
                "-m",
                "tep_index",
                *map(str, words),
                *(["--out", out] if words[0] != "--help" else []),
            ]
            start = time.perf_counter()
            process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"failed: {' '.join(line)}")
            runs.append((time.perf_counter() - start, usage.ru_maxrss / 1024))
    return median(seconds for seconds, _ in runs), max(megabytes for _, megabytes in runs)


def timed(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return median(once() for _ in range(REPEATS))


def commands() -> None:
    """These come first: a child process starts from its parent's memory, which must still be small."""
    records = "--tows", TOWS, "--fish", FISH
    cruise = "--tows", REFERENCE / "as-saved/cruise_2019.xlsx", "--ctd", REFERENCE / "gulf/ctd_casts.csv"
    of_2018 = "--data", REFERENCE / "ices-2018", "--config", "rebuilding-2018"
    for task, words, goal, repeats in (
        ("`tep --help`", ["--help"], "0.5 s", REPEATS),
        ("`tep check`, one cruise", ["check", *cruise], "5 s", REPEATS),
        ("`tep index`, with intervals and report", ["index", *records], "15 s, 1 GB", REPEATS),
        ("`tep diagnose`", ["diagnose", *records], "90 s", 1),
        ("`tep assess`, with the search", ["assess"], "30 s", REPEATS),
        ("`tep mse` on the 2018 inputs, with its four fits", ["mse", *of_2018], "1 GB", 1),
    ):
        seconds, megabytes = command(*words, repeats=repeats)
        show(task, seconds, goal, megabytes)


def survey_steps() -> None:
    from gsi_model import GsiModel
    from tep_index import compute_index, simulate_survey
    from tep_index.index.estimate import fit_spatial
    from tep_index.records.survey import load_records

    point = compute_index(TOWS, FISH).estimate
    assert point.season.selection is not None
    show(
        "Reading the BioChem export",
        timed(partial(load_records, REFERENCE / "gulf/biochem_extract.csv.gz")),
        "2 s",
    )
    show(
        "Spatial fit",
        timed(
            partial(
                fit_spatial,
                point.spatial.observed,
                station_km(point.records, point.settings),
                point.settings.spatial,
            )
        ),
        "3 s",
    )
    show("GSI fit", timed(partial(GsiModel().fit, point.season.selection.fish)), "1 s")
    surveys = [simulate_survey(n_years=n) for n in (37, 370)]
    few, many = (timed(partial(compute_index, survey.tows, survey.fish)) for survey in surveys)
    show(f"Index of 370 simulated years, {many / few:.1f} times that of 37", many, "12 times")


def stock_steps() -> None:
    from tep_index import Settings, assess, evaluate_rules, load_settings
    from tep_index.advice.advise import decision_table, recruitment_models
    from tep_index.advice.operating import worlds
    from tep_index.result import quiet

    one_fit = Settings().changed({"assessment": {"search_starts": 0}})
    show("One stock fit with standard errors", timed(partial(assess, settings=one_fit)), "6 s")
    assumptions = worlds(assess(settings=one_fit).inputs, recruitment_models(one_fit), quiet)
    show("Decision table, without the fit", timed(partial(decision_table, assumptions)), "2 s")
    settings = load_settings("rebuilding-2018").changed({"assessment": {"search_starts": 0}})
    of_2018 = assess(Path(REFERENCE, "ices-2018"), settings=settings)
    evaluate_rules(of_2018)  # makes the fits, which are then kept
    show(
        "88 combinations of rule and model, without the fits", timed(partial(evaluate_rules, of_2018)), "30 s"
    )


if __name__ == "__main__":
    print("| Task | Measured | Goal |\n| --- | --- | --- |")
    commands()
    survey_steps()
    stock_steps()
