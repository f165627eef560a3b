"""How far the index depends on its assumptions: sensitivity runs, validation and influence."""
