"""The figures of docs/comparison.md: results on the real records beside DFO's. Takes about 4 minutes."""

import pandas as pd
from common import FISH, REFERENCE, TOWS

from tep_index import advise, assess, diagnose, evaluate_rules, load_settings
from tep_index.advice.advise import decision_table, recruitment_models
from tep_index.advice.operating import worlds
from tep_index.result import quiet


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


def stock_2024() -> None:
    result = assess()
    gap = 100 * (result.summary.ssb_june_t / published("assessment2024_summary").ssb_june_t - 1)
    print(f"\nJune SSB: {gap.min():+.1f} to {gap.max():+.1f}%, median size {gap.abs().median():.1f}%")
    advice, table = advise(result), published("assessment2024_decision_table")
    for name, shown in (
        ("optima", result),
        ("reference_points", result),
        ("rebuilding", advice),
        ("safe_ssb", advice),
    ):
        show(name, getattr(shown, name))
    for years in (20, 1):
        settings = result.settings.changed({"advice": {"biology_years": years}})
        best = worlds(result.inputs.under(settings), recruitment_models(settings), quiet)
        for pair in (best, *zip(*(world.rivals() for world in best), strict=True)):
            points = (decision_table(list(pair))[0][table.columns] - table).filter(like="pct").stack()
            print(
                f"Decision table, -ln L {pair[0].fit.mode.nll:.2f}, {years} years of biology: "
                f"{points.min():+.1f} to {points.max():+.1f}"
            )
    recent = {"operating_models": [{"name": "recent_mean, estimated rho", "recruitment": "recent_mean"}]}
    show("rebuilding", advise(result, settings=result.settings.changed({"advice": recent})).rebuilding)


def stock_2018() -> None:
    result = assess(REFERENCE / "ices-2018", settings=load_settings("rebuilding-2018"))
    show("2018", result.reference_points)
    table = published("mse2018_performance").set_index(["rule", "years"])[["base_pct_above_lrp"]]
    for years in (25, 1):
        changes = {"mse": {"biology_years": years, "operating_models": [{"name": "base"}]}}
        scores = evaluate_rules(result, settings=result.settings.changed(changes)).performance
        table[f"biology of {years}"] = scores.set_index(["rule", "years"]).pct_above_lrp
    show("Above the LRP, %", table.unstack().loc[table.index.unique("rule")], 0)
    show("Differences", table.sub(table.base_pct_above_lrp, axis=0).agg(["min", "max"]), 1)
    show("Ranks at 5 years", table.xs(5, level="years").corr("spearman"), 3)


if __name__ == "__main__":
    survey()
    stock_2024()
    stock_2018()
