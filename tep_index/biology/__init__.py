"""Fish and landings to the assessment's tables by age."""
