"""years.html: the diagnostics one year at a time, in both languages. years.js draws it from the data made here."""

import json
from importlib.resources import files

import numpy as np
import pandas as pd
from markupsafe import Markup

from gsi_model import gsi_curve
from tep_index.flags import flag_words
from tep_index.index.diagnostics.diagnose import Diagnosis
from tep_index.index.wording import MODEL_NAMES
from tep_index.locale import LANGUAGES, Text, day_of_year, join, say
from tep_index.report.digits import interval_in
from tep_index.report.headlines import status_words
from tep_index.report.html import from_template, without_folders
from tep_index.report.labels import INDICATORS, VARIANCE_SOURCES, scenario_names
from tep_index.report.maps import Frame
from tep_index.report.pages.years_wording import LABELS
from tep_index.report.prose import typeset

_DAYS_AROUND_PEAK = 55
_SHARES = ("larvae", "broken_eggs", "coverage_stations", "coverage_unsampled")  # shown as percentages
_MATTERS = 0.1  # of SSB / LRP
Json = dict[str, object]


def _both(words: Text | str) -> dict[str, str]:
    return {language: say(words, language) for language in LANGUAGES}


def _columns(table: pd.DataFrame, digits: int = 10) -> dict[str, list[object]]:
    """By column, with null for what is missing, and as many significant digits as the CSV files have."""

    def cell(value: object) -> object:
        if isinstance(value, float):
            return float(f"{value:.{digits}g}") if np.isfinite(value) else None
        return None if pd.isna(value) else value

    return {str(name): [cell(value) for value in values.tolist()] for name, values in table.items()}


def verdict(row: pd.Series) -> Text | None:
    """Whether a year matters to the stock, from its row of years.csv."""
    if "ssb_over_lrp" not in row:
        return None
    if pd.isna(row.ssb_over_lrp):
        return Text("The assessment does not use this year.")
    if pd.isna(row.ssb_over_lrp_without):
        return Text("Without this year, the stock model did not converge.")
    words = Text(
        "Without this year, the spawning biomass of {last_year:.0f} would be {ssb_over_lrp_without:.2f} of its limit "
        "reference point, against {ssb_over_lrp:.2f} with it."
    ).format(**row)
    if (row.ssb_over_lrp >= 1) != (row.ssb_over_lrp_without >= 1):
        return join([Text("It decides on which side of its limit the stock is."), words], " ")
    if abs(row.ssb_over_lrp_without / row.ssb_over_lrp - 1) > _MATTERS:
        return join([Text("It matters to the assessment."), words], " ")
    return join([Text("It matters little to the assessment."), words], " ")


def _sentences(result: Diagnosis, row: pd.Series, point: pd.Series) -> list[dict[str, str]]:
    trillions = dict(zip(("tep", "tep_lower", "tep_upper"), interval_in(row, "tep", 1e12), strict=True))
    sentences = [
        Text(
            "Total egg production (TEP) in {year} is {tep} trillion eggs (95% interval {tep_lower} to {tep_upper}), "
            "from {n} stations towed around {date}."
        ).format(year=row.year, n=point.n_observed, date=day_of_year(row.year, point.median_day), **trillions)
    ]
    reasons = {each.year: each.reason for each in result.settings.decisions.exclude_years}
    if row.year in reasons:
        sentences.append(
            Text("The settings exclude this year: {reason}").format(reason=Text(reasons[row.year]))
        )
    sentences += [remark.words for remark in result.remarks[row.year]]
    if not result.remarks[row.year]:
        sentences.append(Text("Nothing in this year is unusual."))
    if stock := verdict(row):
        sentences.append(stock)
    shorten = without_folders([*result.log.checksums, *result.log.rows_read])
    return [
        {language: typeset(shorten(words)) for language, words in _both(sentence).items()}
        for sentence in sentences
    ]


def _changes(result: Diagnosis, year: int, point: pd.Series) -> list[Json]:
    """The runs and the other estimators as points, and each source of error as the 95% range that it alone gives."""
    names, rows = scenario_names(result), []
    for run in result.sensitivity[result.sensitivity.year == year].itertuples():
        rows.append({"kind": "run", "name": names.get(run.scenario, run.scenario), "value": run.change_pct})
    others = {
        "tep_all_stages": Text("All egg stages and larvae"),
        "tep_young": Text("Young eggs alone"),
        "tep_plain": Text("Plain total"),
        **{
            f"tep_{model}": Text("Gaps by {model}").format(model=MODEL_NAMES[model])
            for model in ("calibrated", "hurdle_gamma")
        },
    }
    chosen = [
        f"tep_{result.settings.spatial.model}",
        "tep_young" if result.settings.index.stages == "young" else "tep_all_stages",
    ]
    for column, name in others.items():
        if column not in chosen:
            rows.append(
                {
                    "kind": "estimator",
                    "name": name,
                    "value": 100 * (point[column] / (point.tep or np.nan) - 1),
                }
            )
    for source, name in VARIANCE_SOURCES.items():
        if (share := point.get(f"variance_share_{source}", np.nan)) > 0:
            reach = 1.96 * np.sqrt(share * np.log1p(point.tep_cv**2))
            label = Text("{source} ({share:.0%} of the variance)").format(source=name, share=share)
            rows.append(
                {"kind": "error", "name": label, "value": 100 * np.expm1(-reach), "to": 100 * np.expm1(reach)}
            )
    return [row | {"name": _both(row["name"])} for row in rows if np.isfinite(row["value"])]


