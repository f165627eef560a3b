"""The year's work as a whole: each stage feeds the next, and those that have not changed are kept."""
