"""The figures of docs/comparison.md: results on the real records beside the published ones. Takes about 5 minutes."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import FISH, REFERENCE, SAMPLING, TOWS

from tep_index import (
    Settings,
    advise,
    assess,
    compute_biology,
    compute_index,
    diagnose,
    evaluate_rules,
    load_settings,
)


def published(name: str) -> pd.DataFrame:
    return pd.read_csv(REFERENCE / "published" / f"{name}.csv", dtype={"rule": str})


def show(title: str, table: pd.DataFrame, digits: int = 2) -> None:
    print(f"\n{title}\n{table.round(digits).to_string()}")


def survey() -> None:
    result = diagnose(TOWS, FISH)
    ours, theirs = result.index.tep.set_index("year"), published("tep_index").set_index("year")
    theirs["mean_dep"] = theirs.tep * theirs.spawned_proportion / 6.945e10
    names = ["mean_dep", "spawned_proportion", "tep"]
    gaps = 100 * (ours[names] / theirs[names] - 1).loc[ours.index]
    for year, (dep, share, tep) in gaps.iterrows():
        values = f"{ours.tep[year] / 1e12:.1f} | {theirs.tep[year] / 1e12:.1f}"
        print(f"| {year} | {ours.n_filled[year]} | {values} | {tep:+.1f} | {dep:+.1f} | {share:+.1f} |")
    size = gaps.abs()
    show(
        "Differences, %",
        pd.DataFrame({"median": size.median(), "in 5": (size < 5).sum(), "in 8": (size < 8).sum()}),
    )
    change = result.sensitivity.assign(size=result.sensitivity.change_pct.abs()).groupby("scenario")
    show("Sensitivity", change[["change_pct", "size"]].agg(["mean", "min", "max"]), 1)
    for name in ("two_passes", "validation", "season_trend"):
        show(name, getattr(result, name))
    show("Flags", result.index.indicators.query("flag != '' or year == 1991"), 3)
    print("Median CV", ours.tep_cv.median())
    show("The assessment with this index", assess(index=result.index.tep).reference_points)


def several_cruises() -> None:
    folder = REFERENCE / "atlantic-2019"
    tows, cells, periods = (folder / f"{name}_as_saved.csv" for name in ("tows", "rectangles", "periods"))
    result = compute_index(tows, cells=cells, periods=periods, settings=load_settings("ices"))
    daily, answers = result.daily_production, pd.read_csv(folder / "answers.csv").daily_production
    surface = compute_index(folder / "tows.csv", cells=folder / "cells_by_period.csv").daily_production
    table = pd.DataFrame(
        {
            "period": daily.period,
            "rectangles (%)": 100 * (daily.daily_production / answers - 1),
            "surface / the group's": surface.daily_production / answers,
            "in its interval": answers.between(
                surface.daily_production_lower, surface.daily_production_upper
            ),
        }
    )
    show("The cruises of 2019 against the working group", table)
    assert result.tep is not None
    print(result.tep.iloc[0].to_string())


def stock_2024() -> None:
    result = assess(diagnostics=True, sensitivity=True)
    gap = 100 * (result.summary.ssb_june_t / published("assessment2024_summary").ssb_june_t - 1)
    print(f"\nJune SSB: {gap.min():+.1f} to {gap.max():+.1f}%, median size {gap.abs().median():.1f}%")
    for name in ("optima", "reference_points", "mohn_rho", "jitter", "profile_m", "scenarios"):
        show(name, getattr(result, name))

    table = published("assessment2024_decision_table")
    for options in ({"optimum": 0}, {"optimum": 2}, {"method": "ep"}):
        advice = advise(result, settings=result.settings.changed({"assessment": options}))
        points = (advice.decision_table[table.columns] - table).filter(like="pct").stack()
        print(f"\nDecision table, {options}: {points.min():+.1f} to {points.max():+.1f} points")
        show(
            "Years to rebuild",
            advice.rebuilding.pivot(index="operating_model", columns="scenario", values="years"),
        )
        show("Safe SSB", advice.safe_ssb)


def stock_2018() -> None:
    result = assess(REFERENCE / "ices-2018", settings=load_settings("rebuilding-2018"))
    show("2018", result.reference_points)
    tested, theirs = (
        evaluate_rules(result),
        published("mse2018_all_models").set_index(["operating_model", "rule", "years"]),
    )
    gaps = tested.performance.set_index(theirs.index.names)[theirs.columns] - theirs
    show(
        f"Our score minus theirs, in {len(gaps)} rows", gaps.agg(["median", lambda gap: gap.abs().mean()]), 1
    )
    for level in theirs.index.names:
        show(f"The median by {level}", gaps.groupby(level).median(), 1)
    yearly = tested.trajectories.groupby(["operating_model", "rule"]).pct_decline
    from_2018 = [
        yearly.get_group((model, rule)).head(years + 1).mean() for model, rule, years in theirs.index
    ]
    show(
        "Declines, with that of 2018 to 2019 as well",
        (from_2018 - theirs[["pct_decline"]].T).T.groupby("rule").median(),
        1,
    )
    show("Generation time", tested.generation_time.tail(1))


def biology() -> None:
    result = compute_biology(
        FISH, fecundity=SAMPLING["fecundity"], lengths=SAMPLING["lengths"], landings=SAMPLING["landings"]
    )

    def pair(name: str, first: int, last: int) -> list[pd.DataFrame]:
        tables = getattr(result, name), pd.read_csv(REFERENCE / "assessment-2024" / f"{name}.csv")
        return [table.set_index("year").loc[first:last] for table in tables]

    ours, theirs = (
        table.div(table.sum(axis=1), axis=0) for table in pair("landings_at_age_thousands", 1976, 2020)
    )
    gaps = {
        "maturity": np.subtract(*pair("maturity", 1969, 2021))[["age1", "age2", "age3", "age4"]],
        "stock weight, %": 100 * np.divide(*pair("stock_weight_kg", 1969, 2021)) - 100,
        "fecundity, %": 100 * np.divide(*pair("fecundity", 1969, 2021)) - 100,
        "wrong age, %": 50 * (ours - theirs).abs().sum(axis=1),
        "catch weight, %": 100 * np.divide(*pair("catch_weight_kg", 1976, 2020)) - 100,
    }
    sizes = {name: np.quantile(np.abs(gap), [0.5, 0.9]) for name, gap in gaps.items()}
    show("Gaps", pd.DataFrame(sizes, ["median", "90th percentile"]).T, 4)
    show("L50", result.l50.l50_mm.agg(["min", "max", "mean"]))
    show("Fecundity", result.fecundity_regression, 4)

    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(
            REFERENCE / "assessment-2024", folder, dirs_exist_ok=True, copy_function=shutil.copyfile
        )
        for name in ("maturity", "stock_weight_kg", "fecundity"):
            pd.concat([pair(name, 1969, 2020)[0], pair(name, 2021, 2024)[1]]).to_csv(
                Path(folder, f"{name}.csv")
            )
        by_ep = Settings().changed({"assessment": {"method": "ep"}})
        rebuilt, usual = (assess(data, settings=by_ep).summary.lrp_t[0] for data in (folder, None))
    print(f"With the rebuilt tables, the LRP by ep moves {rebuilt / usual - 1:+.2%}")


if __name__ == "__main__":
    survey()
    several_cruises()
    biology()
    stock_2024()
    stock_2018()
