"""Readers: users' files in, plain typed tables out, with every fault and every row accounted for."""
