"""A decisive slip in the newest year of a simulated survey is found in every result that uses that year."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tep_index
from tep_index import Settings, write_results
from tep_index.records.log import Log
from tep_index.records.stock import read_index
from tep_index.report.openings import opening
from tep_index.report.settings_template import settings_file
from tep_index.report.starter import write_simulated
from tep_index.simulate.stock import simulate_stock

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("fits_made_once")]

NEWEST = 2022
RULES = [
    {"name": "steady", "kind": "constant", "tac_t": 2000},
    {"name": "ratio", "kind": "index_ratio", "ratio_limits": [0.01, 100]},
    {"name": "target", "kind": "index_target"},
]
ONE_MODEL = {"runs": 100, "biology_years": 10, "operating_models": [{"name": "base"}]}
LEVELS = {"low_index_years": [2013, 2014, 2015], "high_index_years": [1999, 2000, 2001]}
QUICK = Settings().changed(
    {
        "uncertainty": {"draws": 400},
        "assessment": {"method": "ep", "search_starts": 0, "peels": 1},
        "sensitivity": {"published": {}},
        "advice": ONE_MODEL | {"data_year": NEWEST},
        "mse": ONE_MODEL | LEVELS | {"years": 10, "rules": RULES, "data_year": 2020},
    }
)


@pytest.fixture(scope="module")
def stock():
    return simulate_stock(4)


@pytest.fixture(scope="module")
def data(stock, tmp_path_factory):
    folder = tmp_path_factory.mktemp("stock")
    write_simulated(stock.tables, folder)
    return folder


@pytest.fixture(scope="module")
def rule_tests(data, tmp_path_factory):
    earlier = tep_index.assess(data, settings=QUICK.changed({"assessment": {"years": [1999, 2020]}}))
    return write_results(tep_index.evaluate_rules(earlier), tmp_path_factory.mktemp("rules"), report=False)


def index_of(stock, has_fish, volume_times):
    tows, fish = stock.records["tows"].query("year >= 2014").copy(), stock.records["fish"]
    tows.loc[tows.year == NEWEST, "volume_m3"] *= volume_times
    return tep_index.compute_index(tows, fish[fish.date.dt.year < NEWEST + has_fish], settings=QUICK)


def says_so(sentences):
    return any(str(NEWEST) in each and "doubtful values in the tows" in each for each in sentences)


@pytest.mark.parametrize("has_fish", [True, False])
def test_a_slip_in_the_newest_year_reaches_every_result(stock, data, rule_tests, has_fish, tmp_path):
    index = index_of(stock, has_fish, volume_times=0.25)
    last = index.tep.iloc[-1]
    assert last.status == ("uncertain" if has_fish else "provisional")
    assert "doubtful_tows" in last.decisive_flags and "no_fish" not in last.decisive_flags
    assert says_so(opening(index)[1:2]) and "uncertain: doubtful values" in opening(index)[2]
    of_index = write_results(index, tmp_path / "index", report=False)
    assert read_index(of_index / "tep.dat", QUICK, Log()).decisive_flags[NEWEST]

    assessed = tep_index.assess(data, index=of_index / "tep.csv", settings=QUICK)
    assert says_so(assessed.cautions) and any(
        f"Without the index of {NEWEST}" in each for each in assessed.cautions
    )
    assert str(NEWEST) in assessed.stock_concerns.set_index("concern").message.doubted_index_years
    assert "doubted_index" in assessed.summary["flags"].iloc[-1]
    advice = tep_index.advise(assessed)
    assert says_so(advice.cautions) and set(advice.decision_table["flags"]) == {"doubted_index"}
    assert assessed.cautions[0] in opening(advice)[0] and advice.cautions[:4] == assessed.cautions[:4]

    assert says_so(tep_index.evaluate_rules(assessed).cautions)

    of_stock = write_results(assessed, tmp_path / "assess", report=False)
    for folder, to in ((of_index, "ss3"), (of_stock, "asap"), (of_stock, "fsar")):
        export = tep_index.export_results(folder, to)
        assert says_so(export.cautions) and says_so(export.tables[to].about)
    assert says_so(tep_index.compare_results(of_index, of_index).cautions)
    assert says_so(tep_index.limit_points(of_index / "tep.csv").cautions)

    update = tep_index.update_advice(of_index / "tep.csv", rule_tests)
    tacs = update.tac.set_index(["year", "rule"])
    assert says_so(update.cautions) and f"{NEWEST}, they would give" in " ".join(opening(update))
    marked = tacs.index[tacs.doubted_years.str.contains(str(NEWEST))]
    assert marked.tolist() == [(NEWEST + 1, "ratio"), (NEWEST + 1, "target")]
    assert tacs["flags"][marked].str.contains("doubted_index").all()
    assert tacs.tac_t[NEWEST + 1, "ratio"] > 2 * tacs.tac_without_doubted_t[NEWEST + 1, "ratio"]
    assert "TAC without them" in (write_results(update, tmp_path / "u") / "report.html").read_text(
        encoding="utf-8"
    )


def test_a_year_that_only_lacks_its_fish_is_not_in_doubt(stock, rule_tests):
    index = index_of(stock, has_fish=False, volume_times=1)
    assert tuple(index.tep.iloc[-1][["status", "decisive_flags"]]) == ("provisional", "")
    update = tep_index.update_advice(index.tep, rule_tests)
    assert not update.tac.doubted_years.str.contains(str(NEWEST)).any()


def test_a_file_of_an_earlier_release_keeps_its_doubts():
    old = pd.DataFrame({"year": [2019, 2020, 2021, 2022], "tep": 1e13})
    old["status"] = ["ok", "uncertain", "provisional", "provisional"]
    old["flags"] = ["stage6", "", "no_fish", "no_fish;doubtful_tows"]
    assert read_index(old, QUICK, Log()).decisive_flags.tolist() == ["", "uncertain", "", "doubtful_tows"]


def test_the_front_page_gives_the_zone_and_the_largest_concerns_first(stock, data, tep):
    write_results(index_of(stock, has_fish=False, volume_times=0.25), "index", report=False)
    settings = QUICK.changed({"inputs": {"data": str(data), "index": "index/tep.csv"}})
    Path("year.toml").write_text(settings_file(settings, every=False), encoding="utf-8")
    assert tep("run --config year.toml --out out").exit_code == 0
    page = Path("out/report.html").read_text(encoding="utf-8").replace("&#39;", "'").replace("−", "-")
    largest = pd.read_csv("out/assess/stock_concerns.csv").message[:3]
    places = [page.index(words) for words in (" concern", *largest, "the newest, is in doubt")]
    assert (
        places == sorted(places)
        and page.count(largest[0]) == 1
        and page.count("the newest, is in doubt") == 1
    )


def test_a_revised_index_gives_the_levels_of_their_own_years_or_marks_the_tac(stock, rule_tests):
    whole = stock.tables["tep"].assign(
        tep=lambda table: table.tep * np.interp(table.year, [1999, 2022], [1, 1.4])
    )

    def target(index):
        update = tep_index.update_advice(index, rule_tests)
        return update.tac.query("rule == 'target'").iloc[-1], update.notes

    right, notes = target(whole)
    low, high, now = (
        np.exp(np.log(whole.set_index("year").tep[years]).mean())
        for years in (*LEVELS.values(), [2020, 2021, 2022])
    )
    assert right.tac_t == pytest.approx(np.interp(now, [low, high], [0, 25_000])) and 0 < right.tac_t < 25_000
    assert right["flags"] == "" and any(
        "is now 1.26 times" in note and "1.02 times" in note for note in notes
    )
    for first in (2002, 2016, 2021):
        short, notes = target(whole[whole.year >= first])
        assert short["flags"] == "index_years_missing" and any(
            "need the index of 1999" in note for note in notes
        )
    assert (
        target(stock.tables["tep"].query("year >= 2016"))[0]["flags"] == ""
    )  # five shared years show no revision


def test_the_levels_take_in_no_year_that_the_tests_lacked(stock, rule_tests, tmp_path):
    folder = shutil.copytree(rule_tests, tmp_path / "rules")
    pd.read_csv(folder / "past_index.csv").query("year != 2014").to_csv(
        folder / "past_index.csv", index=False
    )
    index = stock.tables["tep"]
    tripled = index.assign(tep=index.tep.mask(index.year == 2014, 3 * index.tep))
    usual, other = (tep_index.update_advice(each, folder).tac.tac_t.tolist() for each in (index, tripled))
    assert usual == other
