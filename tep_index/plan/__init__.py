"""Before a cruise: which stations matter most, when to sail, and what more effort would give."""
