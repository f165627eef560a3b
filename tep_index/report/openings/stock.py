"""The opening sentences about a stock."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from tep_index.advice.names import model_name
from tep_index.assessment.wording import ZONES
from tep_index.export.wording import PROGRAMS
from tep_index.locale import Plural, Text, join, urgent, years_of
from tep_index.records.stock import BY_AGE
from tep_index.report.digits import interval_in
from tep_index.report.headlines import amount, chance, named_rules
from tep_index.report.labels import TABLE_NAMES

if TYPE_CHECKING:
    from tep_index.advice.advise import CatchAdvice
    from tep_index.advice.assumptions import Borrowed
    from tep_index.advice.limits import LimitPoints
    from tep_index.advice.mse import RuleEvaluation
    from tep_index.advice.update import InterimUpdate
    from tep_index.assessment.assess import StockAssessment
    from tep_index.biology.compute import BiologyTables
    from tep_index.export.compute import Export


def of_biology(result: "BiologyTables") -> Iterator[Text]:
    cells = result.age_cells
    years = pd.concat([table.year for name, table in result.tables.items() if name in BY_AGE])
    yield Text("The tables by age go from {first} to {last}.").format(first=years.min(), last=years.max())
    words = Text(
        "Of the computed values, {share:.0%} have no fish of their own year and age, and come from other "
        "years and ages."
    )
    yield words.format(share=(cells.basis != "fish").mean())
    for last in result.l50.dropna(subset="l50_mm").tail(1).itertuples():
        words = Text("Half of the fish born in {cohort} were mature at {length:.0f} mm.")
        yield words.format(cohort=last.cohort, length=last.l50_mm)
    if len(result.missing):
        tables = join(TABLE_NAMES.get(name, name) for name in result.missing.table.unique())
        yield Text(
            "Before the stock can be assessed, some years must still be added to these tables: {tables}."
        ).format(tables=tables)
    else:
        yield Text("The folder has all that the assessment needs.")


def of_assessment(result: "StockAssessment") -> Iterator[Text]:
    from tep_index.assessment.checks import faults_of_the_fit  # which loads the stock model

    last, column = result.summary.iloc[-1], f"ssb_{result.settings.assessment.ssb_time}_t"
    words = Text(
        "In {year}, the spawning stock biomass (SSB) is {value} t (95% interval {lower} to {upper})."
    )
    if pd.isna(last[f"{column}_lower"]):
        words = Text(
            "In {year}, the spawning stock biomass (SSB) is {value} t, but no interval could be computed."
        )
    yield urgent(words).format(year=last.year, **interval_in(last, column)._asdict())
    words = Text(
        "That is {ratio:.0%} of the limit reference point (LRP) of {lrp:~} t, which puts the stock in the "
        "{zone} zone."
    )
    yield urgent(words).format(ratio=last.ssb_over_lrp, lrp=last.lrp_t, zone=ZONES[last.zone])
    yield result.standing.verdict
    if pd.notna(last.p_above_lrp):
        yield Text("The chance that it is above the LRP is {chance}.").format(chance=chance(last.p_above_lrp))
    if n_failed := len(faults_of_the_fit(result.fit_checks)):
        words = Plural(
            "The fit fails {n} of its checks, which is described below.",
            "The fit fails {n} of its checks, which are described below.",
        )
        yield words.format(n=n_failed)
    elif result.fit_checks.ok.all():
        yield Text("The fit passes all its checks.")


def _warning(borrowed: "Borrowed | None") -> Iterator[Text]:
    if borrowed is not None:
        yield urgent(join([borrowed.sentence, borrowed.remedy], " "))


def of_advice(result: "CatchAdvice") -> Iterator[Text]:
    last, table = result.history.iloc[-1], result.decision_table.sort_values("tac_t")
    yield from _warning(result.borrowed)
    words = Text("In {year}, the spawning stock is at {ratio:.0%} of its limit reference point (LRP).")
    yield join([words.format(year=last.year, ratio=last.ssb_over_lrp), result.standing.verdict], " ")

    first, third = last.year + 1, last.year + 3
    at_tac = Text("{chance} with a TAC of {tac_t:,.0f} t")
    ends = table.iloc[sorted({0, len(table) - 1})].to_dict("records")

    def chances(column: str) -> Text:
        least, *most = (at_tac.format(chance=chance(row[column] / 100), tac_t=row["tac_t"]) for row in ends)
        return Text("{first}, and {second}").format(first=least, second=most[0]) if most else least

    words = Text(
        "Depending on the total allowable catch (TAC), the chance that the stock is above its limit in "
        "{year} is {chances}."
    )
    yield urgent(words).format(year=third, chances=chances(f"pct_above_lrp_{third}"))
    words = Text("The chance that it grows from {first} to {last} is {chances}.")
    yield words.format(first=first, last=third, chances=chances(f"pct_growth_{first}_{third}"))

    options, (no_catch, us_only) = result.settings.advice, result.rebuilding.years[:2]

    def time(years: float) -> Text:
        if pd.isna(years):
            return Text("over {n} years").format(n=options.rebuilding_years)
        return Plural("{n} year", "{n} years").format(n=years)

    words = Text(
        "Under the assumption “{name}”, reaching a {p:.0%} chance of being above the limit takes "
        "{no_catch} with no catch at all, and {us_only} with the US catch alone."
    )
    name = model_name(result.rebuilding.operating_model.iloc[0], result.settings)
    yield words.format(name=name, p=options.probability, no_catch=time(no_catch), us_only=time(us_only))


def of_rule_test(result: "RuleEvaluation") -> Iterator[Text]:
    scores = result.performance
    yield from _warning(result.borrowed)
    yield Text("The trial covers {rules}, under {models} about the stock.").format(
        rules=Plural("{n} harvest rule", "{n} harvest rules").format(n=scores.rule.nunique()),
        models=Plural("{n} assumption", "{n} assumptions").format(n=scores.operating_model.nunique()),
    )
    at_end, first = scores[scores.years == scores.years.max()], result.settings.mse.base_name
    met = at_end[(at_end.operating_model == first) & at_end.meets_lrp]
    words = Text(
        "After {years} years, under the assumption “{name}”, the rebuilding objective is met by {rules}."
    )
    yield words.format(
        years=scores.years.max(), name=model_name(first, result.settings), rules=named_rules(met.rule)
    )
    always = at_end.groupby("rule", sort=False).meets_lrp.all()
    yield Text("Under every assumption, it is met by {rules}.").format(
        rules=named_rules(always.index[always])
    )
    if len(met) > 1:
        words = Text(
            "Among the rules that meet it under the first assumption, rule {rule} gives the highest catch, "
            "{catch_kt:.1f} kt a year."
        )
        yield words.format(**met.loc[met.catch_kt.idxmax()])


def of_update(result: "InterimUpdate") -> Iterator[Text]:
    check, tests = result.index_check.dropna(subset="inside"), result.tests
    if tests.flags:
        yield Text(
            "The rule tests assumed catches that were set for other data, so their range may be far out."
        )
    outside = check[~check.inside.astype(bool)]
    if check.empty:
        yield Text("There is no index since the rule tests that could be checked against them.")
    elif outside.empty:
        words = Text("The index of {years} is within the range that the rule tests simulated.")
        yield words.format(years=years_of(check.year))
    else:
        words = Text(
            "Circumstances are exceptional: the index left the range that the rule tests simulated in {years}."
        )
        yield words.format(years=years_of(outside.year))
    if len(check):
        words = Text("Of the {n} years checked, {expected:.1f} would leave that range by chance alone.")
        yield words.format(n=len(check), expected=len(check) * (1 - tests.settings.mse.index_range))
    year = result.tac.year.max()
    last, rule = result.tac[result.tac.year == year].set_index("rule"), result.settings.update.rule
    if rule in last.index:
        words = Text("For {year}, rule {rule} gives a total allowable catch (TAC) of {tac_t:,.0f} t.")
        yield join(
            [words.format(year=year, rule=rule, tac_t=last.tac_t[rule]), *tac_marks(last.loc[rule])], " "
        )
    else:
        words = Text(
            "For {year}, the rules give a total allowable catch (TAC) of {least:,.0f} to {most:,.0f} t."
        )
        sentences = [words.format(year=year, least=last.tac_t.min(), most=last.tac_t.max())]
        if doubted := [int(each) for cell in last.doubted_years for each in cell.split(";") if each]:
            without_t = last.tac_without_doubted_t.fillna(last.tac_t)
            words = Text(
                "Without the doubted index of {years}, they would give {least:,.0f} to {most:,.0f} t."
            )
            sentences.append(
                words.format(years=years_of(set(doubted)), least=without_t.min(), most=without_t.max())
            )
        yield join(sentences, " ")
    yield Text("No model was fitted, and the rule tests rest on data that end in {year}.").format(
        year=tests.first_year - 1
    )


def tac_marks(row: pd.Series) -> Iterator[Text]:
    """What must be said beside a row of tac.csv."""
    years = years_of(int(year) for year in row.doubted_years.split(";") if year)
    if pd.notna(row.tac_without_doubted_t):
        words = Text("Without the doubted index of {years}, it would be {tac_t:,.0f} t.")
        yield words.format(years=years, tac_t=row.tac_without_doubted_t)
    elif years:
        yield Text("It rests on the doubted index of {years}.").format(years=years)
    if "index_years_missing" in row["flags"]:
        yield Text("It may be far out, because the file lacks years of the index that it needs.")


def of_limits(result: "LimitPoints") -> Iterator[Text]:
    series, limits = result.series.biomass.dropna(), result.limits.value.dropna()
    yield Text("The series ends in {year} at {value}, in its own unit.").format(
        year=series.index[-1], value=amount(series.iloc[-1])
    )
    yield Text("The candidates for its limit reference point (LRP) range from {low} to {high}.").format(
        low=amount(limits.min()), high=amount(limits.max())
    )
    words = Text("The last value is under {n} of these {total} candidates.")
    yield words.format(n=(limits > series.iloc[-1]).sum(), total=len(limits))
    yield Text("The choice among them is a matter of judgement.")


def of_export(result: "Export") -> Iterator[Text]:
    file = f"{result.to}.dat" if result.to in ("ss3", "asap") else f"{result.to}.csv"
    units, *others = result.about
    yield join(
        [Text("The file {file} is for {program}.").format(file=file, program=PROGRAMS[result.to]), units], " "
    )
    yield from others