def _year(result: Diagnosis, row: pd.Series, frame: Frame, samples: pd.DataFrame) -> Json:
    index, year = result.index, row.year
    point, stations = index.tep.set_index("year").loc[year], index.stations[index.stations.year == year]
    tows = index.estimate.survey.tows.query("year == @year").set_index("station")
    x, y = frame.xy(stations).T.round(4)
    stations = stations.join(tows[["pass", "volume_m3", "tow_depth_m"]], on="station").assign(
        x=x,
        y=y,
        day=stations.date.dt.day_of_year,
        date=stations.date.dt.strftime("%Y-%m-%d"),
        share_pct=100 * stations.dep * stations.area_share / (point.mean_dep or np.nan),
    )
    shown = [
        "station",
        "pass",
        "x",
        "y",
        "dep",
        "source",
        "day",
        "date",
        "temperature_c",
        "volume_m3",
        "tow_depth_m",
        "share_pct",
    ]
    return {
        **{name: values[0] for name, values in _columns(row.to_frame().T.infer_objects()).items()},
        "tep_shown": [_both(each) for each in interval_in(row, "tep", 1e12)],
        "status_words": _both(status_words(result.index.tep.set_index("year").loc[year])),
        "flag_words": _both(flag_words(row["flags"])),
        "median_day": int(point.median_day),
        "sentences": _sentences(result, row, point),
        "stations": _columns(stations.sort_values("share_pct", ascending=False)[shown]),
        "samples": _columns(samples[samples.year == year][["day", "sample", "gsi", "n"]], 4),
        "changes": _changes(result, year, point),
        "peak": _columns(result.peak_shift[result.peak_shift.year == year][["shift_days", "change_pct"]]),
    }


def _data(result: Diagnosis) -> Json:
    index, settings = result.index, result.settings
    frame, fit = Frame(index.estimate.survey.records.grid), index.estimate.spawning.fit
    samples = pd.DataFrame(columns=["year", "day", "sample", "gsi", "n"])
    if fit is not None:
        samples = fit.fish.groupby(["year", "day", "sample"]).gsi.agg(gsi="mean", n="size").reset_index()
    days = round(index.spawning.xmid.median()) + np.arange(-_DAYS_AROUND_PEAK, _DAYS_AROUND_PEAK + 1, 2)
    indicators = [
        {
            "name": _both(INDICATORS[name]),
            "is_share": name in _SHARES,
            **_columns(own[["year", "value", "lower", "upper", "flag"]]),
        }
        for name, own in index.indicators.groupby("indicator", sort=False)
        if own.value.notna().any()
    ]
    return {
        "language": settings.language,
        "title": settings.title,
        "simulated": settings.simulated,
        "converged": result.converged,
        "is_gulf": settings.extends_the_gulf,
        "labels": {name: _both(words) for name, words in LABELS.items()},
        "size": frame.size.round(4).tolist(),
        "shores": [ring.round(3).T.tolist() for ring in frame.shores(250)],
        "days": days.tolist(),
        "curves": {
            curve.year: gsi_curve(days, curve.asym, curve.xmid, curve.scal).round(2).tolist()
            for curve in index.spawning.itertuples()
        },
        "indicators": indicators,
        "evidence": _columns(result.season_evidence[result.season_evidence.is_used], 5),
        "years": [_year(result, row, frame, samples) for _, row in result.years.iterrows()],
    }


def years_page(result: Diagnosis) -> bytes:
    """The data sit in a script element, so every "<" in them is escaped."""
    own, plotly = files("tep_index.report"), files("plotly") / "package_data" / "plotly.min.js"
    data = json.dumps(_data(result), ensure_ascii=True, allow_nan=False, separators=(",", ":"))
    return from_template(
        "years.html",
        language=result.settings.language,
        title=say(LABELS["title"], result.settings.language),
        style=Markup((own / "years.css").read_text(encoding="utf-8")),
        data=Markup(data.replace("<", "\\u003c")),
        plotly=Markup(plotly.read_text(encoding="utf-8")),
        script=Markup((own / "years.js").read_text(encoding="utf-8")),
    )
