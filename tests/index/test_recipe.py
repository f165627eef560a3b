"""The recipe of CONTRIBUTING.md for a new way of estimating, followed with no edit to the source."""

import re
import runpy
from pathlib import Path
from textwrap import dedent

import numpy as np
import pandas as pd
import pytest

from tep_index import compute_index, write_results
from tep_index.index import choice
from tep_index.index.compute import index_of
from tep_index.index.estimated import Estimated
from tep_index.index.production.cruises import Coverage, MappedCruise, cruises_of, reach_km, xy_km
from tep_index.index.production.way import ProductionWay
from tep_index.index.season.way import SeasonWay
from tep_index.index.total import YearTotal
from tep_index.records.survey import load_records
from tep_index.report.digits import interval_in

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("fits_made_once")]

THINNING = runpy.run_path(str(Path(__file__).with_name("thinning.py")))
CONTRIBUTING = (Path(__file__).parents[2] / "CONTRIBUTING.md").read_text(encoding="utf-8")
RECIPE = {}
exec(dedent(re.search(r"```python\n(.*?) *```", CONTRIBUTING, re.S)[1]), RECIPE)
NormalCurve = RECIPE["NormalCurve"]


@pytest.mark.parametrize("kind", ["in_passes", "in_periods"])
def test_a_new_season_gives_a_tep_with_its_interval_status_and_report(kind, tmp_path):
    """Over stations, and over rectangles."""
    records = load_records(**THINNING[kind](1).inputs)
    result = index_of(records, season_way=NormalCurve)
    found, daily = result.tep.iloc[0], result.daily_production
    cruises = records.periods.query("period > 0")
    middles = (cruises.start + (cruises.end - cruises.start) / 2).dt.day_of_year
    by_straight_lines = np.trapezoid(daily.daily_production, middles)
    assert found.tep == pytest.approx(by_straight_lines, rel=0.2)
    assert found.tep_lower < found.tep < found.tep_upper and 0.03 < found.tep_cv < 0.6
    assert middles.min() < found.peak_day < middles.max()
    assert found.status in ("ok", "uncertain") and "poor_curve" not in found["flags"]

    report = (write_results(result, tmp_path) / "report.html").read_text(encoding="utf-8")
    shown = float(re.search(r"in 2022 is ([\d,.]+)", report)[1].replace(",", ""))
    assert f"in 2022 is {interval_in(found, 'tep', 1e12).value} " in report.replace("\u00a0", " ")
    assert shown == pytest.approx(found.tep / 1e12, abs=0.05 * found.tep_cv * shown + 0.005 * shown)
    assert pd.read_csv(tmp_path / "tep.csv").peak_day[0] == pytest.approx(found.peak_day)
    assert (tmp_path / "figures/tep.png").exists() and (tmp_path / "tep.dat").exists()


def test_its_check_reaches_the_judge_and_the_command_can_choose_it(monkeypatch, tep):
    inputs = THINNING["in_passes"](1).inputs
    inputs["tows"].query("`pass` <= 3").to_csv("tows.csv", index=False)
    inputs["periods"].to_csv("periods.csv", index=False)
    monkeypatch.setattr(choice, "SEASON_WAYS", [NormalCurve, *choice.SEASON_WAYS])
    run = tep("index --tows tows.csv --periods periods.csv --out out")
    assert run.exit_code == 0 and "The figure is uncertain: poor curve" in run.output
    assert pd.read_csv("out/tep.csv").status[0] == "uncertain"
    assert "lies outside its cruises" in Path("out/report.html").read_text(encoding="utf-8")


class FiftyDays(SeasonWay):
    """Any cruise stands for so many days."""

    @classmethod
    def suits(cls, records):
        return True

    def total(self, year, cruises):
        production = cruises[0].production
        return YearTotal(year, production.eggs.times(50), 50 * production.plain, np.array([50]))

    def tables(self, made):
        return {"days": made["tep"][["year"]].assign(days=50)}


def test_a_new_season_works_with_one_cruise_a_year_and_brings_its_table(survey, index, tmp_path):
    result = index_of(load_records(survey.tows), season_way=FiftyDays)
    assert result.tep.tep.tolist() == pytest.approx((50 * 6.945e10 * index.tep.mean_dep).tolist())
    assert pd.read_csv(write_results(result, tmp_path) / "days.csv").days.tolist() == [50] * 6


class MeanOfTows(ProductionWay):
    """Every cell has the mean DEP of the tows."""

    @classmethod
    def suits(cls, records):
        return not records.on_stations

    def estimate(self):
        cruises = cruises_of(self.survey.tows, self.survey.records.grid, self.settings)
        return [self.mapped(cruise) for cruise in cruises]

    def mapped(self, cruise):
        dep, area_m2 = cruise.tows.dep, cruise.cells.area_m2.to_numpy()
        noise = cruise.random_numbers(self.settings).standard_normal(self.settings.uncertainty.draws)
        eggs = Estimated(dep.mean() * area_m2.sum(), {"tow": noise * dep.sem() / dep.mean()})
        return MappedCruise(
            cruise=cruise,
            production=cruise.production(eggs),
            cells=cruise.cells[["latitude", "longitude", "area_m2"]].assign(dep=dep.mean(), source="filled"),
            details={},
            tow_area_m2=np.full(len(dep), area_m2.sum() / len(dep)),
            coverage=Coverage(xy_km(cruise.cells), reach_km(area_m2), dep.mean() * area_m2, area_m2 > 0),
        )


def test_a_new_production_works_with_a_shipped_season(monkeypatch, tmp_path):
    inputs = THINNING["over_cells"](1).inputs
    monkeypatch.setattr(choice, "PRODUCTION_WAYS", [MeanOfTows, *choice.PRODUCTION_WAYS])
    changed = inputs["settings"].changed({"spatial": {"far_km": 30}})
    result = compute_index(**inputs | {"settings": changed})
    found = result.tep.iloc[0]
    daily = result.tows.dep.mean() * inputs["cells"].area_m2.sum()
    assert found.tep == pytest.approx(daily / found.spawned_proportion)
    assert any("spatial.far_km is for another kind" in note for note in result.notes)
    assert (write_results(result, tmp_path) / "report.html").exists()
