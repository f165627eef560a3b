"""Valid numbers that are wrong: each row, sample and year is held against the rest of its table."""
