"""Simulated records with a known truth, for the demo and the tests."""

from tep_index.simulate.survey import SimulatedSurvey, simulate_survey

__all__ = ["SimulatedSurvey", "simulate_survey"]
