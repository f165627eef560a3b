"""Simulated records with a known truth, for the demo and the tests."""

from tep_index.simulate.periods import SimulatedPeriods, simulate_periods
from tep_index.simulate.survey import SimulatedSurvey, simulate_survey

__all__ = ["SimulatedPeriods", "SimulatedSurvey", "simulate_periods", "simulate_survey"]
