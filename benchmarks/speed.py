"""Time and memory against their goals, on the real records. Takes about 20 minutes; run it on an idle Linux machine.

Name some of the parts below, such as ``python benchmarks/speed.py survey stock``, to run only those.
"""

import json
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from common import FISH, REFERENCE, SAMPLING, TOWS
from timing import ROOT, python, tep, typical, unpack_release

from tep_index import Settings, compute_index, load_settings, simulate_periods, simulate_survey
from tep_index.assessment.fitting.fit import fit_stock
from tep_index.assessment.inputs import load_inputs
from tep_index.index.production.cruises import cruises_of
from tep_index.index.production.over_rectangles import Rectangles
from tep_index.index.production.rectangles import by_all_rectangles, tally_of
from tep_index.index.tows import prepare_survey
from tep_index.records.survey import load_records

RECORDS = "--tows", TOWS, "--fish", FISH


def show(task: str, measured: object, goal: str, release: str = "") -> None:
    print(f"| {task} | {measured} | {release} | {goal} |", flush=True)


@cache
def release(scratch: Path) -> Path:
    source = unpack_release(scratch / "release")
    tep("index", *RECORDS, source=source)  # compiles its modules
    return source


def beside_release(
    scratch: Path, repeats: int, goal: str, command: str, *words: object, new_flags: tuple[object, ...] = ()
) -> None:
    """The two take turns, so that a slow spell of the machine falls on both. A later flag replaces an earlier one."""
    pairs = [
        (tep(command, *words, *new_flags), tep(command, *words, source=release(scratch)))
        for _ in range(repeats)
    ]
    new, old = (typical(list(costs)) for costs in zip(*pairs, strict=True))
    flags = [*(word for word in words if word == "--document"), *new_flags]
    task = " ".join(["tep", command, *(Path(str(flag)).name for flag in flags)])
    show(f"`{task}`", new, goal, f"{new.seconds / old.seconds:.0%} of {old.seconds:.1f} s")


