"""File formats: bytes to sheets of raw cells, or to profiles. Nothing here knows what a column means."""
