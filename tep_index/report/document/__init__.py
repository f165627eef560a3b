"""Reports for Word: that of one command, and the results section of a research document in both languages."""