def timed(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return median(once() for _ in range(3))


def reading(scratch: Path) -> None:
    show(
        "`tep --help`",
        f"{typical([python('-m', 'tep_index', '--help') for _ in range(3)]).seconds:.2f} s",
        "0.5 s",
    )
    cruise = "--tows", REFERENCE / "as-saved/cruise_2019.xlsx", "--ctd", REFERENCE / "gulf/ctd_casts.csv"
    show("`tep check`, one cruise", typical([tep("check", *cruise) for _ in range(3)]), "5 s")
    read = "import sys; from tep_index.records.survey import load_records; load_records(*sys.argv[1:])"
    frames = [REFERENCE / f"as-saved/{name}_frame.RData" for name in ("biochem", "fish")]
    show("Reading DFO's R objects of tows and fish", python("-c", read, *frames), "10 s, 1 GB")


def long_table(scratch: Path) -> None:
    """Simulated: 25,000 hauls, each with 40 of 200 taxa and stages, and no zeros."""
    rng, n_tows, each = np.random.default_rng(1), 25_000, 40
    tows = pd.DataFrame(
        {
            "haul": np.arange(n_tows),
            "date": pd.to_datetime([f"{2000 + n % 25}-03-{1 + n % 28:02}" for n in range(n_tows)]),
            "latitude": rng.uniform(30, 35, n_tows).round(4),
            "longitude": rng.uniform(-128, -123, n_tows).round(4),
            "temperature_c": rng.uniform(12, 16, n_tows).round(2),
            "tow_depth_m": rng.uniform(180, 220, n_tows).round(1),
            "volume_m3": rng.uniform(350, 500, n_tows).round(1),
        }
    )
    name = np.argsort(rng.random((n_tows, 200)), axis=1)[:, :each].ravel()
    rows = tows.loc[tows.index.repeat(each)].assign(
        egg_fraction=rng.choice([0.25, 0.5, 1], len(name)),
        species=[f"Species number {number // 5}" for number in name],
        stage=name % 5 + 1,
        count=rng.geometric(0.02, len(name)),
    )
    rows.assign(per_m3=(rows["count"] / rows.volume_m3).round(5)).to_csv(scratch / "long.csv", index=False)
    tows[["latitude", "longitude"]][:1000].assign(area_m2=2.6e8).to_csv(
        scratch / "its_cells.csv", index=False
    )
    (scratch / "long.toml").write_text(
        """[read]
        long = { tows = { names_from = ["species", "stage"], values_from = "count", values_fill = 0 } }
        columns = { tows = { eggs_stage1 = "Species number 0_1", eggs_stage5 = "Species number 0_5" } }"""
    )
    read = "import sys; from tep_index.records.survey import load_records, load_settings; _, a, b, c = sys.argv; "
    read += "load_records(a, cells=b, settings=load_settings(c))"
    cost = python("-c", read, scratch / "long.csv", scratch / "its_cells.csv", scratch / "long.toml")
    show(f"Reading a simulated long table of {len(rows):,} rows", cost, "30 s, 1.5 GB")


def index(scratch: Path) -> None:
    beside_release(scratch, 5, "100%", "index", *RECORDS)
    beside_release(scratch, 3, "65%", "index", *RECORDS, new_flags=("--no-report",))


def survey(scratch: Path) -> None:
    show("`tep diagnose`", tep("diagnose", *RECORDS), "")
    show("`tep plan`", typical([tep("plan", *RECORDS) for _ in range(3)]), "twice `tep index`")


def large_surveys(scratch: Path) -> None:
    surveys = [simulate_survey(n_years=n) for n in (37, 370)]
    few, many = (timed(partial(compute_index, each.tows, each.fish)) for each in surveys)
    show(
        "`compute_index`, 370 simulated years", f"{many:.0f} s, {many / few:.1f} times that of 37", "12 times"
    )

    rng, n = np.random.default_rng(1), 10_000
    hauls = pd.DataFrame({"longitude": rng.uniform(-30, -20, n), "latitude": rng.uniform(45, 55, n)})
    mean = np.exp(2 + np.sin(hauls.longitude) + np.cos(1.3 * hauls.latitude))
    dep = (rng.random(n) < 0.7) * rng.exponential(mean)
    hauls.assign(year=2020 + np.arange(n) % 5, dep=dep, simulated="yes").to_csv(
        scratch / "hauls.csv", index=False
    )
    east, north = np.meshgrid(np.linspace(-30, -20, 100), np.linspace(45, 55, 100))
    pd.DataFrame({"longitude": east.ravel(), "latitude": north.ravel(), "area_m2": 8e7}).to_csv(
        scratch / "cells.csv", index=False
    )
    cost = tep("index", "--tows", scratch / "hauls.csv", "--cells", scratch / "cells.csv")
    show("`tep index`, 5 × 2,000 simulated hauls and 10,000 cells", cost, "2 minutes, 2 GB")


def several_cruises(scratch: Path) -> None:
    tows, cells, periods = (
        REFERENCE / f"atlantic-2019/{name}.csv" for name in ("tows", "rectangles", "periods")
    )
    cost = typical([tep("index", "--tows", tows, "--cells", cells, "--periods", periods) for _ in range(3)])
    show("`tep index`, the six cruises of 2019", cost, "40 s, 1.5 GB")

    records = load_records(tows, cells=cells, periods=periods, settings=Settings())
    cruises = cruises_of(
        prepare_survey(records, Rectangles, needs_days=False).tows, records.grid, records.settings
    )
    seconds = timed(lambda: by_all_rectangles(list(map(tally_of, cruises)), records.settings))
    show("Their rectangles alone", f"{seconds:.2f} s", "2 s")

    def seconds_for(n_years: int) -> float:
        each = simulate_periods(n_years=n_years)
        start = time.perf_counter()
        compute_index(each.tows, cells=each.rectangles, periods=each.periods, settings=load_settings("ices"))
        return time.perf_counter() - start

    one = median(seconds_for(1) for _ in range(3))
    show("Ten simulated years of six cruises", f"{seconds_for(10) / one:.1f} times one year", "12 times")


def biology(scratch: Path) -> None:
    sampling = [word for name, path in SAMPLING.items() for word in (f"--{name}", path)]
    usual = typical([tep("biology", "--fish", FISH, *sampling) for _ in range(3)])
    show("`tep biology`, with landings", usual, "20 s, 1 GB")
    fish = pd.read_csv(FISH, dtype=str)
    copies = [fish.assign(sample=f"{copy}-" + fish["sample"].fillna("")) for copy in range(1, 10)]
    pd.concat([fish, *copies]).to_csv(scratch / "fish.csv", index=False)
    many = tep("biology", "--fish", scratch / "fish.csv", *sampling)
    show("The same, with ten times the fish", f"{many.seconds / usual.seconds:.1f} times as long", "12 times")


def stock(scratch: Path) -> None:
    for method in ("laplace", "ep"):
        settings = Settings().changed({"assessment": {"method": method, "search_starts": 0}})
        one_fit = partial(
            fit_stock, load_inputs(None, None, settings).stock(settings.assessment), settings.seed
        )
        show(f"One `{method}` fit with standard errors", f"{timed(one_fit):.2f} s", "1.2 s")
    show("`tep assess --diagnostics`", tep("assess", "--diagnostics"), "2 minutes, 1 GB")
    show("`tep assess --sensitivity`", tep("assess", "--sensitivity"), "")


def assessment(scratch: Path) -> None:
    beside_release(scratch, 3, "175%, 1.5 GB", "assess")


def advice(scratch: Path) -> None:
    of_2018 = "--data", REFERENCE / "ices-2018", "--config", "rebuilding-2018"
    beside_release(scratch, 3, "", "advise")
    beside_release(scratch, 3, "115%", "mse", *of_2018)
    python("-m", "tep_index", "mse", *of_2018, "--out", scratch / "mse")
    update = "update", "--index", ROOT / "data/assessment-2024/tep.csv", "--mse", scratch / "mse"
    show("`tep update`", typical([tep(*update) for _ in range(3)]), "5 s")


def year_settings(scratch: Path) -> Path:
    tows, fish = (json.dumps(str(path)) for path in (TOWS, FISH))
    (scratch / "year.toml").write_text(f'extends = "gulf"\n[inputs]\ntows = {tows}\nfish = {fish}')
    return scratch / "year.toml"


def document(scratch: Path) -> None:
    words = "--config", year_settings(scratch), "--document"
    beside_release(scratch, 2, "115%, 2 GB", "run", *words)
    line = "-m", "tep_index", "run", *words, "--out", scratch / "document"
    python(*line)
    show("The same again, unchanged", f"{python(*line).seconds:.1f} s", "10 s")


def whole_year(scratch: Path) -> None:
    usual, better = year_settings(scratch), scratch / "recommended.toml"
    better.write_text('methods = "recommended"\n' + usual.read_text())
    beside_release(scratch, 3, "115%, 1.5 GB", "run", "--config", usual)
    beside_release(scratch, 3, "75%, 1.5 GB", "run", "--config", usual, new_flags=("--config", better))
    line = "-m", "tep_index", "run", "--config", scratch / "year.toml", "--out", scratch / "year"
    python(*line)
    show("The same again, unchanged", f"{python(*line).seconds:.1f} s", "3 s")


if __name__ == "__main__":
    print("| Task | Measured | Beside the last release | Goal |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for part in (
            reading,
            long_table,
            index,
            survey,
            large_surveys,
            several_cruises,
            biology,
            stock,
            assessment,
            advice,
            whole_year,
            document,
        ):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part(Path(folder))
