"""Projections, the decision table, harvest rules and candidate limits."""
