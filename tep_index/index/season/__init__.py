"""The second question: how the days of a survey stand to the whole season."""
