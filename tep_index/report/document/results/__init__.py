"""The text of the results. A sentence states what was computed; causes and opinions are the authors'."""
